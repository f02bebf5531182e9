//! Errors as shares of their bounds.

use blackstring::{Estimate, Options};

pub fn digits(digits: u32) -> Options {
    Options::default().digits(digits)
}

/// The share of its bound by which `found` misses `truth`, which must be far more precise.
pub fn share(found: &Estimate, truth: &Estimate) -> f64 {
    let gap = (found.value().to_rational().clone() - truth.value().to_rational()).abs();
    if gap == 0 { 0.0 } else { (gap / found.error().to_rational()).to_f64() }
}

/// The shares of some numbers, each with what it belongs to.
#[derive(Default)]
pub struct Tally(pub Vec<(f64, String)>);

impl Tally {
    pub fn add(&mut self, share: f64, label: impl Into<String>) {
        self.0.push((share, label.into()));
    }

    /// Prints the size and the worst share, and fails if that is above a half.
    pub fn judge(mut self, title: &str) {
        self.0.sort_by(|one, other| other.0.total_cmp(&one.0));
        let (worst, label) = &self.0[0];
        println!(
            "{title}: {} numbers; the worst error is {worst:.2} of its bound ({label})",
            self.0.len()
        );
        assert!(*worst <= 0.5, "{:#?}", &self.0[..self.0.len().min(12)]);
    }
}

impl FromIterator<Tally> for Tally {
    fn from_iter<I: IntoIterator<Item = Tally>>(parts: I) -> Self {
        Self(parts.into_iter().flat_map(|part| part.0).collect())
    }
}
