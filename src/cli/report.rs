//! One result, as the library's JSON and as text for people.

use std::fmt::{Display, Write};
use std::path::PathBuf;

use blackstring::Estimate;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::session::Session;

#[derive(Default)]
pub struct Report {
    pub json: Value,
    text: String,
}

/// A value of the JSON, as people read it.
pub fn plain(value: &Value) -> String {
    match (Estimate::deserialize(value), value.as_str()) {
        (Ok(estimate), _) => estimate.to_string(),
        (_, Some(text)) => text.to_owned(),
        _ => value.to_string(),
    }
}

/// A result cut down to the keys that name its problem, and those in `more`.
pub fn only(result: &Value, more: &[&str]) -> Value {
    let keys = ["dim", "scheme", "precision", "family", "units"].iter().chain(more);
    keys.filter_map(|&key| Some((key, result.get(key)?.clone()))).collect()
}

impl Report {
    /// With no text yet.
    pub fn bare(result: impl Serialize) -> Self {
        Self { json: serde_json::to_value(result).unwrap_or_default(), text: String::new() }
    }

    /// With a line that names the problem.
    pub fn headed(result: impl Serialize) -> Self {
        let mut report = Self::bare(result);
        let [dim, scheme, precision] =
            ["dim", "scheme", "precision"].map(|key| plain(&report.json[key]));
        let family =
            report.json["family"].as_str().map(|family| format!(", {family}")).unwrap_or_default();
        report.line(format_args!("D = {dim}{family}, {scheme} scheme, {precision}"));
        if report.json.get("units").is_some() {
            report.line(
                "in units of the circle: GM/L^(D-3), n, TL, GS/L^(D-2), and r_min and r_max over L",
            );
        }
        report
    }

    /// With the quantities and the checks, as far as it has them.
    pub fn of(result: impl Serialize) -> Self {
        let mut report = Self::headed(result);
        report.section("", "/quantities").section("checks", "/checks");
        report
    }

    /// Adds the object at `pointer` to the text, if there is one, under a `title` if that is not empty.
    pub fn section(&mut self, title: &str, pointer: &str) -> &mut Self {
        let Some(Value::Object(rows)) = self.json.pointer(pointer).cloned() else { return self };
        if !title.is_empty() {
            self.line(title);
        }
        rows.iter().fold(self, |report, (name, value)| report.row(name, plain(value)))
    }

    /// Adds to the JSON alone.
    pub fn key(&mut self, name: &str, value: impl Serialize) -> &mut Self {
        self.json[name] = serde_json::to_value(value).unwrap_or_default();
        self
    }

    /// Adds to the text alone.
    pub fn line(&mut self, line: impl Display) -> &mut Self {
        // Writing to a string cannot fail.
        let _ = writeln!(self.text, "{line}");
        self
    }

    /// Adds to the JSON and to the text.
    pub fn files(&mut self, files: &[PathBuf]) -> &mut Self {
        let files: Vec<String> = files.iter().map(|file| file.display().to_string()).collect();
        self.key("files", &files).line(files.join("\n"))
    }

    pub fn row(&mut self, name: impl Display, value: impl Display) -> &mut Self {
        self.line(format_args!("  {:<16}{value}", name.to_string()))
    }

    pub fn finish(&self, session: &Session) -> String {
        if session.json { format!("{:#}\n", self.json) } else { self.text.clone() }
    }
}
