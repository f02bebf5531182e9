//! How a mode continues past the two mirror planes of its solution.

use blackstring_precision::{Decimal, Real};

use crate::numerics::domain::Parity;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Sector {
    /// Even about both planes.
    Even,
    /// Odd about both.
    Odd,
    /// A Bloch wave e^{iqy} (even + i odd), with this qL/2π.
    Wave(Decimal),
}

impl Sector {
    /// At q = 0 the two halves of a wave part, and it is the odd one that is meant.
    pub fn of_band(bloch: &Decimal) -> Self {
        if *bloch.to_rational() == 0 { Self::Odd } else { Self::Wave(bloch.clone()) }
    }

    /// The parities of the sets of unknowns that it has.
    pub(super) fn halves(&self) -> &'static [Parity] {
        match self {
            Self::Even => &[Parity::Even],
            Self::Odd => &[Parity::Odd],
            Self::Wave(_) => &[Parity::Even, Parity::Odd],
        }
    }

    /// q, on a circle of this `length`.
    pub(super) fn wavenumber<T: Real>(&self, length: &T) -> T {
        let Self::Wave(bloch) = self else { return length.constant(0) };
        T::from_decimal(length.context(), bloch) * T::pi(length.context()).mul_int(2) / length
    }
}
