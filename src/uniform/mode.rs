//! The threshold mode of the fields a, b and c, to the few digits that a first guess needs.

use blackstring_precision::{Dual, Matrix, Scalar};

use crate::error::Result;
use crate::numerics::collocation::{Array, Block, Equation, Linear, List, Read, System, inputs};
use crate::numerics::solver::Newton;
use crate::numerics::spectral::{Axis, Bases, Span, Stencil, sum_at};
use crate::physics::einstein::{Jet, Site, field_equations};
use crate::physics::uniform::Uniform;
use crate::run::Control;

const GRID: [Axis; 2] = [Axis::lobatto(40), Axis::SINGLE];
/// kx at the end of the interval.
const REACH: f64 = 12.0;

/// δ(a, b, c) = mode(x) · cos ky, with δb = 1 at the waist.
pub(crate) struct Mode {
    series: Vec<Matrix<f64>>,
    k: f64,
}

inputs! {
    /// `rate` is dξ/dx, and the fields are the uniform string's.
    struct Background<X> { k: X, rate: X, inverse_x: X, c: X, a_x: X, c_x: X }
}

/// The field equations, linearised about the uniform string. Its samples are u, u_ξ and u_ξξ of
/// each field.
struct LinearisedEquations {
    d: i32,
}

impl Equation for LinearisedEquations {
    fn residuals<S: Scalar>(&self, data: &[S], samples: &[S], out: &mut Vec<S>) {
        let Background { k, rate, inverse_x, c, a_x, c_x } = Background::read(data);
        let (fields, zero) = (<[[&S; 3]; 3]>::read(samples), k.constant(0));
        let dual = |value: &S, slope: S| Dual { value: value.clone(), slopes: [slope] };
        let jet = |[u, u_xi, u_xi_xi]: [&S; 3], value: &S, slope: &S| Jet {
            value: dual(value, u.clone()),
            slope: [dual(slope, u_xi.times(rate)), Dual::fixed(zero.clone())],
            laplacian: dual(&zero, rate.square() * u_xi_xi - k.square() * u),
        };
        let site = Site::off_horizon(Dual::fixed(zero.clone()), Dual::fixed(inverse_x.clone()));
        let jets =
            [jet(fields[0], &zero, a_x), jet(fields[1], &zero, &zero), jet(fields[2], c, c_x)];
        out.extend(field_equations(self.d, &site, &jets).map(|Dual { slopes: [slope], .. }| slope));
    }
}

impl Mode {
    pub fn new(d: i32, k: f64, control: &Control) -> Result<Self> {
        let (bases, uniform) = (Bases::<f64>::new(()), Uniform::new((), d));
        let (basis, arrays) = (bases.get(GRID[0]), Array::sequence([GRID; 3]));
        let sampler = |array: &Array, span, order| {
            array.sampler([basis.at_nodes(span, order), Stencil::pick([0])])
        };
        let rows = |array: &Array, span| array.indices([span, Span::All]);
        let rate = 2.0 * k / REACH;
        let background = |xi: &f64| {
            let x = (xi + 1.0) / rate;
            let [a, _, c] = uniform.fields(&x);
            // r' = √f = x eᵃ and r'' = (d-1)/(2 r^d).
            let (root_f, second) =
                (x * a.exp(), f64::from(d - 1) / 2.0 * (-f64::from(d) * c).exp());
            let (a_x, c_x) = (second / root_f - 1.0 / x, root_f / c.exp());
            Background { k, rate, inverse_x: 1.0 / x, c, a_x, c_x }.list()
        };
        let inside = Span::Interior;
        let mut blocks = vec![Block::new(
            LinearisedEquations { d },
            arrays
                .iter()
                .flat_map(|array| (0..3).map(|order| sampler(array, inside, order)))
                .collect(),
            basis.nodes[GRID[0].range(inside)].iter().flat_map(background).collect(),
            arrays.iter().map(|array| rows(array, inside)).collect(),
        )];
        for (field, array) in arrays.iter().enumerate() {
            // Since k is right, b'(0) = 0 follows, and its row is free to set the amplitude.
            let (order, value) = if field == 1 { (0, 1.0) } else { (1, 0.0) };
            for (span, order, value) in [(Span::First, order, value), (Span::Last, 0, 0.0)] {
                let samplers = vec![sampler(array, span, order)];
                blocks.push(Block::new(
                    Linear,
                    samplers,
                    vec![1.0, -value],
                    vec![rows(array, span)],
                ));
            }
        }
        let newton = Newton::new(6.0, 4.0);
        let u = newton
            .solve(&System::new(blocks), vec![0.0; arrays[2].range().end], &control.quiet())?
            .solution;
        let series =
            arrays.iter().map(|array| bases.coefficients(GRID, &u[array.range()])).collect();
        Ok(Self { series, k })
    }

    pub fn at(&self, x: f64, y: f64) -> [f64; 3] {
        let profile = sum_at(&self.series, &[(2.0 * self.k * x / REACH - 1.0).min(1.0), 0.0]);
        [0, 1, 2].map(|field| profile[field] * (self.k * y).cos())
    }
}
