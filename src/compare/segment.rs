//! Cuts a branch into segments between solved points. On each, the logarithm of every quantity is
//! one polynomial.

use blackstring_precision::{Bits, Dual, Mp, Real, Scalar};

use super::family::RowFamily;
use super::table::{BITS, logarithm};
use crate::continuation::{Name, Table};
use crate::run::Spread;
use crate::search::{Interpolant, Node, Survey, Surveyed, Tail};

/// The uniform strings reach this far in ln(r₀/r_GL), either way.
const UNIFORM_REACH: f64 = 700.0;

/// The logarithm of one quantity along a segment.
pub(super) struct QuantityCurve {
    pub quantity: &'static str,
    pub interpolant: Interpolant,
    /// Bounds on its values there, measured from its value at the start.
    pub range: [f64; 2],
    /// Near the merger point, a bound on its distance from its limit.
    pub tail: Option<Tail>,
}

pub(super) struct Segment {
    pub family: RowFamily,
    /// Whether its ends are near enough to interpolate between. Otherwise its curves are rough lines.
    pub is_resolved: bool,
    /// Whether it goes on to the merger point.
    pub is_last: bool,
    pub curves: Vec<QuantityCurve>,
    /// Its ends, and between them the turning points of all quantities.
    pub cuts: Vec<Mp>,
}

impl QuantityCurve {
    /// A bound on its error at a `place`. A rough line has none.
    pub fn error(&self, place: &Mp) -> Option<f64> {
        let (whole, start) = (self.interpolant.error(place), &self.interpolant.ends[0].position);
        // The bound of a tail holds from the start of the segment on, and falls along it.
        let fall = |tail: Tail| tail.past(start.to_f64()) - tail.past(place.to_f64());
        let error = (whole - self.tail.map_or(0.0, fall)).max(4.0 * f64::EPSILON * whole);
        whole.is_finite().then_some(error)
    }

    fn resolved(quantity: &'static str, interpolant: Interpolant, cuts: &mut Vec<Mp>) -> Self {
        let turn = interpolant.turn();
        let places = interpolant.ends.iter().map(|end| &end.position).chain(&turn);
        let values = places.map(|place| {
            (interpolant.at(place)[0].clone() - &interpolant.ends[0].parts[0]).to_f64()
        });
        let [least, most] =
            values.fold([0.0_f64; 2], |[least, most], value| [least.min(value), most.max(value)]);
        let error = interpolant.largest_error() + 4.0 * f64::EPSILON * (most - least);
        cuts.extend(turn);
        Self { quantity, interpolant, range: [least - error, most + error], tail: None }
    }

    /// A monotonic quantity between two nodes, or on one side of a node.
    fn monotonic(
        quantity: &'static str,
        nodes: [Option<&Node>; 2],
        ends: &[Mp; 2],
    ) -> Option<Self> {
        let known = nodes[0].or(nodes[1])?;
        let slope = match nodes {
            [Some(left), Some(right)] => {
                (right.parts[0].clone() - &left.parts[0]) / (ends[1].clone() - &ends[0])
            }
            _ => known.parts[1].clone(),
        };
        let interpolant =
            Interpolant::line([&known.position, &known.parts[0], &slope], ends, f64::INFINITY);
        let rise = (interpolant.ends[1].parts[0].clone() - &interpolant.ends[0].parts[0]).to_f64();
        let bound = |side: usize| {
            let outwards = if side == 0 { -rise.signum() } else { rise.signum() };
            let rounding = 4.0 * f64::EPSILON * rise.abs();
            let error = nodes[side].map_or(f64::INFINITY, |node| node.errors[0] + rounding);
            rise * side as f64 + outwards * error
        };
        let range = [bound(0).min(bound(1)), bound(0).max(bound(1))];
        Some(Self { quantity, interpolant, range, tail: None })
    }

    /// A quantity that stays near that of the `last` node.
    fn settled(quantity: &'static str, last: &Node, tail: Tail, ends: &[Mp; 2]) -> Self {
        let error = last.errors[0] + tail.past(ends[0].to_f64());
        let interpolant =
            Interpolant::line([&last.position, &last.parts[0], &ends[0].constant(0)], ends, error);
        Self { quantity, interpolant, range: [-error, error], tail: Some(tail) }
    }
}

impl Segment {
    /// The uniform strings of all radii at one L. The position is ln r₀, and each quantity is a
    /// power of r₀.
    pub fn uniform(dim: u32) -> Self {
        let (bits, d) = (Bits::new(BITS), dim as i32 - 3);
        let zero = Mp::int(bits, 0);
        let ends = [-UNIFORM_REACH, UNIFORM_REACH].map(|end| Mp::from_real(bits, &end));
        let powers = [
            ("beta_c", 0),
            ("lambda", 0),
            ("mass", d - 1),
            ("tension", 0),
            ("temperature", -1),
            ("entropy", d),
            ("r_min", 1),
            ("r_max", 1),
            ("horizon_length", 0),
        ];
        let curve = |(quantity, power)| {
            let interpolant = Interpolant::line([&zero, &zero, &zero.constant(power)], &ends, 0.0);
            QuantityCurve::resolved(quantity, interpolant, &mut Vec::new())
        };
        let (curves, cuts) = (powers.map(curve).into(), ends.into());
        Self { family: RowFamily::Uniform, is_resolved: true, is_last: false, curves, cuts }
    }

    /// The segments that cover a whole branch. `front` is from [`Survey::front`].
    pub fn all<F: Surveyed>(survey: &Survey<F>, family: RowFamily, front: usize) -> Vec<Self> {
        let of_quantity = |quantity: F::Quantity| {
            let nodes = survey
                .nodes(&|of: &Table<F, Dual<Mp, 1>>| logarithm(quantity.name(), &of[quantity]));
            let tail =
                F::COMMON.all().contains(&quantity).then(|| survey.tail(quantity, &nodes, front));
            (quantity.name(), nodes, tail)
        };
        let (all, count): (Vec<_>, _) =
            (F::Quantity::all().spread(of_quantity).collect(), survey.samples.len());
        let limits = [survey.lattice[0], survey.lattice[survey.lattice.len() - 1]]
            .map(|limit| survey.wide(limit));
        // The segment that ends at sample `next`, or follows the last sample.
        let segment = |next: usize| {
            let sides = [next.checked_sub(1), (next < count).then_some(next)];
            let ends = [0, 1].map(|side| {
                sides[side].map_or(&limits[side], |index| &survey.samples[index].position).clone()
            });
            let is_resolved = next > 0 && survey.is_resolved(next - 1);
            if next == 0 && (ends[1].clone() - &ends[0]).to_f64() < 1e-3 {
                return None;
            }
            let [start, end] = ends;
            let least_width = survey.wide(if next == count { 1e-6 } else { 0.0 });
            let ends = [start.clone(), end.larger(start + least_width)];
            let mut cuts = ends.to_vec();
            let curve = |(name, nodes, tail): &(&'static str, Vec<Node>, Option<Tail>)| {
                let end_nodes = sides.map(|side| side.map(|index| &nodes[index]));
                Some(match tail {
                    _ if is_resolved => QuantityCurve::resolved(
                        name,
                        survey.interpolant(nodes, next - 1),
                        &mut cuts,
                    ),
                    Some(tail) if next > front => {
                        QuantityCurve::settled(name, &nodes[count - 1], *tail, &ends)
                    }
                    _ => QuantityCurve::monotonic(name, end_nodes, &ends)?,
                })
            };
            let curves = all.iter().map(curve).collect::<Option<_>>()?;
            cuts.sort_by(|one, other| one.partial_cmp(other).unwrap_or(std::cmp::Ordering::Equal));
            Some(Self { family, is_resolved, is_last: next == count, curves, cuts })
        };
        (0..=count).spread(segment).flatten().collect()
    }

    pub fn ends(&self) -> [&Mp; 2] {
        [&self.cuts[0], &self.cuts[self.cuts.len() - 1]]
    }

    pub fn curve(&self, quantity: &str) -> Option<&QuantityCurve> {
        self.curves.iter().find(|curve| curve.quantity == quantity)
    }
}
