//! Astropy's ECSV, whose comments at the top are YAML that gives each column's unit.

use yaml_rust2::parser::{Event, Parser};

use super::fault::fault;
use crate::error::Result;

/// The comments at the top of an ECSV table.
pub(super) struct EcsvHead {
    pub lines: usize,
    /// The unit of each column, or an empty text.
    pub units: Vec<String>,
}

/// The head of `text`, if that is ECSV.
pub(super) fn head(text: &str) -> Result<Option<EcsvHead>> {
    if !text.starts_with("# %ECSV") {
        return Ok(None);
    }
    let lines: Vec<&str> = text.lines().map_while(|line| line.strip_prefix('#')).collect();
    // The first line is no YAML, and one that starts with ## is a comment in it.
    let yaml: Vec<&str> =
        lines[1..].iter().map(|line| line.strip_prefix(' ').unwrap_or(line)).collect();
    let yaml = yaml.join("\n");
    // The YAML is read as events. Building a tree would expand aliases, and a few lines of those
    // can make billions of nodes.
    let (mut parser, mut units) = (Parser::new_from_str(&yaml), Vec::new());
    // For each open list `None`, and for each open mapping the key whose value comes next.
    let mut path: Vec<Option<Option<String>>> = Vec::new();
    loop {
        let (event, place) = parser.next_token().map_err(|cause| {
            fault(cause.marker().line() + 1, "the head of this ECSV table is not valid YAML")
        })?;
        let in_columns = matches!(&path[..], [Some(Some(key)), None, ..] if key == "datatype");
        let is_unit = in_columns && matches!(&path[2..], [Some(Some(key))] if key == "unit");
        let finished = match event {
            Event::StreamEnd => return Ok(Some(EcsvHead { lines: lines.len(), units })),
            Event::Scalar(text, ..) if is_unit => {
                units.pop();
                units.push(text);
                String::new()
            }
            _ if is_unit => return Err(fault(place.line() + 1, "a unit must be plain text")),
            Event::MappingStart(..) | Event::SequenceStart(..) => {
                units.extend((in_columns && path.len() == 2).then(String::new));
                path.push(matches!(event, Event::MappingStart(..)).then_some(None));
                continue;
            }
            Event::MappingEnd | Event::SequenceEnd => {
                path.pop();
                String::new()
            }
            Event::Scalar(text, ..) => text,
            Event::Alias(_) => String::new(),
            _ => continue,
        };
        if let Some(Some(key)) = path.last_mut() {
            *key = key.is_none().then_some(finished);
        }
    }
}
