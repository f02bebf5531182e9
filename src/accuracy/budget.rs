//! The one sum that every estimated bound comes from.

use std::f64::consts::LOG2_10;

use blackstring_precision::{Mp, Real, Scalar};

use crate::run::Precision;

/// The weight of a measured change. Printing may add a quarter of the bound to an error, so a raw
/// error of a third keeps the printed one within half.
const MEASURED_SAFETY: i32 = 3;
/// The weight of a modelled error. With it, the models hold in the sweeps of `tests/library/bounds`.
const MODELLED_SAFETY: i32 = 2;

/// The parts of an error, all absolute or all relative.
pub(crate) struct Budget {
    /// The change from a worse approximation to the one that is reported.
    pub measured: Mp,
    /// What the bounds of the inputs add.
    pub inherited: Mp,
    /// What the two approximations could share, and so hide: rounding, and an unfinished iteration.
    pub modelled: Mp,
}

impl Budget {
    /// For exact arithmetic on inputs that have bounds.
    pub fn derived(measured: Mp, inherited: Mp) -> Self {
        Self { modelled: measured.constant(0), measured, inherited }
    }

    pub fn total(self) -> Mp {
        self.measured.mul_int(MEASURED_SAFETY)
            + self.inherited
            + self.modelled.mul_int(MODELLED_SAFETY)
    }
}

/// The rounding of a few operations on numbers up to `size`.
pub(crate) fn rounding_floor<T: Real>(size: T, precision: Precision) -> T {
    size.ldexp(3 - precision.bits() as i32)
}

/// 10^-`digits`, to the few places that a bound needs.
pub(crate) fn tenth_power<T: Real>(context: T::Context, digits: f64) -> T {
    let bits = (digits * LOG2_10).clamp(-1e4, 1e4);
    T::from_real(context, &(bits.floor() - bits).exp2()).ldexp(-bits.floor() as i32)
}
