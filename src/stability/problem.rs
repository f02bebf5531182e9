//! All modes of one kind, refined by Newton's method until two resolutions agree.

use blackstring_precision::{Bits, Matrix, Mp, Real, Scalar};

use super::background::{Geometry, Perturbed, with_geometry};
use super::grid::{Domain, memory};
use super::kind::ModeKind;
use super::rows::ModeMesh;
use super::search::Seeds;
use super::shape::{Eigenfunction, ModeShape};
use crate::accuracy::{
    Budget, Cost, Estimate, Goal, Level, Refinable, Residual, afford, refine_to_goal, tenth_power,
};
use crate::continuation::require_below;
use crate::error::{Result, SolverError};
use crate::family::plane::{Background, Plane, Region};
use crate::numerics::collocation::{Array, System};
use crate::numerics::solver::largest;
use crate::numerics::spectral::{Bases, resized};
use crate::run::{Control, Precision};

/// The digits by which an error of the background's fields can grow in an eigenvalue.
const BACKGROUND_LOSS: f64 = 2.0;
/// The digits that the background should have beyond those of a mode's unknowns.
pub(crate) const BACKGROUND_GUARD: f64 = 4.0;
/// The digits that rounding costs in D = 5, as a constant and a power of the points. The terms of
/// a growing mode cancel by several powers of the distance from the horizon.
const NEGATIVE_LOSS: [f64; 2] = [1.5, 2.0];
const GROWING_LOSS: [f64; 2] = [-2.0, 8.0];
const LOSS_A_DIMENSION: f64 = 0.5;
/// Errors grow in a slow rate like 1/m to this power, since a change of the time coordinate has m = 0.
const SLOW_POWER: f64 = 1.4;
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
    pub fn new<L: Background>((fields, temperature): Perturbed<'_, L>, seeds: &Seeds) -> Self {
        let innermost = fields.layout.plane().patches[0].region;
        let domain = Domain { dim: fields.dim, length: fields.length.to_f64(), innermost };
        let (kind, kappa) = (seeds.kind, temperature.to_f64() * f64::from(fields.d() - 1) / 2.0);
        let slowest = seeds.modes.last().map_or(1.0, |last| kind.eigenvalue(&last.unknown));
        Self { kind, domain, count: seeds.count(), slowest, decay: kind.decay(slowest, kappa) }
    }

    /// The digits by which errors grow in an eigenvalue's unknown.
    fn amplification(&self, eigenvalue: f64) -> f64 {
        match self.kind {
            ModeKind::Negative => 0.0,
            ModeKind::Growing => {
                self.domain.elongation().log10() - SLOW_POWER * eigenvalue.abs().log10()
            }
        }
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
        (-self.slowest.log10()).max(0.0) + self.amplification(self.slowest)
    }

    fn forecast(&self, level: &Level) -> u64 {
        memory(&self.domain.expected(self.decay, level.digits), self.kind, self.count, level)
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
    background: Perturbed<'a, L>,
    /// A bound on the error of its fields.
    field_error: Mp,
    cost: ModeCost,
    /// The eigenvalues of the seeds, which fix the scales of the unknowns.
    guesses: Vec<f64>,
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
    (background, field_error): (Perturbed<'_, L>, &Residual),
    seeds: &Seeds,
    (goal, wants_shapes): (Goal, bool),
    control: &Control,
) -> Result<(RefinedModes, f64)> {
    let (cost, bits) = (ModeCost::new(background, seeds), Bits::new(64));
    let (kind, plane, modes, digits) =
        (seeds.kind, seeds.plane.clone(), &seeds.modes, seeds.digits);
    afford(&cost, goal, control)?;
    let guesses = modes.iter().map(|mode| kind.eigenvalue(&mode.unknown)).collect();
    let field_error = Mp::from_decimal(bits, field_error.value());
    let problem = ModeProblem { background, field_error, cost, guesses, wants_shapes };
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
        let plane = domain.refined((&below.plane, &series), decay, digits, level.is_reported());
        let bytes = memory(&plane, kind, count, level);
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
        let task = (self.cost.kind, &self.guesses[..], plane);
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
        let (kind, (fields, temperature)) = (self.cost.kind, self.background);
        let context = fine.modes[0].unknown.context();
        let shared = tenth_power::<Mp>(context, fine.digits) + &fine.residual;
        let inherited = tenth_power::<Mp>(context, -BACKGROUND_LOSS) * &self.field_error;
        let modelled = tenth_power::<Mp>(
            context,
            fine.precision.digits() - self.cost.lost_digits(fine.digits),
        );
        let inner = fine.plane.regions().filter(|of| !matches!(of, Region::Far { .. })).count();
        let (mut values, mut errors) = (Vec::<Estimate>::new(), Vec::new());
        for (old, new) in coarse.modes.iter().zip(&fine.modes) {
            let of_function =
                Mp::from_real(context, &(SHARE_OF_FUNCTION * change(old, new, inner)));
            let of_eigenvalue = (new.unknown.clone() - &old.unknown).abs();
            let growth = tenth_power::<Mp>(context, -self.cost.amplification(new.unknown.to_f64()));
            let measured =
                of_eigenvalue.larger(of_function) + &coarse.residual + shared.times(&growth);
            let [inherited, modelled] = [&inherited, &modelled].map(|part| part.times(&growth));
            let error = Budget { measured, inherited, modelled }.total();
            let [value, moved] =
                [new.unknown.clone(), new.unknown.clone() + &error].map(|of| match kind {
                    ModeKind::Negative => kind.eigenvalue(&of),
                    ModeKind::Growing => (of * temperature).mul_int(fields.d() - 1).div_int(2),
                });
            values.push(Estimate::new(&value, &(moved - &value)));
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
        let shapes = |geometry: &Geometry<'_, f64>| {
            let shape = |(old, new): (&Eigenfunction<Mp>, &Eigenfunction<Mp>)| {
                ModeShape::new(
                    kind,
                    [(&coarse.plane, &old.convert(())), (&fine.plane, &new.convert(()))],
                    geometry,
                )
            };
            coarse.modes.iter().zip(&fine.modes).map(shape).collect()
        };
        let shapes =
            if self.wants_shapes { with_geometry(self.background, (), shapes) } else { Vec::new() };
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

fn solve_all<T: Real>(
    geometry: &Geometry<'_, T>,
    (kind, guesses, plane): (ModeKind, &[f64], Plane),
    below: &ModeSolution,
    level: &Level,
    control: &Control,
) -> Result<ModeSolution> {
    let (context, bits) = (geometry.length.context(), Bits::new(level.precision.bits() + 32));
    let bases = Bases::<T>::new(context);
    let mut mesh = ModeMesh::new((kind, &plane), geometry, &bases, false, &control.cancel)?;
    let (mut modes, mut worst, mut gauge) = (Vec::new(), f64::NEG_INFINITY, Mp::int(bits, 0));
    for (done, (known, &guess)) in below.modes.iter().zip(guesses).enumerate() {
        let share = |done: usize| done as f64 / guesses.len() as f64;
        let (known, control) =
            (known.convert::<T>(context), control.part(share(done), share(done + 1)));
        let mut u = Vec::new();
        for (patch, all) in mesh.patches.iter().zip(&known.series) {
            let (axes, shape) = (patch.arrays[0].axes, patch.arrays[0].shape());
            u.extend(
                all.iter()
                    .flat_map(|series| bases.values(axes, resized(series.view(), shape).view())),
            );
        }
        // The norm is fixed where the mode is largest.
        let size = |at: &usize| u[*at].to_f64().abs();
        let peak = (0..u.len()).max_by(|one, other| size(one).total_cmp(&size(other))).unwrap_or(0);
        let value = u[peak].clone();
        u.resize(mesh.unknowns() - 1, value.constant(0));
        u.push(known.unknown);
        let solve = |system: &System<T>| {
            level.newton(0.0).solve(system, u, &control).map(|of| of.into_parts())
        };
        let (u, log10_residual) = mesh.with_system(guess, (peak, &value), solve)?;
        let series = |array: &Array| bases.coefficients(array.axes, &u[array.range()]);
        let mode = Eigenfunction {
            series: mesh
                .patches
                .iter()
                .map(|patch| patch.arrays.iter().map(series).collect())
                .collect(),
            ln_scales: (0..mesh.patches.len()).map(|patch| mesh.ln_scale(patch, guess)).collect(),
            unknown: u[u.len() - 1].clone(),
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
