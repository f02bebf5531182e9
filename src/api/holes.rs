//! Computing localized black holes.

use blackstring_precision::{Bits, Decimal};

use super::solution::{Hole, HoleSummary};
use crate::accuracy::{Estimate, PROPAGATION_BITS};
use crate::analysis::{self, Merger, SpiralOf, TurningPointOf};
use crate::branch::Solutions;
use crate::continuation::Family;
use crate::error::Result;
use crate::family::hole::{HoleQuantities, HoleQuantity, HoleTarget, Holes};
use crate::run::{CancelToken, Options, Units};
use crate::search::{self, is_held};
use crate::solution::Request;

/// A place where one quantity is stationary along the branch of holes.
pub type HoleTurningPoint = TurningPointOf<HoleQuantity, HoleQuantities<Estimate>>;

/// What a branch of holes shows of its approach to the merger. Its `axis_length` stands for R_min.
pub type HoleSpiral = SpiralOf<HoleTurningPoint>;

impl HoleSpiral {
    /// Analyses the points of one branch, given by falling `axis_length`.
    pub fn of(points: &[HoleSummary]) -> Self {
        analysis::spiral::<Holes>(points, &CancelToken::new())
    }

    /// The same, with sharper fits: it computes the merger point too, to the digits that they can use.
    pub fn with_merger(points: &[HoleSummary], options: &Options) -> Result<Self> {
        analysis::spiral_with_merger::<Holes>(points, &options.control.for_call())
    }
}

/// The localized black hole at `target`, for D from 5 to 15 and up to 50 digits.
///
/// ```
/// use blackstring::{HoleTarget, Options};
///
/// let hole = blackstring::solve_hole(6, &HoleTarget::axis("0.7")?, &Options::default().digits(6))?;
/// assert!(hole.quantities().tension.to_f64() < 1.0 && hole.checks().smarr.is_below(6));
/// # Ok::<(), blackstring::Error>(())
/// ```
pub fn solve_hole(dim: u32, target: &HoleTarget, options: &Options) -> Result<Hole> {
    search::solve_hole(&Request::new(dim, target, options)?, target, None).map(Hole)
}

/// Like [`solve_hole`], but starts from a `known` hole of the same dimension and any precision.
pub fn solve_hole_from(
    dim: u32,
    target: &HoleTarget,
    known: &Hole,
    options: &Options,
) -> Result<Hole> {
    let request = Request::new(dim, target, options)?.starting_from(Some(&known.0))?;
    search::solve_hole(&request, target, Some(&known.0)).map(Hole)
}

/// Like [`solve_crossing`](crate::solve_crossing), counted from the smallest hole.
pub fn solve_hole_crossing(
    dim: u32,
    quantity: HoleQuantity,
    value: &Decimal,
    crossing: u32,
    known: Option<&Hole>,
    options: &Options,
) -> Result<Hole> {
    let known = known.map(|known| &known.0);
    if (quantity, crossing, options.units) == (HoleQuantity::Mass, 1, Units::Ratios) {
        let target = HoleTarget::Mass(value.clone());
        let request = Request::new(dim, &target, options)?.starting_from(known)?;
        return search::solve_hole(&request, &target, known).map(Hole);
    }
    search::solve_where::<Holes>(dim, (quantity, value, crossing), known, options).map(Hole)
}

/// The merger point as the holes reach it, for D from 5 to 15 and up to 50 digits. It uses no string.
pub fn hole_merger(dim: u32, options: &Options) -> Result<Merger> {
    analysis::merger::<Holes>(dim, options)
}

/// The `end` of a branch, as a target that an equation can impose. Any other is solved for first,
/// and replaced by its position.
pub(super) fn held_end(dim: u32, end: &HoleTarget, options: &Options) -> Result<HoleTarget> {
    if is_held(end) {
        return Ok(end.clone());
    }
    Request::<Holes>::for_branch(dim, end, options)?;
    let options = Options { control: options.control.quiet(), ..options.clone() };
    let found = solve_hole(dim, end, &options)?;
    if is_held(&found.summary().target) {
        return Ok(found.0.summary.target);
    }
    let [position, _] =
        Holes::measure(Holes::POSITION, found.quantities(), Bits::new(PROPAGATION_BITS));
    HoleTarget::rounded_position(&position, found.digits() as u32 + 2)
}

/// Walks from a small hole to `end`, closely enough to draw the spiral. It stops after an error.
pub fn hole_branch(
    dim: u32,
    end: &HoleTarget,
    options: &Options,
) -> Result<impl Iterator<Item = Result<Hole>> + Send + use<>> {
    let end = held_end(dim, end, options)?;
    let mut points = Solutions::new(Request::for_branch(dim, &end, options)?, &end, &[])?;
    Ok(std::iter::from_fn(move || Some(points.resume()?.map(Hole))))
}
