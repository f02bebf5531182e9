//! The line between a running computation and its caller: progress out, cancelling in.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::krylov::Krylov;
use super::memory::{at_once, program_bytes, share, system_memory};
use super::progress::{Progress, Stage};
use super::spread::Spread;
use crate::error::{Error, Result};

/// Ends the calls whose [`Options`](crate::Options) hold it, or a clone of it, from any thread.
///
/// ```
/// use blackstring::{CancelToken, Error, Options};
///
/// let token = CancelToken::new();
/// token.cancel();
/// let result = blackstring::merger(5, &Options::default().cancel_token(token));
/// assert!(matches!(result, Err(Error::Cancelled)));
/// ```
#[derive(Clone, Debug, Default)]
pub struct CancelToken(Arc<AtomicBool>);

impl CancelToken {
    /// A token that is not set.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets it, for good.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether it is set.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    pub(crate) fn check(&self) -> Result<()> {
        if self.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }
}

/// For a flag that something else sets, such as a signal handler.
impl From<Arc<AtomicBool>> for CancelToken {
    fn from(flag: Arc<AtomicBool>) -> Self {
        Self(flag)
    }
}

type Listener<T> = Option<Arc<dyn Fn(&T) + Send + Sync>>;

#[derive(Clone, Default)]
pub(super) struct Listeners {
    pub events: Listener<Progress>,
    pub notes: Listener<str>,
}

/// What one part of a call reports to, and is held to.
#[derive(Clone)]
pub(crate) struct Control {
    pub cancel: CancelToken,
    pub(super) listeners: Listeners,
    pub(super) most_memory: Option<u64>,
    /// What the system had left when the call began, so that a call does not count its own memory.
    system_memory: Option<u64>,
    /// The linear iteration, if the caller has fixed it.
    pub krylov: Option<Krylov>,
    /// Whether GMRES has run on the way to the result at hand.
    has_run_gmres: Option<Arc<AtomicBool>>,
    stage: Option<Stage>,
    /// The shares of the whole call at which this part starts and ends.
    span: [f64; 2],
}

impl Default for Control {
    fn default() -> Self {
        let (cancel, listeners, most_memory, system_memory, krylov, has_run_gmres, stage) =
            Default::default();
        let span = [0.0, 1.0];
        Self { cancel, listeners, most_memory, system_memory, krylov, has_run_gmres, stage, span }
    }
}

impl Control {
    fn of_whole(&self, share: f64) -> f64 {
        let [start, end] = self.span;
        (start + (end - start) * share.max(0.0)).min(end)
    }

    /// For the work between two shares of this part.
    pub fn part(&self, from: f64, to: f64) -> Self {
        Self { span: [from, to].map(|share| self.of_whole(share)), ..self.clone() }
    }

    /// For work that runs beside other work, so that its progress would only confuse.
    pub fn quiet(&self) -> Self {
        let listeners = Listeners { notes: self.listeners.notes.clone(), ..Listeners::default() };
        Self { listeners, ..self.clone() }
    }

    /// Says that this part starts, and what it is.
    pub fn begin(&self, stage: Stage) -> Result<Self> {
        let begun = Self { stage: Some(stage), ..self.clone() };
        begun.advance(0.0).map(|()| begun)
    }

    /// Says that a `share` of this part is done, and fails if the call is cancelled.
    pub fn advance(&self, share: f64) -> Result<()> {
        if let (Some(listener), Some(stage)) = (&self.listeners.events, &self.stage) {
            listener(&Progress { stage: stage.clone(), share: self.of_whole(share) });
        }
        self.cancel.check()
    }

    pub fn note(&self, text: &str) {
        if let Some(listener) = &self.listeners.notes {
            listener(text);
        }
    }

    /// For a call that starts now, unless this is a part of one already.
    pub fn for_call(&self) -> Self {
        let system_memory = Some(self.system_memory.unwrap_or_else(system_memory));
        Self { system_memory, ..self.for_one_result() }
    }

    /// For a call that goes on after its caller has had the time to take memory.
    pub fn resumed(&self) -> Self {
        Self { system_memory: Some(system_memory()), ..self.clone() }
    }

    /// For the work towards one result. What runs under it is recorded for that result alone.
    pub fn for_one_result(&self) -> Self {
        let so_far = AtomicBool::new(self.krylov_that_ran() == Krylov::Gmres);
        Self { has_run_gmres: Some(Arc::new(so_far)), ..self.clone() }
    }

    pub fn record(&self, krylov: Krylov) {
        if let Some(flag) = &self.has_run_gmres {
            flag.fetch_or(krylov == Krylov::Gmres, Ordering::Relaxed);
        }
    }

    pub fn krylov_that_ran(&self) -> Krylov {
        match self.has_run_gmres.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            true => Krylov::Gmres,
            false => Krylov::Bicgstab,
        }
    }

    /// The bytes that this part may take.
    pub fn memory(&self) -> u64 {
        self.most_memory.unwrap_or(u64::MAX).min(self.system_memory.unwrap_or_else(system_memory))
    }

    /// Fails unless the program and `bytes` more fit, for work that does not depend on the digits.
    pub fn require_memory(&self, bytes: u64) -> Result<()> {
        let (need, allowed) = (program_bytes().saturating_add(bytes), self.memory());
        match need <= allowed {
            true => Ok(()),
            false => Err(Error::OutOfMemory { need, allowed, digits: 0, midway: false }),
        }
    }

    /// How many tasks of `need` bytes may run side by side.
    pub fn at_once(&self, need: u64) -> usize {
        at_once(need, self.memory())
    }

    /// Does all `tasks` at once, each with its share of the memory. One that outgrows its share is
    /// done again afterwards, alone.
    pub fn side_by_side<T: Sync, R: Send>(
        &self,
        tasks: &[T],
        work: impl Fn(&T, Self) -> Result<R> + Sync,
    ) -> Vec<Result<R>> {
        let shared = Self { most_memory: Some(share(self.memory(), tasks.len())), ..self.quiet() };
        let results: Vec<_> =
            tasks.iter().spread(|task| work(task, shared.for_one_result())).collect();
        let alone = |(result, task)| match result {
            Err(Error::OutOfMemory { .. }) if tasks.len() > 1 => {
                work(task, self.quiet().for_one_result())
            }
            other => other,
        };
        results.into_iter().zip(tasks).map(alone).collect()
    }
}
