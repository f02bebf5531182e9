//! What is reported of a localized black hole.

use crate::continuation::quantities;

quantities! {
    /// Names one of the [`HoleQuantities`].
    enum HoleQuantity;
    /// What is reported of a localized black hole, in units of r₀ and at L = L_GL.
    struct HoleQuantities {
        /// The proper length of the exposed axis, over L: 1 for a point, and 0 at the merger.
        AxisLength axis_length,
        /// The mass, over that of the uniform string.
        Mass mass,
        /// The relative tension, over that of the uniform string.
        Tension tension,
        /// The temperature, over that of the uniform string.
        Temperature temperature,
        /// The entropy, over that of the uniform string.
        Entropy entropy,
        /// The areal radius of the equator.
        RMax r_max,
        /// The proper length of the horizon from pole to pole, over L.
        HorizonLength horizon_length,
    }
}
