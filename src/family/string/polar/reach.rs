//! The uniform string and the points right beside it.

use blackstring_precision::Real;

use super::guess::sample;
use super::layout::Polar;
use crate::continuation::{Fields, Reach, Refinement, Resolution, Setting, Solved};
use crate::error::Result;
use crate::family::string::near_uniform::{Sampled, near_uniform};
use crate::family::string::target::Target;
use crate::numerics::spectral::Bases;
use crate::physics::uniform::Uniform;

impl Reach for Polar {
    fn shortcut(setting: &Setting, target: &Target) -> Result<Option<Solved<Self>>> {
        near_uniform(setting, target).map(Some)
    }
}

impl Sampled for Polar {
    fn uniform<T: Real>(
        dim: u32,
        length: T,
        digits: f64,
        bases: &Bases<T>,
    ) -> Result<Fields<T, Self>> {
        let uniform = Uniform::new(bases.context, dim as i32 - 3);
        let on = |layout| {
            sample((dim, length.clone()), layout, bases, |point| {
                uniform.fields(&point.unscaled()[0])
            })
        };
        let mut known_digits = digits.min(8.0);
        let mut fields = on(Self::expected(dim, length.to_f64(), 0.0, known_digits));
        loop {
            let next = digits.min(2.2 * known_digits);
            let refinement = Refinement {
                position: 0.0,
                digits: next,
                final_digits: digits,
                known_digits,
                strictly_finer: false,
            };
            (fields, known_digits) = (on(Self::refined(&fields, &refinement)?), next);
            if next >= digits {
                return Ok(fields);
            }
        }
    }
}
