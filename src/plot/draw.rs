//! A figure as SVG, PDF and PNG.

use std::collections::HashSet;
use std::io;

use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::axis::AxisRange;
use super::canvas::{self, Canvas};
use super::figure::{CELLS, Colour, Dataset, Figure, Panel, Style};
use super::pdf::Page;

const PANEL: [u32; 2] = [1200, 900];
const LONE_PANEL: [u32; 2] = [2000, 1400];
/// The width of the column of insets. It stands beside its panel, where it hides nothing.
const INSETS: u32 = 1000;
const FONT: &str = "DejaVu Sans, Verdana, sans-serif";
const TEXT: i32 = 40;
/// Okabe and Ito's colours, which colour-blind readers tell apart.
const PALETTE: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];

type Area<'a> = DrawingArea<Canvas<'a>, Shift>;
type DrawResult<T = ()> = Result<T, DrawingAreaErrorKind<io::Error>>;

/// The `tag` stands in its upper right corner.
pub(super) fn svg_pdf_and_png(figure: &Figure, tag: &str) -> io::Result<[Vec<u8>; 3]> {
    let (columns, rows) = (figure.columns, figure.panels.len().div_ceil(figure.columns));
    let [width, height] = if figure.panels.len() == 1 { LONE_PANEL } else { PANEL };
    let has_insets = figure.panels.iter().any(|panel| !panel.insets.is_empty());
    let width = if has_insets { width - INSETS / 4 + INSETS } else { width };
    let size = (width * columns as u32, height * rows as u32 + TEXT as u32);
    let (mut text, mut picture, mut pdf) = (String::new(), canvas::picture(size)?, Page::new(size));
    let page = Canvas::new(SVGBackend::with_string(&mut text, size), &mut picture, &mut pdf)?
        .into_drawing_area();
    let draw = || {
        page.fill(&WHITE)?;
        let corner = TextStyle::from((FONT, TEXT)).pos(Pos::new(HPos::Right, VPos::Top));
        page.draw_text(tag, &corner, (size.0 as i32 - TEXT, TEXT / 3))?;
        page.margin(TEXT, 0, 0, 0)
            .split_evenly((rows, columns))
            .iter()
            .zip(&figure.panels)
            .try_for_each(|(area, panel)| draw_panel(area, panel))?;
        page.present()
    };
    draw().map_err(io::Error::other)?;
    drop(page);
    Ok([text.into_bytes(), pdf.into_bytes(), picture.encode_png().map_err(io::Error::other)?])
}

fn shade(scale: &AxisRange, value: f64) -> RGBColor {
    ViridisRGB::get_color(scale.share(value).clamp(0.0, 1.0) as f32)
}

fn rgb(colour: Colour, scale: &AxisRange) -> RGBColor {
    match colour {
        Colour::Black => BLACK,
        Colour::Palette(index) => PALETTE[index % PALETTE.len()],
        Colour::Scale(value) => shade(scale, value),
    }
}

fn draw_panel(area: &Area<'_>, panel: &Panel) -> DrawResult {
    // The centres of the outer cells are half a cell from the edge.
    let margin = if panel.cells.is_empty() { 0.04 } else { 0.5 / (CELLS - 1) as f64 };
    let points = || panel.datasets.iter().flat_map(|dataset| &dataset.points);
    let [x, y] = [0, 1].map(|axis| {
        let of_cells = panel.cells.iter().map(|cell| cell[axis].number);
        AxisRange::around(
            points()
                .map(|point| point[axis].number)
                .chain(of_cells)
                .chain(panel.reach[axis].iter().copied()),
            margin,
        )
    });
    let of_datasets = panel.datasets.iter().filter_map(|dataset| {
        if let Colour::Scale(value) = dataset.colour { Some(value) } else { None }
    });
    let scale =
        AxisRange::around(panel.cells.iter().map(|cell| cell[2].number).chain(of_datasets), 0.0);

    let mut area = area.clone();
    if !panel.insets.is_empty() {
        let column;
        (area, column) = area.split_horizontally(area.dim_in_pixel().0 - INSETS);
        let parts = column.split_evenly((panel.insets.len(), 1));
        parts.iter().zip(&panel.insets).try_for_each(|(part, inset)| draw_panel(part, inset))?;
    }
    let mut area = area.margin(TEXT / 2, TEXT / 4, TEXT / 4, TEXT);
    if panel.has_legend {
        area = draw_legend(&area, &panel.datasets, &scale)?;
    }
    if let Some(label) = &panel.scale {
        let bar;
        (area, bar) = area.split_horizontally(area.dim_in_pixel().0 as i32 - TEXT * 11 / 2);
        draw_scale(&bar, label, &scale)?;
    }
    let mut chart = ChartBuilder::on(&area)
        .x_label_area_size(TEXT * 5 / 2)
        .y_label_area_size(TEXT * 7 / 2)
        .build_cartesian_2d(x.range.clone(), y.range.clone())?;
    let ticks = if area.dim_in_pixel().0 < 1000 { 5 } else { 8 };
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(RGBColor(228, 228, 228).stroke_width(2))
        .axis_style(BLACK.stroke_width(2))
        .set_all_tick_mark_size(TEXT / 4)
        .label_style((FONT, TEXT * 9 / 10))
        .axis_desc_style((FONT, TEXT))
        .x_labels(ticks)
        .y_labels(ticks)
        .x_label_formatter(&|place| x.tick(*place))
        .y_label_formatter(&|place| y.tick(*place))
        .x_desc(x.label(&panel.labels[0]))
        .y_desc(y.label(&panel.labels[1]))
        .draw()?;

    // Cells overlap a little, or seams would show between them.
    let [wide, high] =
        [&x, &y].map(|axis| 0.56 * (axis.range.end - axis.range.start) / CELLS as f64);
    chart.draw_series(panel.cells.iter().map(|[at_x, at_y, value]| {
        let (at_x, at_y) = (x.place(at_x.number), y.place(at_y.number));
        let corners = [(at_x - wide, at_y - high), (at_x + wide, at_y + high)];
        Rectangle::new(corners, shade(&scale, value.number).filled())
    }))?;
    let (origin_x, origin_y) = area.get_base_pixel();
    for dataset in &panel.datasets {
        let units = dataset.points.iter().map(|[at_x, at_y]| {
            let (right, down) = chart.backend_coord(&(x.place(at_x.number), y.place(at_y.number)));
            (right - origin_x, down - origin_y)
        });
        draw_marks(&area, units.collect(), dataset.style, rgb(dataset.colour, &scale))?;
    }
    Ok(())
}

fn draw_marks(
    area: &Area<'_>,
    mut units: Vec<(i32, i32)>,
    style: Style,
    rgb: RGBColor,
) -> DrawResult {
    units.dedup();
    let radius = match style {
        Style::Line => return area.draw(&PathElement::new(units, rgb.stroke_width(4))),
        Style::Dashes => {
            return area.draw(&DashedPathElement::new(units, 18, 12, rgb.stroke_width(4)));
        }
        Style::LineAndDots => {
            area.draw(&PathElement::new(units.clone(), rgb.stroke_width(4)))?;
            9
        }
        Style::Dots => 9,
        Style::Rings => {
            return units
                .into_iter()
                .try_for_each(|centre| area.draw(&Circle::new(centre, 14, rgb.stroke_width(4))));
        }
        Style::SmallDots => 3,
    };
    // A dot that would hide behind another only makes the file larger.
    let mut taken = HashSet::new();
    units.retain(|(right, down)| taken.insert((right / 3, down / 3)));
    units.into_iter().try_for_each(|centre| area.draw(&Circle::new(centre, radius, rgb.filled())))
}

/// Draws it above the axes, where it hides nothing, and returns the room that is left.
fn draw_legend<'a>(
    area: &Area<'a>,
    datasets: &[Dataset],
    scale: &AxisRange,
) -> DrawResult<Area<'a>> {
    let style = TextStyle::from((FONT, TEXT * 9 / 10)).pos(Pos::new(HPos::Left, VPos::Center));
    let (start, mut named) = (TEXT * 7 / 2, HashSet::new());
    let (mut right, mut down) = (start, TEXT / 2);
    for dataset in datasets.iter().filter(|of| !of.points.is_empty() && named.insert(&of.name)) {
        let width = TEXT * 2 + TEXT * dataset.name.chars().count() as i32 * 47 / 100;
        if right > start && right + width > area.dim_in_pixel().0 as i32 {
            (right, down) = (start, down + TEXT);
        }
        let sample = if matches!(dataset.style, Style::Dots | Style::Rings) {
            vec![(right + TEXT / 2, down)]
        } else {
            vec![(right, down), (right + TEXT * 6 / 5, down)]
        };
        draw_marks(area, sample, dataset.style, rgb(dataset.colour, scale))?;
        area.draw_text(&dataset.name, &style, (right + TEXT * 3 / 2, down))?;
        right += width;
    }
    Ok(area.margin(down + TEXT * 3 / 4, 0, 0, 0))
}

fn draw_scale(area: &Area<'_>, label: &str, scale: &AxisRange) -> DrawResult {
    let mut bar = ChartBuilder::on(area)
        .margin_left(TEXT / 2)
        .margin_bottom(TEXT * 5 / 2)
        .right_y_label_area_size(TEXT * 17 / 4)
        .build_cartesian_2d(0.0..1.0, scale.range.clone())?;
    bar.configure_mesh()
        .disable_mesh()
        .label_style((FONT, TEXT * 9 / 10))
        .axis_desc_style((FONT, TEXT))
        .y_labels(8)
        .y_label_formatter(&|place| scale.tick(*place))
        .y_desc(scale.label(label))
        .draw()?;
    let at = |step: u8| {
        scale.range.start + (scale.range.end - scale.range.start) * f64::from(step) / 64.0
    };
    let band = |step: u8| {
        let fill = ViridisRGB::get_color(f32::from(step) / 63.0).filled();
        Rectangle::new([(0.0, at(step)), (1.0, at(64))], fill)
    };
    bar.draw_series((0..64).map(band)).map(drop)
}
