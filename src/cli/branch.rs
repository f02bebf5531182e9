//! `blackstring branch`.

use std::path::PathBuf;

use blackstring::{BranchFolder, HoleFolder, HoleTarget, Target};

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
    /// The folder for branch.csv and one solution file a point
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    scheme: SchemeOption,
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
        report.line(format_args!("turning points: {}", turning_points.len()));
        for point in turning_points {
            let (of, at) = (plain(&point["of"]), &point["quantities"]);
            let [value, position] = [&at[&of], &at[place]].map(plain);
            report.row(&of, format_args!("{value:<36} at {place} = {position}"));
        }
        let unresolved = &json[format!("unresolved_from_{place}")];
        if !unresolved.is_null() {
            let from = plain(unresolved);
            report.line(format_args!("from {place} = {from} on, turning points need more digits"));
        }
        let has_fit = json["quantities"].as_object().is_some_and(|fit| !fit.is_empty());
        let title =
            if has_fit { "fit" } else { "no fit: it takes five turning points of the mass" };
        report.section(title, "/quantities").section("double cone", "/double_cone");
        Ok(report.finish(session))
    }
}
