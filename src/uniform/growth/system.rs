//! The Riccati equation on the mesh. Each interval takes its value from upstream, and the two
//! streams must meet at the watershed: that fixes the eigenvalue.

use blackstring_precision::{Dual, Real, Scalar};

use crate::error::Result;
use crate::numerics::collocation::{Array, Block, Equation, Linear, List, Read, System, inputs};
use crate::numerics::spectral::{Axis, Bases, Span, Stencil};
use crate::physics::growth::{Site, far_out, riccati};
use crate::run::CancelToken;
use crate::uniform::intervals::Intervals;

/// Which point of the curve Ω(k) is sought.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Closure {
    /// k is given.
    Wavenumber,
    /// Ω = 0.
    Threshold,
    /// dΩ/dk = 0. A second function, ∂χ/∂ln k at fixed Ω, must then meet at the watershed too.
    Maximum,
}

impl Closure {
    pub fn functions(self) -> usize {
        1 + usize::from(self == Self::Maximum)
    }
}

/// The places of the unknowns.
pub(super) struct Unknowns {
    /// For each interval, χ and perhaps its derivative in k.
    pub intervals: Vec<Vec<Array>>,
    pub sigma: Array,
    /// k, over the value that the system is built with.
    pub factor: Array,
}

impl Unknowns {
    pub fn new(closure: Closure, [count, points]: [usize; 2]) -> Self {
        let all = count * closure.functions();
        let lines = std::iter::repeat_n([Axis::lobatto(points), Axis::SINGLE], all);
        let arrays = Array::sequence(lines.chain([[Axis::SINGLE; 2]; 2]));
        let intervals = arrays[..all].chunks(closure.functions()).map(<[_]>::to_vec).collect();
        Self { intervals, sigma: arrays[all], factor: arrays[all + 1] }
    }
}

inputs! {
    /// `rate` is dξ/dr.
    struct Data<X> { site: Site<X>, k: X, rate: X }
}

inputs! {
    /// `chi` and `tangent` are each a value and its derivative in ξ.
    struct Samples<X> { sigma: X, factor: X, chi: [X; 2], tangent: Option<[X; 2]> }
}

#[derive(Clone, Copy)]
enum Row {
    Riccati,
    OuterEdge,
}

impl Row {
    fn residual<S: Scalar>(self, at: &Site<S>, [k, sigma, chi, slope]: [&S; 4]) -> S {
        match self {
            Self::Riccati => riccati(at, [k, sigma, chi, slope]),
            Self::OuterEdge => -far_out(&at.n, &at.r, k, sigma) + chi,
        }
    }
}

impl Equation for Row {
    fn residuals<S: Scalar>(&self, data: &[S], samples: &[S], out: &mut Vec<S>) {
        let (Data { site, k, rate }, of) = (Data::<&S>::read(data), Samples::read(samples));
        let (k, slope) = (k.times(of.factor), rate.times(of.chi[1]));
        let values = [&k, of.sigma, of.chi[0], &slope];
        let Some(tangent) = of.tangent else {
            return out.push(self.residual(&site.map(|&x| x.clone()), values));
        };
        let slopes = [k.clone(), -of.sigma.clone(), tangent[0].clone(), rate.times(tangent[1])];
        let duals =
            [0, 1, 2, 3].map(|i| Dual { value: values[i].clone(), slopes: [slopes[i].clone()] });
        let Dual { value, slopes: [slope] } =
            self.residual(&site.map(|&x| Dual::fixed(x.clone())), duals.each_ref());
        out.extend([value, slope]);
    }
}

pub(super) fn system<T: Real>(
    (closure, mesh): (Closure, &Intervals),
    [n, k]: [&T; 2],
    Unknowns { intervals, sigma, factor }: &Unknowns,
    bases: &Bases<T>,
    cancel: &CancelToken,
) -> Result<System<T>> {
    let (basis, single) = (bases.get(intervals[0][0].axes[0]), Stencil::pick([0]));
    let scalar = |array: &Array| array.sampler([single.clone(), single.clone()]);
    let value = |array: &Array, span| array.sampler([basis.at_nodes(span, 0), single.clone()]);
    let rows = |array: &Array, span| array.indices([span, Span::All]);
    // Three-point differences cannot precondition an equation of first order.
    let spans = [Span::First, Span::Interior, Span::Last];
    let slopes = spans.map(|span| basis.at_nodes(span, 1).in_full());
    let linear = |samplers, data: [i32; 2], row| {
        Block::new(Linear, samplers, data.map(|datum| k.constant(datum)).into(), vec![row])
    };

    let mut blocks = Vec::new();
    for (interval, arrays) in intervals.iter().enumerate() {
        cancel.check()?;
        let [middle, half_width] = mesh.middle_and_half_width::<T>(bases.context, interval);
        let (rate, is_inner) = (half_width.recip(), interval < mesh.inner);
        for (&span, slope) in spans.iter().zip(&slopes) {
            // On the horizon the equation itself is the condition of regularity.
            let (row, upstream) = match span {
                Span::First if is_inner && interval > 0 => {
                    (Row::Riccati, Some((interval - 1, Span::Last)))
                }
                Span::Last if interval + 1 == intervals.len() => (Row::OuterEdge, None),
                Span::Last if !is_inner => (Row::Riccati, Some((interval + 1, Span::First))),
                _ => (Row::Riccati, None),
            };
            if let Some((other, end)) = upstream {
                blocks.extend(arrays.iter().zip(&intervals[other]).map(|(own, other)| {
                    linear(vec![value(own, span), value(other, end)], [1, -1], rows(own, span))
                }));
                continue;
            }
            let datum = |xi: &T| {
                let site = Site::new(n, &(half_width.times(xi) + &middle));
                Data { site, k: k.clone(), rate: rate.clone() }.list()
            };
            let data = basis.nodes[basis.axis.range(span)].iter().flat_map(datum).collect();
            let jet = |of: &Array| [value(of, span), of.sampler([slope.clone(), single.clone()])];
            let (chi, tangent) = (jet(&arrays[0]), arrays.get(1).map(jet));
            let samplers = Samples { sigma: scalar(sigma), factor: scalar(factor), chi, tangent };
            let own_rows = arrays.iter().map(|array| rows(array, span)).collect();
            blocks.push(Block::new(row, samplers.list(), data, own_rows));
        }
    }
    let meeting = |function: usize, row: &Array| {
        let [inner, outer] = [mesh.inner - 1, mesh.inner].map(|at| &intervals[at][function]);
        linear(
            vec![value(inner, Span::Last), value(outer, Span::First)],
            [1, -1],
            rows(row, Span::All),
        )
    };
    let set = |array, to: i32| linear(vec![scalar(array)], [1, -to], rows(array, Span::All));
    blocks.extend(match closure {
        Closure::Wavenumber => [meeting(0, sigma), set(factor, 1)],
        Closure::Threshold => [set(sigma, 0), meeting(0, factor)],
        Closure::Maximum => [meeting(0, sigma), meeting(1, factor)],
    });
    Ok(System::new(blocks))
}
