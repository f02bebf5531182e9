//! The Einstein equations on power series in ε, whose terms are sums of harmonics in θ = ky.
//!
//! The equations of a and c are solved, and b comes from the two constraints. Its own equation
//! follows from these four. If that were solved instead, an error at the radius r would break the
//! constraints r^d times as much on the horizon.

use std::array::from_fn;

use blackstring_precision::{LastTerm, Real, Scalar, Series};

use crate::physics::einstein::{Jet, Site, Traceless, constraints, field_equations};

/// The factor of cos mθ in a, b and c at each node, each with its derivative in x.
pub(super) type RadialProfile<T> = Vec<[[T; 2]; 3]>;

/// Entry [j][i] is the profile of εʲ cos mθ, where m = 2i + j mod 2.
pub(super) type ExpansionTerms<T> = Vec<Vec<RadialProfile<T>>>;

/// The equations, in the order of [`residuals`]. Only G₁₂ is odd in θ.
pub(super) const CROSS: usize = 0;
pub(super) const OF_A: usize = 1;
pub(super) const OF_C: usize = 2;
pub(super) const PLUS: usize = 3;

/// A field at a point.
pub(super) struct FieldJet<S> {
    pub value: S,
    pub slope: [S; 2],
    /// uₓₓ, uₓᵧ and uᵧᵧ.
    pub hessian: [S; 3],
}

/// `lift` takes a series to the type that the equations run in.
fn residuals<T: Real, S: Scalar>(
    (d, x): (&T, &T),
    fields: [FieldJet<Series<T>>; 3],
    lift: impl Fn(Series<T>) -> S,
) -> [S; 4] {
    let order = fields[0].value.order();
    let fixed = |value: T| lift(Series::new(value, [], order));
    let [(a, a_traceless), (b, _), (c, c_traceless)] =
        fields.map(|FieldJet { value, slope, hessian: [xx, cross, yy] }| {
            let (value, slope, laplacian) = (lift(value), slope.map(&lift), lift(xx.clone() + &yy));
            (Jet { value, slope, laplacian }, Traceless { cross: lift(cross), plus: lift(xx - yy) })
        });
    let (site, d) = (Site::off_horizon(fixed(x.constant(0)), fixed(x.recip())), fixed(d.clone()));
    let jets = [a, b, c];
    let [of_a, _, of_c] = field_equations(&d, &site, &jets);
    let Traceless { cross, plus } = constraints(&d, &site, &jets, [&a_traceless, &c_traceless]);
    [cross, of_a, of_c, plus]
}

/// One value of θ: cos mθ, sin mθ and d(cos mθ)/dy for each m.
pub(super) struct Angle<T> {
    pub cos: Vec<T>,
    pub sin: Vec<T>,
    pub rate: Vec<T>,
}

impl<T: Real> Angle<T> {
    /// Equally spaced angles below π/2, whose mean is exact for the even harmonics up to `degree`.
    /// Those above π/2 would only repeat them with the other sign of ε.
    pub fn rule(k: &T, order: usize, degree: usize) -> Vec<Self> {
        let count = degree as i32 / 4 + 1;
        let at = |index: i32| {
            let theta = T::pi(k.context()).mul_int(2 * index + 1).div_int(4 * count);
            let (sin, cos): (Vec<T>, _) =
                (0..=order as i32).map(|m| theta.clone().mul_int(m).sin_cos()).unzip();
            let rate = (0..).zip(&sin).map(|(m, sin)| sin.times(k).mul_int(-m)).collect();
            Self { cos, sin, rate }
        };
        (0..count).map(at).collect()
    }

    /// The fields at a node, to `order`. Their second derivatives are left out: the equations are
    /// linear in these, with constant coefficients, so they add nothing to a higher order.
    pub fn fields(
        &self,
        terms: &ExpansionTerms<T>,
        node: usize,
        order: usize,
    ) -> [FieldJet<Series<T>>; 3] {
        from_fn(|field| {
            let series = |part: usize, weights: &[T]| {
                let term = |j: usize| {
                    let harmonics = terms[j].iter().zip(weights[j % 2..].iter().step_by(2));
                    harmonics
                        .map(|(of, weight)| of[node][field][part].times(weight))
                        .reduce(|sum, product| sum + product)
                        .unwrap_or_else(|| weights[0].constant(0))
                };
                Series::new(term(0), (1..terms.len()).map(term), order)
            };
            let (value, slope) =
                (series(0, &self.cos), [series(1, &self.cos), series(0, &self.rate)]);
            FieldJet { hessian: from_fn(|_| value.constant(0)), value, slope }
        })
    }
}

/// The residuals of the known `terms` at a node, in each harmonic of the next order.
pub(super) fn sources<T: Real>(
    (d, x): (&T, &T),
    terms: &ExpansionTerms<T>,
    node: usize,
    angles: &[Angle<T>],
) -> Vec<[T; 4]> {
    let order = terms.len();
    let at = |angle: &Angle<T>| {
        residuals((d, x), angle.fields(terms, node, order), LastTerm::from)
            .map(|of| of.term().clone())
    };
    let values: Vec<[T; 4]> = angles.iter().map(at).collect();
    let project = |m: usize, row: usize| {
        let parts = angles.iter().zip(&values).map(|(angle, values)| {
            values[row].times(if row == CROSS { &angle.sin[m] } else { &angle.cos[m] })
        });
        let sum = parts.fold(x.constant(0), |sum, part| sum + part);
        sum.mul_int(if m == 0 { 1 } else { 2 }).div_int(angles.len() as i32)
    };
    (order % 2..=order).step_by(2).map(|m| from_fn(|row| project(m, row))).collect()
}

/// The equations at a node, linearised about the uniform string.
pub(super) struct LinearisedNode<T>(
    /// For each field and each equation, the factors of u, uₓ, uₓₓ and uᵧᵧ. In G₁₂ the first two
    /// are those of uᵧ and uₓᵧ.
    [[[T; 4]; 4]; 3],
);

impl<T: Real> LinearisedNode<T> {
    pub fn new(d: &T, x: &T, background: &[[T; 2]; 3]) -> Self {
        let along = |varied: usize, variation: usize| {
            let local = |field: usize| {
                let series = |value: &T, own| {
                    let is_varied = field == varied && own == variation;
                    Series::new(value.clone(), is_varied.then(|| x.constant(1)), 1)
                };
                let ([value, slope], zero) = (&background[field], &x.constant(0));
                // By parity no equation has both u and uᵧ, or both uₓ and uₓᵧ: one variation serves two.
                FieldJet {
                    value: series(value, 0),
                    slope: [series(slope, 1), series(zero, 0)],
                    hessian: [series(zero, 2), series(zero, 1), series(zero, 3)],
                }
            };
            residuals((d, x), from_fn(local), |series| series).map(|of| of.term(1))
        };
        Self(from_fn(|field| {
            let variations: [[T; 4]; 4] = from_fn(|variation| along(field, variation));
            from_fn(|row| from_fn(|variation| variations[variation][row].clone()))
        }))
    }

    /// For u(x) cos κy, the factors of u, u' and u'' of each field in one equation.
    pub fn row(&self, row: usize, wavenumber: &T) -> [[T; 3]; 3] {
        let of = |field: usize| {
            let [value, slope, xx, yy] = &self.0[field][row];
            match row {
                CROSS => [-value.times(wavenumber), -slope.times(wavenumber), xx.clone()],
                _ => [value.clone() - yy.times(wavenumber) * wavenumber, slope.clone(), xx.clone()],
            }
        };
        [of(0), of(1), of(2)]
    }

    /// The derivative in κ of the equations that are even in θ.
    pub fn rate(&self, wavenumber: &T, at: &[[T; 2]; 3]) -> [T; 4] {
        from_fn(|row| {
            let terms = self.0.iter().zip(at).map(|(field, [value, _])| field[row][3].times(value));
            terms.fold(wavenumber.constant(0), |sum, term| sum + term).mul_int(-2) * wavenumber
        })
    }
}
