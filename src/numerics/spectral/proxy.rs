//! A smooth function at many places, from polynomials through its values at few.

use blackstring_precision::{Mp, Real, Scalar};

use super::{Axis, Bases, Polynomial};
use crate::error::Result;
use crate::run::Spread;

/// A polynomial is tried only where it stands for this many times as many places as it has nodes.
const LEAST_GAIN: usize = 5;
/// The weight of the last coefficients, which stand for those that are cut off.
const TAIL_SAFETY: i32 = 3;

/// The value of a function and its bound at each of some places.
pub(crate) type Sampler<'a> = &'a dyn Fn(&[Mp]) -> Result<Vec<[Mp; 2]>>;

/// The function at rising `places`, with bounds. The places are halved until the polynomial through
/// so many `nodes` is as good as its samples, or until they are few enough to be sampled themselves.
pub(crate) fn by_proxy(places: &[Mp], nodes: usize, sample: Sampler<'_>) -> Result<Vec<[Mp; 2]>> {
    let ([first, .., last], true) = (places, places.len() > LEAST_GAIN * nodes) else {
        return sample(places);
    };
    let (centre, half) = ((last.clone() + first).div_int(2), (last.clone() - first).div_int(2));
    if first == last {
        return Ok(vec![sample(&places[..1])?.remove(0); places.len()]);
    }
    let bases = Bases::<Mp>::new(centre.context());
    let rule = bases.get(Axis::gauss(nodes));
    let samples = sample(&Vec::from_iter(rule.nodes.iter().map(|xi| xi.times(&half) + &centre)))?;
    let (values, errors): (Vec<Mp>, Vec<Mp>) = samples.into_iter().map(Into::into).unzip();
    let polynomial = Polynomial::through(&values, &bases);
    let (tail, error) = (polynomial.tail(), errors.into_iter().fold(half.constant(0), Mp::larger));
    if !(tail <= error && error.is_finite()) {
        let (before, after) = places.split_at(places.len() / 2);
        return Ok([by_proxy(before, nodes, sample)?, by_proxy(after, nodes, sample)?].concat());
    }
    // Lebesgue's constant bounds what interpolation makes of the errors of the samples.
    let lebesgue = 1.0 + std::f64::consts::FRAC_2_PI * (nodes as f64).ln();
    let error = tail.mul_int(TAIL_SAFETY) + error * Mp::from_real(half.context(), &lebesgue);
    let at = |place: &Mp| [polynomial.at(&((place.clone() - &centre) / &half)), error.clone()];
    Ok(places.iter().spread_by(64, at).collect())
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use blackstring_precision::Bits;

    use super::*;

    #[test]
    fn few_noisy_samples_bound_a_function_with_a_sharp_corner_at_many_places() {
        let wide = |value: f64| Mp::from_real(Bits::new(128), &value);
        let (exact, count) = (|x: &Mp| (x.square() + wide(1e-8)).ln(), Cell::new(0_usize));
        let sample = |places: &[Mp]| {
            count.set(count.get() + places.len());
            let noise = |x: &Mp| wide(1e-10 * (1e9 * x.to_f64()).sin());
            Ok(places.iter().map(|x| [exact(x) + noise(x), wide(1e-10)]).collect())
        };
        let places: Vec<Mp> = (0..5000).map(|step| wide(f64::from(step) / 5e3)).collect();
        for (x, [value, error]) in places.iter().zip(by_proxy(&places, 18, &sample).unwrap()) {
            assert!((value - exact(x)).abs() <= error && error.to_f64() < 1e-9);
        }
        assert!(count.get() < 500, "{count:?}");
    }
}
