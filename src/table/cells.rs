//! Cuts a line into cells.

use std::cell::RefCell;
use std::io::{Cursor, SeekFrom};

/// They are tried in this order, so a comma separates only where it cannot be a decimal comma.
pub(super) const SEPARATORS: [char; 6] = ['&', ';', '\t', '|', ',', ' '];
/// Between spaces, these join the words on either side into one cell.
const OPERATORS: [&str; 8] = ["±", "+/-", "+-", "\\pm", "×", "\\times", "*", "/"];

pub(super) fn is_gap(letter: char) -> bool {
    letter.is_whitespace() || SEPARATORS.contains(&letter)
}

/// The number of cells up to the last that is not empty.
pub(super) fn filled(cells: &[String]) -> usize {
    cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
}

/// One parser for each separator, since making one takes longer than cutting a line.
pub(super) struct Cutter(RefCell<[csv::Reader<Cursor<Vec<u8>>>; 6]>);

impl Cutter {
    pub fn new() -> Self {
        Self(RefCell::new(SEPARATORS.map(|separator| {
            let mut builder = csv::ReaderBuilder::new();
            builder.delimiter(separator as u8).has_headers(false).flexible(true);
            builder.from_reader(Cursor::default())
        })))
    }

    fn fields(&self, text: &str, separator: char) -> Vec<String> {
        let index = SEPARATORS.iter().position(|&own| own == separator).unwrap_or(0);
        let parser = &mut self.0.borrow_mut()[index];
        *parser.get_mut() = Cursor::new(text.into());
        // Text in memory can always be sought and read.
        let _ = parser.seek_raw(SeekFrom::Start(0), csv::Position::new());
        let mut record = csv::StringRecord::new();
        let _ = parser.read_record(&mut record);
        // The parser keeps the quotes of a cell that starts with a space.
        let bare = |cell: &str| cell.strip_prefix('"')?.strip_suffix('"').map(str::to_owned);
        record.iter().map(str::trim).map(|cell| bare(cell).unwrap_or(cell.into())).collect()
    }

    /// The cells, trimmed and unquoted.
    pub fn cells(&self, text: &str, separator: char) -> Vec<String> {
        match separator {
            ' ' => self.words(text, |_, _| false),
            // Markdown frames its rows.
            '|' => {
                let framed = text.trim().strip_prefix('|').and_then(|rest| rest.strip_suffix('|'));
                self.fields(framed.unwrap_or(text), separator)
            }
            // LaTeX ends a row with \\, and a rule may stand on either side.
            '&' => {
                let text = &text.replace("\\hline", "");
                let ended = text.rsplit_once("\\\\").filter(|(_, after)| !after.contains('&'));
                self.fields(ended.map_or(text, |(row, _)| row), separator)
            }
            _ => self.fields(text, separator),
        }
    }

    /// Cuts at runs of white space, but not within brackets or `$`, beside an operator, or where
    /// `joins` holds for a cell and the next word.
    fn words(&self, text: &str, joins: fn(&str, &str) -> bool) -> Vec<String> {
        let mut cells = Vec::<String>::new();
        let (mut depth, mut is_math, mut follows_operator) = (0, false, false);
        for word in self.fields(&text.replace('\t', " "), ' ').iter().filter(|it| !it.is_empty()) {
            let is_operator = OPERATORS.contains(&word.as_str());
            let is_bound = depth > 0 || is_math || follows_operator || is_operator;
            match cells.last_mut() {
                Some(last) if is_bound || joins(last, word) => last.extend([" ", word]),
                _ => cells.push(word.clone()),
            }
            depth += word.matches(['[', '(']).count();
            depth = depth.saturating_sub(word.matches([']', ')']).count());
            (is_math, follows_operator) =
                (is_math ^ (word.matches('$').count() % 2 == 1), is_operator);
        }
        cells
    }

    /// The cells of a header. Each keeps its unit, and loses its number if all are numbered in order.
    pub fn headings(&self, text: &str, separator: char) -> Vec<String> {
        let joins = |last: &str, word: &str| {
            let is_unit = word.starts_with(['[', '(', '/']) && numbered(word).is_none();
            let is_bare_number = last.len() < 6 && numbered(last).is_some_and(|it| it.1.is_empty());
            is_unit || is_bare_number || word == "in" || last.ends_with(" in")
        };
        let cells = match separator {
            // The padding that a spreadsheet adds is no part of the last name.
            ' ' => self.words(text.trim_end_matches(SEPARATORS), joins),
            _ => self.cells(text, separator),
        };
        let parts: Option<Vec<_>> = cells.iter().map(|cell| numbered(cell)).collect();
        let is_in_order = |parts: &Vec<(usize, &str)>| {
            parts.iter().enumerate().all(|(at, part)| part.0 == at + parts[0].0.min(1))
        };
        match parts.filter(is_in_order) {
            Some(parts) => parts.into_iter().map(|(_, name)| name.to_owned()).collect(),
            None => cells,
        }
    }
}

/// The number and the name of `1:z`, `[1] z`, `1. z` or `column 1 = z`.
fn numbered(cell: &str) -> Option<(usize, &str)> {
    let (label, name) = cell.split_once([':', '=', ')', ']', '.'])?;
    let number = label.trim_end().rsplit([' ', '[', '(', '$', '#']).next()?.parse().ok()?;
    Some((number, name.trim_start_matches([' ', ':', '='])))
}

/// The names in an option such as `--ignore`, which commas part.
pub(crate) fn split_list(names: &str) -> Vec<String> {
    Cutter::new().cells(names, ',')
}
