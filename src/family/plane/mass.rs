//! The row that holds a solution by its mass.

use blackstring_precision::{Real, Scalar};

use super::mesh::PlaneMesh;
use crate::numerics::collocation::{Block, Equation, Linear, Read, Sampler};

/// One term of ∫ e^{-α-dγ} dx, from its weight and from a and c.
struct Volume {
    d: i32,
}

impl Equation for Volume {
    fn residuals<S: Scalar>(&self, data: &[S], samples: &[S], out: &mut Vec<S>) {
        let (weight, [a, c]): (&S, [&S; 2]) = (Read::read(data), Read::read(samples));
        out.push((c.clone().mul_int(-self.d) - a).exp() * weight);
    }
}

impl<T: Real> PlaneMesh<T> {
    /// (d-1)/2 · (M - `mass`) times the integral that the fluxes are divided by, over its flat value.
    /// The constant terms need a sampler of one value, and `any` will do.
    pub fn mass_row(&self, mass: &T, row: usize, any: &Sampler<T>) -> Vec<Block<T>> {
        let (d, mut blocks) = (self.d, Vec::new());
        let scale = mass.constant(1).ldexp(-self.log2_flat_volume());
        for piece in &self.stretch {
            let ([a, b, c], last) = (piece.samplers.clone(), piece.weights.len() - 1);
            let sign = |node: usize| i32::from(node == last) - i32::from(node == 0);
            let rises = (0..=last).map(|node| scale.clone().mul_int(sign(node)));
            let rises = rises.flat_map(|weight| [weight.clone(), weight.div_int(d)]);
            let weights = piece
                .weights
                .iter()
                .map(|weight| (weight.times(mass) * &scale).mul_int(1 - d).div_int(2));
            let (rows, constant) =
                (vec![vec![row; last + 1]], vec![mass.constant(0), piece.width.times(&scale)]);
            blocks.push(Block::new(Linear, vec![a.clone(), b], rises.collect(), rows.clone()));
            blocks.push(Block::new(Volume { d }, vec![a, c], weights.collect(), rows));
            blocks.push(Block::new(Linear, vec![any.clone()], constant, vec![vec![row]]));
        }
        blocks
    }
}
