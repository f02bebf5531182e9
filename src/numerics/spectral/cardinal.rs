//! Interpolation on a few arbitrary nodes.

use blackstring_precision::Scalar;

/// The weight of the value at each node, in the polynomial through them, at `x`.
pub(crate) fn lagrange_weights<S: Scalar>(nodes: &[S], x: &S) -> Vec<S> {
    let weight = |(j, own): (usize, &S)| {
        let others = nodes.iter().enumerate().filter(|(k, _)| *k != j);
        others.fold(x.constant(1), |product, (_, node)| {
            product * (x.clone() - node) / (own.clone() - node)
        })
    };
    nodes.iter().enumerate().map(weight).collect()
}

/// The same weights, each with its first two derivatives in `x`.
pub(super) fn derivative_weights<S: Scalar>(nodes: &[S], x: &S) -> Vec<[S; 3]> {
    let weight = |(j, own): (usize, &S)| {
        let others = nodes.iter().enumerate().filter(|(k, _)| *k != j);
        others.fold([1, 0, 0].map(|n| x.constant(n)), |product, (_, node)| {
            let (gap, offset) = (own.clone() - node, x.clone() - node);
            let [value, slope, second] = product.map(|part| part / &gap);
            let second = second * &offset + slope.clone().mul_int(2);
            [value.times(&offset), slope * offset + value, second]
        })
    };
    nodes.iter().enumerate().map(weight).collect()
}

/// The weights of the value and of the slope at each node, in Hermite's polynomial, at `x`.
pub(crate) fn hermite_weights<S: Scalar>(nodes: &[S], x: &S) -> Vec<[S; 2]> {
    let weights = |(j, lagrange): (usize, S)| {
        let others = nodes.iter().enumerate().filter(|(k, _)| *k != j);
        let rate =
            others.fold(x.constant(0), |sum, (_, node)| sum + (nodes[j].clone() - node).recip());
        let of_slope = (x.clone() - &nodes[j]) * lagrange.square();
        [lagrange.square() - of_slope.times(&rate).mul_int(2), of_slope]
    };
    lagrange_weights(nodes, x).into_iter().enumerate().map(weights).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn three_nodes_with_slopes_give_a_quintic_exactly() {
        let nodes = [0.0, 0.7, 2.0];
        let terms = hermite_weights(&nodes, &1.5).into_iter().zip(nodes);
        let sum: f64 =
            terms.map(|([u, v], x)| u * f64::powi(x, 5) + v * 5.0 * f64::powi(x, 4)).sum();
        assert!((sum - f64::powi(1.5, 5)).abs() < 1e-13);
    }
}
