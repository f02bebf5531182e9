//! Double Chebyshev series, Σ cᵢⱼ Tᵢ(ξ₁) Tⱼ(ξ₂).

use blackstring_precision::{Dual, Matrix, Real, Scalar, View};

/// A number with its first and second derivatives in two variables.
pub(crate) type Second<T> = Dual<Dual<T, 2>, 2>;

pub(crate) fn fixed<T: Real>(value: &T) -> Second<T> {
    Second::fixed(Dual::fixed(value.clone()))
}

/// T₀(x) to Tₙ₋₁(x).
pub(crate) fn polynomials<S: Scalar>(x: &S, n: usize) -> Vec<S> {
    let twice = x.clone().mul_int(2);
    let mut values = vec![x.constant(1), x.clone()];
    for k in 2..n {
        values.push(twice.times(&values[k - 1]) - &values[k - 2]);
    }
    values.truncate(n);
    values
}

/// Sums each of several series of one shape at one place.
pub(crate) fn sum_at<T: Real>(series: &[Matrix<T>], place: &[T; 2]) -> Vec<T> {
    let [rows, columns] = series.first().map_or([0, 0], |first| first.view().shape());
    let (along, across) = (polynomials(&place[0], rows), polynomials(&place[1], columns));
    let sum = |series: &Matrix<T>| {
        let line = View::new(&along, rows).times(series.view()).into_entries();
        line.into_iter().zip(&across).fold(place[0].constant(0), |sum, (c, t)| sum + c * t)
    };
    series.iter().map(sum).collect()
}

/// Sums a series with its derivatives, at a place that carries its own.
pub(crate) fn sum_near<T: Real>(series: &Matrix<T>, place: &[Second<T>; 2]) -> Second<T> {
    let [(along, first), (across, second)] = [0, 1].map(|axis| {
        let xi = &place[axis].value.value;
        let variable = Dual::<_, 1>::variable(Dual::<T, 1>::variable(xi.clone(), 0), 0);
        let all = polynomials(&variable, series.view().shape()[axis]);
        let taylor = |order, k: usize| match order {
            0 => all[k].value.value.clone(),
            1 => all[k].value.slopes[0].clone(),
            _ => all[k].slopes[0].slopes[0].clone().div_int(2),
        };
        let step = place[axis].clone() - fixed(xi);
        (Matrix::from_fn([3, all.len()], taylor), [step.constant(1), step.clone(), step.square()])
    });
    let taylor = along.view().times(series.view()).view().times(across.view().transposed().view());
    let term =
        |(p, q): (usize, usize)| first[p].times(&second[q]) * fixed(&taylor.view().row(p)[q]);
    [(1, 0), (0, 1), (2, 0), (1, 1), (0, 2)]
        .into_iter()
        .fold(term((0, 0)), |sum, at| sum + term(at))
}

/// A series on evenly spaced places. They outnumber its nodes, and only the ends are among those.
pub(crate) fn on_even_grid<T: Real>(series: &Matrix<T>) -> Vec<T> {
    let context = series.view().entries()[0].context();
    let [along, across] = series.view().shape().map(|points| -> Vec<T> {
        let steps = points as i32 + 3;
        (0..=steps).map(|step| T::ratio(context, 2 * step - steps, steps)).collect()
    });
    sum_on_grid(series.view(), [&along, &across]).into_entries()
}

/// Sums a series on a product of two sets of places.
fn sum_on_grid<T: Real>(series: View<'_, T>, places: [&[T]; 2]) -> Matrix<T> {
    let [along, across] = [0, 1].map(|axis| {
        let n = series.shape()[axis];
        let table: Vec<Vec<T>> = places[axis].iter().map(|x| polynomials(x, n)).collect();
        Matrix::from_fn([table.len(), n], |i, k| table[i][k].clone())
    });
    along.view().times(series).view().times(across.view().transposed().view())
}

/// Cuts a series, or pads it with zeros, to a new shape.
pub(crate) fn resized<T: Real>(series: View<'_, T>, shape: [usize; 2]) -> Matrix<T> {
    let zero = series.entries()[0].constant(0);
    let [rows, columns] = series.shape();
    Matrix::from_fn(shape, |i, j| {
        if i < rows && j < columns { series.row(i)[j].clone() } else { zero.clone() }
    })
}
