//! The metric of a hole anywhere: in its chart, and in coordinates that know of no chart.

use std::f64::consts::{LOG2_10, LOG10_2};

use blackstring_precision::{Bits, Mp, Real, Scalar};

use super::chart::Chart;
use super::complex::Complex;
use super::layout::{Charted, width};
use super::slit::{Image, Slit};
use crate::continuation::{Fields, Interpolation, Metric};
use crate::family::plane::{self, Evaluator};
use crate::numerics::domain::Point;
use crate::numerics::spectral::Bases;

/// α, b and γ, with what vanishes on the boundary kept apart.
pub(super) struct Split<T> {
    regular: [T; 3],
    /// The factors of e^α and of e^γ.
    factors: [T; 2],
}

impl<T: Real> Split<T> {
    /// Off the boundary.
    pub fn logarithms(self) -> [T; 3] {
        let ([a, b, c], [lapse, radius]) = (self.regular, self.factors);
        [a + lapse.abs().ln(), b, c + radius.abs().ln()]
    }
}

pub(super) struct Field<'a, T> {
    pub chart: Chart,
    /// ln w₀.
    pub inner: T,
    width: T,
    evaluator: Evaluator<'a, T>,
}

impl<'a, T: Real> Field<'a, T> {
    pub fn new(fields: &'a Fields<T, Charted>, bases: &Bases<T>) -> Self {
        let (layout, width) = (&fields.layout, width(fields).clone());
        let inner = layout.outer(&fields.length) - &width;
        Self { chart: layout.chart, inner, width, evaluator: Evaluator::new(fields, bases) }
    }

    pub fn at(&self, point: &Point<T>) -> Split<T> {
        let (ln_w, one) = (point.ln_w(), self.width.constant(1));
        let s = ln_w.clone() - &self.inner;
        if s > self.width {
            let mut regular = self.evaluator.at(point);
            regular[self.chart.wall().field()] += &point.ln_scale;
            return Split { regular, factors: self.chart.horizon_and_axis(one, point.x.clone()) };
        }
        let sine = point.x.clone() / (point.x.square() + point.y.square()).sqrt();
        let [radial, angular] =
            [&(s.clone() / &self.width), &sine].map(|root| root.square().mul_int(2).add_int(-1));
        let mut regular = self.evaluator.on_patch(0, &[radial, -angular]);
        regular[1] -= ln_w;
        Split { regular, factors: self.chart.horizon_and_axis(s, sine) }
    }
}

/// A, B and C of -A dt² + (dx² + dy²)/B + (1 + x²) C dΩ², at x and at L/2 - y.
///
/// Here x + iy is the Z of [`Slit`], with the equator at y = 0. The square roots of all three are
/// singular where the horizon meets the axis, but their own slopes are bounded.
fn metric<'a, T: Real>(fields: &'a Fields<T, Charted>, bases: &Bases<T>) -> Metric<'a, T> {
    // The map's derivative is 0/0 at the far corner, which takes half of its digits.
    let (context, own_bits) = (bases.context, T::bits(bases.context) as i32);
    let (field, bits) = (Field::new(fields, bases), Bits::new(2 * own_bits as u32 + 64));
    let wide = move |value: &T| Mp::from_real(bits, value);
    let (quarter_turn, unit) = (Mp::pi(bits).div_int(2), wide(&fields.length) / Mp::pi(bits));
    let slit = Slit::new(wide(&field.inner).exp() / &unit, f64::from(own_bits) * LOG10_2 + 2.0);
    // Further out the map only shifts.
    let far = Mp::int(bits, (f64::from(own_bits) / LOG2_10 * 1.2) as i32 + 3);
    Box::new(move |x, from_middle| {
        let (re, from_middle) = (wide(x) / &unit, wide(from_middle) / &unit);
        let im = if field.chart == Chart::Neck {
            from_middle
        } else {
            quarter_turn.clone() - from_middle
        };
        // Just off the boundary no branch of a root is in doubt. The fields are even about the corner.
        let is_at_corner = (quarter_turn.clone() - &im).ldexp(own_bits / 2).to_f64() < 1.0;
        let least = if is_at_corner {
            re.constant(1).ldexp(-own_bits / 2)
        } else {
            (im.clone() + slit.arc()).ldexp(-own_bits - 8)
        };
        let beyond = (re.clone() - &far).larger(re.constant(0));
        let re = if re > far { far.clone() } else { re.larger(least) };
        let Image { point, stretch } = slit.bend(&Complex { re, im });
        let [own_x, own_y] = [point.re.abs() + beyond, point.im].map(|part| part * &unit);
        let (scale, narrow) =
            (own_x.clone().larger(own_y.clone()), |value: Mp| T::from_real(context, &value));
        let point = Point {
            ln_scale: narrow(scale.ln()),
            x: narrow(own_x / &scale),
            y: narrow(own_y / scale),
        };
        let Split { regular: [a, b, c], factors: [lapse, radius] } = field.at(&point);
        let square = |ln: &T, factor: &T| wide(ln).mul_int(2).exp() * wide(factor).square();
        let radius = square(&c, &radius) / wide(x).square().add_int(1);
        [square(&a, &lapse), stretch * wide(&b).mul_int(-2).exp(), radius].map(narrow)
    })
}

impl Interpolation for Charted {
    fn resample<T: Real>(&self, fields: &Fields<T, Self>, bases: &Bases<T>) -> Fields<T, Self> {
        plane::resample(self, fields, bases)
    }

    fn residue<T: Real>(coarse: &Fields<T, Self>, fine: &Fields<T, Self>, bases: &Bases<T>) -> T {
        plane::residue(coarse, fine, bases)
    }

    fn jump<T: Real>(fields: &Fields<T, Self>) -> T {
        plane::jump(fields, Some(Self::joint_offsets(fields)))
    }

    fn metric<'a, T: Real>(fields: &'a Fields<T, Self>, bases: &Bases<T>) -> Metric<'a, T> {
        metric(fields, bases)
    }
}
