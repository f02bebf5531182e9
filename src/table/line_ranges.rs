//! Sets of line numbers, for the note on which lines were read and which were skipped.

use std::ops::RangeInclusive;

/// The most runs of lines that a note lists.
const MOST_RUNS: usize = 12;

/// Line numbers, given in rising order.
#[derive(Default)]
pub(super) struct LineRanges(Vec<RangeInclusive<usize>>);

impl LineRanges {
    pub fn add(&mut self, lines: RangeInclusive<usize>) {
        match self.0.last_mut() {
            Some(last) if *lines.start() <= last.end() + 1 => *last = *last.start()..=*lines.end(),
            _ => self.0.push(lines),
        }
    }

    /// As in "lines 1 to 3, 7".
    pub fn describe(&self) -> String {
        let run = |run: &RangeInclusive<usize>| match run.start() == run.end() {
            true => run.start().to_string(),
            false => format!("{} to {}", run.start(), run.end()),
        };
        let listed = self.0.iter().take(MOST_RUNS).map(run).collect::<Vec<_>>().join(", ");
        let more: usize = self.0.iter().skip(MOST_RUNS).map(|run| run.clone().count()).sum();
        match &self.0[..] {
            [] => "no line".into(),
            [only] if only.start() == only.end() => format!("line {listed}"),
            _ if more == 0 => format!("lines {listed}"),
            _ => format!("lines {listed}, and {more} more"),
        }
    }
}
