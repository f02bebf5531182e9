//! Conversions between the types, constants, and decimals.

use blackstring_precision::{Bits, Dd, Decimal, DecimalError, Mp, Real, Scalar};
use rug::Float;
use rug::float::Constant;

use crate::harness::{Trial, for_every_type};

for_every_type!(between_types, constants, decimals);

fn between_types<T: Real>(trial: &mut Trial<T>) {
    let mut sources = Trial::<Mp>::new(Bits::new(2200));
    let (mut double, mut double_double) = (Trial::<f64>::new(()), Trial::<Dd>::new(()));
    for _ in 0..1000 {
        let source = sources.number(-1100..1100);
        let want = source.to_float();
        trial.check("from_float", &T::from_float(trial.context, &want), &want, 1.0, &source);
        trial.check("from_real", &T::from_real(trial.context, &source), &want, 1.0, &source);

        let x = trial.argument();
        let exact = x.to_float();
        double.check("to_f64", &x.to_f64(), &exact, 1.0, &x);
        double_double.check("to_dd", &x.to_dd(), &exact, 1.0, &x);
        assert_eq!(T::from_float(trial.context, &exact), x);
        assert_eq!(T::from_real(trial.context, &Mp::from_real(sources.context, &x)), x);
    }
}

#[test]
fn a_double_double_widens_exactly_however_far_apart_its_parts_lie() {
    for gap in [60, 107, 140, 500, 1074] {
        let x = Dd::int((), -1).ldexp(-gap).add_int(1);
        let wide = Mp::from_real(Bits::new(1300), &x);
        assert_eq!(wide.add_int(-1), Mp::int(Bits::new(1300), -1).ldexp(-gap));
    }
}

fn constants<T: Real>(trial: &mut Trial<T>) {
    let (context, wide) = (trial.context, 2 * trial.bits);
    trial.check("pi", &T::pi(context), &Float::with_val(wide, Constant::Pi), 1.0, &());
    assert!((10_f64.powf(T::digits(context) / f64::from(trial.bits)) - 2.0).abs() < 1e-14);
    for _ in 0..500 {
        let [n, d] = [(); 2].map(|()| trial.random.i32(..) >> trial.random.u32(..32));
        trial.check("int", &T::int(context, n), &Float::with_val(32, n), 0.0, &n);
        trial.check("ratio", &T::ratio(context, n, d), &(Float::with_val(wide, n) / d), 1.0, &d);
    }
}

fn decimals<T: Real>(trial: &mut Trial<T>) {
    for _ in 0..300 {
        let random = &mut trial.random;
        let [whole, fraction]: [String; 2] = [1..20, 0..400]
            .map(|length| (0..random.u32(length)).map(|_| random.digit(10)).collect());
        let sign = ["", "+", "-"][random.usize(..3)];
        let text = format!("{sign}{whole}.{fraction}e{}", random.i32(-330..330));
        let decimal: Decimal = text.parse().unwrap();
        assert_eq!(decimal.to_string(), text);
        let want = Float::with_val(2 * trial.bits + 64, Float::parse(&text).unwrap());
        trial.check("from_decimal", &T::from_decimal(trial.context, &decimal), &want, 1.01, &text);
    }
}

#[test]
fn spellings_of_one_decimal_are_equal() {
    for text in ["25", "25.", "+25.00", " 25 ", ".25e2", "2500E-2", "+.025e+3", "025"] {
        assert_eq!(text.parse(), Ok(Decimal::from(25)), "{text}");
    }
    assert_eq!(*"-0.1".parse::<Decimal>().unwrap().to_rational(), rug::Rational::from((-1, 10)));
}

#[test]
fn bad_decimals_are_refused_with_their_cause() {
    let malformed = ["", ".", "-", "e5", "1e", "1e+", "nan", "inf", "1_0", "1 0", "1.2.3", ".-5"];
    for text in malformed.into_iter().chain(["--1", "0x10", "1e1.5", "1/2", "１", "1e2e3"]) {
        assert_eq!(text.parse::<Decimal>(), Err(DecimalError::Malformed), "{text}");
    }
    assert_eq!("0,5".parse::<Decimal>(), Err(DecimalError::Comma));
    for text in ["1e4001", "1e-2147483648", "1e99999999999999999999", &"1".repeat(4001)] {
        assert_eq!(text.parse::<Decimal>(), Err(DecimalError::TooLarge), "{text}");
    }
}

#[test]
fn random_text_is_a_decimal_just_when_it_is_an_f64() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..20_000 {
        let symbols = (0..random.u8(..6)).map(|_| random.choice(*b"0159..+-eE_").unwrap());
        let text: String = symbols.map(char::from).collect();
        let got = text.parse().ok().map(|decimal| f64::from_decimal((), &decimal));
        assert_eq!(got, text.parse().ok(), "{text}");
    }
}
