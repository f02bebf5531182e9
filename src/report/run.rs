//! From a command to its report: at the digits that settle its rounding, and for each value of a list.

use serde_json::Value;

use super::contents::{Report, Reported, open_rounding};
use super::rows::{Cell, Rows};
use super::table::{Column, Table};
use crate::error::{Error, Result};
use crate::run::{CancelToken, DEFAULT_DIGITS, Options, list, require_few};

/// The digits that a run takes beyond those that are rounded to, until no rounding is open.
const MORE_DIGITS: [u32; 4] = [2, 5, 10, 20];

/// Whether fewer digits might have avoided an error.
fn is_too_many(cause: &Error) -> bool {
    matches!(
        cause,
        Error::DigitsNotReached { .. } | Error::OutOfRange { .. } | Error::OutOfReach(_)
    )
}

/// A command, with the options that it is to run under.
type Command<'a> = &'a dyn Fn(&Options) -> Result<Box<dyn Reported>>;

/// A command for one dimension, and for one value of its other list.
type Case<'a> = &'a dyn Fn(&str, &str, &Options) -> Result<Box<dyn Reported>>;

impl Report {
    /// Runs a `command`. With [`Options::round`], it takes as many more digits as settle each rounding.
    ///
    /// ```
    /// use blackstring::{Options, Report};
    ///
    /// let options = Options::default().digits(6).round(true);
    /// let report = Report::run(&options, &|options| Ok(Box::new(blackstring::threshold(5, options)?)))?;
    /// assert_eq!(report.text()?, "D = 5\n  l_gl            7.17127\n  k_gl            0.876160\n");
    /// # Ok::<(), blackstring::Error>(())
    /// ```
    pub fn run(options: &Options, command: Command<'_>) -> Result<Self> {
        if !options.round {
            return command(options)?.report(options);
        }
        let (digits, mut least, mut reached) = (options.digits.unwrap_or(DEFAULT_DIGITS), 0, 0.0);
        for most in MORE_DIGITS {
            // A number type or a limit may not allow so many, and fewer may settle it all the same.
            let mut more = if digits == 0 { 0 } else { most };
            let found = loop {
                match command(&options.clone().digits(digits.saturating_add(more))) {
                    Err(cause) if is_too_many(&cause) && more > least => more -= 1,
                    Err(cause) if is_too_many(&cause) && least > 0 => {
                        return Err(open_rounding(options, reached));
                    }
                    found => break found?,
                }
            };
            let report = Self::attempt(&|report| found.fill(report), options, more)?;
            let Some(held) = report.open else { return Ok(report) };
            (least, reached) = (more + 1, held);
            if more < most {
                break;
            }
        }
        Err(open_rounding(options, reached))
    }

    /// Runs a command for each of some dimensions, and in it for each of some values, such as
    /// wavenumbers. Each is a [`list`] or a single value, and two single values give the command's
    /// own report. Otherwise there is one table with a row for each, of up to 1,000 rows.
    pub fn run_each(
        [dims, values]: [&str; 2],
        options: &Options,
        command: Case<'_>,
    ) -> Result<Self> {
        let (dims, values) = match (list(dims)?, list(values)?) {
            (None, None) => return Self::run(options, &|options| command(dims, values, options)),
            (one, other) => {
                (one.unwrap_or(vec![dims.into()]), other.unwrap_or(vec![values.into()]))
            }
        };
        require_few(dims.len() * values.len())?;
        if options.out.is_some() {
            return Err(Error::BadInput("--out saves one result, and takes no list".into()));
        }
        let cases: Vec<_> =
            dims.iter().flat_map(|dim| values.iter().map(move |value| (dim, value))).collect();
        // A cancelled run tests its limits and no more, so a bad value is refused before any work.
        let cancelled = CancelToken::new();
        cancelled.cancel();
        let trial = Options { control: options.control.quiet(), ..options.clone() }
            .cancel_token(cancelled)
            .on_note(|_| {});
        let mut refusals =
            cases.iter().filter_map(|(dim, value)| command(dim, value, &trial).err());
        if let Some(cause) = refusals
            .find(|cause| cause.is_bad_input() && !matches!(cause, Error::OutOfMemory { .. }))
        {
            let hint = if cases.len() == 2 {
                "; a comma parts the values of a list, and a number takes a decimal point"
            } else {
                ""
            };
            return Err(Error::BadInput(format!("{cause}{hint}")));
        }

        let share = |done: usize| done as f64 / cases.len() as f64;
        let run = |(done, (dim, value)): (usize, &(&String, &String))| {
            let options = Options {
                control: options.control.part(share(done), share(done + 1)),
                ..options.clone()
            };
            Self::run(&options, &|options| command(dim, value, options))
        };
        Self::joined(cases.iter().enumerate().map(run).collect::<Result<_>>()?)
    }

    fn joined(all: Vec<Self>) -> Result<Self> {
        let mut joined = Self::default();
        joined.key("rows", all.iter().map(Self::json).collect::<Result<Value>>()?);
        for report in all {
            let failure =
                report.failure.map(|cause| format!("in D = {}, {cause}", report.keys["dim"]));
            joined.failure = joined.failure.or(failure);
            joined.entries.extend(report.entries);
        }
        let (names, rows) = Rows::shared_by(&joined.entries);
        let columns = names.iter().map(|name| Column::new(name, 0)).collect();
        let rows = rows.iter().map(|row| row.iter().map(Cell::to_string).collect()).collect();
        joined.table(Table { columns, rows, is_flush_left: true, ..Table::default() });
        Ok(joined)
    }
}
