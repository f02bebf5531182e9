//! A string from the power series about the uniform one, sampled onto polar patches.
//!
//! The quantities and their slopes are sums of the series. The checks are measured on the sampled
//! fields and their tangent, which are what a file holds.

use std::f64::consts::TAU;

use blackstring_precision::{Bits, Dual, Mp, Real, Scalar, Series};

use super::convergence::Convergence;
use super::layout::{Polar, sample};
use crate::accuracy::{Cost, Estimate, Level, Refinable, Role, refine_to_goal};
use crate::continuation::{
    Bounded, Equations, Fields, Layout, Measured, Mesh, Name, Parameter, PointCost, Refinement,
    Resolution, Setting, Solved, along_branch,
};
use crate::error::Result;
use crate::family::plane::OnPlane;
use crate::family::string::family::Strings;
use crate::family::string::quantities::{Quantities, Quantity};
use crate::family::string::target::{ParameterKind, Target};
use crate::numerics::spectral::Bases;
use crate::physics::uniform::rough_wavenumber;
use crate::run::{CancelToken, Control};
use crate::uniform::{Expansion, Observables, SeriesPlan, Summed};

/// The series loses nothing to the bifurcation, so its costs are those of the uniform string.
const POSITION: f64 = 0.0;
/// The digits of the first grid, which only shows how the coefficients decay.
const START_DIGITS: f64 = 4.0;
/// The order and the digits of a start for Newton's method.
const ROUGH_ORDER: usize = 7;
const ROUGH_DIGITS: f64 = 8.0;
/// The share of the tangent that a layout resolves too, since the fields hardly depend on y.
const TANGENT_SHARE: i32 = 10;
/// More than Newton's method takes for ε, from the lowest order.
const MOST_STEPS: usize = 30;

/// What a sampled unknown takes in f64, and in numbers of the working type.
const SAMPLED_BYTES: f64 = 80.0;
const SAMPLED_NUMBERS: f64 = 12.0;

pub(super) struct SeriesCost {
    dim: u32,
    convergence: Convergence,
}

impl SeriesCost {
    pub fn new(dim: u32, target: &Target) -> Self {
        Self { dim, convergence: Convergence::new(dim, target) }
    }

    /// The charges are read off the sampled fields too, so these need the digits that this loses.
    fn plan(&self, layout: &Polar, length: f64, order: usize, level: &Level) -> SeriesPlan {
        let digits = level.digits + Polar::amplification(self.dim, POSITION);
        let (d, reach) = (f64::from(self.dim - 3), layout.plane().edge() * length);
        SeriesPlan::for_fields(d, order, digits.min(level.precision.digits()), reach)
    }
}

fn memory((layout, plan): &(Polar, SeriesPlan), level: &Level) -> u64 {
    let each = SAMPLED_BYTES + SAMPLED_NUMBERS * level.precision.bytes();
    plan.memory(level.precision) + (layout.unknowns() as f64 * each) as u64
}

impl Cost for SeriesCost {
    fn lost_digits(&self, digits: f64) -> f64 {
        PointCost::<Polar>::new(self.dim, POSITION).lost_digits(digits)
    }

    fn forecast(&self, level: &Level) -> u64 {
        let (layout, length) =
            (Polar::forecast(self.dim, POSITION, level.digits), TAU / rough_wavenumber(self.dim));
        let plan = self.plan(&layout, length, self.convergence.order(level.digits) + 2, level);
        memory(&(layout, plan), level)
    }
}

struct SeriesProblem<'a> {
    cost: SeriesCost,
    target: &'a Target,
    setting: &'a Setting,
}

struct SeriesSolution {
    /// What the next layout has to resolve.
    outline: Fields<Mp, Polar>,
    order: usize,
    measured: Measured<Polar>,
}

/// The solution at `target`, to the goal or as near as the type allows.
pub(super) fn from_series(setting: &Setting, target: &Target) -> Result<Solved<Polar>> {
    let (problem, start) = SeriesProblem::start(setting, target)?;
    refine_to_goal(&problem, setting.goal, (start, START_DIGITS), &setting.control)?.0.checked()
}

/// A rough solution at `b0`, from the first terms.
pub(super) fn first_terms(
    (dim, length): (u32, f64),
    layout: &Polar,
    b0: f64,
    control: &Control,
) -> Result<Fields<f64, Polar>> {
    let reach = layout.plane().edge() * length;
    let plan = SeriesPlan::for_fields(f64::from(dim - 3), ROUGH_ORDER, ROUGH_DIGITS, reach);
    let parameter =
        |bits| Parameter { kind: ParameterKind::Waist, value: Mp::from_real(bits, &b0) };
    let ([fields, _], ..) =
        summed((dim, length), (layout, &plan), &parameter, &Bases::new(()), &control.quiet())?;
    Ok(fields)
}

/// The fields and their tangent, the series of the quantities, and ε.
type Sums<T> = ([Fields<T, Polar>; 2], Observables, Mp);

fn summed<T: Real>(
    (dim, length): (u32, T),
    (layout, plan): (&Polar, &SeriesPlan),
    parameter: &dyn Fn(Bits) -> Parameter<ParameterKind, Mp>,
    bases: &Bases<T>,
    control: &Control,
) -> Result<Sums<T>> {
    let (context, cancel) = (bases.context, &control.cancel);
    let k = T::pi(context).mul_int(2) / &length;
    let expansion =
        Expansion::new(T::int(context, dim as i32 - 3), &k, plan, &control.part(0.0, 0.5))?;
    let observables = Observables::new(&expansion, cancel)?;
    let epsilon = epsilon(&observables, parameter(observables.k.context()));
    let both = Summed::both(&expansion, &observables, &T::from_real(context, &epsilon));
    drop(expansion);
    let both = both.map(|summed| {
        sample((dim, length.clone()), layout.clone(), bases, |point| {
            // Sampling cannot fail, so a cancelled one only hurries to its end.
            if cancel.is_cancelled() {
                return [0; 3].map(|zero| k.constant(zero));
            }
            let [x, y] = point.unscaled();
            summed.at(&x, &(y * &k))
        })
    });
    Ok((both, observables, epsilon))
}

/// The ε at which a parameter has its value.
fn epsilon(of: &Observables, Parameter { kind, value }: Parameter<ParameterKind, Mp>) -> Mp {
    if kind == ParameterKind::Ratio {
        return value.div_int(2);
    }
    let (b0, mut epsilon) = (varying(&of.b0), value.clone() / of.b0.term(1));
    for _ in 0..MOST_STEPS {
        let Dual { value: found, slopes: [slope] } = b0.at(&Dual::variable(epsilon.clone(), 0));
        epsilon -= (found - &value) / slope;
    }
    epsilon
}

fn varying(series: &Series<Mp>) -> Series<Dual<Mp, 1>> {
    series.map(|_, term| Dual::fixed(term.clone()))
}

/// The quantities, with their derivatives in ε.
fn sums(of: &Observables, epsilon: &Mp) -> Quantities<Dual<Mp, 1>> {
    let epsilon = Dual::variable(epsilon.clone(), 0);
    let (sum, ln_ratio) = (|series| varying(series).at(&epsilon), epsilon.clone().mul_int(2));
    Quantities {
        beta_c: sum(&of.b0).mul_int(-2).exp(),
        lambda: ln_ratio.exp_m1().div_int(2),
        mass: sum(&of.common.mass),
        tension: sum(&of.common.tension),
        temperature: sum(&of.common.temperature),
        entropy: sum(&of.common.entropy),
        r_min: sum(&of.common.r_max) / ln_ratio.exp(),
        r_max: sum(&of.common.r_max),
        horizon_length: sum(&of.common.horizon_length),
    }
}

fn measure<T: Real>(
    (fields, tangent): (Fields<Mp, Polar>, &Fields<T, Polar>),
    summed: Quantities<Dual<Mp, 1>>,
    level: &Level,
    bases: &Bases<T>,
    cancel: &CancelToken,
) -> Result<Measured<Polar>> {
    let (mesh, u) = (Polar::mesh(tangent, bases), fields.convert(bases.context).values(bases));
    cancel.check()?;
    Ok(Measured {
        from_fields: Some(along_branch::<Strings, T>(&mesh.quantities(&u, &tangent.values(bases)))),
        laws: level.is_reported().then(|| mesh.laws(&u, cancel)).transpose()?,
        digits: level.digits.min(level.usable_digits),
        precision: level.precision,
        fields,
        quantities: summed,
    })
}

impl<'a> SeriesProblem<'a> {
    /// λ is no difference of two radii here, so its bound is a share of itself.
    fn bounded(&self, both: [&Measured<Polar>; 2]) -> Result<Bounded<Polar>> {
        let is_uniform = self.target.departure() == 0;
        let [old, lambda] = both.map(|of| &of.quantities.lambda.value);
        let change = (!is_uniform).then(|| (old.clone() / lambda).add_int(-1));
        let mut found = Bounded::new(both, change, self.target, self.setting)?;
        let quantities = &mut found.solved.summary.quantities;
        quantities.lambda = Estimate::new(lambda, &lambda.times(&found.bound));
        if is_uniform {
            *quantities = Quantity::table(|of| Estimate::exact((of != Quantity::Lambda).into()));
        }
        Ok(found)
    }

    fn start(setting: &'a Setting, target: &'a Target) -> Result<(Self, SeriesSolution)> {
        let (dim, length) = (setting.dim, setting.length.to_f64());
        let problem = Self { cost: SeriesCost::new(dim, target), target, setting };
        let level = Level::in_f64(START_DIGITS, Role::Start);
        let layout = Polar::expected(dim, length, POSITION, START_DIGITS);
        let plan = problem.cost.plan(
            &layout,
            length,
            problem.cost.convergence.order(START_DIGITS),
            &level,
        );
        let start = problem.solve::<f64>((), (layout, plan), &level, &setting.control.quiet())?;
        Ok((problem, start))
    }

    fn solve<T: Real>(
        &self,
        context: T::Context,
        (layout, plan): (Polar, SeriesPlan),
        level: &Level,
        control: &Control,
    ) -> Result<SeriesSolution> {
        let (dim, cancel, bits) =
            (self.setting.dim, &control.cancel, Bits::new(level.precision.bits()));
        let length = T::from_decimal(context, self.setting.length.value());
        let bases = Bases::<T>::new(context);
        let ([fields, tangent], observables, epsilon) = summed(
            (dim, length),
            (&layout, &plan),
            &|bits| self.target.parameter(bits),
            &bases,
            control,
        )?;
        control.advance(0.8)?;
        let stored = fields.convert::<Mp>(bits);
        let quantities = along_branch::<Strings, Mp>(&sums(&observables, &epsilon));
        let measured = measure((stored, &tangent), quantities, level, &bases, cancel)?;
        let mut outline = fields;
        outline.add_multiple(&T::ratio(context, 1, TANGENT_SHARE), &tangent);
        Ok(SeriesSolution { outline: outline.convert(bits), order: plan.order, measured })
    }
}

impl Refinable for SeriesProblem<'_> {
    type Solution = SeriesSolution;
    type Grid = (Polar, SeriesPlan);
    type Outcome = Bounded<Polar>;

    fn cost(&self) -> &dyn Cost {
        &self.cost
    }

    fn grid(&self, below: &SeriesSolution, level: &Level) -> Result<(Self::Grid, u64)> {
        let refinement = Refinement {
            position: POSITION,
            digits: level.digits,
            final_digits: level.final_digits,
            known_digits: below.measured.digits,
            strictly_finer: level.is_reported(),
        };
        let layout = Polar::refined(&below.outline, &refinement)?;
        // Only two orders that differ show the remainder.
        let least = if level.is_reported() { below.order + 2 } else { 1 };
        let order = self.cost.convergence.order(level.digits).max(least);
        let plan = self.cost.plan(&layout, self.setting.length.to_f64(), order, level);
        let grid = (layout, plan);
        let memory = memory(&grid, level);
        Ok((grid, memory))
    }

    fn solve_on<T: Real>(
        &self,
        context: T::Context,
        _: &SeriesSolution,
        grid: Self::Grid,
        level: &Level,
        control: &Control,
    ) -> Result<SeriesSolution> {
        self.solve::<T>(context, grid, level, control)
    }

    fn compare(
        &self,
        coarse: &SeriesSolution,
        fine: &SeriesSolution,
        control: &Control,
    ) -> Result<(Self::Outcome, f64)> {
        control.cancel.check()?;
        self.bounded([&coarse.measured, &fine.measured]).map(Bounded::with_digits)
    }
}

#[cfg(test)]
mod tests {
    use blackstring_precision::Matrix;

    use super::*;
    use crate::accuracy::Goal;
    use crate::error::Error;
    use crate::family::plane::Region;
    use crate::uniform::MasterProblem;

    /// Adds 1e-2 to the coefficient of T₀T₁ in one field of one patch.
    fn spoil(fields: &mut Fields<f64, Polar>, patch: usize, field: usize) {
        let old = fields.series[3 * patch + field].view();
        let spoiled = |i, j| old.row(i)[j] + if [i, j] == [0, 1] { 1e-2 } else { 0.0 };
        fields.series[3 * patch + field] = Matrix::from_fn(old.shape(), spoiled);
    }

    #[test]
    fn each_check_fails_on_a_spoiled_computation() {
        let (control, goal) = (Control::default(), Goal::aiming_at(10));
        let length = MasterProblem::new(5).solve(goal.raised(9), &control).unwrap().0.l_gl;
        let setting = Setting::new(5, length, goal, control.clone());
        let target = Target::lambda("1e-7").unwrap();
        let (problem, start) = SeriesProblem::start(&setting, &target).unwrap();
        let (level, bases) = (Level::in_f64(12.0, Role::Compared), Bases::new(()));
        let grid = problem.grid(&start, &level).unwrap().0;
        let SeriesSolution { measured: sound, outline, .. } =
            problem.solve::<f64>((), grid, &level, &control).unwrap();
        let fields = sound.fields.convert::<f64>(());
        let mut tangent = outline.convert::<f64>(());
        tangent.add_multiple(&-1.0, &fields);
        let read = |fields: &Fields<f64, Polar>, tangent| {
            let given = (fields.convert(Bits::new(53)), tangent);
            measure(given, sound.quantities.clone(), &level, &bases, &control.cancel).unwrap()
        };
        let failure = |both: [&Measured<Polar>; 2]| {
            let within = |Solved { summary, .. }: Solved<Polar>| {
                summary.checks.require_within::<Strings>(&summary.field_error, 0.0)
            };
            match problem.bounded(both).unwrap().checked().and_then(within) {
                Err(Error::CheckFailed { check, .. }) => check,
                _ => "none",
            }
        };
        assert_eq!(failure([&read(&fields, &tangent); 2]), "none");
        // The first quad is off the horizon, and the second on it.
        let mut regions = fields.layout.plane().regions();
        let quad = regions.position(|region| matches!(region, Region::EvenQuad { .. })).unwrap();
        for (patch, field, check) in
            [(0, 2, "smarr"), (0, 0, "zeroth_law"), (quad, 1, "constraint")]
        {
            let mut wrong = fields.clone();
            spoil(&mut wrong, patch, field);
            let wrong = read(&wrong, &tangent);
            assert_eq!(failure([&wrong; 2]), check);
            assert!(patch != quad || failure([&wrong, &sound]) == "residue");
        }
        let mut wrong = tangent.clone();
        spoil(&mut wrong, quad + 1, 2);
        assert_eq!(failure([&read(&fields, &wrong); 2]), "first_law");
    }
}
