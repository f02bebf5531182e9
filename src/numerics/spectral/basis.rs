//! The operators that belong to one axis.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use blackstring_precision::{Dd, Matrix, Real, View};

use super::mirrored::Mirrored;
use super::stencil::three_point;
use super::{Axis, Nodes, Span, Stencil};

/// From this many points on, the products that symmetry spares in MPFR outweigh its extra sums.
const MIRRORED_POINTS: usize = 28;

/// An axis in a number type. Operators are built when first asked for.
#[derive(Debug)]
pub(crate) struct Basis<T> {
    pub axis: Axis,
    pub nodes: Vec<T>,
    /// sin(πk/2Q) for k from 0 to Q, the axis's denominator.
    quarter_wave: Vec<T>,
    /// Their reciprocals.
    cosecants: OnceLock<Vec<T>>,
    barycentric: Vec<T>,
    rounded_nodes: Vec<f64>,
    /// One over the number of nodes on the whole circle of angles.
    arc: T,
    at_nodes: [[OnceLock<Arc<Stencil<T>>>; 3]; 4],
    /// Each for the first index of an array, and for the second.
    analysis: [OnceLock<Matrix<T>>; 2],
    synthesis: [OnceLock<Matrix<T>>; 2],
}

impl<T: Real> Basis<T> {
    fn new(context: T::Context, axis: Axis) -> Self {
        let q = axis.denominator();
        let step = T::pi(context).div_int(2 * q as i32);
        let (mut quarter_wave, cosines): (Vec<T>, Vec<T>) =
            (0..=q / 2).map(|k| step.clone().mul_int(k as i32).sin_cos()).unzip();
        quarter_wave.extend(cosines.into_iter().take(q.div_ceil(2)).rev());
        let mut basis = Self {
            axis,
            nodes: Vec::new(),
            quarter_wave,
            cosecants: OnceLock::new(),
            barycentric: Vec::new(),
            rounded_nodes: Vec::new(),
            arc: T::ratio(context, 1, (axis.points + axis.range(Span::Interior).len()) as i32),
            at_nodes: Default::default(),
            analysis: Default::default(),
            synthesis: Default::default(),
        };
        for j in 0..axis.points {
            let p = axis.numerator(j) as isize;
            let size = match axis.nodes {
                Nodes::Lobatto => T::int(context, 1),
                Nodes::Radau => basis.sine(p),
                Nodes::Gauss => basis.sine(2 * p),
            };
            let sign = if j % 2 == 0 { 1 } else { -1 };
            basis.barycentric.push(size.mul_int(sign * basis.multiplicity(j)));
            basis.nodes.push(basis.polynomial(1, j));
        }
        basis.rounded_nodes = basis.nodes.iter().map(T::to_f64).collect();
        basis
    }

    /// sin(πk/2Q).
    fn sine(&self, k: isize) -> T {
        self.unfolded(&self.quarter_wave, k)
    }

    /// Entry k of a table that has the symmetries of the sine.
    fn unfolded(&self, quarter: &[T], k: isize) -> T {
        let q = self.axis.denominator();
        let k = k.rem_euclid(4 * q as isize) as usize;
        let folded = if k < 2 * q { k } else { k - 2 * q };
        let size = quarter[folded.min(2 * q - folded)].clone();
        if k < 2 * q { size } else { -size }
    }

    /// Tₖ(ξⱼ) = cos k(π - φⱼ).
    fn polynomial(&self, k: usize, j: usize) -> T {
        let q = self.axis.denominator();
        self.sine((q + 2 * k * (q - self.axis.numerator(j))) as isize)
    }

    /// How often node `j` occurs on the whole circle of angles.
    fn multiplicity(&self, j: usize) -> i32 {
        if self.axis.range(Span::Interior).contains(&j) { 2 } else { 1 }
    }

    /// Row `i` of the matrix of the first or second derivative.
    fn derivative_row(&self, i: usize, order: usize) -> Vec<T> {
        let zero = self.nodes[0].constant(0);
        let others = || (0..self.axis.points).filter(|&j| j != i);
        // A diagonal of minus the row's sum keeps the derivative of a constant at zero.
        let close = |row: &mut [T]| row[i] = others().fold(zero.clone(), |sum, j| sum - &row[j]);
        let mut row = vec![zero.clone(); self.axis.points];
        let mut inverse_gaps = row.clone();
        let own_weight = self.barycentric[i].recip();
        let cosecants =
            self.cosecants.get_or_init(|| self.quarter_wave.iter().map(T::recip).collect());
        for j in others() {
            // ξᵢ - ξⱼ as a product of sines, which does not cancel.
            let [p, q] = [i, j].map(|node| self.axis.numerator(node) as isize);
            inverse_gaps[j] =
                (self.unfolded(cosecants, p + q) * self.unfolded(cosecants, p - q)).div_int(2);
            row[j] = self.barycentric[j].times(&own_weight) * &inverse_gaps[j];
        }
        close(&mut row);
        if order == 2 {
            for j in others() {
                let factor = (row[i].clone() - &inverse_gaps[j]).mul_int(2);
                row[j] *= factor;
            }
            close(&mut row);
        }
        row
    }

    fn derivative(&self, rows: Range<usize>, order: usize) -> Matrix<T> {
        let mut entries = rows.clone().flat_map(|i| self.derivative_row(i, order));
        let zero = self.nodes[0].constant(0);
        Matrix::from_fn([rows.len(), self.axis.points], |_, _| {
            entries.next().unwrap_or_else(|| zero.clone())
        })
    }

    /// Derivative `order`, from 0 to 2, at a run of the nodes.
    pub fn at_nodes(&self, span: Span, order: usize) -> Arc<Stencil<T>> {
        let build = || {
            if order == 0 {
                return Stencil::pick(self.axis.range(span));
            }
            let rows = self.axis.range(span);
            let local = rows.clone().map(|i| three_point(&self.rounded_nodes, i, order)).collect();
            let is_wide = T::bits(self.nodes[0].context()) > Dd::bits(());
            if !is_wide || self.axis.nodes == Nodes::Radau || rows.len() < MIRRORED_POINTS {
                return Stencil::dense(self.derivative(rows, order), local);
            }
            let upper = self.derivative(rows.start..rows.start + rows.len().div_ceil(2), order);
            Stencil::mirrored(Mirrored::new(upper.view(), rows.len(), order == 1), local)
        };
        self.at_nodes[span as usize][order].get_or_init(build).clone()
    }

    /// Derivative `order`, from 0 to 2, of the interpolant at any `points`.
    ///
    /// The preconditioner gets it whole: a local interpolation damps the short waves along a joint,
    /// and the linear iteration then takes several times as long.
    pub fn at(&self, points: &[T], order: usize) -> Arc<Stencil<T>> {
        let rows: Vec<Vec<T>> = points.iter().map(|x| self.interpolation_row(x)).collect();
        let mut matrix =
            Matrix::from_fn([points.len(), self.axis.points], |i, j| rows[i][j].clone());
        if order > 0 {
            matrix = self.at_nodes(Span::All, order).after(matrix.view());
        }
        Stencil::exact(matrix)
    }

    fn interpolation_row(&self, x: &T) -> Vec<T> {
        // Nearer to a node than any rounding, where 1/(x - ξ) could overflow.
        let touching = -2.0 * T::digits(x.context());
        let gaps: Vec<T> = self.nodes.iter().map(|node| x.clone() - node).collect();
        if let Some(hit) = gaps.iter().position(|gap| gap.log10_abs() < touching) {
            return (0..gaps.len()).map(|j| x.constant((j == hit).into())).collect();
        }
        let terms: Vec<T> = self.barycentric.iter().zip(gaps).map(|(w, g)| w.clone() / g).collect();
        let scale = terms.iter().fold(x.constant(0), |sum, term| sum + term).recip();
        terms.into_iter().map(|term| term * &scale).collect()
    }

    /// The mean over the angle φ.
    pub fn mean(&self) -> Arc<Stencil<T>> {
        Stencil::exact(Matrix::from_fn([1, self.axis.points], |_, j| self.analysis_entry(0, j)))
    }

    /// The weights of ∫ dξ over [-1, 1].
    pub fn quadrature(&self) -> Vec<T> {
        let one = self.nodes[0].constant(1);
        let integrals = Matrix::from_fn([1, self.axis.points], |_, k| match k as i32 {
            k if k % 2 == 0 => one.constant(2).div_int(1 - k * k),
            _ => one.constant(0),
        });
        integrals.view().times(self.analysis(0).view()).into_entries()
    }

    fn analysis_entry(&self, k: usize, j: usize) -> T {
        let n = self.axis.points;
        let unpaired = k == 0 || (self.axis.nodes == Nodes::Lobatto && k == n - 1);
        let weight = self.multiplicity(j) * if unpaired { 1 } else { 2 };
        self.polynomial(k, j).mul_int(weight) * &self.arc
    }

    /// A square matrix that acts along the first `index`, or its transpose for the second.
    fn acting_along(&self, index: usize, entry: impl Fn(usize, usize) -> T) -> Matrix<T> {
        Matrix::from_fn(
            [self.axis.points; 2],
            |i, j| if index == 0 { entry(i, j) } else { entry(j, i) },
        )
    }

    fn analysis(&self, index: usize) -> &Matrix<T> {
        self.analysis[index]
            .get_or_init(|| self.acting_along(index, |k, j| self.analysis_entry(k, j)))
    }

    fn synthesis(&self, index: usize) -> &Matrix<T> {
        self.synthesis[index].get_or_init(|| self.acting_along(index, |j, k| self.polynomial(k, j)))
    }
}

/// Shares each [`Basis`] among the patches that use it.
#[derive(Debug)]
pub(crate) struct Bases<T: Real> {
    pub context: T::Context,
    known: Mutex<HashMap<Axis, Arc<Basis<T>>>>,
}

impl<T: Real> Bases<T> {
    pub fn new(context: T::Context) -> Self {
        Self { context, known: Mutex::default() }
    }

    pub fn get(&self, axis: Axis) -> Arc<Basis<T>> {
        let mut known = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        known.entry(axis).or_insert_with(|| Arc::new(Basis::new(self.context, axis))).clone()
    }

    /// The Chebyshev coefficients of the values on a grid.
    pub fn coefficients(&self, axes: [Axis; 2], values: &[T]) -> Matrix<T> {
        let [first, second] = axes.map(|axis| self.get(axis));
        let half = first.analysis(0).view().times(View::new(values, axes[1].points));
        half.view().times(second.analysis(1).view())
    }

    /// The inverse of [`Bases::coefficients`].
    pub fn values(&self, axes: [Axis; 2], coefficients: View<'_, T>) -> Vec<T> {
        let [first, second] = axes.map(|axis| self.get(axis));
        let half = first.synthesis(0).view().times(coefficients);
        half.view().times(second.synthesis(1).view()).into_entries()
    }
}

#[cfg(test)]
mod tests {
    use blackstring_precision::{Bits, Dd, Mp};

    use super::*;
    use crate::numerics::spectral::sum_at;

    /// Holds every operator against exp(2ξ), on each family of nodes.
    fn operators_match_closed_forms<T: Real>(context: T::Context) {
        let digits = T::digits(context);
        let bases = Bases::<T>::new(context);
        let exact = |x: &T, order: usize| x.clone().mul_int(2).exp().mul_int(1 << order);
        let near = |found: &T, expected: T| {
            assert!((expected - found).log10_abs() < 8.0 - digits, "{found:?}");
        };
        for nodes in [Nodes::Lobatto, Nodes::Radau, Nodes::Gauss] {
            let axis = Axis { nodes, points: digits as usize + 4 };
            let basis = bases.get(axis);
            let values: Vec<T> = basis.nodes.iter().map(|x| exact(x, 0)).collect();
            let points = [T::int(context, -1), T::ratio(context, 1, 3), basis.nodes[2].clone()];
            for order in 0..3 {
                for (stencil, places) in [
                    (basis.at_nodes(Span::All, order), &basis.nodes[..]),
                    (basis.at(&points, order), &points[..]),
                ] {
                    let found = stencil.apply(View::new(&values, 1)).into_entries();
                    assert_eq!(found.len(), places.len());
                    found.iter().zip(places).for_each(|(u, x)| near(u, exact(x, order)));
                }
            }
            let terms = basis.quadrature().into_iter().zip(&values);
            let integral = terms.fold(T::int(context, 0), |sum, (weight, u)| sum + weight * u);
            let [low, high] = [-1, 1].map(|end| exact(&T::int(context, end), 0));
            near(&integral, (high - low).div_int(2));

            let axes = [axis, Axis::SINGLE];
            let series = bases.coefficients(axes, &values);
            let place = [points[1].clone(), points[0].clone()];
            near(&sum_at(std::slice::from_ref(&series), &place)[0], exact(&points[1], 0));
            near(&bases.values(axes, series.view())[3], values[3].clone());
        }
    }

    #[test]
    fn operators_match_closed_forms_in_each_type() {
        operators_match_closed_forms::<f64>(());
        operators_match_closed_forms::<Dd>(());
        operators_match_closed_forms::<Mp>(Bits::new(200));
    }

    #[test]
    fn three_point_weights_are_exact_on_a_parabola() {
        let nodes = [-1.0, -0.6, 0.1, 0.3, 1.0];
        for (order, expected) in [0.09, 0.6, 2.0].into_iter().enumerate() {
            let row = three_point(&nodes, 3, order);
            let found: f64 = row.iter().map(|&(j, weight)| weight * nodes[j] * nodes[j]).sum();
            assert!((found - expected).abs() < 1e-13);
        }
    }
}
