//! Reads the lines below the header. Each is a row, a comment, a rule, empty, the same header again,
//! or an error.

use super::cells::{Cutter, filled};
use super::ecsv;
use super::fault::fault;
use super::layout::{Layout, Origin, Wanted, no_row};
use super::line_ranges::LineRanges;
use super::lines::{Line, lines};
use super::marks::DecimalMarks;
use crate::error::{Error, Result, shown};
use crate::run::Control;
use crate::written::{Written, is_number, parse};

/// A table whose columns are known.
pub(crate) struct Reader<'a> {
    wanted: &'a Wanted<'a>,
    lines: Vec<Line<'a>>,
    cutter: Cutter,
    layout: Layout,
    /// The unit of each column, from a row of units or the head of an ECSV table, or an empty text.
    pub units: Vec<String>,
    /// The index of the first line that may be a row.
    start: usize,
}

type Keeper<'a> = &'a mut dyn FnMut(Vec<Written>, &[String], usize) -> Result<()>;

/// What was found in the lines.
pub(crate) struct Contents {
    /// For each column, whether a cell of it is a number.
    pub has_numbers: Vec<bool>,
    /// The rows that have separators, and nothing between them.
    pub empty_rows: usize,
    count: usize,
    span: [usize; 2],
    skipped: LineRanges,
}

impl<'a> Reader<'a> {
    /// The `given` names override all that the table says of its columns.
    pub fn new(
        text: &'a str,
        wanted: &'a Wanted<'a>,
        given: Option<&str>,
        control: &Control,
    ) -> Result<Self> {
        let declared = given.is_none().then(|| ecsv::columns(text, control)).transpose()?.flatten();
        let (lines, cutter) = (lines(text, control)?, Cutter::new());
        let layout = Layout::find(&lines, wanted, given, &cutter, control)?;
        let (units, start) = (vec![String::new(); layout.names.len()], layout.first);
        let mut this = Self { wanted, lines, cutter, layout, units, start };
        this.start = match this.layout.origin {
            Origin::Line(index) | Origin::Comment(index) => index + 1,
            // Spoiled rows right above the first whole one are rows too, and no titles.
            _ => {
                let is_text =
                    |line: &Line| !line.is_empty() && this.layout.values(line, &this.cutter) == 0;
                this.lines[..start].iter().rposition(is_text).map_or(0, |index| index + 1)
            }
        };
        match declared {
            Some(columns) => this.take_declared_units(columns)?,
            None if given.is_none() => this.take_row_of_units(),
            None => {}
        }
        Ok(this)
    }

    /// The heading of every column, wanted or not.
    pub fn names(&self) -> &[String] {
        &self.layout.names[..filled(&self.layout.names)]
    }

    fn header_line(&self) -> Option<usize> {
        match self.layout.origin {
            Origin::Line(index) | Origin::Comment(index) => Some(self.lines[index].number),
            _ => None,
        }
    }

    /// The error for a fault of the names.
    pub fn fault_of_names(&self, cause: &str) -> Error {
        match self.header_line() {
            Some(line) => fault(line, cause),
            None => Error::BadInput(format!("--columns: {cause}")),
        }
    }

    fn take_declared_units(&mut self, columns: Vec<ecsv::Column>) -> Result<()> {
        if !columns.iter().map(|column| &column.name).eq(self.names()) {
            let names: Vec<_> = columns.iter().map(|column| column.name.as_str()).collect();
            let names = shown(&names.join(" "));
            return Err(self.fault_of_names(&format!(
                "the head of this ECSV table lists the columns \"{names}\", and the header others"
            )));
        }
        self.units = columns.into_iter().map(|column| column.unit).collect();
        Ok(())
    }

    /// Takes the line under the header for the units, if each wanted cell is one or is empty.
    fn take_row_of_units(&mut self) {
        let Self { lines, layout, cutter, start, .. } = self;
        let Some(index) = (*start..layout.first).find(|&index| !lines[index].is_rule()) else {
            return;
        };
        let is_unit = |cell: &String| cell.is_empty() || (self.wanted.is_unit)(cell);
        let fits = |cells: &Vec<String>| {
            cells.len() == layout.names.len()
                && filled(cells) > 0
                && layout.places.iter().all(|&at| is_unit(&cells[at]))
        };
        let all = [layout.separator, ' '].map(|gap| cutter.cells(lines[index].text(), gap));
        if let Some(units) = all.into_iter().find(fits) {
            (self.units, *start) = (units, index + 1);
        }
    }

    /// Hands the numbers in the columns `places` of each row to `keep`, with all its cells and its line.
    pub fn read(&self, places: &[usize], control: &Control, keep: Keeper<'_>) -> Result<Contents> {
        let has_numbers = vec![false; self.layout.names.len()];
        let (empty_rows, count, span, skipped) = Default::default();
        let mut found = Contents { has_numbers, empty_rows, count, span, skipped };
        let mut marks = DecimalMarks::default();
        for (index, line) in self.lines.iter().enumerate() {
            control.cancel.check()?;
            let cells = (index >= self.start).then(|| self.row(line, index, &found)).transpose()?;
            let Some(cells) = cells.flatten() else {
                if self.header_line() != Some(line.number) {
                    found
                        .skipped
                        .add(line.number..=line.number + line.content.matches('\n').count());
                }
                found.empty_rows +=
                    usize::from(index > self.start && line.is_empty() && line.comment.is_empty());
                continue;
            };
            let mut numbers: Vec<_> = cells.iter().map(|cell| parse(cell)).collect();
            for (at, number) in numbers.iter().enumerate() {
                found.has_numbers[at] |= number.is_ok();
                if let Some(mark) = number.as_ref().ok().and_then(|number| number.mark) {
                    marks.see(
                        mark,
                        places.contains(&at).then_some((line.number, cells[at].as_str())),
                    );
                }
            }
            let mut take = |at: usize| {
                std::mem::replace(&mut numbers[at], Err(String::new())).map_err(|cause| {
                    let [name, cell] = [&self.layout.names[at], &cells[at]].map(|text| shown(text));
                    let cause =
                        if cell.contains('\u{fffd}') { "save the table in UTF-8" } else { &cause };
                    fault(line.number, format!("{name} is \"{cell}\": {cause}"))
                })
            };
            keep(places.iter().map(|&at| take(at)).collect::<Result<_>>()?, &cells, line.number)?;
            found.span = [if found.count == 0 { line.number } else { found.span[0] }, line.number];
            found.count += 1;
        }
        if found.count == 0 {
            return Err(no_row());
        }
        marks.require_clear(self.layout.separator).map(|()| found)
    }

    /// One cell for each column, if the line is a row.
    fn row(&self, line: &Line, index: usize, so_far: &Contents) -> Result<Option<Vec<String>>> {
        let (Self { layout, cutter, .. }, refuse) = (self, |cause| Err(fault(line.number, cause)));
        let is_tex = layout.separator == '&' && line.content.trim_start().starts_with('\\');
        // This also finds a header again that `--columns` has overridden.
        let is_repeated = self.start > 0
            && !line.is_empty()
            && line.content == self.lines[self.start - 1].content;
        if line.is_rule() || is_repeated || (is_tex && !line.content.contains('&')) {
            return Ok(None);
        }
        if line.is_empty() && self.could_be_row(line.comment) {
            let text = shown(line.comment);
            return refuse(format!(
                "\"{text}\" could be a comment or a row; put a space after its mark, or mend or quote its first cell"
            ));
        }
        let mut cells = layout.cells(&line.content, cutter);
        let is_row = layout.places.iter().any(|&at| cells.get(at).is_some_and(|it| is_number(it)));
        let header =
            (!is_row).then(|| Layout::of_header(line, index, self.wanted, cutter)).flatten();
        if let Some(header) = header {
            let lower = |names: &[String]| names[..filled(names)].join("\n").to_lowercase();
            // Files that were joined repeat their header, and a comment if that was one.
            let is_like_header = !line.is_empty()
                || matches!(layout.origin, Origin::Comment(_))
                    && header.places.len() == header.names.len()
                    && header.names.len() == layout.names.len();
            return match is_like_header && lower(&header.names) != lower(&layout.names) {
                true => {
                    refuse("this header names other columns than the rows above it have".into())
                }
                false => Ok(None),
            };
        }
        if line.is_empty() {
            return Ok(None);
        }
        // A row may omit its last cells if those hold text, and the separator can show an empty cell.
        let (named, count) = (filled(&layout.names), filled(&cells));
        let is_short = cells.len() < named
            && (layout.separator == ' '
                || !matches!(layout.origin, Origin::Line(_))
                || so_far.has_numbers[cells.len()..].contains(&true));
        // A number past the last name may be what a decimal comma has pushed there.
        let is_long =
            count > layout.names.len() || cells.iter().skip(named).any(|it| is_number(it));
        if is_short || is_long {
            let origin =
                self.header_line().map_or(String::new(), |line| format!(", as on line {line}"));
            let hint = match layout.origin {
                Origin::Given | Origin::Implied => "; name each column with --columns",
                _ if is_long && layout.separator == ',' => {
                    "; with decimal commas, separate by semicolons"
                }
                _ => "; put # before a line that is no row",
            };
            return refuse(format!("expected {named} cells{origin}, but found {count}{hint}"));
        }
        if self.hides_empty_cell(&line.content) {
            return refuse("the spaces may stand for empty cells, which would shift the columns; separate by commas".into());
        }
        cells.resize(layout.names.len(), String::new());
        Ok(Some(cells))
    }

    /// Whether the mark of a comment may be the start of a cell, as in `#N/A,2` and `#1,2.5,0`.
    fn could_be_row(&self, comment: &str) -> bool {
        let (layout, cells) = (&self.layout, self.layout.cells(comment, &self.cutter));
        let is_lost = |cell: &str| cell.strip_prefix('#').is_some_and(|rest| !is_number(rest));
        !comment.trim_start_matches(['%', '/', '!']).starts_with(' ')
            && !comment.starts_with("# ")
            && filled(&cells) == filled(&layout.names)
            && layout.places.iter().all(|&at| is_number(&cells[at]) || is_lost(&cells[at]))
    }

    /// pandas with `sep=" "` writes nothing for the name of its index, and nothing for a missing value.
    fn hides_empty_cell(&self, row: &str) -> bool {
        let (Origin::Line(index), ' ') = (self.layout.origin, self.layout.separator) else {
            return false;
        };
        let header = &self.lines[index].content;
        let has_unnamed_index = header.starts_with(' ') && !header.trim_start().contains("  ");
        let has_empty_cell = !row.starts_with(' ') && (row.ends_with(' ') || row.contains("  "));
        has_unnamed_index && has_empty_cell && header.split(' ').count() == row.split(' ').count()
    }

    /// The note on how the table was read, given what each wanted column was taken for.
    pub fn describe(&self, found: &Contents, meanings: &[String]) -> String {
        let (Contents { count, skipped, .. }, mut span) = (found, LineRanges::default());
        span.add(found.span[0]..=found.span[1]);
        let origin = match self.header_line() {
            Some(line) => format!("by the header on line {line}"),
            None if self.layout.origin == Origin::Given => "by --columns".into(),
            None => "with no header".into(),
        };
        let (plural, meanings) = (if *count == 1 { "" } else { "s" }, meanings.join("; "));
        let (span, skipped) = (span.describe(), skipped.describe());
        format!("read {count} row{plural} on {span}, {origin}: {meanings}; skipped {skipped}")
    }
}
