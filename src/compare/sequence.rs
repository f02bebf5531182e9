//! The rows of a resolution study.

use std::collections::BTreeMap;

use blackstring_precision::Real;

use super::convergence::{Convergence, law};
use super::plan::Plan;
use super::question::wide;
use super::report::ComparedRow;
use super::sheet::{Key, SheetRow};
use crate::error::Result;

/// An error counts for a law if it is this many times what rounding and the truth leave open.
const CLEARANCE: u32 = 3;

/// What the rows of one sequence have in common: the dimension, the point, the mode and the place.
type SequenceKey = (Key, Option<String>, usize, Key);

impl Plan<'_> {
    /// The short cell of a row that is placed, if it has just one. In a sequence that is its control parameter.
    pub fn control(&self, row: &SheetRow) -> Option<usize> {
        let mut short = self.placing.iter().filter(|&&at| Key::is_short(&row.numbers[at]));
        short.next().filter(|_| short.next().is_none()).copied()
    }

    /// The rows that differ only in their resolution, by their indices and from the coarsest on.
    pub fn sequences(&self) -> Result<Vec<Vec<usize>>> {
        let (rows, mut all) =
            (&self.sheet.rows, BTreeMap::<(SequenceKey, Option<usize>), Vec<usize>>::new());
        for (index, row) in rows.iter().enumerate().filter(|(_, row)| row.resolution.is_some()) {
            let (place, control) = match self.control(row) {
                Some(at) => (Key::exact(row.numbers[at].value.to_rational()), Some(at)),
                None if self.placing.is_empty() => (self.place(row)?, None),
                None => continue,
            };
            all.entry(((row.dim.clone(), row.point.clone(), row.mode, place), control))
                .or_default()
                .push(index);
        }
        let mut all: Vec<Vec<usize>> = all.into_values().collect();
        all.iter_mut().for_each(|own| own.sort_by_key(|&index| &rows[index].resolution));
        all.retain(|own| rows[own[0]].resolution != rows[own[own.len() - 1]].resolution);
        all.sort();
        Ok(all)
    }

    /// The law of each column in one `sequence`, where two or more of its errors stand out.
    pub fn convergence(&self, sequence: &[usize], found: &[ComparedRow]) -> Vec<Convergence> {
        let sheet = self.sheet;
        let of_column = |(at, column): (usize, usize)| {
            let error = |&index: &usize| {
                let (row, error) = (&sheet.rows[index], &found[index].cells[at].error);
                let open =
                    error.error().to_rational().clone() + row.numbers[column].resolution() / 2u32;
                let size = error.value().to_rational().clone().abs();
                (size > open * CLEARANCE)
                    .then_some([row.resolution.as_ref()?.to_f64(), wide(&size).log10_abs()])
            };
            let law = law(&Vec::from_iter(sequence.iter().filter_map(error)))?;
            let lines = sequence.iter().map(|&index| sheet.rows[index].line).collect();
            Some(Convergence { column: sheet.columns[column].heading.clone(), lines, law })
        };
        self.judged().into_iter().enumerate().filter_map(of_column).collect()
    }
}
