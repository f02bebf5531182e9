//! Gaussian elimination in f64, with row pivoting, for a matrix whose rows are short runs.

use crate::error::{Result, SolverError};
use crate::run::CancelToken;

/// A row that is zero but for a run of entries.
pub(super) struct BandRow {
    pub start: usize,
    pub entries: Vec<f64>,
}

impl BandRow {
    /// Pads the run with zeros up to the column `end`.
    fn extend_to(&mut self, end: usize) {
        self.entries.resize(self.entries.len().max(end - self.start), 0.0);
    }
}

/// The factors L and U, in the place of the matrix. Each row has the index that it came with.
pub(super) struct Staircase(Vec<(usize, BandRow)>);

impl Staircase {
    /// Factors a square matrix whose rows come in the order of their starts.
    pub fn new(rows: Vec<BandRow>, cancel: &CancelToken) -> Result<Self> {
        let mut rows: Vec<_> = rows.into_iter().enumerate().collect();
        let mut begun = 0;
        for column in 0..rows.len() {
            cancel.check()?;
            begun += rows[begun..].iter().take_while(|(_, row)| row.start <= column).count();
            let size = |index: &usize| {
                let BandRow { start, entries } = &rows[*index].1;
                entries.get(column - start).map_or(0.0, |entry| entry.abs())
            };
            let best = (column..begun).max_by(|one, other| size(one).total_cmp(&size(other)));
            let best =
                best.filter(|best| size(best).is_normal()).ok_or(SolverError::Preconditioner)?;
            rows.swap(column, best);
            let (done, rest) = rows[..begun].split_at_mut(column + 1);
            let pivot = &done[column].1;
            let pivot = &pivot.entries[column - pivot.start..];
            for (_, row) in rest {
                row.extend_to(column + pivot.len());
                let entries = &mut row.entries[column - row.start..];
                let factor = entries[0] / pivot[0];
                if factor != 0.0 {
                    entries
                        .iter_mut()
                        .zip(pivot)
                        .for_each(|(entry, above)| *entry -= factor * above);
                }
                entries[0] = factor;
            }
        }
        Ok(Self(rows))
    }

    pub fn solve(&self, right: &[f64]) -> Vec<f64> {
        let dot =
            |one: &[f64], other: &[f64]| one.iter().zip(other).map(|(x, y)| x * y).sum::<f64>();
        let mut u = Vec::with_capacity(right.len());
        for (index, row) in &self.0 {
            u.push(right[*index] - dot(&row.entries, &u[row.start..]));
        }
        for (i, (_, row)) in self.0.iter().enumerate().rev() {
            let entries = &row.entries[i - row.start..];
            u[i] = (u[i] - dot(&entries[1..], &u[i + 1..])) / entries[0];
        }
        u
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn factored(rows: &[(usize, &[f64])]) -> Result<Staircase> {
        let rows =
            rows.iter().map(|&(start, entries)| BandRow { start, entries: entries.to_vec() });
        Staircase::new(rows.collect(), &CancelToken::new())
    }

    #[test]
    fn a_zero_pivot_is_passed_over_and_a_singular_matrix_is_refused() {
        let rows: [(usize, &[f64]); 3] =
            [(0, &[0.0, 2.0]), (0, &[4.0, 1.0, 1.0]), (1, &[1.0, 2.0])];
        assert_eq!(factored(&rows).unwrap().solve(&[4.0, 9.0, 8.0]), [1.0, 2.0, 3.0]);
        assert!(factored(&[(0, &[1.0, 2.0]), (0, &[2.0, 4.0])]).is_err());
    }
}
