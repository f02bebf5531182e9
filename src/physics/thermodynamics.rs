//! The quantities of a black string, and the laws that relate them.

use std::ops::Index;

use blackstring_precision::Scalar;
use serde::{Deserialize, Serialize};

use super::exterior::Fluxes;

macro_rules! quantities {
    ($($(#[$doc:meta])* $variant:ident $name:ident),* $(,)?) => {
        /// Names one of the [`Quantities`].
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
        #[serde(rename_all = "snake_case")]
        #[non_exhaustive]
        pub enum Quantity {
            $($(#[$doc])* $variant,)*
        }

        impl Quantity {
            /// All of them, in the order in which they are reported.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name in JSON and CSV.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => stringify!($name),)*
                }
            }
        }

        /// What is reported of a black string, in units of r₀ and at L = L_GL.
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        #[non_exhaustive]
        pub struct Quantities<T> {
            $($(#[$doc])* pub $name: T,)*
        }

        impl<T> Quantities<T> {
            pub(crate) fn from_fn(mut make: impl FnMut(Quantity) -> T) -> Self {
                Self { $($name: make(Quantity::$variant),)* }
            }
        }

        impl<T> Index<Quantity> for Quantities<T> {
            type Output = T;

            fn index(&self, quantity: Quantity) -> &T {
                match quantity {
                    $(Quantity::$variant => &self.$name,)*
                }
            }
        }
    };
}

quantities! {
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

impl<T> Quantities<T> {
    /// Each quantity in turn.
    pub fn iter(&self) -> impl Iterator<Item = (Quantity, &T)> {
        Quantity::ALL.iter().map(|&quantity| (quantity, &self[quantity]))
    }

    pub(crate) fn map<U>(&self, function: impl Fn(&T) -> U) -> Quantities<U> {
        Quantities::from_fn(|quantity| function(&self[quantity]))
    }
}

/// What the quantities are made of.
#[derive(Clone, Debug)]
pub(crate) struct Reading<S> {
    pub fluxes: Fluxes<S>,
    /// a, b and c on the horizon at y = 0.
    pub waist: [S; 3],
    /// c on the horizon at y = L/2.
    pub bulge: S,
    /// The means over y of eᵇ and e^{b+dc} on the horizon.
    pub length: S,
    pub area: S,
}

impl<S: Scalar> Reading<S> {
    pub fn map<U>(&self, convert: impl Fn(&S) -> U) -> Reading<U> {
        Reading {
            fluxes: Fluxes { p: convert(&self.fluxes.p), q: convert(&self.fluxes.q) },
            waist: self.waist.each_ref().map(&convert),
            bulge: convert(&self.bulge),
            length: convert(&self.length),
            area: convert(&self.area),
        }
    }

    /// ln(R_max/R_min) = ln(1 + 2λ).
    pub fn ln_ratio(&self) -> S {
        self.bulge.clone() - &self.waist[2]
    }

    /// With c_t = 2P/(d-1) and c_z = -2Q/(d-1): M = c_t - c_z/d and n = (c_t - d c_z)/M.
    pub fn quantities(&self, d: i32) -> Quantities<S> {
        let c_t = self.fluxes.p.clone().mul_int(2).div_int(d - 1);
        let c_z = self.fluxes.q.clone().mul_int(-2).div_int(d - 1);
        let mass = c_t.clone() - c_z.clone().div_int(d);
        let [a, b, c] = &self.waist;
        Quantities {
            beta_c: b.clone().mul_int(-2).exp(),
            lambda: self.ln_ratio().exp_m1().div_int(2),
            tension: (c_t - c_z.mul_int(d)) / &mass,
            mass,
            temperature: (a.clone() - b).exp().mul_int(2).div_int(d - 1),
            entropy: self.area.clone(),
            r_min: c.exp(),
            r_max: self.bulge.exp(),
            horizon_length: self.length.clone(),
        }
    }
}

/// Smarr's relation: (d-1)TS/d - M(d - n/d)/(d+1).
pub(crate) fn smarr<S: Scalar>(d: i32, of: &Quantities<S>) -> S {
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
