//! What is reported of a black string.

use crate::continuation::quantities;

quantities! {
    /// Names one of the [`Quantities`].
    enum Quantity;
    /// What is reported of a black string, in units of r₀ and at L = L_GL.
    struct Quantities {
        /// β_c = e^{-2B} at the waist: 1 for the uniform string, and 0 at pinch-off.
        BetaC beta_c,
        /// λ = (R_max/R_min - 1)/2.
        Lambda lambda,
        /// The mass, over that of the uniform string.
        Mass mass,
        /// The relative tension, over that of the uniform string.
        Tension tension,
        /// The temperature, over that of the uniform string.
        Temperature temperature,
        /// The entropy, over that of the uniform string.
        Entropy entropy,
        /// The least areal radius of the horizon.
        RMin r_min,
        /// The greatest areal radius of the horizon.
        RMax r_max,
        /// The proper length of the horizon, over L.
        HorizonLength horizon_length,
    }
}
