//! Arithmetic and the elementary functions.

use std::sync::Barrier;

use blackstring_precision::{Bits, Mp, Real};
use rug::Float;
use rug::ops::Pow;

use crate::harness::{Trial, for_every_type};

for_every_type!(arithmetic, powers, elementary_functions, special_values);

fn arithmetic<T: Real>(trial: &mut Trial<T>) {
    let [sum, product, quotient] = trial.pick([1.0; 3], [3.0, 5.0, 10.0], [1.0; 3]);
    for _ in 0..trial.pick(20_000, 20_000, 1000) {
        let x = trial.argument();
        let y = match trial.random.u8(..4) {
            0 => trial.near(&x),
            1 => -trial.near(&x),
            _ => trial.argument(),
        };
        if !y.is_finite() {
            continue;
        }
        let n = trial.random.i32(..) >> trial.random.u32(..32);
        let (a, b, at) = (trial.wide(&x), trial.wide(&y), &(&x, &y, n));
        trial.check("add", &(x.clone() + &y), &(a.clone() + &b), sum, at);
        trial.check("sub", &(x.clone() - &y), &(a.clone() - &b), sum, at);
        trial.check("mul", &(x.clone() * &y), &(a.clone() * &b), product, at);
        trial.check("times", &x.times(&y), &(a.clone() * &b), product, at);
        trial.check("div", &(x.clone() / &y), &(a.clone() / &b), quotient, at);
        trial.check("rem", &(x.clone() % &y), &(a.clone() % &b), 1.0, at);
        trial.check("neg", &-x.clone(), &-a.clone(), 0.0, at);
        trial.check("abs", &x.abs(), &a.clone().abs(), 0.0, at);
        trial.check("larger", &x.clone().larger(y.clone()), &a.clone().max(&b), 0.0, at);
        trial.check("square", &x.square(), &a.clone().square(), product, at);
        trial.check("recip", &x.recip(), &a.clone().recip(), quotient, at);
        trial.check("add_int", &x.clone().add_int(n), &(a.clone() + n), sum, at);
        trial.check("mul_int", &x.clone().mul_int(n), &(a.clone() * n), product, at);
        trial.check("div_int", &x.clone().div_int(n), &(a.clone() / n), quotient, at);
        trial.check("constant", &x.constant(n), &Float::with_val(32, n), 0.0, at);
        let shift = trial.random.i32(-2500..2500);
        // At the bottom of the range, the low part of a double-double is subnormal.
        let lost = trial.pick(0.0, 0.125, 0.0);
        trial.check("ldexp", &x.clone().ldexp(shift), &(a.clone() << shift), lost, &(&x, shift));
        assert_eq!(x.partial_cmp(&y), a.partial_cmp(&b), "{at:?}");
    }
}

fn powers<T: Real>(trial: &mut Trial<T>) {
    for _ in 0..500 {
        let (x, n) = (trial.number(-8..9), trial.random.i32(-100..=100));
        // Each squaring doubles the relative error so far.
        let units = f64::from(n.abs() + 1) * trial.pick(1.0, 4.0, 1.0);
        trial.check("powi", &x.powi(n), &trial.wide(&x).pow(n), units, &(&x, n));
    }
    let minus_one = T::int(trial.context, -1);
    assert_eq!(minus_one.powi(i32::MAX), minus_one);
    assert_eq!(minus_one.powi(i32::MIN), -minus_one);
}

type Function<T> = (&'static str, fn(&T) -> T, fn(Float) -> Float);

fn functions<T: Real>() -> [Function<T>; 9] {
    [
        ("sqrt", T::sqrt, Float::sqrt),
        ("exp", T::exp, Float::exp),
        ("exp_m1", T::exp_m1, Float::exp_m1),
        ("ln", T::ln, Float::ln),
        ("ln_1p", T::ln_1p, Float::ln_1p),
        ("sin", |x| x.sin_cos().0, Float::sin),
        ("cos", |x| x.sin_cos().1, Float::cos),
        ("atan", T::atan, Float::atan),
        ("asinh", T::asinh, Float::asinh),
    ]
}

fn elementary_functions<T: Real>(trial: &mut Trial<T>) {
    let units = trial.pick(4.0, 16.0, 1.0);
    for _ in 0..trial.pick(5000, 15_000, 150) {
        let x = trial.argument();
        for (name, function, reference) in functions::<T>() {
            trial.check(name, &function(&x), &reference(trial.wide(&x)), units, &x);
        }
        let want = trial.wide(&x).abs().log10().to_f64();
        let got = x.log10_abs();
        assert!(got == want || (got - want).abs() < 1e-15 * (1.0 + want.abs()), "log10 of {x:?}");
    }
}

/// Nothing panics, a failure stays visible, and a finite answer at an edge of the range is right.
fn special_values<T: Real>(trial: &mut Trial<T>) {
    let edges = [0.0, 1.0, 5e-324, 1e-310, f64::MIN_POSITIVE, 709.78, 709.79, 745.2, f64::MAX];
    let values = edges.into_iter().chain([f64::INFINITY, f64::NAN]).flat_map(|x| [x, -x]);
    let values: Vec<_> = values.map(|x| T::from_real(trial.context, &x)).collect();
    let nan = T::from_real(trial.context, &f64::NAN);
    for x in &values {
        for (name, function, reference) in functions::<T>() {
            let (got, want) = (function(x), reference(trial.wide(x)));
            if name == "sqrt" && x.to_f64().is_subnormal() {
                assert_eq!(got.to_f64().is_nan(), want.is_nan());
            } else {
                trial.check(name, &got, &want, 16.0, x);
            }
        }
        for y in &values {
            let results = [x.clone() + y, x.clone() - y, x.clone() * y, x.clone() / y];
            if !x.is_finite() {
                assert!(!results.iter().any(T::is_finite), "{x:?} and {y:?}");
                assert!(!(x.clone() % y).is_finite());
            }
        }
        for result in [nan.clone().larger(x.clone()), x.clone().larger(nan.clone())] {
            assert!(result.to_f64().is_nan());
        }
        assert!(!x.clone().div_int(0).is_finite());
        assert_eq!(x.to_float().is_finite(), x.is_finite());
        assert_eq!(x.log10_abs().is_nan(), x.to_f64().is_nan());
        let zero = x.to_f64() == 0.0;
        assert_eq!(x.clone().ldexp(i32::MAX).is_finite(), zero, "{x:?}");
        assert_eq!(x.clone().ldexp(i32::MIN).to_f64() == 0.0, x.is_finite(), "{x:?}");
    }
}

#[test]
fn two_precisions_run_at_once() {
    let start = Barrier::new(2);
    std::thread::scope(|scope| {
        for bits in [96, 700] {
            let start = &start;
            scope.spawn(move || {
                let mut trial = Trial::<Mp>::new(Bits::new(bits));
                start.wait();
                elementary_functions(&mut trial);
                arithmetic(&mut trial);
                crate::products::spectral_shapes(&mut trial);
            });
        }
    });
}

#[test]
fn a_result_has_the_precision_of_the_wider_operand() {
    let [narrow, wide] = [64, 300].map(|bits| Mp::ratio(Bits::new(bits), 1, 3));
    for (x, y) in [(&narrow, &wide), (&wide, &narrow)] {
        let (a, b) = (Float::with_val(300, x.to_float()), y.to_float());
        let got = [x.clone() + y, x.clone() - y, x.clone() * y, x.clone() / y, x.clone() % y];
        let want = [a.clone() + &b, a.clone() - &b, a.clone() * &b, a.clone() / &b, a % &b];
        assert!(got.iter().all(|result| result.context() == wide.context()));
        assert_eq!(got.map(|result| result.to_float()), want);
    }
}
