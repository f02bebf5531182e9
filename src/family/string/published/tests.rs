//! What the checks and the residue see of a solution that has been tampered with.

use std::sync::LazyLock;

use blackstring_precision::{Dd, Matrix, Real};

use super::layout::Published;
use super::mesh::PublishedMesh;
use crate::continuation::{Equations, Fields, Interpolation, Layout, Mesh, Refinement, Resolution};
use crate::family::string::target::Target;
use crate::family::suite::solved;
use crate::numerics::spectral::{Bases, Span};
use crate::run::CancelToken;

type PublishedFields = Fields<f64, Published>;

/// D = 5 and D = 6.
static SOLVED: LazyLock<[PublishedFields; 2]> = LazyLock::new(|| {
    [5, 6]
        .map(|dim| solved::<Published>(dim, &Target::beta_c("0.3").unwrap(), 6).fields.convert(()))
});

/// Adds 1e-3 to one coefficient of the last array with this name, or of the first.
fn nudged(
    fields: &PublishedFields,
    name: &str,
    last: bool,
    degrees: [usize; 2],
) -> PublishedFields {
    let grids = fields.layout.grids();
    let mut named = (0..grids.len()).filter(|&index| grids[index].field == name);
    let index = if last { named.next_back() } else { named.next() }.unwrap();
    let (mut nudged, old) = (fields.clone(), fields.series[index].view());
    let entry = |i, j| old.row(i)[j] + if [i, j] == degrees { 1e-3 } else { 0.0 };
    nudged.series[index] = Matrix::from_fn(old.shape(), entry);
    nudged
}

/// The zeroth law and the largest constraint.
fn checks(fields: &PublishedFields) -> [f64; 2] {
    let bases = Bases::new(());
    let (mesh, u) = (Published::mesh(fields, &bases), fields.values(&bases));
    let constraint = mesh.constraint(&u, &CancelToken::new()).unwrap();
    [mesh.zeroth_law(&u), constraint.iter().map(|node| node.value).fold(0.0, f64::max)]
}

#[test]
fn the_zeroth_law_and_the_constraint_see_a_wrong_field() {
    for fields in SOLVED.iter() {
        let [zeroth_law, constraint] = checks(fields);
        assert!(zeroth_law < 1e-12 && constraint < 1e-5, "{zeroth_law} {constraint}");
        assert!(checks(&nudged(fields, "beta", false, [1, 0]))[0] > 1e-5);
        for name in ["A0", "B0", "A1", "C1", "gamma"] {
            assert!(checks(&nudged(fields, name, false, [2, 0]))[1] > 1e-4, "{name}");
        }
    }
}

#[test]
fn the_constraint_sees_a_b_that_is_not_level_on_the_horizon() {
    for fields in SOLVED.iter() {
        let bases = Bases::new(());
        let (mesh, mut u) = (PublishedMesh::new(fields, &bases), fields.values(&bases));
        // β times 1 + 1e-6 v keeps its values on the horizon.
        for patch in &mesh.near {
            let [along, across] = [0, 1].map(|axis| patch.grid.nodes(axis, Span::All));
            for (node, index) in patch.grid.arrays[1].range().enumerate() {
                let place = [&along[node / across.len()], &across[node % across.len()]];
                u[index] *= 1.0 + 1e-6 * patch.shape.point(place)[0];
            }
        }
        let [zeroth_law, constraint] = checks(&fields.with_values(&u, &bases));
        assert!(zeroth_law < 1e-12 && constraint > 1e-4, "{zeroth_law} {constraint}");
    }
}

#[test]
fn the_residue_covers_a_change_of_any_unknown_at_any_radius() {
    let bases = Bases::new(());
    for fields in SOLVED.iter() {
        for (grid, last) in
            fields.layout.grids().iter().flat_map(|grid| [(grid, false), (grid, true)])
        {
            let other = nudged(fields, grid.field, last, [0, 0]);
            let [old, new] = [fields, &other].map(|fields| Published::metric(fields, &bases));
            let gaps = (0..200).flat_map(|step| {
                let (ln_r, y) = (1e-3 * f64::from(step * step), 0.2 * f64::from(step % 12));
                old(&ln_r, &y).into_iter().zip(new(&ln_r, &y)).map(|(old, new)| (old - new).abs())
            });
            let (gap, residue) =
                (gaps.fold(0.0, f64::max), Published::residue(&other, fields, &bases));
            assert!(0.0 < gap && gap < 1.01 * residue, "{}: {gap} {residue}", grid.field);
        }
    }
}

#[test]
fn a_layout_past_the_most_unknowns_is_refused() {
    let refinement = Refinement {
        position: 0.6,
        digits: 200.0,
        final_digits: 200.0,
        known_digits: 6.0,
        strictly_finer: false,
    };
    let error = Published::refined(&SOLVED[0], &refinement).unwrap_err();
    assert!(error.to_string().contains("unknowns"), "{error}");
}

/// The paper leaves 3A₀,ξξ = 24(1 - 2A∞)C∞ out of its conditions at infinity in D = 6.
#[test]
fn the_condition_that_is_left_out_at_infinity_emerges() {
    let (fields, bases) = (SOLVED[1].convert::<Dd>(()), Bases::new(()));
    let (mesh, u) = (PublishedMesh::new(&fields, &bases), fields.values(&bases));
    let last = &mesh.far[mesh.far.len() - 1];
    let [a, second] =
        [0, 2].map(|n| last.line.sampler(0, [Span::Last, Span::All], [n, 0]).read(&u)[0].to_f64());
    let expected = 8.0 * (1.0 - 2.0 * a) * u[u.len() - 1].to_f64();
    assert!((second * last.zone.line.rate().to_f64().powi(2) / expected - 1.0).abs() < 1e-4);
}
