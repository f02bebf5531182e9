//! Blocks that together fill every row.

use std::sync::OnceLock;

use blackstring_precision::{Dd, Real};

use super::block::Block;
use super::jacobian::Linearisation;
use crate::error::Result;
use crate::numerics::solver::{Jacobian, Problem};
use crate::run::{CancelToken, Krylov, LinearPrecision, Spread};

pub(crate) struct System<T> {
    blocks: Vec<Block<T>>,
    in_f64: OnceLock<Vec<Block<f64>>>,
    in_dd: OnceLock<Box<System<Dd>>>,
    krylov: Krylov,
}

impl<T: Real> System<T> {
    pub fn new(blocks: Vec<Block<T>>) -> Self {
        let (in_f64, in_dd, krylov) = Default::default();
        Self { blocks, in_f64, in_dd, krylov }
    }

    pub fn solved_by(self, krylov: Krylov) -> Self {
        Self { krylov, ..self }
    }

    pub fn into_blocks(self) -> Vec<Block<T>> {
        self.blocks
    }

    fn by_block(
        &self,
        u: &[T],
        values: impl Fn(&Block<T>) -> Result<Vec<T>> + Sync,
    ) -> Result<Vec<T>> {
        let parts = self.blocks.iter().spread(|block| Ok((&block.rows, values(block)?)));
        let mut whole = vec![u[0].constant(0); u.len()];
        for (rows, part) in parts.collect::<Result<Vec<_>>>()? {
            for (index, value) in part.into_iter().enumerate() {
                whole[rows[index % rows.len()][index / rows.len()]] += value;
            }
        }
        Ok(whole)
    }
}

impl<T: Real> Problem<T> for System<T> {
    fn residual(&self, u: &[T], cancel: &CancelToken) -> Result<Vec<T>> {
        self.by_block(u, |block| block.residuals(u, cancel))
    }

    fn variation(&self, u: &[T], v: &[T], cancel: &CancelToken) -> Result<Vec<T>> {
        self.by_block(u, |block| block.variations(u, v, cancel))
    }

    fn in_dd(&self) -> &dyn Problem<Dd> {
        // Not `get_or_init` alone: a rayon task that waited in it could deadlock its own thread.
        let lowered = self.in_dd.get().unwrap_or_else(|| {
            let system = System::new(self.blocks.iter().spread(Block::in_dd).collect());
            self.in_dd.get_or_init(|| Box::new(system))
        });
        lowered.as_ref()
    }

    fn krylov(&self) -> Krylov {
        self.krylov
    }

    fn jacobian(
        &self,
        u: &[T],
        precision: LinearPrecision,
        cancel: &CancelToken,
    ) -> Result<Jacobian<T>> {
        Ok(match precision {
            LinearPrecision::Working => {
                Jacobian::Working(Box::new(Linearisation::new(&self.blocks, u, cancel)?))
            }
            LinearPrecision::F64 => {
                let blocks =
                    self.in_f64.get_or_init(|| self.blocks.iter().map(Block::in_f64).collect());
                let u: Vec<f64> = u.iter().map(T::to_f64).collect();
                Jacobian::F64(Box::new(Linearisation::new(blocks, &u, cancel)?))
            }
        })
    }
}

#[cfg(test)]
impl<T: Real> System<T> {
    /// The largest gap between the Jacobian along `v`, in each of its forms, and a central
    /// difference of the residual. Each row's gap is relative to its size, if that is above 1.
    pub fn gap_to_differences(&self, u: &[T], v: &[T]) -> f64 {
        let (cancel, step) = (CancelToken::new(), -(T::bits(u[0].context()) as i32) / 3);
        let [ahead, behind] = [1, -1].map(|sign| {
            let moved = u.iter().zip(v).map(|(u, v)| v.clone().mul_int(sign).ldexp(step) + u);
            self.residual(&moved.collect::<Vec<T>>(), &cancel).unwrap()
        });
        let slope = |(ahead, behind): (T, T)| (ahead - behind).ldexp(-step - 1).to_f64();
        let differences: Vec<f64> = ahead.into_iter().zip(behind).map(slope).collect();
        let rounded = |values: &[T]| values.iter().map(T::to_f64).collect::<Vec<f64>>();
        let applied = [LinearPrecision::F64, LinearPrecision::Working].map(|linear| {
            match self.jacobian(u, linear, &cancel).unwrap() {
                Jacobian::F64(jacobian) => jacobian.apply(&rounded(v)),
                Jacobian::Working(jacobian) => rounded(&jacobian.apply(v)),
            }
        });
        let forms = applied.into_iter().chain([rounded(&self.variation(u, v, &cancel).unwrap())]);
        let gap = |(found, wanted): (f64, &f64)| (found - wanted) / wanted.abs().max(1.0);
        crate::numerics::solver::largest(
            (),
            forms.flat_map(|form| form.into_iter().zip(&differences).map(gap)),
        )
    }
}

#[cfg(test)]
mod tests {
    use blackstring_precision::{Dd, Scalar};

    use super::*;
    use crate::numerics::collocation::{Array, Equation};
    use crate::numerics::spectral::{Axis, Bases, Span};

    /// The product of the datum, the exponential of one sample, and another.
    struct Product;

    impl Equation for Product {
        fn residuals<S: Scalar>(&self, data: &[S], samples: &[S], out: &mut Vec<S>) {
            out.push(samples[0].exp() * &samples[1] * &data[0]);
        }
    }

    #[test]
    fn the_jacobian_matches_differences_in_pointwise_rows_and_in_sums() {
        let (bases, axes) = (Bases::<Dd>::new(()), [Axis::lobatto(6), Axis::gauss(4)]);
        let (array, all) = (Array::sequence([axes])[0], [Span::All; 2]);
        let block = |orders: [usize; 2], rows: Vec<usize>| {
            let sampler = |orders: [usize; 2]| {
                array.sampler(
                    [0, 1].map(|axis| bases.get(axes[axis]).at_nodes(Span::All, orders[axis])),
                )
            };
            let data = (1..=24).map(|point| Dd::ratio((), point, 7)).collect();
            Block::new(Product, vec![sampler([0, 0]), sampler(orders)], data, vec![rows])
        };
        let system =
            System::new(vec![block([2, 1], array.indices(all)), block([0, 1], vec![3; 24])]);
        let mut random = fastrand::Rng::with_seed(5);
        let [u, v] = [(); 2]
            .map(|()| -> Vec<Dd> { (0..24).map(|_| Dd::from_real((), &random.f64())).collect() });
        assert!(system.gap_to_differences(&u, &v) < 1e-11);
    }
}
