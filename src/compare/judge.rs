//! The verdict on a whole table: its rows that are placed, its cells that have keys, and its
//! sequences of resolutions.

use std::collections::BTreeMap;

use blackstring_precision::{Mp, Real};
use rug::Rational;

use super::comparison::Comparison;
use super::family::RowFamily;
use super::heading::Form;
use super::keyed::{Item, judge};
use super::known::Known;
use super::plan::Plan;
use super::question::{Point, Question, exact};
use super::report::{Compared, ComparedCell, ComparedRow};
use super::sheet::{Key, Sheet, SheetRow};
use super::table::{InputTable, MOST_DIGITS};
use super::verdict::place_rows;
use crate::accuracy::Estimate;
use crate::error::{Result, require_within, shown};
use crate::physics::names::Subject;
use crate::run::Options;
use crate::solution::Circle;

/// A row that allows a longer stretch of the branch than this says nothing of a mode.
const LONGEST_SPAN: f64 = 0.05;

struct Judge<'a> {
    plan: Plan<'a>,
    how: &'a Comparison,
    known: &'a Known<'a>,
    options: &'a Options,
}

impl Judge<'_> {
    /// Each row with the cells that place it on a branch, or with none.
    fn placed(&self, sequences: &[Vec<usize>]) -> Result<Vec<ComparedRow>> {
        let Plan { sheet, placing, key, .. } = &self.plan;
        let family = self.how.family.or(self.plan.family()).unwrap_or(RowFamily::String);
        let unplaced = |row: &SheetRow| ComparedRow {
            line: row.line,
            passed: true,
            is_keyed: true,
            family,
            ..ComparedRow::default()
        };
        let mut found: Vec<ComparedRow> = sheet.rows.iter().map(unplaced).collect();
        let mut rows = sheet.rows.clone();
        for &index in sequences.iter().flatten() {
            if let Some(at) = self.plan.control(&rows[index]) {
                rows[index].numbers[at] =
                    rows[index].numbers[at].clone().with_error(Rational::new());
            }
        }
        let mut by_dim = BTreeMap::<u32, Vec<usize>>::new();
        for (index, row) in rows.iter().enumerate().filter(|_| !placing.is_empty()) {
            by_dim.entry(row.whole_dim()?).or_default().push(index);
        }
        let table = |(dim, indices): (&u32, &Vec<usize>)| {
            let numbers = |row: &SheetRow| {
                (row.line, placing.iter().map(|&at| row.numbers[at].clone()).collect())
            };
            let columns = placing.iter().map(|&at| sheet.columns[at].clone()).collect();
            let own = indices.iter().map(|&index| numbers(&rows[index])).collect();
            InputTable::new(*dim, columns, own, self.how.required_digits)
        };
        let tables: Vec<InputTable> = by_dim.iter().map(table).collect::<Result<_>>()?;
        for (mut table, indices) in tables.into_iter().zip(by_dim.values()) {
            table.wants_spans = key.is_none() && sheet.has_modes();
            let (strings, holes) = self.known.in_dimension(table.dim);
            let own = place_rows(&table, self.how.family, &strings, &holes, self.options)?;
            for (&index, mut row) in indices.iter().zip(own) {
                let is_short = |[low, high]: &[Mp; 2]| high.to_f64() - low.to_f64() < LONGEST_SPAN;
                row.span =
                    row.span.filter(|span| row.family != RowFamily::Uniform && is_short(span));
                found[index] = row;
            }
        }
        Ok(found)
    }

    /// Where the question of a row is asked, if that is known.
    fn place(
        &self,
        row: &SheetRow,
        placed: &ComparedRow,
        question: &Question,
        length: &Rational,
    ) -> Result<Option<Key>> {
        Ok(match question {
            Question::Mode(_, "", _) => placed.span.as_ref().map(|ends| {
                let [low, high] = ends.each_ref().map(exact);
                Key { value: (high.clone() + &low) / 2u32, error: (high - low) / 2u32 }
            }),
            Question::Uniform(Subject::Wave) | Question::Mode(..) | Question::Horizon => {
                let Key { value, error } = self.plan.place(row)?;
                Some(Key { value: value * length, error: error * length })
            }
            _ => Some(Key::exact(Rational::new())),
        })
    }

    /// The verdicts on the keyed cells of some rows. A cell whose row has no clear place fails.
    fn keyed(&self, rows: &[(&SheetRow, &ComparedRow)]) -> Result<Vec<Vec<(bool, ComparedCell)>>> {
        let Plan { sheet, keyed, key, .. } = &self.plan;
        let mut length = Rational::from(1);
        if let (Some(key), Some((row, _))) = (key.map(|at| &sheet.columns[at]), rows.first())
            && key.meaning.form == Form::Circle
        {
            length /=
                Circle::new(row.whole_dim()?, 2 * MOST_DIGITS)?.factor(key.meaning.quantity());
        }
        let mut items = Vec::new();
        for ((row, placed), &at) in
            rows.iter().flat_map(|row| keyed.iter().map(move |at| (row, at)))
        {
            let question = self.plan.question(row, at, placed.family)?;
            let (column, number) = (&sheet.columns[at], &row.numbers[at]);
            let place = self.place(row, placed, &question, &length)?;
            let (line, mode, dim) = (row.line, row.mode, row.dim.clone());
            let item = |place| Item { line, mode, column, number, question, keys: [dim, place] };
            items.push(place.map(item).ok_or(number));
        }
        let asked: Vec<Item> = items.iter().flatten().cloned().collect();
        let mut found =
            judge(&asked, self.how.required_digits, self.known, self.options)?.into_iter();
        let verdict = |item: &std::result::Result<Item, &_>| match item {
            Ok(_) => found.next(),
            Err(number) => {
                Some((false, ComparedCell::new(number, Estimate::new(&f64::NAN, &0.0), 0, 0.0)))
            }
        };
        let all: Vec<_> = items.iter().filter_map(verdict).collect();
        Ok(all.chunks(keyed.len().max(1)).map(<[_]>::to_vec).collect())
    }

    /// Puts the keyed cells of a row among its others.
    fn joined(
        &self,
        row: &SheetRow,
        mut found: ComparedRow,
        keyed: Vec<(bool, ComparedCell)>,
    ) -> ComparedRow {
        let (judged, Plan { sheet, placing, key, .. }) = (self.plan.judged(), &self.plan);
        let index = |column: usize| judged.partition_point(|&at| at < column);
        let moved = |at: usize| index(placing[at]);
        (found.control, found.suspect) = (found.control.map(moved), found.suspect.map(moved));
        found.suspects = found.suspects.into_iter().map(moved).collect();
        let is_placed_well = found.passed;
        let is_empty = found.is_keyed
            && keyed.iter().all(|(passes, cell)| *passes && cell.digits == 0 && !cell.is_exact);
        let has_no_place =
            is_placed_well && key.is_none() && found.span.is_none() && sheet.has_modes();
        found.tests_nothing |= is_empty || has_no_place;
        for (&column, (passes, cell)) in self.plan.keyed.iter().zip(keyed) {
            found.cells.insert(index(column), cell);
            found.suspects.extend((!passes && is_placed_well).then_some(index(column)));
            found.passed &= passes && !is_empty;
        }
        if let (true, &[only]) = (is_placed_well, &found.suspects[..]) {
            found.suspect = Some(only);
        }
        let key = key.filter(|_| found.is_keyed).map(|at| {
            format!(
                "{} = {}",
                shown(&sheet.columns[at].heading),
                shown(&row.numbers[at].value.to_string())
            )
        });
        let is_uniform = |&at: &usize| {
            matches!(
                self.plan.question(row, at, found.family),
                Ok(Question::Uniform(_) | Question::Critical(_))
            )
        };
        let family = if found.is_keyed && self.plan.keyed.iter().all(is_uniform) {
            RowFamily::Uniform
        } else {
            found.family
        };
        let (dim, labels) = (
            row.whole_dim().ok().filter(|dim| *dim > 0),
            row.labels.iter().cloned().chain(key).collect(),
        );
        ComparedRow { dim, labels, family, ..found }
    }

    /// All rows. A turning point that fails as the strings' is tried as the holes', if it may be that.
    fn rows(&self, sequences: &[Vec<usize>]) -> Result<Vec<ComparedRow>> {
        let (rows, mut placed) = (&self.plan.sheet.rows, self.placed(sequences)?);
        if self.known.hole.is_some() {
            placed.iter_mut().for_each(|row| row.family = RowFamily::Hole);
        }
        let mut keyed = self.keyed(&Vec::from_iter(rows.iter().zip(&placed)))?.into_iter();
        let join = |(row, placed): (&SheetRow, &ComparedRow)| {
            self.joined(row, placed.clone(), keyed.next().unwrap_or_default())
        };
        let mut found: Vec<ComparedRow> = rows.iter().zip(&placed).map(join).collect();
        let is_open = self.how.family.is_none() && self.plan.family().is_none();
        for ((row, placed), found) in rows.iter().zip(placed).zip(&mut found) {
            let is_turn =
                matches!(row.point.as_deref().map(Point::parse), Some(Ok(Point::Turn(..))));
            let has_no_digits = found.cells.iter().all(|cell| cell.digits < 3);
            if is_open && is_turn && !found.passed && has_no_digits {
                let hole = ComparedRow { family: RowFamily::Hole, ..placed };
                let cells = self.keyed(&[(row, &hole)])?.pop().unwrap_or_default();
                let hole = self.joined(row, hole, cells);
                let digits = |of: &ComparedRow| {
                    (of.passed, of.cells.iter().map(|cell| cell.digits).sum::<u32>())
                };
                if digits(&hole) > digits(found) {
                    *found = hole;
                }
            }
        }
        Ok(found)
    }
}

/// The verdict on a table. With `has_dim`, its dimension was given beside it.
pub(crate) fn compare_sheet(
    sheet: &Sheet,
    has_dim: bool,
    how: &Comparison,
    known: &Known,
    options: &Options,
) -> Result<Compared> {
    if let Some(digits) = how.required_digits {
        require_within("the number of required digits", digits, 1..=MOST_DIGITS)?;
    }
    let judge = Judge { plan: Plan::new(sheet, has_dim)?, how, known, options };
    let sequences = judge.plan.sequences()?;
    let mut rows = judge.rows(&sequences)?;
    for sequence in &sequences {
        let finest = &sheet.rows[sequence[sequence.len() - 1]].resolution;
        sequence
            .iter()
            .for_each(|&index| rows[index].is_coarse = sheet.rows[index].resolution < *finest);
    }
    Ok(Compared {
        dim: rows[0].dim.filter(|_| rows.iter().all(|row| row.dim == rows[0].dim)),
        columns: judge.plan.judged().iter().map(|&at| sheet.columns[at].heading.clone()).collect(),
        unchecked: sheet.unchecked.clone(),
        empty_rows: sheet.empty_rows,
        convergence: sequences.iter().flat_map(|own| judge.plan.convergence(own, &rows)).collect(),
        rows,
        krylov: options.control.krylov_that_ran(),
    })
}
