//! A true claim fails if one term of its equation is wrong.

use blackstring_precision::ball::Ball;
use rug::{Integer, Rational};

use crate::certificate::check::claim::Claim;
use crate::certificate::check::dyadic::Dyadic;
use crate::certificate::check::equation::{CoefficientBounds, Equation};
use crate::certificate::check::residual::Stream;
use crate::certificate::check::step::{Step, StepLimits};
use crate::certificate::check::{RateEquation, ThresholdEquation};
use crate::certificate::error::CertificateError;
use crate::certificate::file;
use crate::certificate::meter::{Meter, UNWATCHED};

/// An equation whose parameter's terms are too large by a share of 2^-`bits`.
struct Spoiled<'a> {
    equation: &'a dyn Equation,
    bits: u32,
}

impl Spoiled<'_> {
    fn moved(&self, Dyadic { mantissa, exponent }: &Dyadic) -> Dyadic {
        Dyadic { mantissa: Integer::from(mantissa >> self.bits) + mantissa, exponent: *exponent }
    }
}

impl Equation for Spoiled<'_> {
    fn residual(&self, step: &Step, of: &Dyadic, stream: &mut Stream, c: Integer) -> Integer {
        self.equation.residual(step, &self.moved(of), stream, c)
    }
    fn m(&self) -> u32 {
        self.equation.m()
    }
    fn limits(&self) -> StepLimits {
        self.equation.limits()
    }
    fn has_one_zero(&self) -> bool {
        self.equation.has_one_zero()
    }
    fn is_past_the_well(&self, r: &Rational, of: &Dyadic) -> bool {
        self.equation.is_past_the_well(r, of)
    }
    fn coefficient_bounds(&self, step: &Step, of: &Dyadic) -> CoefficientBounds {
        self.equation.coefficient_bounds(step, of)
    }
    fn powers(&self) -> [u32; 6] {
        self.equation.powers()
    }
    fn degree(&self) -> u32 {
        self.equation.degree()
    }
    fn defect(&self, step: &Step, of: &Dyadic, norm: Ball) -> Ball {
        self.equation.defect(step, of, norm)
    }
    fn relative_work(&self) -> u64 {
        self.equation.relative_work()
    }
}

#[test]
fn a_term_that_is_wrong_in_its_ninetieth_digit_refutes_a_golden_certificate() {
    let of_length = file::read(include_str!("../../../../golden/certificates/d5.json")).unwrap();
    let of_rate = include_str!("../../../../golden/certificates/d5-rate.json");
    let of_rate = file::read_rate(of_rate).unwrap();
    let cases: [(&dyn Equation, _, _); 2] = [
        (
            &ThresholdEquation::new(5),
            Claim::of_threshold(&of_length.l_gl, &of_length.k_gl),
            of_length.steps,
        ),
        (
            &RateEquation::of_wave(5, &of_rate.wave.exact, 0),
            Claim::of_rate(of_rate.rate.as_ref()),
            of_rate.steps,
        ),
    ];
    for (equation, claim, steps) in cases {
        let claim = claim.unwrap();
        let prove = |bits| {
            Meter::run(UNWATCHED, |meter| claim.prove(&Spoiled { equation, bits }, &steps, meter))
        };
        assert_eq!(prove(10_000), Ok(()));
        assert!(matches!(prove(300), Err(CertificateError::WrongSide { .. })));
    }
}
