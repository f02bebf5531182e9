//! Counts the work of a call, tells a watcher the share that is done, and stops when it says so.

use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Mutex, PoisonError};

use super::error::CertificateError;

/// Gets the share of the work that is done, from 0 to 1, and may stop it.
pub type Watch<'a> = &'a (dyn Fn(f64) -> ControlFlow<()> + Sync);

pub const UNWATCHED: Watch = &|_| ControlFlow::Continue(());

/// The work between two reports, which takes about 5 ms.
const REPORT_EVERY: u64 = 5_000_000;

pub struct Meter<'a> {
    watch: Watch<'a>,
    done: AtomicU64,
    total: AtomicU64,
    cancelled: AtomicBool,
    /// The last share reported. It is locked during a report, so reports come one at a time.
    share: Mutex<f64>,
}

impl<'a> Meter<'a> {
    /// Runs `job` between a report of 0 and, if it succeeds, one of 1.
    pub fn run<T>(
        watch: Watch<'a>,
        job: impl FnOnce(&Self) -> Result<T, CertificateError>,
    ) -> Result<T, CertificateError> {
        let meter = Self {
            watch,
            done: 0.into(),
            total: u64::MAX.into(),
            cancelled: false.into(),
            share: 0.0.into(),
        };
        meter.report(0.0)?;
        let result = job(&meter);
        // One thread may have failed in another way while the other was being stopped.
        meter.go_on()?;
        result.and_then(|value| meter.report(1.0).map(|()| value))
    }

    /// Sets the work that is left.
    pub fn expect(&self, work: u64) {
        self.total.store(self.done.load(Relaxed) + work, Relaxed);
    }

    /// Counts `work` as done, and fails once the watcher has cancelled.
    pub fn count(&self, work: u64) -> Result<(), CertificateError> {
        let done = self.done.fetch_add(work, Relaxed) + work;
        if done % REPORT_EVERY >= work {
            return self.go_on();
        }
        self.report((done as f64 / self.total.load(Relaxed) as f64).min(1.0))
    }

    fn report(&self, share: f64) -> Result<(), CertificateError> {
        let mut last = self.share.lock().unwrap_or_else(PoisonError::into_inner);
        self.go_on()?;
        *last = last.max(share);
        self.cancelled.store((self.watch)(*last).is_break(), Relaxed);
        self.go_on()
    }

    fn go_on(&self) -> Result<(), CertificateError> {
        if self.cancelled.load(Relaxed) { Err(CertificateError::Cancelled) } else { Ok(()) }
    }
}
