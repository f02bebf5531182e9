//! What a figure shows, apart from how it is drawn.

use std::io::{self, Write};

use blackstring_precision::{Dual, Mp};

use crate::accuracy::Estimate;

/// A number that is ready for the picture, with a bound on its error.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Value {
    pub number: f64,
    pub error: f64,
}

impl Value {
    /// A coordinate or a count, whose only error is the rounding of the picture.
    pub fn place(number: f64) -> Self {
        Self { number, error: 1e-7 * number.abs() }
    }

    /// The logarithm of a residual or a coefficient.
    pub fn logarithm(number: f64) -> Self {
        Self { number, error: 0.01 }
    }

    pub fn log10(self) -> Self {
        let number = self.number.log10();
        Self { number, error: number - (self.number - self.error).log10() + 1e-14 * number.abs() }
    }

    /// The value and the error, as two cells that hold no digit which the bound does not cover.
    fn cells(self) -> String {
        if self.number == 0.0 && self.error == 0.0 {
            return "0,0".into();
        }
        let estimate =
            Estimate::new(&self.number, &(self.error + f64::EPSILON * self.number.abs()));
        format!("{},{}", estimate.value(), estimate.error())
    }
}

impl From<&Estimate> for Value {
    fn from(estimate: &Estimate) -> Self {
        let [number, error] = estimate.parts::<f64>(());
        Self { number, error }
    }
}

/// A function of some estimates, with its error. It is computed in full precision, and then
/// rounded.
pub(super) fn derived<const N: usize>(
    inputs: [&Estimate; N],
    function: impl Fn([Dual<Mp, N>; N]) -> Dual<Mp, N>,
) -> Value {
    (&Estimate::propagated(inputs, function)).into()
}

/// How the points of a dataset are drawn.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Style {
    Line,
    Dashes,
    LineAndDots,
    Dots,
    SmallDots,
    /// They hide nothing.
    Rings,
}

#[derive(Clone, Copy)]
pub(super) enum Colour {
    Black,
    /// One of the colours that tell datasets apart.
    Palette(usize),
    /// The colour that this value has on the panel's scale.
    Scale(f64),
}

/// One curve, or one set of dots.
pub(super) struct Dataset {
    pub name: String,
    pub style: Style,
    pub colour: Colour,
    pub points: Vec<[Value; 2]>,
}

impl Dataset {
    /// Leaves out what cannot be drawn, such as the logarithm of zero.
    pub fn new(
        name: impl Into<String>,
        style: Style,
        colour: Colour,
        points: impl IntoIterator<Item = [Value; 2]>,
    ) -> Self {
        let is_finite =
            |point: &[Value; 2]| point.iter().all(|value| (value.number + value.error).is_finite());
        let points = points.into_iter().filter(is_finite).collect();
        Self { name: name.into(), style, colour, points }
    }
}

#[derive(Default)]
pub(super) struct Panel {
    /// Of the x and the y axis.
    pub labels: [String; 2],
    pub datasets: Vec<Dataset>,
    pub has_legend: bool,
    /// Values that each axis holds beside those of the data.
    pub reach: [Vec<f64>; 2],
    /// What the colours of the cells, or of [`Colour::Scale`], stand for.
    pub scale: Option<String>,
    /// The centre and the value of each cell of an even grid, row by row.
    pub cells: Vec<[Value; 3]>,
    pub insets: Vec<Panel>,
}

/// The cells of a map along each axis.
pub(super) const CELLS: usize = 48;

/// The centres of the cells that fill a rectangle.
pub(super) fn cell_centres(ranges: [[f64; 2]; 2]) -> Vec<[f64; 2]> {
    let at =
        |[from, to]: [f64; 2], cell: usize| from + (to - from) * (cell as f64 + 0.5) / CELLS as f64;
    (0..CELLS * CELLS)
        .map(|cell| [at(ranges[0], cell % CELLS), at(ranges[1], cell / CELLS)])
        .collect()
}

impl Panel {
    pub fn new(x: impl Into<String>, y: impl Into<String>, datasets: Vec<Dataset>) -> Self {
        Self { labels: [x.into(), y.into()], datasets, ..Self::default() }
    }

    pub fn with_legend(self) -> Self {
        Self { has_legend: true, ..self }
    }

    pub fn with_scale(self, label: impl Into<String>, mut cells: Vec<[Value; 3]>) -> Self {
        cells.retain(|cell| cell[2].number.is_finite());
        Self { scale: Some(label.into()), cells, ..self }
    }

    fn write_rows(&self, name: &str, out: &mut dyn Write) -> io::Result<()> {
        let [x, y] = &self.labels;
        for dataset in &self.datasets {
            for [at, value] in &dataset.points {
                writeln!(
                    out,
                    "{name},{x},{y},{},{},{},,",
                    dataset.name,
                    at.cells(),
                    value.cells()
                )?;
            }
        }
        for cell in &self.cells {
            let series = self.scale.as_deref().unwrap_or_default();
            writeln!(out, "{name},{x},{y},{series},{}", cell.map(Value::cells).join(","))?;
        }
        (1..)
            .zip(&self.insets)
            .try_for_each(|(index, inset)| inset.write_rows(&format!("{name}.{index}"), out))
    }
}

pub(super) struct Figure {
    /// The stem of its files.
    pub name: &'static str,
    pub caption: String,
    pub columns: usize,
    pub panels: Vec<Panel>,
}

impl Figure {
    /// No label or name holds a comma, so nothing is quoted.
    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "panel,x_label,y_label,series,x,x_error,y,y_error,value,value_error")?;
        (1..)
            .zip(&self.panels)
            .try_for_each(|(index, panel): (u32, _)| panel.write_rows(&index.to_string(), out))
    }
}
