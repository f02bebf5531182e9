//! The line between a running computation and its caller: progress out, cancelling in.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::memory::{at_once, share, system_limit};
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
    pub lines: Listener<str>,
    pub events: Listener<Progress>,
    pub notes: Listener<str>,
}

/// What one part of a call reports to, and is held to.
#[derive(Clone)]
pub(crate) struct Control {
    pub cancel: CancelToken,
    pub(super) listeners: Listeners,
    pub(super) most_memory: Option<u64>,
    stage: Option<Stage>,
    /// The shares of the whole call at which this part starts and ends.
    span: [f64; 2],
}

impl Default for Control {
    fn default() -> Self {
        let (cancel, listeners) = Default::default();
        Self { cancel, listeners, most_memory: None, stage: None, span: [0.0, 1.0] }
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
        if let Some(listener) = &self.listeners.lines {
            listener(&stage.to_string());
        }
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

    /// The bytes that this part may take.
    pub fn memory(&self) -> u64 {
        self.most_memory.unwrap_or(u64::MAX).min(system_limit())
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
        let results: Vec<_> = tasks.iter().spread(|task| work(task, shared.clone())).collect();
        let alone = |(result, task)| match result {
            Err(Error::OutOfMemory { .. }) if tasks.len() > 1 => work(task, self.quiet()),
            other => other,
        };
        results.into_iter().zip(tasks).map(alone).collect()
    }
}
