//! The phase diagrams: uniform strings, non-uniform strings and localized holes at one L.

use std::path::Path;

use blackstring_precision::{Dual, Mp, Scalar};

use super::axis::superscript;
use super::figure::{Colour, Dataset, Figure, Panel, Style, Value, derived};
use super::folder::require_room;
use super::save::{COMPUTING, afford_drawing, save_all};
use crate::accuracy::Estimate;
use crate::analysis::{Perturbable, Phases, merger, phases, smoothed, spiral, stretches};
use crate::branch::{Solutions, has_reached};
use crate::continuation::{Estimates, Record};
use crate::error::Result;
use crate::family::hole::Holes;
use crate::family::string::{Strings, Target};
use crate::physics::double_cone::{DOUBLE_ROOT, slowest_exponent};
use crate::physics::thermodynamics::{entropy_ratio, free_energy_ratio, uniform_units};
use crate::run::Options;
use crate::solution::{Request, Solvable};

const NAMES: [&str; 3] = ["tension", "microcanonical", "canonical"];
/// The digits of the branches. The last inset shows a difference of the order of 1e-5.
const DIGITS: u32 = 9;
const LEAST_SAVED_DIGITS: u32 = 8;
/// A turning point gets an inset if it lies this near to the merger point or to the uniform string, in
/// mass and in tension. The inset reaches so many times as far.
const MAGNIFIED: std::ops::Range<f64> = 1e-4..0.12;
const MARGIN: f64 = 2.0;
/// The entropy and free energy diagrams start at this mass, or this share of a smaller one at the
/// merger point, since small holes would swamp them.
const LEAST_MASS: f64 = 0.55;
const UNIFORM_POINTS: u32 = 40;

/// Mass, tension, temperature and entropy, over those of the uniform string at L = L_GL.
type PhasePoint = [Estimate; 4];
/// A number with its derivatives in nine inputs: the four of a state, the four of the centre of an inset,
/// and L.
type Variable = Dual<Mp, 9>;

#[derive(Clone, Copy, PartialEq)]
enum Diagram {
    Tension,
    Microcanonical,
    Canonical,
}

impl Diagram {
    fn labels(self, dim: u32) -> [String; 2] {
        let mass = format!("GM / L{}", superscript(&(dim - 3).to_string()));
        match self {
            Self::Tension => [mass, "n".into()],
            Self::Microcanonical => [mass, "S / S(uniform)".into()],
            Self::Canonical => ["TL".into(), "F / F(uniform)".into()],
        }
    }

    /// The place of a state, and the slope of its branch there by the first law.
    fn place(
        self,
        d: i32,
        [mass, tension, temperature, entropy]: &[Variable; 4],
        length: &Variable,
    ) -> [Variable; 3] {
        let [mass_unit, temperature_unit, _] = uniform_units(d, length);
        let heat = temperature.times(entropy);
        match self {
            Self::Tension => [mass_unit * mass, tension.clone().div_int(d), mass.constant(0)],
            Self::Microcanonical => {
                let ratio = entropy_ratio(d, [mass, entropy]);
                let slope =
                    (heat.recip() - mass.recip()).mul_int(d).div_int(d - 1) * &ratio / &mass_unit;
                [mass_unit * mass, ratio, slope]
            }
            Self::Canonical => {
                let ratio = free_energy_ratio(d, [mass, temperature, entropy]);
                let slope = (ratio.clone() - heat * temperature.powi(d - 1)).mul_int(d - 1)
                    / temperature
                    / &temperature_unit;
                [temperature_unit * temperature, ratio, slope]
            }
        }
    }
}

/// A branch, cut at the turning points of its mass and its temperature. Each stretch has its numbers
/// of negative and of growing modes.
type Stretches = Vec<([usize; 2], Vec<PhasePoint>)>;

/// What the three diagrams show.
struct PhaseCurves {
    dim: u32,
    length: Estimate,
    strings: Stretches,
    holes: Stretches,
    merger: PhasePoint,
}

fn state<F: Solvable>(of: &Estimates<F>) -> PhasePoint {
    let [mass, tension, temperature, entropy, ..] = F::COMMON.all();
    [mass, tension, temperature, entropy].map(|quantity| of[quantity].clone())
}

/// A branch, until it is within about 1e-4 of the merger point. It starts from the longest of the
/// `saved` ones that has the digits.
fn branch<F: Perturbable>(
    dim: u32,
    saved: &[&[Record<F>]],
    options: &Options,
) -> Result<Stretches> {
    if !F::DIMENSIONS.contains(&dim) {
        return Ok(Vec::new());
    }
    let end = F::with_pinch((4.0 / slowest_exponent(dim)).ceil().max(2.0) as u32)?;
    let is_sharp = |points: &&&[Record<F>]| {
        points.iter().all(|point| F::digits(&point.quantities) >= f64::from(LEAST_SAVED_DIGITS))
    };
    let known = saved.iter().filter(is_sharp).max_by_key(|points| points.len());
    if known.is_none() && !saved.is_empty() {
        let family = F::NAME;
        options.control.note(&format!(
            "the saved {family}s have fewer than {LEAST_SAVED_DIGITS} digits, so they are solved again for the figures"
        ));
    }
    let mut points = known.map_or_else(Vec::new, |points| points.to_vec());
    if !points.last().is_some_and(|last| has_reached::<F>(last, &end)) {
        for point in
            Solutions::new(Request::<F>::for_branch(dim, &end, options)?, &end, &points.clone())?
        {
            points.push(point?.summary);
        }
        points.sort_by(|one, other| {
            F::position(&one.quantities).total_cmp(&F::position(&other.quantities))
        });
    }
    let (curve, cancel) =
        (smoothed::<F>(&points, &options.control.cancel)?, &options.control.cancel);
    let cuts = stretches(&points, &spiral::<F>(&points, cancel));
    let first = |cut: usize| {
        cuts.get(cut)
            .map_or(curve.len(), |(from, _)| curve.partition_point(|of| F::position(of) < *from))
    };
    // Each stretch shares its last point with the next.
    let stretch = |cut: usize| {
        (
            cuts[cut].1,
            curve[first(cut)..curve.len().min(first(cut + 1) + 1)].iter().map(state::<F>).collect(),
        )
    };
    Ok((0..cuts.len()).map(stretch).collect())
}

/// The larger of the differences in mass and in tension.
fn distance(one: &PhasePoint, other: &PhasePoint) -> f64 {
    (0..2).map(|i| (one[i].to_f64() - other[i].to_f64()).abs()).fold(0.0, f64::max)
}

impl PhaseCurves {
    /// The coordinates of a state in a diagram. With a `centre`, x is measured from that, and y from the tangent there.
    fn place(
        &self,
        diagram: Diagram,
        state: &PhasePoint,
        centre: Option<&PhasePoint>,
    ) -> [Value; 2] {
        let inputs = std::array::from_fn(|i| {
            if i < 4 {
                &state[i]
            } else {
                centre.unwrap_or(state).get(i - 4).unwrap_or(&self.length)
            }
        });
        [0, 1].map(|axis| {
            derived(inputs, |all: [Variable; 9]| {
                let [[x, y, _], [centre_x, centre_y, slope]] = [0, 4].map(|first| {
                    let state = std::array::from_fn(|i| all[first + i].clone());
                    diagram.place(self.dim as i32 - 3, &state, &all[8])
                });
                let across = x.clone() - centre_x;
                let offset = || [across.clone(), y.clone() - centre_y - slope * across];
                let place = if centre.is_some() { offset() } else { [x, y] };
                place[axis].clone()
            })
        })
    }

    /// Uniform strings between two masses. Those below the threshold have a growing mode, and one more negative one.
    fn uniform(&self, [least, most]: [f64; 2]) -> Stretches {
        let stretch = |from: f64, to: f64| {
            let at = |step: u32| {
                let mass = from + (to - from) * f64::from(step) / f64::from(UNIFORM_POINTS);
                let radius = mass.powf(f64::from(self.dim - 4).recip());
                [mass, 1.0, radius.recip(), mass * radius]
                    .map(|value| Estimate::new(&value, &(1e-12 * value)))
            };
            (0..=UNIFORM_POINTS).filter(|&step| step > 0 || from > 0.0).map(at).collect()
        };
        vec![([2, 1], stretch(least, 1.0)), ([1, 0], stretch(1.0, most))]
    }

    /// The three phases, as far as they are `shown`. A stretch is dashed where it is unstable.
    fn curves(
        &self,
        diagram: Diagram,
        uniform: &Stretches,
        shown: &dyn Fn(&PhasePoint) -> bool,
        centre: Option<&PhasePoint>,
    ) -> Vec<Dataset> {
        let all = [
            ("uniform strings", Colour::Black, uniform),
            ("non-uniform strings", Colour::Palette(0), &self.strings),
            ("localized holes", Colour::Palette(1), &self.holes),
        ];
        let mut datasets = Vec::new();
        for (name, colour, stretches) in all {
            for ([negative, growing], states) in stretches {
                // Every solution has the one negative mode of a negative specific heat.
                let is_stable =
                    if diagram == Diagram::Canonical { *negative <= 1 } else { *growing == 0 };
                let (name, style) = if is_stable {
                    (name.into(), Style::Line)
                } else {
                    (format!("unstable {name}"), Style::Dashes)
                };
                let runs = states.split(|state| !shown(state)).filter(|run| run.len() > 1);
                datasets.extend(runs.map(|run| {
                    Dataset::new(
                        &name,
                        style,
                        colour,
                        run.iter().map(|state| self.place(diagram, state, centre)),
                    )
                }));
            }
        }
        datasets
    }

    /// The surroundings of the first turning points that are too small for the diagram. Each is a cusp
    /// in the entropy or in the free energy. The strings' first may lie beside the uniform string.
    fn insets(&self, diagram: Diagram, transition: Option<&PhasePoint>) -> Vec<Panel> {
        let kind = usize::from(diagram != Diagram::Canonical);
        let turns = |stretches: &'_ Stretches| -> Vec<PhasePoint> {
            stretches
                .windows(2)
                .filter(|pair| pair[0].0[kind] != pair[1].0[kind])
                .filter_map(|pair| pair[1].1.first().cloned())
                .collect()
        };
        let (threshold, of_strings) = ([1; 4].map(Estimate::exact), turns(&self.strings));
        let excursion = |turn: &PhasePoint| (turn[0].to_f64() - 1.0).abs();
        let beside = of_strings
            .first()
            .map(excursion)
            .filter(|reach| self.dim > DOUBLE_ROOT && *reach < MAGNIFIED.end);
        let mut panels = Vec::from_iter(beside.map(|reach| {
            let (reach, centre) = (MARGIN * reach, Some(&threshold));
            let mut datasets = self.curves(
                diagram,
                &self.uniform([1.0 - reach, 1.0 + reach]),
                &|state| excursion(state) <= 1.01 * reach && state[1].to_f64() > 0.3,
                centre,
            );
            let is_shown = |state: &&PhasePoint| excursion(state) <= reach;
            datasets.extend(transition.filter(is_shown).map(|state| {
                Dataset::new(
                    "transition",
                    Style::Rings,
                    Colour::Palette(3),
                    [self.place(diagram, state, centre)],
                )
            }));
            self.inset(diagram, "threshold", datasets)
        }));
        let mut reaches: Vec<f64> = of_strings
            .iter()
            .chain(&turns(&self.holes))
            .map(|turn| distance(turn, &self.merger))
            .collect();
        reaches.sort_by(|one, other| other.total_cmp(one));
        reaches.retain(|reach| MAGNIFIED.contains(reach));
        reaches.dedup_by(|next, last| 8.0 * *next > *last);
        panels.extend(reaches.into_iter().take(2 - panels.len()).map(|reach| {
            let is_near = |state: &PhasePoint| distance(state, &self.merger) < MARGIN * reach;
            self.inset(
                diagram,
                "merger",
                self.curves(diagram, &Vec::new(), &is_near, Some(&self.merger)),
            )
        }));
        panels
    }

    fn inset(&self, diagram: Diagram, centre: &str, datasets: Vec<Dataset>) -> Panel {
        let [x, y] = diagram.labels(self.dim).map(|label| label.replace(' ', ""));
        Panel::new(
            format!("{x} − {centre}"),
            format!("{y} − {}", if diagram == Diagram::Tension { centre } else { "tangent" }),
            datasets,
        )
    }

    fn figure(&self, diagram: Diagram, phases: &Phases) -> Figure {
        let least = if diagram == Diagram::Tension {
            0.0
        } else {
            LEAST_MASS * self.merger[0].to_f64().min(1.0)
        };
        let masses = self
            .holes
            .iter()
            .chain(&self.strings)
            .flat_map(|(_, states)| states)
            .map(|state| state[0].to_f64());
        let uniform = self.uniform([least, 1.08 * masses.fold(1.0, f64::max)]);
        let mut datasets =
            self.curves(diagram, &uniform, &|state| state[0].to_f64() >= 0.999 * least, None);
        datasets.push(Dataset::new(
            "merger point",
            Style::Dots,
            Colour::Palette(2),
            [self.place(diagram, &self.merger, None)],
        ));
        let (transition, caption) = match diagram {
            Diagram::Tension => (
                None,
                "The relative tension against the mass. The non-uniform strings leave the uniform ones at the Gregory-Laflamme point.",
            ),
            Diagram::Microcanonical => (
                Some((&phases.microcanonical, &phases.takeovers[0])),
                "The entropy, over that of the uniform string of the same mass. The highest phase wins.",
            ),
            Diagram::Canonical => (
                Some((&phases.canonical, &phases.takeovers[1])),
                "The free energy, over that of the uniform string of the same temperature. The lowest phase wins.",
            ),
        };
        let transition = transition.map(|(hole, takeover)| {
            takeover.string.as_ref().map_or_else(|| state::<Holes>(hole), state::<Strings>)
        });
        datasets.extend(transition.iter().map(|state| {
            Dataset::new(
                "transition",
                Style::Rings,
                Colour::Palette(3),
                [self.place(diagram, state, None)],
            )
        }));
        let [x, y] = diagram.labels(self.dim);
        let panel = Panel {
            insets: self.insets(diagram, transition.as_ref()),
            ..Panel::new(x, y, datasets).with_legend()
        };
        let dashes = match diagram {
            Diagram::Canonical => {
                "A dashed stretch has more negative modes than the one that every solution has."
            }
            _ => "A dashed stretch has a growing mode.",
        };
        let insets = if panel.insets.is_empty() {
            ""
        } else {
            " The small panels magnify turning points, beside the merger point or the threshold of the uniform string."
        };
        Figure {
            name: NAMES[diagram as usize],
            caption: format!("{caption} {dashes}{insets}"),
            columns: 1,
            panels: vec![panel],
        }
    }
}

/// The transitions, and the files of the three diagrams.
pub(crate) fn plot_phases(
    dim: u32,
    strings: &[&[Record<Strings>]],
    holes: &[&[Record<Holes>]],
    out: &Path,
    options: &Options,
) -> Result<Phases> {
    let control = options.control.for_call().part(0.0, COMPUTING);
    require_room(out, &NAMES, 0)?;
    afford_drawing(&control)?;
    let found = phases(
        dim,
        strings,
        holes,
        &Options { control: control.part(0.0, 0.2), ..options.clone() },
    )?;
    let part =
        |from, to| Options { control: control.part(from, to), ..Options::default().digits(DIGITS) };
    let (holes, strings) = (
        branch::<Holes>(dim, holes, &part(0.2, 0.6))?,
        branch::<Strings>(dim, strings, &part(0.6, 0.95))?,
    );
    let limit = merger::<Strings>(dim, &part(0.95, 1.0).digits(DIGITS + 2))?;
    let request = Request::<Strings>::new(dim, &Target::lambda("1")?, &part(1.0, 1.0))?;
    let length = request.prepare()?.setting.length;
    let merger = [limit.mass, limit.tension, limit.temperature, limit.entropy];
    let curves = PhaseCurves { dim, length, strings, holes, merger };
    let figures = [Diagram::Tension, Diagram::Microcanonical, Diagram::Canonical]
        .map(|diagram| curves.figure(diagram, &found));
    let title = format!("Black objects on a circle in D = {dim}");
    Ok(Phases {
        files: save_all(
            out,
            (&title, Some(&dim)),
            &figures,
            None,
            &options.control.part(COMPUTING, 1.0),
        )?,
        ..found
    })
}
