//! A tree of factored fronts, and the walks over it that solve.

use rayon::prelude::*;

use super::lines::{LANES, Panel};

/// The walks over the tree are recursive, and a deep cone makes it too tall for a thread's own stack.
pub(super) fn deeper<R>(walk: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(256 << 10, 4 << 20, walk)
}

pub(super) struct Front {
    /// The rows and the columns that it eliminates.
    pub pivots: [Vec<u32>; 2],
    /// The place in the parent of each row, and each column, that it leaves.
    pub in_parent: [Vec<u32>; 2],
    pub lower: Panel,
    pub upper: Panel,
    pub children: Vec<Front>,
    /// The pivots of the whole subtree.
    pub span: usize,
    /// The entries that a walk over the subtree keeps at once.
    pub scratch: usize,
    /// Whether the children beside the heaviest give another thread enough to do.
    pub branches: bool,
}

impl Drop for Front {
    fn drop(&mut self) {
        deeper(|| self.children.clear());
    }
}

impl Front {
    #[cfg(test)]
    pub fn bytes(&self) -> usize {
        let own = [&self.lower, &self.upper].map(|panel| match panel {
            Panel::Single(lines) => size_of_val(&lines[..]),
            Panel::Double(lines) => size_of_val(&lines[..]),
        });
        own.into_iter().chain(self.children.iter().map(Self::bytes)).sum()
    }

    pub fn list_pivots(&self, orders: &mut [Vec<u32>; 2]) {
        self.children.iter().for_each(|child| deeper(|| child.list_pivots(orders)));
        orders.iter_mut().zip(&self.pivots).for_each(|(order, pivots)| order.extend(pivots));
    }

    /// Each child with its run of `values`.
    fn runs<'a>(&self, mut values: &'a mut [f64]) -> impl Iterator<Item = (&Self, &'a mut [f64])> {
        let run = move |child: &Self| values.split_off_mut(..child.span).unwrap_or_default();
        self.children.iter().zip(self.children.iter().map(run))
    }

    /// Runs `visit` on the children side by side, each with new scratch space, which it returns.
    fn branch(
        &self,
        values: &mut [f64],
        visit: impl Fn(&Self, &mut [f64], &mut [f64]) + Sync,
    ) -> Vec<Vec<f64>> {
        let of_child = |(child, run): (&Self, &mut [f64])| {
            let mut scratch = vec![0.0; child.scratch];
            deeper(|| visit(child, run, &mut scratch));
            scratch
        };
        self.runs(values).collect::<Vec<_>>().into_par_iter().map(of_child).collect()
    }

    /// Eliminates the subtree from the right-hand side. What that adds to the front is left at the
    /// start of `scratch`.
    pub fn forward(&self, values: &mut [f64], scratch: &mut [f64]) {
        let (count, left) = (self.pivots[0].len(), self.in_parent[0].len());
        let (below, own) = values.split_at_mut(self.span - count);
        let (local, scratch) = scratch.split_at_mut(count + left.next_multiple_of(LANES));
        local[..count].copy_from_slice(own);
        local[count..].fill(0.0);
        let mut add = |child: &Self, update: &[f64]| {
            let left = update[child.pivots[0].len()..].iter().zip(&child.in_parent[0]);
            left.for_each(|(value, &to)| local[to as usize] += value);
        };
        if self.branches {
            let updates = self.branch(below, Self::forward);
            self.children.iter().zip(&updates).for_each(|(child, update)| add(child, update));
        } else {
            for (child, run) in self.runs(below) {
                deeper(|| child.forward(run, scratch));
                add(child, scratch);
            }
        }
        own.copy_from_slice(&local[..count]);
        self.lower.add_combination(own, &mut local[count..]);
    }

    /// Solves for the subtree, given the solution in the parent's front.
    pub fn backward(&self, parent: &[f64], values: &mut [f64], scratch: &mut [f64]) {
        let (count, places) = (self.pivots[1].len(), &self.in_parent[1]);
        let (below, own) = values.split_at_mut(self.span - count);
        let (local, scratch) = scratch.split_at_mut((count + places.len()).next_multiple_of(LANES));
        local[..count].copy_from_slice(own);
        local[count..].iter_mut().zip(places).for_each(|(to, &from)| *to = parent[from as usize]);
        local[count + places.len()..].fill(0.0);
        self.upper.dots(local, own);
        local[..count].copy_from_slice(own);
        if self.branches {
            self.branch(below, |child, run, scratch| child.backward(local, run, scratch));
        } else {
            self.runs(below)
                .for_each(|(child, run)| deeper(|| child.backward(local, run, scratch)));
        }
    }
}
