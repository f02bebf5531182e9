//! From a wave to its rate.

use blackstring_precision::{Bits, Decimal, Mp, Real, Scalar};
use rug::Rational;
use rug::ops::Pow;

use super::problem::{Bounded, GrowthProblem};
use super::profile::{PROFILE_REACH, ProfileRow, profile};
use super::report::{Growth, Wave};
use super::system::Closure;
use crate::accuracy::{Estimate, Goal, tenth_power};
use crate::error::{Error, Result, shown};
use crate::physics::uniform::rough_wavenumber;
use crate::run::Control;
use crate::uniform::dimension::require_dimension;

pub(crate) const MOST_GROWTH_DIGITS: u32 = 300;
/// More than any number type has.
const BITS_OF_K: u32 = 4200;
const LEAST_K_EXPONENT: i32 = -20;
/// The digits of k_GL with which to tell on which side of it a wave lies, as far as they are needed.
const DIGITS_OF_THRESHOLD: [u32; 5] = [6, 24, 60, 140, 300];
/// Below this share of the rough k_GL, the rate is not a small difference.
const FAR_BELOW: f64 = 0.8;

/// The growth of a wave, and the digits that its bounds cover. The mode's profile comes too if it
/// is wanted and the wave grows.
pub(crate) fn growth(
    (dim, wave): (&Decimal, &Wave),
    wants_profile: bool,
    goal: Goal,
    control: &Control,
) -> Result<(Growth, Vec<ProfileRow>, f64)> {
    require_dimension(dim)?;
    let (bits, rough) = (Bits::new(BITS_OF_K), rough_wavenumber(f64::from_decimal((), dim)));
    let threshold = |goal, control: &Control| {
        let guess = (Mp::from_real(bits, &rough), 0.0);
        GrowthProblem::new(dim, Closure::Threshold, guess, 0.0).solve(goal, control)
    };
    let grow = |closure, (k, share): (Mp, f64), control: &Control| -> Result<_> {
        let height = if wants_profile { 1.5 * PROFILE_REACH / k.to_f64() } else { 0.0 };
        let problem = GrowthProblem::new(dim, closure, (k, share), height);
        let (found, digits) = problem.solve(goal, control)?;
        let rows = wants_profile.then(|| profile(dim, &problem.mesh, &found, &control.cancel));
        Ok((found, rows.transpose()?.unwrap_or_default(), digits))
    };
    let report = |k_gl, k, rate, of: &Bounded| {
        let (precision, krylov) = (of.solution.precision, control.krylov_that_ran());
        Growth {
            dim: dim.clone(),
            wave: wave.clone(),
            k_gl,
            k,
            rate,
            precision,
            krylov,
            files: Vec::new(),
        }
    };

    let Some((k, stated)) = wavenumber(wave, goal)? else {
        let (k_gl, digits) = threshold(goal, &control.part(0.0, 0.3))?;
        // The maximum moves from 0.4 k_GL in D = 5 to k_GL/2 at large D.
        let share = 0.5 + 0.085 / rough;
        let guess = (Mp::from_real(bits, &((1.0 - share) * k_gl.k.to_f64())), share);
        let (found, rows, reached) = grow(Closure::Maximum, guess, &control.part(0.3, 1.0))?;
        let growth = report(Some(k_gl.k), found.k.clone(), Some(found.rate.clone()), &found);
        return Ok((growth, rows, digits.min(reached)));
    };
    let mut share = 1.0 - k.to_f64() / rough;
    for digits in DIGITS_OF_THRESHOLD.into_iter().filter(|_| k.to_f64() > FAR_BELOW * rough) {
        let (k_gl, _) = threshold(Goal::aiming_at(digits), &control.quiet())?;
        let [value, error] = k_gl.k.parts::<Mp>(bits);
        let gap = value.clone() - &k;
        if gap < -error.clone() {
            return Ok((report(None, stated, None, &k_gl), Vec::new(), f64::INFINITY));
        }
        share = if gap > error.mul_int(2) { (gap / value).to_f64() } else { 0.0 };
        if share > 0.0 {
            break;
        }
    }
    if share <= 0.0 {
        let advice = "k agrees with k_GL to 300 digits, so even the sign of the rate is open";
        return Err(Error::DigitsNotReached { wanted: goal.required, reached: 0, advice });
    }
    let (found, rows, digits) = grow(Closure::Wavenumber, (k, share), control)?;
    Ok((report(None, stated, Some(found.rate.clone()), &found), rows, digits))
}

/// The k of a wave that has a given one, and the same as it is reported.
fn wavenumber(wave: &Wave, goal: Goal) -> Result<Option<(Mp, Estimate)>> {
    let (bits, least) = (Bits::new(BITS_OF_K), Rational::from(10).pow(LEAST_K_EXPONENT));
    let refusal = |what, given: &Decimal, allowed| {
        Err(Error::out_of_range(what, shown(&given.to_string()), allowed))
    };
    match wave {
        Wave::Fastest => Ok(None),
        Wave::Wavenumber(k) if *k.to_rational() < least => refusal("k", k, "at least 1e-20"),
        Wave::Wavenumber(k) => Ok(Some((Mp::from_decimal(bits, k), Estimate::given(k.clone())))),
        Wave::Length(length) => {
            let k = Mp::pi(bits).mul_int(2) / Mp::from_decimal(bits, length);
            let exact = k.to_float().to_rational();
            if !exact.is_some_and(|k| k >= least && *length.to_rational() >= least) {
                return refusal("the length", length, "from 1e-20 to 2π times 1e20");
            }
            let error = tenth_power::<Mp>(bits, f64::from(goal.digits + 2)) * &k;
            let stated = Estimate::new(&k, &error);
            Ok(Some((k, stated)))
        }
    }
}
