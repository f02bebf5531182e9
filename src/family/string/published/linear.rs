//! The linear problem of the paper's appendix A, with k = 2π/L as an unknown.
//!
//! (A, B, C) = (ã r⁻ᵖ, b̃, c̃/r) · e⁻ᵏʳ r⁻ⁿ cos kz, where p = 1 and n = k/2 in D = 5, and p = 3/2 and
//! n = 0 in D = 6. The three amplitudes live on intervals in ξ that halve towards infinity.

use std::array::from_fn;
use std::f64::consts::LN_10;

use blackstring_precision::{Bits, Matrix, Mp, Real, Scalar};

use super::evaluate::Piecewise;
use super::layout::radial_borders;
use super::radius::{CompactRadius, RadialRange, enveloped, in_ln_r};
use super::triple::{Triple, radial_joint};
use crate::accuracy::{Cost, Goal, Level, Refinable, refine_to_goal, tenth_power};
use crate::error::{Result, SolverError};
use crate::numerics::collocation::{Array, Block, Equation, Linear, List, Read, System, inputs};
use crate::numerics::domain::{Beyond, Border};
use crate::numerics::solver::{Newton, largest};
use crate::numerics::spectral::{Axis, Bases, Span, Stencil, resized};
use crate::physics::published::{EquationTerms, UniformMetric, field_equations};
use crate::physics::uniform::rough_wavenumber;
use crate::run::{Control, Precision, Scheme, footprint};
use crate::uniform::Threshold;

/// The digits of the mode that starts the refinement and the branch.
const START_DIGITS: f64 = 5.0;
/// Newton's method may stall on that mode once it has this many.
const START_STALL_DIGITS: f64 = 4.0;
/// The points that a digit takes on each interval, and those that come on top.
const POINTS_PER_DIGIT: f64 = 1.4;
const EXTRA_POINTS: usize = 8;
/// The least that a grid for comparison adds to them.
const LEAST_ADDED_POINTS: usize = 2;
/// The digits by which an error in the amplitudes is taken to grow in k.
const AMPLIFICATION: f64 = 1.5;
/// The equations hold for -k too. k_GL is 0.88 in D = 5 and 1.27 in D = 6.
const LEAST_K: f64 = 0.5;

/// The Gregory-Laflamme mode: ã, b̃ and c̃, with c̃ = 1 on the horizon.
pub(super) struct CriticalMode<T> {
    m: i32,
    k: T,
    /// The residual at which Newton's method stopped.
    unconverged: T,
    intervals: Vec<RadialRange<T>>,
    series: Vec<Matrix<T>>,
}

/// Twice the power of 1/r that each amplitude has beyond that of b̃.
fn doubled_powers(m: i32) -> [i32; 3] {
    [m + 1, 0, 2]
}

inputs! {
    /// `chart` holds the derivatives of the grid's coordinate in ln r, and `weights` r⁻ᵖ, 1 and 1/r.
    struct Site<X> { f: X, q: X, r: X, chart: [X; 2], weights: [X; 3] }
}

inputs! {
    /// Each amplitude with two derivatives on its grid.
    struct Inside<X> { amplitudes: [[X; 3]; 3], k: X }
}

/// The field equations to first order.
struct FirstOrder {
    m: i32,
}

impl Equation for FirstOrder {
    fn residuals<S: Scalar>(&self, data: &[S], samples: &[S], out: &mut Vec<S>) {
        let (site, Inside { amplitudes, k }) = (Site::read(data), Inside::read(samples));
        let at = UniformMetric { f: site.f.clone(), q: site.q.clone() };
        let (m, kr) = (self.m, k.times(site.r));
        let jets: [[S; 3]; 3] = from_fn(|x| {
            let power = k.clone().mul_int(2 - m).add_int(doubled_powers(m)[x]).div_int(2);
            enveloped(&kr, &power, in_ln_r(site.chart, amplitudes[x]))
                .map(|part| part * site.weights[x])
        });
        let terms = EquationTerms {
            slopes: from_fn(|x| jets[x][1].clone()),
            laplacians: from_fn(|x| at.f.times(&jets[x][2]) - kr.square() * &at.q * &jets[x][0]),
            products: from_fn(|_| k.constant(0)),
            excess: (jets[1][0].clone() - &jets[2][0]).mul_int(2),
        };
        out.extend(field_equations(m, &at, terms));
    }
}

inputs! {
    /// The derivative of the grid's coordinate in ξ.
    struct EndData<X> { rate: X }
}

inputs! {
    /// Each amplitude with one derivative on its grid.
    struct AtEnd<X> { amplitudes: [[X; 2]; 3], k: X }
}

/// What the equations degenerate to at infinity: b̃ + kc̃ = 0, and ã,ξ = b̃,ξ = 0 in D = 6, or
/// ã,χ = (1 + 3k/4)ã + c̃ and b̃,χ = 3kb̃/4 - 2ã in D = 5.
struct Infinity {
    m: i32,
}

impl Equation for Infinity {
    fn residuals<S: Scalar>(&self, data: &[S], samples: &[S], out: &mut Vec<S>) {
        let AtEnd { amplitudes: [[a, a_slope], [b, b_slope], [c, _]], k } = AtEnd::read(samples);
        let mut slopes = [a_slope, b_slope].map(|slope| slope.times(EndData::read(data).rate));
        if self.m == 1 {
            let rate = k.clone().mul_int(3).div_int(4);
            slopes[0] -= rate.clone().add_int(1) * a + c;
            slopes[1] -= rate * b - a.clone().mul_int(2);
        }
        out.extend(slopes.into_iter().chain([k.times(c) + b]));
    }
}

/// The intervals, and the points on each, that give `digits`.
fn resolution<T: Real>(context: T::Context, m: i32, digits: f64) -> (Vec<RadialRange<T>>, usize) {
    // The amplitudes fail to be analytic at infinity by a power of e⁻ᵏʳ, and k is near 1.
    let reach = (digits * LN_10).powf(f64::from(m).recip());
    let halvings = (2.0 * reach).log2().ceil().max(1.0) as i32;
    let edges: Vec<T> = (0..=halvings).map(|n| T::int(context, 1).ldexp(-n)).collect();
    (RadialRange::down_to_zero(&edges), (POINTS_PER_DIGIT * digits) as usize + EXTRA_POINTS)
}

impl CriticalMode<f64> {
    /// The solution for a given k. It has b̃,ξ = 0 on the horizon only if that is k_GL.
    pub fn at_fixed_k(m: i32, k: f64, control: &Control) -> Result<Self> {
        let intervals = RadialRange::down_to_zero(&[1.0]);
        let series = vec![Matrix::from_fn([1, 1], |_, _| 0.0); 3];
        let newton = Newton::new(START_DIGITS, START_STALL_DIGITS);
        let zero = Self { m, k, unconverged: 1.0, intervals, series };
        zero.solve(resolution((), m, START_DIGITS), newton, false, &control.quiet())
    }

    /// A, B and C at z = 0.
    pub fn potentials(&self, radius: &CompactRadius<f64>) -> [f64; 3] {
        let (s, amplitudes) = (radius.inverse(), self.amplitudes(radius.xi));
        let power =
            |x: usize| f64::from(2 - self.m) * self.k + f64::from(doubled_powers(self.m)[x]);
        from_fn(|x| amplitudes[x] * (-self.k / s).exp() * s.powf(power(x) / 2.0))
    }

    /// ã, b̃ and c̃.
    pub fn amplitudes(&self, xi: f64) -> [f64; 3] {
        self.pieces().at(&xi, &0.0)
    }
}

impl<T: Real> CriticalMode<T> {
    fn pieces(&self) -> Piecewise<'_, T> {
        Piecewise(self.intervals.iter().zip(self.series.as_chunks().0).collect())
    }

    fn convert<U: Real>(&self, context: U::Context) -> CriticalMode<U> {
        let convert = |value: &T| U::from_real(context, value);
        let edges: Vec<U> =
            self.intervals.iter().map(|interval| convert(&interval.inner)).collect();
        let series = self.series.iter().map(|series| series.view().map(convert)).collect();
        let [k, unconverged] = [&self.k, &self.unconverged].map(convert);
        CriticalMode {
            m: self.m,
            k,
            unconverged,
            intervals: RadialRange::down_to_zero(&edges),
            series,
        }
    }

    /// Solves on another grid, starting from `self`.
    fn solve(
        &self,
        (intervals, points): (Vec<RadialRange<T>>, usize),
        newton: Newton,
        k_is_free: bool,
        control: &Control,
    ) -> Result<Self> {
        let (bases, axes) = (Bases::new(self.k.context()), [Axis::lobatto(points), Axis::SINGLE]);
        let grids = std::iter::repeat_n(axes, 3 * intervals.len()).chain([[Axis::SINGLE; 2]]);
        let mut arrays = Array::sequence(grids);
        let k = arrays.remove(arrays.len() - 1);
        let grids: Vec<_> =
            arrays.as_chunks().0.iter().map(|&arrays| Triple::new(arrays, &bases)).collect();
        let series = intervals.iter().flat_map(|interval| self.pieces().on(interval, axes, &bases));
        let guess = series.flat_map(|series| bases.values(axes, series.view()));
        let guess = guess.chain([self.k.clone()]).collect();

        let system = self.system(&intervals, &grids, k, k_is_free);
        let converged = newton.solve(&system, guess, control)?;
        let u = &converged.solution;
        let series = arrays.iter().map(|array| bases.coefficients(axes, &u[array.range()]));
        let (k, series) = (u[k.index(0, 0)].clone(), series.collect());
        let unconverged = tenth_power(bases.context, -converged.log10_residual);
        Ok(Self { m: self.m, k, unconverged, intervals, series })
    }

    fn system(
        &self,
        intervals: &[RadialRange<T>],
        grids: &[Triple<T>],
        k: Array,
        k_is_free: bool,
    ) -> System<T> {
        let (m, int, single) = (self.m, |n| self.k.constant(n), || Stencil::pick([0]));
        let (k_row, k) = (k.range().collect(), k.sampler([single(), single()]));
        let rows = |grid: &Triple<T>, span| grid.rows([span, Span::All]);
        let bulk = |(interval, grid): (&RadialRange<T>, &Triple<T>)| {
            let data = grid.nodes(0, Span::Interior).iter().flat_map(|place| {
                let radius = CompactRadius::at_xi(m, interval.at(place));
                let UniformMetric { f, q } = radius.background();
                let chart = interval.xi_chart(&radius);
                let weights = doubled_powers(m).map(|n| radius.root_power(n * m / 2));
                Site { f, q, r: radius.inverse().recip(), chart, weights }.list()
            });
            let stencils = [0, 1, 2].map(|n| [grid.radial(Span::Interior, n), single()]);
            let samplers = Inside { amplitudes: grid.samplers(stencils), k: k.clone() }.list();
            Block::new(FirstOrder { m }, samplers, data.collect(), rows(grid, Span::Interior))
        };
        let mut blocks: Vec<_> = intervals.iter().zip(grids).map(bulk).collect();
        for Border { side, beyond } in radial_borders(grids.len()) {
            let piece = |patch: usize| (&grids[patch], &intervals[patch]);
            let own @ (grid, interval) = piece(side.patch);
            let at_end = || grid.samplers([0, 1].map(|n| [grid.radial(side.end, n), single()]));
            match beyond {
                Beyond::Joint(others) => blocks.extend(
                    others.iter().flat_map(|other| radial_joint(side.end, own, piece(other.patch))),
                ),
                Beyond::Exterior => {
                    let samplers = AtEnd { amplitudes: at_end(), k: k.clone() }.list();
                    let data = EndData { rate: interval.rate() }.list();
                    blocks.push(Block::new(Infinity { m }, samplers, data, rows(grid, side.end)));
                }
                // On the horizon ã,ξ = c̃,ξ = 0 and c̃ = 1. The further condition b̃,ξ = 0 fixes k.
                Beyond::Wall | Beyond::Mirror => {
                    let [[_, a_slope], [_, b_slope], [c, c_slope]] = at_end();
                    let of_k =
                        if k_is_free { (b_slope, int(0)) } else { (k.clone(), self.k.clone()) };
                    let conditions = [(a_slope, int(0)), (c, int(1)), (c_slope, int(0)), of_k];
                    let rows = rows(grid, side.end).into_iter().chain([Vec::clone(&k_row)]);
                    for ((sampler, value), row) in conditions.into_iter().zip(rows) {
                        let weights = vec![int(1), -value];
                        blocks.push(Block::new(Linear, vec![sampler], weights, vec![row]));
                    }
                }
            }
        }
        System::new(blocks)
    }
}

/// The eigenvalue problem for k_GL.
pub(super) struct Perturbation {
    pub dim: u32,
}

impl Perturbation {
    fn m(&self) -> i32 {
        self.dim as i32 - 4
    }

    /// L_GL, and the digits that its bound covers.
    pub fn solve(&self, goal: Goal, control: &Control) -> Result<(Threshold, f64)> {
        let mode = CriticalMode::at_fixed_k(self.m(), rough_wavenumber(self.dim), control)?;
        let start = (mode.convert(Bits::new(64)), Precision::F64);
        refine_to_goal(self, goal, (start, START_DIGITS), control)
    }
}

impl Cost for Perturbation {
    fn lost_digits(&self, digits: f64) -> f64 {
        Threshold::lost_digits(digits)
    }

    fn forecast(&self, level: &Level) -> u64 {
        let (intervals, points) = resolution::<f64>((), self.m(), level.digits);
        // The spectral matrices, and the dense factors of each interval, as runs to 150 digits showed.
        let bytes = 7.5 * level.precision.bytes() + 480.0 * intervals.len() as f64;
        footprint((points * points) as f64 * bytes)
    }
}

impl Refinable for Perturbation {
    type Solution = (CriticalMode<Mp>, Precision);
    /// The digits alone decide it.
    type Grid = ();
    type Outcome = Threshold;

    fn cost(&self) -> &dyn Cost {
        self
    }

    fn grid(&self, _: &Self::Solution, level: &Level) -> Result<((), u64)> {
        Ok(((), self.forecast(level)))
    }

    fn solve_on<T: Real>(
        &self,
        context: T::Context,
        (below, _): &Self::Solution,
        (): (),
        level: &Level,
        control: &Control,
    ) -> Result<Self::Solution> {
        let (intervals, points) = resolution(context, self.m(), level.digits);
        let had = below.series[0].view().shape()[0];
        let least = if level.is_reported() { had + LEAST_ADDED_POINTS } else { 0 };
        let grid = (intervals, points.max(least));
        let mode =
            below.convert::<T>(context).solve(grid, level.newton(AMPLIFICATION), true, control)?;
        if mode.k.to_f64() < LEAST_K {
            return Err(SolverError::WrongMode.into());
        }
        Ok((mode.convert(Bits::new(level.precision.bits() + 32)), level.precision))
    }

    fn compare(
        &self,
        (coarse, _): &Self::Solution,
        (fine, precision): &Self::Solution,
        control: &Control,
    ) -> Result<(Threshold, f64)> {
        // The amplitudes by the horizon show an error even where the one in k passes through zero.
        let changes = fine.series[..3].iter().zip(&coarse.series).flat_map(|(new, old)| {
            let old = resized(old.view(), new.view().shape()).into_entries();
            old.into_iter().zip(new.view().entries()).map(|(old, new)| old - new)
        });
        let change = largest(fine.k.context(), changes.chain([coarse.k.clone() - &fine.k]));
        // A guess that is good enough comes back unchanged, and then the two solutions share its error.
        let change = change + &coarse.unconverged + &fine.unconverged;
        Ok(Threshold::bounded((self.dim, Scheme::Published), &fine.k, change, *precision, control))
    }
}
