//! The phase diagrams: uniform strings, non-uniform strings and localized holes at one L.

use std::path::Path;

use blackstring_precision::{Dual, Mp, Scalar};

use super::axis::superscript;
use super::figure::{Colour, Dataset, Figure, Panel, Style, Value, derived};
use super::folder::require_room;
use super::save::{COMPUTING, afford_drawing, save_all};
use crate::accuracy::Estimate;
use crate::analysis::{Phases, merger, phases, smoothed};
use crate::branch::{Solutions, has_reached};
use crate::continuation::{Estimates, Record};
use crate::error::Result;
use crate::family::hole::Holes;
use crate::family::string::{Strings, Target};
use crate::physics::double_cone::slowest_exponent;
use crate::physics::thermodynamics::{entropy_ratio, free_energy_ratio, uniform_units};
use crate::run::Options;
use crate::solution::{Request, Solvable};

const NAMES: [&str; 3] = ["tension", "microcanonical", "canonical"];
/// The digits of the branches. The last inset shows a difference of the order of 1e-5.
const DIGITS: u32 = 9;
const LEAST_SAVED_DIGITS: u32 = 8;
/// How far from the merger point each inset reaches, in mass and in tension.
const INSETS: [f64; 2] = [0.1, 0.008];
/// The entropy and free energy diagrams start at this mass, or this share of a smaller one at the
/// merger point, since small holes would swamp them.
const LEAST_MASS: f64 = 0.55;
const UNIFORM_POINTS: u32 = 40;

/// Mass, tension, temperature and entropy, over those of the uniform string at L = L_GL.
type PhasePoint = [Estimate; 4];
/// A number with its derivatives in nine inputs: the four of a state, the four of the merger point,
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

/// What the three diagrams show.
struct PhaseCurves {
    dim: u32,
    length: Estimate,
    strings: Vec<PhasePoint>,
    holes: Vec<PhasePoint>,
    merger: PhasePoint,
}

fn state<F: Solvable>(of: &Estimates<F>) -> PhasePoint {
    let [mass, tension, temperature, entropy, ..] = F::COMMON.all();
    [mass, tension, temperature, entropy].map(|quantity| of[quantity].clone())
}

/// A branch, until it is within about 1e-4 of the merger point. It starts from the longest of the
/// `saved` ones that has the digits.
fn branch<F: Solvable>(
    dim: u32,
    saved: &[&[Record<F>]],
    options: &Options,
) -> Result<Vec<PhasePoint>> {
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
    Ok(smoothed::<F>(&points, &options.control.cancel)?.iter().map(state::<F>).collect())
}

impl PhaseCurves {
    /// The coordinates of a state in a diagram. With `is_offset`, x is measured from the merger
    /// point, and y from the tangent there.
    fn place(&self, diagram: Diagram, state: &PhasePoint, is_offset: bool) -> [Value; 2] {
        let inputs = std::array::from_fn(|i| {
            if i < 4 { &state[i] } else { self.merger.get(i - 4).unwrap_or(&self.length) }
        });
        [0, 1].map(|axis| {
            derived(inputs, |all: [Variable; 9]| {
                let [[x, y, _], [merger_x, merger_y, slope]] = [0, 4].map(|first| {
                    let state = std::array::from_fn(|i| all[first + i].clone());
                    diagram.place(self.dim as i32 - 3, &state, &all[8])
                });
                let across = x.clone() - merger_x;
                let offset = || [across.clone(), y.clone() - merger_y - slope * across];
                let place = if is_offset { offset() } else { [x, y] };
                place[axis].clone()
            })
        })
    }

    /// Uniform strings, across the masses that the other phases span.
    fn uniform(&self, least: f64) -> Vec<PhasePoint> {
        let most = 1.08
            * self
                .holes
                .iter()
                .chain(&self.strings)
                .map(|state| state[0].to_f64())
                .fold(1.0, f64::max);
        let at = |step: u32| {
            let mass = least + (most - least) * f64::from(step) / f64::from(UNIFORM_POINTS);
            let radius = mass.powf(f64::from(self.dim - 4).recip());
            [mass, 1.0, radius.recip(), mass * radius]
                .map(|value| Estimate::new(&value, &(1e-12 * value)))
        };
        (0..=UNIFORM_POINTS).filter(|&step| step > 0 || least > 0.0).map(at).collect()
    }

    fn inset(&self, diagram: Diagram, reach: f64) -> Panel {
        let is_near = |state: &&PhasePoint| {
            (0..2).all(|i| (state[i].to_f64() - self.merger[i].to_f64()).abs() < reach)
        };
        let dataset = |name: &str, index: usize, states: &[PhasePoint]| {
            let near = states.iter().rev().take_while(is_near);
            let points = near.map(|state| self.place(diagram, state, true));
            Dataset::new(name, Style::Line, Colour::Palette(index), points)
        };
        let [x, y] = diagram.labels(self.dim).map(|label| label.replace(' ', ""));
        let (x, y) = (
            format!("Δ({x})"),
            if diagram == Diagram::Tension { "Δn".into() } else { y + " − tangent" },
        );
        let strings = dataset("non-uniform strings", 0, &self.strings);
        Panel::new(x, y, vec![strings, dataset("localized holes", 1, &self.holes)])
    }

    fn figure(&self, diagram: Diagram, phases: &Phases) -> Figure {
        let least = if diagram == Diagram::Tension {
            0.0
        } else {
            LEAST_MASS * self.merger[0].to_f64().min(1.0)
        };
        let dataset = |name: &str, style, colour, states: &[PhasePoint]| {
            let shown = states.iter().filter(|state| state[0].to_f64() >= least);
            Dataset::new(name, style, colour, shown.map(|state| self.place(diagram, state, false)))
        };
        let mut datasets = vec![
            dataset("uniform strings", Style::Line, Colour::Black, &self.uniform(least)),
            dataset("non-uniform strings", Style::Line, Colour::Palette(0), &self.strings),
            dataset("localized holes", Style::Line, Colour::Palette(1), &self.holes),
            dataset(
                "merger point",
                Style::Dots,
                Colour::Palette(2),
                std::slice::from_ref(&self.merger),
            ),
        ];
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
        if let Some((hole, takeover)) = transition {
            datasets.push(dataset(
                "transition",
                Style::Dots,
                Colour::Palette(3),
                &[takeover.string.as_ref().map_or_else(|| state::<Holes>(hole), state::<Strings>)],
            ));
        }
        let [x, y] = diagram.labels(self.dim);
        let mut panel = Panel::new(x, y, datasets).with_legend();
        panel.insets = INSETS.map(|reach| self.inset(diagram, reach)).into();
        let insets = match diagram {
            Diagram::Tension => {
                "The small panels magnify the two branches as they run into the merger point, from which Δ is measured."
            }
            _ => {
                "The small panels magnify the two branches about the merger point, from which Δ is measured, less their common tangent. Each turning point is a cusp here."
            }
        };
        Figure {
            name: NAMES[diagram as usize],
            caption: format!("{caption} {insets}"),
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
        files: save_all(out, &title, &figures, None, &options.control.part(COMPUTING, 1.0))?,
        ..found
    })
}
