//! The strings as a [`Solvable`].

use blackstring_precision::{Bits, Mp, Real, Scalar};

use super::any_scheme::method_of;
use super::coordinates::{Coordinates, STRING_COORDINATES};
use super::finished::Method;
use super::places::Place;
use super::solvable::{Claim, Solvable};
use super::string_methods::{NEWTON, SERIES};
use crate::accuracy::{Estimate, PROPAGATION_BITS};
use crate::continuation::{Family, Reach, Record};
use crate::error::{Error, Result};
use crate::family::string::{Polar, Published, Quantity, Strings, Target};
use crate::physics::double_cone::sigma;
use crate::run::Scheme;

fn compare(summary: &Record<Strings>, quantity: Quantity, found: &Estimate) -> Claim {
    (
        quantity.name(),
        summary.quantities[quantity].clone(),
        found.parts(Bits::new(PROPAGATION_BITS)),
    )
}

impl Solvable for Strings {
    const COORDINATES: &'static Coordinates = STRING_COORDINATES;
    /// A small λ takes up to five digits more than it shows.
    const LENGTH_GUARD: u32 = 9;
    const METRIC_GAIN: i32 = 1;

    fn validate_saved(summary: &Record<Self>) -> Result<()> {
        summary.target.validate_saved(summary.dim)
    }

    fn method(scheme: Scheme) -> Result<&'static Method<Self>> {
        Ok(match scheme {
            Scheme::Polar => &const { method_of::<_, Polar>() },
            Scheme::Published => &const { method_of::<_, Published>() },
            Scheme::Series => {
                return Err(Error::out_of_range("the scheme", scheme, "polar or published"));
            }
        })
    }

    fn other_method(summary: &Record<Self>) -> Result<&'static Method<Self>> {
        match (summary.scheme, summary.dim) {
            (Scheme::Polar, 5 | 6) => Self::method(Scheme::Published),
            // Only the series gives slopes there.
            (Scheme::Polar, dim)
                if Self::is_singular(&summary.target) && summary.slopes.is_some() =>
            {
                Err(Error::OutOfReach(format!(
                    "there is no other scheme at {} in D = {dim}: the solution is from the series \
                     about the uniform string, Newton's method does not work so near to that, and \
                     the published scheme needs the dimension 5 or 6",
                    summary.target
                )))
            }
            (Scheme::Polar, _) => Ok(&SERIES),
            _ => Self::method(Scheme::Polar),
        }
    }

    fn third_method(summary: &Record<Self>) -> Option<&'static Method<Self>> {
        let has_newton = summary.dim > 6 && !Self::is_singular(&summary.target);
        (has_newton && Polar::is_shortcut(summary)).then_some(&NEWTON)
    }

    /// 1/f, where f = 1 - r^(4-D).
    fn anisotropy(dim: u32, [ln_r, _]: &Place) -> Option<[Mp; 2]> {
        let power = 4 - dim as i32;
        let ratio = -ln_r.clone().mul_int(power).exp_m1().recip();
        let slope = ln_r.clone().mul_int(power - 1).exp().mul_int(power) * ratio.square();
        (*ln_r > ln_r.constant(0)).then_some([ratio, slope])
    }

    fn ln_smallest(summary: &Record<Self>) -> f64 {
        -Self::position(&summary.quantities).clamp(0.0, 200.0) / sigma(summary.dim) - 3.0
    }

    fn test_places(summary: &Record<Self>) -> Vec<[f64; 2]> {
        let ln_waist = Self::ln_smallest(summary);
        let scales = (0..40).map(|step| (ln_waist * f64::from(step) / 39.0).exp());
        let near =
            scales.flat_map(|w| [[0.0, 0.5 * w], [0.3 * w * w, 0.37 * w], [0.9 * w * w, 0.0]]);
        let far =
            (1..30).flat_map(|step| [0.0, 0.21, 0.5].map(|y| [0.01 * f64::from(step * step), y]));
        near.chain(far).chain([[0.0; 2]]).collect()
    }

    fn is_exact(target: &Target) -> bool {
        target.departure() == 0
    }

    fn relations(summary: &Record<Self>) -> Vec<Claim> {
        let of = &summary.quantities;
        let r_max = Estimate::propagated([&of.r_min, &of.lambda], |[r_min, lambda]| {
            lambda.mul_int(2).add_int(1) * r_min
        });
        vec![compare(summary, Quantity::RMax, &r_max)]
    }

    fn readings(
        summary: &Record<Self>,
        sample: &dyn Fn(&[Place]) -> Vec<[Estimate; 3]>,
    ) -> Vec<Claim> {
        let on_horizon = |halves| [0, halves].map(|halves| Mp::ratio(Bits::new(53), halves, 2));
        let [[a, b, c], [.., bulge]] = &sample(&[0, 1].map(on_horizon))[..] else {
            return Vec::new();
        };
        let exponential = |of, factor| Estimate::propagated([of], |[of]| of.mul_int(factor).exp());
        vec![
            compare(summary, Quantity::BetaC, &exponential(b, -2)),
            compare(summary, Quantity::RMin, &exponential(c, 1)),
            compare(summary, Quantity::RMax, &exponential(bulge, 1)),
            compare(
                summary,
                Quantity::Temperature,
                &Estimate::propagated([a, b], |[a, b]| (a - b).exp()),
            ),
        ]
    }
}
