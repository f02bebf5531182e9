//! The finite-difference Jacobian, factored in f64.

use blackstring_precision::clear_vector_registers;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::lu::{self, LuRef, NumericLu, SymbolicLu};
use faer::sparse::{SparseRowMatRef, SymbolicSparseRowMatRef};
use faer::{Conj, MatMut, Par};

use super::SolverError;

/// A square matrix as its rows, each a list of (column, entry) by rising column.
pub(crate) type SparseRows = Vec<Vec<(usize, f64)>>;

pub(super) struct Preconditioner {
    /// What brings the largest entry of each row to 1, so that pivots can be compared.
    row_scales: Vec<f64>,
    symbolic: SymbolicLu<usize>,
    numeric: NumericLu<usize, f64>,
}

impl Preconditioner {
    pub fn new(rows: &SparseRows) -> Result<Self, SolverError> {
        let (mut starts, mut columns, mut entries) = (vec![0], Vec::new(), Vec::new());
        let mut row_scales = Vec::with_capacity(rows.len());
        for row in rows {
            let scale = row.iter().fold(0.0, |most, (_, entry)| entry.abs().max(most)).recip();
            columns.extend(row.iter().map(|(column, _)| *column));
            entries.extend(row.iter().map(|(_, entry)| entry * scale));
            starts.push(columns.len());
            row_scales.push(scale);
        }
        if !entries.iter().all(|entry| entry.is_finite()) {
            return Err(SolverError::NotFinite);
        }
        let n = rows.len();
        let pattern = SymbolicSparseRowMatRef::new_checked(n, n, &starts, None, &columns);
        let factor = || {
            let matrix = SparseRowMatRef::new(pattern, &entries).to_col_major().ok()?;
            let symbolic = lu::factorize_symbolic_lu(matrix.symbolic(), Default::default()).ok()?;
            let scratch =
                symbolic.factorize_numeric_lu_scratch::<f64>(Par::Seq, Default::default());
            let mut memory = MemBuffer::try_new(scratch).ok()?;
            let (mut numeric, stack) = (NumericLu::new(), MemStack::new(&mut memory));
            symbolic
                .factorize_numeric_lu(
                    &mut numeric,
                    matrix.as_ref(),
                    Par::Seq,
                    stack,
                    Default::default(),
                )
                .ok()?;
            clear_vector_registers();
            Some(Self { row_scales, symbolic, numeric })
        };
        factor().ok_or(SolverError::Preconditioner)
    }

    pub fn solve(&self, mut b: Vec<f64>) -> Vec<f64> {
        b.iter_mut().zip(&self.row_scales).for_each(|(b, scale)| *b *= scale);
        let mut memory = MemBuffer::new(self.symbolic.solve_in_place_scratch::<f64>(1, Par::Seq));
        let column = MatMut::from_column_major_slice_mut(&mut b, self.row_scales.len(), 1);
        LuRef::new_unchecked(&self.symbolic, &self.numeric).solve_in_place_with_conj(
            Conj::No,
            column,
            Par::Seq,
            MemStack::new(&mut memory),
        );
        clear_vector_registers();
        b
    }
}
