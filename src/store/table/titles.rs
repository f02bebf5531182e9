//! Whether a line that would be skipped could be a row, or a header that was not understood.

use super::cells::{SEPARATORS, filled, is_gap, split};
use super::columns::{Columns, HeaderKind, numbers};
use super::fault::LineResult;
use super::header::{TableHeader, has_title_word, spaced_headings};
use super::number::{is_like_number, is_number};
use crate::error::shown;
use crate::solution::Coordinates;

/// Prefixes of the words that people use as names of coordinates.
pub(super) const COORDINATE_WORDS: [&str; 12] = [
    "radi", "rho", "height", "axi", "zeta", "theta", "phi", "distance", "position", "length",
    "vertical", "column",
];

const SUMMARIES: [&str; 10] = [
    "total",
    "subtotal",
    "grand total",
    "sum",
    "mean",
    "average",
    "median",
    "summe",
    "gesamt",
    "somme",
];

/// Refuses a title that could be a row or a header.
pub(super) fn check_title(text: &str, columns: &Columns) -> LineResult<()> {
    // Above a header, a line such as "dim,5" is a setting. Without one it may be a spoiled row.
    let could_be_row = match columns.kind {
        HeaderKind::Line => columns.cells(text).is_ok_and(|cells| {
            let pair = columns.select(&cells);
            pair.iter().copied().all(is_like_number) && pair.into_iter().any(is_number)
        }),
        _ => text.lines().any(|line| is_like_row(line, columns)),
    };
    if could_be_row {
        let cells = columns.cells(text).ok().filter(|_| columns.kind != HeaderKind::Line);
        let cells =
            cells.filter(|cells| !columns.select(cells).iter().any(|cell| cell.contains(is_gap)));
        let flaw = cells.and_then(|cells| numbers(&cells, columns).err());
        let flaw = flaw.unwrap_or_else(|| format!("\"{}\" could be a row", shown(text.trim())));
        return Err(format!("{flaw}; put # before a line that is no row"));
    }
    let could_be_header = || {
        has_symbols(text, columns) || has_names(text, columns) || lacks_index_name(text, columns)
    };
    if columns.kind == HeaderKind::Absent && !columns.is_given && could_be_header() {
        return Err(unknown_header(text, columns));
    }
    Ok(())
}

pub(super) fn unknown_header(text: &str, columns: &Columns) -> String {
    let (names, text) = (columns.names(), shown(text.trim()));
    let remedy = columns.remedy();
    format!(
        "the header must name the columns {names}, once each, and \"{text}\" could be one; mend it, or {remedy}"
    )
}

fn is_like_row(line: &str, columns: &Columns) -> bool {
    let is_break = |c: char| is_gap(c) || "{}[]()\"".contains(c);
    let words: Vec<&str> = line.split(is_break).filter(|word| !word.is_empty()).collect();
    let has_pair = words.windows(2).any(|pair| pair.iter().all(|word| is_number(word)));
    // Fortran writes stars for a number that overflows, but beside letters they only decorate a
    // title.
    let has_letters = line.contains(char::is_alphabetic);
    let is_value =
        |word: &str| is_like_number(word) && (!has_letters || word.contains(char::is_alphanumeric));
    let values = words.iter().filter(|word| is_value(word)).count();
    let is_mostly_values = 2 * values > words.len();
    let cells = split(line, columns.header.separator);
    let fits = filled(&cells) == 2;
    let starts_as_row = words.first().is_some_and(|word| is_number(word))
        && (words.len() <= 3 || words[0].contains('.'));
    has_pair || is_mostly_values || starts_as_row || (fits && cells.into_iter().any(is_like_number))
}

/// The line's cells, by each separator that gives as many as a row has.
fn splits(text: &str, columns: &Columns) -> Vec<(char, Vec<String>)> {
    let cells = |separator| match separator {
        ' ' => spaced_headings(text.trim_end_matches(SEPARATORS)),
        _ => split(text, separator).into_iter().filter(|c| !c.is_empty()).map(Into::into).collect(),
    };
    let splits = SEPARATORS.into_iter().map(|separator| (separator, cells(separator)));
    splits.filter(|(_, cells)| cells.len() == columns.header.named).collect()
}

/// Whether the line names all columns but the first, as pandas and R write one with an index. A
/// title would start in the first cell, and stand in no quotes.
fn lacks_index_name(text: &str, columns: &Columns) -> bool {
    let TableHeader { separator, named, .. } = columns.header;
    let cells = split(text, separator);
    match separator {
        ' ' => filled(&cells) + 1 == named && text.starts_with([' ', '"']),
        _ => {
            filled(&cells) == named && cells[0].is_empty()
                || cells.len() + 1 == named && text.starts_with('"')
        }
    }
}

/// Refuses a row that single spaces would cut into other cells than runs of spaces do. pandas
/// writes so with `sep=" "`: nothing for the name of the index, and nothing for a missing value.
pub(super) fn check_spacing(header: &str, row: &str) -> LineResult<()> {
    let has_unnamed_index = header.starts_with(' ') && !header.trim_start().contains("  ");
    let has_empty_cell = !row.starts_with(' ') && (row.ends_with(' ') || row.contains("  "));
    if has_unnamed_index && has_empty_cell && header.split(' ').count() == row.split(' ').count() {
        return Err("the spaces may stand for empty cells, which would shift the columns; separate by commas".into());
    }
    Ok(())
}

/// Whether the line has one name a column, unless these are the words of a short title.
fn has_names(text: &str, columns: &Columns) -> bool {
    splits(text, columns).iter().any(|(separator, cells)| {
        let is_lowercase = |word: &str| word.chars().all(char::is_lowercase);
        let is_sentence = cells[0].starts_with(char::is_uppercase) && is_lowercase(&cells[1]);
        let is_title = is_sentence
            || cells
                .iter()
                .any(|cell| has_title_word(cell) || cell.ends_with(':') || is_number(cell));
        match separator {
            ' ' => !is_title,
            _ if cells.iter().filter(|cell| cell.contains('=')).count() == 1 => false,
            _ => *separator == columns.header.separator || !text.contains(' '),
        }
    })
}

/// Whether the line has one cell a column, and these look like symbols and not like words.
pub(super) fn has_symbols(text: &str, columns: &Columns) -> bool {
    splits(text, columns).iter().any(|(separator, cells)| {
        let cells: Vec<String> = cells.iter().map(|cell| cell.to_lowercase()).collect();
        let is_symbol = |cell: &String| {
            let stem = cell.split(['_', '/', '[', '(', '^', '*']).next().unwrap_or(cell).trim();
            let stem = stem.trim_start_matches(|c: char| !c.is_alphabetic());
            let is_word = COORDINATE_WORDS.iter().any(|word| stem.starts_with(word));
            stem.chars().count() == 1 || (is_word && !stem.contains(' '))
        };
        let has_initial = |name| cells.iter().any(|cell| cell.starts_with(name));
        let is_name = |cell: &String| cell.starts_with(char::is_alphabetic) && !cell.contains(' ');
        let is_short = |cell: &String| *separator != ' ' || cell.chars().count() <= 3;
        let is_phrase = (cells[0] == "a" && cells[1].len() > 3) || is_number(&cells[1]);
        let has_initials = |all: &Coordinates| all.iter().all(|one| has_initial(one.name));
        let are_symbols = cells.iter().any(is_symbol)
            || columns.wanted.coordinates().is_some_and(has_initials)
            || cells.iter().all(|cell| is_name(cell) && is_short(cell));
        are_symbols && !is_phrase && !text.contains('=')
    })
}

/// Refuses a spreadsheet's row of totals, which has numbers in the right cells but is no point.
pub(super) fn check_label(cell: &str) -> LineResult<()> {
    let word = cell.trim_end_matches([':', 's']);
    if SUMMARIES.iter().any(|summary| summary.eq_ignore_ascii_case(word)) {
        return Err(format!(
            "\"{}\" marks a summary, and no point; delete the row, or rename it",
            shown(cell)
        ));
    }
    Ok(())
}

/// Refuses a comment whose mark may instead be the start of a row's first cell.
pub(super) fn check_commented_row(text: &str, columns: &Columns) -> LineResult<()> {
    // Where rows start with a number, no row starts with a mark and a space.
    if columns.starts_with_number && ["# ", "% ", "// "].iter().any(|mark| text.starts_with(mark)) {
        return Ok(());
    }
    let is_row = |cells: Vec<&str>| {
        // A number after the mark is a row that was commented out, and words are a remark.
        let is_lost_value = |cell: &str| {
            let Some(rest) = cell.strip_prefix('#') else { return false };
            let name = rest.trim_start_matches('#');
            let is_word =
                name.chars().all(char::is_alphabetic) && name.contains(char::is_lowercase);
            let is_remark = columns.header.separator == ' ' && (rest.is_empty() || is_word);
            !is_remark && !name.contains(' ') && !is_number(name)
        };
        let pair = columns.select(&cells);
        pair.into_iter().all(|cell| is_number(cell) || is_lost_value(cell))
    };
    // The row may end in a comment of its own.
    let ends = [" # ", " % ", " // "].into_iter().filter_map(|mark| text.rfind(mark));
    if ends.chain([text.len()]).any(|end| columns.cells(&text[..end]).is_ok_and(is_row)) {
        return Err(format!(
            "\"{}\" could be a comment or a row; delete it, or mend or quote its first cell",
            shown(text.trim())
        ));
    }
    Ok(())
}
