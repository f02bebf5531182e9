//! Units that stand apart from the names of the columns.

use super::cells::{is_blank, split, split_comment};
use super::columns::{Columns, HeaderKind};
use super::fault::LineResult;
use super::header::{spaced_headings, unit};
use crate::error::shown;

impl Columns {
    /// Takes the units that the head of an ECSV table gives its columns.
    pub fn take_declared_units(&mut self, declared: &[String]) -> LineResult<()> {
        if self.kind != HeaderKind::Line || declared.len() != self.header.named {
            let (names, count) = (self.names(), declared.len());
            return Err(format!(
                "expected a header of the {count} columns of this ECSV table, with names {names}"
            ));
        }
        let places = self.header.places.iter().enumerate();
        for (column, &place) in places.filter(|(_, place)| !declared[**place].is_empty()) {
            let (name, text) = (shown(&self.header.names[place]), &declared[place]);
            let refuse =
                |why| Err(format!("the unit of {name} is \"{}\", which {why}", shown(text)));
            let own = self.wanted.coordinates().map(|_| &mut self.header.units[column]);
            let (Some(own), Some(unit)) = (own, unit(text)) else { return refuse("is unknown") };
            if own.replace(unit).is_some_and(|own| own != unit) {
                return refuse("goes against its name");
            }
        }
        Ok(())
    }

    /// Takes the units from a line that holds just those, unless the header gives others.
    pub fn take_units(&mut self, text: &str) -> bool {
        let Some(coordinates) = self.wanted.coordinates() else { return false };
        let (content, comment) = split_comment(text);
        let text = if is_blank(content) { comment } else { content };
        let header = &self.header;
        let spaced = spaced_headings(text);
        let splits = [
            split(text, header.separator),
            split(text, ' '),
            spaced.iter().map(String::as_str).collect(),
        ];
        let units = splits.iter().find_map(|cells| {
            let pair = self.select(cells);
            let units = [0, 1].map(|column| header.units[column].or(unit(pair[column])));
            let is_clear = |column: usize| match unit(pair[column]) {
                Some(unit) => {
                    units[column] == Some(unit) && coordinates[column].units.contains(&unit)
                }
                None => ["", "-", "[-]"].contains(&pair[column]) && units[column].is_some(),
            };
            let is_plain = |column: usize| pair[column].is_empty();
            let fits = (header.named..=header.width).contains(&cells.len());
            let names_one = pair.iter().any(|cell| unit(cell).is_some());
            (fits && names_one && (0..2).all(|at| is_clear(at) || is_plain(at))).then_some(units)
        });
        let units = units.filter(|_| self.kind != HeaderKind::Absent);
        self.header.units = units.unwrap_or(header.units);
        units.is_some()
    }
}
