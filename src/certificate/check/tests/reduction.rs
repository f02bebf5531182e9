//! The identities of `docs/proof.md`, at random rational points and with no rounding.

use fastrand::Rng;
use rug::{Integer, Rational};

use super::series::Series;
use crate::certificate::check::dyadic::Dyadic;
use crate::certificate::check::equation::Equation;
use crate::certificate::check::rate::RateEquation;
use crate::certificate::check::residual::Stream;
use crate::certificate::check::step::{Hint, Step};
use crate::certificate::check::threshold::ThresholdEquation;
use crate::certificate::limits::DIMENSIONS;

fn number(value: u32) -> Series {
    Series::constant(value)
}

fn random_line(rng: &mut Rng) -> Series {
    Series::line(rng.i32(1..1000), rng.i32(-1000..1000))
}

/// The uniform string near one radius, and a wavenumber.
struct Background {
    equation: ThresholdEquation,
    m: Series,
    d: Series,
    r: Series,
    f: Series,
    phi: Series,
    k_squared: Series,
}

impl Background {
    fn new(dim: u32, r: Rational, k_squared: Rational) -> Self {
        let (m, d, r) = (number(dim - 4), number(dim - 3), Series::line(r, 1));
        let x = r.pow(dim - 4);
        let (f, phi) = (number(1) - number(1) / &x, number(2) * (x - number(1)) / &m);
        Self {
            equation: ThresholdEquation::new(dim),
            m,
            d,
            r,
            f,
            phi,
            k_squared: Series::constant(k_squared),
        }
    }

    fn random(dim: u32, rng: &mut Rng) -> Self {
        Self::new(dim, (rng.u32(4..9), 3).into(), (rng.u32(1..1000), 7).into())
    }

    /// Equations (a), (b) and (c) of appendix A in arXiv:1607.03099.
    fn linear_equations(&self, a: &Series, b: &Series, c: &Series) -> [Series; 3] {
        let Self { m, d, r, f, k_squared, .. } = self;
        let [df, da, db, dc] = [f, a, b, c].map(Series::derivative);
        let (two, three) = (&number(2), &number(3));
        [
            f * da.derivative() + (three / two * &df + d * f / r) * &da + d / two * &df * &dc
                - k_squared * a,
            f * db.derivative() - d * f / r * &da + &df / two * &db
                - d / two * (&df + two * m * f / r) * &dc
                + d * m * (b - c) / (r * r)
                - k_squared * b,
            f * dc.derivative() + f / r * &da + (&df + two * d * f / r) * &dc
                - two * m * (b - c) / (r * r)
                - k_squared * c,
        ]
    }

    /// The b that solves the constraint G^r_z = 0, equation (1).
    fn b(&self, a: &Series, c: &Series) -> Series {
        let Self { d, r, phi, .. } = self;
        (a + phi * (r * a.derivative() + d * r * c.derivative() + d * c)) / (number(1) + d * phi)
    }

    /// (r^d f ψ')'/r^d - (k² + V) ψ at the point, with the checker's own f and V.
    fn master(&self, psi: &Series) -> Rational {
        let Self { equation, d, r, f, k_squared, .. } = self;
        let damping = (f.derivative() + d * f / r) * psi.derivative();
        equation.f(&r.value()) * psi.derivative().derivative().value() + damping.value()
            - (k_squared.value() - equation.depth(&r.value())) * psi.value()
    }
}

#[test]
fn the_papers_equations_reduce_to_the_master_equation() {
    let mut rng = Rng::with_seed(1);
    for dim in DIMENSIONS {
        let at = Background::random(dim, &mut rng);
        // The identity holds for any a and c, so these solve nothing.
        let [a, c] = [(); 2].map(|()| random_line(&mut rng) * random_line(&mut rng));
        let [e_a, _, e_c] = at.linear_equations(&a, &at.b(&a, &c), &c);
        let combination = ((e_c - &at.phi * e_a) / (number(1) + &at.d * &at.phi)).value();
        let psi = (&c - &at.phi * &a) / (number(1) + &at.d * &at.phi);
        assert_ne!(combination, 0, "D = {dim}");
        assert_eq!(at.master(&psi), combination, "D = {dim}");
    }
}

#[test]
fn the_equation_for_b_follows_from_the_others_and_the_constraint() {
    let mut rng = Rng::with_seed(2);
    for dim in DIMENSIONS.step_by(5) {
        let at = Background::random(dim, &mut rng);
        let [mut a, mut c] = [(); 2].map(|()| random_line(&mut rng));
        assert_ne!(at.linear_equations(&a, &at.b(&a, &c), &c)[1].value(), 0, "D = {dim}");
        // Each round of Picard's iteration makes one more coefficient of a and c exact.
        for _ in 0..3 {
            let [e_a, _, e_c] = at.linear_equations(&a, &at.b(&a, &c), &c);
            a = a - (e_a / &at.f).integral().integral();
            c = c - (e_c / &at.f).integral().integral();
        }
        let residuals = at.linear_equations(&a, &at.b(&a, &c), &c).map(|e| e.value());
        assert_eq!(residuals, [0, 0, 0], "D = {dim}");
    }
}

#[test]
fn the_equation_for_a_is_the_one_for_the_displacement() {
    let mut rng = Rng::with_seed(3);
    for dim in DIMENSIONS {
        let at = Background::random(dim, &mut rng);
        let Background { d, f, phi, k_squared, .. } = &at;
        // With ξ = √f ζ no root is left: a = f' ζ/2 and ξ_ρ = f ζ' + f' ζ/2.
        let [zeta, psi] = [(); 2].map(|()| random_line(&mut rng) * random_line(&mut rng));
        let half_df = f.derivative() / number(2);
        let (a, xi_rho) = (&half_df * &zeta, f * zeta.derivative() + &half_df * &zeta);
        let source = (number(1) + d * phi) * psi;
        let c = &source + phi * &a;
        let [e_a, ..] = at.linear_equations(&a, &at.b(&a, &c), &c);
        let expected = half_df * (xi_rho.derivative() - k_squared * zeta + d * source.derivative());
        assert_eq!(e_a.value(), expected.value(), "D = {dim}");
        assert_eq!(at.b(&a, &(phi * &a)).value(), xi_rho.value(), "D = {dim}");
    }
}

#[test]
fn the_closed_form_solves_the_master_equation_at_zero_wavenumber() {
    for dim in DIMENSIONS {
        let at = Background::new(dim, (9, 7).into(), 0.into());
        let m = dim - 4;
        let q = number(2 * (m + 1)) * at.r.pow(m) - number(m + 2);
        assert_eq!(at.master(&(number(m * (m + 2)) / &q - number(1))), 0, "D = {dim}");
        assert_ne!(at.master(&(number(m * (m + 3)) / &q - number(1))), 0, "D = {dim}");
    }
}

#[test]
fn the_residual_is_the_master_equation_times_its_denominator() {
    let mut rng = Rng::with_seed(4);
    for dim in [5, 6, 7, 12, 100] {
        for (offset, log2_length) in [(16, -4), (21, -4), (5, 0), (7, 3)] {
            let step = Step { offset, hint: Hint { log2_length, terms: 6, bits: 0 } };
            let s = Rational::from((rng.u32(1..7), 7));
            let r = step.start() + step.length() * &s;
            let at = Background::new(dim, r.clone(), (5, 8).into());
            let k_squared = Dyadic { mantissa: 5.into(), exponent: -3 };

            // Multiples of 2^11 make k² h² c whole, so that T is exact.
            let coefficients = [(); 6].map(|()| Integer::from(rng.i32(..)) << 11u32);
            let variable = Series::line(&s, step.length().recip());
            let polynomial = coefficients
                .iter()
                .rev()
                .fold(number(0), |sum, c| sum * &variable + Series::constant(c));

            let value = residual(&at.equation, &step, &k_squared, coefficients, &s);
            let denominator = at.equation.x(&r) * (at.equation.q(&r) * &r).square();
            assert_eq!(
                value >> at.equation.log2_scale(&step),
                at.master(&polynomial) * denominator,
                "D = {dim}, {step:?}"
            );
        }
    }
}

/// The residual of a polynomial at `s`.
fn residual(
    equation: &dyn Equation,
    step: &Step,
    parameter: &Dyadic,
    coefficients: [Integer; 6],
    s: &Rational,
) -> Rational {
    let mut stream = Stream::new(equation.powers());
    let zeros = vec![Integer::new(); equation.degree() as usize + 2];
    let push = |c| equation.residual(step, parameter, &mut stream, c);
    let output: Vec<_> = coefficients.into_iter().chain(zeros).map(push).collect();
    assert_eq!(output[..2], [0, 0]);
    output[2..].iter().rev().fold(Rational::new(), |sum, c| sum * s + c)
}

#[test]
fn the_residual_and_the_bounds_of_a_rate_are_those_of_its_self_adjoint_equation() {
    let mut rng = Rng::with_seed(7);
    for dim in DIMENSIONS.step_by(5) {
        for (offset, log2_length) in [(64, -6), (9, -2), (5, 0), (7, 30)] {
            let step = Step { offset, hint: Hint { log2_length, terms: 6, bits: 0 } };
            let (s, k) =
                (Rational::from((rng.u32(1..=9), 9)), Rational::from((rng.u32(1..999), 300)));
            let rate = Dyadic { mantissa: rng.u32(..).into(), exponent: rng.i32(-50..3) };
            let (equation, radius) =
                (RateEquation::new(dim, &k), step.start() + step.length() * &s);
            let Background { m, d, r, f, k_squared, .. } =
                Background::new(dim, radius.clone(), k.square());
            let omega = Series::constant(Rational::from(&rate.mantissa) << rate.exponent);
            let g = number(2) * &k_squared * r.pow(dim - 2) + &m * d;
            let p = r.pow(dim - 3) / g.pow(2);
            let well = number(1) - number(2) * &m * (&m + number(2)) / &g;
            // (7) for φ e^{Ω r*}, over p e^{Ω r*}.
            let operator = |phi: &Series| {
                let flux = &p * (&f * phi.derivative() + &omega * phi);
                let potential = omega.pow(2) / &f + &k_squared * &well;
                ((flux.derivative() + &omega * &flux / &f) / &p - potential * phi).value()
            };

            let coefficients = [(); 6].map(|()| Integer::from(rng.i32(..)));
            let variable = Series::line(&s, step.length().recip());
            let horner = |sum: Series, c| sum * &variable + Series::constant(c);
            let expected = operator(&coefficients.iter().rev().fold(number(0), horner));
            let b = equation.k_squared.denom();
            let divisor = r.pow(dim - 2).value() * g.value() * b * b;
            let found = residual(&equation, &step, &rate, coefficients, &s);
            assert_eq!(found >> equation.log2_scale(&step, &rate), expected * divisor, "D = {dim}");

            let bounds = equation.coefficient_bounds(&step, &rate);
            assert!(*bounds.damping.ends().unwrap().0 <= operator(&Series::line(0, 1)));
            assert!(*bounds.potential.ends().unwrap().1 >= operator(&number(1)).abs());
        }
    }
}
