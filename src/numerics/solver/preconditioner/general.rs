//! faer's sparse LU, which `scripts/bench lu` holds the multifrontal one against.

use blackstring_precision::clear_vector_registers;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::lu::{LuRef, NumericLu, SymbolicLu, factorize_symbolic_lu};
use faer::sparse::{SparseColMat, Triplet};
use faer::{Conj, MatMut, Par};

use crate::numerics::solver::Sparse;

pub(super) struct General {
    symbolic: SymbolicLu<usize>,
    numeric: NumericLu<usize, f64>,
}

impl General {
    pub fn new(matrix: &Sparse, row_scales: &[f64]) -> Option<Self> {
        let (n, mut triplets) = (matrix.size(), Vec::new());
        matrix.visit(|i, j, value| triplets.push(Triplet::new(i, j, value * row_scales[i])));
        let matrix = SparseColMat::try_new_from_triplets(n, n, &triplets).ok()?;
        let symbolic = factorize_symbolic_lu(matrix.symbolic(), Default::default()).ok()?;

        let scratch = symbolic.factorize_numeric_lu_scratch::<f64>(Par::Seq, Default::default());
        let mut memory = MemBuffer::try_new(scratch).ok()?;
        let stack = MemStack::new(&mut memory);
        let mut numeric = NumericLu::new();
        let is_factored = symbolic
            .factorize_numeric_lu(
                &mut numeric,
                matrix.as_ref(),
                Par::Seq,
                stack,
                Default::default(),
            )
            .is_ok();
        clear_vector_registers();
        is_factored.then_some(Self { symbolic, numeric })
    }

    pub fn solve(&self, mut b: Vec<f64>) -> Vec<f64> {
        let n = b.len();
        let mut memory = MemBuffer::new(self.symbolic.solve_in_place_scratch::<f64>(1, Par::Seq));
        LuRef::new_unchecked(&self.symbolic, &self.numeric).solve_in_place_with_conj(
            Conj::No,
            MatMut::from_column_major_slice_mut(&mut b, n, 1),
            Par::Seq,
            MemStack::new(&mut memory),
        );
        clear_vector_registers();
        b
    }
}
