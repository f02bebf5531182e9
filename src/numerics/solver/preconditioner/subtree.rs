//! Factored fronts that one thread takes in turn, and the solve with them.

use super::panel::{LANES, Panel};
use crate::run::Spread;

/// One front. Wherever there are two lists, the first is of rows and the second of columns.
pub(super) struct Front {
    pub pivots: usize,
    /// What it leaves to later fronts: the unknowns, and then their places in its subtree.
    pub border: [Vec<u32>; 2],
    pub lower: Panel,
    pub upper: Panel,
}

/// Fronts in the order of elimination, less those that its children take side by side before them.
/// It works on a vector of its own, whose places are its pivots and then what it leaves.
pub(super) struct Subtree {
    fronts: Vec<Front>,
    pivots: [Vec<u32>; 2],
    /// The unknowns that it leaves, and then their places in its parent.
    left: [Vec<u32>; 2],
    children: Vec<Subtree>,
}

/// The vector of a subtree, and those of its children.
struct Values {
    own: Vec<f64>,
    children: Vec<Values>,
}

impl Subtree {
    /// SpiralOf unknowns into places. `places` is scratch space, one entry an unknown.
    pub fn new(
        mut fronts: Vec<Front>,
        pivots: [Vec<u32>; 2],
        mut children: Vec<Self>,
        places: &mut [u32],
    ) -> Self {
        let left = [0, 1].map(|side| {
            let (count, mut left) = (pivots[side].len(), Vec::new());
            places.fill(u32::MAX);
            (0..).zip(&pivots[side]).for_each(|(place, &pivot)| places[pivot as usize] = place);
            let borders = fronts.iter_mut().map(|front| &mut front.border[side]);
            for list in borders.chain(children.iter_mut().map(|child| &mut child.left[side])) {
                for unknown in list {
                    let place = &mut places[*unknown as usize];
                    if *place == u32::MAX {
                        *place = (count + left.len()) as u32;
                        left.push(*unknown);
                    }
                    *unknown = *place;
                }
            }
            left
        });
        Self { fronts, pivots, left, children }
    }

    #[cfg(test)]
    pub fn bytes(&self) -> usize {
        let own = self.fronts.iter().map(|front| front.lower.bytes() + front.upper.bytes());
        own.chain(self.children.iter().map(Self::bytes)).sum()
    }

    /// For the whole tree.
    pub fn solve(&self, mut b: Vec<f64>) -> Vec<f64> {
        let mut values = self.forward(&b);
        self.backward(&[], &mut values);
        self.write(&values, &mut b);
        b
    }

    /// Eliminates the subtree from the right-hand side.
    fn forward(&self, b: &[f64]) -> Values {
        let children: Vec<_> = self.children.iter().spread(|child| child.forward(b)).collect();
        let size = self.pivots[0].len() + self.left[0].len().max(self.left[1].len());
        let mut own = Vec::with_capacity(size);
        own.extend(self.pivots[0].iter().map(|&row| b[row as usize]));
        own.resize(size, 0.0);
        for (child, values) in self.children.iter().zip(&children) {
            add_at(&mut own, &child.left[0], &values.own[child.pivots[0].len()..]);
        }
        let (mut first, mut scratch) = (0, vec![0.0; size + LANES]);
        for Front { pivots, border: [rows, _], lower, .. } in &self.fronts {
            let update = &mut scratch[..rows.len().next_multiple_of(LANES)];
            lower.times(&own[first..first + pivots], update);
            add_at(&mut own, rows, update);
            first += pivots;
        }
        Values { own, children }
    }

    /// Solves for the subtree, given the solution in the parent's vector.
    fn backward(&self, parent: &[f64], Values { own, children }: &mut Values) {
        let mut end = self.pivots[1].len();
        read_at(parent, &self.left[1], &mut own[end..]);
        let [mut known, mut solved] = [0, LANES].map(|spare| vec![0.0; own.len() + spare]);
        for &Front { pivots, border: [_, ref columns], ref upper, .. } in self.fronts.iter().rev() {
            let known = &mut known[..pivots + columns.len()];
            known[..pivots].copy_from_slice(&own[end - pivots..end]);
            read_at(own, columns, &mut known[pivots..]);
            upper.times(known, &mut solved[..pivots.next_multiple_of(LANES)]);
            own[end - pivots..end].copy_from_slice(&solved[..pivots]);
            end -= pivots;
        }
        self.children.iter().zip(children).spread(|(child, values)| child.backward(own, values));
    }

    fn write(&self, Values { own, children }: &Values, x: &mut [f64]) {
        self.pivots[1].iter().zip(own).for_each(|(&column, value)| x[column as usize] = *value);
        self.children.iter().zip(children).for_each(|(child, values)| child.write(values, x));
    }
}

#[inline]
pub(super) fn add_at(to: &mut [f64], places: &[u32], values: &[f64]) {
    places.iter().zip(values).for_each(|(&place, value)| to[place as usize] += value);
}

#[inline]
fn read_at(from: &[f64], places: &[u32], values: &mut [f64]) {
    places.iter().zip(values).for_each(|(&place, value)| *value = from[place as usize]);
}
