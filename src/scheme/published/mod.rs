//! The scheme of arXiv:1607.03099, for D = 5 and 6.
//!
//! Near the horizon the unknowns are α = e^{-2A}, β = e^{-2B} and γ = e^{2C}, on a trapezoid and on
//! triangular layers about the waist. Further out each of A, B and C is split into a line and a
//! wave, on rectangles that reach infinity. `docs/published.md` maps the paper to these files.

mod constraint;
mod evaluate;
mod far_equations;
mod far_rows;
mod guess;
mod layout;
mod linear;
mod mesh;
mod near;
mod near_rows;
mod radius;
mod resolution;
mod split;
#[cfg(test)]
mod tests;

use blackstring_precision::{Mp, Real};

use super::{AnyFields, Fields, Grid, Layout, Mesh, Metric, Refinement, TRY_POLAR};
use crate::accuracy::{Goal, Options, Scheme};
use crate::error::{Error, Result};
use crate::spectral::Bases;
use crate::threshold::Threshold;

pub(crate) use layout::Published;

fn out_of_reach(reason: &str) -> Error {
    Error::OutOfReach(format!("the published scheme {reason}; {TRY_POLAR}"))
}

impl Layout for Published {
    const SCHEME: Scheme = Scheme::Published;

    fn admit(dim: u32, b0: f64) -> Result<()> {
        if !(5..=6).contains(&dim) {
            let allowed = "5 or 6 in the published scheme; the polar scheme covers more";
            return Err(Error::out_of_range("the dimension", dim, allowed));
        }
        if b0 > resolution::DEEPEST_B0 {
            return Err(out_of_reach("stops at beta_c = 1e-10"));
        }
        Ok(())
    }

    fn most_digits(dim: u32, b0: f64) -> u32 {
        resolution::most_digits(dim, b0)
    }

    fn afford(&self) -> Result<()> {
        match self.unknowns() {
            ..=resolution::MOST_UNKNOWNS => Ok(()),
            count => Err(out_of_reach(&format!("would need {count} unknowns for these digits"))),
        }
    }

    fn threshold(dim: u32, goal: &Goal, options: &Options) -> Result<(Threshold, f64)> {
        linear::threshold(dim, goal, options)
    }

    fn amplification(dim: u32, b0: f64, _digits: f64) -> f64 {
        resolution::amplification(dim, b0)
    }

    fn rounding_loss(_dim: u32, _b0: f64, digits: f64) -> f64 {
        // A direction has about three points a digit, and its ends magnify rounding.
        3.0 * (3.0 * digits + 4.0).log10()
    }

    fn uniform<T: Real>(dim: u32, length: T, _digits: f64, _: &Bases<T>) -> Fields<T, Self> {
        guess::uniform(resolution::expected(dim, 0.0, 1.0), length)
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

    fn walk_digits(_dim: u32) -> f64 {
        4.0
    }

    fn stride(_dim: u32, b0: f64) -> f64 {
        guess::stride(b0)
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
        self.all_grids()
    }

    fn validate(&self) -> std::result::Result<(), String> {
        self.check_structure().map_err(str::to_owned)
    }

    fn suits(&self, dim: u32) -> bool {
        self.dim == dim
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
        mesh::PublishedMesh::new(fields, bases)
    }

    fn metric<'a, T: Real>(fields: &'a Fields<T, Self>, _: &Bases<T>) -> Metric<'a, T> {
        evaluate::metric(fields)
    }

    fn wrap(fields: Fields<Mp, Self>) -> AnyFields {
        AnyFields::Published(fields)
    }

    fn unwrap(fields: &AnyFields) -> Option<&Fields<Mp, Self>> {
        match fields {
            AnyFields::Published(fields) => Some(fields),
            AnyFields::Polar(_) => None,
        }
    }
}
