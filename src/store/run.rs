//! run.json: the settings that the points of a folder depend on. The end of the branch is not among
//! them, so that a later run can go further.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::source::{Label, Source};
use crate::accuracy::Goal;
use crate::continuation::{DEFAULT_FAMILY, Family, Record};
use crate::disk::write_atomically;
use crate::error::{Result, shown};
use crate::run::{LinearPrecision, Options, Precision, Scheme};
use crate::solution::Solvable;

const FORMAT: &str = "blackstring-branch";
/// Version 1 has no family, and holds strings.
const VERSION: u64 = 2;
pub(super) const RUN: &str = "run.json";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct RunSettings {
    format: String,
    version: u64,
    family: Option<String>,
    pub dim: u32,
    pub scheme: Scheme,
    #[serde(deserialize_with = "Option::deserialize")]
    digits: Option<u32>,
    #[serde(deserialize_with = "Option::deserialize")]
    precision: Option<Precision>,
    linear_precision: LinearPrecision,
}

/// The family that a folder names, or the last word of a file's format.
pub(crate) fn family_of(path: &Path) -> Result<String> {
    match path.is_dir() {
        true => Ok(RunSettings::parse(path)?.family().to_owned()),
        false => Ok(Source::File(path).read::<Label>()?.family().to_owned()),
    }
}

impl RunSettings {
    pub fn new<F: Family>(dim: u32, options: &Options) -> Self {
        Self {
            format: FORMAT.to_owned(),
            version: VERSION,
            family: Some(F::NAME.to_owned()),
            dim,
            scheme: options.scheme,
            digits: options.stated_digits(),
            precision: options.precision,
            linear_precision: options.linear,
        }
    }

    fn family(&self) -> &str {
        self.family.as_deref().unwrap_or(DEFAULT_FAMILY)
    }

    /// Reads run.json, and checks its format but not its values.
    pub(super) fn parse(folder: &Path) -> Result<Self> {
        let path = folder.join(RUN);
        Source::File(&path).require_format(FORMAT, VERSION)?;
        Ok(match Source::File(&path).read()? {
            old @ Self { version: 1, family: None, .. } => {
                Self { version: VERSION, family: Some(DEFAULT_FAMILY.into()), ..old }
            }
            run => run,
        })
    }

    /// Fails unless it is a run that this program could have started for the family.
    pub fn read<F: Solvable>(folder: &Path) -> Result<Self> {
        let (run, path) = (Self::parse(folder)?, folder.join(RUN));
        let (source, Self { dim, scheme, digits, precision, linear_precision, .. }) =
            (Source::File(&path), run.clone());
        let options =
            Options { digits, precision, scheme, linear: linear_precision, ..Options::default() };
        if run != Self::new::<F>(dim, &options) {
            let cause = format!("it is not that of a branch of {}s ({})", F::NAME, run.describe());
            return Err(source.fault(cause));
        }
        let admit = || {
            F::validate(dim, &F::origin(dim)?)?;
            F::method(scheme)?.admit(dim, &F::origin(dim)?, Goal::new(&options, F::MOST_DIGITS)?)
        };
        admit().map(|_| run).map_err(|cause| source.fault(cause))
    }

    pub fn write(&self, folder: &Path) -> Result<()> {
        write_atomically(&folder.join(RUN), |out| {
            writeln!(out, "{}", serde_json::to_string_pretty(self)?)
        })
    }

    pub fn describe(&self) -> String {
        let digits = self.digits.map_or("all".into(), |digits| digits.to_string());
        let precision = self.precision.map_or("auto".into(), String::from);
        let linear = if self.linear_precision == LinearPrecision::F64 { "f64" } else { "working" };
        format!(
            "{}s, D = {}, {} scheme, {digits} digits, precision {precision}, linear precision {linear}",
            shown(self.family()),
            self.dim,
            self.scheme
        )
    }

    /// Whether this run could have given `point`.
    pub fn covers<F: Family>(&self, point: &Record<F>) -> bool {
        (point.dim, point.scheme) == (self.dim, self.scheme)
            && self.precision.is_none_or(|precision| precision == point.precision)
            && F::digits(&point.quantities) >= f64::from(self.digits.unwrap_or(1))
    }
}
