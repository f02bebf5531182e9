//! The polar scheme's two ways beside the uniform string, each on its own, for a cross-check.

use super::any_scheme::method_of;
use super::finished::Method;
use crate::accuracy::Goal;
use crate::continuation::Family;
use crate::error::{Error, Result};
use crate::family::string::{Convergence, Polar, Strings, Target};
use crate::run::Scheme;

/// A cross-check of fewer digits than this would say nothing.
const LEAST_DIGITS: u32 = 2;

pub(super) const NEWTON: Method<Strings> =
    Method { has_shortcut: |_, _, _| false, shortcut_cost: |_, _| None, ..method_of::<_, Polar>() };

pub(super) const SERIES: Method<Strings> =
    Method { scheme: Scheme::Series, admit: admit_series, has_shortcut: |_, _, _| true, ..NEWTON };

fn admit_series(dim: u32, target: &Target, goal: Goal) -> Result<Goal> {
    let convergence = Convergence::new(dim, target);
    if Strings::is_singular(target) {
        Ok(goal)
    } else if convergence.within_reach(Goal::aiming_at(LEAST_DIGITS)) == LEAST_DIGITS {
        Ok(Goal { digits: convergence.within_reach(goal), ..goal })
    } else {
        Err(Error::OutOfReach(format!(
            "there is no other scheme at {target} in D = {dim}: the published one needs the \
             dimension 5 or 6, and the series about the uniform string does not converge fast \
             enough so far from it"
        )))
    }
}

#[cfg(test)]
mod tests {
    use blackstring_precision::{Bits, Mp, Real};

    use super::*;
    use crate::run::Control;
    use crate::solution::metric::fields_at;
    use crate::solution::solvable::Solvable;
    use crate::solution::solver::Request;

    fn assert_twenty_digits_are_shared(dim: u32) {
        let (target, bits) = (Target::beta_c("0.994").unwrap(), Bits::new(192));
        let [series, newton] = [&SERIES, &NEWTON].map(|method| {
            let goal = Goal { required: 20, ..Goal::aiming_at(20) };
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
        assert!(gap < -20.0);
    }

    #[test]
    fn the_series_and_newton_share_twenty_digits() {
        assert_twenty_digits_are_shared(5);
    }

    #[test]
    #[ignore = "takes minutes"]
    fn the_series_and_newton_share_twenty_digits_in_every_dimension() {
        (6..=15).for_each(assert_twenty_digits_are_shared);
    }
}
