//! How many points each patch gets, how far out the patches go, and the digits that they lose.
//!
//! The counts only have to be about right: a grid that falls short shows in the comparison, and
//! is followed by a finer one. The losses enter the bounds, and `tests/library/bounds` holds them.

use std::f64::consts::{LN_10, TAU};

use blackstring_precision::{Matrix, Real};

use super::layout::{FAR_START, PatchSpec, Plane, Region};
use crate::continuation::Refinement;
use crate::numerics::spectral::{Decay, Nodes};

/// The digits by which the last coefficient must be smaller than the error: joints differentiate it.
const TAIL_MARGIN: f64 = 2.0;

/// The digits that one direction of a patch needs beyond that. Fitted by coarsening one direction
/// at a time, for D from 5 to 20, so that all move the tension about as much.
struct Margin {
    in_five: f64,
    /// Its shares of the growth of [`tension_loss`] with D, and of the digits that [`cancellation`] takes.
    shares: [f64; 2],
}

impl Margin {
    fn of(region: Region, axis: usize) -> Self {
        use Region::{Collar, Core, EvenQuad, Far, HorizonQuad, Shell, WaistQuad};
        let (in_five, shares) = match (region, axis) {
            (Core { .. }, _) => (-0.7, [0.5, 0.3]),
            (Collar { .. } | Shell { .. }, 0) => (0.3, [0.6, 0.4]),
            (Collar { .. } | Shell { .. }, _) => (-0.9, [0.6, 0.5]),
            (WaistQuad | EvenQuad { at_wall: false }, 0) => (0.3, [0.8, 0.85]),
            (HorizonQuad | EvenQuad { at_wall: true }, 1) => (1.0, [0.9, 0.8]),
            (WaistQuad | HorizonQuad | EvenQuad { .. }, _) => (1.3, [0.7, 0.8]),
            (Far { .. }, 0) => (-0.2, [1.0, 1.2]),
            (Far { .. }, _) => (-0.9, [0.7, 0.9]),
        };
        Self { in_five, shares }
    }
}

/// The tension times the mass is a difference of the two fluxes. At the merger point it has this many
/// digits fewer than they have for each dimension above the given one.
const CANCELLED_A_DIMENSION: f64 = 0.37;
const CANCELS_FROM: f64 = 8.3;
/// The digits that the near singularity of the equations costs for each dimension above 10. An error
/// at x = L/2 grows on its way in to the horizon as the sphere's area falls.
const GROWTH_A_DIMENSION: f64 = 0.25;

/// The digits that cancel in the tension. `pinched` rises from 0 to 1 on the way to the merger point.
fn cancellation(dim: u32, pinched: f64) -> f64 {
    CANCELLED_A_DIMENSION * (f64::from(dim) - CANCELS_FROM).max(0.0) * pinched.clamp(0.0, 1.0)
}

/// Coefficients stay clear of noise for this many digits beyond those of the quantities.
const TRUST: f64 = 0.7;
/// The digits by which the source of the balance is below the error where its integral ends.
const READING_MARGIN: f64 = 1.5;

/// The digits lost in the tension at D = 5, and the power of d with which that loss grows: a source
/// in the equation for b has a factor d², and the tension is a small difference at large D.
/// Fitted to the errors of f64 against finer runs, for D from 5 to 24.
const TENSION_LOSS: f64 = 0.4;
const TENSION_POWER: f64 = 3.5;
/// The digits by which the error of a solution can exceed its preconditioned residual. Two grids often
/// share that error, so their difference does not show it.
const RESIDUAL_LOSS: f64 = 1.4;
/// The digits that rounding costs beside the derivatives', and how fast the fields grow with the
/// depth in ln w. Fitted as [`TENSION_LOSS`] is.
const ROUNDING_LOSS: f64 = 0.3;
const GROWTH_WITH_DEPTH: f64 = 0.02;

/// The points that a digit takes in D = 5, as solutions at 8 to 25 digits showed them.
mod points_a_digit {
    pub const CORE: f64 = 1.1;
    pub const SHELL: f64 = 1.5;
    pub const QUAD: f64 = 1.65;
    /// In the squared angle.
    pub const EVEN_QUAD: f64 = 1.1;
    pub const FAR: f64 = 1.4;
    /// In the angle of a ring: at the most, and times log₁₀ of its distance from the quads' corner.
    pub const MOST_IN_ANGLE: f64 = 0.9;
    pub const RING_ANGLE: f64 = 0.65;
    /// Along y in a far patch, times x/L at its inner edge.
    pub const FAR_ANGLE: f64 = 0.44;
    /// The horizon bends more sharply as D grows: the counts double over this many dimensions.
    pub const DOUBLING: f64 = 16.0;
    /// Those across the horizon, where the fields change over a distance of 1/d, double sooner.
    pub const DOUBLING_ACROSS: f64 = 8.0;
    /// Even where the fields are the bare cone's, a shell must resolve the perturbations that cross it.
    /// These points are for each unit of ln w.
    pub const LEAST_IN_SHELL: f64 = 1.2;
    /// Those modes are powers of w, whose coefficients fall ever faster.
    pub const BARE_SHELL: f64 = 1.15;
    /// A faint e^{-kx} lies under the smooth part of a far patch, and its coefficients fall more slowly.
    pub const LEAST_IN_FAR: f64 = 1.15;
}

/// In a patch this much longer than wide, building the derivative matrices costs more than using them.
/// Its length is rounded up to one of `SIZES` lengths below a power of two, so that patches share them.
const SLENDER: usize = 6;
const SIZES: usize = 16;

/// Coefficients that are still hidden in noise are taken to fall by at most this many digits a degree.
const STEEPEST: f64 = 1.2;
/// The same in a thin shell, and the width in ln w at which that is halved.
const STEEPEST_IN_THIN_SHELL: f64 = 1.4;
const HALVING_WIDTH: f64 = 5.0;

pub(crate) fn tension_loss(dim: u32) -> f64 {
    TENSION_LOSS + TENSION_POWER * (f64::from(dim - 3) / 2.0).log10()
}

/// The digits by which an error in the unknowns can grow in the charges.
pub(crate) fn charge_loss(dim: u32, pinched: f64) -> f64 {
    RESIDUAL_LOSS
        + tension_loss(dim)
        + cancellation(dim, pinched)
        + GROWTH_A_DIMENSION * f64::from(dim.saturating_sub(10))
}

/// Derivatives cost the square of the points, and the fields grow with the `depth` in ln w.
pub(crate) fn rounding_loss(depth: f64, digits: f64) -> f64 {
    ROUNDING_LOSS + 2.0 * (digits + 4.0).log10() + (1.0 + GROWTH_WITH_DEPTH * depth).log10()
}

/// What a resolution depends on, beside the digits.
#[derive(Clone, Copy)]
pub(crate) struct ResolutionModel {
    pub dim: u32,
    pub length: f64,
    /// The digits by which the family's errors grow anywhere.
    pub growth: f64,
    /// See [`cancellation`].
    pub pinched: f64,
}

impl ResolutionModel {
    /// The stretch of x/L over which the charges are integrated. Its source falls like x^d e^{-2kx}.
    fn reading(&self, digits: f64) -> [f64; 2] {
        let (digits, k) = (
            digits + READING_MARGIN + tension_loss(self.dim) + cancellation(self.dim, self.pinched),
            TAU / self.length,
        );
        let improve =
            |x: f64, _| 1.0 + (digits * LN_10 + f64::from(self.dim - 3) * x.ln()) / (2.0 * k);
        [FAR_START, (16.0 * (0..8).fold(1.0, improve) / self.length).ceil().max(12.0) / 16.0]
    }

    /// The far patches from x/L = `from` on. Cutting at x costs e^{-kx} in the fields.
    fn outskirts(&self, from: f64, digits: f64) -> Vec<Region> {
        let edge = 1.0 / self.length + digits * LN_10 / TAU;
        Region::far(from, edge.max(self.reading(digits)[1]))
    }

    /// The `inner` patches and the far ones, for a solution that is yet to be found.
    pub fn expected(&self, inner: Vec<Region>, digits: f64) -> Plane {
        let (far, reading) = (self.outskirts(FAR_START, digits), self.reading(digits));
        let spec = |region| PatchSpec {
            region,
            points: expected_points(region, self.dim, digits + self.growth),
        };
        Plane { patches: inner.into_iter().chain(far).map(spec).collect(), reading }
    }

    /// Gives each patch of `plane` nearly the points that `digits` usually take, if it has fewer.
    pub fn raise(&self, plane: &mut Plane, digits: f64) {
        for PatchSpec { region, points } in &mut plane.patches {
            let usual = expected_points(*region, self.dim, 0.9 * digits.max(0.0));
            *points = [0, 1].map(|axis| points[axis].max(usual[axis]));
        }
    }

    /// The digits that one direction needs beyond the tail's.
    fn margin(&self, region: Region, axis: usize) -> f64 {
        let Margin { in_five, shares: [of_loss, of_cancellation] } = Margin::of(region, axis);
        let loss = tension_loss(self.dim) - tension_loss(5);
        in_five
            + self.growth
            + of_loss * loss
            + of_cancellation * cancellation(self.dim, self.pinched)
    }

    /// The resolution that the decay of `series`, on `old`, calls for.
    pub fn refined<T: Real>(
        &self,
        old: &Plane,
        series: &[Matrix<T>],
        refinement: &Refinement,
    ) -> Plane {
        let Refinement { digits, final_digits, known_digits, strictly_finer, .. } = *refinement;
        let (reading, trusted) = (self.reading(digits), known_digits + TRUST);
        let points = |spec: &PatchSpec, series: &[Matrix<T>], axis: usize| {
            let wanted = digits + TAIL_MARGIN + self.margin(spec.region, axis);
            let (steepest, least) = match spec.axes()[axis].nodes {
                Nodes::Gauss => (trusted, 2),
                _ => (steepest(spec.region), least_points(spec.region, wanted)),
            };
            let decay = Decay::of(series, axis);
            let is_hidden =
                |degree: usize| decay.digits.get(degree).is_some_and(|&of| of >= trusted);
            // Deep in the cone all but the first coefficients are noise, so the count goes by the region.
            let most = match (spec.region, axis) {
                (Region::Core { .. } | Region::Shell { .. }, 1) if is_hidden(1) => {
                    expected_points(spec.region, self.dim, wanted)[1]
                }
                (Region::Shell { .. }, 0) if is_hidden(2) => {
                    least + (points_a_digit::BARE_SHELL * (wanted - trusted)) as usize
                }
                _ => usize::MAX,
            };
            let found = decay.points_for(wanted, trusted, steepest).min(most).max(least);
            if strictly_finer { found.max(spec.points[axis] + 1) } else { found }
        };
        let refine = |(spec, series): (&PatchSpec, _)| {
            let [radial, angular] = [0, 1].map(|axis| points(spec, series, axis));
            let is_shared = !strictly_finer && radial > SLENDER * angular;
            let unit = if is_shared { radial.next_power_of_two().div_ceil(SIZES) } else { 1 };
            PatchSpec { points: [radial.next_multiple_of(unit), angular], ..*spec }
        };
        let mut patches: Vec<PatchSpec> = old
            .patches
            .iter()
            .zip(series.chunks(series.len() / old.patches.len()))
            .map(refine)
            .collect();
        // All stages share their patches, so each hands the next its tangent too.
        for region in self.outskirts(old.edge(), final_digits) {
            let radial = patches[patches.len() - 1].points[0];
            patches.push(PatchSpec {
                region,
                points: [radial, expected_points(region, 5, digits)[1]],
            });
        }
        Plane { patches, reading }
    }
}

/// Points that give about `digits`, where there are no coefficients to go by yet.
fn expected_points(region: Region, dim: u32, digits: f64) -> [usize; 2] {
    use points_a_digit::*;
    let [p, across] =
        [DOUBLING, DOUBLING_ACROSS].map(|doubling| digits * (1.0 + f64::from(dim - 5) / doubling));
    // The series in the angle converge out to w = 0.45 L, which is 0.26 decades past the quads' arc.
    let ring = |edge: f64| {
        (MOST_IN_ANGLE * across + 2.0).min(RING_ANGLE * across / (0.26 - edge / LN_10) + 1.5)
    };
    let counts = match region {
        Region::Core { to } | Region::Collar { to } => [CORE * p + 3.0, ring(to)],
        Region::Shell { to, .. } => [SHELL * p + 3.0, ring(to)],
        Region::WaistQuad | Region::HorizonQuad => [QUAD * p + 3.0, QUAD * across + 3.0],
        Region::EvenQuad { .. } => [QUAD * p + 3.0, EVEN_QUAD * p + 4.0],
        Region::Far { from, .. } => [FAR * p + 3.0, FAR_ANGLE * p / from + 1.5],
    };
    [(counts[0].ceil() as usize).max(least_points(region, digits)), counts[1].ceil() as usize]
}

/// The fewest points in a direction other than an angle, whatever its first coefficients suggest.
fn least_points(region: Region, digits: f64) -> usize {
    match region {
        Region::Shell { from, to } => 5 + (points_a_digit::LEAST_IN_SHELL * (to - from)) as usize,
        Region::Far { .. } => 3 + (points_a_digit::LEAST_IN_FAR * digits) as usize,
        _ => 6,
    }
}

fn steepest(region: Region) -> f64 {
    match region {
        Region::Shell { from, to } => STEEPEST_IN_THIN_SHELL / (1.0 + (to - from) / HALVING_WIDTH),
        _ => STEEPEST,
    }
}
