//! Holds anything that was saved to its claims.

use super::family::Family;
use super::folder::FolderOf;
use super::proof::watched;
use super::saved::Saved;
use super::solution::SolutionOf;
use crate::error::{Error, Result};
use crate::report::{Report, Reported, Table, serialize_as_report};
use crate::run::Options;
use crate::solution::{CrossCheck, Finished, Heading};

/// Something saved, whose claims hold.
///
/// It serialises to the JSON of `blackstring verify`.
#[derive(Debug)]
#[non_exhaustive]
pub struct Verified {
    /// A solution has the checks that were measured.
    pub saved: Saved,
    /// What [`Options::cross_check`] asked for.
    pub cross_check: Option<CrossCheck>,
}

serialize_as_report!(Verified);

fn of_solution<F: Family>(solution: &SolutionOf<F>, options: &Options) -> Result<Verified>
where
    Saved: From<SolutionOf<F>>,
{
    // First, since it is refused at once where there is no other scheme.
    let cross_check = options.cross_check.then(|| solution.cross_check(options)).transpose()?;
    let checked =
        Finished { summary: solution.verify(options)?, fields: solution.0.fields.clone() };
    Ok(Verified { saved: SolutionOf(checked).into(), cross_check })
}

/// Proves a certificate again, or tests a solution or each point of a branch as [`SolutionOf::verify`]
/// does. It fails if `options` ask for more digits than were saved.
pub fn verify(saved: &Saved, options: &Options) -> Result<Verified> {
    options.refuse_precision("the file has its own")?;
    let remedy = match saved {
        Saved::Solution(_) | Saved::Hole(_) => "solve --from",
        _ if options.cross_check => {
            return Err(Error::BadInput(
                "--cross-check takes one solution, not a certificate or a folder".into(),
            ));
        }
        Saved::Branch(_) | Saved::HoleBranch(_) => "branch",
        Saved::Certificate(_) | Saved::RateCertificate(_) => "certify",
    };
    options.require_digits_of_file(saved.digits(), remedy)?;
    match saved {
        Saved::Solution(string) => return of_solution(string, options),
        Saved::Hole(hole) => return of_solution(hole, options),
        Saved::Branch(folder) => folder.verify(options)?,
        Saved::HoleBranch(folder) => folder.verify(options)?,
        Saved::Certificate(own) => watched(options, |watch| own.verify_watched(watch))?,
        Saved::RateCertificate(own) => watched(options, |watch| own.verify_watched(watch))?,
    }
    Ok(Verified { saved: saved.clone(), cross_check: None })
}

fn of_folder<F: Family>(FolderOf(folder): &FolderOf<F>, report: &mut Report) {
    let count = folder.points.len();
    report.headline(&Heading { krylov: None, ..folder.heading() }).key("points", count);
    report
        .entries::<F>(&folder.points)
        .remark(format_args!("all {count} points and the table hold"));
}

impl Reported for Verified {
    fn fill(&self, report: &mut Report) {
        match &self.saved {
            Saved::Branch(folder) => of_folder(folder, report),
            Saved::HoleBranch(folder) => of_folder(folder, report),
            other => other.fill(report),
        }
        let Some(shared) = &self.cross_check else { return };
        let title = match self.saved {
            Saved::Hole(_) => "digits shared with its other chart".into(),
            _ => format!("digits shared with the {} scheme", shared.scheme),
        };
        let rows = [("quantities", shared.quantity_digits), ("fields", shared.field_digits)];
        report.key("cross_check", shared).table(Table::of_values(&title, rows));
    }
}
