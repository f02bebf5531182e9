//! What a family of solutions has to say of itself, whatever scheme solves it.

use std::fmt::Display;

use blackstring_precision::{Bits, Dual, Mp, Real, Scalar};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::quantities::{Item, Name};
use crate::accuracy::Estimate;
use crate::error::Result;
use crate::physics::thermodynamics::Common;

/// A value for each quantity of a family.
pub(crate) type Table<F, T> = <<F as Family>::Quantity as Name>::Table<T>;
pub(crate) type Estimates<F> = Table<F, Estimate>;

/// The continuation parameter: the equation that picks one solution of a branch sets it to `value`.
#[derive(Clone, Copy, Debug)]
pub struct Parameter<G, T> {
    pub kind: G,
    pub value: T,
}

/// The family that JSON and files mean where they name none.
pub(crate) const DEFAULT_FAMILY: &str = "string";

/// A branch of solutions that ends at the merger point.
pub trait Family: Item + 'static {
    /// A place on the branch, as a user names it.
    type Target: Item + PartialEq + Display + Serialize + DeserializeOwned;
    type Quantity: Name<Table<Estimate>: PartialEq + Serialize + DeserializeOwned>;
    /// The functions of the quantities that can serve as the continuation parameter.
    type ParameterKind: Item + Copy + PartialEq;

    /// The value of the key "family".
    const NAME: &'static str;
    const MOST_DIGITS: u32;
    /// Those of spacetime.
    const DIMENSIONS: std::ops::RangeInclusive<u32>;
    const COMMON: Common<Self::Quantity>;
    /// The length that vanishes at the merger point.
    const PINCH: Self::Quantity;
    /// The parameter that rises along the whole branch. Walks and slopes go by it.
    const POSITION: Self::ParameterKind;
    const LN_MASS: Self::ParameterKind;

    /// Refuses a dimension, or a place, past the limits.
    fn validate(dim: u32, target: &Self::Target) -> Result<()>;
    fn parameter<T: Real>(
        target: &Self::Target,
        context: T::Context,
    ) -> Parameter<Self::ParameterKind, T>;
    fn parameter_of<S: Scalar>(kind: Self::ParameterKind, of: &Table<Self, S>) -> S;
    /// About the position of `target`, before anything is solved.
    fn rough_position(dim: u32, target: &Self::Target) -> f64;
    /// A position, for people.
    fn describe(position: f64) -> String;

    /// Whether the Jacobian is too nearly singular there for Newton's method.
    fn is_singular(target: &Self::Target) -> bool;
    /// The digits by which the Jacobian's near singularity magnifies errors.
    fn singular_loss(position: f64) -> f64;
    /// The digits that a quantity can have fewer than the fields, since it is a small difference.
    fn cancelled_digits(dim: u32, position: f64) -> f64;
    /// What an error in the fields is multiplied by in a quantity.
    fn scale(quantity: Self::Quantity, of: &Table<Self, Mp>) -> Mp;
    /// Fails if Newton's method has left the branch.
    fn require_on_branch(of: &Table<Self, f64>) -> Result<()>;

    fn map<T: Item, U: Item>(of: &Table<Self, T>, function: impl Fn(&T) -> U) -> Table<Self, U> {
        Self::Quantity::table(|quantity| function(&of[quantity]))
    }

    /// The fewest digits that any quantity has.
    fn digits(of: &Estimates<Self>) -> f64 {
        Self::Quantity::all().map(|quantity| of[quantity].digits()).fold(f64::INFINITY, f64::min)
    }

    /// A parameter of reported quantities, and the error that their bounds leave in it.
    fn measure(kind: Self::ParameterKind, of: &Estimates<Self>, bits: Bits) -> [Mp; 2] {
        let parts = Self::map(of, |estimate| estimate.parts::<Mp>(bits));
        let values = Self::map(&parts, |[value, _]| value.clone());
        let value = Self::parameter_of(kind, &values);
        let shift = |moved: Self::Quantity| {
            let table = Self::Quantity::table(|quantity| {
                let [value, error] = parts[quantity].clone();
                if quantity == moved { value + error } else { value }
            });
            (Self::parameter_of(kind, &table) - &value).abs()
        };
        let error = Self::Quantity::all().map(shift).fold(Mp::int(bits, 0), |sum, part| sum + part);
        [value, error]
    }

    /// The position at which the tangent at `of` meets `goal`.
    fn aim(of: &Table<Self, Dual<f64, 1>>, goal: Parameter<Self::ParameterKind, f64>) -> f64 {
        Self::aim_from(Self::parameter_of(Self::POSITION, of).value, of, goal)
    }

    /// The same, given the `position` of `of`.
    fn aim_from(
        position: f64,
        of: &Table<Self, Dual<f64, 1>>,
        goal: Parameter<Self::ParameterKind, f64>,
    ) -> f64 {
        if goal.kind == Self::POSITION {
            return goal.value;
        }
        let here = Self::parameter_of(goal.kind, of);
        position + (goal.value - here.value) / here.slopes[0]
    }

    /// The position of reported quantities, roughly.
    fn position(of: &Estimates<Self>) -> f64 {
        Self::parameter_of(Self::POSITION, &Self::map(of, Estimate::to_f64))
    }
}

/// Quantities with their derivatives in the position, in a type that rounds none of them.
pub(crate) fn along_branch<F: Family, T: Real>(of: &Table<F, Dual<T, 1>>) -> Table<F, Dual<Mp, 1>> {
    let Dual { slopes: [rate], .. } = F::parameter_of(F::POSITION, of);
    let widen = |value: &T| Mp::from_real(Bits::new(T::bits(rate.context()) + 32), value);
    F::map(of, |of| Dual { value: widen(&of.value), slopes: [widen(&of.slopes[0]) / widen(&rate)] })
}
