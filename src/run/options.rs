//! What a caller can ask of any computation.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use blackstring_precision::Decimal;
use serde::{Deserialize, Serialize};

use super::control::{CancelToken, Control};
use super::krylov::Krylov;
use super::list::list;
use super::precision::{LinearPrecision, Precision};
use super::progress::Progress;
use crate::error::{Error, Result, choice, shown};

pub(crate) const DEFAULT_DIGITS: u32 = 12;

/// A discretisation of the problem.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Scheme {
    /// Polar shells about the waist.
    #[default]
    Polar,
    /// The scheme of arXiv:1607.03099, for D = 5 and 6.
    Published,
    /// The power series about the uniform string. It names the results of [`onset`](crate::onset)
    /// and of a cross-check, and cannot be asked for: the polar scheme turns to it by itself.
    Series,
}

impl fmt::Display for Scheme {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Polar => "polar",
            Self::Published => "published",
            Self::Series => "series",
        })
    }
}

/// What quantities are measured in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Units {
    /// Ratios to the uniform string at the threshold, and lengths over its radius r₀.
    #[default]
    Ratios,
    /// GM/L^(D-3), n, TL and GS/L^(D-2), and lengths over L.
    Circle,
}

/// A family, where it is chosen at run time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FamilyName {
    /// Non-uniform strings.
    #[default]
    String,
    /// Localized holes.
    Hole,
}

/// The accuracy and the method. The default is 12 digits, in the cheapest type that gives them.
///
/// ```
/// use blackstring::{Options, Precision};
///
/// let options = Options::default().digits(20).precision(Precision::Dd);
/// ```
#[derive(Clone, Default)]
pub struct Options {
    pub(crate) digits: Option<u32>,
    pub(crate) precision: Option<Precision>,
    pub(crate) linear: LinearPrecision,
    pub(crate) scheme: Scheme,
    pub(crate) units: Units,
    pub(crate) family: FamilyName,
    pub(crate) cross_check: bool,
    pub(crate) round: bool,
    pub(crate) bloch: Vec<Decimal>,
    pub(crate) branches: Vec<PathBuf>,
    pub(crate) out: Option<PathBuf>,
    pub(crate) control: Control,
}

impl Options {
    /// Asks for a relative error of at most 10^-`digits` in each quantity.
    #[must_use]
    pub fn digits(self, digits: impl Into<Option<u32>>) -> Self {
        Self { digits: digits.into(), ..self }
    }

    /// Fixes the number type. Without [`Options::digits`], it gives all the digits that it can.
    #[must_use]
    pub fn precision(self, precision: Precision) -> Self {
        Self { precision: Some(precision), ..self }
    }

    /// Chooses the type that the linear iteration runs in.
    #[must_use]
    pub fn linear_precision(self, linear: LinearPrecision) -> Self {
        Self { linear, ..self }
    }

    /// Fixes the linear iteration. Otherwise strings take BiCGSTAB, with GMRES for a grid on which
    /// that stalls, and holes take GMRES.
    #[must_use]
    pub fn krylov(mut self, krylov: Krylov) -> Self {
        self.control.krylov = Some(krylov);
        self
    }

    /// Chooses the discretisation.
    #[must_use]
    pub fn scheme(self, scheme: Scheme) -> Self {
        Self { scheme, ..self }
    }

    /// Chooses the units of a value that is sought, of a table's columns that state none, of figures,
    /// of a branch's second table, and of a [`Report`](crate::Report). The fields of a result stay ratios.
    #[must_use]
    pub fn units(self, units: Units) -> Self {
        Self { units, ..self }
    }

    /// Chooses the family where no place names one, as for [`merger`](crate::merger).
    #[must_use]
    pub fn family(self, family: FamilyName) -> Self {
        Self { family, ..self }
    }

    /// Has [`merger`](crate::merger) and [`verify`](crate::verify) reach their result a second way.
    #[must_use]
    pub fn cross_check(self, cross_check: bool) -> Self {
        Self { cross_check, ..self }
    }

    /// Has a [`Report`](crate::Report) give each number correctly rounded to exactly
    /// [`Options::digits`], and nothing that could differ between machines, number types or solvers.
    /// [`Report::run`](crate::Report::run) takes the further digits that this needs.
    #[must_use]
    pub fn round(self, round: bool) -> Self {
        Self { round, ..self }
    }

    /// Has [`modes`](crate::modes) give the [`Band`](crate::Band) of each of these phases, qL/2π. Each is
    /// 0, or from 0.01 to 0.5.
    #[must_use]
    pub fn bloch(self, phases: impl IntoIterator<Item = Decimal>) -> Self {
        Self { bloch: phases.into_iter().collect(), ..self }
    }

    /// Adds a saved branch. [`compare`](crate::compare) and [`phases`](crate::phases) take its points as
    /// far as they go and have the digits, and trust them. `plot` draws it too.
    #[must_use]
    pub fn branch(mut self, folder: impl Into<PathBuf>) -> Self {
        self.branches.push(folder.into());
        self
    }

    /// Names the file that a solution or a certificate is saved as, or the folder for a branch or for
    /// figures. It is checked before any work.
    #[must_use]
    pub fn out(self, path: impl Into<PathBuf>) -> Self {
        Self { out: Some(path.into()), ..self }
    }

    /// Sets an option from its text on the command line. The `name` is `precision`, `linear_precision`,
    /// `krylov`, `scheme`, `units`, `family`, `bloch` or `max_memory`.
    pub fn with(mut self, name: &str, text: &str) -> Result<Self> {
        use {Krylov::*, LinearPrecision::*};
        match name {
            "precision" => self.precision = (text != "auto").then(|| text.parse()).transpose()?,
            "linear_precision" => {
                self.linear =
                    choice("linear_precision", text, &[("f64", F64), ("working", Working)])?
            }
            "krylov" => {
                let all = [("auto", None), ("bicgstab", Some(Bicgstab)), ("gmres", Some(Gmres))];
                self.control.krylov = choice("krylov", text, &all)?;
            }
            "scheme" => {
                self.scheme = choice(
                    "scheme",
                    text,
                    &[("polar", Scheme::Polar), ("published", Scheme::Published)],
                )?
            }
            "units" => {
                self.units =
                    choice("units", text, &[("ratios", Units::Ratios), ("circle", Units::Circle)])?
            }
            "family" => {
                self.family = choice(
                    "family",
                    text,
                    &[("string", FamilyName::String), ("hole", FamilyName::Hole)],
                )?
            }
            "bloch" => {
                let phase = |text: &String| {
                    text.trim().parse().map_err(|cause| {
                        Error::BadInput(format!("a Bloch phase is \"{}\": {cause}", shown(text)))
                    })
                };
                self.bloch = list(text)?
                    .unwrap_or(vec![text.into()])
                    .iter()
                    .map(phase)
                    .collect::<Result<_>>()?;
            }
            "max_memory" => {
                let bytes = parse_size::Config::new().with_binary().parse_size(text.trim()).ok();
                let refusal = || {
                    Error::out_of_range(
                        "max_memory",
                        shown(text),
                        "a positive size such as 2G or 500M",
                    )
                };
                return Ok(self.max_memory(bytes.filter(|&bytes| bytes > 0).ok_or_else(refusal)?));
            }
            _ => return Err(Error::BadInput(format!("there is no option \"{}\"", shown(name)))),
        }
        Ok(self)
    }

    /// Calls `listener`, from any thread, as each stage starts and as it advances.
    #[must_use]
    pub fn on_event(mut self, listener: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        self.control.listeners.events = Some(Arc::new(listener));
        self
    }

    /// Calls `listener` with what a person should know although it is no error, such as a point
    /// that was missing from a folder.
    #[must_use]
    pub fn on_note(mut self, listener: impl Fn(&str) + Send + Sync + 'static) -> Self {
        self.control.listeners.notes = Some(Arc::new(listener));
        self
    }

    /// Lets `token` end the work with [`Error::Cancelled`](crate::Error::Cancelled).
    #[must_use]
    pub fn cancel_token(mut self, token: CancelToken) -> Self {
        self.control.cancel = token;
        self
    }

    /// Refuses work that is expected to take more than `bytes` of memory. What the machine, the
    /// cgroup and the rlimit have left at each call is a limit in any case.
    #[must_use]
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.control.most_memory = Some(bytes);
        self
    }

    /// Fails with [`Error::OutOfMemory`](crate::Error::OutOfMemory) unless `bytes` fit beside the
    /// program itself. It is for a caller that is about to hold many points or values.
    pub fn require_memory(&self, bytes: u64) -> Result<()> {
        self.control.require_memory(bytes)
    }

    /// For the commands that take their number type from a file, or choose it themselves.
    pub(crate) fn refuse_precision(&self, reason: &str) -> Result<()> {
        let refuse = |precision| {
            Err(Error::out_of_range("the precision", precision, format!("auto: {reason}")))
        };
        self.precision.map_or(Ok(()), refuse)
    }

    /// Fails if more digits are asked for than a file holds. The command `remedy` gives more.
    pub(crate) fn require_digits_of_file(&self, held: f64, remedy: &'static str) -> Result<()> {
        let wanted = self.digits.filter(|&wanted| f64::from(wanted) > held);
        wanted.map_or(Ok(()), |wanted| {
            Err(Error::DigitsNotSaved { wanted, held: held as u32, remedy })
        })
    }

    /// The digits asked for, or `None` for all that the precision can give.
    pub(crate) fn stated_digits(&self) -> Option<u32> {
        self.digits.or(self.precision.is_none().then_some(DEFAULT_DIGITS))
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { digits, precision, linear, scheme, .. } = self;
        write!(formatter, "Options({digits:?}, {precision:?}, {linear:?}, {scheme:?})")
    }
}
