//! The text of a snapshot.

use std::fmt::{self, Write};

use blackstring::{Checks, Estimate, Residual, Solution};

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

    /// Writes the ceiling 10^-`digits`, or the residual itself if it is above that.
    pub fn ceiling(&mut self, name: &str, residual: &Residual, digits: u32) {
        let text = if residual.is_below(digits) {
            format!("<= 1e-{digits}")
        } else {
            residual.to_string()
        };
        writeln!(self.0, "  {name:<16}{text}").unwrap();
    }

    /// The quantities and the [`checks`](Self::checks).
    pub fn solution(&mut self, solution: &Solution, digits: u32, ceilings: [u32; 3]) {
        self.heading(&solution.summary().target);
        for (quantity, estimate) in solution.quantities().iter() {
            self.value(quantity.name(), estimate, digits);
        }
        self.checks(solution.checks(), ceilings);
    }

    /// The ceilings of Smarr's relation, the first law and the constraint.
    pub fn checks(&mut self, checks: &Checks, ceilings: [u32; 3]) {
        self.ceiling("smarr", &checks.smarr, ceilings[0]);
        self.ceiling("first_law", &checks.first_law, ceilings[1]);
        self.ceiling("constraint", &checks.constraint, ceilings[2]);
    }
}

impl fmt::Display for Sheet {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}
