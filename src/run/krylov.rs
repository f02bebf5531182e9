//! The choice of linear iteration.

use std::fmt;

use serde::{Deserialize, Serialize};

/// The linear iteration inside each step of Newton's method.
///
/// A result names [`Krylov::Gmres`] if that ran on any grid on the way to it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Krylov {
    /// BiCGSTAB.
    #[default]
    Bicgstab,
    /// GMRES, without restarts.
    Gmres,
}

impl fmt::Display for Krylov {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Bicgstab => "bicgstab",
            Self::Gmres => "gmres",
        })
    }
}
