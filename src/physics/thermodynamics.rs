//! The quantities that every family has, and the laws that relate them.

use blackstring_precision::Scalar;

use super::exterior::Fluxes;

/// What strings and holes have in common, and so what has a limit at their merger.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Common<T> {
    pub mass: T,
    pub tension: T,
    pub temperature: T,
    pub entropy: T,
    pub r_max: T,
    pub horizon_length: T,
}

impl<T> Common<T> {
    /// In the order in which they are reported.
    pub fn all(self) -> [T; 6] {
        [self.mass, self.tension, self.temperature, self.entropy, self.r_max, self.horizon_length]
    }

    pub fn map<U>(self, function: impl FnMut(T) -> U) -> Common<U> {
        self.all().map(function).into()
    }
}

impl<T> From<[T; 6]> for Common<T> {
    fn from([mass, tension, temperature, entropy, r_max, horizon_length]: [T; 6]) -> Self {
        Self { mass, tension, temperature, entropy, r_max, horizon_length }
    }
}

/// With c_t = 2P/(d-1) and c_z = -2Q/(d-1): M = c_t - c_z/d and n = (c_t - d c_z)/M.
pub(crate) fn mass_and_tension<S: Scalar>(d: i32, fluxes: &Fluxes<S>) -> [S; 2] {
    let c_t = fluxes.p.clone().mul_int(2).div_int(d - 1);
    let c_z = fluxes.q.clone().mul_int(-2).div_int(d - 1);
    let mass = c_t.clone() - c_z.clone().div_int(d);
    [mass.clone(), (c_t - c_z.mul_int(d)) / mass]
}

/// T = 2κ/(d-1), from the logarithm of the surface gravity κ.
pub(crate) fn temperature<S: Scalar>(d: i32, ln_gravity: &S) -> S {
    ln_gravity.exp().mul_int(2).div_int(d - 1)
}

/// Smarr's relation: (d-1)TS/d - M(d - n/d)/(d+1).
pub(crate) fn smarr<S: Scalar>(d: i32, of: &Common<S>) -> S {
    let heat = of.temperature.times(&of.entropy).mul_int(d - 1).div_int(d);
    heat - (of.tension.clone().div_int(-d).add_int(d) * &of.mass).div_int(d + 1)
}

/// The first law: dM - (d-1)/d · T dS.
pub(crate) fn first_law<S: Scalar>(
    d: i32,
    temperature: &S,
    mass_slope: &S,
    entropy_slope: &S,
) -> S {
    temperature.times(entropy_slope).mul_int(1 - d).div_int(d) + mass_slope
}
