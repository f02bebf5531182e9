//! Progress and notes, on standard error. The bar is drawn only on a terminal.

use std::fmt;
use std::io::{self, Write};
use std::time::Duration;

use blackstring::Progress;
use indicatif::{HumanDuration, ProgressBar, ProgressState, ProgressStyle};

const STEPS: u64 = 1000;
/// Before this much time has passed and this many steps are done, the time left would be a guess.
const SETTLED_TIME: Duration = Duration::from_secs(2);
const SETTLED_STEPS: u64 = 30;

#[derive(Clone)]
pub struct Bar {
    bar: ProgressBar,
    quiet: bool,
}

fn time_left(state: &ProgressState, out: &mut dyn fmt::Write) {
    if state.elapsed() > SETTLED_TIME && state.pos() >= SETTLED_STEPS {
        let left = state.elapsed().mul_f64(1.0 / f64::from(state.fraction()) - 1.0);
        let _ = write!(out, ", about {:#} left", HumanDuration(left));
    }
}

impl Bar {
    pub fn new(quiet: bool) -> Self {
        let bar = if quiet { ProgressBar::hidden() } else { ProgressBar::new(STEPS) };
        if let Ok(style) =
            ProgressStyle::with_template("[{bar:24}] {percent:>3}% {elapsed}{left}: {wide_msg}")
        {
            bar.set_style(style.progress_chars("=> ").with_key("left", time_left));
        }
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(120));
        }
        Self { bar, quiet }
    }

    pub fn show(&self, progress: &Progress) {
        self.bar.set_position((progress.share * STEPS as f64) as u64);
        self.bar.set_message(progress.stage.to_string());
    }

    pub fn note(&self, text: &str) {
        if !self.quiet {
            let _ = self.bar.suspend(|| writeln!(io::stderr(), "{text}"));
        }
    }

    pub fn clear(&self) {
        self.bar.finish_and_clear();
    }
}
