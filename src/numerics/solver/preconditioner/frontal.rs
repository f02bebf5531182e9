//! Multifrontal LU.
//!
//! Subtrees run side by side and sum in a fixed order, so the threads change no bit.

use rayon::prelude::*;

use super::dense::{Elimination, is_below};
use super::front::{Front, deeper};
use super::lines::{LANES, Panel, Storage};
use super::scaled::Scaled;
use super::tree::{Supernode, elimination_tree};
use crate::run::CancelToken;

/// The stored entries below which a subtree is not worth sharing among threads.
const PARALLEL_ENTRIES: usize = 30_000;
/// A factor with an entry above this stays in f64: large entries cancel in a solve.
const MOST_HALVED: f64 = 1e4;

/// How to factor.
#[derive(Clone, Copy)]
pub(super) struct FactorOptions {
    pub storage: Storage,
    /// See [`Elimination::new`].
    pub most_multiplier: f64,
    /// That of a trial solve, above which the factors are refused.
    pub most_backward_error: f64,
}

pub(super) struct Frontal {
    pub root: Front,
    /// The rows, and the columns, in the order of elimination. Each subtree is one run of them.
    orders: [Vec<u32>; 2],
}

/// A front before it is factored. Its places number its own unknowns first, then its border.
struct SymbolicFront {
    own: Vec<u32>,
    /// The place of each border unknown in the parent.
    in_parent: Vec<u32>,
    /// Each of the matrix's entries that belongs here: the places of its row and column, and its index.
    entries: Vec<([u16; 2], u32)>,
    children: Vec<SymbolicFront>,
    weight: usize,
}

impl Drop for SymbolicFront {
    fn drop(&mut self) {
        deeper(|| self.children.clear());
    }
}

/// What a front hands to its parent.
struct Contribution {
    /// The whole front; the part past the pivots is the Schur complement.
    matrix: Vec<f64>,
    /// The rows and the columns that found no good pivot.
    delayed: [Vec<u32>; 2],
}

impl Frontal {
    /// There are no factors if the tree is unsuitable, or once `cancel` is set.
    pub fn new(matrix: &Scaled, options: FactorOptions, cancel: &CancelToken) -> Option<Self> {
        let nodes = elimination_tree(matrix).filter(|_| !cancel.is_cancelled())?;
        let (root, _) =
            SymbolicFront::of_tree(nodes, matrix)?.factor(&matrix.entries, options, cancel)?;
        let mut orders = [Vec::new(), Vec::new()];
        root.list_pivots(&mut orders);
        Some(Self { root, orders })
    }

    pub fn solve(&self, mut b: Vec<f64>) -> Vec<f64> {
        let mut values: Vec<f64> = self.orders[0].iter().map(|&row| b[row as usize]).collect();
        let mut scratch = vec![0.0; self.root.scratch];
        self.root.forward(&mut values, &mut scratch);
        self.root.backward(&[], &mut values, &mut scratch);
        self.orders[1].iter().zip(values).for_each(|(&column, value)| b[column as usize] = value);
        b
    }
}

impl SymbolicFront {
    fn of_tree(nodes: Vec<Supernode>, matrix: &Scaled) -> Option<Self> {
        let mut owner = vec![0; matrix.size()];
        for (index, node) in nodes.iter().enumerate() {
            u16::try_from(node.pivots.len() + node.border.len()).ok()?;
            node.pivots.iter().for_each(|&unknown| owner[unknown] = index);
        }
        // An entry goes to whichever front comes first, its row's or its column's.
        let front_of =
            |row: usize, index: usize| owner[row].min(owner[matrix.columns[index] as usize]);
        let mut counts = vec![0; nodes.len()];
        for row in 0..matrix.size() {
            matrix.span(row).for_each(|index| counts[front_of(row, index)] += 1);
        }
        let mut entries: Vec<_> = counts.into_iter().map(Vec::with_capacity).collect();
        for row in 0..matrix.size() {
            matrix
                .span(row)
                .for_each(|index| entries[front_of(row, index)].push([row as u32, index as u32]));
        }
        Some(Self::new((&nodes, matrix), nodes.len() - 1, &mut entries, &mut owner))
    }

    /// `entries` has the row and the index of each front's. `places` is scratch space, one entry an unknown.
    fn new(
        (nodes, matrix): (&[Supernode], &Scaled),
        index: usize,
        entries: &mut [Vec<[u32; 2]>],
        places: &mut [usize],
    ) -> Self {
        let node = &nodes[index];
        let mut children: Vec<Self> = node
            .children
            .iter()
            .map(|&child| deeper(|| Self::new((nodes, matrix), child, entries, places)))
            .collect();
        for (place, &unknown) in node.pivots.iter().chain(&node.border).enumerate() {
            places[unknown] = place;
        }
        for (plan, &child) in children.iter_mut().zip(&node.children) {
            plan.in_parent =
                nodes[child].border.iter().map(|&unknown| places[unknown] as u32).collect();
        }
        let placed = |[row, index]: [u32; 2]| {
            (
                [row, matrix.columns[index as usize]]
                    .map(|unknown| places[unknown as usize] as u16),
                index,
            )
        };
        let entries = std::mem::take(&mut entries[index]).into_iter().map(placed).collect();
        let stored = node.pivots.len() * (node.pivots.len() + 2 * node.border.len());
        Self {
            own: node.pivots.iter().map(|&unknown| unknown as u32).collect(),
            in_parent: Vec::new(),
            entries,
            weight: stored + children.iter().map(|child| child.weight).sum::<usize>(),
            children,
        }
    }

    fn factor(
        mut self,
        entries: &[f64],
        options: FactorOptions,
        cancel: &CancelToken,
    ) -> Option<(Front, Contribution)> {
        cancel.check().ok()?;
        let children = std::mem::take(&mut self.children);
        let weights = || children.iter().map(|child| child.weight);
        let aside = weights().sum::<usize>() - weights().max().unwrap_or(0);
        let factor = |child: Self| deeper(|| child.factor(entries, options, cancel));
        let factored: Option<_> = if aside > PARALLEL_ENTRIES / 10 {
            children.into_par_iter().map(factor).collect()
        } else {
            children.into_iter().map(factor).collect()
        };
        Some(self.eliminate(entries, factored?, aside > PARALLEL_ENTRIES, options))
    }

    /// The children's delayed pivots take the first places, and shift all others.
    // Not inlined, so that its locals stay off the stack of the recursion.
    #[inline(never)]
    fn eliminate(
        mut self,
        entries: &[f64],
        factored: Vec<(Front, Contribution)>,
        branches: bool,
        options: FactorOptions,
    ) -> (Front, Contribution) {
        let shift: usize =
            factored.iter().map(|(_, contribution)| contribution.delayed[0].len()).sum();
        let size = shift + self.own.len() + self.in_parent.len();
        let mut matrix = vec![0.0; size * size];
        for &(places, index) in &self.entries {
            let [row, column] = places.map(|place| usize::from(place) + shift);
            matrix[row + size * column] += entries[index as usize];
        }
        let (mut candidates, mut children) = ([Vec::new(), Vec::new()], Vec::new());
        for (mut child, contribution) in factored {
            let delayed = candidates[0].len()..candidates[0].len() + contribution.delayed[0].len();
            let border = child.in_parent[0].iter().map(|place| place + shift as u32);
            let places: Vec<u32> = delayed.map(|place| place as u32).chain(border).collect();
            let done = child.pivots[0].len();
            let columns = contribution.matrix.chunks_exact((done + places.len()).max(1)).skip(done);
            for (column, &to) in columns.zip(&places) {
                let target = &mut matrix[to as usize * size..][..size];
                column[done..]
                    .iter()
                    .zip(&places)
                    .for_each(|(entry, &row)| target[row as usize] += entry);
            }
            candidates
                .iter_mut()
                .zip(contribution.delayed)
                .for_each(|(all, more)| all.extend(more));
            child.in_parent = [places.clone(), places];
            children.push(child);
        }
        candidates.iter_mut().for_each(|all| all.extend(&self.own));

        let Elimination { lower, upper, swaps } =
            Elimination::new(&mut matrix, size, candidates[0].len(), options.most_multiplier);
        let count = candidates[0].len() - swaps.len();
        for (last, pair) in (count..candidates[0].len()).rev().zip(swaps) {
            for (side, moved) in pair.into_iter().enumerate() {
                candidates[side].swap(moved, last);
                let places = children.iter_mut().flat_map(|child| &mut child.in_parent[side]);
                places
                    .filter(|place| [moved, last].contains(&(**place as usize)))
                    .for_each(|place| *place ^= (moved ^ last) as u32);
            }
        }
        let delayed = candidates.each_mut().map(|all| all.split_off(count));
        let span = count + children.iter().map(|child| child.span).sum::<usize>();
        let scratch = size + LANES + children.iter().map(|child| child.scratch).max().unwrap_or(0);
        let lines = |entries: &[f64], length| {
            Panel::new(
                entries,
                length,
                if is_below(entries, MOST_HALVED) { options.storage } else { Storage::Double },
            )
        };
        let front = Front {
            pivots: candidates,
            in_parent: [std::mem::take(&mut self.in_parent), Vec::new()],
            lower: lines(&lower, size - count),
            upper: lines(&upper, size),
            children,
            span,
            scratch,
            branches,
        };
        (front, Contribution { matrix, delayed })
    }
}
