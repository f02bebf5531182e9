//! The finite-difference Jacobian, factored by a sparse LU.
//!
//! A multifrontal factorisation comes first: it is several times faster than a general one and runs
//! on all threads, but its pivoting is limited. Where a trial solve shows that this was
//! not enough, faer's sparse LU, which pivots freely, takes over.

mod dense;
mod front;
mod frontal;
mod general;
mod inverse;
mod lines;
mod scaled;
mod tree;

use super::problem::Sparse;
use super::vectors::largest;
use crate::error::{Result, SolverError};
use crate::run::{CancelToken, LinearPrecision};
use frontal::{FactorOptions, Frontal};
use general::General;
use lines::Storage;
use scaled::Scaled;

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
    factors: Factors,
}

enum Factors {
    Frontal(Box<Frontal>),
    General(Box<General>),
}

impl Preconditioner {
    pub fn new(matrix: Sparse, linear: LinearPrecision, cancel: &CancelToken) -> Result<Self> {
        let (matrix, row_scales) = Scaled::new(matrix)?;
        let tries = if cfg!(feature = "faer-lu") { &[][..] } else { &TRIES };
        let mut tries = tries.iter().copied().skip(usize::from(linear == LinearPrecision::Working));
        let frontal = tries.find_map(|options| {
            let is_sound =
                |frontal: &Frontal| backward_error(&matrix, frontal) < options.most_backward_error;
            Frontal::new(&matrix, options, cancel).filter(is_sound)
        });
        cancel.check()?;
        let factors = match frontal {
            Some(frontal) => Factors::Frontal(Box::new(frontal)),
            None => Factors::General(Box::new(
                General::new(&matrix).ok_or(SolverError::Preconditioner)?,
            )),
        };
        Ok(Self { row_scales, factors })
    }

    pub fn solve(&self, mut b: Vec<f64>) -> Vec<f64> {
        b.iter_mut().zip(&self.row_scales).for_each(|(b, scale)| *b *= scale);
        match &self.factors {
            Factors::Frontal(frontal) => frontal.solve(b),
            Factors::General(general) => general.solve(b),
        }
    }

    /// Of multifrontal factors.
    #[cfg(test)]
    pub fn bytes(&self) -> usize {
        if let Factors::Frontal(frontal) = &self.factors { frontal.root.bytes() } else { 0 }
    }
}

fn backward_error(matrix: &Scaled, frontal: &Frontal) -> f64 {
    // Any right-hand side without a pattern will do.
    let b = |row: usize| (row * 7919 % 1009) as f64 / 505.0 - 1.0;
    let x = frontal.solve((0..matrix.size()).map(b).collect());
    let residual =
        |row| matrix.row(row).fold(-b(row), |sum, (column, entry)| sum + entry * x[column]);
    largest((), (0..matrix.size()).map(residual)) / largest((), x.iter().copied())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::Error;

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
        Sparse {
            rows: (0..2 * points).map(row).collect(),
            sites: (0..2 * points).map(|row| row % points).collect(),
        }
    }

    /// Whether the frontal factors were kept, once the solve is seen to be right.
    fn solves_frontally(matrix: Sparse) -> bool {
        let exact: Vec<f64> = (0..matrix.rows.len()).map(|i| (i as f64).cos()).collect();
        let b = matrix
            .rows
            .iter()
            .map(|row| row.iter().map(|&(j, entry)| entry * exact[j]).sum())
            .collect();
        let preconditioner =
            Preconditioner::new(matrix, LinearPrecision::Working, &CancelToken::new()).unwrap();
        assert!(preconditioner.solve(b).iter().zip(&exact).all(|(x, y)| (x - y).abs() < 1e-9));
        matches!(preconditioner.factors, Factors::Frontal(_))
    }

    #[test]
    fn a_grid_is_solved_by_fronts_even_with_rows_that_lack_a_diagonal() {
        assert!(solves_frontally(grid(40)));
        let mut bordered = grid(40);
        bordered.rows.swap(0, 820);
        assert!(solves_frontally(bordered));
    }

    #[test]
    fn pivots_that_no_front_holds_fall_to_the_general_factors() {
        let n = 1000;
        let rows = (0..n).map(|i| vec![((i + 1) % n, 1.0)]).collect();
        assert!(!solves_frontally(Sparse { rows, sites: (0..n).collect() }));
    }

    #[test]
    fn a_chain_whose_modes_both_decay_is_solved_by_delaying_pivots() {
        // u'' + 1.3u' + u = 0, with both conditions at the start.
        let n = 600;
        let mut rows: Vec<_> =
            (0..n).map(|i| vec![(i.max(1) - 1, 0.74), (i, -1.84), (i + 1, 1.26)]).collect();
        (rows[0], rows[n - 1]) = (vec![(0, 1.0), (1, -1.0)], vec![(0, 1.0)]);
        assert!(solves_frontally(Sparse { rows, sites: (0..n).collect() }));
    }

    #[test]
    fn a_chain_too_long_for_any_stack_is_solved_by_fronts() {
        let n = 200_000;
        let row = |i: usize| vec![(i.max(1) - 1, -1.0), (i, 3.0), ((i + 1).min(n - 1), -1.0)];
        assert!(solves_frontally(Sparse {
            rows: (0..n).map(row).collect(),
            sites: (0..n).collect()
        }));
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
    fn a_nan_and_an_empty_row_are_errors() {
        for (row, error) in
            [(vec![(1, f64::NAN)], SolverError::NotFinite), (vec![], SolverError::Preconditioner)]
        {
            let matrix = Sparse { rows: vec![vec![(0, 1.0)], row], sites: vec![0, 1] };
            let found = Preconditioner::new(matrix, LinearPrecision::F64, &CancelToken::new());
            assert!(matches!(found, Err(Error::Solver(found)) if found == error));
        }
    }
}
