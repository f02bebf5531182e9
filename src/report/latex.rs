//! Tables for LaTeX. They need no package, hold only ASCII outside their comments, and fit on a page
//! of the class `article`: long cells are broken, and wide or long tables are cut into several.

use std::fmt::Write;

use super::symbols::symbol;
use crate::error::printable;

/// The most lines of one tabular, below its headings.
pub(super) const PAGE_LINES: usize = 36;
/// In points: the width of the text, the space about a column, and the most that one key column takes.
const TEXT_WIDTH: usize = 340;
const COLUMN_SPACE: usize = 12;
const KEY_WIDTH: usize = 100;
/// No symbol is wider.
const SYMBOL_WIDTH: usize = 50;

fn escaped(text: &str) -> String {
    text.chars().fold(String::new(), |mut all, letter| {
        let raised = "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().position(|digit| digit == letter);
        let lowered = "₀₁₂₃₄₅₆₇₈₉".chars().position(|digit| digit == letter);
        let greek = [
            ('β', "beta"),
            ('ε', "varepsilon"),
            ('λ', "lambda"),
            ('μ', "mu"),
            ('π', "pi"),
            ('Ω', "Omega"),
            ('·', "cdot"),
            ('±', "pm"),
            ('×', "times"),
        ];
        let symbol = greek.iter().find(|(known, _)| *known == letter);
        // Writing to a string cannot fail.
        let _ = match (letter, raised, lowered, symbol) {
            (_, Some(digit), ..) => write!(all, "$^{digit}$"),
            (_, _, Some(digit), _) => write!(all, "$_{digit}$"),
            (.., Some((_, name))) => write!(all, "$\\{name}$"),
            ('&' | '%' | '$' | '#' | '_' | '{' | '}', ..) => write!(all, "\\{letter}"),
            ('^' | '~', ..) => write!(all, "\\{letter}{{}}"),
            ('\\', ..) => write!(all, "$\\backslash$"),
            ('<' | '>' | '|', ..) => write!(all, "${letter}$"),
            // After the end of a row, these would be read as its arguments.
            ('[' | '*', ..) => write!(all, "{{{letter}}}"),
            (' '..='~', ..) => write!(all, "{letter}"),
            _ => write!(all, "[U+{:04X}]", u32::from(letter)),
        };
        all
    })
}

/// At least the width of a text in points, in Computer Modern at 10 points.
fn width(text: &str) -> usize {
    let of = |letter: char| match letter {
        '0'..='9' | '.' | '(' | ')' | '/' | ' ' | 'i' | 'l' | 't' | 'r' | 's' | 'e' | 'a' => 5,
        'm' | 'w' => 9,
        'a'..='z' | '_' => 6,
        ' '..='~' => 11,
        _ => escaped(&letter.to_string()).strip_prefix("[U").map_or(10, |_| 54),
    };
    text.chars().map(of).sum()
}

/// Cuts a text into lines of at most this width, at spaces where it has them.
fn wrapped(text: &str, most: usize) -> Vec<String> {
    let (mut lines, mut line, mut used) = (Vec::new(), String::new(), 0);
    for word in text.split_inclusive(' ') {
        let mut is_start = true;
        for letter in word.chars() {
            let own = width(letter.encode_utf8(&mut [0; 4]));
            let needed = if std::mem::take(&mut is_start) { width(word) } else { own };
            if used > 0 && used + needed > most {
                lines.push(std::mem::take(&mut line));
                used = 0;
            }
            line.push(letter);
            used += own;
        }
    }
    lines.push(line);
    lines
}

/// The lines of a cell, each with its width. A number such as `-1.23(4)e-5` and the name of a quantity are
/// set as mathematics, and all else as text.
fn cell(text: &str, most: usize) -> Vec<(String, usize)> {
    if let Some(symbol) = symbol(text) {
        return vec![(format!("${symbol}$"), SYMBOL_WIDTH)];
    }
    let (digits, power) =
        text.split_once(['e', 'E']).map_or((text, None), |(digits, power)| (digits, Some(power)));
    let unsigned = digits.trim_start_matches(['-', '+']);
    let is_number = unsigned.starts_with(|first: char| first.is_ascii_digit())
        && unsigned.chars().all(|letter| letter.is_ascii_digit() || "./()".contains(letter));
    let (true, Ok(power)) = (is_number, power.map(str::parse::<i32>).transpose()) else {
        return wrapped(&printable(text), most)
            .iter()
            .map(|line| (escaped(line), width(line)))
            .collect();
    };
    let power_width = power.map_or(0, |power| 24 + width(&power.to_string()));
    let lines = wrapped(digits, most - power_width.min(most / 2));
    let set = |(at, line): (usize, &String)| match power.filter(|_| at + 1 == lines.len()) {
        Some(power) => (format!("${line}\\times10^{{{power}}}$"), width(line) + power_width),
        None => (format!("${line}$"), width(line)),
    };
    lines.iter().enumerate().map(set).collect()
}

pub(super) fn comment(text: &str) -> String {
    if text.is_empty() { String::new() } else { format!("% {}\n", printable(text)) }
}

/// A row, with the lines of each cell.
type SetRow = Vec<Vec<(String, usize)>>;

/// The lines of a row in some `columns`.
fn lines(row: &SetRow, columns: &[usize]) -> Vec<String> {
    let line = |index: usize| {
        let cells = columns.iter().map(|&at| row[at].get(index).map_or("", |(text, _)| text));
        cells.collect::<Vec<_>>().join(" & ") + " \\\\\n"
    };
    (0..columns.iter().map(|&at| row[at].len()).max().unwrap_or(0)).map(line).collect()
}

/// One table, as so many tabulars as it takes. Each repeats the first `keys` columns.
pub(super) fn tabulars(
    title: &str,
    headings: Option<&[String]>,
    rows: &[Vec<String>],
    keys: usize,
) -> String {
    let all = || headings.into_iter().chain(rows.iter().map(Vec::as_slice));
    let column_width = |at: usize, most: usize| {
        let lines = all().flat_map(|row| cell(&row[at], most));
        lines.map(|(_, width)| width).max().unwrap_or(0) + COLUMN_SPACE
    };
    let key_width = KEY_WIDTH.min(TEXT_WIDTH / (keys + 2));
    let room = TEXT_WIDTH - (0..keys).map(|at| column_width(at, key_width)).sum::<usize>();
    let most = |at: usize| if at < keys { key_width } else { room - COLUMN_SPACE };
    let (mut groups, mut used) = (Vec::<Vec<usize>>::new(), room);
    for at in keys..rows.first().map_or(0, Vec::len) {
        let width = column_width(at, most(at));
        match groups.last_mut().filter(|_| used + width <= room) {
            Some(group) => {
                group.push(at);
                used += width;
            }
            None => {
                groups.push((0..keys).chain([at]).collect());
                used = width;
            }
        }
    }
    let set = |row: &[String]| -> SetRow {
        row.iter().enumerate().map(|(at, text)| cell(text, most(at))).collect()
    };
    let (headings, rows) = (headings.map(set), Vec::from_iter(rows.iter().map(|row| set(row))));
    let mut text = String::new();
    for columns in groups {
        let count = columns.len();
        let title = Some(title).filter(|title| !title.is_empty()).map(|title| {
            let lines = wrapped(title, TEXT_WIDTH - COLUMN_SPACE).into_iter();
            lines
                .map(|line| format!("\\multicolumn{{{count}}}{{l}}{{{}}} \\\\\n", escaped(&line)))
                .collect()
        });
        let above = [title, headings.as_ref().map(|row| lines(row, &columns).concat())];
        let above: String = above.into_iter().flatten().map(|part| part + "\\hline\n").collect();
        let body: Vec<String> = rows.iter().flat_map(|row| lines(row, &columns)).collect();
        for page in body.chunks(PAGE_LINES) {
            text += &format!("\\noindent\\begin{{tabular}}{{{}}}\n\\hline\n", "l".repeat(count));
            text += &format!("{above}{}\\hline\n\\end{{tabular}}\n\n", page.concat());
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_keeps_every_digit_and_a_text_loses_its_powers_over_tex() {
        for (text, set) in [
            ("-1.23(4)e-5", r"$-1.23(4)\times10^{-5}$"),
            ("1/3", "$1/3$"),
            ("entropy", "$S/S_0$"),
            ("smarr", "smarr"),
            ("1e", "1e"),
            ("r_min & 5%", r"r\_min \& 5\%"),
            ("k²L^2", r"k$^2$L\^{}2"),
            ("[é", "{[}[U+00E9]"),
        ] {
            assert_eq!(cell(text, 300)[0].0, set);
        }
        let long = tabulars("", None, &[vec!["x".into(), "7".repeat(5000)]], 1);
        assert_eq!((long.matches('7').count(), long.matches("\\begin").count()), (5000, 3));
    }
}
