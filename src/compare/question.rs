//! What the keys of a row ask for, and the answer of the command that computes it.

use blackstring_precision::{Bits, Decimal, Mp, Real, Scalar};
use rug::{Float, Rational};

use super::family::RowFamily;
use super::known::Known;
use super::table::MOST_DIGITS;
use crate::accuracy::{Estimate, Goal, Named, whole_number};
use crate::analysis::{Perturbable, Spectrometer, merger, numbered, phases};
use crate::continuation::{Name, Record, named};
use crate::error::{Error, Result, shown};
use crate::family::hole::Holes;
use crate::family::string::Strings;
use crate::numerics::spectral::by_proxy;
use crate::physics::names::Subject;
use crate::run::{Control, Options, Spread};
use crate::search::{Survey, Surveyed};
use crate::solution::{Finished, Request, Solvable, horizon_at_distances};
use crate::uniform::{self, MasterProblem, Wave};

/// More than any number that is judged has.
const BITS: u32 = 1280;
/// The digits that a key is passed on with, beyond those of the answer.
const KEY_DIGITS: u32 = 40;
/// The nodes of a polynomial for a dispersion curve, beside one for each digit.
const LEAST_NODES: usize = 8;
const MOST_TURNS: usize = 100;
const ENSEMBLES: [&str; 2] = ["microcanonical", "canonical"];

/// One of the solutions that have a name.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Point {
    Merger,
    /// By the index of its ensemble.
    Transition(usize),
    /// The quantity that turns, and the number of the turn.
    Turn(String, usize),
}

impl Point {
    pub fn parse(text: &str) -> std::result::Result<Self, String> {
        let turn = || {
            let (name, number) = text.split_once(':')?;
            let turns = ["mass", "tension", "temperature", "entropy", "r_max"].contains(&name);
            let number =
                number.parse().ok().filter(|number| turns && (1..=MOST_TURNS).contains(number))?;
            Some(Self::Turn(name.into(), number))
        };
        let transition = ENSEMBLES.iter().position(|name| *name == text).map(Self::Transition);
        transition.or((text == "merger").then_some(Self::Merger)).or_else(turn).ok_or_else(|| {
            format!("the point is \"{}\", but must be merger, microcanonical, canonical, or a turning point such as mass:2", shown(text))
        })
    }
}

/// What is asked in one dimension. Some questions are asked at places: a k, a distance, or a place
/// on the branch.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Question {
    Uniform(Subject),
    Critical(usize),
    Point(Point, RowFamily),
    Horizon,
    /// With the name of what gives the place, and the numbers of the modes. Each quantity of the
    /// answer has its number, as in `k:2`.
    Mode(RowFamily, &'static str, Vec<usize>),
}

pub(super) fn wide(value: &Rational) -> Mp {
    Mp::from_rational(Bits::new(BITS), value)
}

pub(super) fn exact(value: &Mp) -> Rational {
    value.to_float().to_rational().unwrap_or_default()
}

pub(super) fn two_pi() -> Rational {
    exact(&Mp::pi(Bits::new(BITS)).mul_int(2))
}

/// A key, to far more than these `digits`. A short decimal stays what it is.
fn decimal(value: &Rational, digits: u32) -> Result<Decimal> {
    let text =
        Float::with_val(2 * BITS, value).to_string_radix(10, Some((digits + KEY_DIGITS) as usize));
    let (significand, power) = text.split_at(text.find('e').unwrap_or(text.len()));
    let short = if significand.contains('.') {
        significand.trim_end_matches('0').trim_end_matches('.')
    } else {
        significand
    };
    format!("{short}{power}")
        .parse()
        .map_err(|cause| Error::BadInput(format!("a key is out of range: {cause}")))
}

fn one(name: &str, value: Estimate) -> (String, Estimate) {
    (name.into(), value)
}

fn of_uniform(subject: Subject, dim: &Rational, digits: u32, control: &Control) -> Result<Named> {
    let (goal, real) = (Goal::aiming_at(digits), decimal(dim, digits)?);
    match (subject, whole_number(dim)) {
        (Subject::Onset(order), _) => {
            let (onset, _) = uniform::coefficients(&real, order, goal, control)?;
            Ok(onset
                .quantities()
                .chain(onset.differences())
                .map(|(name, of)| (name, of.clone()))
                .collect())
        }
        (Subject::Threshold, Some(dim)) => {
            Ok(MasterProblem::new(dim).solve(goal, control)?.0.quantities())
        }
        _ => {
            let (fastest, ..) = uniform::growth((&real, &Wave::Fastest), false, goal, control)?;
            let length =
                |k: &Estimate| one("l_gl", Estimate::covering(&k.range().map(|k| two_pi() / k)));
            Ok(fastest.quantities().into_iter().chain(fastest.k_gl.as_ref().map(length)).collect())
        }
    }
}

/// The rates at rising wavenumbers. Where they are many, they come from polynomials in ln k through Ω/k.
fn of_waves(
    dim: &Rational,
    wavenumbers: &[Rational],
    digits: u32,
    control: &Control,
) -> Result<Vec<Named>> {
    let dim = decimal(dim, digits)?;
    let rate = |k: &Rational| -> Result<[Mp; 2]> {
        let wave = Wave::Wavenumber(decimal(k, digits)?);
        let (found, ..) =
            uniform::growth((&dim, &wave), false, Goal::aiming_at(digits), &control.quiet())?;
        Ok(found.rate.unwrap_or(Estimate::exact(0)).parts(Bits::new(BITS)))
    };
    let sample = |places: &[Mp]| {
        let ratio = |ln_k: &Mp| Ok(rate(&exact(&ln_k.exp()))?.map(|part| part / ln_k.exp()));
        places.iter().spread(ratio).collect()
    };
    // Nothing grows at k = 0, nor from the first k on at which nothing does.
    let start = wavenumbers.partition_point(|k| *k == 0);
    let (mut end, mut stable) = (start, wavenumbers.len());
    while end < stable {
        let middle = if stable == wavenumbers.len() { stable - 1 } else { end.midpoint(stable) };
        if rate(&wavenumbers[middle])?[0] > wide(&0.into()) {
            end = middle + 1
        } else {
            stable = middle
        }
    }
    let places: Vec<Mp> = wavenumbers[start..end].iter().map(|k| wide(k).ln()).collect();
    let ratios = by_proxy(&places, LEAST_NODES + digits as usize, &sample)?;
    let at = |(index, k): (usize, &Rational)| {
        let ratio = index.checked_sub(start).and_then(|index| ratios.get(index));
        let times = |factor: &Rational| {
            ratio.map_or(Estimate::exact(0), |[value, error]| {
                Estimate::new(&value.times(&wide(factor)), &error.times(&wide(factor)))
            })
        };
        let sharp = |value: Rational| {
            let error = value.clone() >> (4 * digits + 32);
            Estimate::covering(&[value.clone() - &error, value + error])
        };
        let length = (*k > 0).then(|| one("length", sharp(two_pi() / k)));
        let all = [
            one("k", sharp(k.clone())),
            one("growth_rate", times(k)),
            one("rate_times_length", times(&two_pi())),
        ];
        all.into_iter().chain(length).collect()
    };
    Ok(wavenumbers.iter().enumerate().map(at).collect())
}

fn of_turn<F: Surveyed>(
    dim: u32,
    (name, number): (&str, usize),
    digits: u32,
    saved: &[&[Record<F>]],
    options: &Options,
) -> Result<Named> {
    let quantity = F::Quantity::all().find(|of| of.name() == name).unwrap_or(F::COMMON.mass);
    let request = Request::<F>::within_limits(dim, &F::with_pinch(1)?, &options.clone().digits(2))?;
    let mut survey = Survey::new(request, Bits::new(BITS))?;
    saved.iter().for_each(|points| survey.adopt(points));
    Ok(named::<F>(&survey.turning_point(quantity, number, digits.into())?))
}

fn of_mode<F: Perturbable>(
    dim: u32,
    (name, place): (&str, &Rational),
    numbers: &[usize],
    digits: u32,
    options: &Options,
) -> Result<Named> {
    let target = match F::named(name, &decimal(place, digits)?.to_string()) {
        Some(target) => target?,
        None => F::at_position(&wide(place), digits + KEY_DIGITS)?,
    };
    let request = Request::<F>::new(dim, &target, &options.clone().digits(digits + 3))?;
    let solution = F::solve_at(&request, &target, None)?;
    let (options, control) = (options.clone().digits(digits), &options.control);
    let mut spectrometer =
        Spectrometer::<F>::new(std::slice::from_ref(&solution.summary), &options, control)?;
    let mut counted = spectrometer.count(&solution, control)?;
    let (spectrum, _) = spectrometer.even(&mut counted, false, control)?;
    let mut all = Named::new();
    for &number in numbers {
        // One that is too slow to resolve has no value, and only a row that asks for it is refused.
        let Some(mut own) = numbered(spectrum.kinds(), number) else { continue };
        own.push(one(
            "k",
            Estimate::covering(&own[0].1.range().map(|end| exact(&wide(&end).sqrt()))),
        ));
        all.extend(own.into_iter().map(|(name, of)| (format!("{name}:{number}"), of)));
    }
    Ok(all)
}

fn of_horizon<F: Solvable>(
    solution: &Finished<F>,
    distances: &[Rational],
    digits: u32,
    control: &Control,
) -> Result<Vec<Named>> {
    let distances: Vec<Mp> = distances.iter().map(wide).collect();
    let points = horizon_at_distances(solution, &distances, digits, control)?.points;
    Ok(points
        .iter()
        .map(|point| point.named().map(|(name, of)| one(name, of.clone())).into())
        .collect())
}

impl Question {
    /// The most digits that its command gives.
    pub fn most_digits(&self) -> u32 {
        match self {
            Self::Uniform(Subject::Onset(_)) | Self::Critical(_) => 100,
            Self::Uniform(_) => uniform::MOST_GROWTH_DIGITS,
            Self::Mode(..) => 30,
            _ => MOST_DIGITS + 3,
        }
    }

    /// The quantities at each of some rising `places`, to about so many `digits`.
    pub fn answers(
        &self,
        dim: &Rational,
        places: &[Rational],
        digits: u32,
        known: &Known,
        options: &Options,
    ) -> Result<Vec<Named>> {
        let (whole, control) = (dim.numer().to_u32().unwrap_or(0), &options.control);
        let (sharp, (strings, holes)) = (options.clone().digits(digits), known.in_dimension(whole));
        let each =
            |answer: &dyn Fn(&Rational) -> Result<Named>| places.iter().map(answer).collect();
        Ok(vec![match self {
            Self::Uniform(Subject::Wave) => return of_waves(dim, places, digits, control),
            Self::Uniform(subject) => of_uniform(*subject, dim, digits, control)?,
            Self::Critical(ensemble) => {
                let (found, _) = uniform::critical_dimensions(Goal::aiming_at(digits), control)?;
                vec![one(
                    "critical_dimension",
                    [&found.microcanonical, &found.canonical][*ensemble].clone(),
                )]
            }
            Self::Point(Point::Merger, _) => merger::<Strings>(whole, &sharp)?.named(),
            Self::Point(Point::Transition(ensemble), _) => {
                phases(whole, &strings, &holes, &sharp)?.named(*ensemble)
            }
            Self::Point(Point::Turn(name, number), RowFamily::Hole) => {
                of_turn::<Holes>(whole, (name, *number), digits, &holes, options)?
            }
            Self::Point(Point::Turn(name, number), _) => {
                of_turn::<Strings>(whole, (name, *number), digits, &strings, options)?
            }
            Self::Mode(RowFamily::Hole, name, numbers) => {
                return each(&|place| {
                    of_mode::<Holes>(whole, (name, place), numbers, digits, options)
                });
            }
            Self::Mode(_, name, numbers) => {
                return each(&|place| {
                    of_mode::<Strings>(whole, (name, place), numbers, digits, options)
                });
            }
            Self::Horizon => {
                return match (&known.string, &known.hole) {
                    (Some(string), _) => of_horizon(string, places, digits, control),
                    (_, Some(hole)) => of_horizon(hole, places, digits, control),
                    _ => Err(Error::BadInput(
                        "a distance lies on a horizon; name its file with --solution".into(),
                    )),
                };
            }
        }])
    }
}
