//! `blackstring branch`.

use std::path::PathBuf;

use blackstring::{BranchFolder, Target};

use super::common::SchemeOption;
use super::failure::Failure;
use super::report::{Report, plain};
use super::session::Session;

/// The branch from the uniform string on, with its turning points
///
/// Each point is saved as it is found. The same command carries on after an interruption, and a
/// larger --to-lambda extends the run.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  blackstring branch --dim 5 --to-lambda 1e4 --out branch-5")]
pub struct Arguments {
    /// The dimension of spacetime, from 5 to 15
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    dim: u32,
    /// Where to stop
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    to_lambda: String,
    /// The folder for branch.csv and one solution file a point
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    scheme: SchemeOption,
}

impl Arguments {
    pub fn run(self, session: &Session) -> Result<String, Failure> {
        let end = Target::lambda(&self.to_lambda)?;
        let folder =
            BranchFolder::compute(&self.out, self.dim, &end, &session.with_scheme(&self.scheme))?;
        let mut report = Report::headed(&folder);
        let (json, place) = (report.json.clone(), "lambda");
        report.line(format_args!("{} points in {}", json["points"], self.out.display()));
        let turning_points = json["turning_points"].as_array().map_or(&[][..], Vec::as_slice);
        report.line(format_args!("turning points: {}", turning_points.len()));
        for point in turning_points {
            let (of, at) = (plain(&point["of"]), &point["quantities"]);
            report.row(
                &of,
                format_args!("{:<36} at {place} = {}", plain(&at[&of]), plain(&at[place])),
            );
        }
        if let Some(from) =
            json.get(format!("unresolved_from_{place}")).filter(|from| !from.is_null())
        {
            report.line(format_args!(
                "from {place} = {} on, turning points need more digits",
                plain(from)
            ));
        }
        let has_fit = json["quantities"].as_object().is_some_and(|fit| !fit.is_empty());
        let title =
            if has_fit { "fit" } else { "no fit: it takes five turning points of the mass" };
        Ok(report
            .section(title, "/quantities")
            .section("double cone", "/double_cone")
            .finish(session))
    }
}
