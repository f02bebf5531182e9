//! All rows but the parameter's: those inside each patch, and those of each side in the table.
//!
//! At a joint the outer patch takes the values of the inner one, which takes the slopes of the
//! outer one.

use blackstring_precision::Real;

use super::mesh::PatchRef::{Far, Near};
use super::mesh::PublishedMesh;
use super::triple::radial_joint;
use super::{far_rows, infinity, near_rows, seam};
use crate::error::Result;
use crate::numerics::collocation::Block;
use crate::numerics::domain::{Beyond, Border, Side};
use crate::numerics::spectral::Span;
use crate::run::{CancelToken, Spread};

pub(super) fn rows<T: Real>(
    mesh: &PublishedMesh<T>,
    cancel: &CancelToken,
) -> Result<Vec<Block<T>>> {
    let near = mesh.near.iter().spread(|patch| Ok(vec![near_rows::bulk(mesh, patch, cancel)?]));
    let far = mesh.far.iter().spread(|patch| {
        cancel.check()?;
        Ok(vec![far_rows::line_bulk(mesh, patch), far_rows::wave_bulk(mesh, patch)])
    });
    let sides = mesh.borders.iter().spread(|row| cancel.check().map(|()| border(mesh, row)));
    let all: Vec<Vec<_>> = near.chain(far).chain(sides).collect::<Result<_>>()?;
    Ok(all.into_iter().flatten().collect())
}

fn border<T: Real>(mesh: &PublishedMesh<T>, Border { side, beyond }: &Border) -> Vec<Block<T>> {
    match (mesh.patch(side.patch), beyond) {
        (_, Beyond::Joint(others)) => {
            others.iter().flat_map(|other| joint(mesh, side, other)).collect()
        }
        (Near(core), _) if side.axis == 0 => near_rows::critical_point(core),
        (Near(patch), _) => near_rows::wall(patch, side.end),
        (Far(patch), Beyond::Exterior) => infinity::rows(mesh, patch),
        // At u = ±1 the field equations are themselves the conditions of symmetry.
        (Far(_), Beyond::Wall | Beyond::Mirror) => Vec::new(),
    }
}

fn joint<T: Real>(mesh: &PublishedMesh<T>, side: &Side, other: &Side) -> Vec<Block<T>> {
    match (mesh.patch(side.patch), mesh.patch(other.patch)) {
        (Near(outer), Near(inner)) if side.end == Span::First => {
            near_rows::value_joint(inner, outer).into()
        }
        (Near(inner), Near(outer)) => [Span::First, Span::Interior, Span::Last]
            .into_iter()
            .flat_map(|span| near_rows::slope_joint(mesh, inner, outer, span))
            .collect(),
        (Near(trapezoid), Far(far)) => vec![seam::slopes(mesh, trapezoid, far)],
        (Far(far), Near(trapezoid)) => seam::values(mesh, trapezoid, far).into(),
        (Far(own), Far(other)) => {
            let [line, other_line] = [own, other].map(|of| (&of.line, &of.zone.line));
            let [wave, other_wave] = [own, other].map(|of| (&of.wave, &of.zone.wave));
            let mut blocks = radial_joint(side.end, line, other_line);
            blocks.extend(radial_joint(side.end, wave, other_wave));
            blocks
        }
    }
}
