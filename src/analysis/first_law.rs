//! The first law on an interval of β_c, from the values of M, T and S alone.

use blackstring_precision::{Bits, Decimal, Mp, Real, Scalar, View};
use serde::Serialize;

use crate::accuracy::{Goal, Residual, afford_all};
use crate::continuation::Record;
use crate::error::{Error, Result, require_within};
use crate::family::string::{Quantity, Strings, Target};
use crate::numerics::solver::largest;
use crate::numerics::spectral::{Axis, Bases, Span};
use crate::physics::thermodynamics;
use crate::run::{Krylov, Options, Precision, Scheme, Stage};
use crate::solution::{Request, Solver};

type Summary = Record<Strings>;

const MOST_POINTS: u32 = 129;

/// The first law on one grid.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Deviation {
    /// The number of Lobatto points in β_c.
    pub points: u32,
    /// The largest |dM/db₀ - (d-1)/d · T dS/db₀| on them, where d/db₀ = -2β_c d/dβ_c.
    pub first_law: Residual,
}

/// The first law on ever finer grids.
///
/// It serialises to the JSON of `blackstring first-law`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FirstLaw {
    /// The dimension of spacetime.
    pub dim: u32,
    /// The scheme that the points were computed with.
    pub scheme: Scheme,
    /// On the finest grid.
    pub deviation: Residual,
    /// On each grid, by rising points.
    pub convergence: Vec<Deviation>,
    /// The widest type that a point was computed in.
    pub precision: Precision,
    /// The linear iteration that ran.
    pub krylov: Krylov,
}

/// Tests the first law between two values of β_c, by differentiating M and S spectrally.
///
/// Without `points`, their number doubles until the deviation is below 10^-digits.
pub fn first_law(
    dim: u32,
    ends: [&Decimal; 2],
    points: Option<u32>,
    options: &Options,
) -> Result<FirstLaw> {
    points
        .map_or(Ok(()), |points| require_within("the number of points", points, 3..=MOST_POINTS))?;
    let mut ends = ends.map(Decimal::clone);
    ends.sort_by(|one, other| one.to_rational().cmp(other.to_rational()));
    Target::BetaC(ends[1].clone()).validate(dim)?;
    Interval::new(dim, ends, options)?.run(points)
}

struct Interval {
    ends: [Decimal; 2],
    goal: Goal,
    /// For the points, which need more digits.
    request: Request<Strings>,
    solver: Solver<Strings>,
    bases: Bases<Mp>,
    known: Vec<Summary>,
}

impl Interval {
    fn new(dim: u32, ends: [Decimal; 2], options: &Options) -> Result<Self> {
        let deepest = Target::BetaC(ends[0].clone());
        let mut request = Request::within_limits(dim, &deepest, options)?;
        let [low, high] = ends.each_ref().map(Decimal::to_rational);
        let width = ((high.clone() - low) / high).to_f64();
        if width < 1e-9 {
            let given = format!("{} to {}", ends[0], ends[1]);
            return Err(Error::out_of_range(
                "the interval",
                given,
                "wider than 1e-9 of its upper end",
            ));
        }
        // Differentiating costs the square of the points, and the narrowness.
        let goal = request.goal;
        request.goal = goal.raised(3 + (-width.log10()) as u32);
        afford_all(ends.clone().map(|end| request.afford(&Target::BetaC(end))))?;
        let bases = Bases::new(Bits::new(4 * request.goal.digits + 96));
        Ok(Self { ends, goal, solver: request.prepare()?, request, bases, known: Vec::new() })
    }

    fn run(mut self, points: Option<u32>) -> Result<FirstLaw> {
        // Halving the intervals keeps the points nested wherever their number allows it.
        let halved = |&points: &u32| (points > 4).then_some(points.div_ceil(2));
        let counts: Vec<u32> =
            std::iter::successors(points.or(Some(MOST_POINTS)), halved).collect();
        let mut convergence = Vec::new();
        let mut deviation = Residual::new(&f64::NAN);
        for &count in counts.iter().rev() {
            let noise;
            (deviation, noise) = self.deviation(count, points)?;
            convergence.push(Deviation { points: count, first_law: deviation.clone() });
            let is_noise = self.goal.precision.is_some() && deviation.log10() < noise.log10() - 1.0;
            if points.is_none() && count > 3 && (deviation.is_below(self.goal.digits) || is_noise) {
                break;
            }
        }
        if points.is_none() && !deviation.is_below(self.goal.required) {
            let (wanted, reached) = (self.goal.required, -deviation.log10() as u32);
            return Err(Error::DigitsNotReached {
                wanted,
                reached,
                advice: "try a narrower interval or a wider precision",
            });
        }
        let precision =
            self.known.iter().map(|point| point.precision).max_by_key(|precision| precision.bits());
        let (dim, scheme) = (self.request.dim, self.request.method.scheme());
        Ok(FirstLaw {
            dim,
            scheme,
            deviation,
            convergence,
            precision: precision.unwrap_or(Precision::F64),
            krylov: self.known.iter().filter_map(|point| point.krylov).max().unwrap_or_default(),
        })
    }

    /// The deviation on `count` points, and about what the bounds of the solutions could explain.
    fn deviation(&mut self, count: u32, total: Option<u32>) -> Result<(Residual, Residual)> {
        let (bits, basis) = (self.bases.context, self.bases.get(Axis::lobatto(count as usize)));
        let [low, high] = self.ends.each_ref().map(|end| Mp::from_decimal(bits, end));
        let half_width = (high - &low).div_int(2);
        let betas: Vec<Mp> =
            basis.nodes.iter().map(|xi| xi.clone().add_int(1) * &half_width + &low).collect();
        let digits = self.request.goal.digits as usize + 10;
        let targets: Vec<Target> =
            betas.iter().map(|beta| Target::rounded_beta_c(beta, digits)).collect::<Result<_>>()?;

        let find = |known: &[Summary], target: &Target| {
            known.iter().position(|point| point.target == *target)
        };
        let missing: Vec<&Target> =
            targets.iter().filter(|target| find(&self.known, target).is_none()).collect();
        let (control, need) = (&self.request.control, self.request.afford(&targets[0])?);
        for batch in missing.chunks(control.at_once(need)) {
            // Without a total, the number of points that the digits will take is not known.
            let done = self.known.len();
            let share = done as f64 / total.map_or((done + 16) as f64, f64::from);
            control.part(share, 1.0).begin(Stage::Points { done })?;
            let solved = control.side_by_side(batch, |target, control| {
                Ok(self.solver.under(control).solve(target, None)?.summary)
            });
            self.known.extend(solved.into_iter().collect::<Result<Vec<_>>>()?);
        }
        let points: Vec<&Summary> = targets
            .iter()
            .filter_map(|target| find(&self.known, target))
            .map(|at| &self.known[at])
            .collect();

        let values = |quantity: Quantity| -> Vec<Mp> {
            points
                .iter()
                .map(|point| Mp::from_decimal(bits, point.quantities[quantity].value()))
                .collect()
        };
        let slopes = |quantity| {
            basis.at_nodes(Span::All, 1).apply(View::new(&values(quantity), 1)).into_entries()
        };
        let (temperature, mass, entropy) =
            (values(Quantity::Temperature), slopes(Quantity::Mass), slopes(Quantity::Entropy));
        let rate = |j: usize| betas[j].clone().mul_int(-2) / &half_width;
        let d = self.request.dim as i32 - 3;
        let each = (0..points.len()).map(|j| {
            thermodynamics::first_law(d, &temperature[j], &mass[j], &entropy[j]) * rate(j)
        });
        let error = largest(
            bits,
            points.iter().map(|point| Mp::from_decimal(bits, point.quantities.entropy.error())),
        );
        let noise = error.mul_int((count * count) as i32) * rate(points.len() - 1);
        Ok((Residual::new(&largest(bits, each)), Residual::new(&noise)))
    }
}
