//! `blackstring eval`.

use std::fs::File;
use std::io;
use std::path::PathBuf;

use blackstring::{Solution, read_points};
use serde_json::json;

use super::report::Report;
use super::{Failure, Session};

/// The metric functions A, B and C of a saved solution at given points, as CSV
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  printf 'r,z\\n1,0\\n2.5,1\\n' | blackstring eval string.json --points -"
)]
pub struct Arguments {
    /// A saved solution
    file: PathBuf,
    /// A table with the columns r >= 1 and z, in units of r0; - is standard input
    #[arg(long, value_name = "TABLE")]
    points: PathBuf,
}

impl Arguments {
    pub fn run(self, session: &Session) -> Result<String, Failure> {
        session.refuse_precision("the file has its own")?;
        let solution = Solution::load(&self.file)?;
        let summary = solution.summary();
        let named = |cause: &dyn std::fmt::Display| {
            Failure::bad_input(format!("{}: {cause}", self.points.display()))
        };
        let points = match self.points.to_str() {
            Some("-") => read_points(io::stdin().lock()),
            _ => read_points(File::open(&self.points).map_err(|cause| named(&cause))?),
        };
        let points = points.map_err(|cause| named(&cause))?;
        session.require_digits(-summary.field_error.log10())?;
        session.announce("evaluating");
        let values = solution.evaluate(&points)?;
        let rows = points.iter().zip(&values);

        if session.json {
            let rows = rows.map(|([r, z], [a, b, c])| json!({ "r": r.to_string(), "z": z.to_string(), "A": a, "B": b, "C": c }));
            let mut report = Report::new(summary.dim, summary.scheme, summary.precision);
            return Ok(report.key("points", rows.collect::<Vec<_>>()).finish(session));
        }
        let errors = values.iter().flatten().map(|estimate| estimate.error());
        if let Some(error) = errors.max_by_key(|error| error.to_rational()) {
            session.note(&format!("A, B and C are each within {error} of the truth"));
        }
        let mut table = Report::default();
        table.line("r,z,A,B,C");
        for ([r, z], [a, b, c]) in rows {
            table.line(format_args!("{r},{z},{},{},{}", a.value(), b.value(), c.value()));
        }
        Ok(table.finish(session))
    }
}
