//! Finds the first row and the header above it, and from them how every row is cut.

use super::cells::{Cutter, SEPARATORS, filled, is_gap};
use super::fault::fault;
use super::lines::Line;
use crate::error::{Error, Result, shown};
use crate::run::Control;
use crate::written::is_number;

/// Only this many lines are looked at to settle a doubt, such as which comment is the header.
const MOST_TRIES: usize = 8;

/// The columns that a table is read for.
pub(crate) struct Wanted<'a> {
    pub is_name: &'a dyn Fn(&str) -> bool,
    /// Whether the column of this name holds words, and no numbers.
    pub is_text: fn(&str) -> bool,
    /// Whether one name is enough for a header.
    pub takes_one: bool,
    /// Whether a cell is a unit that such a column may have.
    pub is_unit: fn(&str) -> bool,
    /// Two of the names, as in `r,z`, for messages.
    pub example: &'a str,
    /// Whether those are the columns of a table that holds nothing but numbers.
    pub is_implied: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Origin {
    /// A header, by its index among the lines.
    Line(usize),
    Comment(usize),
    /// The caller has named the columns.
    Given,
    /// The table has no text.
    Implied,
}

#[derive(Clone)]
pub(super) struct Layout {
    pub origin: Origin,
    pub separator: char,
    pub names: Vec<String>,
    /// The indices of the wanted columns of numbers.
    pub places: Vec<usize>,
    /// Those of the wanted columns of words.
    pub texts: Vec<usize>,
    /// The index of the first row among the lines.
    pub first: usize,
}

/// Whether a cell stands where a number belongs: it is one, or a NaN or an infinity.
fn is_value(cell: &str) -> bool {
    is_number(cell) || cell.parse::<f64>().is_ok()
}

/// The first separator that cuts `text` into several cells, all of them values.
fn numeric_separator(text: &str, separators: &[char], cutter: &Cutter) -> Option<char> {
    separators.iter().copied().find(|&separator| {
        let cells = cutter.cells(text, separator);
        filled(&cells) > 1 && cells[..filled(&cells)].iter().all(|cell| is_value(cell))
    })
}

/// The separators that the rows may have. A line `1,5` is two cells, unless the next line of
/// numbers has another separator.
fn separators(lines: &[Line], cutter: &Cutter) -> Vec<char> {
    let is_one_number = |line: &&Line| line.content.contains(',') && is_number(line.content.trim());
    let later =
        lines.iter().skip_while(|line| !is_one_number(line)).filter(|line| !is_one_number(line));
    let next = later
        .take(MOST_TRIES)
        .find_map(|line| numeric_separator(&line.content, &SEPARATORS, cutter));
    let has_decimal_commas = next.is_some_and(|separator| separator != ',');
    SEPARATORS.into_iter().filter(|&separator| separator != ',' || !has_decimal_commas).collect()
}

impl Layout {
    /// There is none unless two of the `names` are wanted. Where one is enough, it must not be a
    /// word in a sentence.
    fn new(origin: Origin, separator: char, names: Vec<String>, wanted: &Wanted) -> Option<Self> {
        let all = (0..names.len()).filter(|&at| (wanted.is_name)(&names[at]));
        let (texts, places): (Vec<_>, Vec<_>) = all.partition(|&at| (wanted.is_text)(&names[at]));
        let is_sentence = names.len() > 1
            && origin != Origin::Given
            && (separator == ' '
                || names.iter().any(|name| name.contains(' ') && !(wanted.is_name)(name)));
        let is_enough = places.len() + texts.len() > usize::from(!wanted.takes_one || is_sentence);
        (is_enough && !places.is_empty()).then_some(Self {
            origin,
            separator,
            names,
            places,
            texts,
            first: 0,
        })
    }

    /// The line as a header, cut in the way that gives the most wanted names. A lead such as
    /// `columns:` is no part of them.
    pub fn of_header(line: &Line, index: usize, wanted: &Wanted, cutter: &Cutter) -> Option<Self> {
        let origin = if line.is_empty() { Origin::Comment(index) } else { Origin::Line(index) };
        let text = line.text().trim_matches(' ');
        let enclosed = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        let text = enclosed.filter(|inside| !inside.contains(')')).unwrap_or(text);
        let read = |text: &str| {
            let separators = SEPARATORS
                .into_iter()
                .filter(|&separator| text.contains(separator) || separator == ';');
            let all =
                separators.map(|gap| Self::new(origin, gap, cutter.headings(text, gap), wanted));
            all.flatten().collect::<Vec<_>>()
        };
        let all = [read(text), text.split_once([':', '=']).map_or(Vec::new(), |it| read(it.1))];
        let merit = |one: &Self| {
            let known = one.places.len() + one.texts.len();
            (usize::MAX - known, one.names.len() - known)
        };
        all.into_iter().flatten().min_by_key(merit)
    }

    /// The cells of a line. Where no column holds text, tabs and spaces may be mixed.
    pub fn cells(&self, text: &str, cutter: &Cutter) -> Vec<String> {
        let cells = cutter.cells(text, self.separator);
        let may_mix = self.separator == '\t' && self.places.len() == self.names.len();
        if may_mix && filled(&cells) != self.names.len() { cutter.cells(text, ' ') } else { cells }
    }

    /// How many wanted cells of the line are values. There are none if it has too many cells, or,
    /// unless it has a header of its own, too few.
    pub fn values(&self, line: &Line, cutter: &Cutter) -> usize {
        let cells = self.cells(&line.content, cutter);
        let may_be_short = matches!(self.origin, Origin::Line(_));
        if filled(&cells) > self.names.len() || (cells.len() < filled(&self.names) && !may_be_short)
        {
            return 0;
        }
        self.places.iter().filter(|&&at| cells.get(at).is_some_and(|cell| is_value(cell))).count()
    }

    /// These columns, if the line is a row of them. The rows may have another separator than a
    /// header that was typed, as below numpy's `# r z`.
    fn fitted(&self, line: &Line, separators: &[char], cutter: &Cutter) -> Option<Self> {
        let is_line = matches!(self.origin, Origin::Line(_));
        let own = (self.origin != Origin::Given).then_some(self.separator);
        // Too few cells, or one that still holds a separator, show a cut at decimal commas.
        let is_miscut = || {
            let cells = cutter.cells(&line.content, ',');
            cells.len() < filled(&self.names)
                || cells.iter().any(|cell| cell.contains(is_gap) && !is_value(cell))
        };
        let may_differ = |&&other: &&char| {
            (!is_line || self.separator == ' ') && (other != ',' || own.is_none() || !is_miscut())
        };
        let others = separators.iter().filter(may_differ);
        let mut all = own.iter().chain(others).map(|&separator| Self { separator, ..self.clone() });
        // Below a header, one value makes a row, so that a spoiled one is not taken for a title.
        let spoiled = || (is_line && self.values(line, cutter) > 0).then(|| self.clone());
        all.find(|layout| layout.values(line, cutter) == self.places.len()).or_else(spoiled)
    }

    pub fn find(
        lines: &[Line],
        wanted: &Wanted,
        given: Option<&str>,
        cutter: &Cutter,
        control: &Control,
    ) -> Result<Self> {
        let declared = lines.first().and_then(declared_separator);
        let separators =
            declared.map_or_else(|| separators(lines, cutter), |separator| vec![separator]);
        let mut headers =
            Vec::from_iter(given.map(|names| Self::given(names, wanted, cutter)).transpose()?);
        let mut last_text = None;
        for (index, line) in lines.iter().enumerate().skip(usize::from(declared.is_some())) {
            control.cancel.check()?;
            let numeric = numeric_separator(line.text(), &separators, cutter);
            let is_decoration = line.is_empty() && !line.text().contains(char::is_alphanumeric);
            if line.is_rule() || is_decoration || (line.is_empty() && numeric.is_some()) {
                continue;
            }
            let fitted =
                headers.iter().rev().find_map(|header| header.fitted(line, &separators, cutter));
            if let Some(layout) = fitted {
                return Ok(Self { first: index, ..layout });
            }
            // A line of numbers that fits no header is the first row too. Reading it gives the cause.
            if let Some(separator) = numeric {
                let layout = match headers.pop() {
                    Some(header) if matches!(header.origin, Origin::Line(_)) => header,
                    Some(header) => Self { separator, ..header },
                    None if last_text.is_some() || !wanted.is_implied => {
                        return Err(no_header(last_text, wanted));
                    }
                    None => Self {
                        origin: Origin::Implied,
                        separator,
                        ..Self::given(wanted.example, wanted, cutter)?
                    },
                };
                return Ok(Self { first: index, ..layout });
            }
            // A line with several values is more likely a row than the header that was meant.
            let values = |&gap: &char| {
                cutter.cells(&line.content, gap).iter().filter(|it| is_value(it)).count()
            };
            if last_text.is_none() || separators.iter().map(values).all(|count| count < 2) {
                last_text = Some(line);
            }
            if let Some(header) =
                Self::of_header(line, index, wanted, cutter).filter(|_| given.is_none())
            {
                if !line.is_empty() {
                    headers.clear();
                } else if headers.len() == MOST_TRIES {
                    headers.remove(1);
                }
                headers.push(header);
            }
        }
        match headers.pop() {
            None if last_text.is_some() => Err(no_header(last_text, wanted)),
            None => Err(no_row()),
            Some(header) => Ok(Self { first: lines.len(), ..header }),
        }
    }

    fn given(names: &str, wanted: &Wanted, cutter: &Cutter) -> Result<Self> {
        let read = |gap| Self::new(Origin::Given, gap, cutter.headings(names, gap), wanted);
        SEPARATORS.into_iter().find_map(read).ok_or_else(|| {
            let (names, example) = (shown(names), wanted.example);
            let cause = format!("it must name each column in turn, as in {example} or _,{example}");
            Error::BadInput(format!("--columns is \"{names}\": {cause}"))
        })
    }
}

/// The separator that a spreadsheet's `sep=;` declares.
fn declared_separator(line: &Line) -> Option<char> {
    let separator = line.content.trim_start_matches('"').strip_prefix("sep=")?.chars().next()?;
    SEPARATORS.contains(&separator).then_some(separator)
}

pub(super) fn no_row() -> Error {
    Error::BadInput("the table has no row of numbers".into())
}

fn no_header(last_text: Option<&Line>, wanted: &Wanted) -> Error {
    let remedy =
        format!("add a header such as {}, or name each column with --columns", wanted.example);
    match last_text {
        Some(line) => {
            let text = shown(line.text().trim());
            fault(
                line.number,
                format!("\"{text}\" is no row, and no header that names the columns; {remedy}"),
            )
        }
        None => Error::BadInput(format!("no header names the columns; {remedy}")),
    }
}
