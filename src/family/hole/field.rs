//! The metric of a hole anywhere in its chart.

use blackstring_precision::{Real, Scalar};

use super::chart::Chart;
use super::layout::{HoleLayout, width};
use crate::continuation::Fields;
use crate::family::plane::{Background, Evaluator, SmoothMetric};
use crate::numerics::domain::{Point, Shape};
use crate::numerics::spectral::{Bases, fixed, sum_near};

/// α, b and γ, with what vanishes on the boundary kept apart.
pub(super) struct Split<T> {
    pub regular: [T; 3],
    /// The factors of e^α and of e^γ.
    pub factors: [T; 2],
}

impl<T: Real> Split<T> {
    /// Off the boundary.
    pub fn logarithms(self) -> [T; 3] {
        let ([a, b, c], [lapse, radius]) = (self.regular, self.factors);
        [a + lapse.abs().ln(), b, c + radius.abs().ln()]
    }
}

/// ξ₁ and ξ₂ at σ = s/s₁ and at x/w.
fn collar_place<S: Scalar>(sigma: S, sine: &S) -> [S; 2] {
    let [radial, angular] = [&sigma, sine].map(|root| root.square().mul_int(2).add_int(-1));
    [radial, -angular]
}

pub(super) struct Field<'a, T> {
    pub chart: Chart,
    /// ln w₀.
    pub inner: T,
    width: T,
    evaluator: Evaluator<'a, T>,
}

impl<'a, T: Real> Field<'a, T> {
    pub fn new(fields: &'a Fields<T, HoleLayout>, bases: &Bases<T>) -> Self {
        let (layout, width) = (&fields.layout, width(fields).clone());
        let inner = layout.outer(&fields.length) - &width;
        Self { chart: layout.chart, inner, width, evaluator: Evaluator::new(fields, bases) }
    }

    /// The collar's own fields, at s = ln(w/w₀) and at x/w.
    fn in_collar(&self, s: &T, sine: &T) -> [T; 3] {
        self.evaluator.on_patch(0, &collar_place(s.clone() / &self.width, sine))
    }

    /// The fields that the collar would have at s and x/w, which is at `point`.
    pub fn in_polar_form(&self, s: &T, sine: &T, point: &Point<T>) -> [T; 3] {
        if *s <= self.width {
            return self.in_collar(s, sine);
        }
        let (mut fields, ln_w) = (self.evaluator.at(point), s.clone() + &self.inner);
        fields[self.chart.arc_field()] -= s.ln();
        fields[self.chart.wall().field()] += &ln_w;
        fields[1] += ln_w;
        fields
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
        let mut regular = self.in_collar(&s, &sine);
        regular[1] -= ln_w;
        Split { regular, factors: self.chart.horizon_and_axis(s, sine) }
    }
}

impl Background for HoleLayout {
    fn innermost<T: Real>(fields: &Fields<T, Self>) -> Shape<T> {
        Shape::Collar { outer: fields.layout.outer(&fields.length), width: width(fields).clone() }
    }

    fn background<'a, T: Real>(
        fields: &'a Fields<T, Self>,
        bases: &Bases<T>,
    ) -> SmoothMetric<'a, T> {
        let Field { chart, inner, width, evaluator } = Field::new(fields, bases);
        Box::new(move |point| {
            let varied = point.varied();
            let s = varied.ln_w() - fixed(&inner);
            if s.value.value > width {
                return evaluator.near(point);
            }
            let sine = varied.x.clone() / (varied.x.square() + varied.y.square()).sqrt();
            let place = collar_place(s.clone() / fixed(&width), &sine);
            let [a, b, c] = [0, 1, 2].map(|field| sum_near(&fields.series[field], &place));
            let [lapse, radius] = chart.horizon_and_axis(s, sine);
            [a + lapse.ln(), b - varied.ln_w(), c + radius.ln()]
        })
    }
}

#[cfg(test)]
mod tests {
    use blackstring_precision::Dd;

    use super::*;
    use crate::family::hole::HoleTarget;
    use crate::family::suite::solved;

    #[test]
    fn the_fields_are_continuous_within_rounding_of_the_collars_edge() {
        let fields = solved::<HoleLayout>(5, &HoleTarget::axis("0.1").unwrap(), 4).fields;
        let fields = fields.convert::<Dd>(());
        let (field, edge) =
            (Field::new(&fields, &Bases::new(())), fields.layout.outer(&fields.length));
        let at = |offset: f64| {
            let [x, y] = [3, 4].map(|side| Dd::ratio((), side, 5));
            let point = Point { ln_scale: edge + Dd::from_real((), &offset), x, y };
            field.at(&point).logarithms()
        };
        for offset in [1e-25, 1e-17, 1e-16, 1e-15] {
            let gaps = at(offset)
                .into_iter()
                .zip(at(-offset))
                .map(|(out, inside)| (out - inside).square());
            assert!(gaps.map(|gap| gap.to_f64()).sum::<f64>() < 1e-8, "{offset}");
        }
    }
}
