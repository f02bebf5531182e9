//! Astropy's ECSV, whose comments at the top are YAML that gives each column's unit.

use yaml_rust2::parser::{Event, Parser};

use super::fault::fault;
use crate::error::Result;
use crate::run::Control;

const MOST_HEAD_BYTES: usize = 1 << 20;
/// The memory that the parser may take, for each byte of deeply nested YAML.
const PARSING_BYTES: u64 = 120;

/// A unit that is not given is an empty text.
#[derive(Default)]
pub(super) struct Column {
    pub name: String,
    pub unit: String,
}

/// The columns that the head of `text` lists, if that is ECSV.
pub(super) fn columns(text: &str, control: &Control) -> Result<Option<Vec<Column>>> {
    if !text.starts_with("# %ECSV") {
        return Ok(None);
    }
    let lines = text.lines().map_while(|line| line.strip_prefix('#'));
    let bytes: usize = lines.clone().map(|line| line.len() + 2).sum();
    if bytes > MOST_HEAD_BYTES {
        return Err(fault(
            1,
            format!("the head of an ECSV table has at most {MOST_HEAD_BYTES} bytes"),
        ));
    }
    control.require_memory(PARSING_BYTES * bytes as u64)?;
    // The first line is no YAML, and one that starts with ## is a comment in it.
    let yaml: Vec<&str> =
        lines.skip(1).map(|line| line.strip_prefix(' ').unwrap_or(line)).collect();
    let yaml = yaml.join("\n");
    // The YAML is read as events. Building a tree would expand aliases, and a few lines of those
    // can make billions of nodes.
    let (mut parser, mut columns) = (Parser::new_from_str(&yaml), Vec::<Column>::new());
    // For each open list `None`, and for each open mapping the key whose value comes next.
    let mut path: Vec<Option<Option<String>>> = Vec::new();
    loop {
        let (event, place) = parser.next_token().map_err(|cause| {
            fault(cause.marker().line() + 1, "the head of this ECSV table is not valid YAML")
        })?;
        let in_columns = matches!(&path[..], [Some(Some(key)), None, ..] if key == "datatype");
        let field = match (path.get(2..), columns.last_mut().filter(|_| in_columns)) {
            (Some([Some(Some(key))]), Some(column)) if key == "name" => Some(&mut column.name),
            (Some([Some(Some(key))]), Some(column)) if key == "unit" => Some(&mut column.unit),
            _ => None,
        };
        match (field, &event) {
            (Some(field), Event::Scalar(text, ..)) => field.clone_from(text),
            (Some(_), _) => {
                return Err(fault(place.line() + 1, "a name or a unit must be plain text"));
            }
            _ => {}
        }
        let finished = match event {
            Event::StreamEnd => return Ok(Some(columns)),
            Event::MappingStart(..) | Event::SequenceStart(..) => {
                columns.extend((in_columns && path.len() == 2).then(Column::default));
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
