//! Derivatives from evenly spaced samples whose errors are bounded.

use blackstring_precision::{Mp, Real, Scalar};

use super::cardinal::derivative_weights;

/// The gap to a stencil that is shorter by one node a side counts in full, and by two this much less.
const SECOND_CHANGE: i32 = 10;

/// A derivative, and what it may be off by.
#[derive(Clone)]
pub(crate) struct Derivative {
    pub value: Mp,
    /// The sum of the sizes of the weights, which multiplies the error of a sample.
    pub gain: Mp,
    /// The change from shorter stencils.
    pub change: Mp,
}

/// The weights of the first two derivatives, on three nested stencils of unit spacing.
#[derive(Clone)]
pub(crate) struct Differences {
    weights: [Vec<[Mp; 2]>; 3],
}

impl Differences {
    /// On the nodes from -`half` to `half`, at `offset`.
    pub fn new(half: usize, offset: &Mp) -> Self {
        let weights = [0, 1, 2].map(|fewer| {
            let reach = (half - fewer) as i32;
            let nodes: Vec<Mp> = (-reach..=reach).map(|node| offset.constant(node)).collect();
            let own = derivative_weights(&nodes, offset).into_iter().map(|[_, a, b]| [a, b]);
            let padding = vec![[0; 2].map(|zero| offset.constant(zero)); fewer];
            padding.iter().cloned().chain(own).chain(padding.iter().cloned()).collect()
        });
        Self { weights }
    }

    /// The same for an even function, on the nodes from 0 on. The weights of its slope, and so the
    /// error of that, then vanish with the offset.
    pub fn folded(self) -> Self {
        let fold = |mut weights: Vec<[Mp; 2]>| {
            let mut outer = weights.split_off(weights.len() / 2);
            for (sum, mirrored) in outer[1..].iter_mut().zip(weights.iter().rev()) {
                sum.iter_mut().zip(mirrored).for_each(|(sum, mirrored)| *sum += mirrored);
            }
            outer
        };
        Self { weights: self.weights.map(fold) }
    }

    /// The first and the second derivative of `samples` that lie `step` apart.
    pub fn apply(&self, samples: &[&Mp], step: &Mp) -> [Derivative; 2] {
        [0, 1].map(|order| {
            let (unit, zero) = (step.powi(-1 - order as i32), step.constant(0));
            let [value, shorter, shortest] = self.weights.each_ref().map(|weights| {
                let terms = weights.iter().zip(samples);
                terms.fold(zero.clone(), |sum, (weight, u)| sum + weight[order].times(u)) * &unit
            });
            let gain = self.weights[0].iter().fold(zero, |sum, weight| sum + weight[order].abs());
            let change =
                (shorter - &value).abs().larger((shortest - &value).abs().div_int(SECOND_CHANGE));
            Derivative { value, gain: gain * unit, change }
        })
    }
}

#[cfg(test)]
mod tests {
    use blackstring_precision::Bits;

    use super::*;

    #[test]
    fn the_slope_of_an_even_function_and_its_gain_vanish_at_the_wall() {
        let (step, offset) = (Mp::ratio(Bits::new(200), 1, 10), Mp::ratio(Bits::new(200), 1, 9999));
        let samples: Vec<Mp> = (0..=8).map(|j| step.clone().mul_int(j).sin_cos().1).collect();
        let differences = Differences::new(8, &offset).folded();
        let [slope, second] = differences.apply(&samples.iter().collect::<Vec<_>>(), &step);
        let (sin, cos) = (offset * step).sin_cos();
        assert!((slope.value + sin).abs() < slope.change && slope.gain.to_f64() < 0.01);
        assert!((second.value + cos).abs() < second.change && second.change.log10_abs() < -17.0);
    }
}
