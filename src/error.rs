//! What can go wrong.

use std::fmt::{self, Display};
use std::path::PathBuf;

/// Why there is no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument lies outside the limits.
    #[error("{what} is {value}, but must be {allowed}")]
    #[non_exhaustive]
    OutOfRange {
        /// The argument.
        what: &'static str,
        /// What was given.
        value: String,
        /// The range that works.
        allowed: String,
    },
    /// An input cannot be used: it is damaged, foreign, too new, too large, or in use.
    #[error("{0}")]
    BadInput(String),
    /// A result could not be saved.
    #[error("cannot write {}: {source}", path.display())]
    #[non_exhaustive]
    Write {
        /// The file.
        path: PathBuf,
        /// The system's reason.
        source: std::io::Error,
    },
    /// An iteration failed.
    #[error(transparent)]
    Solver(#[from] SolverError),
    /// The error bound stayed above the one asked for.
    #[error("reached {reached} of the {wanted} digits asked for; {advice}")]
    #[non_exhaustive]
    DigitsNotReached {
        /// The digits asked for.
        wanted: u32,
        /// The digits that the bound covers.
        reached: u32,
        /// What to try.
        advice: &'static str,
    },
    /// A file has fewer digits than were asked for.
    #[error(
        "the file holds {held} of the {wanted} digits asked for; try {remedy} with more digits"
    )]
    #[non_exhaustive]
    DigitsNotSaved {
        /// The digits asked for.
        wanted: u32,
        /// Those of the file.
        held: u32,
        /// The command that gives more.
        remedy: &'static str,
    },
    /// The request lies past the limits of this scheme, though another covers it.
    #[error("{0}")]
    OutOfReach(String),
    /// This scheme failed within its limits, where another is expected to succeed.
    #[error("{0}")]
    SchemeFailed(String),
    /// The work does not fit into the memory that is allowed.
    #[error(
        "this needs about {} of memory, and {} is allowed; {} digits would fit",
        Size(*need), Size(*allowed),
        if *digits == 0 { "no number of".into() } else { format!("about {digits}") }
    )]
    #[non_exhaustive]
    OutOfMemory {
        /// The estimate, in bytes.
        need: u64,
        /// The budget, in bytes.
        allowed: u64,
        /// The most digits that are expected to fit, or 0 if asking for fewer does not help.
        digits: u32,
        /// Whether that came to light only after the work had started.
        midway: bool,
    },
    /// The bounds of a certificate are false, or could not be proved.
    #[error("{0}")]
    NotProved(String),
    /// The [`CancelToken`](crate::CancelToken) was set.
    #[error("cancelled")]
    Cancelled,
    /// A file is well formed, but a check that loading makes shows one of its claims to be false.
    #[error("{0}")]
    FalseClaim(String),
    /// The modes that were found are not as many as the turning points call for.
    #[error("found {found} {modes}, but the turning points of the branch call for {expected}")]
    #[non_exhaustive]
    WrongCount {
        /// Their kind.
        modes: &'static str,
        /// How many were found.
        found: usize,
        /// How many there must be.
        expected: usize,
    },
    /// A residual is larger than the error bound allows.
    #[error("the {check} check failed: {found} is above its ceiling of {ceiling}")]
    #[non_exhaustive]
    CheckFailed {
        /// The check, or the quantity that was checked.
        check: &'static str,
        /// The residual.
        found: String,
        /// The most that it may be.
        ceiling: String,
    },
}

impl Error {
    /// Whether the request was at fault, so that nothing was computed.
    pub fn is_bad_input(&self) -> bool {
        matches!(
            self,
            Self::OutOfRange { .. }
                | Self::BadInput(_)
                | Self::FalseClaim(_)
                | Self::OutOfReach(_)
                | Self::OutOfMemory { midway: false, .. }
        )
    }

    pub(crate) fn out_of_range(
        what: &'static str,
        value: impl Display,
        allowed: impl Display,
    ) -> Self {
        Self::OutOfRange { what, value: value.to_string(), allowed: allowed.to_string() }
    }
}

/// Why an iteration gave no solution.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SolverError {
    /// A residual or a correction held a NaN or an infinity.
    #[error("the iteration met a number that is not finite")]
    NotFinite,
    /// BiCGSTAB would have divided by zero.
    #[error("BiCGSTAB broke down")]
    Breakdown,
    /// The residual stopped falling, well above rounding.
    #[error("the iteration stagnated at a residual of 1e{}", log10_residual.round() as i32)]
    Stagnation {
        /// log₁₀ of the last preconditioned residual.
        log10_residual: f64,
    },
    /// The finite-difference Jacobian could not be factored.
    #[error("the preconditioner is singular or too large for memory")]
    Preconditioner,
    /// Newton's method converged, but not to a non-uniform string.
    #[error("the iteration fell back onto the uniform string")]
    FellOntoUniform,
    /// Newton's method converged, but to a mode with a node.
    #[error("the iteration found another mode than the Gregory-Laflamme one")]
    WrongMode,
    /// Newton's method took a rough mode to another one, or to none.
    #[error("the iteration lost a mode")]
    LostMode,
    /// A walk along the branch used up its steps.
    #[error("the walk along the branch did not arrive")]
    WalkTooLong,
}

/// A number of bytes. It displays rounded up, in the units that `--max-memory` takes.
pub(crate) struct Size(pub u64);

impl Display for Size {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.div_ceil(1 << 20) {
            mebibytes @ ..10_240 => write!(formatter, "{mebibytes} MB"),
            _ => write!(formatter, "{} GB", self.0.div_ceil(1 << 30)),
        }
    }
}

/// Refuses a count outside `range`.
pub(crate) fn require_within(
    what: &'static str,
    value: u32,
    range: std::ops::RangeInclusive<u32>,
) -> Result<()> {
    if range.contains(&value) {
        return Ok(());
    }
    Err(Error::out_of_range(what, value, format!("from {} to {}", range.start(), range.end())))
}

/// The one of `all` that has this `name`.
pub(crate) fn choice<T: Copy>(what: &'static str, name: &str, all: &[(&str, T)]) -> Result<T> {
    all.iter().find(|(own, _)| *own == name).map(|(_, value)| *value).ok_or_else(|| {
        let names: Vec<&str> = all.iter().map(|(own, _)| *own).collect();
        let (first, last) = names.split_at(names.len() - 1);
        Error::out_of_range(
            what,
            format!("\"{}\"", shown(name)),
            format!("{} or {}", first.join(", "), last[0]),
        )
    })
}

/// A result with this crate's [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

/// Text from a file, made fit for a message: unprintable characters are escaped, and it is cut short.
pub(crate) fn shown(text: &str) -> String {
    const MOST_CHARACTERS: usize = 60;
    let mut shown = String::new();
    for character in text.chars() {
        if shown.chars().count() >= MOST_CHARACTERS {
            return shown + "…";
        }
        match character {
            '"' | '\'' | '\\' => shown.push(character),
            _ => shown.extend(character.escape_debug()),
        }
    }
    shown
}

/// Somebody's text, such as a file's name, with all that could steer a terminal or break a line escaped.
///
/// ```
/// assert_eq!(blackstring::printable("é\u{1b}[2J\r"), "é\\u{1b}[2J\\r");
/// ```
pub fn printable(text: &str) -> String {
    // These separate lines, or change the direction of writing.
    let is_layout = |letter| matches!(letter, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.chars().fold(String::new(), |mut all, letter| {
        match letter.is_control() || is_layout(letter) {
            true => all.extend(letter.escape_default()),
            false => all.push(letter),
        }
        all
    })
}
