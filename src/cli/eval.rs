//! `blackstring eval`.

use std::ops::ControlFlow;
use std::path::PathBuf;

use blackstring::{Circle, Components, Decimal, Estimate, Exact, Points, Saved};
use serde_json::Value;

use super::failure::Failure;
use super::input::{no_solution, read};
use super::report::only;
use super::rows::{Cell, Rows};
use super::session::{Format, Session};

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
    /// A table with the columns r >= 1 and z, in units of r0, or r/L, r0/r and z/L. For a hole: x >= 0 and y, or x/L, r0/(r0+x) and y/L. - is standard input
    #[arg(long, value_name = "TABLE")]
    points: PathBuf,
    /// The name of each column in turn, such as r,z or _,z/L,r; it overrides the header and all remarks
    #[arg(long, value_name = "NAMES", allow_hyphen_values = true)]
    columns: Option<String>,
    /// Also give Kretschmann's scalar, in units of r0^-4 or L^-4, with a bound for each row
    #[arg(long)]
    curvature: bool,
    /// Also give g_tt, g_11, g_22 and the areal radius, with their first derivatives and bounds
    #[arg(long)]
    components: bool,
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
                let components = self.components.then(|| $own.components(&points, options));
                let more = (
                    curvatures.transpose()?.unwrap_or_default(),
                    components.transpose()?.unwrap_or_default(),
                );
                Self::print(session.converted(&$own)?, &points, more, session, |to| {
                    $own.evaluate_each(&points, to)
                })
            }};
        }
        match Saved::load_with(&self.file, options)? {
            Saved::Solution(string) => evaluated!(string),
            Saved::Hole(hole) => evaluated!(hole),
            _ => Err(no_solution(&self.file)),
        }
    }

    fn print(
        solution: Value,
        points: &Points,
        (curvatures, components): (Vec<Estimate>, Vec<Components>),
        session: &Session,
        evaluate: impl FnOnce(RowPrinter<'_>) -> blackstring::Result<()>,
    ) -> Result<String, Failure> {
        let all = || components.iter().flat_map(Components::named).map(|(_, of)| of);
        let digits = curvatures.iter().chain(all().flatten()).map(|of| of.digits() as u32);
        let digits = digits.max().unwrap_or(0).clamp(1, 200) + 1;
        let dim = solution["dim"].as_u64().unwrap_or_default() as u32;
        let circle = session.is_circle.then(|| Circle::new(dim, digits)).transpose()?;
        let bounded = |(name, of): (&'static str, Option<&Estimate>)| {
            let convert =
                |of: &Estimate| circle.as_ref().map_or(of.clone(), |own| own.convert(name, of));
            (name, Cell::Bounded(of.map(convert)))
        };
        let (headings, mut rows) = (points.headings(), Rows::new(only(&solution, &[]), session));
        let (mut bound, mut index) = (Decimal::from(0), 0);
        evaluate(&mut |point, values| {
            for error in values.iter().map(Estimate::error) {
                if error.to_rational() > bound.to_rational() {
                    bound = error.clone();
                }
            }
            let given = headings
                .iter()
                .zip(point)
                .map(|(name, of)| (name.as_str(), Cell::Given(of.to_string())));
            let mut row: Vec<_> =
                given.chain(["A", "B", "C"].into_iter().zip(values.map(Cell::Shared))).collect();
            let curvature = curvatures.get(index).map(|of| ("kretschmann", Some(of)));
            for cell in curvature
                .into_iter()
                .chain(components.get(index).into_iter().flat_map(Components::named))
            {
                row.push(bounded(cell));
            }
            index += 1;
            if rows.print(&row) { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        rows.finish()?;
        if session.format == Format::Text {
            session.bar.note(&format!("A, B and C are each within {bound} of the truth"));
        }
        if all().any(|of| of.is_none()) {
            session.bar.note("an infinite component has no number, and nor have its derivatives: g_11 on a string's horizon, g_11 and g_22 at a pole, and the radius at infinity");
        }
        Ok(String::new())
    }
}
