//! Small dense systems in any number type.

use blackstring_precision::Real;

/// Solves a small system, whose rows end with their right-hand sides, by Gauss and Jordan.
/// Each unknown comes back with a value for each side.
pub(crate) fn eliminate<T: Real>(mut rows: Vec<Vec<T>>) -> Vec<Vec<T>> {
    for at in 0..rows.len() {
        let size = |row: &usize| rows[*row][at].log10_abs();
        let pivot = (at..rows.len()).max_by(|one, other| size(one).total_cmp(&size(other)));
        rows.swap(at, pivot.unwrap_or(at));
        let scale = rows[at][at].recip();
        let pivot: Vec<T> = rows[at].iter().map(|entry| entry.times(&scale)).collect();
        for row in &mut rows {
            let factor = row[at].clone();
            row.iter_mut()
                .zip(&pivot)
                .skip(at)
                .for_each(|(entry, pivot)| *entry -= pivot.times(&factor));
        }
        rows[at] = pivot;
    }
    let size = rows.len();
    rows.into_iter().map(|mut row| row.split_off(size)).collect()
}
