//! `blackstring horizon`.

use std::path::PathBuf;

use blackstring::{Estimate, Saved};
use serde::Deserialize;

use super::failure::Failure;
use super::input::no_solution;
use super::report::{only, plain};
use super::rows::{Cell, Rows};
use super::session::{Format, Session};

/// The shape of a saved solution's horizon, which is the same in any coordinates, as CSV
///
/// Each row has the proper distance from the widest place, the areal radius, the length along the
/// axis of its embedding in flat space, and Kretschmann's scalar. With --digits, the solution is
/// refined until every number has them.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  blackstring horizon string.json --points 201")]
pub struct Arguments {
    /// A saved string or hole
    file: PathBuf,
    /// From 2 to 100000, evenly spaced in proper distance from the widest place to the waist or the pole
    #[arg(long, value_name = "N", default_value_t = 101, allow_negative_numbers = true)]
    points: u32,
}

impl Arguments {
    /// Prints row by row, and so leaves no text to return.
    pub fn run(self, session: &Session) -> Result<String, Failure> {
        session.refuse_precision("the file has its own")?;
        let json = session.converted(match Saved::load_with(&self.file, &session.options)? {
            Saved::Solution(string) => string.horizon(self.points, &session.options)?,
            Saved::Hole(hole) => hole.horizon(self.points, &session.options)?,
            _ => return Err(no_solution(&self.file)),
        })?;
        let mut rows = Rows::new(only(&json, &["krylov", "pole"]), session);
        for point in
            json["points"].as_array().into_iter().flatten().filter_map(|point| point.as_object())
        {
            let cells = point
                .iter()
                .map(|(name, of)| (name.as_str(), Cell::Bounded(Estimate::deserialize(of).ok())));
            if !rows.print(&cells.collect::<Vec<_>>()) {
                break;
            }
        }
        rows.finish()?;
        if let Some(pole) = json.get("pole").filter(|_| session.format != Format::Json) {
            session.bar.note(&format!("the pole lies at y/L = {}", plain(pole)));
        }
        Ok(String::new())
    }
}
