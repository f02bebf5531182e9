//! The real dimensions at which the mass and the temperature are stationary at the onset.

use blackstring_precision::{Bits, Mp, Real, Scalar};

use super::coefficients::OnsetCost;
use super::expansion::Expansion;
use super::observables::Observables;
use super::plan::{SeriesPlan, rough_k};
use crate::accuracy::{
    Budget, Cost, Estimate, Goal, Level, Refinable, afford, refine_to_goal, tenth_power,
};
use crate::error::{Result, SolverError};
use crate::numerics::solver::largest;
use crate::run::{Control, Precision};

/// The d = D - 3 that both searches start from, and the first step: both roots lie within a unit.
const START: i32 = 10;
const FIRST_STEP: f64 = 0.25;
/// Grids for fewer digits than this are no cheaper.
const START_DIGITS: f64 = 4.5;
/// More than the secant method takes, for any number of digits.
const MOST_STEPS: usize = 20;
/// A step must be this many digits above the errors of a grid to give a better slope.
const CLEAR_DIGITS: f64 = 4.0;

/// The dimensions at which the transition changes from first order to second (arXiv:hep-th/0402216).
///
/// It serialises to the JSON of `blackstring critical-dimension`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CriticalDimensions {
    /// At fixed mass: the zero of the mass's coefficient of ε².
    pub microcanonical: Estimate,
    /// At fixed temperature: the zero of the temperature's.
    pub canonical: Estimate,
    /// The type that they were computed in.
    pub precision: Precision,
}

/// The search for the zero in d of one coefficient, with k_GL at the last d.
#[derive(Clone)]
struct SecantSearch {
    d: Mp,
    k: Mp,
    /// The derivative of the coefficient in d, and the digits that it has.
    slope: Option<(Mp, f64)>,
}

impl SecantSearch {
    /// The secant method on one grid, whose coefficients are good to `digits`.
    fn improve(
        mut self,
        digits: f64,
        coefficient: impl Fn(&Self) -> Result<[Mp; 2]>,
    ) -> Result<Self> {
        let mut last: Option<[Mp; 2]> = None;
        for _ in 0..MOST_STEPS {
            let [value, k] = coefficient(&self)?;
            if let Some([d, old]) = last.replace([self.d.clone(), value.clone()]) {
                let gap = d - &self.d;
                let places = -gap.log10_abs();
                if places < digits - CLEAR_DIGITS {
                    self.slope = Some(((old - &value) / gap, places.min(digits - places)));
                }
            }
            let (step, known) = match &self.slope {
                Some((slope, known)) => (-value / slope, *known),
                None => (Mp::from_real(k.context(), &FIRST_STEP), 0.0),
            };
            (self.d, self.k) = (step.clone() + &self.d, k);
            if known - step.log10_abs() > digits {
                return Ok(self);
            }
        }
        Err(SolverError::NotFinite.into())
    }
}

struct CriticalProblem(OnsetCost);

struct CriticalSolution {
    roots: Vec<SecantSearch>,
    /// The digits that its resolution and rounding should leave.
    digits: f64,
    precision: Precision,
}

/// Both dimensions, and the digits that their bounds cover.
pub(crate) fn critical_dimensions(
    goal: Goal,
    control: &Control,
) -> Result<(CriticalDimensions, f64)> {
    let (search, bits) = (CriticalProblem(OnsetCost { d: START.into(), order: 2 }), Bits::new(64));
    afford(&search.0, goal, control)?;
    let (d, k) = (Mp::int(bits, START), Mp::from_real(bits, &rough_k(START.into())));
    let root = SecantSearch { d, k, slope: None };
    let start = CriticalSolution { roots: vec![root; 2], digits: 0.0, precision: Precision::F64 };
    refine_to_goal(&search, goal, (start, START_DIGITS), control)
}

impl Refinable for CriticalProblem {
    type Solution = CriticalSolution;
    type Grid = SeriesPlan;
    type Outcome = CriticalDimensions;

    fn cost(&self) -> &dyn Cost {
        &self.0
    }

    fn grid(&self, _: &CriticalSolution, level: &Level) -> Result<(SeriesPlan, u64)> {
        Ok(self.0.plan(level))
    }

    fn solve_on<T: Real>(
        &self,
        context: T::Context,
        below: &CriticalSolution,
        plan: SeriesPlan,
        level: &Level,
        control: &Control,
    ) -> Result<CriticalSolution> {
        let (digits, mut roots) = (level.digits.min(level.usable_digits), Vec::new());
        for (index, root) in below.roots.iter().enumerate() {
            let coefficient = |SecantSearch { d, k, .. }: &SecantSearch| {
                let [d, k] = [d, k].map(|of| T::from_real(context, of));
                let expansion = Expansion::new(d, &k, &plan, &control.quiet())?;
                let Observables { k, common, .. } = Observables::new(&expansion, &control.cancel)?;
                Ok([[common.mass, common.temperature][index].term(2), k])
            };
            control.advance(index as f64 / 2.0)?;
            roots.push(root.clone().improve(digits, coefficient)?);
        }
        Ok(CriticalSolution { roots, digits, precision: level.precision })
    }

    fn compare(
        &self,
        coarse: &CriticalSolution,
        fine: &CriticalSolution,
        _: &Control,
    ) -> Result<(CriticalDimensions, f64)> {
        let bits = fine.roots[0].d.context();
        // One bound serves both: either change can pass through zero by chance.
        let changes = coarse.roots.iter().zip(&fine.roots).map(|(old, new)| old.d.clone() - &new.d);
        // The coefficients are differences of terms that are about d times their slopes.
        let modelled = tenth_power::<Mp>(bits, fine.digits).mul_int(START);
        let error =
            Budget { measured: largest(bits, changes), inherited: Mp::int(bits, 0), modelled }
                .total();
        let [microcanonical, canonical] =
            [0, 1].map(|root| Estimate::new(&fine.roots[root].d.clone().add_int(3), &error));
        let digits = microcanonical.digits().min(canonical.digits());
        Ok((CriticalDimensions { microcanonical, canonical, precision: fine.precision }, digits))
    }
}
