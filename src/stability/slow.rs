//! The eigenvalue of a mode that is nearly neutral.
//!
//! A change of the time coordinate is a double zero of m, so beside it the operator A(m) is nearly
//! singular in two directions, and Newton's method fails. Both are taken out. Two readings of the
//! unknowns are prescribed, and two sources with free amplitudes make that possible. This system
//! is well conditioned, in any number type. Its amplitudes, for each reading set to 1 in turn, form
//! a matrix S(m) that is singular exactly where A(m) is. The secant method finds the root of
//! det S/m². A static mode has no such neighbour, and takes one reading and one source.

use blackstring_precision::Real;

use super::rows::ModeMesh;
use crate::accuracy::Level;
use crate::error::{Result, SolverError};
use crate::numerics::collocation::{Block, Linear, System};
use crate::numerics::domain::Shape;
use crate::numerics::solver::largest;
use crate::numerics::spectral::{Span, Stencil};
use crate::run::Control;

const MOST_TRIALS: usize = 16;
/// The factors by which one step may lower the eigenvalue, and raise it.
const MOST_FALL: f64 = 16.0;
const MOST_RISE: f64 = 4.0;
/// The second trial lies this many tolerances from the first, within these shares of it.
const FIRST_STEP: f64 = 30.0;
const FIRST_SHARES: [f64; 2] = [1e-4, 0.5];

/// Where the root is sought, and to what share of itself.
pub(super) struct Bracket {
    pub range: [f64; 2],
    pub tolerance: f64,
}

pub(super) struct Root<T> {
    /// What stands for the eigenvalue. Below the range it is extrapolated, and may be negative.
    pub unknown: T,
    /// The mode at its nodes, with 1 as its largest entry. Below the range, the responses instead.
    pub vectors: Vec<Vec<T>>,
    /// log₁₀ of what the linear solves may have left.
    pub log10_residual: f64,
}

/// The response to each reading, at one value of the eigenvalue's unknown. Its amplitudes come last.
struct Trial<T> {
    unknown: T,
    responses: Vec<Vec<T>>,
}

impl<T: Real> Trial<T> {
    /// Column j of S.
    fn amplitudes(&self, j: usize) -> &[T] {
        &self.responses[j][self.responses[j].len() - self.responses.len()..]
    }

    /// What vanishes at the eigenvalue.
    fn defect(&self) -> T {
        match self.amplitudes(0) {
            [a, c] => {
                let other = self.amplitudes(1);
                (a.times(&other[1]) - c.times(&other[0])) / self.unknown.square()
            }
            single => single[0].clone(),
        }
    }

    /// The straight line through two trials, at `unknown`.
    fn through(old: &Self, new: &Self, unknown: T) -> Self {
        let share = (unknown.clone() - &new.unknown) / (old.unknown.clone() - &new.unknown);
        let line = |(old, new): (&Vec<T>, &Vec<T>)| {
            old.iter().zip(new).map(|(old, new)| (old.clone() - new) * &share + new).collect()
        };
        Self { unknown, responses: old.responses.iter().zip(&new.responses).map(line).collect() }
    }

    /// The sum of the responses that has no source, if S is singular.
    fn mode(&self) -> Vec<T> {
        let mut mode = self.responses[0].clone();
        if let [_, second] = &self.responses[..] {
            let [one, other] = [0, 1].map(|j| self.amplitudes(j));
            let size = |i: usize| one[i].to_f64().hypot(other[i].to_f64());
            let row = usize::from(size(1) > size(0));
            for (first, second) in mode.iter_mut().zip(second) {
                *first = first.times(&other[row]) - second.times(&one[row]);
            }
        }
        let most = largest(self.unknown.context(), mode.iter().cloned());
        mode.into_iter().map(|entry| entry / &most).collect()
    }
}

/// The rows of the readings, and the sources.
///
/// A slow mode changes the waist, or the horizon's pole, so the first pair acts on f₁ in the
/// innermost patch. The change of the time coordinate shows in f₅, the mixed part, and is faint
/// at a thin waist. So the second reading is in a quad, and its source in the first far patch.
fn probes<T: Real>(mesh: &ModeMesh<T>) -> Vec<Block<T>> {
    let far = mesh.patches.iter().filter(|patch| !matches!(patch.shape, Shape::Far { .. })).count();
    let mut blocks = Vec::new();
    for ([read, fed, component], amplitude) in
        [[0, 0, 0], [far - 1, far, 4]].into_iter().zip(&mesh.amplitudes)
    {
        let (read, fed) = (&mesh.patches[read], &mesh.patches[fed]);
        let one = read.bases[0].nodes[0].constant(1);
        let stencils = [read.bases[0].at(&[one.clone().div_int(-2)], 0), read.bases[1].mean()];
        let (reading, row) = (read.arrays[component].sampler(stencils), amplitude.index(0, 0));
        blocks.push(Block::new(Linear, vec![reading], vec![one], vec![vec![row]]));
        // The core's rows are multiplied by w², so a smooth source is 1 + ξ₁.
        let [radial, angular] = [0, 1].map(|axis| fed.bases[axis].axis.range(Span::Interior));
        let strengths = radial
            .flat_map(|i| angular.clone().map(move |_| fed.bases[0].nodes[i].clone().add_int(1)));
        let sampler = amplitude.sampler([Stencil::pick([0]), Stencil::pick([0])]);
        let rows = fed.arrays[component].indices([Span::Interior; 2]);
        blocks.push(Block::new(Linear, vec![sampler], strengths.collect(), vec![rows]));
    }
    blocks
}

/// Solves at the unknown of a `guess`, and says what the solves left. Its responses may be missing.
fn trial<T: Real>(
    mesh: &mut ModeMesh<T>,
    Trial { unknown, responses: guesses }: Trial<T>,
    level: &Level,
    control: &Control,
) -> Result<(Trial<T>, f64)> {
    let (eigenvalue, count) = (mesh.unknowns() - 1, mesh.amplitudes.len());
    let mut at = vec![unknown.constant(0); mesh.unknowns() + count];
    at[eigenvalue] = unknown.clone();
    let solve = |system: &System<T>| {
        let (newton, mut guesses) = (level.newton(0.0), guesses.into_iter());
        let mut factored = newton.factor(system, at, control)?;
        let (mut responses, mut worst) = (Vec::new(), f64::NEG_INFINITY);
        for j in 0..count {
            let unit = [(eigenvalue + 1 + j, unknown.constant(1))];
            let (response, left) =
                newton.solve_linear(system, &mut factored, &unit, guesses.next(), control)?;
            responses.push(response);
            worst = worst.max(left);
        }
        let found = Trial { unknown: unknown.clone(), responses };
        Ok((found, worst))
    };
    let probes = probes(mesh);
    mesh.with_system(0.0, (eigenvalue, &unknown), probes, solve)
}

/// The root that the secant method reaches from `start`.
pub(super) fn slow_root<T: Real>(
    mesh: &mut ModeMesh<T>,
    start: T,
    Bracket { range: [floor, ceiling], tolerance }: Bracket,
    level: &Level,
    control: &Control,
) -> Result<Root<T>> {
    let (context, control) = (start.context(), &control.quiet());
    let step = (FIRST_STEP * tolerance).clamp(FIRST_SHARES[0], FIRST_SHARES[1]);
    let second = T::from_real(context, &(1.0 - step)) * &start;
    let (mut old, mut old_left) =
        trial(mesh, Trial { unknown: start, responses: Vec::new() }, level, control)?;
    let mut guess = Trial { unknown: second, responses: old.responses.clone() };
    for _ in 0..MOST_TRIALS {
        let (new, left) = trial(mesh, guess, level, control)?;
        let slope = (new.defect() - old.defect()) / (new.unknown.clone() - &old.unknown);
        let root = new.unknown.clone() - new.defect() / slope;
        let (last, log10_residual) = (new.unknown.to_f64(), left.max(old_left));
        let allowed =
            root.to_f64().clamp((last / MOST_FALL).max(floor.min(last)), last * MOST_RISE);
        if allowed.is_nan() || allowed > ceiling {
            break;
        }
        if root.to_f64() < floor && last < 2.0 * floor {
            return Ok(Root { unknown: root, vectors: new.responses, log10_residual });
        }
        // The error of a secant's root is about the product of its relative distances from the trials.
        let [near, far] =
            [&new, &old].map(|of| (of.unknown.clone() / &root).add_int(-1).to_f64().abs());
        let is_free = allowed == root.to_f64();
        guess = Trial::through(
            &old,
            &new,
            if is_free { root } else { T::from_real(context, &allowed) },
        );
        if is_free && near * far.min(1.0) <= tolerance {
            return Ok(Root {
                vectors: vec![guess.mode()],
                unknown: guess.unknown,
                log10_residual,
            });
        }
        (old, old_left) = (new, left);
    }
    Err(SolverError::LostMode.into())
}
