//! The range of an axis, and the way its numbers are written.

use std::ops::Range;

/// A number in raised digits.
pub(super) fn superscript(integer: &str) -> String {
    let raised = |digit: char| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit.to_digit(10)? as usize);
    integer
        .chars()
        .map(|digit| raised(digit).unwrap_or(if digit == '.' { '˙' } else { '⁻' }))
        .collect()
}

pub(super) struct AxisRange {
    /// In units of 10^`power`.
    pub range: Range<f64>,
    power: i32,
}

impl AxisRange {
    /// Holds all `values`, and a `margin`, as a share of their spread, at either end.
    pub fn around(values: impl Iterator<Item = f64>, margin: f64) -> Self {
        let ends = values
            .map(|value| (value, value))
            .reduce(|one, other| (one.0.min(other.0), one.1.max(other.1)));
        let (low, high) = ends.unwrap_or((0.0, 1.0));
        let size = low.abs().max(high.abs());
        let power = if size == 0.0 || (0.2..1e3).contains(&size) {
            0
        } else {
            size.log10().floor().max(-300.0) as i32
        };
        let [low, high] = [low, high].map(|end| end / 10f64.powi(power));
        let margin = if high - low > 1e-9 { margin * (high - low) } else { 0.5 };
        Self { range: low - margin..high + margin, power }
    }

    pub fn place(&self, value: f64) -> f64 {
        value / 10f64.powi(self.power)
    }

    /// From 0 at the start to 1 at the end.
    pub fn share(&self, value: f64) -> f64 {
        (self.place(value) - self.range.start) / (self.range.end - self.range.start)
    }

    pub fn label(&self, quantity: &str) -> String {
        match self.power {
            0 => quantity.to_owned(),
            power => format!("{quantity}   [10{}]", superscript(&power.to_string())),
        }
    }

    pub fn tick(&self, place: f64) -> String {
        let decimals = (2.0 - (self.range.end - self.range.start).log10()).max(1.0) as usize;
        let text = format!("{place:.decimals$}");
        match text.trim_end_matches('0').trim_end_matches('.') {
            "-0" => "0".into(),
            short => short.replace('-', "−"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tiny_range_moves_its_power_of_ten_into_the_label() {
        let axis = AxisRange::around([-2e-17, 6e-17].into_iter(), 0.0);
        assert_eq!(
            (axis.label("M"), axis.tick(-2.0), axis.tick(-1e-16)),
            ("M   [10⁻¹⁷]".into(), "−2".into(), "0".into())
        );
        assert!((axis.share(2e-17) - 0.5).abs() < 1e-9);
    }

    #[test]
    fn a_single_value_or_none_still_has_a_range() {
        assert_eq!(AxisRange::around([1.0].into_iter(), 0.1).range, 0.5..1.5);
        assert_eq!(AxisRange::around([].into_iter(), 0.0).range, 0.0..1.0);
    }
}
