//! The field equations in the r and z of arXiv:1607.03099, where
//!
//! ```text
//! ds² = -e^{2A} f dt² + e^{2B} (dr²/f + dz²) + r² e^{2C} dΩ²,   f = 1 - q,   q = r⁻ᵐ,   m = D - 4
//! ```
//!
//! A prime is ∂/∂r and a dot is ∂/∂z. Each derivative is taken times r.

use blackstring_precision::Scalar;

/// The uniform string at one radius. Either of the two can be too small to get from the other.
#[derive(Clone, Debug)]
pub(crate) struct UniformMetric<S> {
    pub f: S,
    pub q: S,
}

/// The fields whose gradients are multiplied: AA, AC and CC.
pub(crate) const PAIRS: [[usize; 2]; 3] = [[0, 0], [0, 2], [2, 2]];

/// What the field equations are linear in. So they hold for differences and multiples of these too.
pub(crate) struct EquationTerms<S> {
    /// rX' for X = A, B, C.
    pub slopes: [S; 3],
    /// r²(fX'' + Ẍ).
    pub laplacians: [S; 3],
    /// r²(fX'Y' + ẊẎ) for each of [`PAIRS`].
    pub products: [S; 3],
    /// e^{2B-2C} - 1.
    pub excess: S,
}

/// The paper's three field equations, times r²f. With d = m + 1:
///
/// ```text
/// fA'' + Ä + fA'² + Ȧ² + d·mix + 3f'A'/2         mix = fA'C' + ȦĊ + fA'/r + f'C'/2
/// fB'' + B̈ - d·mix + f'B'/2 - dm(sphere - (e^{2B-2C} - 1)/r²)/2
/// fC'' + C̈ + mix + f'C'/2 + d·sphere - m(e^{2B-2C} - 1)/r²       sphere = fC'² + Ċ² + 2fC'/r
/// ```
#[inline]
pub(crate) fn field_equations<S: Scalar>(
    m: i32,
    at: &UniformMetric<S>,
    terms: EquationTerms<S>,
) -> [S; 3] {
    let EquationTerms { slopes: [a, b, c], laplacians: [of_a, of_b, of_c], products, excess } =
        terms;
    let ([aa, ac, cc], d) = (products, m + 1);
    // rf'/2
    let gravity = at.q.clone().mul_int(m).div_int(2);
    let mix = ac + at.f.times(&a) + gravity.times(&c);
    let sphere = cc + at.f.times(&c).mul_int(2);
    [
        of_a + aa + mix.clone().mul_int(d) + (a * &gravity).mul_int(3),
        of_b - mix.clone().mul_int(d) + b * &gravity
            - (sphere.clone() - &excess).mul_int(d * m / 2),
        of_c + mix + c * gravity + sphere.mul_int(d) - excess.mul_int(m),
    ]
}

/// The linear part of [`field_equations`] for C = 1/r, over q.
///
/// Far out this C only shifts r, so its terms cancel; summed one by one they would leave rounding
/// that is larger than A and B.
pub(crate) fn shift_residuals<S: Scalar>(m: i32, inverse_r: &S) -> [S; 3] {
    [-m * (m + 1) / 2, -m * (m + 1) / 2, m].map(|factor| inverse_r.clone().mul_int(factor))
}

/// A field with its derivatives in r and z, each times r.
#[derive(Clone, Debug)]
pub(crate) struct Derivatives<S> {
    pub value: S,
    pub r: S,
    pub z: S,
    pub rr: S,
    pub rz: S,
    pub zz: S,
}

/// G^r_z and G^r_r - G^z_z off the horizon, in units of the sphere's curvature e^{2B-2C}/r².
/// With g' = A' + f'/2f + d(C' + 1/r) and ġ = Ȧ + dĊ:
///
/// ```text
/// √f [Ȧ' + (A' + f'/2f)Ȧ + d(Ċ' + (C' + 1/r)Ċ) - B'ġ - Ḃg']
/// f[A'' + A'² + d(C'' + C'² + 2C'/r) - 2B'g'] + f'(3A' + dC')/2 - Ä - Ȧ² - d(C̈ + Ċ²) + 2Ḃġ
/// ```
pub(crate) fn constraints<S: Scalar>(
    m: i32,
    at: &UniformMetric<S>,
    [a, b, c]: &[Derivatives<S>; 3],
) -> [S; 2] {
    // rf'/2
    let (d, gravity) = (m + 1, at.q.clone().mul_int(m).div_int(2));
    let (lapse, sphere) = (gravity.clone() / &at.f + &a.r, c.r.clone().add_int(1));
    let (g_r, g_z) = (sphere.clone().mul_int(d) + &lapse, c.z.clone().mul_int(d) + &a.z);
    let mixed = lapse * &a.z + &a.rz + (sphere * &c.z + &c.rz).mul_int(d)
        - b.r.times(&g_z)
        - b.z.times(&g_r);
    let radial = a.r.square() + &a.rr + (c.r.clone().add_int(2) * &c.r + &c.rr).mul_int(d)
        - (g_r * &b.r).mul_int(2);
    let along_z =
        a.z.square() + &a.zz + (c.z.square() + &c.zz).mul_int(d) - (g_z * &b.z).mul_int(2);
    let pull = (a.r.clone().mul_int(3) + c.r.clone().mul_int(d)) * gravity;
    let weight = (c.value.clone() - &b.value).mul_int(2).exp();
    [mixed * at.f.sqrt(), radial * &at.f + pull - along_z].map(|constraint| constraint * &weight)
}

/// The paper's M/M₀ and n/n₀, from the limits of rᵐA and rᵐB.
pub(crate) fn mass_and_tension<S: Scalar>(m: i32, a_infinity: &S, b_infinity: &S) -> [S; 2] {
    let common = a_infinity.clone().mul_int(-2).add_int(1);
    let mass = b_infinity.clone().mul_int(-2).div_int(m + 1) + &common;
    [mass.clone(), (b_infinity.clone().mul_int(-2 * (m + 1)) + common) / mass]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::physics::einstein::{self, Jet, Site, Traceless};
    use crate::physics::uniform::Uniform;

    fn terms(f: f64, of: &[Derivatives<f64>; 3]) -> EquationTerms<f64> {
        EquationTerms {
            slopes: of.each_ref().map(|of| of.r),
            laplacians: of.each_ref().map(|of| f * of.rr + of.zz),
            products: PAIRS.map(|[x, y]| f * of[x].r * of[y].r + of[x].z * of[y].z),
            excess: (2.0 * (of[1].value - of[2].value)).exp_m1(),
        }
    }

    #[test]
    fn equations_and_constraints_match_the_polar_form_at_random_points() {
        let mut random = fastrand::Rng::with_seed(1607);
        for m in (1..=4).cycle().take(200) {
            let r = 1.05 + 4.0 * random.f64();
            let fields = [(); 3].map(|()| {
                let [value, r, z, rr, rz, zz] = [(); 6].map(|()| 2.0 * random.f64() - 1.0);
                Derivatives { value, r, z, rr, rz, zz }
            });
            let at = UniformMetric { f: 1.0 - r.powi(-m), q: r.powi(-m) };

            // a = A + ln(√f/x), b = B and c = C + ln r, with their derivatives in x.
            let radius = Uniform::new((), m + 1).at_ln_r(r.ln());
            let (x, f, slope) = (radius.x, at.f, f64::from(m) * at.q / r);
            let (lapse, f_second) = (slope / (2.0 * f.sqrt()), -f64::from(m + 1) * slope / r);
            let added = [
                [radius.a, lapse - 1.0 / x, f_second / 2.0 - lapse * lapse + 1.0 / (x * x)],
                [0.0; 3],
                [r.ln(), f.sqrt() / r, slope / (2.0 * r) - f / (r * r)],
            ];
            let [(a, a_traceless), (b, _), (c, c_traceless)] = [0, 1, 2].map(|field| {
                let (of, added) = (&fields[field], added[field]);
                let xx = f * of.rr / (r * r) + slope * of.r / (2.0 * r) + added[2];
                let (yy, xy) = (of.zz / (r * r), f.sqrt() * of.rz / (r * r));
                let (value, x) = (of.value + added[0], f.sqrt() * of.r / r + added[1]);
                let jet = Jet { value, slope: [x, of.z / r], laplacian: xx + yy };
                (jet, Traceless { cross: xy, plus: xx - yy })
            });
            let (site, jets) = (Site::off_horizon(0.0, 1.0 / x), [a, b, c]);

            let polar = einstein::field_equations(m + 1, &site, &jets);
            for (found, polar) in field_equations(m, &at, terms(f, &fields)).iter().zip(polar) {
                assert!((found - r * r * polar).abs() < 1e-10, "m = {m}, r = {r}");
            }
            let polar = einstein::violations(m + 1, &site, &jets, [&a_traceless, &c_traceless]);
            for (found, polar) in constraints(m, &at, &fields).iter().zip(polar) {
                assert!((found - polar).abs() < 1e-9, "m = {m}, r = {r}");
            }
        }
    }

    #[test]
    fn the_shift_residuals_are_the_linearised_equations_of_one_over_r() {
        for (m, s) in [(1, 0.3), (2, 0.7)] {
            let at = UniformMetric { f: 1.0 - s.powi(m), q: s.powi(m) };
            let terms = EquationTerms {
                slopes: [0.0, 0.0, -s],
                laplacians: [0.0, 0.0, 2.0 * at.f * s],
                products: [0.0; 3],
                excess: -2.0 * s,
            };
            for (found, over_q) in field_equations(m, &at, terms).iter().zip(shift_residuals(m, &s))
            {
                assert!((found - at.q * over_q).abs() < 1e-14);
            }
        }
    }
}
