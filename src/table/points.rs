//! A table of points: the headings of coordinates, with their units.

use std::io::Read;

use super::fault::fault;
use super::layout::Wanted;
use super::lines::read_text;
use super::rows::Reader;
use crate::error::{Result, shown};
use crate::run::{Options, Units};
use crate::solution::{Coordinate, Coordinates, Points, Unit};
use crate::written::Written;

/// Without case, spaces and the marks of TeX, and with one sign for a ratio: `$r / r_{0}$` is `r/r0`.
fn plain(text: &str) -> String {
    let text = format!(" {}", text.to_lowercase().replace('₀', "0").replace('_', " "));
    let text = text.replace("in units of ", "in ").replace("(in ", "(").replace("[in ", "[");
    let text = text.replace(" over ", "/").replace(" in ", "/");
    text.replace(|letter: char| letter.is_whitespace() || "{}$\\".contains(letter), "")
}

/// A unit on its own: `L`, `[r0]`, `in L`.
fn unit(text: &str) -> Option<Unit> {
    match plain(text).trim_start_matches(['/', '[', '(']).trim_end_matches([']', ')']) {
        "r0" => Some(Unit::R0),
        "l" | "lgl" => Some(Unit::L),
        _ => None,
    }
}

/// What a heading says after the name of this coordinate, or `None` if it is that of something else.
fn after_name(heading: &str, coordinate: &Coordinate) -> Option<String> {
    let text = plain(heading);
    let rest = text.trim_end_matches("[-]").strip_prefix(coordinate.name)?;
    (rest.is_empty() || rest.starts_with(['/', '[', '('])).then(|| rest.to_owned())
}

/// Whether a heading is the coordinate's inverse: `r0/r` or `1/r`, and for a hole `1/(1+x)`.
fn is_inverse(heading: &str, coordinate: &Coordinate) -> bool {
    let [found, own] = [plain(heading), coordinate.heading(Unit::Inverse)];
    let found = found
        .replace("r0", "1")
        .replace(&format!("{}+1", coordinate.name), &format!("1+{}", coordinate.name));
    coordinate.units.contains(&Unit::Inverse) && found == own.replace("r0", "1")
}

fn names(heading: &str, coordinate: &Coordinate) -> bool {
    is_inverse(heading, coordinate) || after_name(heading, coordinate).is_some()
}

/// The index of a coordinate's column, and the unit that the table states for it.
fn column(reader: &Reader, coordinate: &Coordinate) -> Result<(usize, Option<Unit>)> {
    let (all, name) = (reader.names(), coordinate.name);
    let refuse = |cause: String| Err(reader.fault_of_names(&cause));
    let mut found: Vec<usize> = (0..all.len()).filter(|&at| names(&all[at], coordinate)).collect();
    // Beside an r, an R is another quantity.
    if found.iter().any(|&at| all[at] == name) {
        found.retain(|&at| all[at] != name.to_uppercase());
    }
    let &[at] = &found[..] else {
        return refuse(format!(
            "the header must name {name} once, and does so {} times",
            found.len()
        ));
    };
    let mut stated = is_inverse(&all[at], coordinate).then_some(Unit::Inverse);
    let texts = [after_name(&all[at], coordinate).unwrap_or_default(), reader.units[at].clone()];
    for text in texts.iter().filter(|text| !text.is_empty()) {
        let (heading, text, known) = (shown(&all[at]), shown(text), coordinate.headings());
        match unit(&text) {
            None => {
                return refuse(format!(
                    "the unit of \"{heading}\" is \"{text}\", which is unknown; give {known}"
                ));
            }
            Some(unit) if stated.replace(unit).is_some_and(|other| other != unit) => {
                return refuse(format!(
                    "the unit of \"{heading}\" is \"{text}\", which goes against its name"
                ));
            }
            Some(_) => {}
        }
    }
    Ok((at, stated))
}

/// Reads a table of points, and says in a note how. The `given` names override its header.
pub(crate) fn read_coordinates(
    source: &mut dyn Read,
    coordinates: &'static Coordinates,
    given: Option<&str>,
    options: &Options,
) -> Result<Points> {
    let control = options.control.for_call();
    let wanted = Wanted {
        is_name: &|heading| coordinates.iter().any(|coordinate| names(heading, coordinate)),
        is_text: |_| false,
        takes_one: false,
        is_unit: |cell| unit(cell).is_some(),
        example: &coordinates.each_ref().map(|coordinate| coordinate.name).join(","),
        is_implied: true,
    };
    let text = read_text(source, &control)?;
    let reader = Reader::new(&text, &wanted, given, &control)?;
    let columns = [column(&reader, &coordinates[0])?, column(&reader, &coordinates[1])?];
    let usual = if options.units == Units::Circle { Unit::L } else { Unit::R0 };
    let (places, units) = (columns.map(|it| it.0), columns.map(|it| it.1.unwrap_or(usual)));
    let mut points = Points::with_rows(coordinates, units, Vec::new())?;
    let contents = reader.read(&places, &control, &mut |cells, _, line| {
        if cells.iter().any(Written::has_error) {
            return Err(fault(line, "a coordinate is exact, and has no error"));
        }
        points.push_line([0, 1].map(|column| cells[column].value.clone()), line)
    })?;
    let meaning = |column: usize| {
        let unit = match units[column] {
            Unit::R0 => "in units of r0".into(),
            Unit::L => "in units of L".into(),
            Unit::Inverse => format!("as {}", points.headings()[column]),
        };
        format!("{} from column {}, {unit}", coordinates[column].name, places[column] + 1)
    };
    control.note(&reader.describe(&contents, &[0, 1].map(meaning)));
    Ok(points)
}
