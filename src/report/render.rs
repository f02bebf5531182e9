//! A report as text, as JSON, as LaTeX and as CSV.

use std::io::{self, Write};
use std::ops::ControlFlow;

use blackstring_precision::Decimal;
use serde_json::{Value, json};

use super::contents::{Block, Report};
use super::latex::{PAGE_LINES, comment, tabulars};
use super::rows::{Cell, Rows};
use crate::error::{Error, Result, printable};

/// How a report is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// For people. A long table of points is CSV.
    Text,
    /// One object.
    Json,
    /// Each table as a `tabular` that needs no package, and all else as comments.
    Latex,
    /// Its numbers as one table, which [`compare`](crate::compare) reads back.
    Csv,
}

fn point(rows: &Rows, cells: Vec<Cell>) -> Value {
    rows.names.iter().cloned().zip(cells.into_iter().map(|cell| json!(cell))).collect()
}

fn csv_cells(cell: &Cell) -> String {
    match cell {
        Cell::Given(text) => text.clone(),
        Cell::Shared(of) => of.value().to_string(),
        Cell::Bounded(Some(of)) => format!("{},{}", of.value(), of.error()),
        Cell::Bounded(None) => "nan,nan".into(),
    }
}

/// Writes the text that `render` makes of each row and its index.
fn stream(
    rows: &Rows,
    out: &mut dyn Write,
    render: &mut dyn FnMut(usize, Vec<Cell>) -> String,
) -> Result<()> {
    let (mut index, mut written) = (0, Ok(()));
    rows.each(&mut |cells| {
        written = out.write_all(render(index, cells).as_bytes());
        index += 1;
        if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    written.map_err(failed)
}

fn failed(source: io::Error) -> Error {
    Error::Write { path: "the output".into(), source }
}

impl Report {
    /// The JSON of its command.
    pub fn json(&self) -> Result<Value> {
        let mut keys = self.keys.clone();
        if let Some(rows) = &self.rows {
            let mut points = Vec::new();
            rows.each(&mut |cells| {
                points.push(point(rows, cells));
                ControlFlow::Continue(())
            })?;
            keys.insert("points".into(), points.into());
        }
        Ok(keys.into())
    }

    /// The text that its command prints.
    pub fn text(&self) -> Result<String> {
        self.to_string_as(Format::Text)
    }

    /// What its command prints with `--csv`, if it has a table.
    pub fn csv(&self) -> Result<Option<String>> {
        let has_table = self.rows.is_some() || !self.entries.is_empty();
        has_table.then(|| self.to_string_as(Format::Csv)).transpose()
    }

    fn to_string_as(&self, format: Format) -> Result<String> {
        let mut bytes = Vec::new();
        self.write_quietly(format, &mut bytes).map(|()| String::from_utf8_lossy(&bytes).into())
    }

    /// Writes it, and a long table row by row. A failure of `out` is an [`Error::Write`].
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<()> {
        self.write_quietly(format, out)?;
        let remark =
            self.rows.iter().flat_map(|rows| &rows.remark).filter(|_| format != Format::Json);
        remark.for_each(|remark| self.control.note(remark));
        Ok(())
    }

    fn write_quietly(&self, format: Format, out: &mut dyn Write) -> Result<()> {
        let last = match (&self.rows, format) {
            (None, Format::Json) => format!("{:#}\n", json!(self.keys)),
            (None, Format::Csv) if self.entries.is_empty() => {
                return Err(Error::BadInput("this result has no table to give as CSV".into()));
            }
            (None, Format::Csv) => {
                let (names, rows) = Rows::shared_by(&self.entries);
                self.write_csv(&Rows::new(names, rows), out).map(|()| String::new())?
            }
            (None, _) => self.blocks.iter().map(|block| block.render(format)).collect(),
            (Some(rows), Format::Text | Format::Csv) => {
                self.write_csv(rows, out).map(|()| String::new())?
            }
            (Some(rows), Format::Json) => {
                self.write_json(rows, out).map(|()| "\n  ]\n}\n".into())?
            }
            (Some(rows), Format::Latex) => self.write_latex(rows, out).map(|()| String::new())?,
        };
        out.write_all(last.as_bytes()).and_then(|()| out.flush()).map_err(failed)
    }

    fn write_csv(&self, rows: &Rows, out: &mut dyn Write) -> Result<()> {
        let mut bound = None::<Decimal>;
        let heading = |(name, cell): (&String, &Cell)| match cell {
            Cell::Bounded(_) => format!("{0},{0}_error", self.label(name)),
            Cell::Given(_) if self.rounding.is_some() => self.label(name),
            _ => name.clone(),
        };
        stream(rows, out, &mut |index, cells| {
            for cell in &cells {
                if let Cell::Shared(of) = cell
                    && bound
                        .as_ref()
                        .is_none_or(|bound| of.error().to_rational() > bound.to_rational())
                {
                    bound = Some(of.error().clone());
                }
            }
            let headings =
                || rows.names.iter().zip(&cells).map(heading).collect::<Vec<_>>().join(",") + "\n";
            let first = if index == 0 { headings() } else { String::new() };
            first + &cells.iter().map(csv_cells).collect::<Vec<_>>().join(",") + "\n"
        })?;
        if let Some(bound) = bound {
            self.control.note(&format!("A, B and C are each within {bound} of the truth"));
        }
        Ok(())
    }

    fn write_json(&self, rows: &Rows, out: &mut dyn Write) -> Result<()> {
        let opening = format!("{:#}", json!(self.keys)).trim_end_matches("\n}").to_owned();
        stream(rows, out, &mut |index, cells| {
            let lead = if index == 0 { format!("{opening},\n  \"points\": [") } else { ",".into() };
            lead + &format!("\n{:#}", point(rows, cells)).replace('\n', "\n    ")
        })
    }

    fn write_latex(&self, rows: &Rows, out: &mut dyn Write) -> Result<()> {
        let headings: Vec<String> = rows.names.iter().map(|name| self.label(name)).collect();
        let mut page = Vec::new();
        stream(rows, out, &mut |index, cells| {
            let keys =
                cells.iter().take_while(|cell| matches!(cell, Cell::Given(_))).count().max(1);
            page.push(cells.iter().map(Cell::to_string).collect());
            match page.len() == PAGE_LINES || index + 1 == rows.count {
                true => tabulars("", Some(&headings), &std::mem::take(&mut page), keys),
                false => String::new(),
            }
        })
    }
}

impl Block {
    fn render(&self, format: Format) -> String {
        match (self, format) {
            (Self::Remark(line), Format::Latex) => comment(line),
            (Self::Remark(line), _) => printable(line) + "\n",
            (Self::Table(table), Format::Latex) if table.rows.is_empty() => comment(&table.title),
            (Self::Table(table), Format::Latex) => {
                tabulars(&table.title, table.headings().as_deref(), &table.rows, 1)
            }
            (Self::Table(table), _) => table.lines().into_iter().map(|line| line + "\n").collect(),
        }
    }
}
