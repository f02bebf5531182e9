//! Tables of points (r, z), as people and their programs save them.

use std::borrow::Cow;
use std::io::Read;

use blackstring_precision::Decimal;
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};

use crate::error::{Error, Result};

const MOST_BYTES: u64 = 1 << 28;

/// Reads the columns r and z of a table.
///
/// Cells are split by commas, tabs, spaces or semicolons; with the last three, a decimal comma is
/// a point. The text is UTF-8 or UTF-16. Titles, `#` comments and empty rows are skipped. A header,
/// which may be a comment, names the columns in any order and case; with none, they are r and z.
///
/// ```
/// let points = blackstring::read_points("Z;R\n0,5;1,25\n".as_bytes())?;
/// assert_eq!(points[0].each_ref().map(ToString::to_string), ["1.25", "0.5"]);
/// # Ok::<(), blackstring::Error>(())
/// ```
pub fn read_points(source: impl Read) -> Result<Vec<[Decimal; 2]>> {
    let mut bytes = Vec::new();
    source
        .take(MOST_BYTES + 1)
        .read_to_end(&mut bytes)
        .map_err(|cause| Error::BadInput(cause.to_string()))?;
    if bytes.len() as u64 > MOST_BYTES {
        return Err(Error::BadInput(format!("a table has at most {MOST_BYTES} bytes")));
    }
    let text = decode(&bytes).replace("\r\n", "\n");
    let lines: Vec<Line<'_>> = text.split(['\n', '\r']).enumerate().map(Line::new).collect();
    let (first, columns) = find_columns(&lines)?;
    let rows = lines[first..].iter().filter(|line| !line.is_empty());
    let points: Vec<_> = rows.map(|line| columns.read(line)).collect::<Result<_>>()?;
    if points.is_empty() { Err(no_rows()) } else { Ok(points) }
}

fn no_rows() -> Error {
    Error::BadInput("the table has no row of numbers r and z".into())
}

/// A byte-order mark decides, and failing that a zero byte. Titles may be in any code page.
fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let encoding = match bytes {
        [0, _, ..] => UTF_16BE,
        [_, 0, ..] => UTF_16LE,
        _ => UTF_8,
    };
    encoding.decode(bytes).0
}

/// Whether what follows a # is a spreadsheet's #N/A, #DIV/0! or the like, and so no comment.
fn is_error_cell(rest: &str) -> bool {
    let name = rest.split(|c: char| c.is_whitespace() || ",;\"".contains(c)).next().unwrap_or(rest);
    ["N/A", "N/D", "NV"].contains(&name)
        || (name.len() > 3 && name.ends_with(['!', '?']) && !name.contains(char::is_lowercase))
}

struct Line<'a> {
    number: usize,
    content: &'a str,
    comment: &'a str,
}

impl<'a> Line<'a> {
    fn new((index, text): (usize, &'a str)) -> Self {
        let text = text.trim_matches(['\u{feff}', '\u{1a}']);
        let start =
            text.trim_start().strip_prefix('%').or_else(|| text.trim_start().strip_prefix("//"));
        // Within a row only " #" starts a comment, so that a cell such as "probe#2" stays whole.
        let at = text
            .match_indices('#')
            .map(|(at, _)| at)
            .filter(|&at| !is_error_cell(&text[at + 1..]))
            .find(|&at| {
                text[..at].chars().all(|c| c.is_whitespace() || c == '"')
                    || (text[..at].ends_with([' ', '\t'])
                        && text[..at].matches('"').count() % 2 == 0)
            });
        let (content, comment) = match (start, at) {
            (Some(comment), _) => ("", comment),
            (None, Some(at)) => (&text[..at], text[at..].trim_start_matches('#')),
            (None, None) => (text, ""),
        };
        Self { number: index + 1, content, comment }
    }

    fn is_empty(&self) -> bool {
        self.content.chars().all(|c| c.is_whitespace() || ",;\"".contains(c))
    }

    fn fault(&self, cause: impl std::fmt::Display) -> Error {
        Error::BadInput(format!("line {}: {cause}", self.number))
    }
}

/// Splits outside quotes. A run of spaces is one separator, and empty cells at the end are dropped.
fn cells(text: &str, separator: char) -> Vec<&str> {
    let mut quoted = false;
    let splits = |c: char| {
        quoted ^= c == '"';
        !quoted && if separator == ' ' { c.is_whitespace() } else { c == separator }
    };
    let mut cells: Vec<&str> =
        text.split(splits).map(|cell| cell.trim().trim_matches('"').trim()).collect();
    cells.retain(|cell| separator != ' ' || !cell.is_empty());
    while cells.last() == Some(&"") {
        cells.pop();
    }
    cells
}

/// In this order, a comma is a separator only where it cannot be a decimal comma.
const SEPARATORS: [char; 4] = [';', '\t', ',', ' '];

fn number(cell: &str) -> std::result::Result<Decimal, blackstring_precision::DecimalError> {
    let cell = cell.replace('\u{2212}', "-");
    if cell.contains('.') { cell.parse() } else { cell.replacen(',', ".", 1).parse() }
}

/// The separator that splits a line into two or more numbers and nothing else.
fn numeric_separator(text: &str) -> Option<char> {
    SEPARATORS.into_iter().find(|&separator| {
        let cells: Vec<&str> =
            cells(text, separator).into_iter().skip_while(|cell| cell.is_empty()).collect();
        cells.len() > 1 && cells.iter().all(|cell| number(cell).is_ok())
    })
}

/// Whether a cell is this name, perhaps with its unit: `r`, `R`, `r/r0`, `r [r0]`.
fn is_named(cell: &str, name: &str) -> bool {
    cell.split(['/', '[', '(']).next().is_some_and(|stem| stem.trim().eq_ignore_ascii_case(name))
}

struct Columns {
    separator: char,
    /// Where r and z are.
    places: [usize; 2],
    count: usize,
}

impl Columns {
    fn from_header(text: &str) -> Option<Self> {
        SEPARATORS.into_iter().find_map(|separator| {
            let cells = cells(text, separator);
            let place = |name| {
                let mut found = (0..cells.len()).filter(|&at| is_named(cells[at], name));
                found.next().filter(|_| found.next().is_none())
            };
            Some(Self { separator, places: [place("r")?, place("z")?], count: cells.len() })
        })
    }

    fn read(&self, line: &Line<'_>) -> Result<[Decimal; 2]> {
        let mut found = cells(line.content, self.separator);
        if found.len() == 1 || self.separator == '\t' && found.len() > self.count {
            // Typed tables mix tabs and spaces.
            found = cells(line.content, ' ');
        }
        let is_short = found.len() <= self.places[0].max(self.places[1])
            || (self.separator == ' ' && found.len() < self.count);
        if is_short || found.len() > self.count {
            let hint = if self.separator == ',' && !is_short {
                "; with decimal commas, separate by semicolons"
            } else {
                ""
            };
            return Err(line.fault(format!(
                "expected {} cells, but found {}{hint}",
                self.count,
                found.len()
            )));
        }
        let read = |name: &str, at: usize| {
            let shown: String = found[at].chars().take(40).collect();
            number(found[at]).map_err(|cause| line.fault(format!("{name} is {shown:?}: {cause}")))
        };
        let [r, z] = [read("r", self.places[0])?, read("z", self.places[1])?];
        if *r.to_rational() < 1 {
            return Err(line.fault(format!("r is {r}, but must be at least 1, the horizon")));
        }
        Ok([r, z])
    }
}

/// The index of the line where the rows start, and how to read them.
fn find_columns(lines: &[Line<'_>]) -> Result<(usize, Columns)> {
    let numeric = lines.iter().position(|line| numeric_separator(line.content).is_some());
    let separator = numeric.and_then(|at| numeric_separator(lines[at].content));
    let width =
        numeric.zip(separator).map(|(at, separator)| cells(lines[at].content, separator).len());
    let above = &lines[..numeric.unwrap_or(lines.len())];

    let header = |(at, line): (usize, &Line<'_>)| {
        let mut columns =
            Columns::from_header(if line.is_empty() { line.comment } else { line.content })?;
        // A sentence may mention r and z too; a header has as many cells as the rows.
        let fits = width == Some(columns.count);
        if fits {
            // numpy writes "# r z" above rows with any separator.
            columns.separator = separator?;
        }
        (fits || width.is_none() || (!line.is_empty() && columns.separator != ' '))
            .then_some((at + 1, columns))
    };
    let headers = || above.iter().enumerate().rev();
    let in_text = headers().filter(|(_, line)| !line.is_empty()).find_map(header);
    if let Some(found) =
        in_text.or_else(|| headers().filter(|(_, line)| line.is_empty()).find_map(header))
    {
        return Ok(found);
    }

    let separator = separator.unwrap_or(if lines.iter().any(|line| line.content.contains(',')) {
        ','
    } else {
        ' '
    });
    let is_row = |line: &Line<'_>| {
        let cells = cells(line.content, separator);
        let is_number = |at: usize| cells.get(at).is_some_and(|cell| number(cell).is_ok());
        is_number(0) && cells.len() <= 2
            || is_number(1) && cells.len() == 2 && separator != ' '
            || is_number(1) && cells[0].parse::<f64>().is_ok()
    };
    let first = above.iter().position(is_row).or(numeric).ok_or_else(no_rows)?;
    if let Some(line) = lines[..first].iter().rfind(|line| !line.is_empty()) {
        let names = cells(line.content, separator);
        if names.len() == 2 && names.iter().any(|name| name.chars().count() == 1) {
            return Err(line.fault("the header must name the columns r and z, once each"));
        }
    }
    if let Some(width) = width.filter(|&width| width > 2) {
        let cause =
            format!("found {width} columns, and no header that names r and z among as many");
        return Err(lines[numeric.unwrap_or(first)].fault(cause));
    }
    Ok((first, Columns { separator, places: [0, 1], count: 2 }))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(bytes: &[u8]) -> std::result::Result<Vec<String>, String> {
        let points = read_points(bytes).map_err(|error| error.to_string())?;
        Ok(points.iter().map(|[r, z]| format!("{r} {z}")).collect())
    }

    #[test]
    fn every_common_form_gives_the_same_points() {
        let utf16 =
            |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        let texts = [
            "r,z\n1.5,0.25\n2,-3\n",
            "1.5, 0.25\r\n2, -3",
            "\u{feff}Z\tR\r0.25\t1.5\r-3\t2\r",
            "# r z\n1.5 0.25\n  2   -3 # last\n",
            "# z r\n0.25,1.5\n-3,2\n",
            "# values of z and r for run 5\n1.5 0.25\n\n2\t-3\n",
            "Points of run 5;;\n\nname;z;r\n\"a; b\";0,25;1,5\n;;\nprobe#2;\u{2212}3;2\n",
            "My points\n1,5 0,25\n2 -3\n",
            "sep=,\n\"r/r0\",\"z [r0]\",\n\"1,5\",\"0,25\",\n2,-3,\n",
            ",r,z\n0,1.5,0.25\n1,2,-3\n",
        ];
        let wide: [Vec<u8>; 3] = [
            utf16(texts[2], u16::to_le_bytes),
            utf16(texts[2], u16::to_be_bytes),
            utf16(texts[0], u16::to_le_bytes),
        ];
        for bytes in texts.iter().map(|text| text.as_bytes()).chain(wide.iter().map(Vec::as_slice))
        {
            assert_eq!(
                read(bytes),
                Ok(vec!["1.5 0.25".into(), "2 -3".into()]),
                "{}",
                String::from_utf8_lossy(bytes)
            );
        }
    }

    #[test]
    fn a_bad_row_is_named_by_its_line() {
        for (text, message) in [
            ("r,z\n1,2\n\n1,nan\n", "line 4: z is \"nan\""),
            ("r,z\nabc,2\n1,2\n", "line 2: r is \"abc\""),
            ("r,z\n1,2\n#DIV/0!,2\n", "line 3: r is \"#DIV/0!\""),
            ("1 2\n#N/A 2\n", "line 2: r is \"#N/A\""),
            ("1.5,oops\n1,2\n", "line 1: z is \"oops\""),
            ("nan 1\n1 2\n", "line 1: r is \"nan\""),
            ("r,z\n1,2\n3\n", "line 3: expected 2 cells"),
            ("r,z\n1,5,2,5\n", "line 2: expected 2 cells, but found 4; with decimal commas"),
            ("1 2 3\n", "line 1: found 3 columns"),
            ("x,y\n1,2\n", "line 1: the header must name"),
            ("r z\n0.5 1\n", "line 2: r is 0.5"),
            ("r,z\n", "the table has no row"),
        ] {
            let found = read(text.as_bytes()).unwrap_err();
            assert!(found.starts_with(message), "{text:?}: {found}");
        }
    }
}
