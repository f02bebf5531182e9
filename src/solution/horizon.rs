//! The shape of the horizon, which no choice of coordinates enters.

use blackstring_precision::{Bits, Mp, Real, Scalar};
use serde::Serialize;

use super::derivatives::{VALUE_BYTES, at_each, differentiate, estimate, field_error};
use super::finished::Finished;
use super::heading::Heading;
use super::meridian::Meridian;
use super::solvable::Solvable;
use super::solver::Request;
use crate::accuracy::{Estimate, retry_at_more_digits, tenth_power};
use crate::continuation::{Functions, Record};
use crate::error::{Error, Result, require_within};
use crate::run::{Control, Options};

const MOST_POINTS: u32 = 100_000;

/// One place on the horizon. Lengths are in units of r₀.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct HorizonPoint {
    /// The proper distance from the widest place.
    pub distance: Estimate,
    /// The areal radius.
    pub radius: Estimate,
    /// The length along the axis, from the widest place, of the same surface of revolution in flat space.
    pub embedding: Estimate,
    /// Kretschmann's scalar.
    pub kretschmann: Estimate,
}

impl HorizonPoint {
    pub(crate) const NAMES: [&str; 4] = ["distance", "radius", "embedding", "kretschmann"];

    /// Each number with its name.
    pub fn named(&self) -> [(&'static str, &Estimate); 4] {
        let all = [&self.distance, &self.radius, &self.embedding, &self.kretschmann];
        std::array::from_fn(|index| (Self::NAMES[index], all[index]))
    }
}

/// Half of a horizon. The other half is its mirror image.
///
/// It serialises to the JSON of `blackstring horizon`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Horizon {
    /// From the widest place to the waist or the pole, evenly spaced in proper distance.
    pub points: Vec<HorizonPoint>,
    /// For a hole, y/L of its pole, in the coordinates of [`Hole::evaluate`](crate::Hole::evaluate).
    pub pole: Option<Estimate>,
    pub(crate) heading: Heading,
}

impl Horizon {
    /// The fewest digits that any number has.
    pub fn digits(&self) -> f64 {
        let all = self.points.iter().flat_map(HorizonPoint::named).map(|(_, estimate)| estimate);
        all.chain(&self.pole).map(Estimate::digits).fold(f64::INFINITY, f64::min)
    }
}

/// At the `shares` of the way from the waist or the pole, with at most `most_digits` of the fields.
fn trace<F: Solvable>(
    solution: &Finished<F>,
    shares: &[Mp],
    most_digits: f64,
    control: &Control,
) -> Result<Horizon> {
    let (of, error) = (&solution.summary, field_error(solution));
    let error = tenth_power::<Mp>(error.context(), most_digits).larger(error);
    differentiate((solution, &[]), (Functions::Regular, error), &|own| {
        let meridian = Meridian::new(own, &control.cancel)?;
        let point = |index: usize| {
            let [radius, embedding, kretschmann] = meridian.at(of.dim as i32 - 3, &shares[index]);
            let rest = own.error.constant(1) - &shares[index];
            Ok(HorizonPoint {
                distance: estimate(&meridian.length().each_ref().map(|part| part.times(&rest)))?,
                radius: estimate(&radius)?,
                embedding: estimate(&embedding)?,
                kretschmann: estimate(&kretschmann)?,
            })
        };
        Ok(Horizon {
            points: at_each(shares.len(), control, &point)?,
            pole: meridian.pole.as_ref().map(estimate).transpose()?,
            heading: Heading::of::<F>(of),
        })
    })
}

/// The same, with all numbers to `wanted` digits. Derivatives cost some, so a solution that has too
/// few is solved again.
pub(crate) fn horizon_at<F: Solvable>(
    solution: &Finished<F>,
    shares: &[Mp],
    (wanted, most_digits): (u32, f64),
    control: &Control,
) -> Result<Horizon> {
    let held = |of: &Record<F>| F::digits(&of.quantities).min(-of.field_error.log10());
    let (of, mut best) = (&solution.summary, solution.clone());
    let found = retry_at_more_digits(wanted, |more| {
        if more > 0 {
            if held(&best.summary) >= most_digits.min(F::MOST_DIGITS.into()) {
                return Ok(None);
            }
            let digits = (held(of).ceil() as u32 + more).min(F::MOST_DIGITS);
            let options = Options { control: control.quiet(), ..Options::default().digits(digits) };
            best =
                Request::new(of.dim, &of.target, &options)?.solve_from(&of.target, Some(&best))?;
        }
        let found = trace(&best, shares, most_digits, control)?;
        let digits = found.digits();
        Ok(Some((found, digits)))
    })?;
    let advice = "ask for fewer, since the curvature has fewer than the solution";
    found.map_err(|reached| Error::DigitsNotReached { wanted, reached: reached as u32, advice })
}

pub(crate) fn horizon<F: Solvable>(
    solution: &Finished<F>,
    points: u32,
    options: &Options,
) -> Result<Horizon> {
    require_within("the number of points", points, 2..=MOST_POINTS)?;
    if let Some(digits) = options.digits {
        require_within("the number of digits", digits, 1..=F::MOST_DIGITS)?;
    }
    let control = options.control.for_call();
    // Each point has four numbers, and as much again for its JSON.
    control.require_memory(u64::from(points) * 8 * VALUE_BYTES)?;
    let bits = Bits::new(8 * F::MOST_DIGITS);
    let steps = points as i32 - 1;
    let shares: Vec<Mp> = (0..=steps).rev().map(|step| Mp::ratio(bits, step, steps)).collect();
    horizon_at(solution, &shares, (options.digits.unwrap_or(0), f64::INFINITY), &control)
}
