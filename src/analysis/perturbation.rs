//! One mode at a user's points, as a change of the metric.

use std::fmt;
use std::str::FromStr;

use blackstring_precision::{Bits, Mp, Real, Scalar};

use super::poincare::Perturbable;
use super::spectrometer::Spectrometer;
use crate::accuracy::Estimate;
use crate::continuation::PlanePoint;
use crate::error::{Error, Result, shown};
use crate::numerics::domain::{Point, combine};
use crate::numerics::solver::largest;
use crate::physics::lichnerowicz::{SPHERE, Tensor, tensor};
use crate::run::Options;
use crate::solution::{Finished, Points, in_plane};
use crate::stability::{ModeKind, SLOWEST, Sample, Sector};

/// With a larger relative error, a component could be infinite.
const MOST_RELATIVE_ERROR: f64 = 0.1;
/// An areal radius beyond this stands for infinity.
const FARTHEST: f64 = 1e20;

/// One of a solution's even modes, counted from 1 for the fastest. As text it is `growing:1` or `negative:2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// A static one.
    Negative(usize),
    /// One that grows.
    Growing(usize),
}

impl FromStr for Mode {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (kind, number) = text.split_once(':').unwrap_or_default();
        match (kind.trim().to_lowercase().as_str(), number.trim().parse()) {
            ("negative", Ok(number @ 1..)) => Ok(Self::Negative(number)),
            ("growing", Ok(number @ 1..)) => Ok(Self::Growing(number)),
            _ => Err(Error::out_of_range(
                "the mode",
                format!("\"{}\"", shown(text)),
                "growing:N or negative:N, with N from 1",
            )),
        }
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Negative(number) => write!(formatter, "negative:{number}"),
            Self::Growing(number) => write!(formatter, "growing:{number}"),
        }
    }
}

/// A mode as a change h of the metric at t = 0, in the coordinates of [`Components`](crate::Components).
///
/// h_sphere/R² is 1 at the waist or the pole, once a growing mode is divided by (-g_tt)^(Ω/2κ).
/// κ is the surface gravity.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Perturbation {
    /// k² of a negative mode, or Ω of a growing one.
    pub eigenvalue: Estimate,
    /// At each point, in the order of [`Perturbation::NAMES`]. A component that may be infinite is
    /// `None`: those with the index 1 on the horizon, all at a pole, and h_sphere at infinity.
    pub points: Vec<[Option<Estimate>; 7]>,
}

impl Perturbation {
    /// The headings of `blackstring eval --mode`. h_sphere multiplies the metric of the unit sphere.
    pub const NAMES: [&str; 7] = ["h_tt", "h_t1", "h_t2", "h_11", "h_12", "h_22", "h_sphere"];
}

/// From the orthonormal frame to coordinates whose vectors there are `tangents`, but for the sign of
/// the components in time.
fn in_coordinates(h: &Tensor<Mp>, [lapse, radius]: &[Mp; 2], tangents: &[[Mp; 2]; 2]) -> [Mp; 7] {
    let in_plane = |i: usize, j: usize| {
        let image = [0, 1].map(|row| combine::<Mp>(&h[1 + row..], &tangents[j]));
        combine::<Mp>(&image, &tangents[i])
    };
    let [first, second] =
        tangents.each_ref().map(|tangent| combine::<Mp>(&h[4..], tangent) * lapse);
    [
        lapse.square() * &h[0],
        first,
        second,
        in_plane(0, 0),
        in_plane(0, 1),
        in_plane(1, 1),
        radius.square() * &h[SPHERE],
    ]
}

fn components(
    Sample { metric, h, errors }: Sample<Mp>,
    place: &PlanePoint,
    [m, m_error]: &[Mp; 2],
) -> [Option<Estimate>; 7] {
    let (weight, [lapse, scale, radius]) =
        (m.times(&metric[0]).exp(), metric.each_ref().map(Mp::exp));
    let of_weight = if place.is_on_horizon { m.constant(0) } else { metric[0].abs() * m_error };
    let relative = of_weight.mul_int(2) + &place.relative_error;
    let tangents =
        place.tangents.each_ref().map(|tangent| tangent.each_ref().map(|part| part.times(&scale)));
    let lengths = [lapse, radius];
    let values = in_coordinates(&h, &lengths, &tangents);
    // The bound is what the sizes of all factors give once each has grown by its own bound.
    let sizes = tangents.map(|tangent| tangent.map(|part| part.abs()));
    let least = in_coordinates(&tensor(|at| h[at].abs()), &lengths, &sizes);
    let blur = largest(m.context(), h.iter().cloned()) * &place.shift;
    let most = in_coordinates(
        &tensor(|at| h[at].abs() * relative.clone().add_int(1) + &errors[at] + &blur),
        &[lengths[0].clone(), lengths[1].clone() + &place.shift],
        &sizes.map(|[x, y]| {
            let turn = (x.clone() + &y) * &relative;
            [x + &turn, y + turn]
        }),
    );
    std::array::from_fn(|at| {
        let has_first_index = [1, 3, 4].contains(&at);
        let is_infinite = place.is_on_horizon && has_first_index
            || at == SPHERE && lengths[1].to_f64() > FARTHEST;
        if is_infinite || !(0.0..MOST_RELATIVE_ERROR).contains(&relative.to_f64()) {
            return None;
        }
        let is_static = *m == m.constant(0);
        if place.is_on_horizon && (at < 3 || !is_static) || is_static && (1..3).contains(&at) {
            return Some(Estimate::exact(0));
        }
        let value = values[at].times(&weight).mul_int(if at < 3 { -1 } else { 1 });
        Some(Estimate::new(&value, &((most[at].clone() - &least[at]) * &weight)))
    })
}

pub(crate) fn perturbation<F: Perturbable>(
    solution: &Finished<F>,
    mode: Mode,
    points: &Points,
    options: &Options,
) -> Result<Perturbation> {
    let (kind, number) = match mode {
        Mode::Negative(number) => (ModeKind::Negative, number),
        Mode::Growing(number) => (ModeKind::Growing, number),
    };
    let (control, summary) = (options.control.for_call(), &solution.summary);
    let mut spectrometer =
        Spectrometer::<F>::new(std::slice::from_ref(summary), options, &control)?;
    // Bad points are refused before the long work.
    in_plane(solution, points, None, &control)?;
    let mut counted = spectrometer.count(solution, &control)?;
    let refusal = |count: usize| {
        Error::out_of_range(
            "the mode",
            mode,
            format!("one of the {count} {} that this {} has", kind.name(), F::NAME),
        )
    };
    let expected = spectrometer.expected(&counted.specimen.solution.summary)?[kind as usize].count;
    if !(1..=expected).contains(&number) {
        return Err(refusal(expected));
    }
    let found =
        &spectrometer.find(&mut counted, (&[kind], true), &control.part(0.0, 0.9))?[kind as usize];
    let (Some(eigenvalue), Some(shape)) =
        (found.values.get(number - 1), found.shapes.get(number - 1))
    else {
        let slow = || {
            Error::SchemeFailed(format!(
                "the mode {mode} is too slow to resolve: its rate or its k is below {SLOWEST:e}"
            ))
        };
        return Err(if found.unresolved > 0 { slow() } else { refusal(found.values.len()) });
    };
    let bits = 2 * Mp::bits(shape.exponent[0].context());
    let places = in_plane(&counted.specimen.solution, points, Some(bits), &control)?;
    let (context, background) = (Bits::new(bits), counted.specimen.perturbed(Sector::Even)?);
    let own = |PlanePoint { point: [x, y], .. }: &PlanePoint| {
        let scale = x.clone().larger(y.clone());
        let [ln_scale, x, y] = [scale.ln(), x.clone() / &scale, y.clone() / scale]
            .map(|of| Mp::from_real(context, &of));
        Point { ln_scale, x, y }
    };
    let samples =
        shape.at(&background, context, &Vec::from_iter(places.iter().map(own)), &control.cancel)?;
    let points = samples
        .into_iter()
        .zip(&places)
        .map(|(sample, place)| components(sample, place, &shape.exponent));
    Ok(Perturbation { eigenvalue: eigenvalue.clone(), points: points.collect() })
}
