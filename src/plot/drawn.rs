//! What the figures need to know of a family.

use blackstring_precision::Scalar;

use super::axis::superscript;
use super::figure::{Value, derived};
use crate::continuation::{Estimates, Name};
use crate::family::hole::Holes;
use crate::family::string::Strings;
use crate::solution::Solvable;

pub(crate) trait Drawn: Solvable {
    const TITLE: &'static str;
    /// Where a branch starts, in the plane of tension and mass.
    const START: &'static str;
    /// The lengths that the figure of the geometry shows.
    const LENGTHS: &'static str;
    /// The label of [`Drawn::across`].
    const ACROSS: &'static str;

    /// The horizontal coordinate of the figures. It falls from 1 to 0 along the branch.
    fn across(point: &Estimates<Self>) -> Value;
    /// How far along the branch a point is. Near the merger it grows like one over the length that
    /// pinches off.
    fn depth(point: &Estimates<Self>) -> f64;
    /// A point's name in a legend.
    fn legend(point: &Estimates<Self>) -> String;
    /// The logarithms of the depths at which horizons are drawn, given that of the last point.
    fn horizons(deepest: f64) -> [f64; 6];
}

impl Drawn for Strings {
    const TITLE: &str = "The non-uniform black string";
    const START: &str = "the uniform string at (1, 1)";
    const LENGTHS: &str =
        "The greatest and least areal radius of the horizon, and its proper length";
    const ACROSS: &str = "1 / (1 + λ)";

    fn across(point: &Estimates<Self>) -> Value {
        derived([&point.lambda], |[lambda]| lambda.add_int(1).recip())
    }

    fn depth(point: &Estimates<Self>) -> f64 {
        point.lambda.to_f64()
    }

    fn legend(point: &Estimates<Self>) -> String {
        format!("λ ≈ {}", roughly(point.lambda.to_f64()))
    }

    /// Three before the waist gets thin, and three evenly in ln λ.
    fn horizons(deepest: f64) -> [f64; 6] {
        [-2.3, -0.7, 0.7, 0.7 + (deepest - 0.7) / 3.0, 0.7 + (deepest - 0.7) / 1.5, deepest]
    }
}

impl Drawn for Holes {
    const TITLE: &str = "The localized black hole";
    const START: &str = "a small hole near (0, 0)";
    const LENGTHS: &str = "The areal radius of the equator, and the proper length of the horizon";
    const ACROSS: &str = "ℓ / L";

    fn across(point: &Estimates<Self>) -> Value {
        (&point.axis_length).into()
    }

    fn depth(point: &Estimates<Self>) -> f64 {
        point.axis_length.to_f64().recip()
    }

    fn legend(point: &Estimates<Self>) -> String {
        format!("ℓ/L ≈ {}", roughly(point.axis_length.to_f64()))
    }

    fn horizons(deepest: f64) -> [f64; 6] {
        [0.02, 0.1, 0.35, 0.8, 2.2, deepest]
    }
}

/// To about two digits, with a power of ten where it is far from 1.
pub(super) fn roughly(value: f64) -> String {
    let text = format!("{value:.1e}");
    match text.split_once('e') {
        Some((digits, power)) if value != 0.0 && !(0.01..995.0).contains(&value) => {
            format!("{digits}×10{}", superscript(power))
        }
        _ => text.parse().unwrap_or(value).to_string(),
    }
}

/// The symbol of a quantity, and of its unit.
pub(super) fn symbols(quantity: impl Name) -> [&'static str; 2] {
    match quantity.name() {
        "mass" => ["M", "M₀"],
        "tension" => ["n", "n₀"],
        "temperature" => ["T", "T₀"],
        "entropy" => ["S", "S₀"],
        "r_min" => ["Rₘᵢₙ", "r₀"],
        "r_max" => ["Rₘₐₓ", "r₀"],
        "lambda" => ["λ", "1"],
        "axis_length" => ["ℓ", "L"],
        "horizon_length" => ["horizon length", "L"],
        name => [name, "1"],
    }
}
