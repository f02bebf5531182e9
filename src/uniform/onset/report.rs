//! The onset of the branch, as it is reported.

use std::path::PathBuf;

use blackstring_precision::Decimal;
use serde::Serialize;

use crate::accuracy::{Estimate, Residual};
use crate::physics::names::DIFFERENCES;
use crate::run::Precision;

/// The series of the branch beside the uniform string, in ε = ln(R_max/R_min)/2 and at fixed L.
///
/// It serialises to the JSON of `blackstring onset`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Onset {
    /// The dimension of spacetime.
    pub dim: Decimal,
    /// The type that it was computed in.
    pub precision: Precision,
    /// k_GL, in units of 1/r₀.
    pub k_gl: Estimate,
    /// The dimensionless mass μ_GL of the uniform string at the threshold.
    pub mu_gl: Estimate,
    /// The slope in n = 1/d - γ(μ - μ_GL). It is `None` at its pole, where the mass is stationary.
    pub gamma: Option<Estimate>,
    /// The coefficients of ε², ε⁴ and so on.
    pub terms: Vec<OnsetTerm>,
    /// At fixed mass. Its difference is S/S_uniform - 1.
    pub microcanonical: Transition,
    /// At fixed temperature. Its difference is F/F_uniform - 1, of the free energy.
    pub canonical: Transition,
    /// The names of the numbers that are too near to a zero to have the relative digits asked for.
    /// Each is below 10^-digits, and so is its bound.
    pub near_zero: Vec<String>,
    /// The checks.
    pub checks: OnsetChecks,
    /// The files that were written into the folder of [`Options::out`](crate::Options::out), with its page first.
    pub files: Vec<PathBuf>,
}

/// The coefficients of one power of ε, in quantities that are 1 on the uniform string.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OnsetTerm {
    /// The power.
    pub order: u32,
    /// In the mass. At order 2 it is η₁ of arXiv:hep-th/0110193.
    pub mass: Estimate,
    /// In the relative tension.
    pub tension: Estimate,
    /// In the temperature.
    pub temperature: Estimate,
    /// In the entropy.
    pub entropy: Estimate,
}

/// How the uniform string gives way, in one ensemble.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Transition {
    /// 1 if the branch starts on the side where the uniform string is stable, and 2 if on the
    /// other. It is `None` where the bound leaves the sign open, at a critical dimension.
    pub order: Option<u32>,
    /// The coefficient of ε⁴ in the relative difference of the ensemble's potential, from the
    /// uniform string to the branch. No lower power enters.
    pub difference: Estimate,
}

/// Two laws between the horizon and the charges at infinity. Each is the largest residual of any
/// order, over the size of that order's coefficients.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct OnsetChecks {
    /// Smarr's relation.
    pub smarr: Residual,
    /// dM - (d-1)/d · T dS.
    pub first_law: Residual,
}

impl Onset {
    pub(crate) fn differences(&self) -> impl Iterator<Item = (String, &Estimate)> {
        let all = [&self.microcanonical.difference, &self.canonical.difference];
        DIFFERENCES.map(String::from).into_iter().zip(all)
    }

    /// Each quantity with its name in JSON, such as `mass_2`.
    pub fn quantities(&self) -> impl Iterator<Item = (String, &Estimate)> {
        let mut all = vec![("k_gl".to_owned(), &self.k_gl), ("mu_gl".to_owned(), &self.mu_gl)];
        all.extend(self.gamma.as_ref().map(|gamma| ("gamma".to_owned(), gamma)));
        for OnsetTerm { order, mass, tension, temperature, entropy } in &self.terms {
            let names = ["mass", "tension", "temperature", "entropy"];
            let names = names.map(|name| format!("{name}_{order}"));
            all.extend(names.into_iter().zip([mass, tension, temperature, entropy]));
        }
        all.into_iter()
    }
}
