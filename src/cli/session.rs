//! The common options, checked and put into effect.

use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use blackstring::{Circle, Krylov, LinearPrecision, Options, Precision, Units};
use serde::Serialize;
use serde_json::Value;

use super::bar::Bar;
use super::common::{CommonOptions, KrylovName, LinearPrecisionName, SchemeOption, UnitsName};
use super::failure::{Failure, check_printed};

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Text,
    Json,
    Latex,
}

pub struct Session {
    pub digits: Option<u32>,
    pub precision: Option<Precision>,
    pub format: Format,
    pub is_circle: bool,
    pub options: Options,
    pub bar: Bar,
}

impl Session {
    /// The work is cancelled once `interrupted` is set.
    pub fn new(common: CommonOptions, interrupted: Arc<AtomicBool>) -> Result<Self, Failure> {
        let precision =
            (common.precision != "auto").then(|| common.precision.parse()).transpose()?;
        let format = match (common.json, common.latex) {
            (true, true) => return Err(Failure::bad_input("give --json or --latex, not both")),
            (true, _) => Format::Json,
            (_, true) => Format::Latex,
            _ => Format::Text,
        };
        let threads = common.threads.map_or(0, usize::from);
        // The main thread works too, so that small tasks need not be handed over.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread();
        pool.build_global().map_err(|cause| {
            let advice = "raise the limit on memory or on processes, or try --threads 1";
            Failure::bad_input(format!("cannot start the threads: {cause}; {advice}"))
        })?;

        let bar = Bar::new(common.quiet);
        let (for_events, for_notes) = (bar.clone(), bar.clone());
        let is_circle = common.units == UnitsName::Circle;
        let mut options = Options::default()
            .units(if is_circle { Units::Circle } else { Units::Ratios })
            .cancel_token(interrupted.into())
            .max_memory(common.max_memory.unwrap_or(u64::MAX))
            .on_event(move |progress| for_events.show(progress))
            .on_note(move |note| for_notes.note(note));
        options = options.linear_precision(match common.linear_precision {
            LinearPrecisionName::F64 => LinearPrecision::F64,
            LinearPrecisionName::Working => LinearPrecision::Working,
        });
        options = match common.krylov {
            KrylovName::Auto => options,
            KrylovName::Bicgstab => options.krylov(Krylov::Bicgstab),
            KrylovName::Gmres => options.krylov(Krylov::Gmres),
        };
        if let Some(digits) = common.digits {
            options = options.digits(digits);
        }
        if let Some(precision) = precision {
            options = options.precision(precision);
        }
        Ok(Self { digits: common.digits, precision, format, is_circle, options, bar })
    }

    pub fn print(&self, text: &str) -> Result<(), Failure> {
        self.bar.clear();
        let mut out = io::stdout().lock();
        check_printed(out.write_all(text.as_bytes()).and_then(|()| out.flush()))
    }

    /// The JSON of a result, in the units that were asked for.
    pub fn converted(&self, result: impl Serialize) -> Result<Value, Failure> {
        let mut json = serde_json::to_value(result).unwrap_or_default();
        if self.is_circle {
            Circle::convert_json(&mut json, self.digits.unwrap_or(12).min(300))?;
        }
        Ok(json)
    }

    pub fn with_scheme(&self, scheme: &SchemeOption) -> Options {
        self.options.clone().scheme(scheme.get())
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

    /// Fails if `--digits` asks for more than a file holds; the `remedy` gives more.
    pub fn require_digits(&self, held: f64, remedy: &str) -> Result<(), Failure> {
        match self.digits.filter(|&wanted| f64::from(wanted) > held) {
            Some(wanted) => Err(Failure::failed(format!(
                "the file holds {} of the {wanted} digits asked for; try {remedy} with more digits",
                held as u32
            ))),
            None => Ok(()),
        }
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.bar.clear();
    }
}
