//! A short table, and its lines as text.

use crate::error::printable;

/// The least width of the names in a list of values.
const NAME_WIDTH: usize = 14;
const GAP: &str = "  ";

#[derive(Default)]
pub(super) struct Column {
    pub heading: String,
    /// The least width in text.
    pub width: usize,
    pub is_flush_right: bool,
    /// What stands before each cell in text, where the table then needs no line of headings.
    pub lead: String,
}

impl Column {
    pub fn new(heading: impl ToString, width: usize) -> Self {
        Self { heading: heading.to_string(), width, ..Self::default() }
    }

    pub fn flush_right(self) -> Self {
        Self { is_flush_right: true, ..self }
    }
}

#[derive(Default)]
pub(crate) struct Table {
    pub(super) title: String,
    pub(super) columns: Vec<Column>,
    pub(super) rows: Vec<Vec<String>>,
    pub(super) is_flush_left: bool,
}

impl Table {
    /// A list of names, each with its value.
    pub fn of_values(
        title: &str,
        rows: impl IntoIterator<Item = (impl ToString, impl ToString)>,
    ) -> Self {
        let row =
            |(name, value): (_, _)| vec![ToString::to_string(&name), ToString::to_string(&value)];
        let columns = vec![Column::new("", NAME_WIDTH), Column::default()];
        Self {
            title: title.into(),
            columns,
            rows: rows.into_iter().map(row).collect(),
            is_flush_left: false,
        }
    }

    /// The headings, unless there are none.
    pub(super) fn headings(&self) -> Option<Vec<String>> {
        let all: Vec<String> = self.columns.iter().map(|column| column.heading.clone()).collect();
        all.iter().any(|heading| !heading.is_empty()).then_some(all)
    }

    pub(super) fn lines(&self) -> Vec<String> {
        let has_leads = self.columns.iter().any(|column| !column.lead.is_empty());
        let headings = self.headings().filter(|_| !has_leads);
        let led = |row: &Vec<String>| -> Vec<String> {
            row.iter()
                .zip(&self.columns)
                .map(|(cell, of)| of.lead.clone() + &printable(cell))
                .collect()
        };
        let rows: Vec<_> = headings.iter().chain(&self.rows).map(led).collect();
        let width = |(at, column): (usize, &Column)| {
            rows.iter().map(|row| row[at].chars().count()).fold(column.width, usize::max)
        };
        let widths: Vec<usize> = self.columns.iter().enumerate().map(width).collect();
        let line = |row: &Vec<String>| {
            let cells =
                row.iter().zip(&self.columns).zip(&widths).map(|((cell, column), width)| {
                    let padding = " ".repeat(width - cell.chars().count());
                    if column.is_flush_right { padding + cell } else { cell.clone() + &padding }
                });
            let indent = if self.is_flush_left { "" } else { GAP };
            indent.to_owned() + cells.collect::<Vec<_>>().join(GAP).trim_end()
        };
        let title = (!self.title.is_empty()).then(|| self.title.clone());
        title.into_iter().chain(rows.iter().map(line)).collect()
    }
}
