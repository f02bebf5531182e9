//! `blackstring branch`.

use std::path::PathBuf;

use blackstring::{BranchFolder, HoleFolder, HoleTarget, Target};
use serde_json::Value;

use super::common::{FamilyName, FamilyOption, SchemeOption};
use super::failure::Failure;
use super::report::{Report, plain};
use super::session::Session;

/// The branch from the uniform string or from a small hole on, with its turning points
///
/// Each point is saved as it is found. The same command carries on after an interruption, and a
/// later end extends the run.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  blackstring branch --dim 5 --to-lambda 1e4 --out branch-5")]
#[command(group = clap::ArgGroup::new("end").required(true))]
pub struct Arguments {
    /// The dimension of spacetime, from 5 to 15
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    dim: u32,
    /// Where strings stop
    #[arg(long, value_name = "X", group = "end", allow_hyphen_values = true)]
    to_lambda: Option<String>,
    /// Where holes stop
    #[arg(long, value_name = "X", group = "end", allow_hyphen_values = true)]
    to_axis: Option<String>,
    #[command(flatten)]
    family: FamilyOption,
    /// The folder for branch.csv, turning-points.csv and one solution file a point
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    scheme: SchemeOption,
}

/// The law of each quantity that has one.
fn oscillations(report: &mut Report, json: &Value, pinch: &str) {
    const KEYS: [&str; 5] = ["limit", "amplitude", "phase", "decay_exponent", "frequency"];
    let Some(all) = json["oscillations"].as_object().filter(|all| !all.is_empty()) else { return };
    let header: Vec<String> = ["X"].into_iter().chain(KEYS).map(String::from).collect();
    let of_law = |(name, law): (&String, &Value)| -> Vec<String> {
        [name.clone()].into_iter().chain(KEYS.map(|key| plain(&law[key]))).collect()
    };
    let rows: Vec<_> = all.iter().map(of_law).collect();
    let line = |cells: &[String]| {
        let width = |column: usize| {
            rows.iter().chain([&header]).map(|row| row[column].len()).max().unwrap_or(0)
        };
        let padded =
            cells.iter().enumerate().map(|(column, cell)| format!("  {cell:<0$}", width(column)));
        padded.collect::<String>().trim_end().to_owned()
    };
    report.line(format_args!(
        "X = limit + amplitude p^decay_exponent cos(frequency ln p + phase), where p = {pinch}"
    ));
    report.header(line(&header), header.clone());
    rows.iter().for_each(|row| _ = report.cells(line(row), row.clone()));
}

impl Arguments {
    pub fn run(self, session: &Session) -> Result<String, Failure> {
        let (Self { dim, out, .. }, options) = (&self, session.with_scheme(&self.scheme));
        let (json, place) = match self.family.get() {
            FamilyName::String => {
                let refusal = "a string takes --to-lambda; for --to-axis, add --family hole";
                let end = self.to_lambda.as_ref().ok_or(Failure::bad_input(refusal))?;
                let folder = BranchFolder::compute(out, *dim, &Target::lambda(end)?, &options)?;
                (session.converted(folder)?, "lambda")
            }
            FamilyName::Hole => {
                let refusal = "a hole takes --to-axis; --to-lambda is for strings";
                let end = self.to_axis.as_ref().ok_or(Failure::bad_input(refusal))?;
                let folder = HoleFolder::compute(out, *dim, &HoleTarget::axis(end)?, &options)?;
                (session.converted(folder)?, "axis_length")
            }
        };
        let mut report = Report::headed(&json);
        report.line(format_args!("{} points in {}", json["points"], self.out.display()));
        let turning_points = json["turning_points"].as_array().map_or(&[][..], Vec::as_slice);
        let header = ["turning point of", "value", place].map(String::from).into();
        report.header(format_args!("turning points: {}", turning_points.len()), header);
        for point in turning_points {
            let (of, at) = (plain(&point["of"]), &point["quantities"]);
            let [value, position] = [&at[&of], &at[place]].map(plain);
            report.cells(
                format!("  {of:<16}{value:<36} at {place} = {position}"),
                vec![of, value, position],
            );
        }
        let unresolved = &json[format!("unresolved_from_{place}")];
        if !unresolved.is_null() {
            let from = plain(unresolved);
            report.line(format_args!("from {place} = {from} on, turning points need more digits"));
        }
        if let Some(approach) = json.get("approach") {
            report.title("the powers of the pinch by which the mass approaches the merger point");
            for key in ["leading", "next"] {
                let found =
                    Some(&approach[format!("{key}_exponent")]).filter(|found| !found.is_null());
                report.row(key, found.map_or("too faint for these points".into(), plain));
            }
            report.title("double cone");
            report
                .row("slow", plain(&approach["double_cone"][0]))
                .row("fast", plain(&approach["double_cone"][1]));
            return Ok(report.finish(session));
        }
        let has_fit = json["quantities"].as_object().is_some_and(|fit| !fit.is_empty());
        let title =
            if has_fit { "fit" } else { "no fit: it takes four turning points of the mass" };
        report.section(title, "/quantities").section("double cone", "/double_cone");
        let pinch = if place == "lambda" { "r_min" } else { place };
        let pinch = if session.is_circle && place == "lambda" { "r_min/L" } else { pinch };
        oscillations(&mut report, &json, pinch);
        Ok(report.finish(session))
    }
}
