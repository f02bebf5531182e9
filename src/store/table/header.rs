//! Headers: the names of the columns, their numbers and their units.

use super::cells::{SEPARATORS, filled, split};
use crate::error::shown;
use crate::solution::{Coordinate, Coordinates, Unit};

/// Words of a sentence, which no column is named by.
const PROSE: [&str; 12] =
    ["and", "or", "of", "the", "for", "at", "to", "vs", "versus", "then", "is", "are"];

const TITLE_WORDS: [&str; 7] =
    ["points", "data", "table", "grid", "coordinates", "values", "pairs"];

/// The columns that a table is read for.
#[derive(Clone, Copy)]
pub(super) enum Wanted {
    /// Both coordinates. Without a header they are all that a row holds.
    Coordinates(&'static Coordinates),
    /// All whose headings pass this test.
    Quantities(fn(&str) -> bool),
}

impl Wanted {
    pub fn coordinates(self) -> Option<&'static Coordinates> {
        match self {
            Self::Coordinates(coordinates) => Some(coordinates),
            Self::Quantities(_) => None,
        }
    }

    fn is_name(self, word: &str) -> bool {
        match self {
            Self::Coordinates(all) => all.iter().any(|one| heading(word, one).is_some()),
            Self::Quantities(is_known) => is_known(word),
        }
    }
}

/// One way to read a line as a header.
#[derive(Clone, PartialEq)]
pub(super) struct TableHeader {
    pub separator: char,
    /// The heading of each cell, without its number.
    pub names: Vec<String>,
    /// The indices of the wanted columns.
    pub places: Vec<usize>,
    /// The units that it states for the coordinates.
    pub units: [Option<Unit>; 2],
    /// The number of cells up to the last name, and the number with any empty cells after that.
    pub named: usize,
    pub width: usize,
    /// Why it cannot be used, though it names what is wanted.
    pub flaw: Option<String>,
}

/// What a heading says after a coordinate's name.
#[derive(PartialEq)]
pub(super) enum Stated {
    Nothing,
    Unit(Unit),
    Unknown(String),
}

pub(super) fn is_prose(word: &str) -> bool {
    PROSE.iter().any(|prose| prose.eq_ignore_ascii_case(word))
}

pub(super) fn has_title_word(text: &str) -> bool {
    text.split(' ').any(|word| TITLE_WORDS.iter().any(|title| title.eq_ignore_ascii_case(word)))
}

/// Without case, spaces, quotes and the marks of TeX: `"$r / r_{0}$"` is `r/r0`.
fn normalised(text: &str) -> String {
    let text = text.to_lowercase().replace('₀', "0").replace("_over_", "/").replace(" over ", "/");
    let text = text.replace("in units of ", "in ").replace("units of ", "").replace("_in_", " in ");
    let text = text.replace(" in ", "/").replace("(in ", "(").replace("[in ", "[");
    // A lone quote is a prime.
    let text = text.strip_prefix('\'').and_then(|text| text.strip_suffix('\'')).unwrap_or(&text);
    text.chars().filter(|&c| !c.is_whitespace() && !"_{}$\"".contains(c)).collect()
}

fn unbracketed(text: &str) -> Option<&str> {
    let inside = |(open, close)| text.strip_prefix(open)?.strip_suffix(close);
    [('[', ']'), ('(', ')')].into_iter().find_map(inside)
}

/// A unit on its own: `L`, `[r0]`, `in units of L`.
pub(super) fn unit(text: &str) -> Option<Unit> {
    let text = normalised(&format!(" {text}"));
    let text = text.strip_prefix('/').unwrap_or(&text);
    match unbracketed(text).unwrap_or(text) {
        "r0" => Some(Unit::R0),
        "l" | "lgl" => Some(Unit::L),
        _ => None,
    }
}

/// The unit in a heading of this coordinate, or `None` for the heading of something else.
pub(super) fn heading(cell: &str, coordinate: &Coordinate) -> Option<Stated> {
    let text = normalised(cell);
    let ratio = ["[-]", "(-)", "[1]", "[]"].iter().find_map(|pure| text.strip_suffix(pure));
    let text = ratio.filter(|ratio| ratio.contains('/')).unwrap_or(&text);
    let is_compact = |below: &str| {
        let sums = unbracketed(below).and_then(|sum| sum.split_once('+'));
        let is_shifted = |(one, name)| ["r0", "1"].contains(&one) && name == coordinate.name;
        sums.is_some_and(|(left, right)| is_shifted((left, right)) || is_shifted((right, left)))
    };
    // Only one of the two forms is the coordinate's own.
    let inverse = |is_sum| {
        (coordinate.heading(Unit::Inverse).contains('+') == is_sum).then_some(Unit::Inverse)
    };
    let (found, rest) = match text.split_once('/') {
        Some(("r0" | "1", name)) if name == coordinate.name => (inverse(false), text),
        Some(("r0" | "1", below)) if is_compact(below) => (inverse(true), text),
        _ => match text.strip_prefix(coordinate.name)? {
            "" => return Some(Stated::Nothing),
            rest if rest.starts_with(['/', '[', '(']) => (unit(rest), rest),
            _ => return None,
        },
    };
    let known = found.filter(|unit| coordinate.units.contains(unit));
    Some(known.map_or_else(|| Stated::Unknown(rest.to_owned()), Stated::Unit))
}

/// The number and the rest of `1:z`, `[1] z`, `1) z`, `1. z` or `column 1 = z`.
fn numbered(cell: &str) -> Option<(usize, &str)> {
    let is_word =
        |word: &&str| cell.get(..word.len()).is_some_and(|s| s.eq_ignore_ascii_case(word));
    let rest = &cell[["column", "col"].into_iter().find(is_word).map_or(0, str::len)..];
    let rest = rest.trim_start_matches([' ', '[', '(', '$', '#']);
    let (digits, rest) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit())?);
    // Without a mark, "2 z" is twice z.
    let rest = rest.trim_start().strip_prefix([':', '=', ')', ']', '.'])?;
    let rest = rest.trim_start_matches([' ', ':', '=']);
    let is_name = !rest.starts_with(char::is_numeric) || rest.starts_with("1/");
    Some((digits.parse().ok().filter(|_| is_name)?, rest))
}

/// Splits at spaces, but keeps each name with its number and its unit.
pub(super) fn spaced_headings(text: &str) -> Vec<String> {
    let mut headings: Vec<String> = Vec::new();
    let (mut depth, mut awaits_more) = (0, false);
    for word in split(text, ' ') {
        let is_bare_number = numbered(word).is_some_and(|(_, name)| name.is_empty());
        let is_link = ["in", "units", "of", "over", "="].contains(&word);
        let is_unit = word.starts_with(['[', '(', '/']) && numbered(word).is_none();
        match headings.last_mut() {
            Some(last) if depth > 0 || awaits_more || is_unit || word == "in" || word == "over" => {
                awaits_more = is_link;
                last.extend([" ", word]);
            }
            _ => {
                awaits_more = is_bare_number;
                headings.push(word.to_owned());
            }
        }
        awaits_more |= word.ends_with('/');
        depth += word.matches(['[', '(']).count();
        depth = depth.saturating_sub(word.matches([']', ')']).count());
    }
    headings
}

/// Splits off a prefix such as `columns:` from the names after it.
pub(super) fn split_lead(text: &str, wanted: Wanted) -> Option<(&str, &str)> {
    let is_name = |word| wanted.is_name(word);
    text.split_once([':', '=']).filter(|(lead, _)| {
        numbered(text.trim_start()).is_none() && !lead.split(SEPARATORS).any(is_name)
    })
}

/// All ways to read `text` as a header of the wanted columns, with or without a prefix.
pub(super) fn readings(text: &str, wanted: Wanted) -> Vec<TableHeader> {
    let texts = split_lead(text, wanted).map(|(_, names)| names).into_iter().chain([text]);
    let texts = texts
        .map(|text| unbracketed(text.trim()).filter(|t| !t.contains([']', ')'])).unwrap_or(text));
    let mut all: Vec<TableHeader> =
        texts.flat_map(|text| SEPARATORS.map(|gap| reading(text, gap, wanted))).flatten().collect();
    // Splitting at the wrong separator garbles some names, so keep the readings that find the most.
    let most = all.iter().map(|header| header.places.len()).max();
    all.retain(|header| Some(header.places.len()) == most);
    all
}

fn reading(text: &str, separator: char, wanted: Wanted) -> Option<TableHeader> {
    let cells = match separator {
        // The padding that a spreadsheet adds is no part of the last name.
        ' ' => spaced_headings(text.trim_end_matches(SEPARATORS)),
        _ => split(text, separator).into_iter().map(str::to_owned).collect(),
    };
    // If tabs separate all the names, then spaces do not separate the cells of the rows.
    let is_tabbed = || split(text, '\t').into_iter().eq(cells.iter().map(String::as_str));
    let is_no_name = |cell: &String| is_prose(cell) || cell.ends_with([':', '=']);
    if separator == ' ' && (cells.iter().any(is_no_name) || is_tabbed()) {
        return None;
    }
    let numbers: Vec<_> = cells.iter().map(|cell| numbered(cell)).collect();
    let names = cells
        .iter()
        .zip(&numbers)
        .map(|(cell, number)| number.map_or(cell.as_str(), |(_, name)| name));
    let (names, named, width) = (names.map(str::to_owned).collect(), filled(&cells), cells.len());
    let mut header = TableHeader {
        separator,
        names,
        places: Vec::new(),
        units: [None; 2],
        named,
        width,
        flaw: None,
    };
    match wanted {
        Wanted::Coordinates(coordinates) => place_coordinates(&mut header, coordinates)?,
        Wanted::Quantities(is_known) => {
            header.places = (0..named).filter(|&at| is_known(&header.names[at])).collect();
            header.places.first()?;
        }
    }
    if cells.iter().any(|cell| ["unit", "units"].contains(&cell.to_lowercase().as_str())) {
        header.flaw = Some("a unit belongs in the header, and not in a column of its own".into());
    }
    let counts_from = |first: usize| {
        let is_in_place = |at: usize| numbers[at].is_none_or(|(number, _)| number == first + at);
        header.places.iter().copied().all(is_in_place)
    };
    let starts_at_zero = numbers.first().is_some_and(|first| matches!(first, Some((0, _))));
    if !counts_from(usize::from(!starts_at_zero)) {
        header.flaw = Some("the header does not number its columns in order".into());
    }
    Some(header)
}

/// Finds both coordinates among the names, with their units.
fn place_coordinates(header: &mut TableHeader, coordinates: &Coordinates) -> Option<()> {
    let name = |at: usize| header.names[at].as_str();
    for (column, coordinate) in coordinates.iter().enumerate() {
        let found = (0..header.named).filter_map(|at| Some((at, heading(name(at), coordinate)?)));
        let mut found: Vec<_> = found.collect();
        // Beside an r, an R is another quantity.
        if found.iter().any(|&(at, _)| name(at) == coordinate.name) {
            found.retain(|&(at, _)| name(at) != coordinate.name.to_uppercase());
        }
        let (at, stated) = found.first()?;
        header.places.push(*at);
        match stated {
            _ if found.len() > 1 => {
                header.flaw = Some(format!("the header names {} twice", coordinate.name));
            }
            Stated::Nothing => {}
            Stated::Unit(unit) => header.units[column] = Some(*unit),
            Stated::Unknown(_) => {
                let (cell, known) = (shown(name(*at)), coordinate.headings());
                header.flaw = Some(format!("the unit of \"{cell}\" is unknown; give {known}"));
            }
        }
    }
    let last = name(header.places[0].max(header.places[1]));
    if header.units.contains(&None)
        && header.units.contains(&Some(Unit::L))
        && last.replace('(', "").contains(" in ")
    {
        header.flaw = Some(format!(
            "\"{}\" may give the unit of both columns; give each its own",
            shown(last)
        ));
    }
    Some(())
}
