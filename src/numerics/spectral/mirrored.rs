//! A derivative on nodes that are symmetric about 0, at half the products and half the memory.

use blackstring_precision::{Matrix, Real, View};

/// A matrix M that keeps, or only changes its sign, when its rows and its columns are reversed.
#[derive(Debug)]
pub(super) struct Mirrored<T> {
    /// The upper rows, as they act on uⱼ + uₙ₋₁₋ⱼ and on uⱼ - uₙ₋₁₋ⱼ.
    halves: [Matrix<T>; 2],
    is_odd: bool,
    shape: [usize; 2],
}

/// x + y, or x - y.
fn paired<T: Real>(x: &T, y: &T, subtracts: bool) -> T {
    if subtracts { x.clone() - y } else { x.clone() + y }
}

impl<T: Real> Mirrored<T> {
    /// From the upper half of its `rows`, the middle one included.
    pub fn new(upper: View<'_, T>, rows: usize, is_odd: bool) -> Self {
        let [count, n] = upper.shape();
        let half = |subtracts: bool| {
            Matrix::from_fn([count, (n + usize::from(!subtracts)) / 2], |i, j| {
                // A middle node is paired with itself.
                let share = if 2 * j + 1 == n { 4 } else { 2 };
                paired(&upper.row(i)[j], &upper.row(i)[n - 1 - j], subtracts).div_int(share)
            })
        };
        Self { halves: [half(false), half(true)], is_odd, shape: [rows, n] }
    }

    /// Row `i` of M·u, from the entries that the two halves give in one column.
    fn joined(&self, i: usize, parts: impl Fn(usize) -> [T; 2]) -> T {
        let mirror = self.shape[0] - 1 - i;
        let [even, odd] = parts(i.min(mirror));
        match (i <= mirror, self.is_odd) {
            (true, _) => even + odd,
            (false, false) => even - odd,
            (false, true) => odd - even,
        }
    }

    pub fn times(&self, array: View<'_, T>) -> Matrix<T> {
        let [n, columns] = array.shape();
        let product = |subtracts: bool| {
            let half = self.halves[usize::from(subtracts)].view();
            let pair = |j, k| paired(&array.row(j)[k], &array.row(n - 1 - j)[k], subtracts);
            half.times(Matrix::from_fn([half.shape()[1], columns], pair).view())
        };
        let [even, odd] = [product(false), product(true)];
        Matrix::from_fn([self.shape[0], columns], |i, k| {
            self.joined(i, |i| [even.view().row(i)[k].clone(), odd.view().row(i)[k].clone()])
        })
    }

    /// M itself.
    pub fn whole(&self) -> Matrix<T> {
        let ([even, odd], n) = (self.halves.each_ref().map(Matrix::view), self.shape[1]);
        Matrix::from_fn(self.shape, |i, j| {
            self.joined(i, |i| match j.min(n - 1 - j) {
                k if 2 * j + 1 == n => {
                    [even.row(i)[k].clone().mul_int(2), even.row(i)[k].constant(0)]
                }
                k if k == j => [even.row(i)[k].clone(), odd.row(i)[k].clone()],
                k => [even.row(i)[k].clone(), -odd.row(i)[k].clone()],
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_acts_as_the_whole_matrix_for_odd_and_even_sizes() {
        for (rows, n, sign) in [(4, 6, -1.0), (5, 7, -1.0), (5, 5, 1.0), (6, 6, 1.0)] {
            let any = |i: usize, j: usize| ((i * 7 + j * j * 3) % 11) as f64;
            let whole =
                Matrix::from_fn([rows, n], |i, j| any(i, j) + sign * any(rows - 1 - i, n - 1 - j));
            let upper = View::new(&whole.view().entries()[..rows.div_ceil(2) * n], n);
            let (mirrored, array) =
                (Mirrored::new(upper, rows, sign < 0.0), Matrix::from_fn([n, 3], any));
            assert_eq!(mirrored.whole(), whole);
            assert_eq!(mirrored.times(array.view()), whole.view().times(array.view()));
        }
    }
}
