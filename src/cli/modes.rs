//! `blackstring modes`.

use std::path::PathBuf;

use blackstring::Saved;
use serde_json::Value;

use super::failure::Failure;
use super::report::{Report, plain};
use super::session::Session;

const KINDS: [(&str, &str); 2] = [("negative_modes", "k²"), ("growth_rates", "Ω")];
const EXAMINED: &str = "spherical perturbations that are even about both mirror planes";

/// The negative modes and growth rates of a saved solution or branch, to at most 30 digits
#[derive(clap::Args)]
#[command(after_help = "Example:\n  blackstring modes string.json --digits 10 --out modes")]
pub struct Arguments {
    /// A string, a hole, or the folder of a branch
    #[arg(value_name = "FILE|DIR")]
    file: PathBuf,
    /// Save figures and a table in this folder; a branch then carries on after an interruption
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

fn values<'a>(spectrum: &'a Value, kind: &str) -> &'a [Value] {
    spectrum[kind].as_array().map_or(&[], Vec::as_slice)
}

fn verdict(spectrum: &Value, ensemble: &str) -> &'static str {
    spectrum["stable"][ensemble]
        .as_bool()
        .map_or("marginal", |is| if is { "stable" } else { "unstable" })
}

fn of_solution(spectrum: Value, is_circle: bool) -> Report {
    let mut report = Report::headed(&spectrum);
    for ((kind, symbol), in_circle) in KINDS.into_iter().zip(["k²L²", "ΩL"]) {
        let (all, symbol) = (values(&spectrum, kind), if is_circle { in_circle } else { symbol });
        let is_unresolved = spectrum["unresolved"][kind] != 0;
        let none = if all.is_empty() && !is_unresolved { ": none" } else { "" };
        report.title(format_args!("{}, as {symbol}{none}", kind.replace('_', " ")));
        (1..).zip(all).for_each(|(number, value): (u32, _)| _ = report.row(number, plain(value)));
        if is_unresolved {
            report.row(
                all.len() + 1,
                "the turning points call for it, but it is too slow to resolve",
            );
        }
    }
    let [mass, temperature] = ["fixed_mass", "fixed_temperature"].map(|of| verdict(&spectrum, of));
    report.section("checks", "/checks");
    report.line(format_args!(
        "{mass} at fixed mass, and {temperature} at fixed temperature, against {EXAMINED}"
    ));
    report
}

fn of_branch(all: Value) -> Report {
    let (mut report, points) = (Report::bare(&all), values(&all, "points"));
    let order = if all.get("family").is_some() { "axis_length" } else { "lambda" };
    let line = |[place, negative, growing, mass, temperature, fastest]: [&str; 6]| {
        let line =
            format!("{place:<29} {negative:<10}{growing:<9}{mass:<12}{temperature:<19}{fastest}");
        line.trim_end().to_owned()
    };
    report.line(format_args!("D = {}, against {EXAMINED}", all["dim"]));
    let header = [order, "negative", "growing", "fixed mass", "fixed temperature", "fastest rate"];
    report.header(line(header), header.map(String::from).into());
    for point in points {
        let [negative, growing] = KINDS.map(|(kind, _)| {
            let slow = point["unresolved"][kind].as_u64().filter(|count| *count > 0);
            format!(
                "{}{}",
                values(point, kind).len(),
                slow.map(|count| format!("+{count}")).unwrap_or_default()
            )
        });
        let fastest = values(point, "growth_rates").first().map(plain).unwrap_or_default();
        let [mass, temperature] = ["fixed_mass", "fixed_temperature"].map(|of| verdict(point, of));
        let place = plain(&point["quantities"][order]);
        let cells = [&place, &negative, &growing, mass, temperature, &fastest];
        report.cells(line(cells), cells.map(String::from).into());
    }
    report.line("+1 is a mode that the turning points call for, and that is too slow to resolve");
    report
}

impl Arguments {
    pub fn run(self, session: &Session) -> Result<String, Failure> {
        let saved = Saved::load_with(&self.file, &session.options)?;
        let (found, files) = match &self.out {
            Some(out) => blackstring::plot_modes(&saved, out, &session.options)?,
            None => (blackstring::modes(&saved, &session.options)?, Vec::new()),
        };
        let json = session.converted(found)?;
        let mut report = if json.get("points").is_some() {
            of_branch(json)
        } else {
            of_solution(json, session.is_circle)
        };
        if self.out.is_some() {
            report.files(&files);
        }
        Ok(report.finish(session))
    }
}
