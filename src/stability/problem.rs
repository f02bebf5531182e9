//! All modes of one kind, refined by Newton's method until two resolutions agree.

use blackstring_precision::{Bits, Matrix, Mp, Real, Scalar};

use super::background::{Geometry, Perturbed, with_geometry};
use super::eigenfunction::Eigenfunction;
use super::grid::{Domain, memory};
use super::kind::ModeKind;
use super::rows::ModeMesh;
use super::search::Seeds;
use super::shape::ModeShape;
use super::slow::{Bracket, Root, slow_root};
use crate::accuracy::{
    Budget, Cost, Estimate, Goal, Level, Refinable, Residual, afford, refine_to_goal, tenth_power,
};
use crate::continuation::require_below;
use crate::error::{Result, SolverError};
use crate::family::plane::{Background, Plane, Region};
use crate::numerics::collocation::System;
use crate::numerics::solver::largest;
use crate::numerics::spectral::{Bases, resized};
use crate::run::{Control, Precision};

/// The digits by which an error of the background's fields can grow in an eigenvalue.
const BACKGROUND_LOSS: f64 = 2.0;
/// The digits that the background should have beyond that.
const BACKGROUND_GUARD: f64 = 1.5;
/// The digits that rounding costs in D = 5, as a constant and a power of the points. The terms of
/// a growing mode cancel by several powers of the distance from the horizon.
const NEGATIVE_LOSS: [f64; 2] = [1.5, 2.0];
const GROWING_LOSS: [f64; 2] = [-2.0, 8.0];
const LOSS_A_DIMENSION: f64 = 0.5;
/// A change of the time coordinate is a double zero of m, so errors grow in a slow rate like 1/m².
/// Above this m they were measured to grow at most with this lower power.
const DOUBLE_ZERO_SHOWS: f64 = 0.01;
const FAST_POWER: f64 = 1.4;
/// The share of a change in the unknowns that counts as one in the eigenvalue, which may be small by chance.
const SHARE_OF_FUNCTION: f64 = 0.1;
/// The gauge condition may be off by this many times the error of the eigenvalue's unknown.
const GAUGE_CEILING: i32 = 100;

/// What the modes of one kind cost.
pub(crate) struct ModeCost {
    kind: ModeKind,
    domain: Domain,
    count: usize,
    /// The least eigenvalue, and the rate at which its mode falls off.
    slowest: f64,
    decay: f64,
}

impl ModeCost {
    pub fn new<L: Background>(background: &Perturbed<L>, seeds: &Seeds) -> Self {
        let slowest = seeds.modes.last().map_or(1.0, |last| seeds.kind.eigenvalue(&last.unknown));
        // The background may have been solved again since the search, on other patches.
        let mut domain = Domain::of(background);
        domain.innermost = seeds.plane.patches[0].region;
        Self::of(seeds.kind, domain, seeds.count(), slowest)
    }

    /// For so many modes of a `kind`, before they are found.
    pub fn expected<L: Background>(
        background: &Perturbed<L>,
        kind: ModeKind,
        count: usize,
    ) -> Self {
        Self::of(kind, Domain::of(background), count, DOUBLE_ZERO_SHOWS)
    }

    pub(super) fn of(kind: ModeKind, domain: Domain, count: usize, slowest: f64) -> Self {
        Self { kind, domain, count, slowest, decay: domain.decay(kind, slowest) }
    }

    /// The digits by which errors grow in an eigenvalue's unknown: those of its own grid, and those of the background.
    fn amplification(&self, eigenvalue: f64) -> [f64; 2] {
        let (m, softness) = (eigenvalue.abs(), self.domain.softness().log10());
        if self.kind == ModeKind::Negative {
            // The mode of a soft waist is the one with a small k².
            let own = if m < 1.0 { 2.0 * softness } else { 0.0 };
            return [own, own + BACKGROUND_LOSS];
        }
        let above = -m.max(DOUBLE_ZERO_SHOWS).log10();
        let below = -m.log10() - above;
        let most = self.domain.elongation().log10() + softness + FAST_POWER * above + 2.0 * below;
        let spared = below.min(-2.0 * self.domain.mixing().log10());
        [most - spared, most + BACKGROUND_LOSS]
    }

    /// The digits that the background needs for those of a `goal`.
    pub fn background_digits(&self, goal: Goal) -> f64 {
        f64::from(goal.digits)
            + (-self.slowest.log10()).max(0.0)
            + self.amplification(self.slowest)[1]
            + BACKGROUND_GUARD
    }
}

impl Cost for ModeCost {
    fn lost_digits(&self, digits: f64) -> f64 {
        let [least, power] =
            if self.kind == ModeKind::Negative { NEGATIVE_LOSS } else { GROWING_LOSS };
        least + power * (digits + 4.0).log10() + LOSS_A_DIMENSION * f64::from(self.domain.dim - 5)
    }

    /// The error of a small eigenvalue is absolute.
    fn cancelled_digits(&self) -> f64 {
        (-self.slowest.log10()).max(0.0) + self.amplification(self.slowest)[0]
    }

    fn forecast(&self, level: &Level) -> u64 {
        memory(
            &self.domain.expected(self.kind, self.decay, level.digits),
            self.domain.components(self.kind),
            self.count,
            level,
        )
    }
}

/// The modes of one kind, the fastest first.
pub(crate) struct RefinedModes {
    /// k², or Ω.
    pub values: Vec<Estimate>,
    pub gauge: Residual,
    pub precision: Precision,
    /// Empty unless they were asked for.
    pub shapes: Vec<ModeShape>,
}

struct ModeProblem<'a, L> {
    background: &'a Perturbed<L>,
    cost: ModeCost,
    /// The eigenvalues of the seeds, which fix the scales of the unknowns.
    guesses: Vec<f64>,
    is_slow: bool,
    wants_shapes: bool,
}

struct ModeSolution {
    plane: Plane,
    modes: Vec<Eigenfunction<Mp>>,
    /// What the iterations may have left, and the largest gauge residual.
    residual: Mp,
    gauge: Mp,
    /// The digits that it aims at, and those that rounding leaves of them.
    digits: f64,
    trusted_digits: f64,
    precision: Precision,
}

/// Refines the `seeds`, and returns the digits that the bounds cover too.
pub(crate) fn refine_modes<L: Background>(
    background: &Perturbed<L>,
    seeds: &Seeds,
    (goal, wants_shapes): (Goal, bool),
    control: &Control,
) -> Result<(RefinedModes, f64)> {
    let (mut cost, bits) = (ModeCost::new(background, seeds), Bits::new(64));
    // The outer edge moves an eigenvalue only by the square of what it does to the mode beside it.
    cost.decay /= if wants_shapes { 2.0 } else { 1.0 };
    let (kind, plane, modes, digits) =
        (seeds.kind, seeds.plane.clone(), &seeds.modes, seeds.digits);
    afford(&cost, goal, control)?;
    let guesses = modes.iter().map(|mode| kind.eigenvalue(&mode.unknown)).collect();
    let problem = ModeProblem { background, cost, guesses, is_slow: seeds.is_slow, wants_shapes };
    let (modes, one) = (modes.iter().map(|mode| mode.convert(bits)).collect(), Mp::int(bits, 1));
    let start = ModeSolution {
        plane,
        modes,
        residual: one.clone(),
        gauge: one,
        digits,
        trusted_digits: digits,
        precision: Precision::F64,
    };
    refine_to_goal(&problem, goal, (start, digits), control)
}

impl<L: Background> Refinable for ModeProblem<'_, L> {
    type Solution = ModeSolution;
    type Grid = Plane;
    type Outcome = RefinedModes;

    fn cost(&self) -> &dyn Cost {
        &self.cost
    }

    fn grid(&self, below: &ModeSolution, level: &Level) -> Result<(Plane, u64)> {
        let ModeCost { kind, domain, count, decay, .. } = self.cost;
        let of_patch = |patch: usize| -> Vec<Matrix<f64>> {
            let all = below.modes.iter().flat_map(|mode| &mode.series[patch]);
            all.map(|series| series.view().map(Mp::to_f64)).collect()
        };
        let series: Vec<_> = (0..below.plane.patches.len()).map(of_patch).collect();
        let digits = [below.trusted_digits, level.digits];
        let plane =
            domain.refined((&below.plane, &series), (kind, decay), digits, level.is_reported());
        let bytes = memory(&plane, domain.components(kind), count, level);
        Ok((plane, bytes))
    }

    fn solve_on<T: Real>(
        &self,
        context: T::Context,
        below: &ModeSolution,
        plane: Plane,
        level: &Level,
        control: &Control,
    ) -> Result<ModeSolution> {
        let task = (&self.cost, (!self.is_slow).then_some(&self.guesses[..]), plane);
        with_geometry::<T, L, _>(self.background, context, |on| {
            solve_all(on, task, below, level, control)
        })
    }

    fn compare(
        &self,
        coarse: &ModeSolution,
        fine: &ModeSolution,
        _: &Control,
    ) -> Result<(RefinedModes, f64)> {
        let (kind, kappa) = (self.cost.kind, self.background.kappa());
        let context = fine.modes[0].unknown.context();
        let shared = tenth_power::<Mp>(context, fine.digits) + &fine.residual;
        let modelled = tenth_power::<Mp>(
            context,
            fine.precision.digits() - self.cost.lost_digits(fine.digits),
        );
        let inner = fine.plane.regions().filter(|of| !matches!(of, Region::Far { .. })).count();
        let (mut values, mut errors, mut shapes) = (Vec::<Estimate>::new(), Vec::new(), Vec::new());
        for (old, new) in coarse.modes.iter().zip(&fine.modes) {
            let of_function =
                Mp::from_real(context, &(SHARE_OF_FUNCTION * change(old, new, inner)));
            let of_eigenvalue = (new.unknown.clone() - &old.unknown).abs();
            let [growth, of_background] = self
                .cost
                .amplification(new.unknown.to_f64())
                .map(|digits| tenth_power::<Mp>(context, -digits));
            let measured =
                of_eigenvalue.larger(of_function) + &coarse.residual + shared.times(&growth);
            let (inherited, modelled) =
                (of_background * &self.background.field_error, modelled.times(&growth));
            let error = Budget { measured, inherited, modelled }.total();
            let [value, moved] =
                [new.unknown.clone(), new.unknown.clone() + &error].map(|of| match kind {
                    ModeKind::Negative => kind.eigenvalue(&of),
                    ModeKind::Growing => of * &kappa,
                });
            values.push(Estimate::new(&value, &(moved - &value)));
            let both = [(&coarse.plane, old), (&fine.plane, new)];
            shapes.extend(self.wants_shapes.then(|| ModeShape::new(kind, both, &error)));
            errors.push(error);
        }
        // Two seeds may have led to one mode, or one to none.
        let falls = |pair: &[Estimate]| {
            pair[0].to_f64() > pair[1].to_f64() && !pair[0].agrees_with(&pair[1])
        };
        let digits = values.iter().map(Estimate::digits).fold(f64::INFINITY, f64::min);
        if digits > 3.0
            && !(values.windows(2).all(falls) && values[values.len() - 1].to_f64() > 0.0)
        {
            return Err(SolverError::LostMode.into());
        }
        let (gauge, ceiling) =
            (Residual::new(&fine.gauge), largest(context, errors).mul_int(GAUGE_CEILING));
        require_below("gauge", &gauge, ceiling.log10_abs())?;
        Ok((RefinedModes { values, gauge, precision: fine.precision, shapes }, digits))
    }
}

/// The largest change of a coefficient on the first `patches`. The norm of an eigenfunction is free,
/// so the best multiple is taken out.
fn change(old: &Eigenfunction<Mp>, new: &Eigenfunction<Mp>, patches: usize) -> f64 {
    let mut pairs = Vec::new();
    for (old, new) in old.series[..patches].iter().flatten().zip(new.series.iter().flatten()) {
        let old = resized(old.view(), new.view().shape()).into_entries();
        pairs.extend(old.into_iter().zip(new.view().entries()));
    }
    let sum = |term: fn(&(Mp, &Mp)) -> Mp| {
        pairs.iter().fold(new.unknown.constant(0), |sum, pair| sum + term(pair))
    };
    let multiple = sum(|(old, new)| old.times(new)) / sum(|(old, _)| old.square());
    largest((), pairs.iter().map(|(old, new)| (old.times(&multiple) - *new).to_f64()))
}

/// One mode by Newton's method, and log₁₀ of what that left. `guess` fixes the scales.
fn by_newton<T: Real>(
    mesh: &mut ModeMesh<T>,
    (known, guess): (Eigenfunction<T>, f64),
    bases: &Bases<T>,
    level: &Level,
    control: &Control,
) -> Result<(Eigenfunction<T>, f64)> {
    let mut u = Vec::new();
    for (patch, all) in mesh.patches.iter().zip(&known.series) {
        let (axes, shape) = (patch.arrays[0].axes, patch.arrays[0].shape());
        u.extend(
            all.iter().flat_map(|series| bases.values(axes, resized(series.view(), shape).view())),
        );
    }
    // The norm is fixed where the mode is largest.
    let size = |at: &usize| u[*at].to_f64().abs();
    let peak = (0..u.len()).max_by(|one, other| size(one).total_cmp(&size(other))).unwrap_or(0);
    let value = u[peak].clone();
    u.resize(mesh.unknowns() - 1, value.constant(0));
    u.push(known.unknown);
    let solve =
        |system: &System<T>| level.newton(0.0).solve(system, u, control).map(|of| of.into_parts());
    let (u, log10_residual) = mesh.with_system(guess, (peak, &value), Vec::new(), solve)?;
    Ok((mesh.eigenfunction(&u, u[u.len() - 1].clone(), guess, bases), log10_residual))
}

/// The same for a slow mode, from its `known` eigenvalue alone.
fn by_secant<T: Real>(
    mesh: &mut ModeMesh<T>,
    (known, cost): (T, &ModeCost),
    bases: &Bases<T>,
    level: &Level,
    control: &Control,
) -> Result<(Eigenfunction<T>, f64)> {
    let range = [cost.slowest / 4.0, cost.slowest * 4.0];
    let tolerance = 10_f64.powf(cost.cancelled_digits() - level.digits.min(level.usable_digits));
    let Root { unknown, vectors, log10_residual } =
        slow_root(mesh, known, Bracket { range, tolerance }, level, control)?;
    if unknown.to_f64() < range[0] {
        return Err(SolverError::LostMode.into());
    }
    Ok((mesh.eigenfunction(&vectors[0], unknown, 0.0, bases), log10_residual))
}

/// A slow mode has no `guesses`.
fn solve_all<T: Real>(
    geometry: &Geometry<'_, T>,
    (cost, guesses, plane): (&ModeCost, Option<&[f64]>, Plane),
    below: &ModeSolution,
    level: &Level,
    control: &Control,
) -> Result<ModeSolution> {
    let (context, bits) = (geometry.length.context(), Bits::new(level.precision.bits() + 32));
    let (kind, bases) = (cost.kind, Bases::<T>::new(context));
    let mut mesh = ModeMesh::new((kind, &plane), geometry, &bases, false, &control.cancel)?;
    let (mut modes, mut worst, mut gauge) = (Vec::new(), f64::NEG_INFINITY, Mp::int(bits, 0));
    for (done, known) in below.modes.iter().enumerate() {
        let share = |done: usize| done as f64 / below.modes.len() as f64;
        let (known, control) =
            (known.convert::<T>(context), control.part(share(done), share(done + 1)));
        let (mode, log10_residual) = match guesses {
            Some(guesses) => by_newton(&mut mesh, (known, guesses[done]), &bases, level, &control)?,
            None => by_secant(&mut mesh, (known.unknown, cost), &bases, level, &control)?,
        };
        if level.is_reported() {
            gauge = gauge.larger(Mp::from_real(bits, &mode.gauge((kind, &plane), geometry)));
        }
        worst = worst.max(log10_residual);
        modes.push(mode.convert(bits));
    }
    let residual = tenth_power(bits, -worst);
    Ok(ModeSolution {
        plane,
        modes,
        residual,
        gauge,
        digits: level.digits,
        trusted_digits: level.digits.min(level.usable_digits - 1.0),
        precision: level.precision,
    })
}
