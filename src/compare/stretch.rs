//! The branches as stretches, over each of which the logarithm of every quantity is one polynomial.

use std::fmt;

use blackstring_precision::{Bits, Dual, Mp, Real, Scalar};
use serde::Serialize;

use super::table::{BITS, logarithm};
use crate::continuation::{Name, Table};
use crate::run::Spread;
use crate::search::{Interpolant, Node, Survey, Surveyed, Tail};

/// The uniform strings reach this far in ln(r₀/r_GL), either way.
const UNIFORM_REACH: f64 = 700.0;

/// What a row of a table is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum RowFamily {
    /// A non-uniform string.
    String,
    /// A localized hole.
    Hole,
    /// A uniform string, of any radius.
    Uniform,
}

impl fmt::Display for RowFamily {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::String => "string",
            Self::Hole => "hole",
            Self::Uniform => "uniform",
        })
    }
}

/// How one quantity runs along a stretch.
pub(super) struct Course {
    pub quantity: &'static str,
    pub curve: Interpolant,
    /// The least and the greatest that it may be there, less its value at the start of the curve.
    pub range: [f64; 2],
    /// Where it is near its limit at the merger point, the most that it may be off from that.
    pub tail: Option<Tail>,
}

pub(super) struct Stretch {
    pub family: RowFamily,
    /// Whether its ends are near enough to interpolate between. Otherwise its curves are rough lines.
    pub is_resolved: bool,
    /// Whether it goes on to the merger point.
    pub is_last: bool,
    pub courses: Vec<Course>,
    /// Its ends, and between them the turning points of all quantities.
    pub cuts: Vec<Mp>,
}

impl Course {
    fn resolved(quantity: &'static str, curve: Interpolant, cuts: &mut Vec<Mp>) -> Self {
        let turn = curve.turn();
        let places = curve.ends.iter().map(|end| &end.position).chain(&turn);
        let values =
            places.map(|place| (curve.at(place)[0].clone() - &curve.ends[0].parts[0]).to_f64());
        let [least, most] =
            values.fold([0.0_f64; 2], |[least, most], value| [least.min(value), most.max(value)]);
        let error = curve.largest_error() + 4.0 * f64::EPSILON * (most - least);
        cuts.extend(turn);
        Self { quantity, curve, range: [least - error, most + error], tail: None }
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
        let curve =
            Interpolant::line([&known.position, &known.parts[0], &slope], ends, f64::INFINITY);
        let rise = (curve.ends[1].parts[0].clone() - &curve.ends[0].parts[0]).to_f64();
        let bound = |side: usize| {
            let outwards = if side == 0 { -rise.signum() } else { rise.signum() };
            let rounding = 4.0 * f64::EPSILON * rise.abs();
            let error = nodes[side].map_or(f64::INFINITY, |node| node.errors[0] + rounding);
            rise * side as f64 + outwards * error
        };
        let range = [bound(0).min(bound(1)), bound(0).max(bound(1))];
        Some(Self { quantity, curve, range, tail: None })
    }

    /// A quantity that stays near that of the `last` node.
    fn settled(quantity: &'static str, last: &Node, tail: Tail, ends: &[Mp; 2]) -> Self {
        let error = last.errors[0] + tail.past(ends[0].to_f64());
        let curve =
            Interpolant::line([&last.position, &last.parts[0], &ends[0].constant(0)], ends, error);
        Self { quantity, curve, range: [-error, error], tail: Some(tail) }
    }
}

impl Stretch {
    /// Those of every radius on the same circle. The position is ln r₀.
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
        let course = |(quantity, power)| {
            let curve = Interpolant::line([&zero, &zero, &zero.constant(power)], &ends, 0.0);
            Course::resolved(quantity, curve, &mut Vec::new())
        };
        let (courses, cuts) = (powers.map(course).into(), ends.into());
        Self { family: RowFamily::Uniform, is_resolved: true, is_last: false, courses, cuts }
    }

    /// They cover a whole branch. Its survey must have a front.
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
        // It lies before sample `next`.
        let stretch = |next: usize| {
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
            let course = |(name, nodes, tail): &(&'static str, Vec<Node>, Option<Tail>)| {
                let end_nodes = sides.map(|side| side.map(|index| &nodes[index]));
                Some(match tail {
                    _ if is_resolved => {
                        Course::resolved(name, survey.interpolant(nodes, next - 1), &mut cuts)
                    }
                    Some(tail) if next > front => {
                        Course::settled(name, &nodes[count - 1], *tail, &ends)
                    }
                    _ => Course::monotonic(name, end_nodes, &ends)?,
                })
            };
            let courses = all.iter().map(course).collect::<Option<_>>()?;
            cuts.sort_by(|one, other| one.partial_cmp(other).unwrap_or(std::cmp::Ordering::Equal));
            Some(Self { family, is_resolved, is_last: next == count, courses, cuts })
        };
        (0..=count).spread(stretch).flatten().collect()
    }

    pub fn course(&self, quantity: &str) -> Option<&Course> {
        self.courses.iter().find(|course| course.quantity == quantity)
    }
}
