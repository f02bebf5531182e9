//! Finds every mode roughly, by Arnoldi's method at a ladder of shifts on a coarse grid.

use blackstring_precision::Scalar;

use super::background::{Geometry, Perturbed, with_geometry};
use super::eigenfunction::Eigenfunction;
use super::grid::Domain;
use super::kind::ModeKind;
use super::rows::ModeMesh;
use super::sector::Sector;
use crate::error::Result;
use crate::family::plane::{Background, Plane, Region};
use crate::numerics::collocation::{Array, System};
use crate::numerics::solver::{Pencil, largest};
use crate::numerics::spectral::Bases;
use crate::run::{Control, Stage, footprint};

/// How hard a search looks.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    /// Those of its grid.
    pub(super) digits: f64,
    /// How far above its [`noise`] a seed must lie. Newton's method may lose one that is barely above
    /// it, so that is left to a finer search if there is one.
    pub(super) clearance: f64,
    /// The least k² and the least m that it seeks.
    pub(super) floors: [f64; 2],
}

/// A later search is made if the modes are not those that are expected.
const SEARCHES: [Effort; 4] = [
    Effort { digits: 4.0, clearance: 2.5, floors: FLOORS },
    Effort { digits: 6.0, clearance: 2.5, floors: FLOORS },
    Effort { digits: 8.0, clearance: 1.5, floors: FLOORS },
    Effort { digits: 11.0, clearance: 1.5, floors: FLOORS },
];
/// A band has twice the unknowns, and no descent, so these seek slower modes on coarser grids.
const BAND_SEARCHES: [Effort; 4] = [
    Effort { digits: 4.0, clearance: 2.5, floors: FLOORS },
    Effort { digits: 5.0, clearance: 2.0, floors: [1e-3, 4.1e-3] },
    Effort { digits: 7.0, clearance: 1.5, floors: [1e-4, 1e-3] },
    Effort { digits: 9.0, clearance: 1.5, floors: [1e-5, 4.1e-4] },
];

/// Those that are made. The dense blocks of the last grow too large above D = 8.
pub(crate) fn searches<L>(background: &Perturbed<L>) -> &'static [Effort] {
    let all = if background.sector == Sector::Even { &SEARCHES } else { &BAND_SEARCHES };
    &all[..if background.fields.dim <= 8 { 4 } else { 3 }]
}

/// The least k² and the least m that are sought. Below them the grid's error can hide a mode.
const FLOORS: [f64; 2] = [4.1e-3, 0.01];
/// The digits that rounding leaves of a seed's coefficients, in any dimension.
const MOST_TRUSTED: f64 = 5.0;
/// The digits to which the outer edge holds the slowest mode. A Bloch phase makes all fall alike, so
/// there it counts for all digits.
const EDGE_DIGITS: f64 = 3.0;
/// A true mode obeys the gauge condition about as well as it is resolved, and a false one does not.
const MOST_GAUGE: f64 = 0.02;
/// The grid has false modes of its own, with a huge k². They obey it this many times worse than the
/// best mode does, and never as well as the second figure.
const GAUGE_SPREAD: f64 = 100.0;
const SURE_GAUGE: f64 = 1e-4;
/// Two shifts may find one mode, and then agree on it to this share.
const SAME: f64 = 1e-4;
/// Two grids agree on a mode to this share.
const ALIKE: f64 = 0.2;
/// The bytes of an entry of a patch's dense block.
const BYTES_IN_FACTORS: f64 = 60.0;

/// Rough modes of one kind, the fastest first.
pub(crate) struct Seeds {
    pub kind: ModeKind,
    pub(super) plane: Plane,
    pub(super) modes: Vec<Eigenfunction<f64>>,
    pub(super) digits: f64,
    /// Whether it is one mode that Newton's method cannot refine.
    pub(super) is_slow: bool,
    /// The k or Ω below which the search may have missed a mode.
    pub blind_below: f64,
}

impl Seeds {
    pub fn count(&self) -> usize {
        self.modes.len()
    }

    /// Whether it has each mode of a `coarser` search, and no others but those which that could not see.
    pub fn confirms<L: Background>(&self, coarser: &Self, background: &Perturbed<L>) -> bool {
        let kappa = Domain::of(background).kappa;
        let rate =
            |mode: &Eigenfunction<f64>| self.kind.rate(self.kind.eigenvalue(&mode.unknown), kappa);
        let is_confirmed = |(index, mode)| match coarser.modes.get(index) {
            Some(old) => (rate(old) / rate(mode) - 1.0).abs() < ALIKE,
            None => rate(mode) < coarser.blind_below,
        };
        self.count() >= coarser.count() && self.modes.iter().enumerate().all(is_confirmed)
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
    // A shift along the circle is one more zero of both, and is the most easily moved.
    match (kind, domain.has_odd_half) {
        (ModeKind::Negative, false) => 2.0 * d.powi(3) * gauge,
        (ModeKind::Negative, true) => 6.0 * d.powi(3) * gauge,
        (ModeKind::Growing, false) => 20.0 * (gauge * domain.elongation()).sqrt() / d,
        (ModeKind::Growing, true) => 8.0 * (gauge * domain.elongation()).sqrt(),
    }
}

pub(crate) fn search<L: Background>(
    background: &Perturbed<L>,
    kind: ModeKind,
    effort: Effort,
    control: &Control,
) -> Result<Seeds> {
    let domain = Domain::of(background);
    with_geometry(background, (), |geometry| search_on((geometry, domain), kind, effort, control))
}

fn search_on(
    (geometry, domain): (&Geometry<'_, f64>, Domain),
    kind: ModeKind,
    Effort { digits, clearance, floors }: Effort,
    control: &Control,
) -> Result<Seeds> {
    let (d, innermost) = (geometry.d, geometry.innermost.0);
    let least = if domain.q > 0.0 { floors } else { FLOORS }[kind as usize];
    let range = match kind {
        // A small hole has k² near d/R², and the waist less than that.
        ModeKind::Negative => {
            let radius = geometry.ln_radius(innermost).exp().min(1.0);
            [least, 16.0 * f64::from(d) / radius.square()]
        }
        ModeKind::Growing => [least, 1.2],
    };
    let plane = domain.expected(
        kind,
        (kind.rate(least, domain.kappa) * digits / EDGE_DIGITS).hypot(domain.q),
        digits,
    );
    let blocks = plane
        .patches
        .iter()
        .map(|of| (of.points[0] * of.points[1] * domain.components(kind)).pow(2));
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
    let pencil = mesh.with_system(0.0, (size - 1, &0.0), Vec::new(), pencil)?;
    let (shifts, mut modes) = (shifts(kind, range), Vec::<(Eigenfunction<f64>, f64)>::new());
    let (mut blind, mut left_out) = (least, 0.0);
    for (done, &(shift, [lower, upper])) in shifts.iter().enumerate() {
        control.advance(done as f64 / shifts.len() as f64)?;
        let range = [lower * (1.0 - SAME), upper * (1.0 + SAME)];
        let near =
            |system: &System<f64>| pencil.real_eigenpairs(system, &at(shift), shift, range, cancel);
        let above = modes
            .last()
            .map_or(f64::INFINITY, |(last, _)| kind.eigenvalue(&last.unknown) * (1.0 - SAME));
        for (eigenvalue, vector) in mesh.with_system(shift, (size - 1, &0.0), Vec::new(), near)? {
            let mode = eigenfunction(&mesh, &bases, (eigenvalue, vector), shift);
            let gauge = mode.gauge((kind, &plane), geometry);
            // The coarse grid cannot give the eigenvalue of a mode that lives at a soft waist.
            let doubt = clearance * noise(kind, &domain, gauge * domain.softness().square());
            if eigenvalue < doubt && lives_at_soft_waist(&mode, &plane, domain.softness()) {
                left_out = doubt.max(left_out);
            } else if eigenvalue < above && gauge < MOST_GAUGE {
                // The slowest mode is the most like one that was missed.
                blind = least.max(clearance * noise(kind, &domain, gauge));
                modes.extend((eigenvalue > blind * (1.0 - SAME)).then_some((mode, gauge)));
            }
        }
    }
    let best = modes.iter().map(|(_, gauge)| *gauge).fold(f64::INFINITY, f64::min);
    let is_true = |gauge: f64| gauge < SURE_GAUGE.max(GAUGE_SPREAD * best);
    let modes =
        modes.into_iter().filter(|(_, gauge)| is_true(*gauge)).map(|(mode, _)| mode).collect();
    // An error can also push a slow mode out of sight, and then no seed shows how large errors are.
    let usual_gauge = 10_f64.powf(-0.7 * digits - 1.2);
    let blind = blind.max(left_out).max(clearance * noise(kind, &domain, usual_gauge));
    let blind_below = 2.0 * kind.rate(blind, domain.kappa);
    Ok(Seeds { kind, plane, modes, digits: digits.min(MOST_TRUSTED), is_slow: false, blind_below })
}

/// Whether more of a mode lies in the core than beside the bulge. Every mode shakes a soft waist,
/// so the core counts for less by the `softness`.
fn lives_at_soft_waist(mode: &Eigenfunction<f64>, plane: &Plane, softness: f64) -> bool {
    let size = |patch: usize| {
        largest((), mode.series[patch].iter().flat_map(|of| of.view().entries()).copied())
    };
    let bulge = plane.regions().position(|of| of == Region::EvenQuad { at_wall: true });
    softness > 1.0 && bulge.is_some_and(|bulge| 2.0 * size(0) > softness * size(bulge))
}

/// From a vector in the scales of the `shift`, to series in those of its own eigenvalue.
fn eigenfunction(
    mesh: &ModeMesh<f64>,
    bases: &Bases<f64>,
    (eigenvalue, mut vector): (f64, Vec<f64>),
    shift: f64,
) -> Eigenfunction<f64> {
    for (index, patch) in mesh.patches.iter().enumerate() {
        let ratio = (mesh.ln_scale(index, shift) - mesh.ln_scale(index, eigenvalue)).exp();
        patch.arrays.iter().flat_map(Array::range).for_each(|at| vector[at] *= ratio);
    }
    let most = largest((), vector.iter().copied());
    vector.iter_mut().for_each(|entry| *entry /= most);
    mesh.eigenfunction(&vector, mesh.kind.unknown(eigenvalue), eigenvalue, bases)
}
