//! The finite-difference Jacobian, factored by a multifrontal LU.
//!
//! Its pivoting is limited, so a trial solve tests the factors. Where they fail, they are made again with more care.

mod dense;
mod frontal;
mod inverse;
mod panel;
mod subtree;
mod tree;

use super::sparse::Sparse;
use super::vectors::log10_size;
use crate::error::{Result, SolverError};
use crate::run::{CancelToken, LinearPrecision, both};
use frontal::{FactorOptions, Frontal};
use panel::Storage;
use subtree::Subtree;
use tree::Tree;

/// The ways to factor, the fastest first.
const TRIES: [FactorOptions; 3] = [
    FactorOptions { storage: Storage::Single, most_multiplier: 1e3, most_backward_error: 1e-2 },
    FactorOptions { storage: Storage::Double, most_multiplier: 1e4, most_backward_error: 1e-8 },
    FactorOptions {
        storage: Storage::Double,
        most_multiplier: f64::INFINITY,
        most_backward_error: 1e-8,
    },
];

pub(super) struct Preconditioner {
    /// What brings the largest entry of each row to 1, so that pivots can be compared.
    row_scales: Vec<f64>,
    factors: Subtree,
}

impl Preconditioner {
    pub fn new(matrix: Sparse, linear: LinearPrecision, cancel: &CancelToken) -> Result<Self> {
        let (tree, row_scales) = both(|| Tree::new(&matrix), || row_scales(&matrix));
        let row_scales = row_scales?;
        let frontal = Frontal::new(tree.ok_or(SolverError::Preconditioner)?, matrix, &row_scales);
        let mut tries = TRIES.into_iter().skip(usize::from(linear == LinearPrecision::Working));
        let factors = tries.find_map(|options| {
            let is_sound = |factors: &Subtree| {
                log10_backward_error(&frontal, factors) < options.most_backward_error.log10()
            };
            frontal.factor(options, cancel).filter(is_sound)
        });
        cancel.check()?;
        Ok(Self { row_scales, factors: factors.ok_or(SolverError::Preconditioner)? })
    }

    pub fn solve(&self, mut b: Vec<f64>) -> Vec<f64> {
        b.iter_mut().zip(&self.row_scales).for_each(|(b, scale)| *b *= scale);
        self.factors.solve(b)
    }

    #[cfg(test)]
    pub fn bytes(&self) -> usize {
        self.factors.bytes()
    }
}

fn row_scales(matrix: &Sparse) -> Result<Vec<f64>> {
    // The bits of sizes have their order, with NaN on top.
    let mut largest = vec![0; matrix.size()];
    matrix.visit(|row, _, value| largest[row] = largest[row].max(value.abs().to_bits()));
    let scales: Vec<f64> = largest.into_iter().map(|bits| f64::from_bits(bits).recip()).collect();
    if scales.iter().any(|scale| scale.is_nan() || *scale == 0.0) {
        return Err(SolverError::NotFinite.into());
    }
    if scales.iter().any(|scale| scale.is_infinite()) {
        return Err(SolverError::Preconditioner.into());
    }
    Ok(scales)
}

fn log10_backward_error(frontal: &Frontal, factors: &Subtree) -> f64 {
    // Any right-hand side without a pattern will do.
    let b = |row: usize| (row * 7919 % 1009) as f64 / 505.0 - 1.0;
    let mut residual: Vec<f64> = (0..frontal.matrix.size()).map(b).collect();
    let x = factors.solve(residual.clone());
    frontal.matrix.visit(|row, column, value| residual[row] -= value * x[column]);
    log10_size(&residual) - log10_size(&x)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::Error;
    use crate::numerics::solver::largest;

    /// Two coupled fields on a grid, with unsymmetric five-point rows.
    fn grid(side: usize) -> Sparse {
        let mut random = fastrand::Rng::with_seed(3);
        let points = side * side;
        let row = |row: usize| {
            let near = [1, points - 1, side, points - side]
                .map(|step| (row + step) % points + row / points * points);
            let mut entries: Vec<_> = near.iter().map(|&column| (column, -random.f64())).collect();
            entries.extend([(row, 2.0), (row, 2.5), ((row + points) % (2 * points), 0.3)]);
            entries
        };
        let sites = (0..2 * points).map(|row| row % points).collect();
        Sparse::from_rows(&Vec::from_iter((0..2 * points).map(row)), sites)
    }

    fn is_solved(matrix: Sparse) -> bool {
        let exact: Vec<f64> = (0..matrix.size()).map(|i| (i as f64).cos()).collect();
        let mut b = vec![0.0; exact.len()];
        matrix.visit(|row, column, value| b[row] += value * exact[column]);
        let preconditioner =
            Preconditioner::new(matrix, LinearPrecision::Working, &CancelToken::new()).unwrap();
        preconditioner.solve(b).iter().zip(&exact).all(|(x, y)| (x - y).abs() < 1e-9)
    }

    /// With one unknown at each site.
    fn scalar(rows: &[Vec<(usize, f64)>]) -> Sparse {
        Sparse::from_rows(rows, (0..rows.len()).collect())
    }

    fn cycle(n: usize) -> Vec<Vec<(usize, f64)>> {
        (0..n).map(|i| vec![((i + 1) % n, 1.0)]).collect()
    }

    #[test]
    fn a_grid_is_solved_even_with_rows_that_lack_a_diagonal() {
        assert!(is_solved(grid(40)) && is_solved(scalar(&cycle(100))));
        let mut bordered = grid(40);
        for (part, row) in [(0, 820), (820, 0)] {
            bordered.parts[part].iter_mut().for_each(|entry| entry.row = row);
        }
        assert!(is_solved(bordered));
    }

    #[test]
    fn a_chain_whose_modes_both_decay_is_solved_by_delaying_pivots() {
        // u'' + 1.3u' + u = 0, with both conditions at the start.
        let n = 600;
        let mut rows: Vec<_> =
            (0..n).map(|i| vec![(i.max(1) - 1, 0.74), (i, -1.84), (i + 1, 1.26)]).collect();
        (rows[0], rows[n - 1]) = (vec![(0, 1.0), (1, -1.0)], vec![(0, 1.0)]);
        assert!(is_solved(scalar(&rows)));
    }

    #[test]
    fn a_grid_with_many_tiny_diagonals_is_solved_by_delaying_several_pivots_at_once() {
        let mut matrix = grid(30);
        for entry in matrix.parts.iter_mut().step_by(7).flatten() {
            entry.value *= if entry.row == entry.column { 1e-9 } else { 1.0 };
        }
        assert!(is_solved(matrix));
    }

    #[test]
    fn a_chain_too_long_for_any_stack_is_solved() {
        let n = 200_000;
        let row = |i: usize| vec![(i.max(1) - 1, -1.0), (i, 3.0), ((i + 1).min(n - 1), -1.0)];
        assert!(is_solved(scalar(&Vec::from_iter((0..n).map(row)))));
    }

    #[test]
    fn halved_factors_give_six_digits_and_stay_linear() {
        let [halved, whole] = [LinearPrecision::F64, LinearPrecision::Working]
            .map(|linear| Preconditioner::new(grid(30), linear, &CancelToken::new()).unwrap());
        let b = |scale: f64| (0..1800).map(|i| scale * f64::from(i).cos()).collect();
        let gap = |x: Vec<f64>, y: Vec<f64>, scale: f64| {
            largest((), x.iter().zip(y).map(|(x, y)| x - y / scale))
        };
        assert!((1e-10..1e-6).contains(&gap(halved.solve(b(1.0)), whole.solve(b(1.0)), 1.0)));
        assert!(gap(halved.solve(b(1.0)), halved.solve(b(0.3)), 0.3) < 1e-14);
    }

    #[test]
    fn a_nan_a_singular_matrix_and_pivots_that_no_front_holds_are_errors() {
        let after_first = |row| vec![vec![(0, 1.0), (1, 2.0)], row];
        for (rows, error) in [
            (after_first(vec![(1, f64::NAN)]), SolverError::NotFinite),
            (after_first(vec![]), SolverError::Preconditioner),
            (after_first(vec![(0, 2.0), (1, 4.0)]), SolverError::Preconditioner),
            (cycle(1000), SolverError::Preconditioner),
        ] {
            let matrix = scalar(&rows);
            let found = Preconditioner::new(matrix, LinearPrecision::F64, &CancelToken::new());
            assert!(matches!(found, Err(Error::Solver(found)) if found == error));
        }
    }
}
