//! The metric's own components, in one form for all families.

use std::array::from_fn;

use blackstring_precision::{Mp, Real, Scalar};

use super::coordinates::Points;
use super::derivatives::{WithError, at_each, differentiate, estimate, field_error, places};
use super::finished::Finished;
use super::solvable::Solvable;
use crate::accuracy::Estimate;
use crate::continuation::Functions;
use crate::error::Result;
use crate::run::Control;

/// A radius beyond this stands for infinity.
const FARTHEST: f64 = 1e20;
/// With a larger relative error, a component could be infinite.
const MOST_RELATIVE_ERROR: f64 = 0.1;

/// The metric g_tt dt² + g_11 dx₁² + g_22 dx₂² + radius² dΩ² at one point, and its first derivatives.
/// x₁ and x₂ are r and z for a string, and x and y for a hole. All lengths are in units of r₀.
///
/// A component that is infinite, or may be, is `None`, and so are its derivatives: g_11 on a string's
/// horizon, g_11 and g_22 at a hole's pole, and the radius beyond 1e20.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Components {
    /// g_tt, g_11, g_22 and the areal radius.
    pub values: [Option<Estimate>; 4],
    /// Their derivatives in x₁, and in x₂.
    pub derivatives: [[Option<Estimate>; 4]; 2],
}

impl Components {
    /// The headings of `blackstring eval --components`.
    pub const NAMES: [&str; 12] = [
        "g_tt",
        "g_11",
        "g_22",
        "radius",
        "d1_g_tt",
        "d1_g_11",
        "d1_g_22",
        "d1_radius",
        "d2_g_tt",
        "d2_g_11",
        "d2_g_22",
        "d2_radius",
    ];

    /// Each number with its name.
    pub fn named(&self) -> impl Iterator<Item = (&'static str, Option<&Estimate>)> {
        let all = self.values.iter().chain(self.derivatives.iter().flatten());
        Self::NAMES.into_iter().zip(all.map(Option::as_ref))
    }
}

/// g_11 and its derivatives, from those of g_22, and from their ratio with its slope in x₁.
fn stretched([value, first, second]: &[WithError; 3], [ratio, slope]: [Mp; 2]) -> [WithError; 3] {
    let scaled = |of: &WithError| of.each_ref().map(|part| part.times(&ratio));
    let [own, error] = scaled(first);
    let first = [own + value[0].times(&slope), error + slope.abs() * &value[1]];
    [scaled(value), first, scaled(second)]
}

pub(crate) fn components<F: Solvable>(
    solution: &Finished<F>,
    points: &Points,
    control: &Control,
) -> Result<Vec<Components>> {
    let (places, rises) = places(solution, points, Components::NAMES.len() as u64, control)?;
    differentiate((solution, &places), (Functions::Components, field_error(solution)), &|own| {
        at_each(places.len(), control, &|at| {
            let vicinity = own.vicinity(&places[at]);
            let is_bounded = vicinity.sensitivity.times(&own.error).to_f64() < MOST_RELATIVE_ERROR;
            let is_near = vicinity.centre[0].to_f64() < FARTHEST;
            let jets = own.jets(vicinity, rises[at]);
            let [g_tt, g_22, radius] = from_fn(|of| jets.each_ref().map(|all| all[of].clone()));
            let (g_22, ratio) =
                (is_bounded.then_some(g_22), F::anisotropy(solution.summary.dim, &places[at]));
            let g_11 = g_22.as_ref().zip(ratio).map(|(g_22, ratio)| stretched(g_22, ratio));
            let all = [Some(g_tt), g_11, g_22, is_near.then_some(radius)];
            let [values, first, second] = [0, 1, 2].map(|order| -> Result<_> {
                let [a, b, c, d] = all
                    .each_ref()
                    .map(|of| of.as_ref().map(|jet| estimate(&jet[order])).transpose());
                Ok([a?, b?, c?, d?])
            });
            Ok(Components { values: values?, derivatives: [first?, second?] })
        })
    })
}
