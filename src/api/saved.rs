//! Anything that was saved, whichever kind it is.

use std::path::Path;

use super::branch::start;
use super::family::Family;
use super::folder::FolderOf;
use super::solution::{Hole, Solution, SolutionOf};
use super::solve::{Place, solve_and_save};
use crate::accuracy::Estimate;
use crate::certificate::{self, Certificate, CertificateError, Enclosure, RateCertificate};
use crate::continuation::{Family as _, Record};
use crate::disk::write_atomically;
use crate::error::{Error, Result};
use crate::family::hole::Holes;
use crate::family::string::Strings;
use crate::report::{Report, Reported, Table};
use crate::run::{FamilyName, Options};
use crate::store::{Label, Source, bytes_to_load, family_of};

const MOST_CERTIFICATE_BYTES: u64 = 1 << 20;

/// The contents of a saved file or folder.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Saved {
    /// A black string.
    Solution(Box<Solution>),
    /// Bounds on L_GL.
    Certificate(Box<Certificate>),
    /// A branch of strings.
    Branch(Box<FolderOf<Strings>>),
    /// A localized black hole.
    Hole(Box<Hole>),
    /// A branch of holes.
    HoleBranch(Box<FolderOf<Holes>>),
    /// Bounds on a growth rate.
    RateCertificate(Box<RateCertificate>),
}

impl From<Solution> for Saved {
    fn from(string: Solution) -> Self {
        Self::Solution(string.into())
    }
}

impl From<Hole> for Saved {
    fn from(hole: Hole) -> Self {
        Self::Hole(hole.into())
    }
}

/// The solutions of a branch, of a family that is chosen at run time.
pub type Walk = Box<dyn Iterator<Item = Result<Saved>> + Send>;

impl Saved {
    /// Reads a file or a folder. Most of its claims are for [`verify`](crate::verify) to check. Of
    /// `options`, the cancel token and the memory count.
    pub fn load(path: &Path, options: &Options) -> Result<Self> {
        options.control.require_memory(bytes_to_load(path))?;
        let cancel = &options.control.cancel;
        Ok(match path.is_dir().then(|| family_of(path)).transpose()?.as_deref() {
            None => Self::read(Source::File(path))?,
            Some(Holes::NAME) => Self::HoleBranch(FolderOf::read(path, cancel)?.into()),
            Some(_) => Self::Branch(FolderOf::read(path, cancel)?.into()),
        })
    }

    /// The same, from the text of a file.
    pub fn from_json(text: &str) -> Result<Self> {
        Self::read(Source::Text(text))
    }

    fn read(source: Source<'_>) -> Result<Self> {
        let label: Label = source.read()?;
        Ok(match label.format.as_str() {
            certificate::FORMAT => Self::Certificate(read(source, Certificate::from_json)?),
            certificate::RATE_FORMAT => {
                Self::RateCertificate(read(source, RateCertificate::from_json)?)
            }
            _ if label.family() == Holes::NAME => Hole::read(source)?.into(),
            _ => Solution::read(source)?.into(),
        })
    }

    /// The text of its file. A folder has none.
    pub fn to_json(&self) -> Result<String> {
        match self {
            Self::Solution(string) => Ok(string.to_json()),
            Self::Hole(hole) => Ok(hole.to_json()),
            Self::Certificate(certificate) => Ok(certificate.to_json()),
            Self::RateCertificate(certificate) => Ok(certificate.to_json()),
            _ => Err(Error::BadInput("a folder is not one file".into())),
        }
    }

    /// Writes that file, atomically.
    pub fn save(&self, path: &Path) -> Result<()> {
        let text = self.to_json()?;
        write_atomically(path, |out| out.write_all(text.as_bytes()))
    }

    /// The fewest digits that it has of any quantity.
    pub fn digits(&self) -> f64 {
        match self {
            Self::Solution(string) => string.digits(),
            Self::Hole(hole) => hole.digits(),
            Self::Branch(folder) => folder.digits(),
            Self::HoleBranch(folder) => folder.digits(),
            Self::Certificate(certificate) => certificate.digits().into(),
            Self::RateCertificate(certificate) => {
                certificate.digits().map_or(f64::INFINITY, f64::from)
            }
        }
    }

    /// [`solve`](crate::solve) for [`Options::family`], at a place as [`Place::named`] takes it.
    pub fn solve(
        dim: u32,
        [name, value]: [&str; 2],
        crossing: Option<u32>,
        known: Option<&Self>,
        options: &Options,
    ) -> Result<Self> {
        fn of<F: Family>(
            place: Place<F>,
            crossing: Option<u32>,
            known: Option<&SolutionOf<F>>,
        ) -> Place<F> {
            place.crossing(crossing).starting_from(known)
        }
        let (string, hole) = match (options.family, known) {
            (_, None) => (None, None),
            (FamilyName::String, Some(Self::Solution(string))) => (Some(&**string), None),
            (FamilyName::Hole, Some(Self::Hole(hole))) => (None, Some(&**hole)),
            _ => {
                return Err(Error::BadInput(
                    "the start must be one solution of the same family: a blackstring-solution for a string, and a blackstring-hole for a hole".into(),
                ));
            }
        };
        Ok(match options.family {
            FamilyName::String => {
                solve_and_save(dim, &of(Place::named(name, value)?, crossing, string), options)?
                    .into()
            }
            FamilyName::Hole => {
                solve_and_save(dim, &of(Place::named(name, value)?, crossing, hole), options)?
                    .into()
            }
        })
    }

    /// [`branch`](crate::branch) for [`Options::family`], point by point.
    pub fn walk(dim: u32, [name, value]: [&str; 2], options: &Options) -> Result<Walk> {
        Ok(match options.family {
            FamilyName::String => Box::new(
                start::<Strings>(dim, &Place::named(name, value)?, options)?
                    .map(|it| Ok(it?.into())),
            ),
            FamilyName::Hole => Box::new(
                start::<Holes>(dim, &Place::named(name, value)?, options)?.map(|it| Ok(it?.into())),
            ),
        })
    }

    /// The same, into the folder of [`Options::out`].
    pub fn branch(dim: u32, [name, value]: [&str; 2], options: &Options) -> Result<Self> {
        let folder = match options.family {
            FamilyName::String => start(dim, &Place::named(name, value)?, options)?
                .into_folder()
                .map(|it| Self::Branch(it.into())),
            FamilyName::Hole => start(dim, &Place::named(name, value)?, options)?
                .into_folder()
                .map(|it| Self::HoleBranch(it.into())),
        };
        folder.ok_or_else(|| Error::BadInput("a saved branch needs a folder".into()))
    }

    /// Its report with all that a solution's file has but the metric: the target and the slopes too.
    pub fn summary(&self, options: &Options) -> Result<Report> {
        let fill = |report: &mut Report| match self {
            Self::Solution(string) => {
                report.solution::<Strings>(string.summary()).place::<Strings>(string.summary())
            }
            Self::Hole(hole) => {
                report.solution::<Holes>(hole.summary()).place::<Holes>(hole.summary())
            }
            other => other.fill(report),
        };
        Report::of(&fill, options)
    }
}

fn bounds<'a>(name: &str, of: &'a Enclosure) -> [(String, &'a str); 2] {
    [(format!("{name} lower"), of.lower()), (format!("{name} upper"), of.upper())]
}

/// As the command that saved it prints it.
impl Reported for Saved {
    fn fill(&self, report: &mut Report) {
        match self {
            Self::Solution(string) => string.fill(report),
            Self::Hole(hole) => hole.fill(report),
            Self::Branch(folder) => folder.fill(report),
            Self::HoleBranch(folder) => folder.fill(report),
            Self::Certificate(own) => {
                report.keys(own).remark(format_args!("D = {}, proved, in units of r0", own.dim()));
                report.table(Table::of_values(
                    "",
                    [bounds("l_gl", own.l_gl()), bounds("k_gl", own.k_gl())].concat(),
                ));
                let all = [("l_gl", own.l_gl()), ("k_gl", own.k_gl())];
                report.entry(
                    &[],
                    &all.map(|(name, of)| (name.into(), Estimate::covering(of.exact()))).into(),
                );
            }
            Self::RateCertificate(own) => {
                report.needs_r0 = true;
                let (dim, [name, value]) = (own.dim(), own.wave());
                report
                    .keys(own)
                    .remark(format_args!("D = {dim}, {name} = {value}, proved, in units of r0"));
                let rate = own
                    .growth_rate()
                    .map_or(Estimate::exact(0), |of| Estimate::covering(of.exact()));
                report.entry(&[(name, value)], &vec![("growth_rate".into(), rate)]);
                match own.growth_rate() {
                    Some(rate) => report.table(Table::of_values("", bounds("rate", rate))),
                    None => report.remark("stable: no mode of this k grows"),
                };
            }
        }
    }
}

/// The saved branches that some options name, whose points spare solving.
#[derive(Default)]
pub(super) struct Branches(Vec<FolderOf<Strings>>, Vec<FolderOf<Holes>>);

impl Branches {
    /// They must be of the dimension, if one is given.
    pub fn load(dim: Option<u32>, options: &Options) -> Result<Self> {
        let fits = |own: u32| dim.is_none_or(|dim| dim == own);
        let mut all = Self::default();
        for path in &options.branches {
            match Saved::load(path, options)? {
                Saved::Branch(own) if fits(own.0.heading().dim) => all.0.push(*own),
                Saved::HoleBranch(own) if fits(own.0.heading().dim) => all.1.push(*own),
                _ => {
                    let place = dim.map_or(String::new(), |dim| format!(" in D = {dim}"));
                    let allowed = format!("the folder of a branch{place}");
                    return Err(Error::out_of_range("a saved branch", path.display(), allowed));
                }
            }
        }
        Ok(all)
    }

    pub fn strings(&self) -> Vec<&[Record<Strings>]> {
        self.0.iter().map(FolderOf::points).collect()
    }

    pub fn holes(&self) -> Vec<&[Record<Holes>]> {
        self.1.iter().map(FolderOf::points).collect()
    }
}

fn read<C>(
    source: Source<'_>,
    certificate: fn(&str) -> std::result::Result<C, CertificateError>,
) -> Result<Box<C>> {
    let text = std::io::read_to_string(source.open(MOST_CERTIFICATE_BYTES)?);
    certificate(&text.map_err(|cause| source.fault(cause))?)
        .map(Box::new)
        .map_err(|cause| source.fault(cause))
}
