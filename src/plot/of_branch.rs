//! The figures of the quantities along a branch.

use blackstring_precision::Scalar;

use super::axis::superscript;
use super::drawn::{Drawn, symbols};
use super::figure::{Colour, Dataset, Figure, Panel, Style, Value, derived};
use crate::accuracy::Estimate;
use crate::analysis::{Merger, SpiralOf, merger_for, smoothed, spiral};
use crate::continuation::{Estimates, Name, Record};
use crate::error::Result;
use crate::physics::double_cone::{decay_exponent, real_exponents};
use crate::physics::thermodynamics::Common;
use crate::run::Control;

pub(super) const NAMES: [&str; 6] =
    ["geometry", "thermodynamics", "spiral", "logarithmic-spiral", "oscillation", "approach"];
/// A branch that ends before this depth is drawn by its departures from its first point, which
/// would otherwise be lost in the picture's rounding.
const SHORT: f64 = 0.01;
/// The indices of the turning points at which the magnified panels start.
const MAGNIFIED: [usize; 2] = [1, 3];
/// The largest error that a point may have, as a share of the feature that it belongs to.
const MOST_ERROR: f64 = 0.02;

fn label(quantity: impl Name) -> String {
    symbols(quantity).join(" / ")
}

fn offset_label(quantity: impl Name) -> String {
    let [symbol, unit] = symbols(quantity);
    format!("({symbol} − {symbol}*) / {unit}")
}

fn is_short<F: Drawn>(last: &Estimates<F>) -> bool {
    F::depth(last) < SHORT
}

pub(super) struct BranchFigures<F: Drawn> {
    dim: u32,
    curve: Vec<Estimates<F>>,
    spiral: SpiralOf<F>,
    /// There is none for a short branch.
    merger: Option<Merger>,
}

impl<F: Drawn> BranchFigures<F> {
    const THERMODYNAMIC: [F::Quantity; 4] = {
        let Common { mass, tension, temperature, entropy, .. } = F::COMMON;
        [mass, tension, temperature, entropy]
    };

    pub fn new(last: &Record<F>, points: &[Record<F>], control: &Control) -> Result<Self> {
        let is_long = !is_short::<F>(&last.quantities);
        let merger = is_long.then(|| merger_for::<F>(last, control.clone())).transpose()?;
        let spiral = spiral::<F>(points, &control.cancel);
        Ok(Self { dim: last.dim, curve: smoothed::<F>(points, &control.cancel)?, spiral, merger })
    }

    pub fn all(&self) -> Vec<Figure> {
        let always = [self.geometry(), self.thermodynamics(), self.mass_and_tension()];
        always
            .into_iter()
            .chain(self.logarithmic_spiral())
            .chain(self.oscillation(&label(F::PINCH)))
            .collect()
    }

    fn is_short(&self) -> bool {
        self.curve.last().is_some_and(is_short::<F>)
    }

    /// The value to draw: the quantity or, on a short branch, its change from the first point. A
    /// change that is smaller than its error is drawn as zero.
    fn shown(&self, quantity: F::Quantity, point: &Estimates<F>) -> Value {
        if !self.is_short() {
            return (&point[quantity]).into();
        }
        let change =
            derived([&point[quantity], &self.curve[0][quantity]], |[value, first]| value - first);
        match change.number.abs() > change.error {
            true => change,
            false => Value { number: 0.0, error: change.error + change.number.abs() },
        }
    }

    fn shown_label(&self, quantity: F::Quantity) -> String {
        label(quantity) + if self.is_short() { " − 1" } else { "" }
    }

    fn limit(&self, quantity: F::Quantity) -> Option<&Estimate> {
        self.merger.as_ref()?.limit(quantity.name())
    }

    fn offset(&self, quantity: F::Quantity, point: &Estimates<F>) -> Option<Value> {
        Some(derived([&point[quantity], self.limit(quantity)?], |[value, limit]| value - limit))
    }

    fn turns(&self, quantity: F::Quantity) -> impl Iterator<Item = &Estimates<F>> {
        let all = self.spiral.turning_points.iter();
        all.filter(move |turn| turn.of == quantity).map(|turn| &turn.quantities)
    }

    /// The curve from the depth `start` on, with the turning points of `quantity`.
    fn panel(
        &self,
        [x, y]: [String; 2],
        quantity: F::Quantity,
        start: f64,
        place: &dyn Fn(&Estimates<F>) -> Option<[Value; 2]>,
    ) -> Panel {
        let shown = |point: &Estimates<F>| place(point).filter(|_| F::depth(point) >= start);
        let style = if self.is_short() { Style::LineAndDots } else { Style::Line };
        let line =
            Dataset::new("branch", style, Colour::Palette(0), self.curve.iter().filter_map(shown));
        let turns = self.turns(quantity).filter_map(shown);
        let turns = Dataset::new("turning points", Style::Dots, Colour::Palette(1), turns);
        Panel::new(x, y, vec![line, turns])
    }

    /// Where each magnification of `quantity` starts: a little before its turning point.
    fn magnifications(&self, quantity: F::Quantity) -> impl Iterator<Item = f64> {
        let start = move |index| {
            self.merger
                .as_ref()
                .and(self.turns(quantity).nth(index))
                .map(|turn| F::depth(turn) / 1.8)
        };
        MAGNIFIED.into_iter().filter_map(start)
    }

    /// One quantity along the branch: whole, and then magnified.
    fn along_branch(&self, quantity: F::Quantity) -> Vec<Panel> {
        let is_short = self.is_short();
        let x = if is_short { symbols(F::ORDER)[0] } else { F::ACROSS };
        let whole = self.panel([x.into(), self.shown_label(quantity)], quantity, 0.0, &|point| {
            let x = if is_short { (&point[F::ORDER]).into() } else { F::across(point) };
            Some([x, self.shown(quantity, point)])
        });
        let magnified = self.magnifications(quantity).map(|start| {
            self.panel([F::ACROSS.into(), offset_label(quantity)], quantity, start, &|point| {
                Some([F::across(point), self.offset(quantity, point)?])
            })
        });
        [whole].into_iter().chain(magnified).collect()
    }

    fn geometry(&self) -> Figure {
        let lengths = [F::COMMON.r_max, F::PINCH, F::COMMON.horizon_length].into_iter();
        let lengths = lengths.filter(|&length| label(length) != F::ACROSS);
        let panels: Vec<_> = lengths.flat_map(|length| self.along_branch(length)).collect();
        Figure {
            name: "geometry",
            caption: format!(
                "{}. Dots are turning points; \
                      where there are any, further panels magnify them about the merger value, which has a star.",
                F::LENGTHS
            ),
            columns: if panels.len() % 2 == 0 && panels.len() < 6 { 2 } else { 3 },
            panels,
        }
    }

    fn thermodynamics(&self) -> Figure {
        let rows = Self::THERMODYNAMIC.map(|quantity| self.along_branch(quantity));
        let shown = rows.iter().map(Vec::len).min().unwrap_or(1);
        Figure {
            name: "thermodynamics",
            caption: "Mass, relative tension, temperature and entropy, over those of the uniform string. Dots are turning points; \
                      where there are any, the columns to the right magnify them from the second and from the fourth on.".into(),
            columns: shown.max(2),
            panels: rows.into_iter().flat_map(|row| row.into_iter().take(shown)).collect(),
        }
    }

    pub fn mass_and_tension(&self) -> Figure {
        let pair = [F::COMMON.tension, F::COMMON.mass];
        let labels = pair.map(|quantity| self.shown_label(quantity));
        let place = |point: &Estimates<F>| Some(pair.map(|quantity| self.shown(quantity, point)));
        let mut panel = self.panel(labels, F::COMMON.mass, 0.0, &place);
        let offsets = |point: &Estimates<F>| {
            Some([self.offset(pair[0], point)?, self.offset(pair[1], point)?])
        };
        let inset = |start| self.panel(pair.map(offset_label), F::COMMON.mass, start, &offsets);
        panel.insets = self.magnifications(F::COMMON.mass).map(inset).collect();
        Figure {
            name: "spiral",
            caption: format!(
                "Mass against relative tension, from {}. Dots are the turning points of the mass.{}",
                F::START,
                if panel.insets.is_empty() {
                    ""
                } else {
                    " The small panels magnify the curve about the merger point, from the second and from the fourth of them on."
                }
            ),
            columns: 1,
            panels: vec![panel],
        }
    }

    fn logarithmic_spiral(&self) -> Option<Figure> {
        let merger = self.merger.as_ref().filter(|_| self.spiral.predicted.is_some())?;
        let rescaled = |point: &Estimates<F>| {
            let inputs =
                [&point[F::COMMON.tension], &merger.tension, &point[F::COMMON.mass], &merger.mass];
            let place = [0, 1].map(|axis| {
                derived(inputs, |[tension, final_tension, mass, final_mass]| {
                    let offsets = [tension - final_tension, mass - final_mass];
                    let distance = (offsets[0].square() + offsets[1].square()).sqrt();
                    distance.ln() / distance * &offsets[axis]
                })
            });
            let radius = place[0].number.hypot(place[1].number);
            place.iter().all(|value| value.error < MOST_ERROR * radius).then_some(place)
        };
        let labels = ["(n − n*) ln δ / (n₀ δ)", "(M − M*) ln δ / (M₀ δ)"].map(String::from);
        Some(Figure {
            name: "logarithmic-spiral",
            caption: "The spiral rescaled as in arXiv:1607.03099, where δ is the distance from the merger point in the plane of n/n₀ and M/M₀. \
                      Its inner turns come to lie outside, and evenly spaced turns mean that they shrink geometrically.".into(),
            columns: 1,
            panels: vec![self.panel(labels, F::COMMON.mass, 0.0, &rescaled)],
        })
    }

    /// For D > 10. `pinch` names the length that pinches off.
    fn approach(&self, pinch: &str, exponents: [f64; 2]) -> Option<Figure> {
        let panel = |quantity: F::Quantity| {
            let place = |point: &Estimates<F>| {
                let Value { number, error } = self.offset(quantity, point)?;
                let place = [Value::from(&point[F::PINCH]), Value { number: number.abs(), error }];
                (error < MOST_ERROR * number.abs()).then(|| place.map(Value::log10))
            };
            let [symbol, unit] = symbols(quantity);
            let labels =
                [format!("log₁₀({pinch})"), format!("log₁₀(|{symbol} − {symbol}*| / {unit})")];
            let mut panel = self.panel(labels, quantity, 0.0, &place).with_legend();
            // Each guide starts at the deepest point, and ends at the height or the pinch of the first.
            if let [first, .., last] = panel.datasets[0].points[..] {
                let guide = |(colour, (name, slope)): (Colour, (&str, f64))| {
                    let run = ((first[1].number - last[1].number) / slope)
                        .min(first[0].number - last[0].number);
                    let line =
                        [0.0, run].map(|run| [last[0].number + run, last[1].number + slope * run]);
                    Dataset::new(
                        name,
                        Style::Dashes,
                        colour,
                        line.map(|point| point.map(Value::place)),
                    )
                };
                let slopes = ["slow cone", "fast cone"].into_iter().zip(exponents);
                panel
                    .datasets
                    .extend([Colour::Black, Colour::Palette(2)].into_iter().zip(slopes).map(guide));
            }
            panel
        };
        self.merger.as_ref().map(|_| Figure {
            name: "approach",
            caption: format!(
                "The distance from the merger values against the length that pinches off. Above D = 10 it falls as a power. \
                 The dashed lines have the slopes of the double cone's two exponents, {:.3} and {:.3}.",
                exponents[0], exponents[1]
            ),
            columns: 2,
            panels: Self::THERMODYNAMIC.map(panel).into(),
        })
    }

    /// For D > 10 it is [`Self::approach`] instead.
    pub fn oscillation(&self, pinch: &str) -> Option<Figure> {
        if let Some(exponents) = real_exponents(&1.0, self.dim) {
            return self.approach(pinch, exponents);
        }
        let (base, exponent) = (pinch.replace(' ', ""), decay_exponent(&1.0, self.dim));
        let decay = if pinch.contains('/') {
            format!("({base}){}", superscript(&exponent.to_string()))
        } else {
            base + &superscript(&exponent.to_string())
        };
        let panel = |quantity: F::Quantity| {
            let limit = self.limit(quantity)?;
            let place = |point: &Estimates<F>| {
                let inputs = [&point[quantity], limit, &point[F::PINCH]];
                let undamped = derived(inputs, |[value, limit, pinch]| {
                    (value - limit) / (decay_exponent(&pinch, self.dim) * pinch.ln()).exp()
                });
                (undamped.error < MOST_ERROR)
                    .then(|| [derived([&point[F::PINCH]], |[pinch]| pinch.ln()), undamped])
            };
            let labels = [format!("ln({pinch})"), format!("{} / {decay}", offset_label(quantity))];
            let mut panel = self.panel(labels, quantity, 0.0, &place);
            let law = self.spiral.double_roots.iter().find(|(name, _)| *name == quantity.name());
            if let (Some((_, law)), [first, .., last]) = (law, &panel.datasets[0].points[..]) {
                let at = |end: &[Value; 2]| {
                    let place = Estimate::new(&end[0].number, &1e-12);
                    [end[0], derived([&law.a, &law.b, &place], |[a, b, ln_pinch]| a * ln_pinch + b)]
                };
                panel.datasets.push(Dataset::new(
                    "a ln p + b",
                    Style::Dashes,
                    Colour::Black,
                    [first, last].map(at),
                ));
            }
            Some(panel.with_legend())
        };
        let shows = match self.spiral.predicted {
            Some(_) => "Each oscillation then shows at full size.",
            None => {
                "In D = 10 what is left tends to a straight line in ln p, where p is the length that pinches off."
            }
        };
        Some(Figure {
            name: "oscillation",
            caption: format!(
                "The distance from the merger values, divided by the decay that the double cone predicts, {decay}. \
                 {shows} Dots are the turning points of the quantity itself. The curves end where the errors would show."
            ),
            columns: 2,
            panels: Self::THERMODYNAMIC.into_iter().map(panel).collect::<Option<_>>()?,
        })
    }
}
