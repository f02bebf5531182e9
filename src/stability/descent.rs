//! The search for a mode that is too slow for f64: grids of ever more digits, each of which sees further down.

use blackstring_precision::Real;

use super::background::{Geometry, Perturbed, with_geometry};
use super::grid::{Domain, memory};
use super::kind::ModeKind;
use super::problem::ModeCost;
use super::rows::ModeMesh;
use super::search::Seeds;
use super::slow::{Bracket, slow_root};
use crate::accuracy::{Cost, Goal, Level};
use crate::error::{Error, Result, SolverError};
use crate::family::plane::{Background, Plane};
use crate::numerics::spectral::Bases;
use crate::run::{Control, Stage, in_precision};

/// Every Ω and k down to this is found. The search goes a little further.
pub(crate) const SLOWEST: f64 = 1e-6;
const SOUGHT_SHARE: f64 = 0.9;
/// The least eigenvalue of the first grid, and the factor by which it falls: for k², and for m.
const FIRST_FLOOR: [f64; 2] = [1e-5, 1e-3];
const FLOOR_RATIO: [f64; 2] = [1e4, 40.0];
/// No larger unknown is sought here: for k², and for m. The first is high, since the search in f64
/// may leave out the mode of a soft waist, whose k² reaches 0.56.
const CEILING: [f64; 2] = [1.0, 0.15];
/// The digits that a grid gives its least eigenvalue.
const SEED_DIGITS: f64 = 2.0;
/// The digits that the next grid has more at least.
const GAP: f64 = 1.5;
/// The share of itself to which a root is sought.
const TOLERANCE: f64 = 0.005;
/// A root that is extrapolated to this many floors below zero is not that of a neutral mode.
const CLEARLY_NEGATIVE: f64 = 8.0;
/// Two grids agree on a root to this share of it.
const ALIKE: f64 = 0.3;
const MOST_GRIDS: usize = 12;

/// What lies below the modes that the search in f64 has found.
pub(crate) enum Slow {
    Found(Seeds),
    /// A mode that is slower than [`SLOWEST`], or neutral.
    Unresolved,
    /// None.
    Absent,
}

/// The solution, with at least the given digits.
pub(crate) type Supply<'a, L> = &'a mut dyn FnMut(f64) -> Result<Perturbed<L>>;

/// Looks below the `fast` modes. Each answer counts only once two grids have given it.
pub(crate) fn descend<L: Background>(
    background: Supply<'_, L>,
    fast: &Seeds,
    control: &Control,
) -> Result<Slow> {
    let (kind, domain) = (fast.kind, Domain::of(&background(0.0)?));
    let (least, index) = (kind.of_rate(SOUGHT_SHARE * SLOWEST, domain.kappa), kind as usize);
    let slowest_found = fast.modes.last().map_or(f64::INFINITY, |last| last.unknown);
    let ceiling = CEILING[index].min((1.0 - 10.0 * TOLERANCE) * slowest_found);
    let (mut floor, mut start, mut digits) =
        (FIRST_FLOOR[index], 4.0 * FIRST_FLOOR[index], 0.0_f64);
    let mut last = f64::NAN;
    for _ in 0..MOST_GRIDS {
        let cost = ModeCost::of(kind, domain, kind.probes(), floor.max(start / 4.0));
        digits = (digits + GAP).max(cost.cancelled_digits() + SEED_DIGITS).max(fast.digits);
        let (level, decay) = (Level::outside_plan(digits, &cost), domain.decay(kind, floor));
        let plane = domain.expected(kind, decay, digits);
        control.require_memory(memory(&plane, domain.components(kind), kind.probes(), &level))?;
        let (background, control) = (
            background(cost.background_digits(Goal::aiming_at(1)))?,
            control.begin(Stage::Searching)?,
        );
        let bracket = Bracket { range: [floor, ceiling], tolerance: TOLERANCE };
        let found = in_precision!(level.precision, |T, context| {
            with_geometry::<T, L, _>(&background, context, |geometry| {
                on_grid(geometry, (kind, plane), (start, bracket), &level, &control)
            })
        });
        // The error of a grid that is too coarse can take the root off the real axis.
        if matches!(found, Err(Error::Solver(_))) {
            last = f64::NAN;
            continue;
        }
        let (seeds, root) = found?;
        let is_negative = |root: f64| root < -CLEARLY_NEGATIVE * floor;
        if (last / root - 1.0).abs() < ALIKE {
            if root >= floor {
                return Ok(Slow::Found(seeds));
            } else if is_negative(root) {
                return Ok(Slow::Absent);
            }
        }
        if floor == least && root < floor && (last - root).abs() < floor / 2.0 {
            return Ok(Slow::Unresolved);
        }
        if root < floor && !is_negative(root) {
            floor = least.max(floor / FLOOR_RATIO[index]);
        }
        start = root.max(1.5 * floor);
        last = root;
    }
    Err(SolverError::LostMode.into())
}

/// What one grid gives, and its root.
fn on_grid<T: Real>(
    geometry: &Geometry<'_, T>,
    (kind, plane): (ModeKind, Plane),
    (start, bracket): (f64, Bracket),
    level: &Level,
    control: &Control,
) -> Result<(Seeds, f64)> {
    let bases = Bases::new(geometry.length.context());
    let mut mesh = ModeMesh::new((kind, &plane), geometry, &bases, false, &control.cancel)?;
    let root = slow_root(&mut mesh, T::from_real(bases.context, &start), bracket, level, control)?;
    let of_vector =
        |vector: &Vec<T>| mesh.eigenfunction(vector, root.unknown.clone(), 0.0, &bases).convert(());
    let modes = root.vectors.iter().map(of_vector).collect();
    Ok((
        Seeds { kind, plane, modes, digits: level.digits, is_slow: true, blind_below: SLOWEST },
        root.unknown.to_f64(),
    ))
}
