//! The fields of an expansion, summed at one ε.

use blackstring_precision::{Matrix, Real, View};

use super::expansion::Expansion;
use super::observables::Observables;
use crate::numerics::spectral::{Decay, resized, sum_at};

/// Coefficients that are this many digits below the error of the fields are left out.
const SPARE_DIGITS: f64 = 3.0;

/// a, b and c, or their derivatives in ε. On each interval each is a Chebyshev series in ξ and in
/// cos θ, since cos mθ = Tₘ(cos θ).
pub(crate) struct Summed<T> {
    ends: Vec<T>,
    series: Vec<[Matrix<T>; 3]>,
}

impl<T: Real> Summed<T> {
    /// The fields at `epsilon`, and their derivatives.
    pub fn both(of: &Expansion<T>, observables: &Observables, epsilon: &T) -> [Self; 2] {
        let powers: Vec<T> = (0..of.terms.len() as i32).map(|j| epsilon.powi(j)).collect();
        let rate = |j: usize| powers[j.saturating_sub(1)].clone().mul_int(j as i32);
        [&powers, &(0..powers.len()).map(rate).collect()]
            .map(|weights| Self::new(of, observables, weights))
    }

    fn new(of: &Expansion<T>, observables: &Observables, weights: &[T]) -> Self {
        let (line, context, n) = (&of.line, of.k.context(), of.line.grid.points);
        let series = |interval: usize, field: usize| {
            let mut values = vec![line.zero(); weights.len() * n];
            for (j, (harmonics, weight)) in of.terms.iter().zip(weights).enumerate() {
                for (profile, row) in
                    harmonics.iter().zip(values.chunks_mut(n).skip(j % 2).step_by(2))
                {
                    let nodes = row.iter_mut().zip(&profile[interval * n..]);
                    nodes.for_each(|(sum, at)| *sum += at[field][0].times(weight));
                }
                let shift = T::from_real(context, &observables.shifts[field].term(j)) * weight;
                values[..n].iter_mut().for_each(|mean| *mean += &shift);
            }
            View::new(&values, n).times(line.analysis.view()).view().transposed()
        };
        let trimmed = |interval: usize| {
            let all = [0, 1, 2].map(|field| series(interval, field));
            let matters = |digits: &f64| *digits < of.digits + SPARE_DIGITS;
            let shape =
                [0, 1].map(|axis| Decay::of(&all, axis).digits.partition_point(matters).max(1));
            all.map(|series| resized(series.view(), shape))
        };
        let ends = line.grid.ends.iter().map(|end| T::from_real(context, end)).collect();
        Self { ends, series: (0..line.grid.intervals()).map(trimmed).collect() }
    }

    /// At an x on the line, and at θ = 2πy/L.
    pub fn at(&self, x: &T, theta: &T) -> [T; 3] {
        let interval = self.ends[1..self.series.len()].partition_point(|end| end < x);
        let [from, to] = [&self.ends[interval], &self.ends[interval + 1]];
        let xi = ((x.clone() - from) / (to.clone() - from)).mul_int(2).add_int(-1);
        let values = sum_at(&self.series[interval], &[xi, theta.sin_cos().1]);
        [0, 1, 2].map(|field| values[field].clone())
    }
}
