//! The coefficients of two resolutions, and all that follows from them, with bounds.

use blackstring_precision::{Decimal, Mp, Real, Scalar};

use super::observables::Observables;
use super::plan::lost_digits;
use super::report::{Onset, OnsetChecks, OnsetTerm, Transition};
use crate::accuracy::{Budget, Estimate, Level, Residual, tenth_power};
use crate::error::{Error, Result};
use crate::numerics::solver::largest;
use crate::physics::names::DIFFERENCES;

/// The coefficients grow by at least about (d/this)² from one order to the next. The temperature's
/// grow the slowest: fitted to those, for D from 15 to 100.
const GROWTH: i32 = 4;
/// The digits by which a check may lie above the relative bound. It adds up a few coefficients.
const CHECK_ALLOWANCE: f64 = 0.5;

/// A value and its bound.
type WithBound = [Mp; 2];

fn estimate([value, error]: &WithBound) -> Estimate {
    Estimate::new(value, error)
}

fn product(
    [one, one_error]: &WithBound,
    [other, other_error]: &WithBound,
    factor: Mp,
) -> WithBound {
    let error = (one.abs() + one_error) * other_error + other.abs() * one_error;
    [one.times(other) * &factor, error * factor.abs()]
}

/// μ_GL = d Ω_d (k/2π)^{d-1}, with Ω_d = 2π^{(d+1)/2}/Γ((d+1)/2).
fn critical_mass(d: &Mp, [k, error]: &WithBound) -> WithBound {
    let (pi, half) = (Mp::pi(d.context()), d.clone().add_int(1).div_int(2));
    let ln_gamma = Mp::from_float(d.context(), &half.to_float().ln_gamma());
    let ln_power = (k.clone() / &pi).div_int(2).ln() * d.clone().add_int(-1);
    let value = (pi.ln() * half - ln_gamma + ln_power).exp().mul_int(2) * d;
    [value.clone(), (error.times(d) / k).exp_m1() * value]
}

/// The mass, the tension, the temperature and the entropy at one order.
fn coefficients(of: &Observables, order: usize) -> [Mp; 4] {
    let of = &of.common;
    [&of.mass, &of.tension, &of.temperature, &of.entropy].map(|series| series.term(order))
}

/// Fails if a `law` is broken by more than the `bound` explains.
fn require_law(check: &'static str, law: &Mp, bound: &Mp) -> Result<()> {
    let ceiling = tenth_power::<Mp>(bound.context(), -CHECK_ALLOWANCE) * bound;
    if law.abs() <= ceiling {
        return Ok(());
    }
    let [found, ceiling] = [law, &ceiling].map(|size| Residual::new(size).to_string());
    Err(Error::CheckFailed { check, found, ceiling })
}

/// k_GL, the coefficients of each order, and the checks.
fn orders(
    [coarse, fine]: [&Observables; 2],
    level: &Level,
) -> Result<(WithBound, Vec<[WithBound; 4]>, OnsetChecks)> {
    let (d, bits, laws) = (&fine.d, fine.d.context(), fine.laws());
    let relative = |change: &Mp, order: usize| {
        let usable = level.precision.digits() - lost_digits(d.to_f64(), order);
        let modelled = tenth_power(bits, level.digits.min(usable));
        Budget { measured: change.clone(), inherited: d.constant(0), modelled }.total()
    };
    let growth = d.clone().div_int(GROWTH).square().larger(d.constant(1));
    let mut change = ((coarse.k.clone() - &fine.k) / &fine.k).abs();
    let mut scales = [1; 4].map(|one| d.constant(one));
    let mut worst = [0; 2].map(|zero| d.constant(zero));
    let (mut all, mut of_k) = (Vec::new(), d.constant(0));
    for order in (2..fine.b0.order()).step_by(2) {
        let [old, new] = [coarse, fine].map(|of| coefficients(of, order));
        // Errors are relative to these scales, which stay large where a coefficient is near a zero.
        scales = [0, 1, 2, 3].map(|i| scales[i].times(&growth).larger(new[i].abs()));
        // One relative bound serves an order: any one change can pass through zero by chance.
        change =
            change.larger(largest(bits, (0..4).map(|i| (old[i].clone() - &new[i]) / &scales[i])));
        let (bound, size) = (relative(&change, order), largest(bits, scales.clone()));
        for (law, (check, weight)) in
            [("smarr", 1), ("first_law", order as i32)].into_iter().enumerate()
        {
            let residual = laws[law].term(order).abs().div_int(weight) / &size;
            require_law(check, &residual, &bound)?;
            worst[law] = residual.larger(worst[law].clone());
        }
        if order == 2 {
            of_k = relative(&change, 0) * &fine.k;
        }
        all.push([0, 1, 2, 3].map(|i| [new[i].clone(), scales[i].times(&bound)]));
    }
    let [smarr, first_law] = worst.map(|residual| Residual::new(&residual));
    Ok(([fine.k.clone(), of_k], all, OnsetChecks { smarr, first_law }))
}

/// The result, and the digits that its bounds cover. A number that has fewer than the `required`
/// digits, and is itself below 10^-`required`, counts with its decimal places.
pub(super) fn compared(
    dim: &Decimal,
    solutions: [&Observables; 2],
    level: &Level,
    required: u32,
) -> Result<(Onset, f64)> {
    let (d, (k, all, checks)) = (&solutions[1].d, orders(solutions, level)?);
    let [mass, tension, temperature, _] = &all[0];
    let is_near_zero = |of: &Estimate| {
        let size = of.parts::<Mp>(d.context())[0].log10_abs();
        of.digits() < f64::from(required) && size <= -f64::from(required)
    };
    let mu = critical_mass(d, &k);
    let [below, below_error] = product(mass, &mu, -d.clone());
    let inverse =
        [below.recip(), (below_error.clone() / &below / (below.abs() - below_error)).abs()];
    let gamma = estimate(&product(tension, &inverse, d.constant(1)));

    // The first law and Smarr's relation give both differences from the lowest order.
    let (plus, minus) = (d.clone().add_int(1), d.clone().add_int(-1));
    let of_temperature = (d.clone() / plus).div_int(2);
    let transition = |shift: &WithBound, factor: Mp, first_order_if_positive: bool| {
        let [value, error] = estimate(shift).parts::<Mp>(d.context());
        let is_first = (value > value.constant(0)) == first_order_if_positive;
        Transition {
            order: (value.abs() > error).then_some(if is_first { 1 } else { 2 }),
            difference: estimate(&product(shift, tension, factor)),
        }
    };
    let term = |(order, of): (u32, &[WithBound; 4])| {
        let [mass, tension, temperature, entropy] = of.each_ref().map(estimate);
        OnsetTerm { order, mass, tension, temperature, entropy }
    };
    let mut onset = Onset {
        files: Vec::new(),
        dim: dim.clone(),
        precision: level.precision,
        k_gl: estimate(&k),
        mu_gl: estimate(&mu),
        gamma: (!is_near_zero(&estimate(mass))).then_some(gamma),
        terms: (2..).step_by(2).zip(&all).map(term).collect(),
        microcanonical: transition(mass, of_temperature.clone() / minus.square(), true),
        canonical: transition(temperature, of_temperature, false),
        near_zero: Vec::new(),
        checks,
    };
    let differences = [&onset.microcanonical.difference, &onset.canonical.difference];
    let named =
        onset.quantities().chain(DIFFERENCES.map(String::from).into_iter().zip(differences));
    let (mut near_zero, mut reached) = (Vec::new(), f64::INFINITY);
    for (name, of) in named {
        // μ_GL can be small too, but has no zero.
        if is_near_zero(of) && name != "mu_gl" {
            reached = reached.min(-of.parts::<Mp>(d.context())[1].log10_abs() - 1e-9);
            near_zero.push(name);
        } else {
            reached = reached.min(of.digits());
        }
    }
    onset.near_zero = near_zero;
    Ok((onset, reached))
}
