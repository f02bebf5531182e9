//! Van der Vorst's BiCGSTAB.
//!
//! On our systems it takes about 1.4 times the products of GMRES. BiCGSTAB(ℓ) saves none of them.

use blackstring_precision::Real;

use super::vectors::{add_multiple, dot, log10_size};
use crate::error::{Result, SolverError};

const MOST_ITERATIONS: usize = 300;
/// Iterations without a new least residual, after which there will be none.
const PATIENCE: usize = 40;
/// Sleijpen and van der Vorst's limit on the cosine between s and A s.
const LEAST_COSINE: f64 = 0.7;

/// The ω that makes s - ω t least, or a larger one where that is small: it would spoil the next ρ.
fn smoothing_step<T: Real>(t: &[T], s: &[T]) -> T {
    let (along, square) = (dot(t, s), dot(t, t));
    let cosine = (along.abs() / (square.times(&dot(s, s))).sqrt()).to_f64();
    let stretch = T::from_real(along.context(), &(LEAST_COSINE / cosine).max(1.0));
    along / square * stretch
}

/// Solves A x = b from x = 0, until the largest entry of the residual has fallen by `digits` powers of ten.
///
/// A run that stalls after one digit or more returns its best iterate: the caller goes on from
/// the true residual in any case.
pub(super) fn solve<T: Real>(
    apply: &dyn Fn(&[T]) -> Result<Vec<T>>,
    b: &[T],
    digits: f64,
) -> Result<Vec<T>> {
    let start = log10_size(b);
    let gained = |residual: &[T]| start - log10_size(residual);
    let mut x = vec![b[0].constant(0); b.len()];
    if start == f64::NEG_INFINITY {
        return Ok(x);
    }
    let (mut residual, mut direction, mut rho) = (b.to_vec(), b.to_vec(), dot(b, b));
    let (mut best, mut best_gain, mut best_iteration) = (x.clone(), 0.0, 0);
    let mut failure = None;
    for iteration in 0..MOST_ITERATIONS {
        let v = apply(&direction)?;
        let slope = dot(b, &v);
        if !slope.is_finite() {
            return Err(SolverError::NotFinite.into());
        }
        let alpha = rho.clone() / slope;
        add_multiple(&mut x, &alpha, &direction);
        add_multiple(&mut residual, &-alpha.clone(), &v);
        if gained(&residual) >= digits {
            return Ok(x);
        }
        if !alpha.is_finite() {
            failure = Some(SolverError::Breakdown);
            break;
        }

        let t = apply(&residual)?;
        let omega = smoothing_step(&t, &residual);
        add_multiple(&mut x, &omega, &residual);
        add_multiple(&mut residual, &-omega.clone(), &t);
        let gain = gained(&residual);
        if gain >= digits {
            return Ok(x);
        }
        if gain > best_gain {
            best.clone_from(&x);
            (best_gain, best_iteration) = (gain, iteration);
        }

        let previous = std::mem::replace(&mut rho, dot(b, &residual));
        let beta = rho.clone() / previous * alpha / &omega;
        if !beta.is_finite() {
            failure = Some(SolverError::Breakdown);
            break;
        }
        if iteration > best_iteration + PATIENCE {
            break;
        }
        for ((p, v), r) in direction.iter_mut().zip(v).zip(&residual) {
            *p -= v * &omega;
            *p *= &beta;
            *p += r;
        }
    }
    if best_gain >= 1.0 {
        return Ok(best);
    }
    Err(failure.unwrap_or(SolverError::Stagnation { log10_residual: -best_gain }).into())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::Error;

    fn solve(
        apply: impl Fn(&[f64]) -> Result<Vec<f64>>,
        b: &[f64],
        digits: f64,
    ) -> Result<Vec<f64>> {
        super::solve(&apply, b, digits)
    }

    #[test]
    fn solves_an_unsymmetric_system() {
        let apply = |v: &[f64]| -> Vec<f64> {
            let at = |i: usize| v.get(i).copied().unwrap_or(0.0);
            (0..v.len()).map(|i| 3.0 * v[i] - at(i + 1) - 0.5 * at(i.wrapping_sub(1))).collect()
        };
        let exact: Vec<f64> = (0..50).map(|i| f64::from(i).sin()).collect();
        let found = solve(|v| Ok(apply(v)), &apply(&exact), 12.0).unwrap();
        assert!(found.iter().zip(&exact).all(|(x, y)| (x - y).abs() < 1e-10));
    }

    #[test]
    fn a_quarter_turn_breaks_it_down() {
        let turn = |v: &[f64]| Ok(vec![-v[1], v[0]]);
        assert!(matches!(
            solve(turn, &[1.0, 0.0], 8.0),
            Err(Error::Solver(SolverError::Breakdown))
        ));
    }

    #[test]
    fn a_nan_is_reported() {
        let found = solve(|_: &[f64]| Ok(vec![f64::NAN]), &[1.0], 8.0);
        assert!(matches!(found, Err(Error::Solver(SolverError::NotFinite))));
    }

    #[test]
    fn a_right_hand_side_of_zero_gives_zero() {
        assert_eq!(solve(|v: &[f64]| Ok(v.to_vec()), &[0.0; 3], 8.0).unwrap(), [0.0; 3]);
    }
}
