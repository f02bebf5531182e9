//! Accounts for every record of a table, and keeps the rows.

use std::ops::RangeInclusive;

use super::account::Lines;
use super::cells::{is_blank, is_gap, is_rule, split, split_comment};
use super::columns::{Columns, Source, declared_separator, numbers};
use super::ecsv;
use super::header::{readings, spaced_headings, split_lead, unit};
use super::marks::Marks;
use super::number::parse;
use super::records::{Record, Records};
use super::remarks::{Mentions, check_remark};
use super::titles::{check_commented_row, check_label, check_spacing, check_title};
use super::verdict::{Verdict, fault};
use crate::error::{Error, Result, shown};
use crate::run::Control;
use crate::solution::{Coordinates, Exact, Points, Unit};

/// The memory of a row beside its text: its place in a growing list, two strings and its line.
const ROW_BYTES: u64 = 160;

/// Says in a note how the table was read.
pub(super) fn read(
    mut text: String,
    coordinates: &'static Coordinates,
    given: Option<&str>,
    control: &Control,
) -> Result<Points> {
    let (head, mut skipped) = (ecsv::head(&text)?, Lines::default());
    if let Some(head) = &head {
        let length = text.split_inclusive('\n').take(head.lines).map(str::len).sum::<usize>();
        text.replace_range(..length, &"\n".repeat(head.lines));
        skipped.add(1..=head.lines);
    }
    let most_rows = text.matches(['\n', '}', ']', ')']).count();
    control.require_memory(2 * text.len() as u64 + ROW_BYTES * most_rows as u64)?;
    let text = text.as_str();
    let columns = match given {
        Some(names) => Columns::given(text, coordinates, names)?,
        None => Columns::find(text, coordinates)?,
    };
    let (start, source) = (columns.start, columns.source);
    let (mentions, marks, header, count) = Default::default();
    let mut reader = Reader { columns, mentions, marks, header, count };
    if let (Some(head), None) = (&head, given) {
        reader
            .take_declared_units(&head.units)
            .map_err(|cause| fault(reader.columns.line, cause))?;
    }
    // A row of units follows the header, and the remarks above are held against it too.
    let units = Records::new(text)
        .enumerate()
        .skip(start.saturating_add(1))
        .flat_map(|(index, record)| Some((index, record.ok().filter(|r| !is_rule(&r.text))?)));
    let units =
        units.take(1).find(|(_, record)| given.is_none() && reader.take_units(&record.text));
    let units = units.map(|(index, _)| index);

    let mut points = Points::with_rows(coordinates, reader.columns.units(), Vec::new())?;
    // With no header, the line above the first row may have been meant as one.
    let (mut above, mut rows) = (None, None);
    for (index, record) in Records::new(text).enumerate() {
        control.cancel.check()?;
        let record = record?;
        let is_header = (index == start && source != Source::Default) || Some(index) == units;
        let verdict = match index {
            0 if declared_separator(&record.text).is_some() => Ok(None),
            _ if index < start => reader.preamble(&record.text).map(|()| None),
            _ if is_header => reader.header(&record.text).map(|()| None),
            _ => reader.body(&record),
        };
        let suspect =
            above.filter(|_| source == Source::Default && given.is_none() && reader.count == 0);
        let row = verdict.map_err(|cause| {
            let names = reader.columns.names();
            let hint =
                suspect.map(|line| format!("; line {line}, above it, does not name {names}"));
            fault(record.line, cause + &hint.unwrap_or_default())
        })?;
        if is_blank(&record.text) {
            continue;
        }
        above = Some(record.line);
        if let Some(row) = row {
            points.push_line(row, record.line)?;
            rows = Some(
                rows.map_or(record.line, |rows: RangeInclusive<_>| *rows.start())..=record.line,
            );
        } else if !is_header || given.is_some() {
            skipped.add(record.line..=record.line + record.text.matches('\n').count());
        }
    }
    let Some(rows) = rows else {
        let names = reader.columns.names();
        return Err(Error::BadInput(format!("the table has no row of numbers {names}")));
    };
    reader.marks.require_clear(reader.columns.header.separator)?;
    control.note(&reader.account(rows, &skipped));
    Ok(points)
}

struct Reader {
    columns: Columns,
    mentions: Mentions,
    marks: Marks,
    /// The line that names the columns, if the rows are cut at spaces.
    header: String,
    /// The rows so far.
    count: usize,
}

impl Reader {
    fn account(&self, rows: RangeInclusive<usize>, skipped: &Lines) -> String {
        let (Self { columns, count, .. }, mut span) = (self, Lines::default());
        span.add(rows);
        let column = |column: usize| {
            let (name, place) =
                (columns.coordinates[column].name, columns.header.places[column] + 1);
            match columns.units()[column] {
                Unit::R0 => format!("{name} from column {place}, in units of r0"),
                Unit::L => format!("{name} from column {place}, in units of L"),
                Unit::Inverse => format!("{name} from column {place}, as r0/{name}"),
            }
        };
        let origin = match columns.source {
            _ if columns.is_given => "by --columns".into(),
            Source::Default => "with no header".into(),
            _ => format!("by the header on line {}", columns.line),
        };
        format!(
            "read {count} row{} on {}, {origin}: {}; {}; skipped {}",
            if *count == 1 { "" } else { "s" },
            span.describe(),
            column(0),
            column(1),
            skipped.describe()
        )
    }

    /// Takes the units that the head of an ECSV table gives its columns.
    fn take_declared_units(&mut self, declared: &[String]) -> Verdict<()> {
        let columns = &mut self.columns;
        if columns.source != Source::Header || declared.len() != columns.header.named {
            let (names, count) = (columns.names(), declared.len());
            return Err(format!(
                "expected the names of the {count} columns of this ECSV table, with {names} among them"
            ));
        }
        for (column, coordinate) in columns.coordinates.iter().enumerate() {
            let (text, own) =
                (&declared[columns.header.places[column]], &mut columns.header.units[column]);
            match unit(text).filter(|&unit| own.is_none_or(|own| own == unit)) {
                _ if text.is_empty() => {}
                Some(unit) => *own = Some(unit),
                None => {
                    let (name, text, known) = (coordinate.name, shown(text), coordinate.headings());
                    return Err(format!(
                        "the unit of {name} is \"{text}\", which is unknown or goes against its name; give {known}"
                    ));
                }
            }
        }
        Ok(())
    }

    /// Takes the units from a line that holds just those, unless the header gives others.
    fn take_units(&mut self, text: &str) -> bool {
        let (content, comment) = split_comment(text);
        let text = if is_blank(content) { comment } else { content };
        let header = &self.columns.header;
        let spaced = spaced_headings(text);
        let splits = [
            split(text, header.separator),
            split(text, ' '),
            spaced.iter().map(String::as_str).collect(),
        ];
        let units = splits.iter().find_map(|cells| {
            let pair = self.columns.pick(cells);
            let units = [0, 1].map(|column| header.units[column].or(unit(pair[column])));
            let is_clear = |column: usize| match unit(pair[column]) {
                Some(unit) => {
                    units[column] == Some(unit)
                        && self.columns.coordinates[column].units.contains(&unit)
                }
                None => ["", "-", "[-]"].contains(&pair[column]) && units[column].is_some(),
            };
            let is_plain = |column: usize| pair[column].is_empty();
            let fits = (header.named..=header.width).contains(&cells.len());
            let names_one = pair.into_iter().any(|cell| unit(cell).is_some());
            (fits && names_one && (0..2).all(|at| is_clear(at) || is_plain(at))).then_some(units)
        });
        let units = units.filter(|_| self.columns.source != Source::Default);
        self.columns.header.units = units.unwrap_or(header.units);
        units.is_some()
    }

    /// A line above the header or, with none, above the first row.
    fn preamble(&mut self, text: &str) -> Verdict<()> {
        let (content, comment) = split_comment(text);
        let columns = &self.columns;
        if !is_rule(content) {
            check_title(content, columns)?;
        }
        if columns.source == Source::Default {
            if is_blank(content) {
                check_commented_row(text, columns)?;
            }
            if !columns.is_given {
                self.mentions.check(content, columns)?;
                self.mentions.check(comment, columns)?;
            }
        }
        check_remark(content, columns).and_then(|()| check_remark(comment, columns))
    }

    /// What stands before and after the names is held against them.
    fn header(&mut self, text: &str) -> Verdict<()> {
        let (content, comment) = split_comment(text);
        if self.columns.header.separator == ' ' && self.header.is_empty() {
            self.header = content.into();
        }
        let (names, remark) = if is_blank(content) { (comment, "") } else { (content, comment) };
        let lead = split_lead(names, self.columns.coordinates).map_or("", |(lead, _)| lead);
        check_remark(lead, &self.columns).and_then(|()| check_remark(remark, &self.columns))
    }

    /// The point, if the line is a row.
    fn body(&mut self, record: &Record<'_>) -> Verdict<Option<[Exact; 2]>> {
        let (content, comment) = split_comment(&record.text);
        let columns = &self.columns;
        check_remark(comment, columns)?;
        if is_blank(content) {
            return check_commented_row(&record.text, columns).map(|()| None);
        }
        // Among the rows, dashes in each cell may stand for values.
        let is_one_stroke = !content.trim_matches(is_gap).contains(is_gap);
        if is_rule(content) && (self.count == 0 || is_one_stroke) {
            return Ok(None);
        }
        if columns.source == Source::Default && !columns.is_given && columns.header.named > 2 {
            let (count, names) = (columns.header.named, columns.names());
            return Err(format!(
                "found {count} columns, and no header that names {names} among as many; name them with --columns"
            ));
        }
        let row = columns.cells_of_row(&record.text);
        let row = row.and_then(|cells| Ok((numbers(&cells, columns)?, cells)));
        let (numbers, cells) = match row {
            Ok(row) => row,
            Err(cause) => {
                // Tables that were joined repeat their header.
                let mut again = readings(content, columns.coordinates);
                again.retain(|header| header.named == columns.header.named);
                return if again.is_empty() {
                    Err(cause)
                } else {
                    check_remark(content, columns).map(|()| None)
                };
            }
        };
        for (number, cell) in numbers.iter().zip(columns.pick(&cells)) {
            if let Some(mark) = number.mark {
                self.marks.see_coordinate(mark, record.line, cell);
            }
        }
        let others = cells.iter().enumerate().filter(|(at, _)| !columns.header.places.contains(at));
        for (_, cell) in others {
            match parse(cell) {
                Ok(number) => number.mark.into_iter().for_each(|mark| self.marks.see(mark)),
                Err(_) => check_label(cell)?,
            }
        }
        check_spacing(&self.header, content)?;
        self.count += 1;
        Ok(Some(numbers.map(|number| number.value)))
    }
}
