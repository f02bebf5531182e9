//! From bytes to lines, each with its comment taken off. An item of a list in brackets is a line too.

use std::borrow::Cow;
use std::io::Read;

use super::cells::is_gap;
use super::fault::fault;
use crate::error::{Error, Result};
use crate::run::Control;

const MOST_BYTES: u64 = 1 << 28;
/// The text is held as bytes, decoded, and twice while its line ends are changed.
const COPIES: u64 = 4;
/// The memory of a line and its row, beside their text.
const ROW_BYTES: u64 = 280;
/// The memory of a line that is being cut, for each of its bytes.
const CUTTING_BYTES: u64 = 64;
const OPENERS: [char; 3] = ['{', '[', '('];
const CLOSERS: [char; 3] = ['}', ']', ')'];

#[derive(Clone)]
pub(super) struct Line<'a> {
    /// It may go on over later lines, within quotes or brackets.
    pub number: usize,
    pub content: Cow<'a, str>,
    /// With its mark.
    pub comment: &'a str,
}

impl Line<'_> {
    /// Whether it has no cell that holds anything.
    pub fn is_empty(&self) -> bool {
        self.content.chars().all(|letter| is_gap(letter) || letter == '"')
    }

    /// Whether it is a rule such as `-----`, or a fence of Markdown. One or two dashes are a cell.
    pub fn is_rule(&self) -> bool {
        let is_drawn =
            self.content.chars().all(|letter| is_gap(letter) || "-=_+:".contains(letter));
        let is_long = self.content.split(is_gap).any(|stroke| stroke.len() >= 3);
        (is_drawn && is_long) || self.content.starts_with("```")
    }

    /// Its content, or if it has none, its comment without the marks.
    pub fn text(&self) -> &str {
        if !self.is_empty() {
            return &self.content;
        }
        let block = self.comment.strip_prefix("(*").and_then(|rest| rest.split_once("*)"));
        let bare = self.comment.trim_start_matches(['#', '%', '/', '!']).trim_end_matches('#');
        block.map_or(bare, |(inside, _)| inside).trim()
    }
}

/// UTF-8, or what a byte-order mark says. A byte that does not fit becomes U+FFFD.
pub(crate) fn read_text(source: &mut dyn Read, control: &Control) -> Result<String> {
    let mut bytes = Vec::new();
    let mut source = source.take(MOST_BYTES.min(control.memory() / COPIES) + 1);
    source.read_to_end(&mut bytes).map_err(|cause| Error::BadInput(cause.to_string()))?;
    control.require_memory(COPIES * bytes.len() as u64)?;
    if bytes.len() as u64 > MOST_BYTES {
        return Err(Error::BadInput(format!("a table has at most {MOST_BYTES} bytes")));
    }
    let text = encoding_rs::UTF_8.decode(&bytes).0.replace("\r\n", "\n").replace('\r', "\n");
    if let Some((before, _)) = text.split_once('\0') {
        let cause =
            "this is not text; save it as CSV, in UTF-8, or in UTF-16 with a byte-order mark";
        return Err(fault(before.matches('\n').count() + 1, cause));
    }
    Ok(text)
}

/// The length of the quoted cell that `text` starts with. A quote that is not closed at the end of
/// a cell, or that ends its line as a ditto mark does, is an ordinary letter and swallows no row.
fn quoted_length(text: &str) -> Option<usize> {
    let mut rest = text.strip_prefix('"').filter(|rest| !rest.starts_with('\n'))?;
    loop {
        rest = rest.split_once('"')?.1;
        match rest.strip_prefix('"') {
            Some(after_doubled) => rest = after_doubled,
            None => return rest.chars().next().is_none_or(is_gap).then(|| text.len() - rest.len()),
        }
    }
}

/// A mark starts a comment if it `is_first` on its line. Later it needs a space on one side and a
/// text after it, so that `1.#INF`, `50 %` and `2,#N/A` stay cells.
fn starts_comment(before: &str, rest: &str, is_first: bool) -> bool {
    let marks = ["#", "%", "//", "!", "(*"];
    marks.into_iter().find_map(|mark| rest.strip_prefix(mark)).is_some_and(|after| {
        let is_percent = rest.starts_with('%') && !before.ends_with('\t');
        let is_apart = before.ends_with(' ') || (after.starts_with(' ') && !is_percent);
        is_first || (is_apart && after.trim_start_matches(' ').starts_with(|next| !is_gap(next)))
    })
}

/// The line at the start of `text`, and its length.
fn first_line(text: &str, number: usize) -> (Line<'_>, usize) {
    // A spreadsheet puts a comment in quotes if it holds a separator.
    let indent = text.len() - text.trim_start_matches([' ', '\t']).len();
    let first = indent + usize::from(text[indent..].starts_with("\"# "));
    let mut at = first;
    while let Some(letter) = text[at..].chars().next() {
        let (before, rest) = text.split_at(at);
        if letter == '\n' || starts_comment(before, rest, at == first) {
            break;
        }
        let may_open = letter == '"' && before.chars().next_back().is_none_or(is_gap);
        at += may_open.then(|| quoted_length(rest)).flatten().unwrap_or(letter.len_utf8());
    }
    let end = text[at..].find('\n').map_or(text.len(), |length| at + length);
    let after_block = text[at..end].strip_prefix("(*").map(|rest| rest.split_once("*)"));
    if after_block.is_some_and(|parts| parts.is_none_or(|(_, after)| !after.chars().all(is_gap))) {
        at = end;
    }
    (Line { number, content: text[..at].into(), comment: &text[at..end] }, end)
}

/// All lines that hold more than white space.
pub(super) fn lines<'a>(text: &'a str, control: &Control) -> Result<Vec<Line<'a>>> {
    let most = text.matches(['\n', '}', ']', ')']).count() as u64;
    control.require_memory(2 * text.len() as u64 + ROW_BYTES * most)?;
    let (mut rest, mut number) = (text.trim_end_matches('\u{1a}'), 1);
    let mut plain = std::iter::from_fn(|| {
        // Files that were joined bring their byte-order marks along.
        let text = Some(rest.trim_start_matches('\u{feff}')).filter(|text| !text.is_empty())?;
        let (line, length) = first_line(text, number);
        number += 1 + line.content.matches('\n').count();
        rest = text.get(length + 1..).unwrap_or_default();
        Some(line)
    });
    let mut all = Vec::new();
    while let Some(line) = plain.next() {
        control.cancel.check()?;
        match items(&line, &mut plain)? {
            Some(items) => all.extend(items),
            None if line.content.trim().is_empty() && line.comment.is_empty() => {}
            None => all.push(line),
        }
    }
    let longest = all.iter().map(|line| line.content.len() + line.comment.len()).max();
    control.require_memory(CUTTING_BYTES * longest.unwrap_or(0) as u64).map(|()| all)
}

/// The innermost lists, if a list opens on the `first` line, as in `{{1, 2}, {3, 4}}`.
fn items<'a>(
    first: &Line<'a>,
    later: &mut impl Iterator<Item = Line<'a>>,
) -> Result<Option<Vec<Line<'a>>>> {
    let start = first.content.trim_start();
    // numpy prints the name of a function before the list.
    let call = start.split_once("([").filter(|(name, _)| !name.contains(is_gap));
    let start = &start[call.map_or(0, |(name, _)| name.len())..];
    if !start.starts_with(OPENERS) {
        return Ok(None);
    }
    let mut list = List::default();
    if !list.read(start, first.number) {
        return Ok(None);
    }
    while list.depth > 0 {
        let open = || fault(first.number, "this list is never closed, so rows may be missing");
        let line = later.next().ok_or_else(open)?;
        if !list.read(&line.content, line.number) {
            return Err(fault(line.number, "a list holds only rows, such as {1.5, 0.25}"));
        }
    }
    if let Some((number, _)) =
        list.items.iter().find(|(_, it)| it.contains(';') && it.contains(','))
    {
        let cause =
            "the semicolons may part the rows of a matrix; put each row on a line of its own";
        return Err(fault(*number, cause));
    }
    let line = |(number, item): (usize, String)| Line { number, content: item.into(), comment: "" };
    Ok(Some(list.items.into_iter().map(line).collect()))
}

#[derive(Default)]
struct List {
    depth: usize,
    /// The item that is still open, and those that are closed, each with its line.
    open: Option<(usize, String)>,
    items: Vec<(usize, String)>,
}

impl List {
    /// Whether `text` goes on with one list, whose innermost lists have several cells.
    fn read(&mut self, text: &str, number: usize) -> bool {
        // Mathematica wraps lines, and within a long number it does so after a backslash.
        let wrapped = text.strip_suffix('\\');
        for letter in wrapped.unwrap_or(text).chars().chain(wrapped.is_none().then_some(' ')) {
            match &mut self.open {
                Some((_, item)) if OPENERS.contains(&letter) && !item.trim().is_empty() => {
                    return false;
                }
                _ if OPENERS.contains(&letter) && (self.depth > 0 || self.items.is_empty()) => {
                    self.depth += 1;
                    self.open = Some((number, String::new()));
                }
                Some((_, item)) if CLOSERS.contains(&letter) && !item.trim().contains(is_gap) => {
                    return false;
                }
                _ if CLOSERS.contains(&letter) && self.depth > 0 => {
                    self.depth -= 1;
                    self.items.extend(self.open.take());
                }
                Some((_, item)) => item.push(letter),
                None if is_gap(letter) => {}
                None => return false,
            }
        }
        true
    }
}
