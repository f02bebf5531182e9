//! The page that shows all figures.

use std::io::{self, Write};
use std::path::Path;

use super::figure::Figure;
use crate::store::Source;

pub(super) const NAME: &str = "index.html";
const MOST_BYTES: u64 = 1 << 20;
const LINK: &str = "<a href=\"";

const STYLE: &str = "body { font-family: sans-serif; max-width: 75rem; margin: 2rem auto; padding: 0 1rem; line-height: 1.4 } \
figure { margin: 0 0 3rem } img { max-width: 100%; max-height: 90vh }";

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;")
}

pub(super) fn write(
    out: &mut dyn Write,
    title: &str,
    figures: &[Figure],
    table: Option<&str>,
) -> io::Result<()> {
    let title = escaped(title);
    writeln!(out, "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">")?;
    writeln!(out, "<meta name=\"viewport\" content=\"width=device-width\">")?;
    writeln!(out, "<title>{title}</title>\n<style>{STYLE}</style>\n<h1>{title}</h1>")?;
    for Figure { name, caption, .. } in figures {
        let links = ["svg", "pdf", "png", "csv"]
            .map(|kind| format!("{LINK}{name}.{kind}\">{}</a>", kind.to_uppercase()));
        writeln!(out, "<figure>\n<img src=\"{name}.svg\" alt=\"{name}\">")?;
        let (caption, links) = (escaped(caption), links.join(" · "));
        writeln!(out, "<figcaption>{caption} {links}</figcaption>\n</figure>")?;
    }
    if let Some(name) = table {
        writeln!(out, "<p>All numbers: {LINK}{name}\">{name}</a></p>")?;
    }
    writeln!(out, "</html>")
}

/// The files that the page in a `folder` links to, if this program wrote it.
pub(super) fn listed_files(folder: &Path) -> Vec<String> {
    let page = Source::File(&folder.join(NAME)).open(MOST_BYTES).ok().map(io::read_to_string);
    let page = page.and_then(Result::ok).filter(|page| page.contains(STYLE)).unwrap_or_default();
    let links = page.split(LINK).skip(1).filter_map(|rest| Some(rest.split_once('"')?.0));
    // A page of version 0.1 does not link the table behind a figure of modes.
    let with_table = |name| match name {
        "mode.csv" => vec![name, "profile.csv"],
        "negative-modes.csv" => vec![name, "modes.csv"],
        _ => vec![name],
    };
    links.filter(|name| !name.contains('/')).flat_map(with_table).map(str::to_owned).collect()
}
