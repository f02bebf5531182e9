//! A first value of k_GL², by shooting in `f64`.
//!
//! With r^m = cosh² u, the master equation has the same scale in every dimension:
//!
//! ```text
//! ψ_uu + 2 coth(2u) ψ_u = U ψ,      U = (4/m²) (k² r² - W/Q²).
//! ```

use crate::certificate::check::ThresholdEquation;
use crate::certificate::error::CertificateError;
use crate::certificate::meter::Meter;

/// The relative accuracy of [`k_squared`], in bits.
pub const BITS: u32 = 26;

const STEP: f64 = 1.0 / 512.0;
/// About a millisecond.
const WORK_OF_A_SHOT: u64 = 1_000_000;

/// Bisects between 0 and the depth of the potential, -V(1).
pub fn k_squared(equation: ThresholdEquation, meter: &Meter) -> Result<f64, CertificateError> {
    let (mut low, mut high) = (0.0, equation.depth(&1.into()).to_f64());
    while high - low > high * 0.5f64.powi(BITS as i32 + 3) {
        meter.count(WORK_OF_A_SHOT)?;
        let middle = (low + high) / 2.0;
        if turns_negative(equation, middle) {
            low = middle;
        } else {
            high = middle;
        }
    }
    Ok((low + high) / 2.0)
}

/// Follows ψ by the classical Runge-Kutta rule until it turns negative or upwards for good.
fn turns_negative(equation: ThresholdEquation, k_squared: f64) -> bool {
    let (m, w) = (f64::from(equation.m), f64::from(equation.w()));
    let potential = |u: f64| {
        let x = u.cosh().powi(2);
        let q = 2.0 * (m + 1.0) * x - (m + 2.0);
        4.0 / (m * m) * (k_squared * x.powf(2.0 / m) - w / (q * q))
    };
    let rate = |u: f64, [value, slope]: [f64; 2]| {
        // On the horizon, 2 coth(2u) ψ_u tends to ψ_uu.
        let force = potential(u) * value;
        [slope, if u == 0.0 { force / 2.0 } else { force - 2.0 * slope / (2.0 * u).tanh() }]
    };
    let moved = |y: [f64; 2], rate: [f64; 2], by: f64| [y[0] + by * rate[0], y[1] + by * rate[1]];

    let (mut u, mut y) = (0.0, [1.0, 0.0]);
    while y[0] > 0.0 && (y[1] <= 0.0 || potential(u) <= 0.0) {
        let a = rate(u, y);
        let b = rate(u + STEP / 2.0, moved(y, a, STEP / 2.0));
        let c = rate(u + STEP / 2.0, moved(y, b, STEP / 2.0));
        let d = rate(u + STEP, moved(y, c, STEP));
        let mean = [0, 1].map(|i| (a[i] + 2.0 * (b[i] + c[i]) + d[i]) / 6.0);
        (u, y) = (u + STEP, moved(y, mean, STEP));
    }
    y[0] <= 0.0
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::certificate::api::certify;
    use crate::certificate::meter::UNWATCHED;

    #[test]
    fn the_estimate_has_the_bits_it_claims() {
        for dim in [5, 6, 7, 10, 26, 100] {
            let k: f64 = certify(dim, 10).unwrap().k_gl().lower().parse().unwrap();
            let estimate =
                Meter::run(UNWATCHED, |meter| k_squared(ThresholdEquation::new(dim), meter));
            let error = (estimate.unwrap() / (k * k) - 1.0).abs();
            assert!(error < 0.5f64.powi(BITS as i32), "D = {dim}: {error:e}");
        }
    }
}
