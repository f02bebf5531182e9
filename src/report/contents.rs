//! What a report holds, and how a result fills it.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::PathBuf;

use serde::Serialize;
use serde_json::{Map, Value, json};

use super::rows::{Cell, Entry, Rows};
use super::table::Table;
use crate::accuracy::{Estimate, Named, Residual};
use crate::continuation::{Checks, DEFAULT_FAMILY};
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
    /// Its numbers once more, as the rows of a table that `compare` reads.
    pub(super) entries: Vec<Entry>,
    pub(crate) failure: Option<String>,
    pub(super) control: Control,
    pub(crate) units: Units,
    /// The converter to units of the circle, and that of each dimension that occurs.
    pub(crate) circle: Option<Circle>,
    circles: BTreeMap<u32, Option<Circle>>,
    /// The digits that each number is rounded to, and the fewest that one has whose rounding is open.
    pub(super) rounding: Option<u32>,
    pub(super) open: Option<f64>,
    most_digits: f64,
    /// Whether it holds a number that cannot be converted.
    pub(crate) needs_r0: bool,
}

impl Report {
    /// With all its numbers rounded, if `options` ask for that.
    pub(crate) fn of(fill: &dyn Fn(&mut Self), options: &Options) -> Result<Self> {
        let report = Self::attempt(fill, options, 0)?;
        match report.open {
            Some(reached) => Err(open_rounding(options, reached)),
            None => Ok(report),
        }
    }

    /// For units of the circle it is filled twice, since the first time shows the digits that L needs.
    /// An exact ratio gets so many `more` than were asked for.
    pub(super) fn attempt(fill: &dyn Fn(&mut Self), options: &Options, more: u32) -> Result<Self> {
        let asked = options.digits.unwrap_or(DEFAULT_DIGITS).clamp(1, MOST_DIGITS);
        let new = |circles| {
            let (control, units) = (options.control.clone(), options.units);
            let rounding = options.round.then_some(asked);
            let mut report = Self { control, units, circles, rounding, ..Self::default() };
            fill(&mut report);
            report
        };
        let mut report = new(BTreeMap::new());
        if options.units == Units::Ratios {
            return Ok(report);
        }
        if report.needs_r0 {
            return Err(Error::out_of_range("the unit of a proved rate", "the circle", "r0"));
        }
        let digits = (asked + more).max(report.most_digits.ceil() as u32);
        let circle = |dim: u32| Ok((dim, Some(Circle::new(dim, digits)?)));
        report = new(report.circles.into_keys().map(circle).collect::<Result<_>>()?);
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
        self.convert_in(dim).key("dim", dim)
    }

    pub(super) fn convert_in(&mut self, dim: u32) -> &mut Self {
        self.circle = self.circles.entry(dim).or_default().clone();
        self
    }

    /// How a result was computed, which a rounded one does not say: the `keys`, and a `line` that
    /// ends with these `words`.
    pub(super) fn method(
        &mut self,
        keys: Value,
        line: impl Display,
        words: impl Display,
    ) -> &mut Self {
        match self.rounding {
            Some(_) => self.remark(line),
            None => self.keys(&keys).remark(format_args!("{line}, {words}")),
        }
    }

    /// The same as [`Report::heading`] gives.
    pub(super) fn heading_json(&self, heading: &Heading) -> Value {
        let Value::Object(mut keys) = json!(heading) else { return Value::Null };
        keys.retain(|key, _| self.rounding.is_none() || ["dim", "family"].contains(&key.as_str()));
        keys.into()
    }

    /// The keys that name the problem.
    pub(crate) fn heading(&mut self, heading: &Heading) -> &mut Self {
        self.keys(&self.heading_json(heading)).dim(heading.dim)
    }

    /// The same, and a line that names it.
    pub(crate) fn headline(&mut self, heading: &Heading) -> &mut Self {
        let Heading { dim, scheme, precision, family, .. } = heading;
        let family = if family == DEFAULT_FAMILY { String::new() } else { format!(", {family}") };
        self.heading(heading).method(
            Value::Null,
            format_args!("D = {dim}{family}"),
            format_args!("{scheme} scheme, {precision}"),
        );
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

    /// The same as it is printed: with its bound, or rounded.
    pub(crate) fn cell(&mut self, name: &str, ratio: &Estimate) -> Cell {
        let own = self.convert(name, ratio);
        match self.rounding.map(|digits| own.with_digits(digits)) {
            Some(Some(text)) => return Cell::Given(text),
            Some(None) => self.leave_open(own.digits()),
            None => {}
        }
        Cell::Bounded(Some(own))
    }

    fn leave_open(&mut self, digits: f64) {
        self.open = Some(self.open.map_or(digits, |other| other.min(digits)));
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
    pub(crate) fn converted(&mut self, all: &Named) -> Value {
        all.iter().map(|(name, of)| (name.clone(), json!(self.cell(name, of)))).collect()
    }

    /// Lists some quantities under a `title`, and returns their JSON.
    pub(crate) fn listed(&mut self, title: &str, all: &Named) -> Value {
        let row = |(name, of): &(String, Estimate)| (self.label(name), self.cell(name, of));
        let rows: Vec<_> = all.iter().map(row).collect();
        self.table(Table::of_values(title, rows)).converted(all)
    }

    /// Adds a row to the table that `compare` reads: the dimension, some `keys`, and some quantities.
    pub(crate) fn entry(&mut self, keys: &[(&str, &str)], all: &Named) -> &mut Self {
        let dim = self.keys.get("dim").map(|dim| dim.to_string().replace('"', ""));
        let keys = dim.iter().map(|dim| ("D", dim.as_str())).chain(keys.iter().copied());
        let mut entry: Entry =
            keys.map(|(name, key)| (name.into(), Cell::Given(key.into()))).collect();
        for (name, of) in all {
            let heading =
                self.circle.as_ref().map_or(name.clone(), |_| Circle::heading_in(name, None));
            entry.push((heading, self.cell(name, of)));
        }
        self.entries.push(entry);
        self
    }

    /// Adds a word to the last of those rows.
    pub(crate) fn extend_entry(&mut self, heading: &str, word: impl ToString) -> &mut Self {
        if let Some(entry) = self.entries.last_mut() {
            entry.push((heading.into(), Cell::Given(word.to_string())));
        }
        self
    }

    /// The result's own quantities.
    pub(crate) fn quantities(&mut self, all: &Named) -> &mut Self {
        let json = self.listed("", all);
        self.key("quantities", json)
    }

    /// The size of a check. Where numbers are rounded, that is the power of ten that it stays below.
    pub(super) fn check(&mut self, name: &str, size: &Residual) -> String {
        let Some(ceiling) = self.rounding.map(|digits| Checks::ceiling(name, digits)) else {
            return size.to_string();
        };
        if !size.is_below(ceiling) {
            self.leave_open(-size.log10());
        }
        format!("1e-{ceiling}")
    }

    /// Lists some checks under a `title`, and returns their JSON.
    pub(crate) fn listed_checks(&mut self, title: &str, all: &[(&str, &Residual)]) -> Value {
        let sizes: Vec<_> =
            all.iter().map(|&(name, size)| (name, self.check(name, size))).collect();
        let sign = if self.rounding.is_some() { "<= " } else { "" };
        self.table(Table::of_values(
            title,
            sizes.iter().map(|(name, size)| (name, format!("{sign}{size}"))),
        ));
        sizes.into_iter().collect()
    }

    pub(crate) fn checks(&mut self, all: &[(&str, &Residual)]) -> &mut Self {
        let json = self.listed_checks("checks", all);
        self.key("checks", json)
    }

    /// The files that were written, if there are any.
    pub(crate) fn files(&mut self, files: &[PathBuf]) -> &mut Self {
        let names: Vec<String> = files.iter().map(|file| file.display().to_string()).collect();
        self.blocks.extend(names.iter().cloned().map(Block::Remark));
        if files.is_empty() { self } else { self.key("files", names) }
    }
}

pub(super) fn open_rounding(options: &Options, reached: f64) -> Error {
    let advice = "the bounds leave a rounding open, so try other digits or a wider precision";
    let wanted = options.digits.unwrap_or(DEFAULT_DIGITS);
    Error::DigitsNotReached {
        wanted,
        reached: (reached as u32).min(wanted.saturating_sub(1)),
        advice,
    }
}

/// The files of some figures.
impl Reported for Vec<PathBuf> {
    fn fill(&self, report: &mut Report) {
        report.files(self);
    }
}
