//! The uniform string on a line, in any real dimension.
//!
//! With m = d - 1 and rᵐ = cosh² t, the coordinate x obeys dt/dx = m/2r, and √f = tanh t.

use blackstring_precision::Real;

use super::equations::RadialProfile;
use super::line::LineMesh;
use crate::error::{Result, SolverError};
use crate::numerics::solver::largest;
use crate::run::CancelToken;

/// More than Newton's method takes for any type, from a straight line.
const MOST_STEPS: usize = 40;
/// A step that is not below this share of the last has met rounding, or the error of the grid.
const STALL: f64 = 0.5;

/// The uniform string at one value of t.
struct UniformPoint<T> {
    ln_r: T,
    root_f: T,
    /// 1 - f.
    q: T,
    /// dt/dx.
    rate: T,
}

fn uniform_at<T: Real>(m: &T, t: &T) -> UniformPoint<T> {
    let fall = t.clone().mul_int(-2).exp_m1();
    let (sum, ln_cosh) = (fall.clone().add_int(2), fall.clone().div_int(2).ln_1p() + t);
    let ln_r = ln_cosh.mul_int(2) / m;
    let q = fall.clone().add_int(1).mul_int(4) / sum.square();
    UniformPoint { rate: (-ln_r.clone()).exp().div_int(2) * m, ln_r, root_f: -fall / sum, q }
}

/// t at the nodes of one interval and at its right end, from its value at the left.
fn integrate<T: Real>(line: &LineMesh<T>, interval: usize, m: &T, start: &T) -> Result<Vec<T>> {
    let (n, half_width) = (line.grid.points, &line.half_widths[interval]);
    let integral = |values: Vec<T>| -> Vec<T> {
        line.integrals(&values).into_entries().into_iter().map(|sum| sum * half_width).collect()
    };
    let rises = integral(vec![uniform_at(m, start).rate; n]);
    let mut t: Vec<T> = rises.into_iter().map(|rise| rise + start).collect();
    let mut last = f64::MAX;
    for _ in 0..MOST_STEPS {
        let radii: Vec<_> = t[..n].iter().map(|t| uniform_at(m, t)).collect();
        let rises = integral(radii.iter().map(|at| at.rate.clone()).collect());
        let misses: Vec<T> = rises.into_iter().zip(&t).map(|(rise, t)| rise + start - t).collect();
        let size = (largest(start.context(), misses.iter().cloned()) / &t[n]).log10_abs();
        if size > last + STALL.log10() || size < 1.0 - T::digits(start.context()) {
            return Ok(t.into_iter().zip(misses).map(|(t, miss)| t + miss).collect());
        }
        // The equation is autonomous, so dt/dx solves its linearisation and gives Newton's step.
        let weighted =
            radii.iter().zip(&misses).map(|(at, miss)| at.root_f.times(miss).mul_int(-2) / m);
        for (node, drift) in integral(weighted.collect()).into_iter().enumerate() {
            t[node] += drift * &radii[node.min(n - 1)].rate + &misses[node];
        }
        last = size;
    }
    Err(SolverError::NotFinite.into())
}

pub(super) fn background<T: Real>(
    line: &LineMesh<T>,
    d: &T,
    cancel: &CancelToken,
) -> Result<RadialProfile<T>> {
    let (m, mut start, mut profile) = (d.clone().add_int(-1), line.zero(), Vec::new());
    for (interval, nodes) in line.x.chunks(line.grid.points).enumerate() {
        cancel.check()?;
        let t = integrate(line, interval, &m, &start)?;
        for (t, x) in t.iter().zip(nodes) {
            let UniformPoint { ln_r, root_f, q, rate } = uniform_at(&m, t);
            let a = [(root_f.clone() / x).ln(), q * &rate / &root_f - x.recip()];
            profile.push([a, [line.zero(), line.zero()], [ln_r, (root_f * rate).mul_int(2) / &m]]);
        }
        start = t[nodes.len()].clone();
    }
    Ok(profile)
}

#[cfg(test)]
mod tests {
    use blackstring_precision::Dd;

    use super::*;
    use crate::physics::uniform::Uniform;
    use crate::uniform::onset::line::LineGrid;

    #[test]
    fn it_is_the_closed_form_where_the_dimension_is_whole() {
        for d in [2, 3, 40] {
            let line = LineMesh::<Dd>::new((), &LineGrid::new(2.0 / f64::from(d), 9.0, 44));
            let found = background(&line, &Dd::int((), d), &CancelToken::new()).unwrap();
            for (x, found) in line.x.iter().zip(found).step_by(7) {
                for (exact, [value, _]) in Uniform::new((), d).fields(x).into_iter().zip(found) {
                    assert!((exact - value).log10_abs() < -26.0, "d = {d}, x = {x:?}");
                }
            }
        }
    }
}
