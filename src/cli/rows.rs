//! A long table, printed row by row: as CSV, as the `points` of a JSON object, or as LaTeX.

use std::io::{self, BufWriter, Stdout, Write};

use blackstring::Estimate;
use serde_json::{Map, Value, json};

use super::failure::{Failure, check_printed};
use super::latex::Tabular;
use super::session::{Format, Session};

pub enum Cell {
    /// An exact coordinate.
    Given(String),
    /// In CSV it has no column for its error, which all rows share.
    Shared(Estimate),
    /// `None` is no finite number.
    Bounded(Option<Estimate>),
}

impl Cell {
    /// The headings of its columns in CSV, and their cells.
    fn csv(&self, name: &str) -> [String; 2] {
        match self {
            Self::Given(text) => [name.into(), text.clone()],
            Self::Shared(of) => [name.into(), of.value().to_string()],
            Self::Bounded(of) => [
                format!("{name},{name}_error"),
                of.as_ref().map_or("nan,nan".into(), |of| format!("{},{}", of.value(), of.error())),
            ],
        }
    }

    fn json(&self) -> Value {
        match self {
            Self::Given(text) => json!(text),
            Self::Shared(of) => json!(of),
            Self::Bounded(of) => json!(of),
        }
    }

    fn plain(&self) -> String {
        match self {
            Self::Given(text) => text.clone(),
            Self::Shared(of) | Self::Bounded(Some(of)) => of.to_string(),
            Self::Bounded(None) => "--".into(),
        }
    }
}

pub struct Rows<'a> {
    session: &'a Session,
    /// The keys before `points`.
    heading: Value,
    out: BufWriter<Stdout>,
    /// It is there from the first row on.
    tabular: Option<Tabular>,
    printed: io::Result<()>,
}

impl<'a> Rows<'a> {
    pub fn new(heading: Value, session: &'a Session) -> Self {
        Self { session, heading, out: BufWriter::new(io::stdout()), tabular: None, printed: Ok(()) }
    }

    /// Whether the output still takes rows. All rows have the same names.
    pub fn print(&mut self, row: &[(&str, Cell)]) -> bool {
        let is_first = self.tabular.is_none();
        let tabular = self.tabular.get_or_insert_with(|| {
            self.session.bar.clear();
            Tabular::new(
                &row.iter().map(|(name, _)| name.to_string()).collect::<Vec<_>>(),
                row.len(),
            )
        });
        let csv = |part: usize| {
            let cells: Vec<_> =
                row.iter().map(|(name, cell)| cell.csv(name)[part].clone()).collect();
            cells.join(",") + "\n"
        };
        let text = match self.session.format {
            Format::Text if is_first => csv(0) + &csv(1),
            Format::Text => csv(1),
            Format::Latex => {
                tabular.row(&row.iter().map(|(_, cell)| cell.plain()).collect::<Vec<_>>())
            }
            Format::Json => {
                let keys: Map<_, _> =
                    row.iter().map(|(name, cell)| (name.to_string(), cell.json())).collect();
                let heading = || format!("{:#}", self.heading).trim_end_matches("\n}").to_owned();
                let lead = if is_first { heading() + ",\n  \"points\": [" } else { ",".into() };
                lead + &format!("\n{:#}", Value::Object(keys)).replace('\n', "\n    ")
            }
        };
        self.printed = self.out.write_all(text.as_bytes());
        self.printed.is_ok()
    }

    pub fn finish(mut self) -> Result<(), Failure> {
        let closing = match (self.session.format, &self.tabular) {
            (Format::Json, Some(_)) => "\n  ]\n}\n".into(),
            (Format::Latex, Some(tabular)) => tabular.closing(),
            _ => String::new(),
        };
        let close = |()| self.out.write_all(closing.as_bytes()).and_then(|()| self.out.flush());
        check_printed(self.printed.and_then(close))
    }
}
