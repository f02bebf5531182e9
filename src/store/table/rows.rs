//! Sorts every record of a table into rows and other lines, and checks each.

use super::cells::{is_blank, is_gap, is_rule, split_comment};
use super::columns::{Columns, HeaderKind, declared_separator, numbers};
use super::ecsv;
use super::fault::{LineResult, fault};
use super::header::{Wanted, split_lead};
use super::line_ranges::LineRanges;
use super::marks::DecimalMarks;
use super::number::{Number, parse};
use super::records::{TextRecord, TextRecords};
use super::remarks::{Mentions, check_remark};
use super::titles::{check_commented_row, check_label, check_spacing, check_title};
use crate::error::{Error, Result};
use crate::run::Control;
use crate::solution::Unit;

/// The memory of a row beside its text: its place in a growing list, two strings and its line.
const ROW_BYTES: u64 = 160;

/// A table whose columns are known.
pub(super) struct Reader {
    pub columns: Columns,
    /// The index of the row of units, if there is one.
    units_row: Option<usize>,
    mentions: Mentions,
    marks: DecimalMarks,
    /// The line that names the columns, if the rows are cut at spaces.
    header: String,
    /// The rows so far, and the first and the last of their lines.
    count: usize,
    span: [usize; 2],
    skipped: LineRanges,
}

impl Reader {
    /// The `given` names override all that the table says. The head of an ECSV table is taken out of `text`.
    pub fn new(
        text: &mut String,
        wanted: Wanted,
        usual_unit: Unit,
        given: Option<&str>,
        control: &Control,
    ) -> Result<Self> {
        let (head, mut skipped) = (ecsv::head(text)?, LineRanges::default());
        if let Some(head) = &head {
            let length = text.split_inclusive('\n').take(head.lines).map(str::len).sum::<usize>();
            text.replace_range(..length, &"\n".repeat(head.lines));
            skipped.add(1..=head.lines);
        }
        let most_rows = text.matches(['\n', '}', ']', ')']).count();
        control.require_memory(2 * text.len() as u64 + ROW_BYTES * most_rows as u64)?;
        let mut columns = match given {
            Some(names) => Columns::given(text, wanted, names)?,
            None => Columns::find(text, wanted)?,
        };
        columns.usual_unit = usual_unit;
        if let (Some(head), None) = (&head, given) {
            columns.take_declared_units(&head.units).map_err(|cause| fault(columns.line, cause))?;
        }
        // Look for a row of units under the header now, since the comments above are checked
        // against it.
        let next = TextRecords::new(text)
            .enumerate()
            .skip(columns.start.saturating_add(1))
            .find_map(|(index, record)| Some((index, record.ok().filter(|r| !is_rule(&r.text))?)));
        let units_row = next
            .filter(|(_, record)| given.is_none() && columns.take_units(&record.text))
            .map(|(index, _)| index);
        let (mentions, marks, header, count, span) = Default::default();
        Ok(Self { columns, units_row, mentions, marks, header, count, span, skipped })
    }

    /// Hands the wanted cells of each row, with its line, to `keep`.
    pub fn read(
        &mut self,
        text: &str,
        control: &Control,
        keep: &mut dyn FnMut(Vec<Number>, usize) -> Result<()>,
    ) -> Result<()> {
        let Columns { start, kind, is_given, .. } = self.columns;
        // With no header, the line above the first row may have been meant as one.
        let mut above = None;
        for (index, record) in TextRecords::new(text).enumerate() {
            control.cancel.check()?;
            let record = record?;
            let is_header =
                (index == start && kind != HeaderKind::Absent) || Some(index) == self.units_row;
            let verdict = match index {
                0 if declared_separator(&record.text).is_some() => Ok(None),
                _ if index < start => self.preamble(&record.text).map(|()| None),
                _ if is_header => self.header(&record.text).map(|()| None),
                _ => self.body(&record),
            };
            let suspect =
                above.filter(|_| kind == HeaderKind::Absent && !is_given && self.count == 0);
            let row = verdict.map_err(|cause| {
                let names = self.columns.names();
                let hint =
                    suspect.map(|line| format!("; line {line}, above it, does not name {names}"));
                fault(record.line, cause + &hint.unwrap_or_default())
            })?;
            if is_blank(&record.text) {
                continue;
            }
            above = Some(record.line);
            if let Some(row) = row {
                keep(row, record.line)?;
                self.span = [if self.count == 0 { record.line } else { self.span[0] }, record.line];
                self.count += 1;
            } else if !is_header || is_given {
                self.skipped.add(record.line..=record.line + record.text.matches('\n').count());
            }
        }
        if self.count == 0 {
            let names = self.columns.names();
            return Err(Error::BadInput(format!("the table has no row of numbers {names}")));
        }
        self.marks.require_clear(self.columns.header.separator)
    }

    /// How the table was read, given what each wanted column was taken for.
    pub fn describe(&self, meanings: &[String]) -> String {
        let (Self { columns, count, skipped, .. }, mut span) = (self, LineRanges::default());
        span.add(self.span[0]..=self.span[1]);
        let origin = match columns.kind {
            _ if columns.is_given => "by --columns".into(),
            HeaderKind::Absent => "with no header".into(),
            _ => format!("by the header on line {}", columns.line),
        };
        let (plural, meanings) = (if *count == 1 { "" } else { "s" }, meanings.join("; "));
        let (span, skipped) = (span.describe(), skipped.describe());
        format!("read {count} row{plural} on {span}, {origin}: {meanings}; skipped {skipped}")
    }

    /// Checks a line above the header or, with no header, above the first row.
    fn preamble(&mut self, text: &str) -> LineResult<()> {
        let (content, comment) = split_comment(text);
        let columns = &self.columns;
        if !is_rule(content) {
            check_title(content, columns)?;
        }
        if columns.kind == HeaderKind::Absent {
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

    /// Checks that any prefix or comment on the line of the header agrees with its names.
    fn header(&mut self, text: &str) -> LineResult<()> {
        let (content, comment) = split_comment(text);
        if self.columns.header.separator == ' ' && self.header.is_empty() {
            self.header = content.into();
        }
        let (names, remark) = if is_blank(content) { (comment, "") } else { (content, comment) };
        let lead = split_lead(names, self.columns.wanted).map_or("", |(lead, _)| lead);
        check_remark(lead, &self.columns).and_then(|()| check_remark(remark, &self.columns))
    }

    /// The wanted cells, if the line is a row.
    fn body(&mut self, record: &TextRecord<'_>) -> LineResult<Option<Vec<Number>>> {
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
        if columns.kind == HeaderKind::Absent && !columns.is_given && columns.header.named > 2 {
            let (count, names) = (columns.header.named, columns.names());
            return Err(format!(
                "found {count} columns, and no header that names {names} among as many; name them with --columns"
            ));
        }
        let row = columns.cells_of_row(&record.text);
        let row = row.and_then(|cells| Ok((numbers(&cells, columns)?, cells)));
        let (numbers, cells) = match row {
            Ok(row) => row,
            Err(cause) if columns.rival_headers(content).is_empty() => return Err(cause),
            // Tables that were joined repeat their header.
            Err(_) => return check_remark(content, columns).map(|()| None),
        };
        for (number, cell) in numbers.iter().zip(columns.select(&cells)) {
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
        Ok(Some(numbers))
    }
}
