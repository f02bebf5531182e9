//! The first string that has a given mass or temperature.
//!
//! Neither is monotonic, and which way each starts depends on D. A rough scan of the branch finds
//! where one may cross the value, and [`locate`] decides.

use blackstring_precision::{Bits, Decimal, Dual, Mp, Real, Scalar};

use super::finished::Finished;
use super::locate::{Approach, Excess, Located, Positioned, Start, locate};
use super::solver::{Request, Solver};
use crate::accuracy::Goal;
use crate::continuation::Family;
use crate::error::{Error, Result, SolverError, shown};
use crate::family::string::{Quantities, Quantity, Strings, Target};
use crate::run::{Options, Scheme};

/// The b₀ up to which the lowest order of the series gives a start.
const BESIDE_UNIFORM: f64 = 0.15;
/// The first b₀ of the scan, its steps at the least and as a share of b₀, and its end. By then a
/// spiral has shrunk far inside its first turn.
const SCAN: [f64; 4] = [0.1, 0.1, 0.15, 11.5];
/// What a rough solution may be off by, in the logarithm of a quantity.
const ROUGH_ERROR: f64 = 0.02;
/// The digits that L needs beyond its usual guard, for those that [`locate`] may add.
const LENGTH_DIGITS: u32 = 8;
const RANGE_DIGITS: u32 = 7;
/// More than any decimal that is in reach needs.
const BITS: u32 = 1024;

impl Positioned for Strings {
    fn at_position(b0: &Mp, places: u32) -> Result<Target> {
        Target::rounded_beta_c(&b0.clone().mul_int(-2).exp(), places as usize)
    }

    fn confined(dim: u32, wanted: Mp, from: &Mp) -> Mp {
        let deepest = Mp::from_real(from.context(), &(Target::deepest(dim) - 1e-7));
        wanted.larger(from.clone().div_int(4)).smaller(deepest)
    }

    fn nearness(b0: f64) -> f64 {
        (-b0.log10()).max(0.0)
    }
}

/// `sign` · (ln X - `level`), for one quantity X.
struct Gap {
    quantity: Quantity,
    sign: i32,
    level: Mp,
}

impl Excess<Strings> for Gap {
    fn of(&self, of: &Quantities<Dual<Mp, 1>>) -> Dual<Mp, 1> {
        (of[self.quantity].ln() - Dual::fixed(self.level.clone())).mul_int(self.sign)
    }
}

fn rough_target(b0: f64) -> Result<Target> {
    Strings::at_position(&Mp::from_real(Bits::new(64), &b0), 6)
}

/// The rough solutions so far.
struct Scan {
    solver: Solver<Strings>,
    points: Vec<Approach<Strings>>,
}

impl Scan {
    /// Adds one, unless it has reached its end.
    fn advance(&mut self) -> Result<bool> {
        let [first, least, share, end] = SCAN;
        let sketch = match self.points.last().map(|last| (last, last.position())) {
            None => self.solver.walk(&rough_target(first)?)?,
            Some((_, b0)) if b0 > end - 0.01 => return Ok(false),
            Some((last, b0)) => {
                let next = (b0 + least.max(share * b0)).min(end);
                self.solver.advance(last.sketch.as_ref(), &rough_target(next)?)?
            }
        };
        self.points.push(Approach::at(sketch));
        Ok(true)
    }

    fn start(&self, index: usize, gap: &Gap) -> Start<'_, Strings> {
        let [before, after] = [0, 1].map(|more| &self.points[index.max(1) - 1 + more]);
        let change = after.excess(gap)[1] - before.excess(gap)[1];
        Start {
            bend: change / (after.position() - before.position()),
            ..self.points[index].start()
        }
    }

    /// The greatest `sign` · X on the whole branch, rounded towards 1. The scan must be complete.
    fn extreme(&self, quantity: Quantity, sign: i32, starts_that_way: bool) -> Result<String> {
        let gap = Gap { quantity, sign, level: Mp::int(Bits::new(64), sign * 10) };
        let height = |index: usize| self.points[index].excess(&gap)[0] + 10.0;
        let last = self.points.len() - 1;
        let top =
            (0..=last).max_by(|&one, &other| height(one).total_cmp(&height(other))).unwrap_or(0);
        if !starts_that_way && height(top) < ROUGH_ERROR / 2.0 {
            return Ok("1".into());
        }
        let solver = self.solver.aiming_at(Goal::aiming_at(RANGE_DIGITS));
        let found = if height(top) - height(last) < ROUGH_ERROR / 10.0 {
            let dim = solver.setting.dim;
            solver.solve(&rough_target(Target::deepest(dim).min(2.0 * SCAN[3]) - 1e-5)?, None)?
        } else {
            let (Located::Peak(found) | Located::Root(found)) =
                locate(&solver, &self.start(top, &gap), None, &gap)?;
            found
        };
        let (value, sign) = (found.summary.quantities[quantity].to_f64(), f64::from(sign));
        Ok(format!("about {}", sign * (sign * value * 1e5).floor() / 1e5))
    }
}

/// The second derivative of ln X in b₀, on the uniform string.
fn first_bend(solver: &Solver<Strings>, quantity: Quantity) -> Result<f64> {
    let found = solver.aiming_at(Goal::aiming_at(10)).solve(&Target::beta_c("0.9999")?, None)?;
    let slopes = found.summary.slopes.as_ref().ok_or(SolverError::NotFinite)?;
    Ok(slopes[quantity].to_f64() / Strings::position(&found.summary.quantities))
}

/// It starts from a `known` string if that is the one sought, to a few digits.
pub(crate) fn string_where(
    dim: u32,
    (quantity, value): (Quantity, &Decimal),
    known: Option<&Finished<Strings>>,
    options: &Options,
) -> Result<Finished<Strings>> {
    let what = match quantity {
        Quantity::Mass => "the mass",
        Quantity::Temperature => "the temperature",
        _ => {
            return Err(Error::out_of_range(
                "the quantity",
                quantity.name(),
                "mass or temperature",
            ));
        }
    };
    let refusal = |allowed: &str| Error::out_of_range(what, shown(&value.to_string()), allowed);
    if options.scheme != Scheme::Polar {
        return Err(Error::out_of_range(
            "the scheme",
            options.scheme,
            format!("polar to solve by {what}"),
        ));
    }
    let (uniform, middle) = (Target::beta_c("1")?, Target::beta_c("0.5")?);
    let request = match known {
        Some(known) => Request::from_known(dim, &middle, known, options)?,
        None => Request::new(dim, &middle, options)?,
    };
    if *value.to_rational() == 1 {
        return request.solve(&uniform);
    }
    if *value.to_rational() <= 0 {
        return Err(refusal("above 0"));
    }
    let level = Mp::from_decimal(Bits::new(BITS), value).ln();
    let (goal, lost) = (request.goal, (-level.log10_abs()).clamp(0.0, 1e4) as u32);
    if goal.required + lost > Strings::MOST_DIGITS {
        let most = Strings::MOST_DIGITS - goal.required;
        return Err(refusal(&format!("1, or at least 1e-{most} from it for these digits")));
    }
    let solver = Request { goal: goal.raised(lost + LENGTH_DIGITS), ..request }.prepare()?;
    let solver = solver.aiming_at(goal);
    let rough = solver.under(solver.setting.control.quiet());
    let gap = Gap { quantity, sign: if level.to_f64().is_sign_positive() { 1 } else { -1 }, level };
    let from = |start: &Start<'_, Strings>| {
        let is_near = |known: &&Finished<Strings>| {
            let own = Strings::position(&known.summary.quantities);
            let miss = known.summary.quantities[quantity].to_f64().ln() - gap.level.to_f64();
            (own / start.position - 1.0).abs() < 0.3 && (miss / gap.level.to_f64()).abs() < 1e-4
        };
        locate(&solver, start, known.filter(is_near), &gap)
    };

    let (bend, mut passed) = (first_bend(&rough, quantity)? * f64::from(gap.sign), 0.0);
    let position = (2.0 * gap.level.to_f64().abs() / bend).sqrt();
    if position < BESIDE_UNIFORM {
        match from(&Start { position, bend, sketch: None })? {
            Located::Root(found) => return Ok(found),
            Located::Peak(peak) => passed = Strings::position(&peak.summary.quantities),
        }
    }
    let mut scan = Scan { solver: rough, points: Vec::new() };
    scan.advance()?;
    for index in 0.. {
        let next = scan.advance()?.then(|| scan.points[index + 1].excess(&gap));
        let ([here, slope], position) =
            (scan.points[index].excess(&gap), scan.points[index].position());
        let crosses = next.is_some_and(|[there, _]| there > 0.0);
        let peaks = next.is_none_or(|[_, slope]| slope <= 0.0)
            && here + slope * SCAN[2] * position.max(1.0) > -ROUGH_ERROR;
        if position > passed && slope > 0.0 && (crosses || peaks) {
            match from(&scan.start(index, &gap))? {
                Located::Root(found) => return Ok(found),
                Located::Peak(peak) => passed = Strings::position(&peak.summary.quantities),
            }
        }
        if next.is_none() {
            break;
        }
    }
    let rises = (bend > 0.0) == (gap.sign > 0);
    let [least, most] = [scan.extreme(quantity, -1, !rises)?, scan.extreme(quantity, 1, rises)?];
    Err(refusal(&format!("from {least} to {most} for a string in D = {dim}")))
}
