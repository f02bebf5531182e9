//! What is asked of the instability, and the answer.

use blackstring_precision::Decimal;
use serde::{Serialize, Serializer};
use serde_json::{Map, json};

use crate::accuracy::Estimate;
use crate::run::{Krylov, Precision, Scheme};
use crate::uniform::dimension::dimension_as_json;

/// A ripple on the uniform string.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Wave {
    /// The one that grows fastest.
    Fastest,
    /// That of this k r₀, from 1e-20.
    Wavenumber(Decimal),
    /// That of this wavelength 2π/k, over r₀: the longest that fits on a circle of that length.
    Length(Decimal),
}

/// How fast a ripple on the uniform string grows, as e^{Ωt}, in units of r₀.
///
/// It serialises to the JSON of `blackstring growth`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Growth {
    /// The dimension of spacetime.
    pub dim: Decimal,
    /// k_GL, if [`Wave::Fastest`] was asked for.
    pub k_gl: Option<Estimate>,
    /// The wavenumber.
    pub k: Estimate,
    /// Ω, or `None` from k_GL on, where the ripple does not grow.
    pub rate: Option<Estimate>,
    /// The type that it was computed in.
    pub precision: Precision,
    /// The linear iteration that ran.
    pub krylov: Krylov,
}

impl Serialize for Growth {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let [k, rate] =
            if self.k_gl.is_some() { ["fastest_k", "fastest_rate"] } else { ["k", "growth_rate"] };
        let all = [("k_gl", self.k_gl.as_ref()), (k, Some(&self.k)), (rate, self.rate.as_ref())];
        let quantities: Map<_, _> =
            all.into_iter().filter_map(|(name, of)| Some((name.into(), json!(of?)))).collect();
        json!({
            "dim": dimension_as_json(&self.dim),
            "scheme": Scheme::Polar,
            "precision": self.precision,
            "krylov": self.krylov,
            "stable": self.rate.is_none(),
            "quantities": quantities,
        })
        .serialize(serializer)
    }
}
