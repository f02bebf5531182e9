//! The first law on an interval of β_c, from the values of M, T and S alone.

use blackstring_precision::{Bits, Decimal, Mp, Real, Scalar, View};
use rayon::prelude::*;
use serde::Serialize;

use super::setting::{Setting, advise};
use super::{Summary, Target};
use crate::accuracy::{Goal, Options, Precision, Residual};
use crate::error::{Error, Result, require_within};
use crate::physics::thermodynamics::{self, Quantity};
use crate::scheme::{Layout, in_scheme};
use crate::solver::largest;
use crate::spectral::{Axis, Bases, Span};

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
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FirstLaw {
    /// On the finest grid.
    pub deviation: Residual,
    /// On each grid, by rising points.
    pub convergence: Vec<Deviation>,
    /// The widest type that a point was computed in.
    pub precision: Precision,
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
    in_scheme!(options.scheme, |L| {
        let goal = Setting::<L>::admit(dim, &Target::BetaC(ends[0].clone()), options)?;
        advise(
            options,
            Interval::<L>::new(dim, ends, goal, options).and_then(|interval| interval.run(points)),
        )
    })
}

struct Interval<L> {
    ends: [Decimal; 2],
    goal: Goal,
    setting: Setting<L>,
    options: Options,
    bases: Bases<Mp>,
    known: Vec<Summary>,
}

impl<L: Layout> Interval<L> {
    fn new(dim: u32, ends: [Decimal; 2], goal: Goal, options: &Options) -> Result<Self> {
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
        let inner = goal.raised(3 + (-width.log10()) as u32).requiring(1);
        Ok(Self {
            ends,
            goal,
            setting: Setting::with_goal(dim, inner, &options.quiet())?,
            options: options.clone(),
            bases: Bases::new(Bits::new(4 * inner.digits + 96)),
            known: Vec::new(),
        })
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
            (deviation, noise) = self.deviation(count)?;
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
        Ok(FirstLaw { deviation, convergence, precision: precision.unwrap_or(Precision::F64) })
    }

    /// The deviation on `count` points, and about what the bounds of the solutions could explain.
    fn deviation(&mut self, count: u32) -> Result<(Residual, Residual)> {
        let (bits, basis) = (self.bases.context, self.bases.get(Axis::lobatto(count as usize)));
        let [low, high] = self.ends.each_ref().map(|end| Mp::from_decimal(bits, end));
        let half_width = (high - &low).div_int(2);
        let betas: Vec<Mp> =
            basis.nodes.iter().map(|xi| xi.clone().add_int(1) * &half_width + &low).collect();
        let digits = self.setting.goal.digits as usize + 10;
        let targets: Vec<Target> =
            betas.iter().map(|beta| Target::rounded_beta_c(beta, digits)).collect::<Result<_>>()?;

        let find = |known: &[Summary], target: &Target| {
            known.iter().position(|point| point.target == *target)
        };
        let missing: Vec<&Target> =
            targets.iter().filter(|target| find(&self.known, target).is_none()).collect();
        for batch in missing.chunks(rayon::current_num_threads().min(8)) {
            self.options.announce(format_args!("{count} points: {} solved", self.known.len()));
            let solved = batch.par_iter().map(|target| Ok(self.setting.solve(target)?.summary));
            self.known.extend(solved.collect::<Result<Vec<_>>>()?);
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
        let d = self.setting.dim as i32 - 3;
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
