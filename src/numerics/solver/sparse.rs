//! A square sparse matrix, as a list of its entries.

#[derive(Clone, Copy, Default)]
pub(crate) struct Entry {
    pub row: u32,
    pub column: u32,
    pub value: f64,
}

pub(crate) struct Sparse {
    /// In any order, and in the parts that they were made in. Entries in one place add up.
    pub parts: Vec<Vec<Entry>>,
    /// For each unknown, the first unknown at the same grid point.
    pub sites: Vec<usize>,
}

impl Sparse {
    pub fn size(&self) -> usize {
        self.sites.len()
    }

    /// Visits the row, the column and the value of each entry.
    #[inline]
    pub fn visit(&self, mut visit: impl FnMut(usize, usize, f64)) {
        for part in &self.parts {
            for entry in part {
                visit(entry.row as usize, entry.column as usize, entry.value);
            }
        }
    }

    /// Each row as (column, value).
    #[cfg(test)]
    pub fn from_rows(rows: &[Vec<(usize, f64)>], sites: Vec<usize>) -> Self {
        let part = |(row, entries): (u32, &Vec<(usize, f64)>)| {
            entries.iter().map(|&(at, value)| Entry { row, column: at as u32, value }).collect()
        };
        Self { parts: (0..).zip(rows).map(part).collect(), sites }
    }
}
