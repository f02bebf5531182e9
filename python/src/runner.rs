//! Runs a call on threads of its own, while the caller's thread reports progress and heeds Ctrl-C.

use std::path::PathBuf;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use blackstring::rug::float::{FreeCache, free_cache};
use blackstring::{CancelToken, Error, Options, Report, Reported, printable};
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
            Error::DigitsNotReached { .. } | Error::DigitsNotSaved { .. } => "DigitsNotReached",
            Error::CheckFailed { .. } | Error::FalseClaim(_) | Error::NotProved(_) => "CheckFailed",
            Error::Write { .. } => "WriteFailed",
            _ if error.is_bad_input() => "BadInput",
            _ => "SolverFailed",
        };
        Self(class, error.to_string())
    }
}

impl From<Failure> for PyErr {
    fn from(Failure(class, message): Failure) -> Self {
        Python::attach(|py| {
            let errors = py.import("blackstring.errors");
            let made =
                errors.and_then(|errors| errors.getattr(class)?.call1((printable(&message),)));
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
    threads: usize,
    cross_check: bool,
    round: bool,
    out: Option<PathBuf>,
    branches: Vec<PathBuf>,
    /// The options that are given as text, with their names.
    named: Vec<(String, String)>,
}

impl Settings {
    fn options(&self) -> Fallible<Options> {
        let options =
            Options::default().digits(self.digits).cross_check(self.cross_check).round(self.round);
        let options =
            self.branches.iter().fold(self.out.iter().fold(options, Options::out), Options::branch);
        Ok(self.named.iter().try_fold(options, |options, (name, text)| options.with(name, text))?)
    }
}

#[pymethods]
impl Runner {
    #[new]
    fn new(settings: Settings, progress: Option<Py<PyAny>>, note: Py<PyAny>) -> Fallible<Self> {
        let (token, (sender, events)) = (CancelToken::new(), channel());
        let (for_events, for_notes) = (sender.clone(), sender.clone());
        let mut options = settings.options()?.cancel_token(token.clone()).on_note(move |note| {
            let _ = for_notes.send(Event::Note(printable(note)));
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

    /// Runs a command, and gives its JSON in the units that were asked for.
    pub fn report<R: Reported>(
        &self,
        py: Python<'_>,
        command: impl FnOnce(&Options) -> blackstring::Result<R> + Send,
    ) -> PyResult<String> {
        self.run(py, |options| json(command(options)?.report(options)))
    }

    /// The same for a command whose digits a rounding may raise.
    pub fn settled<R: Reported + 'static>(
        &self,
        py: Python<'_>,
        command: impl Fn(&Options) -> blackstring::Result<R> + Send + Sync,
    ) -> PyResult<Tabled> {
        self.run(py, |options| {
            tabled(&Report::run(options, &|options| Ok(Box::new(command(options)?)))?)
        })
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

pub fn json(report: blackstring::Result<Report>) -> Fallible<String> {
    Ok(report?.json()?.to_string())
}

/// The JSON of a report, and its CSV if it has a table.
pub type Tabled = (String, Option<String>);

pub fn tabled(report: &Report) -> Fallible<Tabled> {
    Ok((report.json()?.to_string(), report.csv()?))
}
