//! `blackstring eval`.

use std::io::{self, BufWriter, Write};
use std::ops::ControlFlow;
use std::path::PathBuf;

use blackstring::{Circle, Decimal, Estimate, Exact, Points, Saved};
use serde_json::{Value, json};

use super::failure::{Failure, check_printed};
use super::input::read;
use super::report::{Report, only};
use super::session::Session;

/// Takes a point, with its A, B and C.
type RowPrinter<'a> = &'a mut dyn FnMut(&[Exact; 2], [Estimate; 3]) -> ControlFlow<()>;

/// The metric functions A, B and C of a saved solution at given points, as CSV
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  printf 'r,z\\n1,0\\n2.5,1\\n' | blackstring eval string.json --points -"
)]
pub struct Arguments {
    /// A saved solution
    file: PathBuf,
    /// A table with the columns r >= 1 and z, in units of r0, or r/L, r0/r and z/L. For a hole: x >= 0 and y, or x/L and y/L. - is standard input
    #[arg(long, value_name = "TABLE")]
    points: PathBuf,
    /// The name of each column in turn, such as r,z or _,z/L,r; it overrides the header and all remarks
    #[arg(long, value_name = "NAMES", allow_hyphen_values = true)]
    columns: Option<String>,
    /// Also give Kretschmann's scalar, in units of r0^-4 or L^-4, with a bound for each row
    #[arg(long)]
    curvature: bool,
}

impl Arguments {
    /// Prints row by row, and so leaves no text to return.
    pub fn run(self, session: &Session) -> Result<String, Failure> {
        session.refuse_precision("the file has its own")?;
        let (columns, options) = (self.columns.as_deref(), &session.options);
        // Strings and holes have methods of the same names, but share no public trait.
        macro_rules! evaluated {
            ($own:ident) => {{
                let points = read(&self.points, |table| $own.read_table(table, columns, options))?;
                session.require_digits(-$own.metric_error().log10(), "solve --from")?;
                let curvatures = self.curvature.then(|| $own.kretschmann(&points, options));
                let (json, curvatures) = (session.converted(&$own)?, curvatures.transpose()?);
                Self::print(json, &points, curvatures, session, |to| {
                    $own.evaluate_each(&points, to)
                })
            }};
        }
        match Saved::load_with(&self.file, options)? {
            Saved::Solution(string) => evaluated!(string),
            Saved::Hole(hole) => evaluated!(hole),
            _ => Err(Failure::bad_input(format!(
                "{}: it is no solution, but a certificate or a folder",
                self.file.display()
            ))),
        }
    }

    fn print(
        solution: Value,
        points: &Points,
        curvatures: Option<Vec<Estimate>>,
        session: &Session,
        evaluate: impl FnOnce(RowPrinter<'_>) -> blackstring::Result<()>,
    ) -> Result<String, Failure> {
        let format = Format::new(&solution, points.headings(), curvatures.is_some(), session);
        let all = curvatures.iter().flatten();
        let digits = all.map(|of| of.digits() as u32).max().unwrap_or(0).clamp(1, 200) + 1;
        let dim = solution["dim"].as_u64().unwrap_or_default() as u32;
        let circle = session.is_circle.then(|| Circle::new(dim, digits)).transpose()?;
        let in_units = |of| circle.iter().fold(of, |of, circle| circle.convert("kretschmann", &of));
        let mut curvatures = curvatures.into_iter().flatten().map(in_units);
        let mut out = BufWriter::new(io::stdout());
        let (mut printed, mut lead) = (Ok(()), format.opening.as_str());
        let mut bound = Decimal::from(0);
        evaluate(&mut |point, values| {
            if lead == format.opening {
                session.bar.clear();
            }
            for error in values.iter().map(Estimate::error) {
                if error.to_rational() > bound.to_rational() {
                    bound = error.clone();
                }
            }
            printed = write!(out, "{lead}{}", format.row(point, &values, curvatures.next()));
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

/// The text before, between and after the rows, in CSV or in JSON.
struct Format {
    opening: String,
    between: &'static str,
    closing: &'static str,
    /// The keys of r and z, for JSON.
    keys: Option<[String; 2]>,
}

impl Format {
    fn new(
        solution: &Value,
        headings: [String; 2],
        has_curvature: bool,
        session: &Session,
    ) -> Self {
        if !session.json {
            let more = if has_curvature { ",kretschmann,kretschmann_error" } else { "" };
            let opening = format!("{},A,B,C{more}\n", headings.join(","));
            return Self { opening, between: "\n", closing: "\n", keys: None };
        }
        let report = Report::bare(only(solution, &[])).finish(session);
        let opening = format!("{},\n  \"points\": [\n", report.trim_end_matches(['\n', '}']));
        Self { opening, between: ",\n", closing: "\n  ]\n}\n", keys: Some(headings) }
    }

    fn row(
        &self,
        [r, z]: &[Exact; 2],
        [a, b, c]: &[Estimate; 3],
        curvature: Option<Estimate>,
    ) -> String {
        let Some([r_key, z_key]) = &self.keys else {
            let more =
                curvature.map(|of| format!(",{},{}", of.value(), of.error())).unwrap_or_default();
            return format!("{r},{z},{},{},{}{more}", a.value(), b.value(), c.value());
        };
        let mut row = json!({ r_key: r.to_string(), z_key: z.to_string(), "A": a, "B": b, "C": c });
        if let Some(curvature) = curvature {
            row["kretschmann"] = json!(curvature);
        }
        format!("    {row:#}").replace('\n', "\n    ")
    }
}
