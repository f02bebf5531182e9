//! One result, as the library's JSON, as text for people, and as LaTeX.

use std::fmt::Display;
use std::path::PathBuf;

use blackstring::Estimate;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::latex::{Tabular, comment};
use super::session::{Format, Session};

#[derive(Default)]
pub struct Report {
    pub json: Value,
    lines: Vec<(String, Role)>,
}

/// What a line of the text is in a table, with its cells.
enum Role {
    Remark,
    /// It starts a table. One cell is a title.
    Header(Vec<String>),
    Row(Vec<String>),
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
        Self { json: serde_json::to_value(result).unwrap_or_default(), lines: Vec::new() }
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
            self.title(title);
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
        self.push(line, Role::Remark)
    }

    fn push(&mut self, line: impl Display, role: Role) -> &mut Self {
        self.lines.push((line.to_string(), role));
        self
    }

    /// A line over the rows that follow.
    pub fn title(&mut self, title: impl Display) -> &mut Self {
        self.header(&title, vec![title.to_string()])
    }

    /// The names of the columns that follow, and their line in the text.
    pub fn header(&mut self, line: impl Display, cells: Vec<String>) -> &mut Self {
        self.push(line, Role::Header(cells))
    }

    /// A row of a table, and its line in the text.
    pub fn cells(&mut self, line: impl Display, cells: Vec<String>) -> &mut Self {
        self.push(line, Role::Row(cells))
    }

    /// Adds to the JSON and to the text.
    pub fn files(&mut self, files: &[PathBuf]) -> &mut Self {
        let files: Vec<String> = files.iter().map(|file| file.display().to_string()).collect();
        self.key("files", &files).line(files.join("\n"))
    }

    pub fn row(&mut self, name: impl Display, value: impl Display) -> &mut Self {
        let cells = vec![name.to_string(), value.to_string()];
        self.cells(format!("  {:<16}{}", cells[0], cells[1]), cells)
    }

    fn latex(&self) -> String {
        let of_block = |block: &[(String, Role)]| {
            let rows = block.iter().filter_map(|(_, role)| {
                if let Role::Row(cells) = role { Some(cells) } else { None }
            });
            let Some(columns) = rows.clone().map(Vec::len).max() else {
                return comment(&block[0].0);
            };
            let header = if let Role::Header(cells) = &block[0].1 { &cells[..] } else { &[] };
            let mut tabular = Tabular::new(header, columns);
            rows.map(|cells| tabular.row(cells)).collect::<String>() + &tabular.closing()
        };
        let blocks = self.lines.chunk_by(|(_, one), (_, next)| {
            !matches!(one, Role::Remark) && matches!(next, Role::Row(_))
        });
        blocks.map(of_block).collect()
    }

    pub fn finish(&self, session: &Session) -> String {
        match session.format {
            Format::Text => {
                self.lines.iter().fold(String::new(), |all, (line, _)| all + line + "\n")
            }
            Format::Json => format!("{:#}\n", self.json),
            Format::Latex => self.latex(),
        }
    }
}
