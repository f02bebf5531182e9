//! The operator of the uniform string at one wavenumber, factored once for all orders.

use std::array::from_fn;

use blackstring_precision::Real;

use super::equations::{CROSS, LinearisedNode, OF_A, OF_C, PLUS, RadialProfile};
use super::line::LineMesh;
use super::linear::{Conditions, LinearSystem};
use crate::error::Result;
use crate::run::CancelToken;

/// A field, and the order of a derivative of it.
type Slot = [usize; 2];

/// Each equation in turn gives one derivative from those that are known: b, a'', c'' and b'. For
/// m = 0 the first equation is 0 = 0, and b is integrated like a and c.
const STEPS: [(usize, Slot); 4] = [(CROSS, [1, 0]), (OF_A, [0, 2]), (OF_C, [2, 2]), (PLUS, [1, 1])];
/// What the entries of a state stand for: a, a', c, c', and for m = 0 also ∫ b and b.
const STATE: [Option<Slot>; 6] =
    [Some([0, 0]), Some([0, 1]), Some([2, 0]), Some([2, 1]), None, Some([1, 0])];
/// The second derivative of each field of a state: a'', c'', and b' for ∫ b.
const SECOND_DERIVATIVES: [Slot; 3] = [[0, 2], [2, 2], [1, 1]];

/// A term that is added to the equations, at each node.
pub(super) type SourceTerm<T> = Vec<[T; 4]>;

/// The boundary conditions of a harmonic. All are even about x = 0.
pub(super) enum BoundaryCase<T> {
    /// m = 0: a and b vanish at x = 0, and c is given there.
    Mean,
    /// m = 1: a and c vanish at the edge, and c is given at x = 0. The operator is singular, so an
    /// unknown multiple of this source is added.
    Bordered(SourceTerm<T>),
    /// a and c vanish at the edge.
    Decaying,
}

/// The linearised equations for one wavenumber, solved for the highest derivatives.
struct HarmonicEquations<'a, T> {
    linearised: &'a [LinearisedNode<T>],
    wavenumber: T,
    boundary: BoundaryCase<T>,
}

impl<T: Real> HarmonicEquations<'_, T> {
    fn fields(&self) -> usize {
        if matches!(self.boundary, BoundaryCase::Mean) { 3 } else { 2 }
    }

    /// The function that gives all derivatives at a node, from a state and a source there.
    fn completion(&self, node: usize) -> impl Fn(&[T], Option<&[T; 4]>) -> [[T; 3]; 3] {
        let steps = &STEPS[self.fields() - 2..];
        let rows: Vec<_> =
            steps.iter().map(|step| self.linearised[node].row(step.0, &self.wavenumber)).collect();
        move |state, source| {
            let (mut jet, zero): ([[Option<T>; 3]; 3], _) =
                (Default::default(), state[0].constant(0));
            let (fields, border) = state.split_at(state.len() - 1);
            // Most states that it is given are nearly all zeros, whose products can be spared.
            for (slot, entry) in STATE.iter().zip(fields).filter(|(_, entry)| **entry != zero) {
                if let Some([field, order]) = *slot {
                    jet[field][order] = Some(entry.clone());
                }
            }
            for (&(equation, [field, order]), row) in steps.iter().zip(&rows) {
                let mut sum = source.map_or(&zero, |source| &source[equation]).clone();
                if let BoundaryCase::Bordered(column) = &self.boundary {
                    sum += column[node][equation].times(&border[0]);
                }
                for (known, factor) in jet.iter().flatten().zip(row.iter().flatten()) {
                    known.iter().for_each(|known| sum += known.times(factor));
                }
                jet[field][order] = Some(-sum / &row[field][order]);
            }
            from_fn(|field| from_fn(|order| jet[field][order].as_ref().unwrap_or(&zero).clone()))
        }
    }
}

pub(super) struct Harmonic<'a, T> {
    operator: HarmonicEquations<'a, T>,
    system: LinearSystem<'a, T>,
}

impl<'a, T: Real> Harmonic<'a, T> {
    pub fn new(
        line: &'a LineMesh<T>,
        linearised: &'a [LinearisedNode<T>],
        wavenumber: T,
        boundary: BoundaryCase<T>,
        cancel: &CancelToken,
    ) -> Result<Self> {
        // These index `STATE`, after which comes the multiple of the border. Where there is no
        // border, that entry is held to zero. Where c is given, it comes first.
        let (origin, edge) = match boundary {
            BoundaryCase::Mean => (vec![2, 0, 1, 3, 4, 5, 6], vec![]),
            BoundaryCase::Bordered(_) => (vec![2, 1, 3], vec![0, 2]),
            BoundaryCase::Decaying => (vec![4, 1, 3], vec![0, 2]),
        };
        let operator = HarmonicEquations { linearised, wavenumber, boundary };
        let states = 2 * operator.fields() + 1;
        let unit = |entry| (0..states).map(|at| line.x[0].constant((at == entry).into())).collect();
        let units: Vec<Vec<T>> = (0..states).map(unit).collect();
        let mut coefficients = Vec::new();
        for node in 0..linearised.len() {
            cancel.check()?;
            let complete = operator.completion(node);
            let jets: Vec<_> = units.iter().map(|unit| complete(unit, None)).collect();
            for [field, order] in &SECOND_DERIVATIVES[..operator.fields()] {
                coefficients.extend(jets.iter().map(|jet| jet[*field][*order].clone()));
            }
        }
        let system = LinearSystem::new(line, coefficients, Conditions { origin, edge }, cancel)?;
        Ok(Self { operator, system })
    }

    /// The profile that cancels `source` and has this `c` at x = 0, where that can be chosen.
    /// It comes with the multiple of the border that was added.
    pub fn solve(
        &self,
        source: Option<&SourceTerm<T>>,
        c: i32,
        cancel: &CancelToken,
    ) -> Result<(RadialProfile<T>, T)> {
        let (operator, fields) = (&self.operator, self.operator.fields());
        let (states, nodes) = (2 * fields + 1, operator.linearised.len());
        let rest = vec![operator.wavenumber.constant(0); states];
        let at = |node: usize| source.map(|source| &source[node]);
        let seconds = |node| {
            let jet = operator.completion(node)(&rest, at(node));
            SECOND_DERIVATIVES[..fields]
                .iter()
                .map(move |&[field, order]| jet[field][order].clone())
        };
        let mut given = rest[..if fields == 3 { states } else { 3 }].to_vec();
        given[0] = rest[0].constant(c);
        let found =
            self.system.solve(&(0..nodes).flat_map(seconds).collect::<Vec<T>>(), &given, cancel)?;
        let profile = found.chunks(states).enumerate().map(|(node, state)| {
            let jet = operator.completion(node)(state, at(node));
            from_fn(|field| from_fn(|order| jet[field][order].clone()))
        });
        Ok((profile.collect(), found[states - 1].clone()))
    }
}
