//! A solution as Chebyshev series.

use blackstring_precision::{Matrix, Real};

use super::layout::Layout;
use crate::numerics::collocation::Array;
use crate::numerics::spectral::{Bases, resized};
use crate::run::{Spread, joined};

#[derive(Clone, Debug)]
pub(crate) struct Fields<T, L> {
    pub dim: u32,
    /// L, the length of the circle.
    pub length: T,
    pub layout: L,
    /// One series for each of the layout's grids.
    pub series: Vec<Matrix<T>>,
}

/// The share of a step at which a second solution is taken from the tangent.
const NUDGE: f64 = 0.02;

impl<L: Layout> Fields<f64, L> {
    /// A guess a `step` along the branch that is right to first order. `carry` makes a rougher guess
    /// there, from a solution that is a given part of the step ahead. Its change along the `tangent`
    /// is what it misses.
    pub fn carried(&self, tangent: &Self, step: f64, carry: &dyn Fn(&Self, f64) -> Self) -> Self {
        let mut beside = self.clone();
        beside.add_multiple(&(NUDGE * step), tangent);
        let (mut guess, mut change) = (carry(self, 0.0), carry(&beside, NUDGE * step));
        change.add_multiple(&-1.0, &guess);
        guess.add_multiple(&NUDGE.recip(), &change);
        guess
    }
}

impl<T: Real, L: Layout> Fields<T, L> {
    /// The dimension of the sphere.
    pub fn d(&self) -> i32 {
        self.dim as i32 - 3
    }

    pub fn arrays(&self) -> Vec<Array> {
        Array::sequence(self.layout.grids().iter().map(|grid| grid.axes))
    }

    /// The values at the nodes: the unknowns of the layout's system.
    pub fn values(&self, bases: &Bases<T>) -> Vec<T> {
        let pairs = self.arrays().into_iter().zip(&self.series);
        joined(pairs.spread(|(array, series)| bases.values(array.axes, series.view())).collect())
    }

    /// The fields on the same layout that have the given values at the nodes.
    pub fn with_values(&self, values: &[T], bases: &Bases<T>) -> Self {
        let series = |array: Array| bases.coefficients(array.axes, &values[array.range()]);
        self.with_series(self.layout.clone(), self.arrays().into_iter().spread(series).collect())
    }

    pub fn with_series<U>(&self, layout: U, series: Vec<Matrix<T>>) -> Fields<T, U> {
        Fields { dim: self.dim, length: self.length.clone(), layout, series }
    }

    /// Each series cut or padded to its grid in `layout`, if the two layouts have as many.
    pub fn padded(&self, layout: &L) -> Option<Self> {
        let grids = layout.grids();
        let pairs = self.series.iter().zip(&grids);
        let series =
            pairs.map(|(series, grid)| resized(series.view(), grid.axes.map(|axis| axis.points)));
        (grids.len() == self.series.len())
            .then(|| self.with_series(layout.clone(), series.collect()))
    }

    /// self += `factor` · `other`, on one layout.
    pub fn add_multiple(&mut self, factor: &T, other: &Self) {
        for (own, other) in self.series.iter_mut().zip(&other.series) {
            let (old, other) = (own.view(), other.view());
            *own =
                Matrix::from_fn(old.shape(), |i, j| other.row(i)[j].times(factor) + &old.row(i)[j]);
        }
    }

    pub fn convert<U: Real>(&self, context: U::Context) -> Fields<U, L> {
        let convert = |value: &T| U::from_real(context, value);
        Fields {
            dim: self.dim,
            length: convert(&self.length),
            layout: self.layout.clone(),
            series: self.series.iter().spread(|series| series.view().map(convert)).collect(),
        }
    }
}
