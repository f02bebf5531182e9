//! Linear maps along one direction of a grid, each with its finite-difference stand-in.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use blackstring_precision::{Dd, Matrix, Real, View};

use super::cardinal::derivative_weights;
use super::mirrored::Mirrored;

/// The weights of one output, as (node, weight).
pub(crate) type LocalRow = Vec<(usize, f64)>;

/// Takes values at the nodes of an axis to values, derivatives or means somewhere on it.
#[derive(Debug)]
pub(crate) struct Stencil<T> {
    action: Action<T>,
    /// The stand-in, for the preconditioner.
    local: Arc<[LocalRow]>,
    lowered: Lowered,
}

/// A stencil in each narrow type, once it is asked for.
type Lowered = (OnceLock<Arc<Stencil<f64>>>, OnceLock<Arc<Stencil<Dd>>>);

/// A type of fixed width, for the parts of an iteration that need few digits.
pub(crate) trait Narrow: Real<Context = ()> {
    fn own(lowered: &Lowered) -> &OnceLock<Arc<Stencil<Self>>>;
}

impl Narrow for f64 {
    fn own(lowered: &Lowered) -> &OnceLock<Arc<Stencil<Self>>> {
        &lowered.0
    }
}

impl Narrow for Dd {
    fn own(lowered: &Lowered) -> &OnceLock<Arc<Stencil<Self>>> {
        &lowered.1
    }
}

#[derive(Debug)]
enum Action<T> {
    Pick(Vec<usize>),
    Multiply { matrix: Matrix<T>, transposed: OnceLock<Matrix<T>> },
    Mirrored(Mirrored<T>),
}

impl<T: Real> Action<T> {
    /// The matrix, unless it only picks.
    fn matrix(&self) -> Result<Cow<'_, Matrix<T>>, &[usize]> {
        match self {
            Self::Pick(nodes) => Err(nodes),
            Self::Multiply { matrix, .. } => Ok(Cow::Borrowed(matrix)),
            Self::Mirrored(mirrored) => Ok(Cow::Owned(mirrored.whole())),
        }
    }
}

impl<T: Real> Stencil<T> {
    /// The values at the given nodes.
    pub fn pick(nodes: impl IntoIterator<Item = usize>) -> Arc<Self> {
        let nodes: Vec<usize> = nodes.into_iter().collect();
        let local = nodes.iter().map(|&j| vec![(j, 1.0)]).collect();
        Arc::new(Self { action: Action::Pick(nodes), local, lowered: Lowered::default() })
    }

    pub(super) fn dense(matrix: Matrix<T>, local: Arc<[LocalRow]>) -> Arc<Self> {
        let action = Action::Multiply { matrix, transposed: OnceLock::new() };
        Arc::new(Self { action, local, lowered: Lowered::default() })
    }

    pub(super) fn mirrored(matrix: Mirrored<T>, local: Arc<[LocalRow]>) -> Arc<Self> {
        Arc::new(Self { action: Action::Mirrored(matrix), local, lowered: Lowered::default() })
    }

    /// A stencil that is its own stand-in.
    pub(super) fn exact(matrix: Matrix<T>) -> Arc<Self> {
        let row = |i| {
            let weights = matrix.view().row(i).iter().map(T::to_f64).enumerate();
            weights.filter(|(_, weight)| *weight != 0.0).collect()
        };
        let local = (0..matrix.view().shape()[0]).map(row).collect();
        Self::dense(matrix, local)
    }

    /// The same map as its own stand-in, for where three nodes are a poor one.
    pub fn in_full(self: Arc<Self>) -> Arc<Self> {
        self.action
            .matrix()
            .map_or_else(|_| self.clone(), |matrix| Self::exact(matrix.into_owned()))
    }

    /// Whether it takes constants to zero.
    pub fn is_derivative(&self) -> bool {
        // The weights of a value or a mean sum to 1.
        self.local
            .first()
            .is_some_and(|row| row.iter().map(|(_, weight)| weight).sum::<f64>().abs() < 0.5)
    }

    pub fn outputs(&self) -> usize {
        self.local.len()
    }

    pub fn local(&self, output: usize) -> &[(usize, f64)] {
        &self.local[output]
    }

    /// The same stencil, rounded.
    pub fn lowered<N: Narrow>(&self) -> Arc<Stencil<N>> {
        let lower = || match self.action.matrix() {
            Err(nodes) => Stencil::pick(nodes.iter().copied()),
            Ok(matrix) => Stencil::dense(
                matrix.view().map(|entry| N::from_real((), entry)),
                self.local.clone(),
            ),
        };
        N::own(&self.lowered).get_or_init(lower).clone()
    }

    /// Acts along the first index.
    pub fn apply(&self, array: View<'_, T>) -> Matrix<T> {
        match &self.action {
            Action::Pick(nodes) => array.pick_rows(nodes),
            Action::Multiply { matrix, .. } => matrix.view().times(array),
            Action::Mirrored(matrix) => matrix.times(array),
        }
    }

    /// The matrix of `outer` applied after this stencil, whose outputs must be all the nodes.
    pub(super) fn after(&self, outer: View<'_, T>) -> Matrix<T> {
        self.action
            .matrix()
            .map_or_else(|_| outer.map(T::clone), |matrix| outer.times(matrix.view()))
    }

    /// The nodes that it picks, if it only picks and they are one run.
    fn run(&self) -> Option<Range<usize>> {
        let Action::Pick(nodes) = &self.action else { return None };
        let run = *nodes.first()?..nodes[0] + nodes.len();
        nodes.iter().copied().eq(run.clone()).then_some(run)
    }

    fn apply_to_rows(&self, array: View<'_, T>) -> Vec<T> {
        match &self.action {
            Action::Pick(nodes) => {
                let (rows, run) = (array.shape()[0], self.run());
                let mut picked = Vec::with_capacity(rows * nodes.len());
                for row in (0..rows).map(|i| array.row(i)) {
                    match run.clone() {
                        Some(run) => picked.extend_from_slice(&row[run]),
                        None => picked.extend(nodes.iter().map(|&j| row[j].clone())),
                    }
                }
                picked
            }
            Action::Multiply { matrix, transposed } => {
                let transposed = transposed.get_or_init(|| matrix.view().transposed());
                array.times(transposed.view()).into_entries()
            }
            Action::Mirrored(matrix) => {
                matrix.times(array.transposed().view()).view().transposed().into_entries()
            }
        }
    }
}

/// Applies one stencil along each index of `array`. The result lies row by row.
pub(crate) fn apply_both<T: Real>(stencils: [&Stencil<T>; 2], array: View<'_, T>) -> Vec<T> {
    let ([first, second], [rows, columns]) = (stencils, array.shape());
    // The stencil that shrinks the array more goes first, or one that needs no copy.
    if let Some(Range { start, end }) = first.run() {
        second.apply_to_rows(View::new(&array.entries()[start * columns..end * columns], columns))
    } else if second.run() == Some(0..columns) {
        first.apply(array).into_entries()
    } else if first.outputs() * columns <= second.outputs() * rows {
        second.apply_to_rows(first.apply(array).view())
    } else {
        first.apply(View::new(&second.apply_to_rows(array), second.outputs())).into_entries()
    }
}

/// Derivative `order` at one of the `nodes`, from the parabola through it and its two neighbours.
pub(super) fn three_point(nodes: &[f64], node: usize, order: usize) -> LocalRow {
    let (x, width) = (nodes[node], nodes.len().min(3));
    let start = node.saturating_sub(1).min(nodes.len() - width);
    let weights = derivative_weights(&nodes[start..start + width], &x);
    (start..).zip(weights).map(|(j, weight)| (j, weight[order])).collect()
}
