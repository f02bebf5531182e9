//! What is asked of the instability, and the answer.

use std::path::PathBuf;

use blackstring_precision::{Bits, Decimal, Mp, Real, Scalar};

use crate::accuracy::{Estimate, Named};
use crate::run::{Krylov, Precision};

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
    /// The ripple that was asked for.
    pub wave: Wave,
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
    /// The files that were written into the folder of [`Options::out`](crate::Options::out), with its page first.
    pub files: Vec<PathBuf>,
}

impl Growth {
    pub(crate) fn quantities(&self) -> Named {
        let [k, rate] =
            if self.k_gl.is_some() { ["fastest_k", "fastest_rate"] } else { ["k", "growth_rate"] };
        let all =
            [("k_gl", self.k_gl.clone()), (k, Some(self.k.clone())), (rate, self.rate.clone())];
        all.into_iter().filter_map(|(name, of)| Some((name.into(), of?))).collect()
    }

    /// ΩL, on the circle that is one wavelength long.
    pub fn rate_times_length(&self) -> Option<Estimate> {
        let rate = self.rate.as_ref()?;
        let bits = Bits::new(4 * rate.digits() as u32 + 128);
        let ([k, k_error], [rate, rate_error]) = (self.k.parts::<Mp>(bits), rate.parts::<Mp>(bits));
        let value = Mp::pi(bits).mul_int(2) * &rate / &k;
        let error = (rate_error / rate + k_error / k) * &value;
        // The tenth covers the second order, and the rounding.
        Some(Estimate::new(&value, &error.mul_int(11).div_int(10)))
    }
}
