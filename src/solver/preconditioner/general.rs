//! faer's sparse LU.

use blackstring_precision::clear_vector_registers;
use faer::MatMut;
use faer::linalg::solvers::Solve;
use faer::sparse::linalg::solvers::Lu;
use faer::sparse::{SparseColMat, Triplet};

use super::Sparse;

pub(super) struct General(Lu<usize, f64>);

impl General {
    pub fn new(matrix: &Sparse) -> Option<Self> {
        let n = matrix.rows.len();
        let rows = matrix.rows.iter().enumerate();
        let triplets: Vec<_> = rows
            .flat_map(|(i, row)| row.iter().map(move |&(j, entry)| Triplet::new(i, j, entry)))
            .collect();
        let factors = SparseColMat::try_new_from_triplets(n, n, &triplets).ok()?.sp_lu();
        clear_vector_registers();
        factors.ok().map(Self)
    }

    pub fn solve(&self, mut b: Vec<f64>) -> Vec<f64> {
        let n = b.len();
        self.0.solve_in_place(MatMut::from_column_major_slice_mut(&mut b, n, 1));
        clear_vector_registers();
        b
    }
}
