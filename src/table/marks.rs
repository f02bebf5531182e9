//! Checks that the points or commas in the numbers are decimal marks, and not thousands separators.

use super::fault::fault;
use crate::error::{Result, shown};
use crate::written::DecimalMark;

/// The marks seen so far. In each array, entry 0 is for points and entry 1 for commas.
#[derive(Default)]
pub(super) struct DecimalMarks {
    /// The line and the text of the first wanted cell that has the mark.
    first: [Option<(usize, String)>; 2],
    /// Whether some cell has the mark where it cannot be a thousands separator.
    is_decimal: [bool; 2],
}

impl DecimalMarks {
    /// A wanted cell comes with its line and its text.
    pub fn see(&mut self, mark: DecimalMark, wanted: Option<(usize, &str)>) {
        let kind = usize::from(mark.is_comma);
        self.is_decimal[kind] |= !mark.may_be_thousands;
        if let Some((line, cell)) = wanted {
            self.first[kind].get_or_insert_with(|| (line, shown(cell)));
        }
    }

    pub fn require_clear(&self, separator: char) -> Result<()> {
        let (is_comma, (line, cell)) = match &self.first {
            [None, None] => return Ok(()),
            [Some(point), None] => (false, point),
            [None, Some(comma)] => (true, comma),
            [Some((point_line, point)), Some((line, comma))] => {
                let cause = format!(
                    "the table mixes decimal marks: \"{comma}\" here, and \"{point}\" on line \
                     {point_line}; use one, and no thousands separators"
                );
                return Err(fault(*line, cause));
            }
        };
        let [own, other] = [is_comma, !is_comma].map(|mark| self.is_decimal[usize::from(mark)]);
        // Spreadsheets separate by semicolons where the comma is the decimal mark.
        let is_usual = is_comma == (separator == ';');
        if own || (is_usual && !other) {
            return Ok(());
        }
        let cause = format!(
            "the mark in \"{cell}\" may set off decimals or thousands; remove it, or add a \
             fourth decimal"
        );
        Err(fault(*line, cause))
    }
}
