//! Every operation on balls holds the exact result, and no undecided comparison is true.

use blackstring_precision::ball::Ball;
use fastrand::Rng;
use rug::float::{Special, exp_max, exp_min};
use rug::{Float, Integer, Rational};

const CASES: usize = 2000;

fn random_float(rng: &mut Rng, exponent: i32) -> Float {
    let mantissa = if rng.u8(..12) == 0 { 0 } else { rng.i128(..) };
    Float::with_val(rng.u32(2..150), mantissa) >> 127u32 << exponent
}

/// A point, a narrow ball, or a wide one; half of the wide ones hold zero.
fn random_ball(rng: &mut Rng, largest_exponent: i32) -> Ball {
    let mut exponent = || rng.i32(-largest_exponent..=largest_exponent);
    let (first, second) = (exponent(), exponent());
    let a = random_float(rng, first);
    let b = match rng.u8(..4) {
        0 => a.clone(),
        1 => &a + random_float(rng, first - 30),
        2 => random_float(rng, first),
        _ => random_float(rng, second),
    };
    if a <= b { Ball::between(&a, &b) } else { Ball::between(&b, &a) }
}

fn exact_ends(ball: &Ball) -> (Rational, Rational) {
    let (lower, upper) = ball.ends().expect("a determinate ball");
    (lower.to_rational().unwrap(), upper.to_rational().unwrap())
}

fn holds(ball: &Ball, value: &Rational) -> bool {
    ball.ends().is_some_and(|(lower, upper)| lower <= value && upper >= value)
}

/// Both ends, a point between them, and zero if the ball holds it.
fn points(rng: &mut Rng, ball: &Ball) -> Vec<Rational> {
    let (lower, upper) = exact_ends(ball);
    let inner = (upper.clone() - &lower) * Rational::from((rng.u32(..1001), 1001)) + &lower;
    let mut points = vec![lower, upper, inner, Rational::new()];
    points.retain(|point| holds(ball, point));
    points
}

fn for_random_pairs(seed: u64, check: impl Fn(&Ball, &Ball, &Rational, &Rational)) {
    let mut rng = Rng::with_seed(seed);
    for case in 0..CASES {
        let largest_exponent = [2, 60, 3000][case % 3];
        let a = random_ball(&mut rng, largest_exponent);
        let b = random_ball(&mut rng, largest_exponent);
        for x in points(&mut rng, &a) {
            for y in points(&mut rng, &b) {
                check(&a, &b, &x, &y);
            }
        }
    }
}

#[test]
fn arithmetic_holds_the_exact_result() {
    for_random_pairs(1, |a, b, x, y| {
        let cases = [
            ("sum", a + b, x.clone() + y),
            ("difference", a - b, x.clone() - y),
            ("product", a * b, x.clone() * y),
            ("max", a.max(b), x.max(y).clone()),
            ("min", a.min(b), x.min(y).clone()),
            ("widened up", a.widened(b), x.clone() + y),
            ("widened down", a.widened(b), x.clone() - y),
            ("negation", -a, -x.clone()),
            ("abs", a.abs(), x.clone().abs()),
            ("with_bits", a.with_bits(3), x.clone()),
            ("scaled", a.times_power_of_two(-77), x.clone() >> 77u32),
            ("new", Ball::new(x, b.bits()), x.clone()),
        ];
        for (name, ball, exact) in cases {
            assert!(holds(&ball, &exact), "{name} of {a:?} and {b:?}");
        }
    });
}

#[test]
fn a_quotient_is_held_unless_the_divisor_holds_zero() {
    for_random_pairs(2, |a, b, x, y| {
        if holds(b, &Rational::new()) {
            assert!((a / b).ends().is_none(), "{a:?} / {b:?}");
        } else {
            assert!(holds(&(a / b), &(x.clone() / y)), "{a:?} / {b:?}");
        }
    });
}

#[test]
fn a_square_root_is_held_unless_the_ball_holds_a_negative_number() {
    for_random_pairs(3, |a, _, x, _| {
        if exact_ends(a).0 < 0 {
            assert!(a.sqrt().ends().is_none(), "{a:?}");
        } else {
            let (lower, upper) = exact_ends(&a.sqrt());
            assert!(lower.square() <= *x && *x <= upper.square(), "{a:?}");
        }
    });
}

#[test]
fn the_exponential_holds_its_series() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..100 {
        let ball = random_ball(&mut rng, 2);
        for x in points(&mut rng, &ball) {
            // For |x| ≤ 5 the rest of the series is smaller than its last term.
            let (mut sum, mut term) = (Rational::from(1), Rational::from(1));
            for n in 1..100 {
                term = term * &x / n;
                sum += &term;
            }
            assert!(holds(&ball.exp(), &(sum.clone() - &term)), "{ball:?}");
            assert!(holds(&ball.exp(), &(sum + &term)), "{ball:?}");
        }
    }
}

#[test]
fn a_true_comparison_holds_at_every_point() {
    for_random_pairs(5, |a, b, x, y| {
        assert!(!a.is_below(b) || x < y, "{a:?} < {b:?}");
        assert!(!a.is_positive() || *x > 0, "{a:?}");
        assert!(!a.is_negative() || *x < 0, "{a:?}");
        assert!(holds(a, &a.midpoint().unwrap().to_rational().unwrap()), "{a:?}");
    });
    let (one, two) = (Ball::new(1, 10), Ball::new(2, 10));
    assert!(one.is_below(&two) && one.is_positive() && (-&one).is_negative());
    assert!(!one.is_below(&one));
}

#[test]
fn results_are_as_narrow_as_the_precision_allows() {
    let third = Ball::new(1, 10) / Ball::new(3, 200);
    let (lower, upper) = exact_ends(&third);
    assert_eq!(upper - lower, Rational::from(1) >> 201u32);

    let (lower, upper) = exact_ends(&Ball::pi(60));
    let decimal = |digits: u64| Rational::from((digits, Integer::from(10u64.pow(18))));
    assert!(lower < decimal(3_141_592_653_589_793_238));
    assert!(upper > decimal(3_141_592_653_589_793_239));
    assert_eq!(upper - lower, Rational::from(1) >> 58u32);
}

#[test]
fn underflow_keeps_the_result_inside() {
    let tiny = Ball::new(1, 53).times_power_of_two(exp_min());
    let huge = Ball::new(1, 53).times_power_of_two(exp_max() - 1);
    for ball in [&tiny * &tiny, &tiny / &huge, tiny.times_power_of_two(-9), (-&huge).exp()] {
        let (lower, upper) = ball.ends().unwrap();
        assert!(*lower == 0 && *upper > 0, "{ball:?}");
        assert!(!ball.is_positive());
    }
}

#[test]
fn an_indeterminate_ball_spreads_and_proves_nothing() {
    let (zero, one) = (Ball::new(0, 53), Ball::new(1, 53));
    let huge = one.times_power_of_two(exp_max() - 1);
    let sources = [
        &huge + &huge,
        -&huge * &huge,
        huge.exp(),
        &one / &zero,
        (-&one).sqrt(),
        Ball::new(Special::Infinity, 53),
        Ball::between(&Float::with_val(53, 2), &Float::with_val(53, 1)),
    ];
    for bad in sources {
        let results = [
            &bad + &one,
            &one - &bad,
            &bad * &zero,
            &zero / &bad,
            &bad / &one,
            bad.abs(),
            bad.exp(),
            bad.sqrt(),
            one.max(&bad),
            bad.min(&one),
            one.widened(&bad),
            bad.with_bits(9),
        ];
        for ball in results {
            assert!(ball.ends().is_none() && ball.midpoint().is_none());
            assert!(!ball.is_positive() && !ball.is_negative());
            assert!(!ball.is_below(&one) && !one.is_below(&ball));
        }
    }
}
