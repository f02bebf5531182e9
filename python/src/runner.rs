//! Runs a call on threads of its own, while the caller's thread reports progress and heeds Ctrl-C.

use std::fs::File;
use std::path::Path;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use blackstring::certificate::CertificateError;
use blackstring::rug::float::{FreeCache, free_cache};
use blackstring::{CancelToken, Error, Krylov, LinearPrecision, Options, Scheme, Units};
use pyo3::prelude::*;

const POLL: Duration = Duration::from_millis(50);

/// The name of a class in `blackstring.errors`, and its message.
pub struct Failure(&'static str, String);

pub type Fallible<T> = Result<T, Failure>;

pub fn bad_input(message: impl ToString) -> Failure {
    Failure("BadInput", message.to_string())
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let class = match error {
            Error::OutOfMemory { .. } => "OutOfMemory",
            Error::DigitsNotReached { .. } => "DigitsNotReached",
            Error::CheckFailed { .. } | Error::FalseClaim(_) => "CheckFailed",
            Error::Write { .. } => "WriteFailed",
            _ if error.is_bad_input() => "BadInput",
            _ => "SolverFailed",
        };
        Self(class, error.to_string())
    }
}

impl From<CertificateError> for Failure {
    fn from(error: CertificateError) -> Self {
        let class = match error {
            CertificateError::OutOfMemory { .. } => "OutOfMemory",
            _ if error.is_bad_input() => "BadInput",
            _ => "CheckFailed",
        };
        Self(class, error.to_string())
    }
}

impl From<Failure> for PyErr {
    fn from(Failure(class, message): Failure) -> Self {
        Python::attach(|py| {
            let errors = py.import("blackstring.errors");
            let made = errors.and_then(|errors| errors.getattr(class)?.call1((message,)));
            made.map_or_else(|cause| cause, PyErr::from_value)
        })
    }
}

enum Event {
    Progress(String, f64),
    Note(String),
    Done,
}

/// Says that the work is over, even if it has panicked.
struct Finish<'a>(&'a Sender<Event>);

impl Drop for Finish<'_> {
    fn drop(&mut self) {
        let _ = self.0.send(Event::Done);
    }
}

/// The common options, and the line to the listeners.
#[pyclass(frozen)]
pub struct Runner {
    options: Options,
    pub token: CancelToken,
    threads: usize,
    sender: Sender<Event>,
    events: Mutex<Receiver<Event>>,
    progress: Option<Py<PyAny>>,
    note: Py<PyAny>,
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Settings {
    digits: Option<u32>,
    precision: String,
    linear_precision: String,
    krylov: String,
    scheme: String,
    is_circle: bool,
    max_memory: Option<u64>,
    threads: usize,
}

impl Settings {
    fn options(&self) -> Fallible<Options> {
        let scheme = match self.scheme.as_str() {
            "polar" => Scheme::Polar,
            "published" => Scheme::Published,
            other => {
                return Err(bad_input(format!(
                    "scheme is {other:?}, but must be polar or published"
                )));
            }
        };
        let linear = match self.linear_precision.as_str() {
            "f64" => LinearPrecision::F64,
            "working" => LinearPrecision::Working,
            other => {
                return Err(bad_input(format!(
                    "linear_precision is {other:?}, but must be f64 or working"
                )));
            }
        };
        let mut options = Options::default()
            .scheme(scheme)
            .linear_precision(linear)
            .units(if self.is_circle { Units::Circle } else { Units::Ratios });
        options = match self.krylov.as_str() {
            "auto" => options,
            "bicgstab" => options.krylov(Krylov::Bicgstab),
            "gmres" => options.krylov(Krylov::Gmres),
            other => {
                return Err(bad_input(format!(
                    "krylov is {other:?}, but must be auto, bicgstab or gmres"
                )));
            }
        };
        if let Some(digits) = self.digits {
            options = options.digits(digits);
        }
        if self.precision != "auto" {
            options = options.precision(self.precision.parse()?);
        }
        Ok(options.max_memory(self.max_memory.unwrap_or(u64::MAX)))
    }
}

#[pymethods]
impl Runner {
    #[new]
    fn new(settings: Settings, progress: Option<Py<PyAny>>, note: Py<PyAny>) -> Fallible<Self> {
        let (token, (sender, events)) = (CancelToken::new(), channel());
        let (for_events, for_notes) = (sender.clone(), sender.clone());
        let mut options = settings.options()?.cancel_token(token.clone()).on_note(move |note| {
            let _ = for_notes.send(Event::Note(note.into()));
        });
        if progress.is_some() {
            options = options.on_event(move |event| {
                let _ = for_events.send(Event::Progress(event.stage.to_string(), event.share));
            });
        }
        let (threads, events) = (settings.threads, Mutex::new(events));
        Ok(Self { options, token, threads, sender, events, progress, note })
    }

    /// Fails unless `bytes` more fit.
    fn require_memory(&self, py: Python<'_>, bytes: u64) -> PyResult<()> {
        self.run(py, |options| Ok(options.require_memory(bytes)?))
    }
}

/// The system refuses a thread for lack of memory, or of processes.
fn no_threads(cause: impl std::fmt::Display) -> Failure {
    Failure("OutOfMemory", format!("cannot start the threads: {cause}; try threads=1"))
}

/// glibc reserves 64 MB of addresses for each thread that allocates, and a limit counts them all.
fn spare_addresses() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: the first call writes to `limit` alone, and the second takes glibc's own lock.
    unsafe {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        if libc::getrlimit(libc::RLIMIT_AS, &mut limit) == 0
            && limit.rlim_cur != libc::RLIM_INFINITY
        {
            libc::mallopt(libc::M_ARENA_MAX, 1);
        }
    }
}

impl Runner {
    /// Passes events on until the work is over, or until a signal or a listener raises.
    fn listen(&self, py: Python<'_>) -> PyResult<()> {
        loop {
            let next =
                || self.events.lock().unwrap_or_else(PoisonError::into_inner).recv_timeout(POLL);
            match (py.detach(next), &self.progress) {
                (Ok(Event::Done), _) => return py.check_signals(),
                (Ok(Event::Note(text)), _) => drop(self.note.call1(py, (text,))?),
                (Ok(Event::Progress(stage, share)), Some(progress)) => {
                    progress.call1(py, (stage, share))?;
                }
                _ => {}
            }
            py.check_signals()?;
        }
    }

    /// The GIL is free but for the listeners. What they or a signal raise cancels the work.
    pub fn run<R: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Options) -> Fallible<R> + Send,
    ) -> PyResult<R> {
        spare_addresses();
        std::thread::scope(|scope| {
            let worker = std::thread::Builder::new().spawn_scoped(scope, || {
                let _finish = Finish(&self.sender);
                // A pool that outlived the call would have no threads in a forked process.
                let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads);
                let serve = |thread: rayon::ThreadBuilder| {
                    thread.run();
                    free_cache(FreeCache::Local);
                };
                pool.build_scoped(serve, |pool| pool.install(|| work(&self.options)))
                    .map_err(no_threads)?
            });
            let worker = worker.map_err(no_threads)?;
            let heard = self.listen(py).inspect_err(|_| self.token.cancel());
            let outcome = py.detach(|| worker.join());
            heard?;
            Ok(outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))?)
        })
    }
}

pub fn json(result: impl serde::Serialize) -> String {
    serde_json::json!(result).to_string()
}

/// Hands a table's file to `reader`. A fault of the table names it.
pub fn read<T>(
    path: &Path,
    reader: impl FnOnce(&mut File) -> blackstring::Result<T>,
) -> Fallible<T> {
    let named = |cause: &dyn std::fmt::Display| bad_input(format!("{}: {cause}", path.display()));
    reader(&mut File::open(path).map_err(|cause| named(&cause))?).map_err(|error| match error {
        Error::BadInput(_) => named(&error),
        _ => error.into(),
    })
}
