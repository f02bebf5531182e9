//! A backend for plotters that draws everything three times: as SVG, as PDF, and as pixels for the PNG.

use std::io;

use plotters::prelude::{DrawingBackend, FontTransform, SVGBackend};
use plotters::style::text_anchor::{HPos, VPos};
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingErrorKind,
};
use tiny_skia::{FillRule, Paint, Path, PathBuilder, Pixmap, Rect, Stroke, Transform};
use ttf_parser::{Face, OutlineBuilder};

use super::pdf::Page;

/// plotters rounds to whole units, so the drawing is larger than the picture.
const PIXELS_A_UNIT: f32 = 0.5;
/// plotters divides a text size by this to get the font size of its SVG.
const TEXT_SIZE: f32 = 1.24;
/// How far plotters sets the baseline below an anchor at the top or in the middle, in ems.
const DROP_FROM_TOP: f32 = 0.76;
const DROP_FROM_MIDDLE: f32 = 0.27;

type BackendResult = Result<(), DrawingErrorKind<io::Error>>;

pub(super) struct Canvas<'a> {
    svg: SVGBackend<'a>,
    picture: &'a mut Pixmap,
    page: &'a mut Page,
    /// It is built into the program.
    font: Face<'static>,
}

/// A blank picture for a page of this size.
pub(super) fn picture((width, height): (u32, u32)) -> io::Result<Pixmap> {
    let [width, height] = [width, height].map(|side| (side as f32 * PIXELS_A_UNIT) as u32);
    Ok(Pixmap::new(width, height).ok_or(io::ErrorKind::InvalidData)?)
}

impl<'a> Canvas<'a> {
    pub fn new(
        svg: SVGBackend<'a>,
        picture: &'a mut Pixmap,
        page: &'a mut Page,
    ) -> io::Result<Self> {
        let font = Face::parse(dejavu::sans::regular(), 0).map_err(io::Error::other)?;
        Ok(Self { svg, picture, page, font })
    }

    /// Fills the path, or strokes it with a line of this `width`.
    fn paint(&mut self, path: Option<Path>, colour: BackendColor, width: Option<u32>) {
        let (Some(path), BackendColor { rgb: (red, green, blue), alpha }) = (path, colour) else {
            return;
        };
        self.page.paint(&path, [red, green, blue], width);
        let (mut paint, scale) =
            (Paint::default(), Transform::from_scale(PIXELS_A_UNIT, PIXELS_A_UNIT));
        paint.set_color_rgba8(red, green, blue, (255.0 * alpha) as u8);
        match width.map(|width| Stroke { width: width as f32, ..Stroke::default() }) {
            Some(stroke) => self.picture.stroke_path(&path, &paint, &stroke, scale, None),
            None => self.picture.fill_path(&path, &paint, FillRule::Winding, scale, None),
        }
    }

    /// The outline of a line of text, in ems and with y upwards, and its width.
    fn outline(&self, text: &str) -> (Option<Path>, f32) {
        let (mut all, mut width) = (PathBuilder::new(), 0.0);
        let em = f32::from(self.font.units_per_em()).recip();
        for glyph in text.chars().map(|letter| self.font.glyph_index(letter).unwrap_or_default()) {
            let (mut pen, place) =
                (Pen::default(), Transform::from_scale(em, em).post_translate(width, 0.0));
            self.font.outline_glyph(glyph, &mut pen);
            if let Some(path) = pen.0.finish().and_then(|path| path.transform(place)) {
                all.push_path(&path);
            }
            width += em * f32::from(self.font.glyph_hor_advance(glyph).unwrap_or(0));
        }
        (all.finish(), width)
    }
}

fn polyline(points: &[BackendCoord]) -> Option<Path> {
    let (mut path, &(x, y)) = (PathBuilder::new(), points.first()?);
    path.move_to(x as f32, y as f32);
    points[1..].iter().for_each(|&(x, y)| path.line_to(x as f32, y as f32));
    path.finish()
}

impl DrawingBackend for Canvas<'_> {
    type ErrorType = io::Error;

    fn get_size(&self) -> (u32, u32) {
        self.svg.get_size()
    }

    fn ensure_prepared(&mut self) -> BackendResult {
        self.svg.ensure_prepared()
    }

    fn present(&mut self) -> BackendResult {
        self.svg.present()
    }

    fn draw_pixel(&mut self, (x, y): BackendCoord, colour: BackendColor) -> BackendResult {
        self.draw_rect((x, y), (x + 1, y + 1), &colour, true)
    }

    fn draw_line<S: BackendStyle>(
        &mut self,
        from: BackendCoord,
        to: BackendCoord,
        style: &S,
    ) -> BackendResult {
        self.paint(polyline(&[from, to]), style.color(), Some(style.stroke_width()));
        self.svg.draw_line(from, to, style)
    }

    fn draw_rect<S: BackendStyle>(
        &mut self,
        from: BackendCoord,
        to: BackendCoord,
        style: &S,
        fill: bool,
    ) -> BackendResult {
        let rect = Rect::from_ltrb(from.0 as f32, from.1 as f32, to.0 as f32, to.1 as f32);
        self.paint(rect.map(PathBuilder::from_rect), style.color(), (!fill).then_some(1));
        self.svg.draw_rect(from, to, style, fill)
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        path: I,
        style: &S,
    ) -> BackendResult {
        let points: Vec<_> = path.into_iter().collect();
        self.paint(polyline(&points), style.color(), Some(style.stroke_width()));
        self.svg.draw_path(points, style)
    }

    fn draw_circle<S: BackendStyle>(
        &mut self,
        centre: BackendCoord,
        radius: u32,
        style: &S,
        fill: bool,
    ) -> BackendResult {
        let circle = PathBuilder::from_circle(centre.0 as f32, centre.1 as f32, radius as f32);
        self.paint(circle, style.color(), (!fill).then(|| style.stroke_width()));
        self.svg.draw_circle(centre, radius, style, fill)
    }

    fn draw_text<S: BackendTextStyle>(
        &mut self,
        text: &str,
        style: &S,
        at: BackendCoord,
    ) -> BackendResult {
        let ((outline, width), size) = (self.outline(text), style.size() as f32 / TEXT_SIZE);
        let left = match style.anchor().h_pos {
            HPos::Left => 0.0,
            HPos::Center => width / 2.0,
            HPos::Right => width,
        };
        let drop = match style.anchor().v_pos {
            VPos::Top => DROP_FROM_TOP,
            VPos::Center => DROP_FROM_MIDDLE,
            VPos::Bottom => -DROP_FROM_MIDDLE,
        };
        let degrees = match style.transform() {
            FontTransform::None => 0.0,
            FontTransform::Rotate90 => 90.0,
            FontTransform::Rotate180 => 180.0,
            FontTransform::Rotate270 => 270.0,
        };
        let place =
            Transform::from_translate(-left, -drop).post_scale(size, -size).post_rotate(degrees);
        let place = place.post_translate(at.0 as f32, at.1 as f32);
        self.paint(outline.and_then(|outline| outline.transform(place)), style.color(), None);
        self.svg.draw_text(text, style, at)
    }
}

#[derive(Default)]
struct Pen(PathBuilder);

impl OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}
