//! One result, written as JSON and as text side by side.

use std::fmt::{Display, Write};

use blackstring::{Checks, Estimate, Precision, Scheme, Summary};
use serde::Serialize;
use serde_json::{Map, Value};

use super::Session;

#[derive(Default)]
pub struct Report {
    json: Map<String, Value>,
    text: String,
}

impl Report {
    pub fn new(dim: u32, scheme: Scheme, precision: Precision) -> Self {
        let mut report = Self::default();
        report.key("dim", dim).key("scheme", scheme).key("precision", precision);
        report.line(format_args!("D = {dim}, {scheme} scheme, {precision}"));
        report
    }

    pub fn of_solution(summary: &Summary) -> Self {
        let mut report = Self::new(summary.dim, summary.scheme, summary.precision);
        report.quantities(
            summary.quantities.iter().map(|(quantity, estimate)| (quantity.name(), estimate)),
        );
        report.checks(&summary.checks);
        report
    }

    /// Adds to the JSON alone.
    pub fn key(&mut self, name: &str, value: impl Serialize) -> &mut Self {
        self.json.insert(name.to_owned(), serde_json::to_value(value).unwrap_or_default());
        self
    }

    /// Adds to the text alone.
    pub fn line(&mut self, line: impl Display) -> &mut Self {
        // Writing to a string cannot fail.
        let _ = writeln!(self.text, "{line}");
        self
    }

    pub fn row(&mut self, name: impl Display, value: impl Display) -> &mut Self {
        self.line(format_args!("  {:<16}{value}", name.to_string()))
    }

    pub fn quantities<'a>(
        &mut self,
        named: impl IntoIterator<Item = (&'static str, &'a Estimate)>,
    ) -> &mut Self {
        let mut all = Map::new();
        for (name, estimate) in named {
            self.row(name, estimate);
            all.insert(name.to_owned(), serde_json::to_value(estimate).unwrap_or_default());
        }
        self.key("quantities", all)
    }

    pub fn checks(&mut self, checks: &Checks) -> &mut Self {
        self.line("checks");
        for (name, size) in checks.named() {
            self.row(name, size);
        }
        self.key("checks", checks)
    }

    pub fn finish(&self, session: &Session) -> String {
        if session.json {
            format!("{:#}\n", Value::from(self.json.clone()))
        } else {
            self.text.clone()
        }
    }
}
