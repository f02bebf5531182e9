//! Saad and Schultz's GMRES, without restarts. It keeps a vector for each product, but a few
//! eigenvalues that lie far out cost it only as many products, where they can stall BiCGSTAB.

use blackstring_precision::Real;

use super::vectors::{add_multiple, dot, log10_size};
use crate::error::{Result, SolverError};

const MOST_VECTORS: usize = 150;
/// Once it has gained a digit, so many products that gain less than so many digits have met rounding.
const PATIENCE: usize = 12;
const PROGRESS: f64 = 0.5;

/// Solves A x = b from x = 0, until the largest entry of the residual has fallen by `digits` powers of ten, or
/// its length at least by one.
pub(super) fn solve<T: Real>(
    apply: &dyn Fn(&[T]) -> Result<Vec<T>>,
    b: &[T],
    digits: f64,
) -> Result<Vec<T>> {
    let scaled =
        |v: &[T], size: &T| -> Vec<T> { v.iter().map(|entry| entry.clone() / size).collect() };
    let size = dot(b, b).sqrt();
    let (mut basis, mut right, start) =
        (vec![scaled(b, &size)], vec![size.clone()], size.log10_abs());
    // The columns of the Hessenberg matrix, and the rotations that have made it triangular.
    let (mut columns, mut rotations) = (Vec::<Vec<T>>::new(), Vec::<[T; 2]>::new());
    let gained = |right: &[T]| start - right[right.len() - 1].log10_abs();
    let (mut gains, mut residual, goal) = (Vec::new(), b.to_vec(), log10_size(b) - digits);
    let mut is_done = false;
    while columns.len() < MOST_VECTORS && !is_done {
        let (at, mut next) = (columns.len(), apply(&basis[columns.len()])?);
        let project = |old: &Vec<T>| {
            let part = dot(old, &next);
            add_multiple(&mut next, &-part.clone(), old);
            part
        };
        let mut column: Vec<T> = basis.iter().map(project).collect();
        for (i, [cos, sin]) in rotations.iter().enumerate() {
            let (upper, lower) = (column[i].clone(), column[i + 1].clone());
            (column[i], column[i + 1]) =
                (cos.times(&upper) + sin.times(&lower), cos.times(&lower) - upper * sin);
        }
        let rest = dot(&next, &next).sqrt();
        let radius = (column[at].square() + rest.square()).sqrt();
        let [cos, sin] = [&column[at], &rest].map(|side| side.clone() / &radius);
        right.push(-sin.times(&right[at]));
        right[at] *= &cos;
        column[at] = radius;
        basis.push(scaled(&next, &rest));
        // r ← s² r + c g v, with the new last entry g of the right side and the new vector v.
        let shrink = sin.square();
        residual.iter_mut().for_each(|entry| *entry *= &shrink);
        add_multiple(&mut residual, &cos.times(&right[at + 1]), &basis[at + 1]);
        is_done = log10_size(&residual) <= goal || gained(&right) == f64::INFINITY;
        rotations.push([cos, sin]);
        columns.push(column);
        gains.push(gained(&right));
        let stalls =
            at >= PATIENCE && gains[at] >= 1.0 && gains[at] - gains[at - PATIENCE] < PROGRESS;
        if stalls || gains[at].is_nan() {
            break;
        }
    }
    if gained(&right).is_nan() || !is_done && gained(&right) < 1.0 {
        return Err(SolverError::Stagnation { log10_residual: -gained(&right) }.into());
    }
    let mut x = vec![size.constant(0); b.len()];
    for (at, column) in columns.iter().enumerate().rev() {
        let weight = right[at].clone() / &column[at];
        add_multiple(&mut right[..at], &-weight.clone(), column);
        add_multiple(&mut x, &weight, &basis[at]);
    }
    Ok(x)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn solve(
        apply: impl Fn(&[f64]) -> Result<Vec<f64>>,
        b: &[f64],
        digits: f64,
    ) -> Result<Vec<f64>> {
        super::solve(&apply, b, digits)
    }

    #[test]
    fn eigenvalues_of_both_signs_that_lie_far_out_cost_one_product_each() {
        let diagonal = |i: usize| [-150.0, 200.0, 1e-3].get(i).copied().unwrap_or(1.0);
        let products = std::cell::Cell::new(0);
        let apply = |v: &[f64]| {
            products.set(products.get() + 1);
            Ok(v.iter().enumerate().map(|(i, entry)| diagonal(i) * entry).collect())
        };
        let x = solve(apply, &[1.0; 50], 6.0).unwrap();
        assert!(products.get() <= 5 && (0..50).all(|i| (diagonal(i) * x[i] - 1.0).abs() < 1e-5));
    }

    #[test]
    fn it_stops_as_soon_as_the_largest_residual_has_the_digits() {
        let diagonal = |i: usize| 1.0 + (i % 97) as f64 / 20.0;
        let apply = |v: &[f64]| Ok((0..v.len()).map(|i| diagonal(i) * v[i]).collect());
        for digits in [0.5, 3.0, 8.0] {
            let x = solve(apply, &[1.0; 300], digits).unwrap();
            let residual: Vec<f64> = (0..300).map(|i| diagonal(i) * x[i] - 1.0).collect();
            assert!((digits..digits + 0.6).contains(&-log10_size(&residual)), "{digits}");
        }
    }

    #[test]
    fn a_system_with_no_solution_is_an_error() {
        assert!(solve(|v: &[f64]| Ok(vec![v[0], 0.0]), &[1.0, 1.0], 6.0).is_err());
    }
}
