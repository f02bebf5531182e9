//! The master equation on intervals in r that double in width, with k as an unknown.

use std::f64::consts::LN_10;

use blackstring_precision::{Bits, Matrix, Mp, Real, Scalar};

use super::intervals::Intervals;
use super::threshold::Threshold;
use crate::accuracy::{Cost, Goal, Level, Refinable, refine_to_goal, tenth_power};
use crate::error::{Result, SolverError};
use crate::numerics::collocation::{Array, Block, Equation, Linear, List, Read, System, inputs};
use crate::numerics::solver::largest;
use crate::numerics::spectral::{Axis, Bases, Span, Stencil, resized};
use crate::physics::master;
use crate::physics::uniform::rough_wavenumber;
use crate::run::{CancelToken, Control, Precision, Scheme, program_bytes};

const START_DIGITS: f64 = 4.0;
/// The digits by which an error in ψ can grow in k.
const AMPLIFICATION: f64 = 1.5;
/// The points of an interval: at the least, and for each digit. Each is as wide as its distance from
/// the poles, so its coefficients fall by 3 + √8 a degree, which is a digit in 1.31 degrees.
const LEAST_POINTS: f64 = 9.0;
const POINTS_A_DIGIT: f64 = 1.34;
/// The square matrices of one size in the working type, and the bytes an entry that f64 adds.
const MATRICES: f64 = 4.8;
const BYTES_IN_F64: f64 = 60.0;

pub(crate) struct MasterProblem {
    d: i32,
    mesh: Intervals,
}

pub(crate) struct MasterSolution {
    /// The series of ψ on each interval.
    series: Vec<Matrix<Mp>>,
    k: Mp,
    /// What the iteration may have left.
    residual: Mp,
    /// The digits that its resolution, its outer edge and its iteration aim at.
    digits: f64,
    precision: Precision,
}

inputs! {
    /// ψ and its first two derivatives, or their coefficients.
    struct Orders<X> { value: X, slope: X, second: X }
}

inputs! {
    struct Samples<X> { psi: Orders<X>, k: X }
}

struct Master;

impl Equation for Master {
    fn residuals<S: Scalar>(&self, data: &[S], samples: &[S], out: &mut Vec<S>) {
        let (of, Samples { psi, k }) = (Orders::read(data), Samples::read(samples));
        let undifferentiated = (of.value.clone() - k.square()) * psi.value;
        out.push(undifferentiated + of.slope.times(psi.slope) + of.second.times(psi.second));
    }
}

/// All intervals have as many, and so share their matrices.
pub(super) fn points_for(digits: f64) -> usize {
    (LEAST_POINTS + POINTS_A_DIGIT * digits) as usize
}

/// The bytes that a solve on intervals of these `points` takes.
fn memory(points: usize, precision: Precision) -> u64 {
    let each = MATRICES * precision.bytes() + BYTES_IN_F64;
    program_bytes() + ((points * points) as f64 * each) as u64
}

fn line(points: usize) -> [Axis; 2] {
    [Axis::lobatto(points), Axis::SINGLE]
}

impl MasterProblem {
    pub fn new(dim: u32) -> Self {
        // The first interval is as wide as its distance from the pole of V.
        Self { d: dim as i32 - 3, mesh: Intervals::doubling(0.25 / f64::from(dim - 4)) }
    }

    fn dim(&self) -> u32 {
        self.d as u32 + 3
    }

    /// L_GL, and the digits that its bound covers.
    pub fn solve(&self, goal: Goal, control: &Control) -> Result<(Threshold, f64)> {
        refine_to_goal(self, goal, (self.first_guess(), START_DIGITS), control)
    }

    fn half_width<T: Real>(&self, context: T::Context, interval: usize) -> T {
        let [_, half_width] = self.mesh.middle_and_half_width(context, interval);
        half_width
    }

    fn radius<T: Real>(&self, interval: usize, xi: &T) -> T {
        let [middle, half_width] = self.mesh.middle_and_half_width::<T>(xi.context(), interval);
        (half_width * xi + middle).add_int(1)
    }

    /// Setting ψ(R) = 0 moves k by about e^{-2k(R-1)}.
    fn intervals(&self, k: f64, digits: f64) -> usize {
        self.mesh.covering((digits + 4.0) * LN_10 / (2.0 * k))
    }

    /// At large D, ψ tends to q/(2 - q), with q = r^{1-d}.
    fn first_guess(&self) -> MasterSolution {
        let (bases, bits) = (Bases::<f64>::new(()), Bits::new(64));
        let m = f64::from(self.d - 1);
        let k = rough_wavenumber(self.d as u32 + 3);
        let series = |interval| {
            let psi = |xi: &f64| {
                let r = self.radius(interval, xi);
                let q = r.powf(-m);
                let decay = (0.5 * m - (0.25 * m * m + (k * (r - 1.0)).powi(2)).sqrt()).exp();
                q / (2.0 - q) * decay
            };
            let values: Vec<f64> = bases.get(line(12)[0]).nodes.iter().map(psi).collect();
            bases.coefficients(line(12), &values).view().map(|c| Mp::from_real(bits, c))
        };
        MasterSolution {
            series: (0..self.intervals(k, START_DIGITS)).map(series).collect(),
            k: Mp::from_real(bits, &k),
            residual: Mp::int(bits, 1),
            digits: 0.0,
            precision: Precision::F64,
        }
    }

    fn system<T: Real>(
        &self,
        bases: &Bases<T>,
        arrays: &[Array],
        k: Array,
        cancel: &CancelToken,
    ) -> Result<System<T>> {
        let context = bases.context;
        let int = |n| T::int(context, n);
        let sampler = |array: &Array, span, order| {
            array.sampler([bases.get(array.axes[0]).at_nodes(span, order), Stencil::pick([0])])
        };
        let row = |array: &Array, span| vec![array.indices([span, Span::All])];
        let mut blocks = Vec::new();
        for (interval, array) in arrays.iter().enumerate() {
            cancel.check()?;
            let rate = self.half_width::<T>(context, interval).recip();
            // On the horizon the equation itself is the condition of regularity.
            let spans =
                if interval == 0 { &[Span::First, Span::Interior][..] } else { &[Span::Interior] };
            for &span in spans {
                let coefficients = |xi: &T| {
                    let [value, slope, second] =
                        master::coefficients(self.d, &self.radius(interval, xi));
                    Orders { value, slope: slope * &rate, second: second * rate.square() }.list()
                };
                let basis = bases.get(array.axes[0]);
                let data =
                    basis.nodes[basis.axis.range(span)].iter().flat_map(coefficients).collect();
                let [value, slope, second] = [0, 1, 2].map(|order| sampler(array, span, order));
                let psi = Orders { value, slope, second };
                let samplers = Samples { psi, k: sampler(&k, Span::All, 0) }.list();
                blocks.push(Block::new(Master, samplers, data, row(array, span)));
            }
            let end = |order| sampler(array, Span::Last, order);
            let Some(next) = arrays.get(interval + 1) else {
                blocks.push(Block::new(Linear, vec![end(0)], vec![int(1)], row(array, Span::Last)));
                continue;
            };
            // The next interval is wider, so its slope in ξ is larger by as much.
            let widening = self.half_width::<T>(context, interval + 1) * &rate;
            let joints =
                [(1, widening, row(array, Span::Last)), (0, int(1), row(next, Span::First))];
            for (order, factor, rows) in joints {
                let samplers = vec![end(order), sampler(next, Span::First, order)];
                blocks.push(Block::new(Linear, samplers, vec![factor, int(-1)], rows));
            }
        }
        let on_horizon = vec![sampler(&arrays[0], Span::First, 0)];
        blocks.push(Block::new(Linear, on_horizon, vec![int(1), int(-1)], row(&k, Span::All)));
        Ok(System::new(blocks))
    }
}

impl Cost for MasterProblem {
    fn lost_digits(&self, digits: f64) -> f64 {
        Threshold::lost_digits(digits) + Threshold::rounding_factor(self.dim()).log10()
    }

    fn forecast(&self, level: &Level) -> u64 {
        memory(points_for(level.digits), level.precision)
    }
}

impl Refinable for MasterProblem {
    type Solution = MasterSolution;
    /// The intervals, and the points of each.
    type Grid = [usize; 2];
    type Outcome = Threshold;

    fn cost(&self) -> &dyn Cost {
        self
    }

    fn grid(&self, below: &MasterSolution, level: &Level) -> Result<([usize; 2], u64)> {
        let count = self.intervals(below.k.to_f64(), level.digits).max(below.series.len());
        let points = points_for(level.digits).max(below.series[0].view().shape()[0] + 2);
        Ok(([count, points], memory(points, level.precision)))
    }

    fn solve_on<T: Real>(
        &self,
        context: T::Context,
        below: &MasterSolution,
        [count, points]: [usize; 2],
        level: &Level,
        control: &Control,
    ) -> Result<MasterSolution> {
        let bases = Bases::<T>::new(context);
        let grids = std::iter::repeat_n(line(points), count);
        let mut arrays = Array::sequence(grids.chain([[Axis::SINGLE; 2]]));
        let k = arrays.remove(arrays.len() - 1);
        let mut guess = Vec::new();
        for (interval, array) in arrays.iter().enumerate() {
            let series = match below.series.get(interval) {
                Some(series) => series.view().map(|c| T::from_real(context, c)),
                None => Matrix::from_fn([1, 1], |_, _| T::int(context, 0)),
            };
            control.cancel.check()?;
            guess.extend(bases.values(array.axes, resized(series.view(), array.shape()).view()));
        }
        guess.push(T::from_real(context, &below.k));

        let newton = level.newton(AMPLIFICATION);
        let converged =
            newton.solve(&self.system(&bases, &arrays, k, &control.cancel)?, guess, control)?;
        let u = &converged.solution;
        // Only the lowest mode has no node. The last unknown is k, which must be positive too.
        if u.iter().any(|value| value.to_f64() < -1e-3) {
            return Err(SolverError::WrongMode.into());
        }
        let widen = |value: &T| Mp::from_real(Bits::new(level.precision.bits() + 32), value);
        let series = |array: &Array| {
            control.cancel.check()?;
            Ok(bases.coefficients(array.axes, &u[array.range()]).view().map(widen))
        };
        Ok(MasterSolution {
            series: arrays.iter().map(series).collect::<Result<_>>()?,
            k: widen(&u[k.index(0, 0)]),
            residual: tenth_power(Bits::new(64), -converged.log10_residual),
            digits: level.digits,
            precision: level.precision,
        })
    }

    fn compare(
        &self,
        coarse: &MasterSolution,
        fine: &MasterSolution,
        control: &Control,
    ) -> Result<(Threshold, f64)> {
        // ψ on the first interval shows an error even where the one in k passes through zero.
        let (new, old) = (fine.series[0].view(), coarse.series[0].view());
        let old = resized(old, new.shape()).into_entries();
        let changes = new.entries().iter().zip(old).map(|(new, old)| old - new);
        let change = largest(fine.k.context(), changes.chain([coarse.k.clone() - &fine.k]));
        // Both may have the same outer edge, or have stopped at the same iterate.
        let shared = tenth_power::<Mp>(fine.k.context(), fine.digits) * &fine.k;
        let change = change + &coarse.residual + &fine.residual + shared;
        Ok(Threshold::bounded(
            (self.dim(), Scheme::Polar),
            &fine.k,
            change,
            fine.precision,
            control,
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::Error;

    #[test]
    fn a_guess_that_leads_to_another_root_is_refused() {
        let problem = MasterProblem::new(5);
        // -k solves the equation as well as k does.
        let mut guess = problem.first_guess();
        guess.k = -guess.k;
        let found = refine_to_goal(
            &problem,
            Goal::aiming_at(6),
            (guess, START_DIGITS),
            &Control::default(),
        );
        assert!(matches!(found, Err(Error::Solver(SolverError::WrongMode))), "{found:?}");
    }
}
