//! `blackstring branch`.

use std::path::PathBuf;

use blackstring::{Exponents, Precision, Spiral, Target};

use super::common::SchemeOption;
use super::report::Report;
use super::{Failure, Session};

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
        let points = blackstring::save_branch(
            &self.out,
            self.dim,
            &end,
            &session.with_scheme(&self.scheme),
        )?;
        session.announce("locating the turning points");
        let spiral = Spiral::of(&points);

        let widest =
            points.iter().map(|point| point.precision).max_by_key(|precision| precision.bits());
        let mut report = Report::new(self.dim, self.scheme.get(), widest.unwrap_or(Precision::F64));
        report.key("points", points.len()).line(format_args!(
            "{} points in {}",
            points.len(),
            self.out.display()
        ));
        report.key("turning_points", &spiral.turning_points);
        report.line(format_args!("turning points: {}", spiral.turning_points.len()));
        for point in &spiral.turning_points {
            let at = &point.quantities;
            report.row(
                point.of.name(),
                format_args!("{:<36} at lambda = {}", at[point.of], at.lambda),
            );
        }
        report.key("unresolved_from_lambda", &spiral.unresolved_from);
        if let Some(lambda) = &spiral.unresolved_from {
            report.line(format_args!("from lambda = {lambda} on, turning points need more digits"));
        }
        let named = |of: &'_ Exponents| {
            [("decay_exponent", of.decay_exponent.clone()), ("frequency", of.frequency.clone())]
        };
        let fitted: Vec<_> = spiral.fitted.iter().flat_map(named).collect();
        report.line(if fitted.is_empty() {
            "no fit: it takes five turning points of the mass"
        } else {
            "fit"
        });
        report.quantities(fitted.iter().map(|(name, estimate)| (*name, estimate)));
        report.key("double_cone", &spiral.predicted);
        if let Some(predicted) = &spiral.predicted {
            report.line("double cone");
            for (name, estimate) in named(predicted) {
                report.row(name, estimate);
            }
        }
        Ok(report.finish(session))
    }
}
