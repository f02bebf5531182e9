//! The real eigenvalues of A(λ) = A₀ + λA₁ + λ²A₂ near a shift σ, by Arnoldi's method.
//!
//! With θ = 1/(λ - σ) and w = v/θ, A(λ)v = 0 reads θv = -A(σ)⁻¹ (A'(σ)v + A₂w) and θw = v.

use super::preconditioner::Preconditioner;
use super::problem::{Jacobian, Operator, Problem};
use super::vectors::{add_multiple, dot};
use crate::error::{Result, SolverError};
use crate::run::{CancelToken, LinearPrecision};

/// The steps before the first look at the Ritz values, between two looks, and in all.
const LEAST_STEPS: usize = 16;
const STEPS_A_LOOK: usize = 4;
const MOST_STEPS: usize = 100;
/// The relative residual of a Ritz pair that has converged, and of one that will do after all steps.
const CONVERGED: f64 = 1e-7;
const USABLE: f64 = 1e-4;
/// The values at which a range is scanned for roots.
const SCAN: usize = 600;

/// A(λ) at λ = -δ, 0 and δ. Its differences give A₁ and A₂.
pub(crate) struct Pencil {
    at: [Box<dyn Operator<f64>>; 3],
    delta: f64,
    is_quadratic: bool,
}

fn operator(
    problem: &dyn Problem<f64>,
    u: &[f64],
    cancel: &CancelToken,
) -> Result<Box<dyn Operator<f64>>> {
    let (Jacobian::F64(operator) | Jacobian::Working(operator)) =
        problem.jacobian(u, LinearPrecision::Working, cancel)?;
    Ok(operator)
}

impl Pencil {
    /// A(λ) is the Jacobian of `problem` at `point(λ)`. A large `delta` keeps rounding out of A₁.
    pub fn new(
        problem: &dyn Problem<f64>,
        point: &dyn Fn(f64) -> Vec<f64>,
        delta: f64,
        is_quadratic: bool,
        cancel: &CancelToken,
    ) -> Result<Self> {
        let [below, middle, above] =
            [-delta, 0.0, delta].map(|at| operator(problem, &point(at), cancel));
        Ok(Self { at: [below?, middle?, above?], delta, is_quadratic })
    }

    /// A'(σ)v + A₂w.
    fn derivative(&self, shift: f64, v: &[f64], w: &[f64]) -> Vec<f64> {
        let (mut sum, delta) = (vec![0.0; v.len()], self.delta);
        for (operator, [first, second]) in
            self.at.iter().zip([[-0.5, 0.5], [0.0, -1.0], [0.5, 0.5]])
        {
            let second = if self.is_quadratic { second / (delta * delta) } else { 0.0 };
            if first != 0.0 || second != 0.0 {
                let mut mixed: Vec<f64> =
                    v.iter().map(|v| v * (first / delta + 2.0 * shift * second)).collect();
                add_multiple(&mut mixed, &second, w);
                add_multiple(&mut sum, &1.0, &operator.apply(&mixed));
            }
        }
        sum
    }

    /// Those in `range`, the largest first. A(`shift`) is the Jacobian of `problem` at `point`, and
    /// its approximation must be exact.
    pub fn real_eigenpairs(
        &self,
        problem: &dyn Problem<f64>,
        point: &[f64],
        shift: f64,
        range: [f64; 2],
        cancel: &CancelToken,
    ) -> Result<Vec<(f64, Vec<f64>)>> {
        let matrix = operator(problem, point, cancel)?.approximation();
        let (factors, size) =
            (Preconditioner::new(matrix, LinearPrecision::Working, cancel)?, point.len());
        // In units of the shift, so that v and w are of one size.
        let apply = |z: &[f64]| {
            let (v, w) = z.split_at(size);
            let w: Vec<f64> = w.iter().map(|w| w * shift).collect();
            let mut image = factors.solve(self.derivative(shift, v, &w));
            image.iter_mut().for_each(|entry| *entry *= -shift);
            image.extend(&z[..z.len() - size]);
            image
        };
        // Any start without a pattern will do. Two products remove its shortest waves.
        let length = if self.is_quadratic { 2 * size } else { size };
        let start: Vec<f64> =
            (0..length).map(|at| (at * 7919 % 1009) as f64 / 1009.0 - 0.4).collect();
        let (mut next, mut basis, mut columns) =
            (apply(&apply(&start)), Vec::new(), Vec::<Vec<f64>>::new());
        let (mut found, mut settled) = (Vec::new(), None);
        for step in 0..=MOST_STEPS {
            cancel.check()?;
            let norm = dot(&next, &next).sqrt();
            if !norm.is_normal() {
                return Err(SolverError::NotFinite.into());
            }
            if let Some(last) = columns.last_mut() {
                last.push(norm);
            }
            if step >= LEAST_STEPS && step % STEPS_A_LOOK == 0 {
                found = ritz_pairs(&columns, range.map(|end| end / shift - 1.0));
                let count =
                    found.iter().all(|pair| pair.residual < CONVERGED).then_some(found.len());
                if count.is_some() && std::mem::replace(&mut settled, count) == count {
                    break;
                }
            }
            basis.push(Vec::from_iter(next.iter().map(|entry| entry / norm)));
            next = apply(&basis[step]);
            let mut column = vec![0.0; basis.len()];
            // A second pass keeps the basis orthogonal once a Ritz pair has converged.
            for (at, old) in (0..2).flat_map(|_| basis.iter().enumerate()) {
                let part = dot(old, &next);
                add_multiple(&mut next, &-part, old);
                column[at] += part;
            }
            columns.push(column);
        }
        let eigenpair = |RitzPair { offset, weights, .. }: RitzPair| {
            let mut vector = vec![0.0; size];
            weights
                .iter()
                .zip(&basis)
                .for_each(|(weight, of)| add_multiple(&mut vector, weight, of));
            (shift * (1.0 + offset), vector)
        };
        Ok(found.into_iter().rev().filter(|pair| pair.residual < USABLE).map(eigenpair).collect())
    }
}

struct RitzPair {
    /// 1/θ.
    offset: f64,
    weights: Vec<f64>,
    residual: f64,
}

/// Hyman's method: the unit x that meets all rows of (1 - `offset` H) x = 0 but the first, and what
/// is left of that. Only real eigenvalues are wanted, and they are where it changes its sign.
fn hyman(columns: &[Vec<f64>], offset: f64) -> (Vec<f64>, f64) {
    let size = columns.len();
    let mut x = vec![0.0; size];
    x[size - 1] = 1.0;
    let row =
        |x: &[f64], i: usize| x[i] - offset * (i..size).map(|j| columns[j][i] * x[j]).sum::<f64>();
    for i in (1..size).rev() {
        // Multiplying the others, not dividing this one, keeps it finite and continuous at 0.
        let (own, others) = (row(&x, i), offset * columns[i - 1][i]);
        let norm = own.hypot(others);
        x[i..].iter_mut().for_each(|entry| *entry *= others / norm);
        x[i - 1] = own / norm;
    }
    let left = row(&x, 0);
    (x, left)
}

/// Those with an offset in `range`, rising.
fn ritz_pairs(columns: &[Vec<f64>], [from, to]: [f64; 2]) -> Vec<RitzPair> {
    let left = |offset: f64| hyman(columns, offset).1;
    let is_positive = |offset: f64| left(offset) > 0.0;
    let offset = |step: usize| {
        (1.0 + from) * ((1.0 + to) / (1.0 + from)).powf(step as f64 / SCAN as f64) - 1.0
    };
    let mut scan: Vec<[f64; 2]> = (0..=SCAN).map(offset).map(|at| [at, left(at)]).collect();
    // Two roots within one step leave a dip, and no change of sign. Its bottom lies between them.
    let bottom = |three: &[[f64; 2]]| {
        let [[mut low, before], [_, middle], [mut high, after]] = [three[0], three[1], three[2]];
        (before / middle > 1.0 && after / middle > 1.0).then(|| {
            for _ in 0..50 {
                let [one, other] = [1.0, 2.0].map(|thirds| low + (high - low) * thirds / 3.0);
                if left(one) / middle < left(other) / middle { high = other } else { low = one }
            }
            [low, left(low)]
        })
    };
    scan.extend(Vec::from_iter(scan.windows(3).filter_map(bottom)));
    scan.sort_by(|one, other| one[0].total_cmp(&other[0]));
    let root = |pair: &[[f64; 2]]| {
        let (mut low, mut high) = (pair[0][0], pair[1][0]);
        for _ in 0..50 {
            let middle = (low + high) / 2.0;
            *(if is_positive(middle) == (pair[0][1] > 0.0) { &mut low } else { &mut high }) =
                middle;
        }
        let ((weights, _), size) = (hyman(columns, low), columns.len());
        let residual = (low * columns[size - 1][size] * weights[size - 1]).abs();
        RitzPair { offset: low, weights, residual }
    };
    scan.windows(2).filter(|pair| (pair[0][1] > 0.0) != (pair[1][1] > 0.0)).map(root).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_roots_within_one_step_of_the_scan_are_both_found() {
        // The eigenvalues of this matrix are 2 ± 1e-5.
        let columns = [vec![2.0, 1e-5], vec![1e-5, 2.0, 0.0]];
        let found: Vec<_> =
            ritz_pairs(&columns, [0.1, 3.0]).iter().map(|of| of.offset.recip() - 2.0).collect();
        assert!(
            found.len() == 2 && (found[0] - 1e-5).abs() + (found[1] + 1e-5).abs() < 1e-12,
            "{found:?}"
        );
    }
}
