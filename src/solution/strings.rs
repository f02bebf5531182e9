//! The strings as a [`Solvable`].

use std::marker::PhantomData;

use blackstring_precision::{Bits, Mp, Real, Scalar};

use super::any_scheme::{MethodOf, SchemeLayout, Way};
use super::coordinates::{Coordinates, STRING_COORDINATES};
use super::finished::{Method, PolarFamily};
use super::places::Place;
use super::solvable::{Claim, Solvable};
use crate::accuracy::{Estimate, PROPAGATION_BITS};
use crate::continuation::{Family, Fields, Reach, Record};
use crate::error::{Error, Result};
use crate::family::string::{Polar, Published, Quantity, Strings, Target};
use crate::physics::double_cone::sigma;
use crate::run::Scheme;

const NEWTON: MethodOf<Polar> = MethodOf(Way::Newton, PhantomData);
const SERIES: MethodOf<Polar> = MethodOf(Way::Series, PhantomData);

impl PolarFamily for Strings {
    type Layout = Polar;
}

impl SchemeLayout<Strings> for Polar {
    fn polar(fields: &Fields<Mp, Self>) -> Option<&Fields<Mp, Polar>> {
        Some(fields)
    }
}

impl SchemeLayout<Strings> for Published {
    fn polar(_: &Fields<Mp, Self>) -> Option<&Fields<Mp, Polar>> {
        None
    }
}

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
    const PLACES: &str = "it takes beta_c or lambda; for an axis, add --family hole";

    fn named(name: &str, value: &str) -> Option<Result<Self::Target>> {
        match name {
            "beta_c" => Some(Target::beta_c(value)),
            "lambda" => Some(Target::lambda(value)),
            _ => None,
        }
    }

    fn validate_saved(summary: &Record<Self>) -> Result<()> {
        summary.target.validate_saved(summary.dim)
    }

    fn method(scheme: Scheme) -> Result<&'static dyn Method<Self>> {
        Ok(match scheme {
            Scheme::Polar => &MethodOf::<Polar>(Way::Cheaper, PhantomData),
            Scheme::Published => &MethodOf::<Published>(Way::Cheaper, PhantomData),
            Scheme::Series => {
                return Err(Error::out_of_range("the scheme", scheme, "polar or published"));
            }
        })
    }

    fn other_method(summary: &Record<Self>) -> Result<&'static dyn Method<Self>> {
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

    fn third_method(summary: &Record<Self>) -> Option<&'static dyn Method<Self>> {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::accuracy::Goal;
    use crate::run::Control;
    use crate::solution::metric::fields_at;
    use crate::solution::solver::Request;

    fn assert_shared(dim: u32, digits: u32) {
        let beta_c = if dim > 15 { "0.95" } else { "0.994" };
        let (target, bits) = (Target::beta_c(beta_c).unwrap(), Bits::new(192));
        let [series, newton] = [&SERIES, &NEWTON].map(|method| {
            let goal = Goal { required: digits, ..Goal::aiming_at(digits) };
            Request { method, dim, goal, control: Control::default() }.solve(&target).unwrap()
        });
        let [own, other] = [&series, &newton].map(|of| &of.summary);
        let slopes = [own, other].map(|of| of.slopes.as_ref().unwrap());
        for [own, other] in [[&own.quantities, &other.quantities], slopes] {
            for (quantity, estimate) in own.iter() {
                assert!(estimate.agrees_with(&other[quantity]), "{quantity:?} in D = {dim}");
            }
        }
        let exact = |place: [f64; 2]| place.map(|part| Mp::from_real(bits, &part));
        let places: Vec<_> = Strings::test_places(own).into_iter().map(exact).collect();
        let [own, other] =
            [&series, &newton].map(|of| fields_at(of, &places).into_iter().flatten());
        let gap =
            own.zip(other).map(|(own, other)| (own - other).log10_abs()).fold(f64::MIN, f64::max);
        println!("D = {dim}: the fields differ by 1e{gap:.1}");
        assert!(gap < -f64::from(digits));
    }

    #[test]
    fn the_series_and_newton_share_twenty_digits() {
        assert_shared(5, 20);
    }

    #[test]
    #[ignore = "takes minutes"]
    fn the_series_and_newton_share_twenty_digits_up_to_fifteen_dimensions() {
        (6..=15).for_each(|dim| assert_shared(dim, 20));
    }

    #[test]
    #[ignore = "takes minutes"]
    fn they_share_twelve_digits_in_the_highest_dimensions() {
        [16, 20, 24].into_iter().for_each(|dim| assert_shared(dim, 12));
    }
}
