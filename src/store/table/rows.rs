//! Accounts for every record of a table, and keeps the rows.

use super::cells::{is_blank, is_gap, is_rule, split, split_comment};
use super::columns::{Columns, Source, declared_separator, numbers};
use super::header::{readings, spaced_headings, split_lead, unit};
use super::marks::Marks;
use super::number::parse;
use super::records::{Record, Records};
use super::remarks::{Mentions, check_remark};
use super::titles::{check_commented_row, check_label, check_title};
use super::verdict::{Verdict, fault};
use crate::error::{Error, Result};
use crate::solution::{Coordinates, Exact, Points};

pub(super) fn read(text: &str, coordinates: &'static Coordinates) -> Result<Points> {
    let mut reader = Reader {
        columns: Columns::find(text, coordinates)?,
        mentions: Mentions::default(),
        marks: Marks::default(),
        rows: Vec::new(),
        lines: Vec::new(),
    };
    let (start, source) = (reader.columns.start, reader.columns.source);
    // A row of units follows the header, and the remarks above are held against it too.
    let units = Records::new(text)
        .enumerate()
        .skip(start.saturating_add(1))
        .flat_map(|(index, record)| Some((index, record.ok().filter(|r| !is_rule(&r.text))?)));
    let units = units.take(1).find(|(_, record)| reader.take_units(&record.text));
    let units = units.map(|(index, _)| index);

    // With no header, the line above the first row may have been meant as one.
    let mut above = None;
    for (index, record) in Records::new(text).enumerate() {
        let record = record?;
        let is_header = (index == start && source != Source::Default) || Some(index) == units;
        let verdict = match index {
            0 if declared_separator(&record.text).is_some() => Ok(()),
            _ if index < start => reader.preamble(&record.text),
            _ if is_header => reader.header(&record.text),
            _ => reader.body(&record),
        };
        let suspect = above.filter(|_| source == Source::Default && reader.rows.is_empty());
        verdict.map_err(|cause| {
            let names = reader.columns.names();
            let hint =
                suspect.map(|line| format!("; line {line}, above it, does not name {names}"));
            fault(record.line, cause + &hint.unwrap_or_default())
        })?;
        if !is_blank(&record.text) {
            above = Some(record.line);
        }
    }
    let Reader { columns, marks, rows, lines, .. } = reader;
    if rows.is_empty() {
        let names = columns.names();
        return Err(Error::BadInput(format!("the table has no row of numbers {names}")));
    }
    marks.require_clear(columns.header.separator)?;
    Points::on_lines(coordinates, columns.units(), rows, lines)
}

struct Reader {
    columns: Columns,
    mentions: Mentions,
    marks: Marks,
    rows: Vec<[Exact; 2]>,
    lines: Vec<usize>,
}

impl Reader {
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
            self.mentions.check(content, columns)?;
            self.mentions.check(comment, columns)?;
        }
        check_remark(content, columns).and_then(|()| check_remark(comment, columns))
    }

    /// What stands before and after the names is held against them.
    fn header(&self, text: &str) -> Verdict<()> {
        let (content, comment) = split_comment(text);
        let (names, remark) = if is_blank(content) { (comment, "") } else { (content, comment) };
        let lead = split_lead(names, self.columns.coordinates).map_or("", |(lead, _)| lead);
        check_remark(lead, &self.columns).and_then(|()| check_remark(remark, &self.columns))
    }

    fn body(&mut self, record: &Record<'_>) -> Verdict<()> {
        let (content, comment) = split_comment(&record.text);
        let columns = &self.columns;
        check_remark(comment, columns)?;
        if is_blank(content) {
            return check_commented_row(&record.text, columns);
        }
        // Among the rows, dashes in each cell may stand for values.
        let is_one_stroke = !content.trim_matches(is_gap).contains(is_gap);
        if is_rule(content) && (self.rows.is_empty() || is_one_stroke) {
            return Ok(());
        }
        if columns.source == Source::Default && columns.header.named > 2 {
            let (count, names) = (columns.header.named, columns.names());
            return Err(format!(
                "found {count} columns, and no header that names {names} among as many"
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
                return if again.is_empty() { Err(cause) } else { check_remark(content, columns) };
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
        self.rows.push(numbers.map(|number| number.value));
        self.lines.push(record.line);
        Ok(())
    }
}
