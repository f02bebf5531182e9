//! Chooses a resolution from the decay of Chebyshev coefficients.

use blackstring_precision::{Matrix, Real};

/// A flatter decay than this, in digits a mode, is taken for noise.
const LEAST_SLOPE: f64 = 0.2;

/// Decay flattens towards its final rate, so a measured slope is too steep by about this much.
const CAUTION: f64 = 0.9;

/// The envelope of the coefficients along one axis.
#[derive(Clone, Debug)]
pub(crate) struct Decay {
    /// Entry k is -log₁₀ of the largest coefficient of degree k or more.
    pub digits: Vec<f64>,
}

impl Decay {
    /// The joint envelope of several series of one shape.
    pub fn of<T: Real>(series: &[Matrix<T>], axis: usize) -> Self {
        let shape = series.first().map_or([0, 0], |first| first.view().shape());
        let mut digits = vec![f64::INFINITY; shape[axis]];
        for array in series {
            for (index, coefficient) in array.view().entries().iter().enumerate() {
                let degree = [index / shape[1], index % shape[1]][axis];
                digits[degree] = digits[degree].min(-coefficient.log10_abs());
            }
        }
        for k in (1..digits.len()).rev() {
            digits[k - 1] = digits[k - 1].min(digits[k]);
        }
        Self { digits }
    }

    /// The points at which the last coefficient is expected to fall below 10^-`wanted`.
    ///
    /// Coefficients below 10^-`trusted` may be noise. Past them the decay is continued at the
    /// slope of its second half, but at no more than `steepest` digits a mode.
    pub fn points_for(&self, wanted: f64, trusted: f64, steepest: f64) -> usize {
        let n = self.digits.len();
        let above = |level: f64| self.digits.partition_point(|&digits| digits < level);
        if wanted <= trusted && above(wanted) < n {
            return above(wanted) + 1;
        }
        let significant = above(trusted);
        // Aliasing and parity can make the very last coefficient small by chance.
        let last = significant.min(if n > 4 { n - 1 } else { n }).saturating_sub(1);
        let slope = if last < 2 && significant < n {
            steepest.min(trusted / (last + 1) as f64)
        } else {
            let middle = last / 2;
            ((self.digits[last] - self.digits[middle]) / (last - middle).max(1) as f64)
                .min(steepest)
        }
        .max(LEAST_SLOPE)
            * CAUTION;
        let mut degree = last as f64 + (wanted - self.digits[last]) / slope;
        if significant < n {
            degree = degree.min(significant as f64 + (wanted - trusted) / slope);
        }
        // Noise can look like slow decay; true growth is about in proportion to the digits.
        let most = 4.0 + 1.5 * n as f64 * (wanted / trusted.max(1.0)).max(1.0);
        degree.min(most).ceil() as usize + 1
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Coefficients that fall by `slope` digits a mode, down to `noise`.
    fn falling(slope: f64, points: usize, noise: f64) -> Decay {
        let series = Matrix::from_fn([points, 1], |k, _| 10f64.powf(-slope * k as f64).max(noise));
        Decay::of(&[series], 0)
    }

    /// The points over the fewest whose last coefficient is truly below 10^-`wanted`.
    fn excess(points: usize, slope: f64, wanted: f64) -> f64 {
        points as f64 / ((wanted / slope).ceil() + 1.0)
    }

    const SLOPES: [f64; 4] = [0.3, 0.5, 0.9, 1.4];

    #[test]
    fn a_resolved_series_is_cut_where_it_passes_the_tolerance() {
        for slope in SLOPES {
            let points = falling(slope, 60, 0.0).points_for(7.9, 15.0, 2.0);
            assert_eq!(excess(points, slope, 7.9), 1.0, "{slope}");
        }
    }

    #[test]
    fn an_unresolved_series_gets_enough_points_and_few_more() {
        for slope in SLOPES {
            let points = falling(slope, (8.0 / slope) as usize, 0.0).points_for(19.9, 8.0, 2.0);
            assert!((1.0..1.25).contains(&excess(points, slope, 19.9)), "{slope}: {points}");
        }
    }

    #[test]
    fn a_plateau_of_noise_does_not_flatten_the_slope() {
        for slope in SLOPES {
            let points = falling(slope, 90, 1e-14).points_for(29.9, 13.2, 2.0);
            assert!((1.0..1.25).contains(&excess(points, slope, 29.9)), "{slope}: {points}");
        }
    }
}
