//! The vacuum Einstein equations.
//!
//! Lengths are in units of a local scale, so that every term is of order 1 however thin the waist.

use blackstring_precision::Scalar;

/// Where an equation is taken.
pub(crate) struct Site<S> {
    pub ln_scale: S,
    pub inverse_x: S,
}

/// A field with its first derivatives and its Laplacian.
pub(crate) struct Jet<S> {
    pub value: S,
    pub x: S,
    pub y: S,
    pub laplacian: S,
}

impl<S: Scalar> Jet<S> {
    fn dot(&self, other: &Self) -> S {
        self.x.times(&other.x) + self.y.times(&other.y)
    }
}

/// The second derivatives that the Laplacian leaves out.
pub(crate) struct Shear<S> {
    pub xy: S,
    pub xx_minus_yy: S,
}

/// With m = ∇a·∇c + c_x/x and s = e^{2b-2c}:
///
/// ```text
/// ∇²a + 2a_x/x + |∇a|² + d m
/// ∇²b - d m - d(d-1)(|∇c|² - s)/2
/// ∇²c + m + d|∇c|² - (d-1)s
/// ```
#[inline]
pub(crate) fn field_equations<S: Scalar>(
    d: i32,
    site: &Site<S>,
    [a, b, c]: &[Jet<S>; 3],
) -> [S; 3] {
    let m = a.dot(c) + c.x.times(&site.inverse_x);
    let s = (b.value.clone() - &c.value + &site.ln_scale).mul_int(2).exp();
    let (dm, cc) = (m.clone().mul_int(d), c.dot(c));
    [
        a.x.times(&site.inverse_x).mul_int(2) + a.dot(a) + &dm + &a.laplacian,
        -dm - (cc.clone() - &s).mul_int(d * (d - 1) / 2) + &b.laplacian,
        m + cc.mul_int(d) - s.mul_int(d - 1) + &c.laplacian,
    ]
}

/// G_xy and G_xx - G_yy, which are not imposed. With g = a + dc:
///
/// ```text
/// a_xy + a_x a_y + d(c_xy + c_x c_y) - b_x g_y - b_y g_x + (a_y - b_y)/x
/// a_xx - a_yy + a_x² - a_y² + d(c_xx - c_yy + c_x² - c_y²) - 2(b_x g_x - b_y g_y) + 2(a_x - b_x)/x
/// ```
///
/// Both come times e^{2c-2b}, which makes them curvatures in units of the sphere's.
pub(crate) fn constraints<S: Scalar>(
    d: i32,
    site: &Site<S>,
    [a, b, c]: &[Jet<S>; 3],
    [a_shear, c_shear]: [&Shear<S>; 2],
) -> [S; 2] {
    let (g_x, g_y) = (c.x.clone().mul_int(d) + &a.x, c.y.clone().mul_int(d) + &a.y);
    let cross = |u: &Jet<S>, shear: &Shear<S>| u.x.times(&u.y) + &shear.xy;
    let plus = |u: &Jet<S>, shear: &Shear<S>| u.x.square() - u.y.square() + &shear.xx_minus_yy;
    let weight = (c.value.clone() - &b.value - &site.ln_scale).mul_int(2).exp();
    [
        cross(a, a_shear) + cross(c, c_shear).mul_int(d) - b.x.times(&g_y) - b.y.times(&g_x)
            + (a.y.clone() - &b.y) * &site.inverse_x,
        plus(a, a_shear) + plus(c, c_shear).mul_int(d)
            - (b.x.times(&g_x) - b.y.times(&g_y)).mul_int(2)
            + (a.x.clone() - &b.x).mul_int(2) * &site.inverse_x,
    ]
    .map(|constraint| constraint * &weight)
}
