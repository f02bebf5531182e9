//! Dense matrices, stored row by row.

use crate::Real;

/// An owned matrix.
#[derive(Clone, Debug, PartialEq)]
pub struct Matrix<T> {
    shape: [usize; 2],
    entries: Vec<T>,
}

/// A borrowed matrix.
#[derive(Debug)]
pub struct View<'a, T> {
    pub(crate) shape: [usize; 2],
    pub(crate) entries: &'a [T],
}

impl<T> Clone for View<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for View<'_, T> {}

impl<T> Matrix<T> {
    /// The matrix whose entry in row `i` and column `j` is `entry(i, j)`.
    pub fn from_fn(shape: [usize; 2], mut entry: impl FnMut(usize, usize) -> T) -> Self {
        let mut entries = Vec::with_capacity(shape[0] * shape[1]);
        for i in 0..shape[0] {
            entries.extend((0..shape[1]).map(|j| entry(i, j)));
        }
        Self { shape, entries }
    }

    /// Borrows the matrix.
    pub fn view(&self) -> View<'_, T> {
        View { shape: self.shape, entries: &self.entries }
    }

    /// The entries, row by row.
    pub fn into_entries(self) -> Vec<T> {
        self.entries
    }
}

impl<'a, T> View<'a, T> {
    /// Reads `entries` as rows of `columns` entries. An incomplete last row is left out.
    pub fn new(entries: &'a [T], columns: usize) -> Self {
        let rows = entries.len().checked_div(columns).unwrap_or(0);
        Self { shape: [rows, columns], entries: &entries[..rows * columns] }
    }

    /// The numbers of rows and of columns.
    pub fn shape(self) -> [usize; 2] {
        self.shape
    }

    /// The entries, row by row.
    pub fn entries(self) -> &'a [T] {
        self.entries
    }

    /// Row `i`, which must exist.
    pub fn row(self, i: usize) -> &'a [T] {
        &self.entries[i * self.shape[1]..][..self.shape[1]]
    }

    /// The entries in the given rows, which must exist.
    pub fn pick_rows(self, rows: &[usize]) -> Matrix<T>
    where
        T: Clone,
    {
        let mut entries = Vec::with_capacity(rows.len() * self.shape[1]);
        rows.iter().for_each(|&i| entries.extend_from_slice(self.row(i)));
        Matrix { shape: [rows.len(), self.shape[1]], entries }
    }

    /// Applies `function` to each entry.
    pub fn map<U>(self, function: impl FnMut(&T) -> U) -> Matrix<U> {
        Matrix { shape: self.shape, entries: self.entries.iter().map(function).collect() }
    }
}

impl<T: Real> View<'_, T> {
    /// The transpose.
    pub fn transposed(self) -> Matrix<T> {
        Matrix::from_fn([self.shape[1], self.shape[0]], |i, j| self.row(j)[i].clone())
    }

    /// The product `self · other`. It is empty if a factor is, or if the shapes do not agree.
    pub fn times(self, other: View<'_, T>) -> Matrix<T> {
        let shape = [self.shape[0], other.shape[1]];
        match self.entries.first() {
            Some(first) if self.shape[1] == other.shape[0] && shape[1] > 0 => {
                let mut entries = vec![first.constant(0); shape[0] * shape[1]];
                T::product(self, other, &mut entries);
                Matrix { shape, entries }
            }
            _ => Matrix { shape: [0, 0], entries: Vec::new() },
        }
    }
}
