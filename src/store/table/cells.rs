//! The parts of one line: its cells, their quotes, and its comment.

/// They are tried in this order, so a comma separates only where it cannot be a decimal comma.
pub(super) const SEPARATORS: [char; 5] = [';', '\t', '|', ',', ' '];

pub(super) fn is_gap(character: char) -> bool {
    character.is_whitespace() || SEPARATORS.contains(&character)
}

pub(super) fn is_blank(text: &str) -> bool {
    text.chars().all(|character| is_gap(character) || character == '"')
}

/// The length of the quoted cell that `text` starts with, as in RFC 4180. A quote that is not
/// closed at the end of a cell is an ordinary character, so that it swallows no row.
pub(super) fn quoted_length(text: &str) -> Option<usize> {
    let mut rest = text.strip_prefix('"')?;
    loop {
        rest = rest.split_once('"')?.1;
        match rest.strip_prefix('"') {
            Some(after_doubled) => rest = after_doubled,
            None => return rest.chars().next().is_none_or(is_gap).then(|| text.len() - rest.len()),
        }
    }
}

/// The cells, trimmed and unquoted. A run of spaces is one separator. There are none if a line
/// break stands outside quotes, since these would be the cells of two rows.
pub(super) fn split(text: &str, separator: char) -> Vec<&str> {
    let is_padding = |c: char| c.is_whitespace() && (c != separator || separator == ' ');
    let mut rest = text.trim_matches(is_padding);
    if separator == '|' {
        let framed = rest.strip_prefix('|').and_then(|rest| rest.strip_suffix('|'));
        rest = framed.map_or(rest, str::trim);
    }
    let mut cells = Vec::new();
    loop {
        let quoted = quoted_length(rest).unwrap_or(0);
        let end = quoted + cell_length(&rest[quoted..], separator);
        let (cell, after) = (rest[..end].trim_end(), &rest[end..]);
        if rest[quoted..end].contains('\n') {
            return Vec::new();
        }
        let is_quoted = quoted > 0 && quoted == cell.len();
        cells.push(if is_quoted { cell[1..quoted - 1].trim() } else { cell });
        let Some(gap) = after.chars().next() else { return cells };
        rest = after[gap.len_utf8()..].trim_start_matches(is_padding);
    }
}

fn cell_length(text: &str, separator: char) -> usize {
    if separator != ' ' {
        return text.find(separator).unwrap_or(text.len());
    }
    // Between digits, a no-break or thin space sets off thousands.
    let ends_cell = |&(at, space): &(usize, &str)| {
        let is_between_digits = text[..at].ends_with(char::is_numeric)
            && text[at + space.len()..].starts_with(char::is_numeric);
        space != "\n" && (space.is_ascii() || !is_between_digits)
    };
    text.match_indices(char::is_whitespace).find(ends_cell).map_or(text.len(), |(at, _)| at)
}

/// The number of cells up to the last that is not empty.
pub(super) fn filled(cells: &[impl AsRef<str>]) -> usize {
    cells.iter().rposition(|cell| !cell.as_ref().is_empty()).map_or(0, |last| last + 1)
}

/// Whether `text` starts with a spreadsheet's #N/A, #DIV/0! or the like, in any language.
fn is_error_cell(text: &str) -> bool {
    let name = text.split(is_gap).next().unwrap_or(text).trim_matches(['#', '"']);
    name.starts_with(|c: char| c.is_alphabetic() || "¡¿".contains(c))
        && !name.contains(char::is_lowercase)
        && (name == "NV" || name.ends_with(['!', '?']) || name.starts_with("N/"))
}

/// Whether a comment starts between these two parts of a line.
pub(super) fn starts_comment(before: &str, rest: &str) -> bool {
    let Some(mark) = ["#", "%", "//", "!", "(*"].into_iter().find(|mark| rest.starts_with(mark))
    else {
        return false;
    };
    let after = &rest[mark.len()..];
    let stands_apart = before.chars().next_back().is_none_or(is_gap);
    let line = || after.split('\n').next().unwrap_or(after);
    match mark {
        // In "1.#INF" and "3//2" the mark is part of the cell.
        "#" | "//" if !stands_apart => {
            after.starts_with(' ')
                || (before.ends_with(char::is_numeric) && after.starts_with(char::is_lowercase))
        }
        "#" => !is_error_cell(rest),
        // "50 %" is a percentage.
        "%" if before.trim_end().ends_with(char::is_numeric) => {
            stands_apart && line().trim_start_matches(' ').starts_with(|c| !is_gap(c))
        }
        "(*" => stands_apart && line().split_once("*)").is_some_and(|(_, rest)| is_blank(rest)),
        _ => stands_apart,
    }
}

/// Where the comment or the line break is that ends the cells at the start of `text`.
pub(super) fn content_length(text: &str) -> usize {
    let mut at = 0;
    while let Some(character) = text[at..].chars().next() {
        let (before, rest) = text.split_at(at);
        if character == '\n' || (!character.is_numeric() && starts_comment(before, rest)) {
            break;
        }
        let may_open = character == '"' && before.chars().next_back().is_none_or(is_gap);
        at += may_open.then(|| quoted_length(rest)).flatten().unwrap_or(character.len_utf8());
    }
    at
}

/// The cells of a line, and its comment without the marks.
pub(super) fn split_comment(text: &str) -> (&str, &str) {
    // A spreadsheet puts a comment in quotes if it holds a separator.
    let quoted = quoted_length(text).filter(|&end| is_blank(&text[end..]));
    let (content, comment) = match quoted.map(|end| &text[1..end - 1]) {
        Some(inner) if starts_comment("", inner) && !inner.contains('\n') => ("", inner),
        _ => text.split_at(content_length(text)),
    };
    let block = comment.strip_prefix("(*").and_then(|rest| rest.split_once("*)"));
    let bare = comment.trim_start_matches(['#', '%', '/', '!']).trim_end_matches('#');
    (content, block.map_or(bare, |(inner, _)| inner))
}

/// Whether the line is a horizontal rule, such as `-----`. One or two dashes are a missing value.
pub(super) fn is_rule(text: &str) -> bool {
    let is_stroke = |cell: &str| cell.len() >= 3 && cell.chars().all(|c| "-=_+:`".contains(c));
    text.split(is_gap).all(|cell| cell.is_empty() || is_stroke(cell))
}
