//! Multifrontal LU.
//!
//! Subtrees run side by side and sum in a fixed order, so the threads change no bit.

use std::collections::HashMap;

use super::dense::{DenseFront, Elimination, is_below, moved_back};
use super::panel::{Panel, Storage};
use super::subtree::{Front, Subtree, add_at};
use super::tree::{Supernode, Tree};
use crate::numerics::solver::{Entry, Sparse};
use crate::run::{CancelToken, Spread};

/// A factor with an entry above this stays in f64: large entries cancel in a solve.
const MOST_HALVED: f64 = 1e4;

/// How to factor.
#[derive(Clone, Copy)]
pub(super) struct FactorOptions {
    pub storage: Storage,
    /// See [`DenseFront::eliminate`].
    pub most_multiplier: f64,
    /// That of a trial solve, above which the factors are refused.
    pub most_backward_error: f64,
}

/// A matrix that is ready to be factored.
pub(super) struct Frontal {
    tree: Tree,
    /// With its rows scaled, and in one part for each node of the tree.
    pub matrix: Sparse,
}

/// What a front hands to its parent.
struct Contribution {
    /// The Schur complement, on the delayed pivots and then the border.
    matrix: Vec<f64>,
    /// The rows and the columns that found no good pivot.
    delayed: [Vec<u32>; 2],
}

/// Those that still wait for their parents, by node.
type Contributions = HashMap<usize, Contribution>;

impl Frontal {
    pub fn new(tree: Tree, matrix: Sparse, row_scales: &[f64]) -> Self {
        let mut owner = vec![0; matrix.size()];
        for (index, node) in (0u32..).zip(&tree.nodes) {
            node.pivots.iter().for_each(|&unknown| owner[unknown as usize] = index);
        }
        // An entry goes to whichever front comes first, its row's or its column's.
        let front_of = |row: usize, column: usize| owner[row].min(owner[column]) as usize;
        let mut counts = vec![0; tree.nodes.len()];
        matrix.visit(|row, column, _| counts[front_of(row, column)] += 1);
        let mut parts: Vec<_> = counts.into_iter().map(Vec::with_capacity).collect();
        matrix.visit(|row, column, value| {
            let value = value * row_scales[row];
            let entry = Entry { row: row as u32, column: column as u32, value };
            parts[front_of(row, column)].push(entry);
        });
        Self { tree, matrix: Sparse { parts, ..matrix } }
    }

    /// There are no factors if the root lacks a pivot, or once `cancel` is set.
    pub fn factor(&self, options: FactorOptions, cancel: &CancelToken) -> Option<Subtree> {
        let (root, left) = self.factor_below(&[self.tree.nodes.len() - 1], options, cancel)?;
        left.values().all(|left| left.matrix.is_empty()).then_some(root)
    }

    fn factor_below(
        &self,
        tops: &[usize],
        options: FactorOptions,
        cancel: &CancelToken,
    ) -> Option<(Subtree, Contributions)> {
        let (own, shared) = self.tree.split(tops);
        let (mut children, mut waiting) = (Vec::new(), Contributions::new());
        for factored in shared.iter().spread(|tops| self.factor_below(tops, options, cancel)) {
            let (child, contributions) = factored?;
            children.push(child);
            waiting.extend(contributions);
        }
        let (mut fronts, mut pivots) = (Vec::with_capacity(own.len()), [Vec::new(), Vec::new()]);
        let mut places = vec![0; self.matrix.size()];
        for index in own {
            cancel.check().ok()?;
            let taken = |&child| Some((&self.tree.nodes[child], waiting.remove(&child)?));
            let taken = self.tree.nodes[index].children.iter().map(taken).collect::<Option<_>>()?;
            let (front, contribution) =
                self.eliminate(index, taken, &mut pivots, &mut places, options)?;
            fronts.push(front);
            waiting.insert(index, contribution);
        }
        Some((Subtree::new(fronts, pivots, children, &mut places), waiting))
    }

    /// Assembles and factors one front, and appends its `pivots`. The children's delayed pivots take
    /// its first places. `places` is scratch space, one entry an unknown.
    fn eliminate(
        &self,
        index: usize,
        children: Vec<(&Supernode, Contribution)>,
        pivots: &mut [Vec<u32>; 2],
        places: &mut [u32],
        options: FactorOptions,
    ) -> Option<(Front, Contribution)> {
        let Supernode { pivots: own, border, .. } = &self.tree.nodes[index];
        let start = pivots[0].len();
        for (side, all) in pivots.iter_mut().enumerate() {
            children.iter().for_each(|(_, child)| all.extend(&child.delayed[side]));
            all.extend(own);
        }
        let candidates = pivots[0].len() - start;
        let numbered = ((candidates - own.len()) as u32..).zip(own.iter().chain(border));
        numbered.for_each(|(place, &unknown)| places[unknown as usize] = place);
        let mut front = DenseFront::new(candidates, border.len());
        for Entry { row, column, value } in &self.matrix.parts[index] {
            let [i, j] = [row, column].map(|&unknown| places[unknown as usize] as usize);
            *front.entry(i, j)? += value;
        }

        // Where each child's rows and columns go: first among the candidates, then in the border.
        let mut shift = 0;
        let targets = |(node, child): &(&Supernode, Contribution)| {
            let delayed = shift..shift + child.delayed[0].len() as u32;
            shift = delayed.end;
            let mut all: Vec<u32> = delayed.collect();
            all.extend(node.border.iter().map(|&unknown| places[unknown as usize]));
            let count = all.partition_point(|&place| (place as usize) < candidates);
            all[count..].iter_mut().for_each(|place| *place -= candidates as u32);
            (all, count)
        };
        let targets: Vec<_> = children.iter().map(targets).collect();
        for ((_, child), (all, count)) in children.iter().zip(&targets) {
            for (j, column) in child.matrix.chunks_exact(all.len().max(1)).enumerate() {
                let to = all[j] as usize + if j < *count { 0 } else { candidates };
                let [upper, lower] = front.column(to);
                add_at(upper, &all[..*count], column);
                if j < *count {
                    add_at(lower, &all[*count..], &column[*count..]);
                }
            }
        }

        let Elimination { lower, upper, complement: mut matrix, delays } =
            front.eliminate(options.most_multiplier);
        let moved: usize = delays.iter().map(Vec::len).sum();
        let (kept, left) = (candidates - moved, moved + border.len());
        for ((_, child), (all, count)) in children.iter().zip(&targets) {
            for (column, &to) in child.matrix.chunks_exact(all.len().max(1)).zip(all).skip(*count) {
                let to = &mut matrix[(moved + to as usize) * left + moved..];
                add_at(to, &all[*count..], &column[*count..]);
            }
        }
        let delayed = [0, 1].map(|side| {
            let mut end = start + candidates;
            for poor in &delays {
                let own = &mut pivots[side][start..end];
                own.copy_from_slice(&moved_back(own, poor, side));
                end -= poor.len();
            }
            pivots[side].split_off(start + kept)
        });
        let panel = |entries: &[f64], rows| {
            let is_tame = is_below(entries, MOST_HALVED);
            Panel::new(entries, rows, if is_tame { options.storage } else { Storage::Double })
        };
        let front = Front {
            pivots: kept,
            border: delayed.each_ref().map(|delayed| [&delayed[..], border].concat()),
            lower: panel(&lower, left),
            upper: panel(&upper, kept),
        };
        Some((front, Contribution { matrix, delayed }))
    }
}
