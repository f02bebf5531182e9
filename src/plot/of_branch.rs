//! The figures of the quantities along a branch.

use blackstring_precision::{Dual, Mp, Scalar};

use super::figure::{Figure, Ink, Mark, Panel, Trace, Value};
use crate::accuracy::Estimate;
use crate::analysis::{Merger, SpiralOf, TurningPointOf, smoothed, spiral};
use crate::continuation::Record;
use crate::family::string::{Quantities, Quantity, Strings};
use crate::physics::double_cone::decay_exponent;

type Point = Quantities<Estimate>;

const THERMODYNAMIC: [Quantity; 4] =
    [Quantity::Mass, Quantity::Tension, Quantity::Temperature, Quantity::Entropy];
/// The turning points that a magnification starts from. Each shows the next one too.
const MAGNIFIED: [usize; 2] = [1, 3];
/// The largest error that a point may have, as a share of the feature that it belongs to.
const MOST_BLUR: f64 = 0.02;

/// The symbol of a quantity, and of its unit.
fn symbols(quantity: Quantity) -> [&'static str; 2] {
    match quantity {
        Quantity::Mass => ["M", "M₀"],
        Quantity::Tension => ["n", "n₀"],
        Quantity::Temperature => ["T", "T₀"],
        Quantity::Entropy => ["S", "S₀"],
        Quantity::RMin => ["Rₘᵢₙ", "r₀"],
        Quantity::RMax => ["Rₘₐₓ", "r₀"],
        Quantity::HorizonLength => ["horizon length", "L"],
        Quantity::BetaC | Quantity::Lambda => [quantity.name(), "1"],
    }
}

fn label(quantity: Quantity) -> String {
    symbols(quantity).join(" / ")
}

fn offset_label(quantity: Quantity) -> String {
    let [symbol, unit] = symbols(quantity);
    format!("({symbol} − {symbol}*) / {unit}")
}

/// Computed in full precision, and only then rounded.
fn derived<const N: usize>(
    inputs: [&Estimate; N],
    function: impl Fn([Dual<Mp, N>; N]) -> Dual<Mp, N>,
) -> Value {
    (&Estimate::propagated(inputs, function)).into()
}

pub(super) struct BranchFigures<'a> {
    dim: u32,
    curve: Vec<Point>,
    spiral: SpiralOf<TurningPointOf<Quantity, Point>>,
    /// There is none for D > 10.
    merger: Option<&'a Merger>,
}

impl<'a> BranchFigures<'a> {
    pub const NAMES: [&'static str; 6] =
        ["geometry", "thermodynamics", "spiral", "logarithmic-spiral", "oscillation", "horizon"];

    pub fn new(dim: u32, points: &[Record<Strings>], merger: Option<&'a Merger>) -> Self {
        Self { dim, curve: smoothed::<Strings>(points), spiral: spiral::<Strings>(points), merger }
    }

    pub fn all(&self) -> Vec<Figure> {
        let always = [self.geometry(), self.thermodynamics(), self.mass_and_tension()];
        always.into_iter().chain(self.logarithmic_spiral()).chain(self.oscillation()).collect()
    }

    fn limit(&self, quantity: Quantity) -> Option<&'a Estimate> {
        self.merger?.quantities().find(|(of, _)| *of == quantity).map(|(_, limit)| limit)
    }

    fn offset(&self, quantity: Quantity, point: &Point) -> Option<Value> {
        Some(derived([&point[quantity], self.limit(quantity)?], |[value, limit]| value - limit))
    }

    fn turns(&self, quantity: Quantity) -> impl Iterator<Item = &Point> {
        self.spiral
            .turning_points
            .iter()
            .filter(move |turn| turn.of == quantity)
            .map(|turn| &turn.quantities)
    }

    /// The curve from λ = `start` on, with the turning points of `quantity`.
    fn panel(
        &self,
        [x, y]: [String; 2],
        quantity: Quantity,
        start: f64,
        place: impl Fn(&Point) -> Option<[Value; 2]>,
    ) -> Panel {
        let shown = |point: &Point| place(point).filter(|_| point.lambda.to_f64() >= start);
        let line =
            Trace::new("branch", Mark::Line, Ink::Palette(0), self.curve.iter().filter_map(shown));
        let turns = Trace::new(
            "turning points",
            Mark::Dots,
            Ink::Palette(1),
            self.turns(quantity).filter_map(shown),
        );
        Panel::new(x, y, vec![line, turns])
    }

    /// Where each magnification of `quantity` starts: a little before its turning point.
    fn magnifications(&self, quantity: Quantity) -> impl Iterator<Item = f64> {
        let start = move |index| {
            self.merger.and(self.turns(quantity).nth(index)).map(|turn| turn.lambda.to_f64() / 1.8)
        };
        MAGNIFIED.into_iter().filter_map(start)
    }

    /// One quantity against 1/(1 + λ): whole, and then magnified.
    fn against_lambda(&self, quantity: Quantity) -> Vec<Panel> {
        let (x, across) = (
            || "1 / (1 + λ)".to_owned(),
            |point: &Point| derived([&point.lambda], |[lambda]| lambda.add_int(1).recip()),
        );
        let whole = self.panel([x(), label(quantity)], quantity, 0.0, |point| {
            Some([across(point), (&point[quantity]).into()])
        });
        let magnified = self.magnifications(quantity).map(|start| {
            self.panel([x(), offset_label(quantity)], quantity, start, |point| {
                Some([across(point), self.offset(quantity, point)?])
            })
        });
        [whole].into_iter().chain(magnified).collect()
    }

    fn geometry(&self) -> Figure {
        let mut panels = self.against_lambda(Quantity::RMax);
        panels.extend(
            [Quantity::RMin, Quantity::HorizonLength]
                .into_iter()
                .flat_map(|quantity| self.against_lambda(quantity)),
        );
        Figure {
            name: "geometry",
            caption: "The greatest and least areal radius of the horizon, and its proper length. Dots are turning points; \
                      where there are any, further panels magnify them about the merger value, which has a star.".into(),
            columns: if panels.len() == 4 { 2 } else { 3 },
            panels,
        }
    }

    fn thermodynamics(&self) -> Figure {
        let rows = THERMODYNAMIC.map(|quantity| self.against_lambda(quantity));
        let shown = rows.iter().map(Vec::len).min().unwrap_or(1);
        Figure {
            name: "thermodynamics",
            caption: "Mass, relative tension, temperature and entropy, over those of the uniform string. Dots are turning points; \
                      where there are any, the columns to the right magnify them from the second and from the fourth on.".into(),
            columns: shown.max(2),
            panels: rows.into_iter().flat_map(|row| row.into_iter().take(shown)).collect(),
        }
    }

    fn mass_and_tension(&self) -> Figure {
        let pair = [Quantity::Tension, Quantity::Mass];
        let mut panel = self.panel(pair.map(label), Quantity::Mass, 0.0, |point| {
            Some(pair.map(|quantity| (&point[quantity]).into()))
        });
        let offsets =
            |point: &Point| Some([self.offset(pair[0], point)?, self.offset(pair[1], point)?]);
        let inset = |start| self.panel(pair.map(offset_label), Quantity::Mass, start, offsets);
        panel.insets = self.magnifications(Quantity::Mass).map(inset).collect();
        Figure {
            name: "spiral",
            caption: "Mass against relative tension, from the uniform string at (1, 1). Dots are the turning points of the mass. \
                      Insets magnify the curve about the merger point, from the second and from the fourth of them on.".into(),
            columns: 1,
            panels: vec![panel],
        }
    }

    fn logarithmic_spiral(&self) -> Option<Figure> {
        let merger = self.merger?;
        let rescaled = |point: &Point| {
            let inputs = [&point.tension, &merger.tension, &point.mass, &merger.mass];
            let place = [0, 1].map(|axis| {
                derived(inputs, |[tension, final_tension, mass, final_mass]| {
                    let offsets = [tension - final_tension, mass - final_mass];
                    let distance = (offsets[0].square() + offsets[1].square()).sqrt();
                    distance.ln() / distance * &offsets[axis]
                })
            });
            let radius = place[0].number.hypot(place[1].number);
            place.iter().all(|value| value.error < MOST_BLUR * radius).then_some(place)
        };
        let labels = ["(n − n*) ln d / (n₀ d)", "(M − M*) ln d / (M₀ d)"].map(String::from);
        Some(Figure {
            name: "logarithmic-spiral",
            caption: "The spiral rescaled as in arXiv:1607.03099, where d is the distance from the merger point in the plane of n/n₀ and M/M₀. \
                      Its inner turns come to lie outside, and evenly spaced turns mean that they shrink geometrically.".into(),
            columns: 1,
            panels: vec![self.panel(labels, Quantity::Mass, 0.0, rescaled)],
        })
    }

    fn oscillation(&self) -> Option<Figure> {
        let panel = |quantity: Quantity| {
            let limit = self.limit(quantity)?;
            let place = |point: &Point| {
                let undamped =
                    derived([&point[quantity], limit, &point.r_min], |[value, limit, r_min]| {
                        (value - limit) / (decay_exponent(&r_min, self.dim) * r_min.ln()).exp()
                    });
                (undamped.error < MOST_BLUR)
                    .then(|| [derived([&point.r_min], |[r_min]| r_min.ln()), undamped])
            };
            let labels =
                ["ln(Rₘᵢₙ / r₀)".to_owned(), format!("{} / decay", offset_label(quantity))];
            Some(self.panel(labels, quantity, 0.0, place))
        };
        Some(Figure {
            name: "oscillation",
            caption: format!(
                "The distance from the merger values, divided by the decay that the double cone predicts, (Rₘᵢₙ/r₀)^{}. \
                 For D < 10 each oscillation then shows at full size. Dots are the turning points of the quantity itself. The curves end where the errors would show.",
                decay_exponent(&1.0, self.dim)
            ),
            columns: 2,
            panels: THERMODYNAMIC.into_iter().map(panel).collect::<Option<_>>()?,
        })
    }
}
