//! A sparse matrix in compressed rows, each scaled so that pivots can be compared.

use std::ops::Range;

use crate::error::{Result, SolverError};
use crate::numerics::solver::{Sparse, largest};

pub(super) struct Scaled {
    starts: Vec<usize>,
    pub columns: Vec<u32>,
    pub entries: Vec<f64>,
    /// For each unknown, the first unknown at the same grid point.
    pub sites: Vec<usize>,
}

impl Scaled {
    /// With the factors that bring the largest entry of each row to 1.
    pub fn new(Sparse { rows, sites }: Sparse) -> Result<(Self, Vec<f64>)> {
        let count = rows.iter().map(Vec::len).sum();
        let (columns, entries) = (Vec::with_capacity(count), Vec::with_capacity(count));
        let (mut matrix, mut scales) =
            (Self { starts: vec![0], columns, entries, sites }, Vec::new());
        for row in rows {
            let scale = largest((), row.iter().map(|(_, entry)| *entry)).recip();
            matrix.columns.extend(row.iter().map(|(column, _)| *column as u32));
            matrix.entries.extend(row.iter().map(|(_, entry)| entry * scale));
            matrix.starts.push(matrix.columns.len());
            scales.push(scale);
        }
        if scales.iter().any(|scale| scale.is_nan() || *scale == 0.0) {
            return Err(SolverError::NotFinite.into());
        }
        if scales.iter().any(|scale| scale.is_infinite()) || u32::try_from(count).is_err() {
            return Err(SolverError::Preconditioner.into());
        }
        Ok((matrix, scales))
    }

    pub fn size(&self) -> usize {
        self.sites.len()
    }

    /// Where a row lies in `columns` and `entries`.
    pub fn span(&self, row: usize) -> Range<usize> {
        self.starts[row]..self.starts[row + 1]
    }

    pub fn row(&self, row: usize) -> impl Iterator<Item = (usize, f64)> {
        let columns = self.columns[self.span(row)].iter().map(|&column| column as usize);
        columns.zip(self.entries[self.span(row)].iter().copied())
    }
}
