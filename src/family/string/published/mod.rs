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
mod infinity;
mod layout;
mod linear;
mod mesh;
mod near;
mod near_rows;
mod near_uniform;
mod radius;
mod reach;
mod resolution;
mod rows;
mod seam;
mod split;
mod system;
#[cfg(test)]
mod tests;
mod triple;

pub(crate) use layout::Published;
