//! `blackstring eval`.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::ops::ControlFlow;
use std::path::PathBuf;

use blackstring::{Decimal, Estimate, Exact, Solution, Summary, read_table};
use serde_json::json;

use super::failure::{Failure, check_printed};
use super::report::Report;
use super::session::Session;

/// The metric functions A, B and C of a saved solution at given points, as CSV
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  printf 'r,z\\n1,0\\n2.5,1\\n' | blackstring eval string.json --points -"
)]
pub struct Arguments {
    /// A saved solution
    file: PathBuf,
    /// A table with the columns r >= 1 and z, in units of r0, or r/L, r0/r and z/L; - is standard input
    #[arg(long, value_name = "TABLE")]
    points: PathBuf,
}

impl Arguments {
    /// Prints row by row, and so leaves no text to return.
    pub fn run(self, session: &Session) -> Result<String, Failure> {
        session.refuse_precision("the file has its own")?;
        let solution = Solution::load(&self.file)?;
        let summary = solution.summary();
        let named = |cause: &dyn std::fmt::Display| {
            Failure::bad_input(format!("{}: {cause}", self.points.display()))
        };
        let points = match self.points.to_str() {
            Some("-") => read_table(io::stdin().lock()),
            _ => read_table(File::open(&self.points).map_err(|cause| named(&cause))?),
        };
        let points = points.map_err(|cause| named(&cause))?;
        session.require_digits(-summary.field_error.log10(), "solve --from")?;

        let format = Format::new(summary, points.headings(), session);
        let mut out = BufWriter::new(io::stdout());
        let (mut printed, mut lead) = (Ok(()), format.opening.as_str());
        let mut bound = Decimal::from(0);
        solution.evaluate_each(&points, |point, values| {
            if lead == format.opening {
                session.bar.clear();
            }
            for error in values.iter().map(Estimate::error) {
                if error.to_rational() > bound.to_rational() {
                    bound = error.clone();
                }
            }
            printed = write!(out, "{lead}{}", format.row(point, &values));
            lead = format.between;
            if printed.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        let close = |()| write!(out, "{}", format.closing).and_then(|()| out.flush());
        check_printed(printed.and_then(close))?;
        if !session.json {
            session.bar.note(&format!("A, B and C are each within {bound} of the truth"));
        }
        Ok(String::new())
    }
}

/// CSV or JSON, in pieces.
struct Format {
    opening: String,
    between: &'static str,
    closing: &'static str,
    /// The keys of r and z, for JSON.
    keys: Option<[String; 2]>,
}

impl Format {
    fn new(summary: &Summary, headings: [String; 2], session: &Session) -> Self {
        if !session.json {
            let opening = format!("{},A,B,C\n", headings.join(","));
            return Self { opening, between: "\n", closing: "\n", keys: None };
        }
        let report = Report::bare(
            json!({ "dim": summary.dim, "scheme": summary.scheme, "precision": summary.precision }),
        )
        .finish(session);
        let opening = format!("{},\n  \"points\": [\n", report.trim_end_matches(['\n', '}']));
        Self { opening, between: ",\n", closing: "\n  ]\n}\n", keys: Some(headings) }
    }

    fn row(&self, [r, z]: &[Exact; 2], [a, b, c]: &[Estimate; 3]) -> String {
        let Some([r_key, z_key]) = &self.keys else {
            return format!("{r},{z},{},{},{}", a.value(), b.value(), c.value());
        };
        let row = json!({ r_key: r.to_string(), z_key: z.to_string(), "A": a, "B": b, "C": c });
        format!("    {row:#}").replace('\n', "\n    ")
    }
}
