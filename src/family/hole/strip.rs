//! The metric of a hole in coordinates that know of no chart: x + iy is the Z of [`Slit`], with the
//! equator at y = 0.

use std::f64::consts::{LOG2_10, LOG10_2};

use blackstring_precision::{Mp, Real, Scalar};

use super::chart::Chart;
use super::complex::Complex;
use super::field::{Field, Split};
use super::layout::HoleLayout;
use super::slit::{Image, Slit};
use crate::continuation::{
    Atlas, Fields, Functions, HorizonSpan, Interpolation, Metric, PlanePoint, Vicinity, atlas_bits,
    capped, mirrored,
};
use crate::family::plane;
use crate::numerics::domain::Point;
use crate::numerics::spectral::Bases;

/// The most that ln Im Z of the pole moves with ln w₀.
const POLE_RATE: i32 = 3;

struct Strip<'a, T: Real> {
    field: Field<'a, T>,
    slit: Slit<Mp>,
    d: i32,
    length: Mp,
    /// L/π.
    unit: Mp,
    context: T::Context,
}

impl<'a, T: Real> Strip<'a, T> {
    fn new(fields: &'a Fields<T, HoleLayout>, bases: &Bases<T>) -> Self {
        // The map's derivative is 0/0 at the far corner, which takes half of its digits.
        let (context, field) = (bases.context, Field::new(fields, bases));
        let bits = atlas_bits::<T>(context);
        let length = Mp::from_real(bits, &fields.length);
        let unit = length.clone() / Mp::pi(bits);
        let arc = Mp::from_real(bits, &field.inner).exp() / &unit;
        let slit = Slit::new(arc, f64::from(T::bits(context)) * LOG10_2 + 2.0);
        Self { field, slit, d: fields.d(), length, unit, context }
    }

    fn wide(&self, value: &T) -> Mp {
        Mp::from_real(self.length.context(), value)
    }

    fn narrow(&self, value: &Mp) -> T {
        T::from_real(self.context, value)
    }

    fn point(&self, [x, y]: [Mp; 2]) -> Point<T> {
        let scale = x.clone().larger(y.clone());
        let [ln_scale, x, y] = [scale.ln(), x / &scale, y / scale].map(|part| self.narrow(&part));
        Point { ln_scale, x, y }
    }

    /// The chart's own x and y at x and L/2 - y, and dZ/dω there.
    fn in_chart(&self, [x, from_middle]: &[Mp; 2]) -> ([Mp; 2], Complex<Mp>) {
        let own_bits = T::bits(self.context) as i32;
        let quarter_turn = Mp::pi(self.length.context()).div_int(2);
        let (re, from_middle) = (x.clone() / &self.unit, from_middle.clone() / &self.unit);
        let im = match self.field.chart {
            Chart::Neck => from_middle,
            Chart::Ball => quarter_turn.clone() - from_middle,
        };
        // Just off the boundary no branch of a root is in doubt. The fields are even about the corner.
        let is_at_corner = (quarter_turn - &im).ldexp(own_bits / 2).to_f64() < 1.0;
        let least = match is_at_corner {
            true => re.constant(1).ldexp(-own_bits / 2),
            false => (im.clone() + self.slit.arc()).ldexp(-own_bits - 8),
        };
        // Further out the map only shifts.
        let far = re.constant((f64::from(own_bits) / LOG2_10 * 1.2) as i32 + 3);
        let beyond = (re.clone() - &far).larger(re.constant(0));
        let Image { point, slope } =
            self.slit.unflatten(&Complex { re: re.larger(least).smaller(far), im });
        ([point.re.abs() + beyond, point.im].map(|part| part * &self.unit), slope)
    }

    /// A, B and C of -A dt² + (dx² + dy²)/B + (1 + x²) C dΩ². Their square roots are singular
    /// where the horizon meets the axis, but their own slopes are bounded.
    fn reported(&self, place: &[Mp; 2]) -> [Mp; 3] {
        let (own, slope) = self.in_chart(place);
        let Split { regular: [a, b, c], factors: [lapse, radius] } =
            self.field.at(&self.point(own));
        let square =
            |ln: &T, factor: &T| self.wide(ln).mul_int(2).exp() * self.wide(factor).square();
        let radius = square(&c, &radius) / place[0].square().add_int(1);
        [square(&a, &lapse), slope.norm_squared() * self.wide(&b).mul_int(-2).exp(), radius]
    }

    /// y at the pole, or with `from_middle`, L/2 less that.
    fn pole(&self, from_middle: bool) -> Mp {
        let tip = self.slit.tip() * &self.unit;
        let is_direct = from_middle == (self.field.chart == Chart::Neck);
        if is_direct { tip } else { self.length.clone().div_int(2) - tip }
    }

    /// For the regular functions, at s and the angle.
    fn about(&self, centre: [Mp; 2]) -> Vicinity {
        let w = (self.wide(&self.field.inner) + &centre[0]).exp();
        let reach = w.constant(3).div_int(2 * self.d).smaller((self.length.clone() / w).div_int(4));
        Vicinity::new(centre, reach, self.field.chart.horizon_and_axis(Some(0), Some(1)))
    }
}

/// The regular fields are taken in s = ln(w/w₀) and in the angle from the wall, which stay smooth
/// where the horizon meets the axis.
impl<T: Real> Atlas for Strip<'_, T> {
    fn in_plane(&self, [x, y]: &[Mp; 2]) -> PlanePoint {
        let zero = self.length.constant(0);
        let place = [capped::<T>(self.context, x.clone() + &zero), y.times(&self.length)];
        let (point, slope) = self.in_chart(&place);
        let Complex { re, im } = &Complex::real(zero.constant(1)) / &slope;
        let sign = if self.field.chart == Chart::Neck { 1 } else { -1 };
        let second = [-im.clone(), re.clone()].map(|part| part.mul_int(sign));
        let shift = zero.constant(1).ldexp(8 - T::bits(self.context) as i32 / 2);
        // No component goes with a higher power of the distance from the boundary than the fourth.
        let relative_error = if *x == zero { zero.clone() } else { shift.clone().mul_int(4) / x };
        let is_on_horizon = *x == zero && place[1] > self.pole(true);
        PlanePoint { point, tangents: [[re, im], second], is_on_horizon, shift, relative_error }
    }

    fn vicinity(&self, [x, y]: &[Mp; 2], functions: Functions) -> Vicinity {
        let x = capped::<T>(self.context, x.clone() + self.length.constant(0));
        let place = [x, y.times(&self.length)];
        let ([x, y], slope) = self.in_chart(&place);
        let w = (x.square() + y.square()).sqrt();
        let s = (w.ln() - self.wide(&self.field.inner)).abs();
        let angle = (x / (y + &w)).atan().mul_int(2);
        let square = s.square() + angle.square();
        let regular = self.about([s, angle]);
        if functions == Functions::Regular {
            return regular;
        }
        // Z goes like the square of s + i·angle about the pole, whose place has an error too.
        let reach =
            regular.reach.smaller(square.sqrt().div_int(2)) * slope.norm_squared().sqrt() * w;
        Vicinity {
            has_odd: functions == Functions::Components && place[1] < self.pole(true),
            sensitivity: square.recip().add_int(1) * regular.sensitivity.mul_int(2),
            ..Vicinity::new(place, reach.smaller(self.length.clone().div_int(4)), [None; 2])
        }
    }

    fn horizon(&self) -> HorizonSpan {
        let pi = Mp::pi(self.length.context());
        let end = match self.field.chart {
            Chart::Ball => pi.clone().div_int(2),
            Chart::Neck => self.length.clone().div_int(2).ln() - self.wide(&self.field.inner),
        };
        let pole = [self.pole(false) / &self.length, self.slit.tip().mul_int(POLE_RATE) / pi];
        HorizonSpan { end, pole: Some(pole) }
    }

    fn on_horizon(&self, along: &Mp) -> Vicinity {
        self.about(self.field.chart.horizon_and_axis(along.constant(0), along.clone()))
    }

    fn at(&self, [first, second]: &[Mp; 2], functions: Functions) -> [Mp; 3] {
        if functions != Functions::Regular {
            let place = [first.abs(), mirrored(second, &self.length)];
            let [a, b, c] = self.reported(&place);
            if functions == Functions::Reported {
                return [a, b, c];
            }
            let is_past_axis = *first < first.constant(0) && place[1] < self.pole(true);
            let radius = (c * first.square().add_int(1)).sqrt();
            return [-a, b.recip(), if is_past_axis { -radius } else { radius }];
        }
        let (s, angle) = (first.abs(), second.abs());
        let (w, (sin, cos)) = ((self.wide(&self.field.inner) + &s).exp(), angle.sin_cos());
        let point = self.point([w.times(&sin).abs(), mirrored(&(w * cos), &self.length)]);
        let fields = self.field.in_polar_form(&self.narrow(&s), &self.narrow(&sin), &point);
        let mut fields = fields.map(|field| self.wide(&field));
        if angle > angle.constant(0) {
            fields[self.field.chart.wall().field()] += (sin / angle).ln();
        }
        fields
    }
}

impl Interpolation for HoleLayout {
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
        let strip = Strip::new(fields, bases);
        Box::new(move |x, from_middle| {
            let place = [x, from_middle].map(|part| strip.wide(part));
            strip.reported(&place).map(|field| strip.narrow(&field))
        })
    }

    fn atlas<'a, T: Real>(fields: &'a Fields<T, Self>, bases: &Bases<T>) -> Box<dyn Atlas + 'a> {
        Box::new(Strip::new(fields, bases))
    }
}
