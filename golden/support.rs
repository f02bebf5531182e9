//! The text of a snapshot.

use std::fmt::{self, Write};

use blackstring::{Checks, Estimate, Merger, Residual, Solution};

/// The digits of Smarr's relation, the first law, the zeroth law, the constraint and the residue.
pub type Ceilings = [u32; 5];

#[derive(Default)]
pub struct Sheet(String);

impl Sheet {
    pub fn heading(&mut self, heading: impl fmt::Display) {
        writeln!(self.0, "{heading}").unwrap();
    }

    /// Fails unless the bound settles `digits` digits.
    pub fn value(&mut self, name: &str, estimate: &Estimate, digits: u32) {
        let text = estimate
            .rounded(digits)
            .unwrap_or_else(|| panic!("{name} = {estimate} does not settle {digits} digits"));
        writeln!(self.0, "  {name:<16}{text}").unwrap();
    }

    /// Fails if the residual is above 10^-`digits`, so that no rewritten snapshot can accept that.
    pub fn ceiling(&mut self, name: &str, residual: &Residual, digits: u32) {
        assert!(
            residual.is_below(digits),
            "{name} = {residual} is above its ceiling of 1e-{digits}"
        );
        writeln!(self.0, "  {name:<16}<= 1e-{digits}").unwrap();
    }

    /// The quantities and the [`checks`](Self::checks).
    pub fn solution(&mut self, solution: &Solution, digits: u32, ceilings: Ceilings) {
        self.heading(&solution.summary().target);
        for (quantity, estimate) in solution.quantities().iter() {
            self.value(quantity.name(), estimate, digits);
        }
        self.checks(solution.checks(), ceilings);
    }

    /// The quantities and the checks of a merger point.
    pub fn merger(&mut self, merger: &Merger, digits: u32, ceilings: Ceilings) {
        merger
            .quantities()
            .for_each(|(quantity, limit)| self.value(quantity.name(), limit, digits));
        self.checks(&merger.checks, ceilings);
    }

    /// Every check.
    pub fn checks(&mut self, checks: &Checks, ceilings: Ceilings) {
        for ((name, residual), digits) in checks.named().into_iter().zip(ceilings) {
            self.ceiling(name, residual, digits);
        }
    }
}

impl fmt::Display for Sheet {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

#[test]
#[should_panic(expected = "above its ceiling")]
fn a_solution_on_too_coarse_a_grid_breaks_a_ceiling_before_any_snapshot_is_made() {
    let (target, rough) =
        (blackstring::Target::beta_c("0.5").unwrap(), blackstring::Options::default().digits(2));
    Sheet::default().checks(blackstring::solve(5, &target, &rough).unwrap().checks(), [15; 5]);
}
