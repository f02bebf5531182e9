//! Blocks that together fill every row.

use std::sync::OnceLock;

use blackstring_precision::Real;
use rayon::prelude::*;

use super::Block;
use super::block::gather;
use super::jacobian::Linearisation;
use crate::solver::{Jacobian, LinearPrecision, Problem};

pub(crate) struct System<T> {
    blocks: Vec<Block<T>>,
    lowered: OnceLock<Vec<Block<f64>>>,
}

impl<T: Real> System<T> {
    pub fn new(blocks: Vec<Block<T>>) -> Self {
        Self { blocks, lowered: OnceLock::new() }
    }

    fn by_block(&self, u: &[T], values: impl Fn(&Block<T>) -> Vec<T> + Sync) -> Vec<T> {
        let parts: Vec<_> =
            self.blocks.par_iter().map(|block| (&block.rows, values(block))).collect();
        gather(u[0].constant(0), parts, u.len())
    }
}

impl<T: Real> Problem<T> for System<T> {
    fn residual(&self, u: &[T]) -> Vec<T> {
        self.by_block(u, |block| block.residuals(u))
    }

    fn variation(&self, u: &[T], v: &[T]) -> Vec<T> {
        self.by_block(u, |block| block.variations(u, v))
    }

    fn jacobian(&self, u: &[T], precision: LinearPrecision) -> Jacobian<T> {
        match precision {
            LinearPrecision::Working => {
                Jacobian::Working(Box::new(Linearisation::new(&self.blocks, u)))
            }
            LinearPrecision::F64 => {
                let lower = || self.blocks.iter().map(Block::lowered).collect();
                let u: Vec<f64> = u.iter().map(T::to_f64).collect();
                Jacobian::F64(Box::new(Linearisation::new(self.lowered.get_or_init(lower), &u)))
            }
        }
    }
}
