//! What a report holds, and how a result fills it.

use std::fmt::Display;
use std::path::PathBuf;

use serde::Serialize;
use serde_json::{Map, Value, json};

use super::rows::Rows;
use super::table::Table;
use crate::accuracy::Estimate;
use crate::continuation::{Checks, DEFAULT_FAMILY, Estimates, Family, Name};
use crate::error::{Error, Result};
use crate::run::{Control, DEFAULT_DIGITS, Options, Units};
use crate::solution::{Circle, Heading};

/// The most digits that an exact ratio gets in units of the circle.
const MOST_DIGITS: u32 = 300;

/// A result of one of the commands.
pub trait Reported {
    /// The result in the units of `options`, ready to be printed.
    ///
    /// ```
    /// use blackstring::{Options, Reported, Units};
    ///
    /// let options = Options::default().digits(6).units(Units::Circle);
    /// let json = blackstring::merger(5, &options)?.report(&options)?.json()?;
    /// assert!(json["quantities"]["mass"]["value"].to_string().contains("0.11693"));
    /// # Ok::<(), blackstring::Error>(())
    /// ```
    fn report(&self, options: &Options) -> Result<Report> {
        Report::of(&|report| self.fill(report), options)
    }

    /// Puts each number into `report`, in ratios.
    #[doc(hidden)]
    fn fill(&self, report: &mut Report);
}

/// Lets results serialise to the JSON of their commands, in ratios.
macro_rules! serialize_as_report {
    ($($result:ty),*) => {$(
        impl serde::Serialize for $result {
            fn serialize<S: serde::Serializer>(&self, out: S) -> std::result::Result<S::Ok, S::Error> {
                let json = self.report(&Default::default()).and_then(|report| report.json());
                json.map_err(serde::ser::Error::custom)?.serialize(out)
            }
        }
    )*};
}

pub(crate) use serialize_as_report;

pub(super) enum Block {
    Remark(String),
    Table(Table),
}

/// A result as it is printed: the keys of its JSON, and the same numbers in tables for people.
#[derive(Default)]
pub struct Report {
    pub(super) keys: Map<String, Value>,
    pub(super) blocks: Vec<Block>,
    pub(crate) rows: Option<Rows>,
    pub(crate) failure: Option<String>,
    pub(super) control: Control,
    pub(crate) units: Units,
    /// The converter to units of the circle, and what it has to be made for.
    pub(crate) circle: Option<Circle>,
    dim: Option<u32>,
    most_digits: f64,
    /// Whether it holds a number that cannot be converted.
    pub(crate) needs_r0: bool,
}

impl Report {
    /// For units of the circle it is filled twice, since the first time shows the digits that L needs.
    pub(crate) fn of(fill: &dyn Fn(&mut Self), options: &Options) -> Result<Self> {
        let new = |circle| {
            let (control, units) = (options.control.clone(), options.units);
            let mut report = Self { control, units, circle, ..Self::default() };
            fill(&mut report);
            report
        };
        let mut report = new(None);
        if options.units == Units::Ratios {
            return Ok(report);
        }
        if report.needs_r0 {
            return Err(Error::out_of_range("the unit of a proved rate", "the circle", "r0"));
        }
        if let Some(dim) = report.dim {
            let asked = options.digits.unwrap_or(DEFAULT_DIGITS).clamp(1, MOST_DIGITS);
            report = new(Some(Circle::new(dim, asked.max(report.most_digits.ceil() as u32))?));
        }
        report.key("units", "circle");
        Ok(report)
    }

    /// Why the result is a failure, if it is a verdict against a table or a claim.
    pub fn failure(&self) -> Option<&str> {
        self.failure.as_deref()
    }

    /// Its points, if it has a long table of them.
    pub fn rows(&self) -> Option<&Rows> {
        self.rows.as_ref()
    }

    /// Adds to the JSON alone.
    pub(crate) fn key(&mut self, name: &str, value: impl Serialize) -> &mut Self {
        self.keys.insert(name.into(), json!(value));
        self
    }

    /// Adds all keys of an object.
    pub(crate) fn keys(&mut self, object: &impl Serialize) -> &mut Self {
        if let Value::Object(keys) = json!(object) {
            self.keys.extend(keys);
        }
        self
    }

    /// Adds to the text alone.
    pub(crate) fn remark(&mut self, line: impl Display) -> &mut Self {
        self.blocks.push(Block::Remark(line.to_string()));
        self
    }

    pub(crate) fn table(&mut self, table: Table) -> &mut Self {
        self.blocks.push(Block::Table(table));
        self
    }

    /// The dimension that later numbers are converted in.
    pub(crate) fn dim(&mut self, dim: u32) -> &mut Self {
        self.dim = Some(dim);
        self.key("dim", dim)
    }

    /// The keys that name the problem.
    pub(crate) fn heading(&mut self, heading: &Heading) -> &mut Self {
        self.keys(heading).dim(heading.dim)
    }

    /// The same, and a line that names it.
    pub(crate) fn headline(&mut self, heading: &Heading) -> &mut Self {
        let Heading { dim, scheme, precision, family, .. } = heading;
        let family = if family == DEFAULT_FAMILY { String::new() } else { format!(", {family}") };
        self.heading(heading)
            .remark(format_args!("D = {dim}{family}, {scheme} scheme, {precision}"));
        if self.units == Units::Circle {
            self.remark("in units of the circle, with G = 1");
        }
        self
    }

    /// Says that numbers of so many `digits` are to be converted.
    pub(crate) fn expect_digits(&mut self, digits: f64) {
        if digits.is_finite() {
            self.most_digits = self.most_digits.max(digits);
        }
    }

    /// The quantity of this name, in the units of the report.
    pub(crate) fn convert(&mut self, name: &str, ratio: &Estimate) -> Estimate {
        if self.units == Units::Circle {
            self.expect_digits(ratio.digits());
        }
        self.circle.as_ref().map_or_else(|| ratio.clone(), |circle| circle.convert(name, ratio))
    }

    /// The heading of the quantity of this name, with its unit.
    pub(crate) fn label(&self, name: &str) -> String {
        match self.circle.as_ref().map(|circle| circle.heading(name)) {
            Some(heading) if heading.starts_with(name) => heading,
            Some(heading) => format!("{name} ({heading})"),
            None => name.into(),
        }
    }

    /// The JSON of some quantities.
    pub(crate) fn converted(&mut self, all: Named<'_>) -> Value {
        all.into_iter().map(|(name, of)| (name.clone(), json!(self.convert(&name, of)))).collect()
    }

    /// Lists some quantities under a `title`, and returns their JSON.
    pub(crate) fn listed(&mut self, title: &str, all: Named<'_>) -> Value {
        let row = |(name, of): &(String, &Estimate)| (self.label(name), self.convert(name, of));
        let rows: Vec<_> = all.iter().map(row).collect();
        self.table(Table::of_values(title, rows)).converted(all)
    }

    /// The result's own quantities.
    pub(crate) fn quantities(&mut self, all: Named<'_>) -> &mut Self {
        let json = self.listed("", all);
        self.key("quantities", json)
    }

    pub(crate) fn checks(&mut self, checks: &Checks) -> &mut Self {
        self.table(Table::of_values("checks", checks.named())).key("checks", checks)
    }

    /// The files that were written, if there are any.
    pub(crate) fn files(&mut self, files: &[PathBuf]) -> &mut Self {
        let names: Vec<String> = files.iter().map(|file| file.display().to_string()).collect();
        self.blocks.extend(names.iter().cloned().map(Block::Remark));
        if files.is_empty() { self } else { self.key("files", names) }
    }
}

/// Quantities, each with its name in JSON.
pub(crate) type Named<'a> = Vec<(String, &'a Estimate)>;

pub(crate) fn named<'a, const N: usize>(all: [(&str, &'a Estimate); N]) -> Named<'a> {
    all.map(|(name, estimate)| (name.to_owned(), estimate)).into()
}

pub(crate) fn of_family<F: Family>(all: &Estimates<F>) -> Named<'_> {
    F::Quantity::all().map(|quantity| (quantity.name().to_owned(), &all[quantity])).collect()
}

/// The files of some figures.
impl Reported for Vec<PathBuf> {
    fn fill(&self, report: &mut Report) {
        report.files(self);
    }
}
