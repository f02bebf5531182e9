//! The shape of the horizon, which no choice of coordinates enters.

use std::cmp::Ordering;

use blackstring_precision::{Bits, Mp, Real, Scalar};
use serde::Serialize;

use super::derivatives::{VALUE_BYTES, WithError, at_each, differentiate, estimate, field_error};
use super::finished::Finished;
use super::heading::Heading;
use super::meridian::{Meridian, Station};
use super::solvable::Solvable;
use super::solver::Request;
use crate::accuracy::{Estimate, retry_at_more_digits, tenth_power};
use crate::continuation::{Functions, Record};
use crate::error::{Error, Result, require_within};
use crate::numerics::spectral::by_proxy;
use crate::run::{Control, Options, Spread};

const MOST_POINTS: u32 = 100_000;
/// About the digits that the curvature has fewer than the fields.
const CURVATURE_LOSS: u32 = 4;
/// Up to so many points, each has its own curvature.
const MOST_DIRECT: usize = 250;
/// The nodes of a polynomial for the curvature, beside one for each digit of the fields.
const LEAST_NODES: f64 = 9.0;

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
    /// The coordinate of the atlas that runs along the horizon.
    #[serde(skip)]
    #[cfg_attr(not(feature = "plot"), expect(dead_code, reason = "only figures read it"))]
    pub(crate) along: f64,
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

/// Kretschmann's scalar at the `shares`. It is costly, so at many places it comes from polynomials
/// through its logarithm.
fn curvatures(
    meridian: &Meridian,
    (d, digits): (i32, f64),
    shares: &[Mp],
    control: &Control,
) -> Result<Vec<WithError>> {
    let direct = |shares: &[Mp], control: &Control| {
        at_each(shares.len(), control, &|index| Ok(meridian.curvature(d, &shares[index])))
    };
    if shares.len() <= MOST_DIRECT {
        return direct(shares, control);
    }
    let logarithms = |shares: &[Mp]| {
        let logarithm = |[value, error]: WithError| [value.ln(), -(-error / value).ln_1p()];
        Ok(direct(shares, &control.quiet())?.into_iter().map(logarithm).collect())
    };
    let mut rising = shares.to_vec();
    rising.sort_by(|one, other| one.partial_cmp(other).unwrap_or(Ordering::Equal));
    let found = by_proxy(&rising, (LEAST_NODES + digits) as usize, &logarithms)?;
    let value = |share: &Mp| match &found[rising.partition_point(|other| other < share)] {
        [logarithm, error] if error.is_finite() => {
            [logarithm.exp(), error.exp_m1() * logarithm.exp()]
        }
        // A bound that reaches to zero has no logarithm.
        _ => meridian.curvature(d, share),
    };
    Ok(shares.iter().spread_by(64, value).collect())
}

/// Places on a horizon, from the widest one on.
#[derive(Clone, Copy)]
enum Stations<'a> {
    /// Each is a share of the way from the waist or the pole.
    Shares(&'a [Mp]),
    /// Each is a proper distance from the widest place. Past a waist, the mirror image goes on.
    /// Past a pole the radius is negative, so that it is smooth there.
    Distances(&'a [Mp]),
}

/// With at most `most_digits` of the fields.
fn trace<F: Solvable>(
    solution: &Finished<F>,
    stations: Stations<'_>,
    most_digits: f64,
    control: &Control,
) -> Result<Horizon> {
    let (of, error) = (&solution.summary, field_error(solution));
    let error = tenth_power::<Mp>(error.context(), most_digits).larger(error);
    differentiate((solution, &[]), (Functions::Regular, error), &|own| {
        let mut meridian = Meridian::new(own, &control.cancel)?;
        meridian.is_by_distance = matches!(stations, Stations::Distances(_));
        let length = &meridian.length()[0];
        let own_bits = |of: &Mp| Mp::from_real(length.context(), of);
        let share = |distance: &Mp| length.constant(1) - own_bits(distance) / length;
        let signed: Vec<Mp> = match stations {
            Stations::Shares(shares) => shares.iter().map(own_bits).collect(),
            Stations::Distances(all) => all.iter().map(share).collect(),
        };
        let shares: &Vec<Mp> = &signed.iter().map(Mp::abs).collect();
        if shares.iter().any(|share| *share > share.constant(1)) {
            let allowed = format!(
                "at most {}, from one end of the horizon to the other",
                2.0 * length.to_f64()
            );
            return Err(Error::out_of_range("a distance", "longer", allowed));
        }
        let waist = meridian.at(&length.constant(0)).height;
        let sizes = (of.dim as i32 - 3, -own.error.log10_abs());
        let curvatures = curvatures(&meridian, sizes, shares, &control.part(0.0, 0.8))?;
        let point = |index: usize| {
            let Station { mut radius, mut height, u, .. } = meridian.at(&shares[index]);
            if signed[index] < length.constant(0) && meridian.pole.is_some() {
                radius[0] = -radius[0].clone();
            } else if signed[index] < length.constant(0) {
                let [twice, error] = waist.clone().map(|part| part.mul_int(2));
                height = [twice - &height[0], error + &height[1]];
            }
            let rest = own.error.constant(1) - &signed[index];
            Ok(HorizonPoint {
                distance: estimate(&meridian.length().each_ref().map(|part| part.times(&rest)))?,
                radius: estimate(&radius)?,
                embedding: estimate(&height)?,
                kretschmann: estimate(&curvatures[index])?,
                along: u.to_f64(),
            })
        };
        Ok(Horizon {
            points: at_each(shares.len(), &control.part(0.8, 1.0), &point)?,
            pole: meridian.pole.as_ref().map(estimate).transpose()?,
            heading: Heading::of::<F>(of),
        })
    })
}

/// The digits of both the quantities and the fields.
fn held<F: Solvable>(of: &Record<F>) -> f64 {
    F::digits(&of.quantities).min(-of.field_error.log10())
}

fn refined<F: Solvable>(
    solution: &Finished<F>,
    digits: u32,
    control: &Control,
) -> Result<Finished<F>> {
    let options = Options {
        control: control.quiet(),
        ..Options::default().digits(digits.min(F::MOST_DIGITS))
    };
    let Record::<F> { dim, target, .. } = &solution.summary;
    Request::new(*dim, target, &options)?.solve_from(target, Some(solution))
}

/// At proper `distances` from the widest place, with about so many `digits` of the curvature.
pub(crate) fn horizon_at_distances<F: Solvable>(
    solution: &Finished<F>,
    distances: &[Mp],
    digits: u32,
    control: &Control,
) -> Result<Horizon> {
    let digits = digits + CURVATURE_LOSS;
    let finer = (held::<F>(&solution.summary) < f64::from(digits))
        .then(|| refined(solution, digits, control));
    trace(
        finer.transpose()?.as_ref().unwrap_or(solution),
        Stations::Distances(distances),
        (digits + 1).into(),
        control,
    )
}

/// The horizon at some `shares` of the way, with all numbers to `wanted` digits. Derivatives cost some, so a solution that has too
/// few is solved again.
pub(crate) fn horizon_at<F: Solvable>(
    solution: &Finished<F>,
    shares: &[Mp],
    (wanted, most_digits): (u32, f64),
    control: &Control,
) -> Result<Horizon> {
    let (of, mut best) = (&solution.summary, solution.clone());
    let found = retry_at_more_digits(wanted, |more| {
        if more > 0 {
            if held::<F>(&best.summary) >= most_digits.min(F::MOST_DIGITS.into()) {
                return Ok(None);
            }
            best = refined(&best, held::<F>(of).ceil() as u32 + more, control)?;
        }
        let found = trace(&best, Stations::Shares(shares), most_digits, control)?;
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
