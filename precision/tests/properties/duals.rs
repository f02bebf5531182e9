//! Dual numbers, against finite differences in much wider MPFR.

use blackstring_precision::{Bits, Dual, Mp, Real, Scalar};

use crate::harness::{Trial, for_every_type};

for_every_type!(first_derivatives, second_derivatives);

type Formula<S> = (&'static str, fn(S, S) -> S);

/// Every operation of `Scalar`, defined for x, y > 0. None has a derivative that cancels.
fn formulas<S: Scalar>() -> [Formula<S>; 20] {
    [
        ("add", |x, y| x + y),
        ("sub", |x, y| x - y),
        ("mul", |x, y| x * y),
        ("div", |x, y| x / y),
        ("rem", |x, y| x % y),
        ("neg", |x, _| -x),
        ("constant", |x, y| x * y.constant(3)),
        ("integers", |x, _| x.add_int(2).mul_int(-7).div_int(3)),
        ("square", |x, _| x.square()),
        ("recip", |x, _| x.recip()),
        ("powi", |x, y| x.powi(5) * y.powi(-3)),
        ("sqrt", |x, _| x.sqrt()),
        ("exp", |x, _| x.exp()),
        ("exp_m1", |x, _| (-x).exp_m1()),
        ("ln", |x, _| x.ln()),
        ("ln_1p", |x, _| x.ln_1p()),
        ("sin", |x, _| x.sin_cos().0),
        ("cos", |x, _| x.sin_cos().1),
        ("atan", |x, _| x.atan()),
        ("asinh", |x, _| x.asinh()),
    ]
}

/// A point, the same point in wide MPFR, and a step whose square is far below a rounding.
fn point<T: Real>(trial: &mut Trial<T>) -> ([T; 2], [Mp; 2], Mp) {
    let point = [(); 2].map(|()| trial.number(-20..6).abs());
    let context = Bits::new(2 * trial.bits + 400);
    let wide = point.each_ref().map(|x| Mp::from_real(context, x));
    (point, wide, Mp::int(context, 1).ldexp(-(trial.bits as i32) / 2 - 60))
}

fn first_derivatives<T: Real>(trial: &mut Trial<T>) {
    let units = trial.pick(16.0, 40.0, 16.0);
    for _ in 0..trial.pick(200, 200, 15) {
        let (at, [x, y], step) = point(trial);
        for ((name, dual), (_, wide)) in formulas::<Dual<T, 2>>().into_iter().zip(formulas::<Mp>())
        {
            let got = dual(Dual::variable(at[0].clone(), 0), Dual::variable(at[1].clone(), 1));
            trial.check(name, &got.value, &wide(x.clone(), y.clone()).to_float(), units, &at);
            let differences = [
                wide(x.clone() + &step, y.clone()) - wide(x.clone() - &step, y.clone()),
                wide(x.clone(), y.clone() + &step) - wide(x.clone(), y.clone() - &step),
            ];
            for (slope, difference) in got.slopes.iter().zip(differences) {
                trial.check(name, slope, &(difference / &step).div_int(2).to_float(), units, &at);
            }
        }
    }
}

fn second_derivatives<T: Real>(trial: &mut Trial<T>) {
    for _ in 0..trial.pick(100, 100, 8) {
        let (at, [x, y], step) = point(trial);
        let nested = formulas::<Dual<Dual<T, 1>, 1>>();
        for ((name, dual), (_, wide)) in nested.into_iter().zip(formulas::<Mp>()) {
            let variable = Dual::variable(Dual::variable(at[0].clone(), 0), 0);
            let got = dual(variable, Dual::fixed(Dual::fixed(at[1].clone())));
            let [below, centre, above] =
                [-1, 0, 1].map(|n| wide(step.clone().mul_int(n) + &x, y.clone()));
            let want = (below + above - centre.mul_int(2)) / step.square();
            // The difference of a linear formula is rounding alone, so the scale has a floor.
            let scale = want.abs().larger(want.constant(1).ldexp(-150)).to_float();
            trial.check_against(
                name,
                &got.slopes[0].slopes[0],
                &want.to_float(),
                &scale,
                64.0,
                &at,
            );
        }
    }
}
