//! The uniform string and its mode as initial data, on both sides of the horizon.
//!
//! Once Ω is known, the mode follows from the horizon by Taylor series, step by step. Outwards that
//! excites the solution which grows, so Ω needs twice the digits of the data. A second run, at
//! another Ω within the bound and with fewer terms, measures the error.

use std::f64::consts::{LN_10, LOG2_10};

use blackstring_precision::{Bits, Decimal, Dual, Mp, Real, Scalar, Series};
use rug::Rational;

use super::find::growth;
use super::report::{Growth, Wave};
use crate::accuracy::{Budget, Estimate, Goal, retry_at_more_digits, tenth_power};
use crate::error::{Error, Result};
use crate::physics::growth::{Site, coefficients, perturbation};
use crate::physics::kerr_schild::{regular, split};
use crate::run::{CancelToken, Control, Spread};

pub(crate) const MOST_SLICE_DIGITS: u32 = 100;
/// The background, and then its changes.
pub(crate) const SLICE_COLUMNS: [&str; 13] = [
    "lapse",
    "shift",
    "g_rr",
    "g_sphere",
    "K_rr",
    "K_sphere",
    "delta_lapse",
    "delta_shift",
    "delta_g_rr",
    "delta_g_sphere",
    "delta_K_rr",
    "delta_K_sphere",
    "delta_K_rz",
];
/// The digits by which the mode has fallen, beyond those of the data, where it is taken for zero.
const GUARD_DIGITS: f64 = 4.0;
/// The longest step is this times r/(n + 2). That is under a quarter of the way to the complex zeros of f and H.
const STEP: f64 = 0.7;
/// So each term gains about this many digits.
const DIGITS_A_TERM: f64 = 0.55;

/// The series of h about one radius.
struct Step {
    centre: f64,
    h: [Series<Mp>; 4],
}

struct Wavefront {
    /// D - 4, k and Ω.
    n: Mp,
    k: Mp,
    rate: Mp,
    terms: usize,
}

/// The series of the derivative.
fn slope(of: &Series<Mp>) -> Series<Mp> {
    Series::new(of.term(1), (2..=of.order()).map(|j| of.term(j).mul_int(j as i32)), of.order() - 1)
}

/// Over its variable, where its first term vanishes.
fn lowered(of: &Series<Mp>) -> Series<Mp> {
    Series::new(of.term(1), (2..=of.order()).map(|j| of.term(j)), of.order() - 1)
}

impl Wavefront {
    /// The series of w, E and h about `centre`, from w, w' and E there. The mode is e^{Ωτ} E w, where
    /// E = f^{Ω/n} e^{Ω(t-τ)} is regular on the horizon.
    fn expand(&self, centre: f64, [value, first, factor]: [Mp; 3]) -> ([Series<Mp>; 2], Step) {
        let fixed = |of: &Mp| Series::new(of.clone(), [], self.terms);
        let ([n, k, rate], is_on_horizon) =
            ([&self.n, &self.k, &self.rate].map(fixed), centre == 1.0);
        let r =
            Series::new(Mp::from_real(value.context(), &centre), [value.constant(1)], self.terms);
        let y = (-r.ln() * &n).exp();
        let f = (-y.clone()).add_int(1);
        let over_f = |of: &Series<Mp>| {
            if is_on_horizon { lowered(of) / lowered(&f) } else { of.clone() / &f }
        };
        let e = over_f(&(-(y.clone() / &r).square()).add_int(1));
        let site = Site { n, r: r.clone(), y: y.clone(), f: f.clone(), e };

        let [damping, source] = coefficients(&site, &k, &(rate.clone() / &k));
        let factors = [-source * k.square(), (damping - &f) / &r, f.clone()];
        // Each power of r - centre gives the next term. On the horizon f vanishes, so w' is not free.
        let mut w = if is_on_horizon { vec![value] } else { vec![value, first] };
        for power in 0..self.terms - 2 {
            let weight = |j: usize| {
                let of_order = |order: usize| {
                    let falling = [1, j as i32, j as i32 * (j as i32 - 1)][order];
                    (power + order)
                        .checked_sub(j)
                        .map(|at| factors[order].term(at).mul_int(falling))
                };
                (0..3).filter_map(of_order).fold(factor.constant(0), |sum, term| sum + term)
            };
            let known = w
                .iter()
                .enumerate()
                .fold(factor.constant(0), |sum, (j, term)| sum + weight(j) * term);
            w.push(-known / weight(w.len()));
        }
        let w = Series::new(w.remove(0), w, self.terms - 2);
        let growth = over_f(&(r.recip().add_int(-1) * y * &rate));
        let integral = (0..self.terms).map(|j| growth.term(j).div_int(j as i32 + 1));
        let factor = Series::new(factor.constant(0), integral, self.terms).exp() * fixed(&factor);
        let h = perturbation(&site, [&k, &rate], [&w, &slope(&w)]).map(|of| of * &factor);
        ([w, factor], Step { centre, h: regular(&site, [&k, &rate], h, [&slope, &over_f]) })
    }

    /// The steps from the horizon to `end`, for a mode that changes the horizon's radius by 1.
    fn steps(&self, end: f64, cancel: &CancelToken) -> Result<Vec<Step>> {
        let (one, n) = (self.n.constant(1), self.n.to_f64());
        let unit = self.expand(1.0, [0; 3].map(|_| one.clone())).1.h[3].term(0).div_int(2);
        let (mut centre, mut state, mut all) =
            (1.0, [unit.recip(), one.clone(), one.clone()], Vec::new());
        loop {
            cancel.check()?;
            let ([w, factor], step) = self.expand(centre, state);
            all.push(step);
            // Rounding excites the wave that is singular on the horizon, so steps keep their distance from it.
            let room = if centre == 1.0 { f64::INFINITY } else { (centre - 1.0).abs() / 4.0 };
            let length = room.min(STEP * centre / (n + 2.0)).min(2.0 / self.decay());
            if (end - centre).abs() <= length {
                return Ok(all);
            }
            let next = centre + length.copysign(end - centre);
            let offset =
                Mp::from_real(one.context(), &next) - Mp::from_real(one.context(), &centre);
            (centre, state) = (next, [w.at(&offset), slope(&w).at(&offset), factor.at(&offset)]);
        }
    }

    /// The rate at which the mode falls off.
    fn decay(&self) -> f64 {
        self.k.to_f64().hypot(self.rate.to_f64())
    }

    /// The background at r, and the amplitude of each change.
    fn data(&self, [inwards, outwards]: &[Vec<Step>; 2], r: &Mp) -> ([Mp; 6], [Mp; 7]) {
        let (height, zero) = (r.to_f64() - 1.0, r.constant(0));
        let steps = if height < 0.0 { inwards } else { outwards };
        let Step { centre, h } =
            &steps[steps.partition_point(|step| (step.centre - 1.0).abs() <= height.abs()) - 1];
        let offset = r.clone() - Mp::from_real(r.context(), centre);
        let radius = Dual::<Mp, 1>::variable(r.clone(), 0);
        let y = (-radius.ln() * Dual::fixed(self.n.clone())).exp();
        let background = [y.clone().add_int(-1), y.clone(), y.add_int(1), radius.square()];
        let [lapse, shift, rr, sphere, radial, angular, mixed] = split(std::array::from_fn(|at| {
            let (Dual { value, slopes: [in_r] }, change) =
                (background[at].clone(), h[at].at(&offset));
            let varied = |value, change| Dual::<Mp, 1> { value, slopes: [change] };
            let slopes = [
                varied(zero.clone(), change.times(&self.rate)),
                varied(in_r, slope(&h[at]).at(&offset)),
            ];
            Dual { value: varied(value, change), slopes }
        }));
        let mixed = -mixed.value * &self.k * &shift.slopes[0];
        let all = [lapse, shift, rr, sphere, radial, angular];
        let changes =
            std::array::from_fn(|at| all.get(at).map_or(mixed.clone(), |of| of.slopes[0].clone()));
        (all.map(|of| of.value), changes)
    }
}

/// One row of [`SLICE_COLUMNS`] for each point, and the digits that the changes have. Those count from the
/// size of a change, or from 1 if that is more.
fn rows(
    of: &Growth,
    rate: &Estimate,
    points: &[[Rational; 2]],
    digits: f64,
    cancel: &CancelToken,
) -> Result<(Vec<Vec<Estimate>>, f64)> {
    let run = |less: f64, moved: i32| {
        let digits = rate.digits() + GUARD_DIGITS - less;
        let bits = Bits::new((2.0 * digits * LOG2_10) as u32 + 256);
        let [rate, error] = rate.parts::<Mp>(bits);
        Wavefront {
            n: Mp::from_decimal(bits, &of.dim).add_int(-4),
            k: wavenumber(&of.wave, bits),
            rate: rate + error.mul_int(moved),
            terms: (digits / DIGITS_A_TERM) as usize + 10,
        }
    };
    let fronts = [run(0.0, 0), run(3.0, 1)];
    let reach = 1.0 + (digits + GUARD_DIGITS) * LN_10 / fronts[0].decay();
    let radii = || points.iter().map(|[r, _]| r.to_f64());
    let ends = [radii().fold(1.0, f64::min), radii().fold(1.0, f64::max).min(reach)];
    let both =
        |front: &Wavefront| Ok([front.steps(ends[0], cancel)?, front.steps(ends[1], cancel)?]);
    let steps: Vec<[Vec<Step>; 2]> = fronts.iter().spread(both).collect::<Result<_>>()?;
    let context = fronts[0].k.context();
    let floor = tenth_power::<Mp>(context, digits + 2.0);
    let row = |[r, z]: &[Rational; 2]| {
        cancel.check()?;
        let radius = Mp::from_rational(context, r);
        let (is_past, within) =
            (radius.to_f64() > reach, radius.clone().smaller(Mp::from_real(context, &reach)));
        let [(background, changes), (_, others)] =
            [0, 1].map(|run| fronts[run].data(&steps[run], &within));
        let background = if is_past { fronts[0].data(&steps[0], &radius).0 } else { background };
        let wide = Bits::new(Mp::bits(context) + z.numer().significant_bits() + 8);
        let (sin, cos) = (wavenumber(&of.wave, wide) * Mp::from_rational(wide, z)).sin_cos();
        let mut all: Vec<_> =
            background.iter().map(|of| Estimate::new(of, &(of.abs() * &floor))).collect();
        let mut worst = f64::INFINITY;
        for (at, (change, other)) in changes.into_iter().zip(others).enumerate() {
            let size = change.abs().larger(change.constant(1));
            // Past its reach the mode only falls further.
            let (value, rest) = if is_past {
                (change.constant(0), change.abs())
            } else {
                (change.clone(), change.constant(0))
            };
            let error = Budget::derived((change - other).abs() + rest, size.times(&floor)).total();
            worst = worst.min((size / &error).log10_abs());
            all.push(Estimate::new(&(value * if at == 6 { &sin } else { &cos }), &error));
        }
        Ok((all, worst))
    };
    let all: Vec<_> = points.iter().spread(row).collect::<Result<_>>()?;
    // Printing may take a third of a digit.
    let reached = all.iter().map(|(_, worst)| worst - 0.4).fold(f64::INFINITY, f64::min);
    Ok((all.into_iter().map(|(row, _)| row).collect(), reached))
}

/// That of a wave which was given.
fn wavenumber(wave: &Wave, bits: Bits) -> Mp {
    match wave {
        Wave::Wavenumber(k) => Mp::from_decimal(bits, k),
        Wave::Length(length) => Mp::pi(bits).mul_int(2) / Mp::from_decimal(bits, length),
        Wave::Fastest => Mp::int(bits, 0),
    }
}

/// The growth of a wave, and its data at each (r, z).
pub(crate) fn slice(
    (dim, wave): (&Decimal, &Wave),
    points: &[[Rational; 2]],
    goal: Goal,
    control: &Control,
) -> Result<(Growth, Vec<Vec<Estimate>>)> {
    if *wave == Wave::Fastest {
        return Err(Error::BadInput("the data of a mode need its wavenumber or its length".into()));
    }
    let found = retry_at_more_digits(goal.digits, |more| {
        let aim = Goal::aiming_at(2 * (goal.digits + GUARD_DIGITS as u32) + more);
        let (found, ..) =
            growth((dim, wave), false, aim, &control.part(0.0, if more == 0 { 0.5 } else { 0.0 }))?;
        let stable = || Error::out_of_range("k", &found.k, "below k_GL, or no mode grows");
        let rate = found.rate.as_ref().ok_or_else(stable)?;
        let (rows, reached) = rows(&found, rate, points, f64::from(goal.digits), &control.cancel)?;
        Ok(Some(((found, rows), reached)))
    })?;
    found.map_err(|reached| goal.shortfall(reached))
}
