//! One point of the curve Ω(k), refined until two resolutions agree.

use blackstring_precision::{Bits, Decimal, Matrix, Mp, Real, Scalar};

use super::mesh::{interval_count, mesh};
use super::system::{Closure, Unknowns, system};
use crate::accuracy::{
    Budget, Cost, Estimate, Goal, Level, Refinable, afford, refine_to_goal, rounding_floor,
    tenth_power,
};
use crate::error::{Result, SolverError};
use crate::numerics::collocation::Array;
use crate::numerics::solver::largest;
use crate::numerics::spectral::{Bases, resized};
use crate::physics::growth::far_out;
use crate::run::{Control, Precision, program_bytes};
use crate::uniform::intervals::Intervals;
use crate::uniform::master::points_for;
use crate::uniform::threshold::Threshold;

const START_DIGITS: f64 = 4.0;
/// The digits by which an error in χ can grow in the eigenvalue.
const AMPLIFICATION: f64 = 1.0;
/// The square matrices of one size in the working type, the bytes an entry of each interval's block
/// takes in the preconditioner, and the numbers that a node holds.
const MATRICES: f64 = 5.0;
const BYTES_IN_FACTORS: f64 = 64.0;
const NUMBERS_A_NODE: f64 = 30.0;

pub(super) struct GrowthProblem<'a> {
    dim: &'a Decimal,
    closure: Closure,
    /// The given k, to more bits than any grid has; or a guess.
    k: Mp,
    /// A guess of Ω/k.
    sigma: f64,
    /// D - 4.
    n: f64,
    pub mesh: Intervals,
    /// The intervals on which χ is wanted.
    settled: usize,
}

#[derive(Clone)]
pub(super) struct GrowthSolution {
    /// On each interval, the series of each function.
    pub series: Vec<Vec<Matrix<Mp>>>,
    pub sigma: Mp,
    pub k: Mp,
    /// What the iteration may have left.
    residual: Mp,
    /// The digits that its resolution, its outer edge and its iteration aim at.
    digits: f64,
    pub precision: Precision,
}

/// A solution with its bounds.
pub(super) struct Bounded {
    pub solution: GrowthSolution,
    /// Bounds the errors of σ, of ln k, and of the coefficients of χ on the settled intervals.
    pub error: Mp,
    pub k: Estimate,
    pub rate: Estimate,
}

impl<'a> GrowthProblem<'a> {
    /// `share` is about 1 - k/k_GL, and χ is wanted up to r - 1 = `height`.
    pub fn new(dim: &'a Decimal, closure: Closure, (k, share): (Mp, f64), height: f64) -> Self {
        let n = f64::from_decimal((), dim) - 4.0;
        // Exact for a long wave and at large D, and within a fifth elsewhere.
        let sigma = share / ((n + 1.0).sqrt() * (1.0 + 1.4 * (1.0 - share) / n));
        let mesh = mesh(n, k.to_f64());
        Self { dim, closure, k, sigma, n, mesh, settled: mesh.covering(height) }
    }

    /// The solution, and the digits that the bounds of what was sought cover.
    pub fn solve(&self, goal: Goal, control: &Control) -> Result<(Bounded, f64)> {
        afford(self, goal, control)?;
        let bits = Bits::new(64);
        let (k, sigma, residual) =
            (self.k.clone(), Mp::from_real(bits, &self.sigma), Mp::int(bits, 1));
        let (series, precision) = (Vec::new(), Precision::F64);
        let guess = GrowthSolution { series, sigma, k, residual, digits: 0.0, precision };
        refine_to_goal(self, goal, (guess, START_DIGITS), control)
    }

    fn intervals(&self, digits: f64) -> usize {
        interval_count(&self.mesh, [self.n, self.k.to_f64()], self.settled, digits)
    }

    fn memory(&self, [count, points]: [usize; 2], precision: Precision) -> u64 {
        let (nodes, points) = ((count * points * self.closure.functions()) as f64, points as f64);
        let numbers = MATRICES * points * points + NUMBERS_A_NODE * nodes;
        let factors = BYTES_IN_FACTORS * nodes * points * self.closure.functions() as f64;
        program_bytes() + (numbers * precision.bytes() + factors) as u64
    }
}

impl Cost for GrowthProblem<'_> {
    fn lost_digits(&self, digits: f64) -> f64 {
        Threshold::lost_digits(digits)
    }

    /// The error of σ is absolute.
    fn cancelled_digits(&self) -> f64 {
        if self.closure == Closure::Threshold { 0.0 } else { -self.sigma.log10() }
    }

    fn forecast(&self, level: &Level) -> u64 {
        let grid = [self.intervals(level.digits), points_for(level.digits)];
        self.memory(grid, level.precision)
    }
}

impl Refinable for GrowthProblem<'_> {
    type Solution = GrowthSolution;
    /// The intervals, and the points of each.
    type Grid = [usize; 2];
    type Outcome = Bounded;

    fn cost(&self) -> &dyn Cost {
        self
    }

    fn grid(&self, below: &GrowthSolution, level: &Level) -> Result<([usize; 2], u64)> {
        let known = below.series.first().map_or(0, |first| first[0].view().shape()[0]);
        let count = self.intervals(level.digits).max(below.series.len());
        let grid = [count, points_for(level.digits).max(known + 2)];
        Ok((grid, self.memory(grid, level.precision)))
    }

    fn solve_on<T: Real>(
        &self,
        context: T::Context,
        below: &GrowthSolution,
        grid: [usize; 2],
        level: &Level,
        control: &Control,
    ) -> Result<GrowthSolution> {
        let (bases, unknowns) = (Bases::<T>::new(context), Unknowns::new(self.closure, grid));
        let narrow = |value: &Mp| T::from_real(context, value);
        let known_k = if self.closure == Closure::Wavenumber { &self.k } else { &below.k };
        let (k, sigma) = (narrow(known_k), narrow(&below.sigma));
        let n = T::from_decimal(context, self.dim).add_int(-4);
        let mut guess = Vec::new();
        for (interval, arrays) in unknowns.intervals.iter().enumerate() {
            control.cancel.check()?;
            let (axes, shape) = (arrays[0].axes, arrays[0].shape());
            let Some(known) = below.series.get(interval) else {
                let [middle, half_width] = self.mesh.middle_and_half_width::<T>(context, interval);
                let radius = |xi| (half_width.times(xi) + &middle).add_int(1);
                guess.extend(
                    bases.get(axes[0]).nodes.iter().map(|xi| far_out(&n, &radius(xi), &k, &sigma)),
                );
                guess.resize(arrays[arrays.len() - 1].range().end, k.constant(0));
                continue;
            };
            for series in known {
                guess.extend(
                    bases.values(axes, resized(series.view().map(narrow).view(), shape).view()),
                );
            }
        }
        guess.extend([sigma, k.constant(1)]);

        let system =
            system((self.closure, &self.mesh), [&n, &k], &unknowns, &bases, &control.cancel)?;
        let (u, log10_residual) =
            level.newton(AMPLIFICATION).solve(&system, guess, control)?.into_parts();
        let widen = |value: &T| Mp::from_real(Bits::new(level.precision.bits() + 32), value);
        let series =
            |array: &Array| bases.coefficients(array.axes, &u[array.range()]).view().map(widen);
        let of_interval = |arrays: &Vec<Array>| {
            control.cancel.check().map(|()| arrays.iter().map(series).collect())
        };
        Ok(GrowthSolution {
            series: unknowns.intervals.iter().map(of_interval).collect::<Result<_>>()?,
            sigma: widen(&u[unknowns.sigma.index(0, 0)]),
            k: widen(&u[unknowns.factor.index(0, 0)]) * widen(&k),
            residual: tenth_power(Bits::new(64), -log10_residual),
            digits: level.digits,
            precision: level.precision,
        })
    }

    fn compare(
        &self,
        coarse: &GrowthSolution,
        fine: &GrowthSolution,
        _: &Control,
    ) -> Result<(Bounded, f64)> {
        let (context, k) = (fine.k.context(), &fine.k);
        let less = |new: &Mp, old: &Mp| Mp::from_real(context, old) - new;
        // χ shows an error even where the one in the eigenvalue passes through zero.
        let mut changes = vec![less(&fine.sigma, &coarse.sigma), less(k, &coarse.k) / k];
        for (new, old) in fine.series[..self.settled].iter().zip(&coarse.series) {
            let old = resized(old[0].view(), new[0].view().shape()).into_entries();
            changes
                .extend(new[0].view().entries().iter().zip(&old).map(|(new, old)| less(new, old)));
        }
        // Both may have the same outer edge, or have stopped at the same iterate.
        let shared = tenth_power::<Mp>(context, fine.digits) + &coarse.residual + &fine.residual;
        let points = fine.series[0][0].view().shape()[0] as i32;
        let error = Budget {
            measured: largest(context, changes) + shared,
            inherited: k.constant(0),
            modelled: rounding_floor(k.constant(points * points), fine.precision),
        }
        .total();
        // χ is finite, so w has no node. That leaves the roots with the other sign of k or of Ω.
        if *k < k.constant(0) || fine.sigma < -error.clone() {
            return Err(SolverError::WrongMode.into());
        }
        let rate =
            Estimate::new(&k.times(&fine.sigma), &(fine.sigma.abs().add_int(1) * k * &error));
        let k = Estimate::new(k, &k.times(&error));
        let digits = if self.closure == Closure::Threshold { k.digits() } else { rate.digits() };
        Ok((Bounded { solution: fine.clone(), error, k, rate }, digits))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::Error;

    #[test]
    fn a_guess_that_leads_to_the_decaying_mode_is_refused() {
        let (dim, k) = (5.into(), Mp::ratio(Bits::new(64), 1, 1000));
        let mut problem = GrowthProblem::new(&dim, Closure::Wavenumber, (k, 1.0), 0.0);
        let solve =
            |problem: &GrowthProblem| problem.solve(Goal::aiming_at(6), &Control::default());
        let mut start = solve(&problem).unwrap().0.solution;
        (start.sigma, problem.settled) = (-start.sigma, 1);
        let found = refine_to_goal(&problem, Goal::aiming_at(6), (start, 6.0), &Control::default());
        assert!(matches!(found, Err(Error::Solver(SolverError::WrongMode))));
    }
}
