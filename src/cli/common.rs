//! The options that all commands share.

use std::io::{self, Write};
use std::time::Duration;

use blackstring::{LinearPrecision, Options, Precision, Scheme};
use clap::{Args, ValueEnum};
use indicatif::{ProgressBar, ProgressStyle};

use super::Failure;

#[derive(Args)]
#[command(next_help_heading = "Common options")]
pub struct Common {
    /// A relative error of at most 10^-N [default: 12, or all that --precision can give]
    #[arg(long, global = true, value_name = "N", allow_negative_numbers = true)]
    digits: Option<u32>,
    /// auto (the cheapest that gives the digits), f64, dd or mpfr:BITS
    #[arg(long, global = true, value_name = "TYPE", default_value = "auto")]
    precision: String,
    /// The type that BiCGSTAB runs in
    #[arg(long, global = true, value_name = "TYPE", default_value = "f64")]
    linear_precision: Linear,
    /// Print one JSON object
    #[arg(long, global = true)]
    json: bool,
    /// The threads to use; the results do not depend on it [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Show no progress and no notes
    #[arg(long, global = true)]
    quiet: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Linear {
    F64,
    Working,
}

#[derive(Args)]
pub struct SchemeOption {
    /// The discretisation; the published one is for D = 5 and 6
    #[arg(long, default_value = "polar")]
    scheme: SchemeName,
}

#[derive(Clone, Copy, ValueEnum)]
enum SchemeName {
    Polar,
    Published,
}

impl SchemeOption {
    pub fn get(&self) -> Scheme {
        match self.scheme {
            SchemeName::Polar => Scheme::Polar,
            SchemeName::Published => Scheme::Published,
        }
    }
}

/// The common options, checked and put into effect.
pub struct Session {
    pub digits: Option<u32>,
    pub precision: Option<Precision>,
    pub json: bool,
    pub options: Options,
    quiet: bool,
    progress: ProgressBar,
}

impl Session {
    pub fn new(common: Common) -> Result<Self, Failure> {
        let precision =
            (common.precision != "auto").then(|| common.precision.parse()).transpose()?;
        let threads = common.threads.map_or(0, usize::from);
        // The main thread works too, so that small tasks need not be handed over.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread();
        pool.build_global()
            .map_err(|cause| Failure::failed(format!("cannot start the threads: {cause}")))?;

        // indicatif draws only on a terminal.
        let progress =
            if common.quiet { ProgressBar::hidden() } else { ProgressBar::new_spinner() };
        if let Ok(style) = ProgressStyle::with_template("{spinner} {elapsed:>4} {wide_msg}") {
            progress.set_style(style);
        }
        if !progress.is_hidden() {
            progress.enable_steady_tick(Duration::from_millis(120));
        }
        let shown = progress.clone();
        let mut options =
            Options::default().on_progress(move |stage| shown.set_message(stage.to_owned()));
        options = options.linear_precision(match common.linear_precision {
            Linear::F64 => LinearPrecision::F64,
            Linear::Working => LinearPrecision::Working,
        });
        if let Some(digits) = common.digits {
            options = options.digits(digits);
        }
        if let Some(precision) = precision {
            options = options.precision(precision);
        }
        Ok(Self {
            digits: common.digits,
            precision,
            json: common.json,
            options,
            quiet: common.quiet,
            progress,
        })
    }

    pub fn with_scheme(&self, scheme: &SchemeOption) -> Options {
        self.options.clone().scheme(scheme.get())
    }

    pub fn announce(&self, stage: &'static str) {
        self.progress.set_message(stage);
    }

    /// Clears the progress line, for a command that prints as it goes.
    pub fn end_progress(&self) {
        self.progress.finish_and_clear();
    }

    /// Says something on standard error.
    pub fn note(&self, text: &str) {
        if !self.quiet {
            let _ = self.progress.suspend(|| writeln!(io::stderr(), "{text}"));
        }
    }

    /// For the commands that take their precision from a file or choose it themselves.
    pub fn refuse_precision(&self, reason: &str) -> Result<(), Failure> {
        match self.precision {
            Some(precision) => Err(Failure::bad_input(format!(
                "--precision is {precision}, but must be auto: {reason}"
            ))),
            None => Ok(()),
        }
    }

    /// Fails if `--digits` asks for more than a file holds.
    pub fn require_digits(&self, held: f64) -> Result<(), Failure> {
        match self.digits.filter(|&wanted| f64::from(wanted) > held) {
            Some(wanted) => Err(Failure::failed(format!(
                "the file holds {} of the {wanted} digits asked for; try solve --from with more digits",
                held as u32
            ))),
            None => Ok(()),
        }
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.progress.finish_and_clear();
    }
}
