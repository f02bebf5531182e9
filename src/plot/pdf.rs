//! A picture as one page of PDF. Its text is drawn as outlines, so it needs no font.

use pdf_writer::{Content, Filter, Finish, Pdf, Rect, Ref};
use tiny_skia::{Path, PathSegment, Point};

/// A lone panel then fills the width of a journal's page.
const POINTS_A_UNIT: f32 = 0.25;

pub(super) struct Page {
    content: Content,
    size: [f32; 2],
}

impl Page {
    pub fn new((width, height): (u32, u32)) -> Self {
        let (mut content, size) =
            (Content::new(), [width, height].map(|side| side as f32 * POINTS_A_UNIT));
        // A page counts upwards, and the drawing downwards.
        content.transform([POINTS_A_UNIT, 0.0, 0.0, -POINTS_A_UNIT, 0.0, size[1]]);
        Self { content, size }
    }

    /// Fills the path, or strokes it with a line of this `width`.
    pub fn paint(&mut self, path: &Path, rgb: [u8; 3], width: Option<u32>) {
        let ([red, green, blue], content) =
            (rgb.map(|part| f32::from(part) / 255.0), &mut self.content);
        match width {
            Some(width) => content.set_stroke_rgb(red, green, blue).set_line_width(width as f32),
            None => content.set_fill_rgb(red, green, blue),
        };
        let mut last = Point::zero();
        for segment in path.segments() {
            match segment {
                PathSegment::MoveTo(to) => content.move_to(to.x, to.y),
                PathSegment::LineTo(to) => content.line_to(to.x, to.y),
                // PDF has only cubic curves. A quadratic one is that whose handles go two thirds of the way.
                PathSegment::QuadTo(by, to) => {
                    let [(x1, y1), (x2, y2)] = [last, to]
                        .map(|end| ((end.x + 2.0 * by.x) / 3.0, (end.y + 2.0 * by.y) / 3.0));
                    content.cubic_to(x1, y1, x2, y2, to.x, to.y)
                }
                PathSegment::CubicTo(one, two, to) => {
                    content.cubic_to(one.x, one.y, two.x, two.y, to.x, to.y)
                }
                PathSegment::Close => content.close_path(),
            };
            if let PathSegment::MoveTo(to)
            | PathSegment::LineTo(to)
            | PathSegment::QuadTo(_, to)
            | PathSegment::CubicTo(.., to) = segment
            {
                last = to;
            }
        }
        if width.is_some() {
            content.stroke()
        } else {
            content.fill_nonzero()
        };
    }

    pub fn into_bytes(self) -> Vec<u8> {
        let (mut pdf, [catalog, tree, page, stream]) = (Pdf::new(), [1, 2, 3, 4].map(Ref::new));
        pdf.catalog(catalog).pages(tree);
        pdf.pages(tree).kids([page]).count(1);
        let mut own = pdf.page(page);
        own.parent(tree)
            .media_box(Rect::new(0.0, 0.0, self.size[0], self.size[1]))
            .contents(stream)
            .resources();
        own.finish();
        let packed = miniz_oxide::deflate::compress_to_vec_zlib(&self.content.finish(), 3);
        pdf.stream(stream, &packed).filter(Filter::FlateDecode);
        pdf.finish()
    }
}
