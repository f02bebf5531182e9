//! Finds every mode roughly, by Arnoldi's method at a ladder of shifts on a coarse grid.

use blackstring_precision::{Matrix, Scalar};

use super::background::{Geometry, Perturbed, with_geometry};
use super::grid::Domain;
use super::kind::ModeKind;
use super::rows::ModeMesh;
use super::shape::Eigenfunction;
use crate::error::Result;
use crate::family::plane::{Background, Plane};
use crate::numerics::collocation::{Array, System};
use crate::numerics::solver::{Pencil, largest};
use crate::numerics::spectral::Bases;
use crate::run::{Control, Stage, footprint};

/// How hard a search looks.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    /// Those of its grid.
    pub(super) digits: f64,
    /// The least eigenvalue that it looks for.
    pub(super) floor: f64,
    /// How far above its [`noise`] a seed must lie. Newton's method may lose one that is barely above
    /// it, so that is left to a finer search if there is one.
    pub(super) clearance: f64,
}

/// A later search is made if the modes are not those that are expected.
const SEARCHES: [Effort; 4] = [
    Effort { digits: 4.0, floor: 4.1e-3, clearance: 2.5 },
    Effort { digits: 6.0, floor: 4.1e-4, clearance: 2.5 },
    Effort { digits: 8.0, floor: 0.0, clearance: 1.5 },
    Effort { digits: 11.0, floor: 0.0, clearance: 1.5 },
];

/// Those that are made. The dense blocks of the last grow too large above D = 8.
pub(crate) fn searches(dim: u32) -> &'static [Effort] {
    &SEARCHES[..if dim <= 8 { 4 } else { 3 }]
}

/// The least k or Ω that is sought.
const SLOWEST: f64 = 9e-4;
/// The digits that rounding leaves of a seed's coefficients, in any dimension.
const MOST_TRUSTED: f64 = 5.0;
/// The digits to which the outer edge holds the slowest mode.
const EDGE_DIGITS: f64 = 3.0;
/// A true mode obeys the gauge condition about as well as it is resolved, and a false one does not.
const MOST_GAUGE: f64 = 0.02;
/// Two shifts may find one mode, and then agree on it to this share.
const SAME: f64 = 1e-4;
/// The bytes of an entry of a patch's dense block.
const BYTES_IN_FACTORS: f64 = 60.0;

/// Rough modes of one kind, the fastest first.
pub(crate) struct Seeds {
    pub(super) kind: ModeKind,
    pub(super) plane: Plane,
    pub(super) modes: Vec<Eigenfunction<f64>>,
    pub(super) digits: f64,
}

impl Seeds {
    pub fn count(&self) -> usize {
        self.modes.len()
    }
}

/// Each shift, and the range of eigenvalues that it is to find. The continuous spectrum starts at
/// zero, so a shift sees further up than down.
fn shifts(kind: ModeKind, [least, most]: [f64; 2]) -> Vec<(f64, [f64; 2])> {
    let (ratio, above) = if kind == ModeKind::Negative { (40.0, 2.5) } else { (10.0, 2.0) };
    let lower = |&upper: &f64| (upper > least).then_some(upper / ratio);
    // Growth rates crowd below the edge of their band, at m < 1.
    let first = (kind == ModeKind::Growing).then_some((0.6, [0.4, most]));
    let uppers = std::iter::successors(Some(first.map_or(most, |(_, range)| range[0])), lower);
    let rest = uppers.take_while(|&upper| upper > least);
    first
        .into_iter()
        .chain(rest.map(|upper| (above * upper / ratio, [(upper / ratio).max(least), upper])))
        .collect()
}

/// How large an eigenvalue the grid's error alone can give, by a mode's `gauge` residual. A change
/// of the time coordinate is a double zero of m, which an error splits by its square root.
fn noise(kind: ModeKind, domain: &Domain, gauge: f64) -> f64 {
    let d = f64::from(domain.dim - 3);
    if kind == ModeKind::Negative {
        2.0 * d.powi(3) * gauge
    } else {
        20.0 * (gauge * domain.elongation()).sqrt() / d
    }
}

pub(crate) fn search<L: Background>(
    background: Perturbed<'_, L>,
    kind: ModeKind,
    effort: Effort,
    control: &Control,
) -> Result<Seeds> {
    with_geometry(background, (), |geometry| search_on(geometry, kind, effort, control))
}

fn search_on(
    geometry: &Geometry<'_, f64>,
    kind: ModeKind,
    Effort { digits, floor, clearance }: Effort,
    control: &Control,
) -> Result<Seeds> {
    let (d, innermost) = (geometry.d, geometry.innermost.0);
    let range = match kind {
        // A small hole has k² near d/R², and the waist less than that.
        ModeKind::Negative => {
            let radius = geometry.ln_radius(innermost).exp().min(1.0);
            [floor.max(SLOWEST.square()), 16.0 * f64::from(d) / radius.square()]
        }
        ModeKind::Growing => [floor.max(SLOWEST / geometry.kappa), 1.2],
    };
    let domain = Domain { dim: d as u32 + 3, length: geometry.length, innermost };
    let plane =
        domain.expected(kind.decay(range[0], geometry.kappa) * digits / EDGE_DIGITS, digits);
    let blocks =
        plane.patches.iter().map(|of| (of.points[0] * of.points[1] * kind.components()).pow(2));
    control.require_memory(footprint(BYTES_IN_FACTORS * blocks.sum::<usize>() as f64))?;
    let (control, bases) = (control.begin(Stage::Searching)?, Bases::new(()));
    let mut mesh = ModeMesh::new((kind, &plane), geometry, &bases, true, &control.cancel)?;

    let (size, cancel) = (mesh.unknowns(), &control.cancel);
    let at = |eigenvalue: f64| {
        let mut u = vec![0.0; size];
        u[size - 1] = kind.unknown(eigenvalue);
        u
    };
    let pencil = |system: &System<f64>| {
        Pencil::new(system, &at, range[1], kind == ModeKind::Growing, cancel)
    };
    let pencil = mesh.with_system(0.0, (size - 1, &0.0), pencil)?;
    let (shifts, mut modes) = (shifts(kind, range), Vec::<Eigenfunction<f64>>::new());
    for (done, &(shift, [lower, upper])) in shifts.iter().enumerate() {
        control.advance(done as f64 / shifts.len() as f64)?;
        let range = [lower * (1.0 - SAME), upper * (1.0 + SAME)];
        let near =
            |system: &System<f64>| pencil.real_eigenpairs(system, &at(shift), shift, range, cancel);
        for (eigenvalue, vector) in mesh.with_system(shift, (size - 1, &0.0), near)? {
            let mode = eigenfunction(&mesh, &bases, (eigenvalue, vector), shift);
            let is_new = modes
                .last()
                .is_none_or(|last| eigenvalue < kind.eigenvalue(&last.unknown) * (1.0 - SAME));
            let gauge = mode.gauge((kind, &plane), geometry);
            if is_new && gauge < MOST_GAUGE && eigenvalue > clearance * noise(kind, &domain, gauge)
            {
                modes.push(mode);
            }
        }
    }
    Ok(Seeds { kind, plane, modes, digits: digits.min(MOST_TRUSTED) })
}

/// From a vector in the scales of the `shift`, to series in those of its own eigenvalue.
fn eigenfunction(
    mesh: &ModeMesh<f64>,
    bases: &Bases<f64>,
    (eigenvalue, mut vector): (f64, Vec<f64>),
    shift: f64,
) -> Eigenfunction<f64> {
    let ln_scales: Vec<f64> =
        (0..mesh.patches.len()).map(|patch| mesh.ln_scale(patch, eigenvalue)).collect();
    for (index, patch) in mesh.patches.iter().enumerate() {
        let ratio = (mesh.ln_scale(index, shift) - ln_scales[index]).exp();
        patch.arrays.iter().flat_map(Array::range).for_each(|at| vector[at] *= ratio);
    }
    let most = largest((), vector.iter().copied());
    let series = |array: &Array| -> Matrix<f64> {
        bases.coefficients(array.axes, &vector[array.range()]).view().map(|entry| entry / most)
    };
    let series =
        mesh.patches.iter().map(|patch| patch.arrays.iter().map(series).collect()).collect();
    Eigenfunction { series, ln_scales, unknown: mesh.kind.unknown(eigenvalue) }
}
