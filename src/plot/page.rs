//! The page that shows all figures.

use std::io::{self, Write};

use super::figure::Figure;

const STYLE: &str = "body { font-family: sans-serif; max-width: 75rem; margin: 2rem auto; padding: 0 1rem; line-height: 1.4 } \
figure { margin: 0 0 3rem } img { max-width: 100%; max-height: 90vh }";

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;")
}

pub(super) fn write(out: &mut dyn Write, title: &str, figures: &[Figure]) -> io::Result<()> {
    let title = escaped(title);
    writeln!(out, "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">")?;
    writeln!(out, "<meta name=\"viewport\" content=\"width=device-width\">")?;
    writeln!(out, "<title>{title}</title>\n<style>{STYLE}</style>\n<h1>{title}</h1>")?;
    for Figure { name, caption, .. } in figures {
        let links = ["svg", "png", "csv"]
            .map(|kind| format!("<a href=\"{name}.{kind}\">{}</a>", kind.to_uppercase()));
        writeln!(out, "<figure>\n<img src=\"{name}.svg\" alt=\"{name}\">")?;
        let (caption, links) = (escaped(caption), links.join(" · "));
        writeln!(out, "<figcaption>{caption} {links}</figcaption>\n</figure>")?;
    }
    writeln!(out, "</html>")
}
