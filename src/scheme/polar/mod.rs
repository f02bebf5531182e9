//! The polar scheme: a core and shells about the waist, two quads, and far patches out to an edge
//! where the exterior is known in closed form. The unknowns are a, b and c on every patch.

mod evaluate;
mod guess;
mod layout;
mod measure;
mod quadrature;
mod resolution;
mod rows;

use blackstring_precision::{Mp, Real};

use super::{AnyFields, Fields, Grid, Layout, Mesh, Metric, Refinement};
use crate::accuracy::{Goal, Options, Scheme};
use crate::error::Result;
use crate::physics::double_cone::sigma;
use crate::spectral::Bases;
use crate::threshold::{self, Threshold};

pub(crate) use layout::Polar;

impl Layout for Polar {
    const SCHEME: Scheme = Scheme::Polar;

    fn admit(_dim: u32, _b0: f64) -> Result<()> {
        Ok(())
    }

    fn threshold(dim: u32, goal: &Goal, options: &Options) -> Result<(Threshold, f64)> {
        threshold::solve(dim, goal, options)
    }

    fn amplification(dim: u32, b0: f64, digits: f64) -> f64 {
        resolution::amplification(dim, b0, digits)
    }

    fn rounding_loss(dim: u32, b0: f64, digits: f64) -> f64 {
        // Derivatives cost the square of the points, and the fields grow with the depth.
        0.3 + 2.0 * (digits + 4.0).log10() + (1.0 + 0.02 * b0 / sigma(dim)).log10()
    }

    fn uniform<T: Real>(dim: u32, length: T, digits: f64, bases: &Bases<T>) -> Fields<T, Self> {
        guess::uniform(dim, length, digits, bases)
    }

    fn first_guess(
        dim: u32,
        length: f64,
        b0: f64,
        digits: f64,
        bases: &Bases<f64>,
    ) -> Result<Fields<f64, Self>> {
        guess::first(dim, length, b0, digits, bases)
    }

    fn walk_digits(dim: u32) -> f64 {
        guess::walk_digits(dim)
    }

    fn stride(dim: u32, b0: f64) -> f64 {
        guess::stride(dim, b0)
    }

    fn predict(
        at: [&Fields<f64, Self>; 2],
        b0: [f64; 2],
        digits: f64,
        bases: &Bases<f64>,
    ) -> Fields<f64, Self> {
        guess::next(at, b0, digits, bases)
    }

    fn grids(&self) -> Vec<Grid> {
        let of_patch = |(patch, plan): (usize, &layout::Plan)| {
            layout::FIELDS.map(|field| Grid { patch, field, axes: plan.axes() })
        };
        self.patches.iter().enumerate().flat_map(of_patch).collect()
    }

    fn validate(&self) -> std::result::Result<(), String> {
        self.check_structure().map_err(str::to_owned)
    }

    fn refined<T: Real>(fields: &Fields<T, Self>, refinement: &Refinement) -> Self {
        resolution::refined(fields, refinement)
    }

    fn resample<T: Real>(&self, fields: &Fields<T, Self>, bases: &Bases<T>) -> Fields<T, Self> {
        evaluate::resample(self, fields, bases)
    }

    fn residue<T: Real>(coarse: &Fields<T, Self>, fine: &Fields<T, Self>, bases: &Bases<T>) -> T {
        evaluate::residue(coarse, fine, bases)
    }

    fn mesh<T: Real>(fields: &Fields<T, Self>, bases: &Bases<T>) -> impl Mesh<T> {
        measure::PolarMesh::new(fields, bases)
    }

    fn metric<'a, T: Real>(fields: &'a Fields<T, Self>, bases: &Bases<T>) -> Metric<'a, T> {
        evaluate::metric(fields, bases)
    }

    fn wrap(fields: Fields<Mp, Self>) -> AnyFields {
        AnyFields::Polar(fields)
    }

    fn unwrap(fields: &AnyFields) -> Option<&Fields<Mp, Self>> {
        match fields {
            AnyFields::Polar(fields) => Some(fields),
            AnyFields::Published(_) => None,
        }
    }
}
