//! Cuts a text into records. A record is a line, several lines that a quoted cell spans, or one
//! item of a list in brackets.

use std::borrow::Cow;

use super::cells::{content_length, is_gap, starts_comment};
use super::fault::fault;
use crate::error::Result;

const OPENERS: [char; 3] = ['{', '[', '('];
const CLOSERS: [char; 3] = ['}', ']', ')'];
/// The most spaces and brackets before an item. Without a limit, the search would take quadratic
/// time.
const MOST_LEAD: usize = 200;

pub(super) struct TextRecord<'a> {
    /// The line that it starts on.
    pub line: usize,
    pub text: Cow<'a, str>,
}

#[derive(Clone)]
pub(super) struct TextRecords<'a> {
    rest: &'a str,
    line: usize,
    /// The line of each bracket that is still open.
    open: Vec<usize>,
    follows_item: bool,
}

impl<'a> TextRecords<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { rest: text, line: 1, open: Vec::new(), follows_item: false }
    }

    fn advance(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.line += taken.matches('\n').count();
        self.rest = rest;
        taken
    }

    fn skip_list_punctuation(&mut self) {
        while let Some(next) = self.rest.chars().next() {
            let is_in_list = !self.open.is_empty();
            let is_skipped = match next {
                '\n' => is_in_list,
                _ if CLOSERS.contains(&next) => self.open.pop().is_some(),
                _ => is_gap(next) && (is_in_list || self.follows_item),
            };
            if !is_skipped {
                break;
            }
            self.advance(next.len_utf8());
        }
        self.follows_item = false;
    }

    /// The next `{1.5, 0.25}`, `[1.5 0.25]` or `(1.5, 0.25)`, with the lists that open before it.
    fn item(&mut self) -> Option<Result<TextRecord<'a>>> {
        let start = self.rest.trim_start_matches([' ', '\t']);
        let start =
            ["array", "np.array"].iter().find_map(|s| start.strip_prefix(s)).unwrap_or(start);
        if !start.starts_with(OPENERS) || start.starts_with("(*") {
            return None;
        }
        let is_lead = |&c: &char| c.is_ascii_whitespace() || OPENERS.contains(&c);
        let lead = start.chars().take(MOST_LEAD).take_while(is_lead).count();
        let (lead, body) = start.split_at(lead);
        let (inner, after) =
            body.split_at(body.find(|c| OPENERS.contains(&c) || CLOSERS.contains(&c))?);
        let pair = OPENERS.iter().position(|&opener| lead.trim_end().ends_with(opener))?;
        let next = after.strip_prefix(CLOSERS[pair])?;
        let next = next.trim_start_matches(|c| c != '\n' && (is_gap(c) || CLOSERS.contains(&c)));
        let stands_alone = next.chars().next().is_none_or(|c| c == '\n' || OPENERS.contains(&c));
        if !(stands_alone || starts_comment("", next)) || !inner.trim().contains(is_gap) {
            return None;
        }
        self.open.extend(lead.matches(OPENERS).skip(1).map(|_| self.line));
        self.advance(self.rest.len() - body.len());
        let line = self.line;
        self.advance(inner.len() + 1);
        self.follows_item = true;
        // Mathematica wraps lines, and within a long number it does so after a backslash.
        let text = inner.replace("\\\n", "").replace('\n', " ").into();
        if OPENERS[pair] != '(' && inner.contains(';') && inner.contains(',') {
            let cause = "the semicolons may part the rows of a matrix, or cells with decimal commas; \
                         put each row on a line of its own, with no brackets";
            return Some(Err(fault(line, cause)));
        }
        Some(Ok(TextRecord { line, text }))
    }

    fn plain_line(&mut self) -> Result<TextRecord<'a>> {
        let (line, content) = (self.line, content_length(self.rest));
        let end = self.rest[content..].find('\n').map_or(self.rest.len(), |end| content + end);
        let text = self.advance(end);
        self.advance(self.rest.len().min(1));
        let has_lone_quote = |line: &str| {
            line.contains(char::is_numeric) && line.split(is_gap).any(|cell| cell == "\"")
        };
        if text.contains('\n') && text.lines().filter(|line| has_lone_quote(line)).count() > 1 {
            return Err(fault(
                line,
                "a lone quote, such as a ditto mark, would join rows into one",
            ));
        }
        Ok(TextRecord { line, text: text.into() })
    }
}

impl<'a> Iterator for TextRecords<'a> {
    type Item = Result<TextRecord<'a>>;

    fn next(&mut self) -> Option<Self::Item> {
        self.skip_list_punctuation();
        if self.rest.is_empty() {
            let line = self.open.pop()?;
            return Some(Err(fault(line, "this list is never closed, so rows may be missing")));
        }
        Some(self.item().unwrap_or_else(|| self.plain_line()))
    }
}
