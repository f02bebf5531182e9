//! The fields order by order, at L = L_GL and in ε = ln(R_max/R_min)/2.
//!
//! Adding a constant to a, or one to both b and c, takes solutions to solutions. These two are
//! left for `observables.rs` to fix. The one other freedom of the mean, the size of the horizon,
//! is set by the solvability condition of the first harmonic at the next order.

use blackstring_precision::Real;

use super::background::background;
use super::equations::{Angle, ExpansionTerms, LinearisedNode, OF_C, RadialProfile, sources};
use super::harmonic::{BoundaryCase, Harmonic, SourceTerm};
use super::line::LineMesh;
use super::plan::{SeriesPlan, lost_digits};
use crate::error::{Result, SolverError};
use crate::run::{CancelToken, Control, Spread};

/// More than Newton's method takes for k in any type, from a start that is a few percent off.
const MOST_STEPS: usize = 16;
/// A step in k that gains fewer digits than this on the last has met rounding.
const LEAST_GAIN: f64 = 0.5;
/// The digits of the type that k may then lack.
const STALL_DIGITS: f64 = 7.0;
/// The digits that k is found to, beyond those of the grid.
const SPARE_DIGITS: f64 = 2.0;
/// The most by which Newton's method may move k, as a share: no other mode is as near.
const MOST_DRIFT: f64 = 0.1;

pub(crate) struct Expansion<T> {
    pub(super) d: T,
    /// k_GL.
    pub(super) k: T,
    /// The digits that its grid and its type should give.
    pub(super) digits: f64,
    pub(super) line: LineMesh<T>,
    /// They end with an odd order, and every one of them is complete.
    pub(super) terms: ExpansionTerms<T>,
}

fn add_multiple<T: Real>(profile: &mut RadialProfile<T>, factor: &T, other: &RadialProfile<T>) {
    let entries = profile.iter_mut().flatten().flatten().zip(other.iter().flatten().flatten());
    entries.for_each(|(entry, other)| *entry += other.times(factor));
}

/// k_GL, the operator there, and its mode with c = -1 at x = 0. This is inverse iteration: the
/// border is the operator's derivative in k, applied to the mode, so its multiple is Newton's step.
fn threshold<'a, T: Real>(
    line: &'a LineMesh<T>,
    linearised: &'a [LinearisedNode<T>],
    (guess, wanted): (&T, f64),
    cancel: &CancelToken,
) -> Result<(T, Harmonic<'a, T>, RadialProfile<T>)> {
    let bump = |x: &T| {
        std::array::from_fn(|row| if row == OF_C { (-x.times(guess)).exp() } else { line.zero() })
    };
    let (mut k, mut border, mut last) = (guess.clone(), line.x.iter().map(bump).collect(), 0.0);
    for count in 0..MOST_STEPS {
        let operator =
            Harmonic::new(line, linearised, k.clone(), BoundaryCase::Bordered(border), cancel)?;
        let (mode, step) = operator.solve(None, -1, cancel)?;
        // The first border is an arbitrary bump. It gives a first mode, but no step in k.
        if count > 0 {
            let (digits, held) = (-(step.clone() / &k).log10_abs(), T::digits(k.context()));
            let has_stalled = digits < last + LEAST_GAIN && digits > held - STALL_DIGITS;
            if digits > (wanted + SPARE_DIGITS).min(held - 1.0) || has_stalled {
                let is_near = (k.to_f64() / guess.to_f64() - 1.0).abs() < MOST_DRIFT;
                return is_near.then_some((k, operator, mode)).ok_or(SolverError::WrongMode.into());
            }
            (k, last) = (k + step, digits);
        }
        border = linearised.iter().zip(&mode).map(|(at, mode)| at.rate(&k, mode)).collect();
    }
    Err(SolverError::Stagnation { log10_residual: -last }.into())
}

impl<T: Real> Expansion<T> {
    /// From a `guess` of k_GL.
    pub fn new(d: T, guess: &T, plan: &SeriesPlan, control: &Control) -> Result<Self> {
        let SeriesPlan { ref grid, order, digits } = *plan;
        let (line, cancel) = (LineMesh::new(d.context(), grid), &control.cancel);
        let uniform = background(&line, &d, cancel)?;
        let linearise = |(x, at)| cancel.check().map(|()| LinearisedNode::new(&d, x, at));
        let linearised: Vec<_> =
            line.x.iter().zip(&uniform).spread(linearise).collect::<Result<_>>()?;
        let (k, first, mode) = threshold(&line, &linearised, (guess, digits), cancel)?;
        let operator = |m: usize| {
            let boundary = if m == 0 { BoundaryCase::Mean } else { BoundaryCase::Decaying };
            Harmonic::new(&line, &linearised, k.clone().mul_int(m as i32), boundary, cancel)
        };
        let mut operators = vec![operator(0)?, first];
        let (swelling, _) = operators[0].solve(None, 1, cancel)?;

        // The sources of the next order: the residuals of the known terms, by harmonic.
        let next_sources = |terms: &ExpansionTerms<T>| -> Result<Vec<SourceTerm<T>>> {
            let angles = Angle::rule(&k, terms.len(), 2 * terms.len());
            let at = |(node, x)| cancel.check().map(|()| sources((&d, x), terms, node, &angles));
            let nodes: Vec<_> = line.x.iter().enumerate().spread(at).collect::<Result<_>>()?;
            let harmonic = |index: usize| nodes.iter().map(|all| all[index].clone()).collect();
            Ok((0..=terms.len() / 2).map(harmonic).collect())
        };
        let (mut terms, mut response) = (vec![vec![uniform], vec![mode]], None);
        for j in 2..=order {
            // The work of an order grows about like its square.
            control.advance((j as f64 / (order + 1) as f64).powi(3))?;
            operators.push(operator(j)?);
            let own = next_sources(&terms)?;
            let solve = |(index, source): (usize, _)| {
                operators[2 * index + j % 2].solve(Some(source), 0, cancel)
            };
            let solved: Vec<_> = own.iter().enumerate().spread(solve).collect::<Result<_>>()?;
            let (mut profiles, borders): (Vec<RadialProfile<T>>, Vec<T>) =
                solved.into_iter().unzip();
            if j == 3 {
                // What a larger horizon does to the next first harmonic. It is the same at all orders.
                let mut swollen = terms.clone();
                add_multiple(&mut swollen[2][0], &d.constant(1), &swelling);
                let (mut profile, border) =
                    operators[1].solve(Some(&next_sources(&swollen)?[0]), 0, cancel)?;
                add_multiple(&mut profile, &d.constant(-1), &profiles[0]);
                response = Some((profile, border - &borders[0]));
            }
            if let Some((profile, border)) = response.as_ref().filter(|_| j % 2 == 1) {
                let growth = -borders[0].clone() / border;
                add_multiple(&mut terms[j - 1][0], &growth, &swelling);
                add_multiple(&mut profiles[0], &growth, profile);
                // The odd harmonics of c on the horizon add up to -ε, with no higher power.
                let c = |node: usize| {
                    profiles.iter().fold(line.zero(), |sum, of| sum + &of[node][2][0])
                };
                let excess = line.at_origin(c);
                add_multiple(&mut profiles[0], &excess, &terms[1][0]);
            }
            terms.push(profiles);
        }
        drop(operators);
        let digits = digits.min(T::digits(d.context()) - lost_digits(d.to_f64(), 0));
        Ok(Self { d, k, digits, line, terms })
    }
}
