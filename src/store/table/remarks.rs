//! Refuses a comment or a title that contradicts the way in which the columns are read.

use super::cells::is_gap;
use super::columns::Columns;
use super::fault::LineResult;
use super::header::{Stated, heading, is_prose, spaced_headings, unit};
use super::titles::{COORDINATE_WORDS, has_symbols, unknown_header};
use crate::error::shown;
use crate::solution::{Coordinates, Unit};

const ORDER_WORDS: [&str; 9] =
    ["col", "cols", "column", "columns", "first", "second", "order", "swapped", "reversed"];
const FUNCTIONS: [&str; 7] = ["log", "ln", "exp", "sqrt", "inverse", "delta", "times"];

/// In lower case. An equals sign is a word too.
fn words(text: &str) -> Vec<String> {
    let text = text.to_lowercase().replace("r_0", "r0").replace('₀', "0").replace('=', " = ");
    let words = text.split(|c: char| !c.is_alphanumeric() && c != '=');
    words.filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

/// Refuses a remark that is another header, or that speaks of a unit which the header lacks.
pub(super) fn check_remark(text: &str, columns: &Columns) -> LineResult<()> {
    if columns.is_given || !text.contains(char::is_alphabetic) {
        return Ok(());
    }
    let rivals = columns.rival_headers(text);
    if rivals.iter().any(|header| columns.agrees_with(header)) {
        return Ok(());
    }
    let (quoted, line) = (shown(text.trim()), columns.line);
    if !rivals.is_empty() {
        let remedy = columns.remedy();
        return Err(format!(
            "the header \"{quoted}\" goes against the columns of line {line}; delete one, or {remedy}"
        ));
    }
    let Some(coordinates) = columns.wanted.coordinates() else { return Ok(()) };
    if gives_a_column_a_unit(text, columns, coordinates) || gives_all_a_unit(text, columns) {
        let [first, second] = coordinates.each_ref().map(|one| one.headings());
        return Err(format!(
            "\"{quoted}\" may give a unit; state it in the header ({first}; {second}), or {}",
            columns.remedy()
        ));
    }
    Ok(())
}

/// As in "z/L runs from 0 to 1" and "r in km".
fn gives_a_column_a_unit(text: &str, columns: &Columns, coordinates: &Coordinates) -> bool {
    let text = text.replace([',', ';', ':'], " ").replace(" is ", " ").replace('=', " = ");
    let phrases = spaced_headings(&text);
    let is_name = |word: &str| coordinates.iter().any(|one| one.name == word);
    let gives_unit = |phrase: &str, column: usize| match heading(phrase, &coordinates[column]) {
        Some(Stated::Unit(unit)) => unit != columns.usual_unit,
        Some(Stated::Unknown(rest)) => {
            let symbol = rest.trim_matches(['/', '[', ']', '(', ')']);
            let is_short = symbol.chars().count() <= 3 && symbol.contains(char::is_alphabetic);
            is_short && !is_name(symbol) && !is_prose(symbol)
        }
        _ => false,
    };
    phrases.iter().enumerate().any(|(at, phrase)| {
        let is_equation = phrases.get(at + 1).is_some_and(|next| next == "=");
        let is_open = |column: usize| columns.header.units[column].is_none();
        let phrase = phrase.trim_end_matches('.');
        !is_equation && (0..2).any(|column| is_open(column) && gives_unit(phrase, column))
    })
}

/// As in "units: km", "lengths in L" and "[r0] [L]".
fn gives_all_a_unit(text: &str, columns: &Columns) -> bool {
    if !columns.header.units.contains(&None) {
        return false;
    }
    let words = words(text);
    let word = |at: usize| words.get(at).map_or("", String::as_str);
    let is_length = |at: usize| ["l", "lgl", "period", "circle"].contains(&word(at));
    let is_measure = |at: usize| {
        let is_link = ["in", "of", "by", "to"].contains(&word(at));
        let is_scaled = |word: &str| {
            ["unit", "fraction", "multiple", "divid", "scal", "rescal", "normali", "relative"]
                .iter()
                .any(|stem| word.starts_with(stem))
        };
        let object = at + 1 + usize::from(word(at + 1) == "the");
        let is_scaled = is_scaled(word(at.wrapping_sub(1))) || word(at) == "in";
        is_link && is_scaled && is_length(object) && (object == at + 1 || word(at) != "in")
    };
    let speaks_of_units = (0..words.len())
        .any(|at| word(at) == "units" || (word(at) == "unit" && word(at + 1) != "test"));
    let has_bare_length = (0..words.len()).any(|at| is_length(at) && word(at + 1) != "=");
    let names_r0 = words.iter().any(|word| word == "r0" || word == "horizon");
    let cells = || text.split(is_gap).filter(|cell| !cell.is_empty());
    let is_unit = |cell: &str| unit(cell).is_some() || cell.starts_with('[') && cell.ends_with(']');
    let is_row_of_units = cells().count() > 1 && cells().all(is_unit);

    if is_row_of_units {
        return cells().any(|cell| unit(cell) != Some(columns.usual_unit));
    }
    if (0..words.len()).any(is_measure) || (speaks_of_units && has_bare_length) {
        return !columns.units().contains(&Unit::L);
    }
    speaks_of_units && (!names_r0 || columns.usual_unit != Unit::R0)
}

/// Follows what the remarks above a table with no header say about the order of its columns.
#[derive(Default)]
pub(super) struct Mentions {
    first: Option<usize>,
}

impl Mentions {
    /// Refuses a remark that may describe the columns, unless it plainly gives the usual order.
    pub fn check(&mut self, text: &str, columns: &Columns) -> LineResult<()> {
        let Some(coordinates) = columns.wanted.coordinates() else { return Ok(()) };
        let words = words(text);
        let is_value = |at: usize| {
            words.get(at + 1).is_some_and(|next| next == "=")
                && !words.iter().any(|word| word.starts_with("col"))
        };
        let column = |at: usize| coordinates.iter().position(|one| one.name == words[at]);
        let named: Vec<usize> =
            (0..words.len()).filter(|&at| !is_value(at)).filter_map(column).collect();
        let has_any = |list: &[&str]| {
            words.iter().any(|word| list.contains(&word.trim_end_matches(char::is_numeric)))
        };
        let lists_columns = words.first().is_some_and(|word| word.starts_with("column"));
        let is_numbered = words.first().is_some_and(|word| word == "1" || word == "2");
        let is_terse = words.len() <= 2 || (words.len() <= 4 && column(0).is_some());
        let is_coordinate_word =
            |word: &&String| COORDINATE_WORDS.iter().any(|start| word.starts_with(start));
        let is_ambiguous = match named[..] {
            [] => lists_columns || words.iter().filter(is_coordinate_word).count() > 1,
            _ if has_any(&ORDER_WORDS) || has_any(&FUNCTIONS) => true,
            [0, 1] => !has_plain_pair(text, coordinates),
            _ if named.contains(&0) && named.contains(&1) => true,
            [column, ..] => is_numbered || is_terse || (column == 0 && self.first == Some(1)),
        };
        self.first = self.first.or(named.first().copied());
        if is_ambiguous || (named != [0, 1] && has_symbols(text, columns)) {
            return Err(unknown_header(text, columns));
        }
        Ok(())
    }
}

/// Whether "r and z", "r, z" or "(r, z)" stands among words, and so in no formula.
fn has_plain_pair(text: &str, coordinates: &Coordinates) -> bool {
    let text = text.to_lowercase();
    let tokens = text.split(|c| is_gap(c) || "():".contains(c)).map(|t| t.trim_end_matches('.'));
    let tokens: Vec<&str> = tokens.filter(|token| !["", "and"].contains(token)).collect();
    let names = coordinates.each_ref().map(|one| one.name);
    let is_word = |at: usize| {
        tokens.get(at).is_none_or(|token| token.len() > 1 && token.starts_with(char::is_alphabetic))
    };
    let pair = tokens.windows(2).position(|pair| pair == names);
    pair.is_some_and(|at| is_word(at.wrapping_sub(1)) && is_word(at + 2))
}
