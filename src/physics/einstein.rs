//! The vacuum Einstein equations, in any conformal frame (1, 2) of the plane.
//!
//! Lengths are in units of a local scale, so that every term is of order 1 however thin the waist.
//! Where e^α or e^γ vanishes, on a horizon or an axis, a known [`Factor`] f is split off it:
//! α = a + ln f, or γ = c + ln f.

use blackstring_precision::Scalar;

use super::dimension::Dimension;

/// A known function f, with f₁₂ = 0.
pub(crate) struct Factor<S> {
    /// ∇ ln f.
    pub slope: [S; 2],
    /// f₁₁/f and f₂₂/f.
    pub hessian: [i32; 2],
}

/// Where an equation is taken.
pub(crate) struct Site<S> {
    /// The logarithm of the scale, over the factor of e^γ if there is one.
    pub ln_scale: S,
    /// The factors of e^α and of e^γ.
    pub lapse: Option<Factor<S>>,
    pub radius: Option<Factor<S>>,
}

/// A field with its first derivatives and its Laplacian.
pub(crate) struct Jet<S> {
    pub value: S,
    pub slope: [S; 2],
    pub laplacian: S,
}

/// The second derivatives that the Laplacian leaves out: u₁₂ and u₁₁ - u₂₂.
pub(crate) struct Traceless<S> {
    pub cross: S,
    pub plus: S,
}

impl<S: Scalar> Site<S> {
    /// Where direction 1 is x, and the horizon is x = 0.
    pub fn off_horizon(ln_scale: S, inverse_x: S) -> Self {
        let slope = [inverse_x, ln_scale.constant(0)];
        Self { ln_scale, lapse: Some(Factor { slope, hessian: [0; 2] }), radius: None }
    }

    /// ln h = 2b - 2γ.
    fn ln_h(&self, [_, b, c]: &[Jet<S>; 3]) -> S {
        (b.value.clone() - &c.value + &self.ln_scale).mul_int(2)
    }
}

#[inline]
fn dot<S: Scalar>(one: &[S; 2], other: &[S; 2]) -> S {
    one[0].times(&other[0]) + one[1].times(&other[1])
}

/// F = f eᵘ, for u = a or c. Its terms in 1/f² cancel, and are never formed.
struct Exponential<S> {
    /// ∇ ln F.
    slope: [S; 2],
    /// Fᵢᵢ/F - uᵢᵢ, in each direction.
    hessian: [S; 2],
}

impl<S: Scalar> Exponential<S> {
    #[inline]
    fn new(u: &Jet<S>, factor: &Option<Factor<S>>) -> Self {
        let Some(f) = factor else {
            return Self { slope: u.slope.clone(), hessian: u.slope.each_ref().map(S::square) };
        };
        let slope = [0, 1].map(|i| u.slope[i].clone() + &f.slope[i]);
        let hessian =
            [0, 1].map(|i| ((slope[i].clone() + &f.slope[i]) * &u.slope[i]).add_int(f.hessian[i]));
        Self { slope, hessian }
    }
}

/// With m = ∇α·∇γ, h = e^{2b-2γ} and s = |∇γ|² - h:
///
/// ```text
/// ∇²α + |∇α|² + d m
/// ∇²b - d m - d(d-1)s/2
/// ∇²γ + |∇γ|² + m + (d-1)s
/// ```
#[inline]
pub(crate) fn field_equations<S: Scalar>(
    d: impl Dimension<S>,
    site: &Site<S>,
    jets: &[Jet<S>; 3],
) -> [S; 3] {
    let [a, b, c] = jets;
    let (lapse, radius) = (Exponential::new(a, &site.lapse), Exponential::new(c, &site.radius));
    let m = dot(&lapse.slope, &radius.slope);
    let s = dot(&radius.slope, &radius.slope) - site.ln_h(jets).exp();
    let (dm, [a_1, a_2], [c_1, c_2]) = (d.scale(0, m.clone()), lapse.hessian, radius.hessian);
    [
        a_1 + a_2 + &dm + &a.laplacian,
        -dm - d.pairs(s.clone()) + &b.laplacian,
        c_1 + c_2 + m + d.scale(-1, s) + &c.laplacian,
    ]
}

/// The traceless part of the covariant Hessian of F = f eᵘ, over F.
fn traceless_hessian<S: Scalar>(
    u: &Jet<S>,
    traceless: &Traceless<S>,
    factor: &Option<Factor<S>>,
    b: &Jet<S>,
) -> Traceless<S> {
    let Exponential { slope, hessian: [first, second] } = Exponential::new(u, factor);
    let mut cross = u.slope[0].times(&slope[1]) + &traceless.cross;
    if let Some(f) = factor {
        cross += f.slope[0].times(&u.slope[1]);
    }
    Traceless {
        cross: cross - b.slope[0].times(&slope[1]) - b.slope[1].times(&slope[0]),
        plus: first - second + &traceless.plus
            - (b.slope[0].times(&slope[0]) - b.slope[1].times(&slope[1])).mul_int(2),
    }
}

/// G₁₂ and Ψ = G₁₁ - G₂₂, which follow from the others. With g = α + dγ:
///
/// ```text
/// g₁₂ + α₁α₂ + dγ₁γ₂ - b₁g₂ - b₂g₁
/// g₁₁ - g₂₂ + α₁² - α₂² + d(γ₁² - γ₂²) - 2(b₁g₁ - b₂g₂)
/// ```
pub(crate) fn constraints<S: Scalar>(
    d: impl Dimension<S>,
    site: &Site<S>,
    [a, b, c]: &[Jet<S>; 3],
    [a_traceless, c_traceless]: [&Traceless<S>; 2],
) -> Traceless<S> {
    let (lapse, radius) = (
        traceless_hessian(a, a_traceless, &site.lapse, b),
        traceless_hessian(c, c_traceless, &site.radius, b),
    );
    Traceless {
        cross: d.scale(0, radius.cross) + lapse.cross,
        plus: d.scale(0, radius.plus) + lapse.plus,
    }
}

/// Why a multiple of the constraint Ψ is added to the equation for b. Direction 1 crosses the wall.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Damping {
    /// The exponents at an axis are -1, 0, 1 - d and 2 - d, and two must be regular. Adding Ψ/2
    /// raises the last to 2.
    Axis,
    /// On the double cone, with c = √(D-2) and -κΨ/2 added, a violation of the constraints goes like
    /// w^{μ-c}, where μ(μ - κc) = m(m + κ) and m is odd. The core can exclude only m = 1, so m = 3 must
    /// fall inwards. With κ = 0 that fails from D = 11 on. κ = (D-8)/D keeps the border between them.
    Cone,
    /// Far out, with direction 1 along x, the constraints times e^{α+dγ} are a holomorphic function.
    /// So an error at x reaches the horizon magnified by x^d e^{-kx}, which is 10⁸ by D = 26. Adding
    /// 3Ψ/8 takes all but a quarter of that power away, and then e^{-kx} wins.
    Far,
}

/// [`field_equations`] with a [`Damping`], given u₁₁ - u₂₂ of a and of c.
#[inline]
pub(crate) fn damped_equations<S: Scalar>(
    d: i32,
    damping: Damping,
    site: &Site<S>,
    jets: &[Jet<S>; 3],
    pluses: [S; 2],
) -> [S; 3] {
    let (above, below) = match damping {
        Damping::Axis => (1, 2),
        Damping::Cone => (5 - d, 2 * (d + 3)),
        Damping::Far => (3, 8),
    };
    let traceless = pluses.map(|plus| Traceless { cross: plus.constant(0), plus });
    let mut residuals = field_equations(d, site, jets);
    residuals[1] +=
        constraints(d, site, jets, traceless.each_ref()).plus.mul_int(above).div_int(below);
    residuals
}

/// Both [`constraints`] over h, which makes them curvatures in units of the sphere's.
pub(crate) fn violations<S: Scalar>(
    d: i32,
    site: &Site<S>,
    jets: &[Jet<S>; 3],
    traceless: [&Traceless<S>; 2],
) -> [S; 2] {
    let (Traceless { cross, plus }, weight) =
        (constraints(d, site, jets, traceless), (-site.ln_h(jets)).exp());
    [cross * &weight, plus * weight]
}

/// Curvatures Kᵢ, each with its weight in Kretschmann's scalar Σ wᵢ Kᵢ², for a vacuum solution.
///
/// With R = e^γ, m = ∇α·∇γ and t = ∇²R/R, the equations make the plane's own curvature d(t - m)/2
/// and the sphere's (t + m)/(d-1). The traceless Hessian of e^α is -d times that of R, and the one
/// is 0/0 on a horizon as the other is on an axis: `is_beside_axis` chooses.
pub(crate) fn curvatures<S: Scalar>(
    d: i32,
    site: &Site<S>,
    [a, b, c]: &[Jet<S>; 3],
    [a_traceless, c_traceless]: [&Traceless<S>; 2],
    is_beside_axis: bool,
) -> [(i32, S); 6] {
    let (lapse, radius) = (Exponential::new(a, &site.lapse), Exponential::new(c, &site.radius));
    let (m, [c_1, c_2]) = (dot(&lapse.slope, &radius.slope), radius.hessian);
    let trace = c_1 + c_2 + &c.laplacian;
    let (Traceless { cross, plus }, ratio) = match is_beside_axis {
        true => (traceless_hessian(a, a_traceless, &site.lapse, b), d),
        false => (traceless_hessian(c, c_traceless, &site.radius, b), 1),
    };
    let unit = (b.value.clone() + &site.ln_scale).mul_int(-2).exp();
    [
        (d * d, trace.clone() - &m),
        (2 * d * (d - 1), (trace.clone() + &m).div_int(d - 1)),
        (2 * d * (d + 2), m),
        (2 * d, trace),
        (2 * d * (d + 1), plus.div_int(ratio)),
        (8 * d * (d + 1), cross.div_int(ratio)),
    ]
    .map(|(weight, curvature)| (weight, curvature * &unit))
}
