//! Finds the header and the first row, and from them how every row is to be read.

use super::cells::{SEPARATORS, filled, is_blank, is_gap, split, split_comment};
use super::fault::{LineResult, fault};
use super::header::{TableHeader, Wanted, has_title_word, readings};
use super::number::{Number, is_like_number, is_number, parse};
use super::records::TextRecords;
use crate::error::{Error, Result, shown};
use crate::solution::{Coordinates, Unit};

/// Only this many comments, the nearest to the rows, are tried as the header. Every comment is
/// later checked for contradicting it.
const MOST_CANDIDATES: usize = 8;

/// Where the names of the columns stand.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum HeaderKind {
    Line,
    Comment,
    /// There is no header, so the two coordinates are all that a row holds.
    Absent,
}

/// How each row is cut into cells, and which of these are wanted.
pub(super) struct Columns {
    pub wanted: Wanted,
    /// The unit of a coordinate whose heading states none.
    pub usual_unit: Unit,
    /// Its separator is that of the rows.
    pub header: TableHeader,
    pub kind: HeaderKind,
    /// The index of the header among the records, or else of the first row.
    pub start: usize,
    pub line: usize,
    /// Whether the caller has named the columns, so that nothing in the table can say otherwise.
    pub is_given: bool,
    /// Whether the first cell of the first row is a number.
    pub starts_with_number: bool,
    /// The fewest cells that a row may have. With fewer, a number could have slipped into a wanted
    /// column.
    least: usize,
}

/// A line that names the wanted columns, and so may be the header.
struct HeaderCandidate {
    /// Its index among the records, and its line.
    at: (usize, usize),
    readings: Vec<TableHeader>,
    /// Whether it also reads as a title, as "r z values" does.
    may_be_title: bool,
}

/// The separator that a spreadsheet's `sep=;` declares.
pub(super) fn declared_separator(text: &str) -> Option<char> {
    let separator = text.trim_start_matches('"').strip_prefix("sep=")?.chars().next()?;
    SEPARATORS.contains(&separator).then_some(separator)
}

/// The wanted cells of a row.
pub(super) fn numbers(cells: &[&str], columns: &Columns) -> LineResult<Vec<Number>> {
    let number = |(column, cell): (usize, &str)| {
        let number = parse(cell).and_then(|number| match (&number.error, columns.wanted) {
            (Some(_), Wanted::Coordinates(_)) => {
                Err("a coordinate is exact, and has no error".into())
            }
            _ => Ok(number),
        });
        number.map_err(|cause| {
            format!("{} is \"{}\": {cause}", shown(&columns.heading(column)), shown(cell))
        })
    };
    columns.select(cells).into_iter().enumerate().map(number).collect()
}

/// The separator that splits a line into two or more numbers and nothing else, and their count.
fn numeric_split(text: &str, separators: &[char]) -> Option<(char, usize)> {
    separators.iter().find_map(|&separator| {
        let cells = split(text, separator);
        let cells = &cells[..filled(&cells)];
        (cells.len() > 1 && cells.iter().all(|cell| is_number(cell)))
            .then_some((separator, cells.len()))
    })
}

/// Whether a row such as "1,5" is one number with a decimal comma, and not two cells. The separator
/// of the next row that is not a single number decides.
fn has_decimal_commas(row: &str, mut later: TextRecords<'_>) -> bool {
    let telling = later.find_map(|record| {
        let record = record.ok()?;
        let content = split_comment(&record.text).0;
        numeric_split(content, &SEPARATORS).filter(|_| !is_number(content.trim()))
    });
    telling.map_or(row.contains('\t'), |(separator, _)| separator != ',')
}

impl Columns {
    pub fn find(text: &str, wanted: Wanted) -> Result<Self> {
        let mut separators = SEPARATORS.to_vec();
        let (mut in_text, mut in_comments) = (None::<HeaderCandidate>, Vec::new());
        let (mut unnamed, mut has_looked_ahead) = (None, false);
        let mut records = TextRecords::new(text);
        for index in 0.. {
            let Some(record) = records.next() else { break };
            let record = record?;
            let (line, (content, comment)) = (record.line, split_comment(&record.text));
            if let Some(separator) = declared_separator(&record.text).filter(|_| index == 0) {
                separators = vec![separator];
                continue;
            }
            let candidate = |text| {
                let readings = readings(text, wanted);
                let may_be_title = has_title_word(text);
                (!readings.is_empty()).then_some(HeaderCandidate {
                    at: (index, line),
                    readings,
                    may_be_title,
                })
            };
            if is_blank(content) {
                in_comments.extend(candidate(comment));
                continue;
            }
            if !has_looked_ahead && content.contains(',') && is_number(content.trim()) {
                has_looked_ahead = true;
                if has_decimal_commas(content, records.clone()) {
                    separators.retain(|&separator| separator != ',');
                }
            }
            let (kind, candidates) = match &in_text {
                Some(header) => (HeaderKind::Line, std::slice::from_ref(header)),
                None => (HeaderKind::Comment, &in_comments[..]),
            };
            let mut nearest = candidates.iter().rev().take(MOST_CANDIDATES);
            let fitted = nearest.find_map(|candidate| {
                let mut all = candidate
                    .readings
                    .iter()
                    .map(|header| Self::new(wanted, header.clone(), kind, candidate.at));
                all.find_map(|columns| columns.fitted_to(&record.text, &separators))
            });
            if let Some(columns) = fitted {
                return columns.without_flaw();
            }
            if let Some((separator, count)) = numeric_split(content, &separators) {
                unnamed = Some((index, line, separator, count));
                break;
            }
            // The name of a column may look like a comment, as "run #" does.
            if let Some(new) = candidate(content).or_else(|| candidate(&record.text))
                && in_text.as_ref().is_none_or(|old| old.readings != new.readings)
            {
                in_text = Some(new);
            }
        }

        // Keep a header even if no row fits it, so that the error says what the first row lacks.
        let in_comment = in_comments.pop().filter(|last| !last.may_be_title);
        let kind = if in_text.is_some() { HeaderKind::Line } else { HeaderKind::Comment };
        if let Some(candidate) = in_text.or(in_comment) {
            let mut header = candidate.readings[0].clone();
            if let (HeaderKind::Comment, Some((_, _, separator, _))) = (kind, unnamed) {
                header.separator = separator;
            }
            return Self::new(wanted, header, kind, candidate.at).without_flaw();
        }
        let likely = separators.into_iter().find(|&gap| text.contains(gap)).unwrap_or(' ');
        let (index, line, separator, named) = unnamed.unwrap_or((usize::MAX, 0, likely, 2));
        let (names, places) = (Vec::new(), vec![0, 1]);
        let header = TableHeader {
            separator,
            names,
            places,
            units: [None; 2],
            named,
            width: named,
            flaw: None,
        };
        Ok(Self::new(wanted, header, HeaderKind::Absent, (index, line)))
    }

    /// The columns that the caller `names`. The last line above the rows that could be a header is
    /// taken for one, and skipped.
    pub fn given(text: &str, wanted: Wanted, names: &str) -> Result<Self> {
        let refuse =
            |cause: &str| Error::BadInput(format!("--columns is \"{}\": {cause}", shown(names)));
        let header = readings(names, wanted).into_iter().next().ok_or_else(|| {
            let example = match wanted.coordinates().map(|all| all.each_ref().map(|one| one.name)) {
                Some([first, second]) => format!("{first},{second} or _,{second}/L,{first}"),
                None => "lambda,_,mass,TL".into(),
            };
            refuse(&format!("it must name each column in turn, as in {example}"))
        })?;
        if let Some(flaw) = &header.flaw {
            return Err(refuse(flaw));
        }
        let at = |kind, index, line, separator| {
            let header = TableHeader { separator, named: header.width, ..header.clone() };
            Self { is_given: true, ..Self::new(wanted, header, kind, (index, line)) }
        };
        let (mut separators, mut heading) = (SEPARATORS.to_vec(), None);
        for (index, record) in TextRecords::new(text).enumerate() {
            let record = record?;
            let content = split_comment(&record.text).0;
            if let Some(separator) = declared_separator(&record.text).filter(|_| index == 0) {
                separators = vec![separator];
            } else if !is_blank(content) {
                let (kind, index, line) =
                    heading.unwrap_or((HeaderKind::Absent, index, record.line));
                let with = |separator| at(kind, index, line, separator);
                let fitted =
                    separators.iter().find_map(|&gap| with(gap).fitted_to(&record.text, &[]));
                // A line of numbers that does not fit is still the first row, so that it gives an
                // error.
                let unfit = || numeric_split(content, &separators).map(|(gap, _)| with(gap));
                if let Some(columns) = fitted.or_else(unfit) {
                    return Ok(columns);
                }
            }
            let words = content.split(is_gap).map(|word| word.trim_matches('"'));
            let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
            if !words.iter().copied().any(is_number) && !words.into_iter().all(is_like_number) {
                heading = Some((HeaderKind::Line, index, record.line));
            }
        }
        Ok(at(HeaderKind::Absent, usize::MAX, 0, header.separator))
    }

    fn new(
        wanted: Wanted,
        header: TableHeader,
        kind: HeaderKind,
        (start, line): (usize, usize),
    ) -> Self {
        Self {
            wanted,
            usual_unit: Unit::R0,
            least: header.named,
            header,
            kind,
            start,
            line,
            is_given: false,
            starts_with_number: false,
        }
    }

    fn without_flaw(self) -> Result<Self> {
        match &self.header.flaw {
            Some(flaw) => Err(fault(self.line, flaw)),
            None => Ok(self),
        }
    }

    /// These columns, if `row` has numbers where they expect the coordinates. It may have another
    /// separator than the header, as below numpy's "# r z".
    fn fitted_to(mut self, row: &str, separators: &[char]) -> Option<Self> {
        let TableHeader { separator: own, named, .. } = self.header;
        let last_place = self.header.places.iter().copied().max().unwrap_or(0);
        // Under "r;z", the row "1,5" is one number.
        let may_differ = |&other: &char| own == ' ' || (other != ' ' && row.contains('.'));
        let others = separators.iter().copied().filter(|&other| other != own).filter(may_differ);
        for separator in [own].into_iter().chain(others) {
            // A row may omit its last cells, unless the header is a comment, which must fit
            // exactly, or the separator is a space, which cannot show an empty cell.
            let may_be_short = self.kind == HeaderKind::Line && separator == own && own != ' ';
            self.least = if may_be_short { last_place + 1 } else { named };
            self.header.separator = separator;
            let Ok(cells) = self.cells_of_row(row) else { continue };
            // Cells that still hold a separator show that the row was cut at its decimal commas.
            let is_miscut =
                separator == ',' && own != ',' && cells.iter().any(|cell| cell.contains(is_gap));
            if !is_miscut && self.select(&cells).into_iter().all(is_number) {
                let last_number = cells.iter().take(named).rposition(|cell| is_number(cell));
                self.least = self.least.max(last_number.map_or(0, |last| last + 1));
                self.starts_with_number = cells.first().is_some_and(|cell| is_number(cell));
                return Some(self);
            }
        }
        None
    }

    pub fn units(&self) -> [Unit; 2] {
        self.header.units.map(|unit| unit.unwrap_or(self.usual_unit))
    }

    /// The name of a wanted column, with its unit.
    pub fn heading(&self, column: usize) -> String {
        match self.wanted {
            Wanted::Coordinates(all) => all[column].heading(self.units()[column]),
            Wanted::Quantities(_) => self.header.names[self.header.places[column]].clone(),
        }
    }

    /// "r and z".
    pub fn names(&self) -> String {
        let both = |[first, second]: &Coordinates| format!("{} and {}", first.name, second.name);
        self.wanted.coordinates().map_or("for the quantities".into(), both)
    }

    /// The advice that ends the message about an ambiguous line.
    pub fn remedy(&self) -> String {
        let names = (0..self.header.named).map(|at| {
            let column = self.header.places.iter().position(|&place| place == at);
            column.map_or("_".into(), |column| shown(&self.heading(column)))
        });
        let names = names.collect::<Vec<_>>().join(",");
        format!("name the columns yourself, as in --columns {names}")
    }

    /// The ways to read `text` as another header with as many columns.
    pub fn rival_headers(&self, text: &str) -> Vec<TableHeader> {
        let mut all = readings(text, self.wanted);
        all.retain(|header| header.named == self.header.named && header.places.len() > 1);
        all
    }

    /// Whether another header says the same.
    pub fn agrees_with(&self, other: &TableHeader) -> bool {
        let has_same_names = match self.wanted {
            Wanted::Coordinates(_) => {
                other.units.map(|unit| unit.unwrap_or(self.usual_unit)) == self.units()
            }
            Wanted::Quantities(_) => {
                other.names.iter().zip(&self.header.names).all(|(one, own)| one == own)
            }
        };
        has_same_names && other.places == self.header.places && other.flaw.is_none()
    }

    /// The wanted ones among a row's cells.
    pub fn select<'a>(&self, cells: &[&'a str]) -> Vec<&'a str> {
        self.header.places.iter().map(|&at| cells.get(at).copied().unwrap_or_default()).collect()
    }

    /// The cells before the comment or, where a label such as "run #1" looks like one, all cells.
    pub fn cells_of_row<'a>(&self, text: &'a str) -> LineResult<Vec<&'a str>> {
        let content = split_comment(text).0;
        let cells = self.cells(content);
        let has_both = |cells: &Vec<&str>| !self.select(cells).contains(&"");
        if content.len() == text.len() || cells.as_ref().is_ok_and(has_both) {
            return cells;
        }
        self.cells(text).or(cells)
    }

    /// The cells of `text`, if there are as many as a row has.
    pub fn cells<'a>(&self, text: &'a str) -> LineResult<Vec<&'a str>> {
        let TableHeader { separator, named, width, .. } = self.header;
        let mut cells = split(text, separator);
        // Typed tables mix tabs and spaces, and align by several tabs.
        if separator == '\t' && cells.len() == 1 && split(text, ' ').len() == named {
            cells = split(text, ' ');
        } else if separator == '\t' && width == 2 && filled(&cells) > 2 {
            cells.retain(|cell| !cell.is_empty());
        }
        let count = filled(&cells);
        // A number beyond the last name may be what a decimal comma has pushed there.
        let is_long = count > width
            || (separator == ',' && cells.iter().skip(named).any(|cell| is_like_number(cell)));
        if cells.len() >= self.least && !is_long {
            return Ok(cells);
        }
        let hint = match separator {
            ',' if is_long => "; with decimal commas, separate by semicolons",
            _ if !text.contains(char::is_numeric) => "; put # before a line that is no row",
            _ => "",
        };
        let origin =
            if self.is_given { "in --columns".into() } else { format!("on line {}", self.line) };
        Err(format!("expected {named} cells, as {origin}, but found {count}{hint}"))
    }
}
