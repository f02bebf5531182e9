//! Multifrontal LU: the tree of fronts, and the walks over it.
//!
//! Subtrees run side by side and sum in a fixed order, so the threads change no bit.

use rayon::prelude::*;

use super::dense::{Elimination, add_product};
use super::tree::{Node, elimination_tree};
use crate::numerics::solver::Sparse;
use crate::run::CancelToken;

/// The stored entries below which a subtree is not worth sharing among threads.
const PARALLEL_ENTRIES: usize = 30_000;
/// The walks over the tree are recursive; a taller tree than this could overflow a stack.
const MOST_HEIGHT: usize = 600;

pub(super) struct Frontal {
    root: Front,
    /// The rows, and the columns, in the order of elimination. Each subtree is one run of them.
    orders: [Vec<u32>; 2],
}

/// A front before it is factored. Its places number its own unknowns first, then its border.
struct Plan {
    own: Vec<u32>,
    /// The place of each border unknown in the parent.
    in_parent: Vec<u32>,
    /// The matrix's entries that belong here, by the places of their row and column.
    entries: Vec<(u32, u32, f64)>,
    children: Vec<Plan>,
    weight: usize,
}

struct Front {
    /// The rows and the columns that it eliminates.
    pivots: [Vec<u32>; 2],
    /// The place in the parent of each row, and each column, that it leaves.
    in_parent: [Vec<u32>; 2],
    lower: Vec<f64>,
    upper: Vec<f64>,
    children: Vec<Front>,
    /// The pivots of the whole subtree.
    span: usize,
    /// Whether the children beside the heaviest give another thread enough to do.
    branches: bool,
}

/// What a front hands to its parent.
struct Remainder {
    /// The whole front; the part past the pivots is the Schur complement.
    matrix: Vec<f64>,
    /// The rows and the columns that found no good pivot.
    delayed: [Vec<u32>; 2],
}

impl Frontal {
    /// There are no factors if the tree is unsuitable, or once `cancel` is set.
    pub fn new(matrix: &Sparse, most_multiplier: f64, cancel: &CancelToken) -> Option<Self> {
        let nodes = elimination_tree(matrix).filter(|_| !cancel.is_cancelled())?;
        let (mut owner, mut heights) = (vec![0; matrix.rows.len()], vec![0; nodes.len()]);
        for (index, node) in nodes.iter().enumerate() {
            node.pivots.iter().for_each(|&unknown| owner[unknown] = index);
            heights[index] =
                1 + node.children.iter().map(|&child| heights[child]).max().unwrap_or(0);
        }
        if heights[nodes.len() - 1] > MOST_HEIGHT {
            return None;
        }
        // An entry goes to whichever front comes first, its row's or its column's.
        let mut entries = vec![Vec::new(); nodes.len()];
        for (row, all) in matrix.rows.iter().enumerate() {
            for &(column, entry) in all {
                entries[owner[row].min(owner[column])].push((row as u32, column as u32, entry));
            }
        }
        let (root, _) = Plan::new(&nodes, nodes.len() - 1, &mut entries, &mut owner)
            .factor(most_multiplier, cancel)?;
        let mut orders = [Vec::new(), Vec::new()];
        root.list_pivots(&mut orders);
        Some(Self { root, orders })
    }

    pub fn solve(&self, mut b: Vec<f64>) -> Vec<f64> {
        let mut values: Vec<f64> = self.orders[0].iter().map(|&row| b[row as usize]).collect();
        self.root.forward(&mut values);
        self.root.backward(&[], &mut values);
        self.orders[1].iter().zip(values).for_each(|(&column, value)| b[column as usize] = value);
        b
    }
}

impl Plan {
    /// `places` is scratch space, one entry an unknown.
    fn new(
        nodes: &[Node],
        index: usize,
        entries: &mut [Vec<(u32, u32, f64)>],
        places: &mut [usize],
    ) -> Self {
        let node = &nodes[index];
        let mut children: Vec<Self> =
            node.children.iter().map(|&child| Self::new(nodes, child, entries, places)).collect();
        for (place, &unknown) in node.pivots.iter().chain(&node.border).enumerate() {
            places[unknown] = place;
        }
        for (plan, &child) in children.iter_mut().zip(&node.children) {
            plan.in_parent =
                nodes[child].border.iter().map(|&unknown| places[unknown] as u32).collect();
        }
        let mut entries = std::mem::take(&mut entries[index]);
        for (row, column, _) in &mut entries {
            (*row, *column) = (places[*row as usize] as u32, places[*column as usize] as u32);
        }
        let stored = node.pivots.len() * (node.pivots.len() + 2 * node.border.len());
        Self {
            own: node.pivots.iter().map(|&unknown| unknown as u32).collect(),
            in_parent: Vec::new(),
            entries,
            weight: stored + children.iter().map(|child| child.weight).sum::<usize>(),
            children,
        }
    }

    fn factor(mut self, most_multiplier: f64, cancel: &CancelToken) -> Option<(Front, Remainder)> {
        cancel.check().ok()?;
        let children = std::mem::take(&mut self.children);
        let weights = || children.iter().map(|child| child.weight);
        let aside = weights().sum::<usize>() - weights().max().unwrap_or(0);
        let factored: Option<_> = if aside > PARALLEL_ENTRIES / 10 {
            children.into_par_iter().map(|child| child.factor(most_multiplier, cancel)).collect()
        } else {
            children.into_iter().map(|child| child.factor(most_multiplier, cancel)).collect()
        };
        Some(self.eliminate(factored?, aside > PARALLEL_ENTRIES, most_multiplier))
    }

    /// The children's delayed pivots take the first places, and shift all others.
    // Not inlined, so that its locals stay off the stack of the recursion.
    #[inline(never)]
    fn eliminate(
        self,
        factored: Vec<(Front, Remainder)>,
        branches: bool,
        most_multiplier: f64,
    ) -> (Front, Remainder) {
        let shift: usize = factored.iter().map(|(_, remainder)| remainder.delayed[0].len()).sum();
        let size = shift + self.own.len() + self.in_parent.len();
        let mut matrix = vec![0.0; size * size];
        for (row, column, entry) in self.entries {
            matrix[row as usize + shift + size * (column as usize + shift)] += entry;
        }
        let (mut candidates, mut children) = ([Vec::new(), Vec::new()], Vec::new());
        for (mut child, remainder) in factored {
            let delayed = candidates[0].len()..candidates[0].len() + remainder.delayed[0].len();
            let border = child.in_parent[0].iter().map(|place| place + shift as u32);
            let places: Vec<u32> = delayed.map(|place| place as u32).chain(border).collect();
            let done = child.pivots[0].len();
            let columns = remainder.matrix.chunks_exact((done + places.len()).max(1)).skip(done);
            for (column, &to) in columns.zip(&places) {
                let target = &mut matrix[to as usize * size..][..size];
                column[done..]
                    .iter()
                    .zip(&places)
                    .for_each(|(entry, &row)| target[row as usize] += entry);
            }
            candidates.iter_mut().zip(remainder.delayed).for_each(|(all, more)| all.extend(more));
            child.in_parent = [places.clone(), places];
            children.push(child);
        }
        candidates.iter_mut().for_each(|all| all.extend(&self.own));

        let Elimination { lower, upper, swaps } =
            Elimination::new(&mut matrix, size, candidates[0].len(), most_multiplier);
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
        let in_parent = [self.in_parent, Vec::new()];
        (
            Front { pivots: candidates, in_parent, lower, upper, children, span, branches },
            Remainder { matrix, delayed },
        )
    }
}

impl Front {
    fn list_pivots(&self, orders: &mut [Vec<u32>; 2]) {
        self.children.iter().for_each(|child| child.list_pivots(orders));
        orders.iter_mut().zip(&self.pivots).for_each(|(order, pivots)| order.extend(pivots));
    }

    /// Runs `visit` on each child with its run of `values`, and returns the front's own run too.
    fn descend<'a, U: Send>(
        &self,
        mut values: &'a mut [f64],
        visit: impl Fn(&Self, &mut [f64]) -> U + Sync,
    ) -> (Vec<U>, &'a mut [f64]) {
        let runs = self
            .children
            .iter()
            .map(|child| (child, values.split_off_mut(..child.span).unwrap_or_default()));
        let results = if self.branches {
            runs.collect::<Vec<_>>().into_par_iter().map(|(child, run)| visit(child, run)).collect()
        } else {
            runs.map(|(child, run)| visit(child, run)).collect()
        };
        (results, values)
    }

    /// Eliminates the subtree from the right-hand side, and returns what that adds in the front.
    fn forward(&self, values: &mut [f64]) -> Vec<f64> {
        let (updates, own) = self.descend(values, Self::forward);
        let count = own.len();
        let mut local = vec![0.0; count + self.in_parent[0].len()];
        local[..count].copy_from_slice(own);
        for (child, update) in self.children.iter().zip(updates) {
            let left = update[child.pivots[0].len()..].iter().zip(&child.in_parent[0]);
            left.for_each(|(value, &to)| local[to as usize] += value);
        }
        own.copy_from_slice(&local[..count]);
        add_product(&mut local[count..], &self.lower, own);
        local
    }

    /// Solves for the subtree, given the solution in the parent's front.
    fn backward(&self, parent: &[f64], values: &mut [f64]) {
        let own = &mut values[self.span - self.pivots[1].len()..];
        let left = self.in_parent[1].iter().map(|&place| parent[place as usize]);
        let mut local: Vec<f64> = own.iter().copied().chain(left).collect();
        own.fill(0.0);
        add_product(own, &self.upper, &local);
        local[..own.len()].copy_from_slice(own);
        self.descend(values, |child, run| child.backward(&local, run));
    }
}
