//! The commands that take lists, from their values as text. The program and the Python package share them.

use std::path::Path;
use std::str::FromStr;

use blackstring_precision::Decimal;

use super::compare::with_table;
use super::eval::initial_data;
use super::merger::{merger, phases};
use super::proof::{Statement, certify};
use super::saved::Saved;
use super::uniform::{growth, onset, threshold};
use crate::accuracy::whole_number;
use crate::error::{Error, Result, shown};
use crate::report::{Report, Reported};
use crate::run::Options;
use crate::uniform::Wave;

/// A command whose dimension, and whose one other value, may each be a [`list`](crate::list).
///
/// ```
/// use blackstring::{Options, Tabulated};
///
/// let table = Tabulated::Growth(Some(["k", "0.5,1"])).run("5", &Options::default().digits(4).round(true))?;
/// assert_eq!(table.csv()?.as_deref(), Some("D,k,growth_rate\n5,0.5,0.08337\n5,1,0\n"));
/// # Ok::<(), blackstring::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Tabulated<'a> {
    /// [`threshold`].
    Threshold,
    /// [`growth`], with `"k"` or `"length"` and its values, or with none for the fastest mode.
    Growth(Option<[&'a str; 2]>),
    /// [`initial_data`], with the same, the file of the points and the names of its columns. It takes no list.
    InitialData(Option<[&'a str; 2]>, &'a Path, Option<&'a str>),
    /// [`onset`], with its order.
    Onset(u32),
    /// [`Saved::solve`], with the name of a place and its values, the crossing, and a solution to start from.
    Solve([&'a str; 2], Option<u32>, Option<&'a Saved>),
    /// [`merger`].
    Merger,
    /// [`phases`].
    Phases,
    /// [`certify`], with `"k"` or `"length"` and its values in place of the statement's own.
    Certify(Option<[&'a str; 2]>, &'a Statement),
}

fn parsed<T: FromStr<Err: std::fmt::Display>>(name: &str, text: &str) -> Result<T> {
    text.trim()
        .parse()
        .map_err(|cause| Error::BadInput(format!("{name} is \"{}\": {cause}", shown(text))))
}

fn whole(dim: &str) -> Result<u32> {
    whole_number(parsed::<Decimal>("the dimension", dim)?.to_rational())
        .ok_or_else(|| Error::out_of_range("the dimension", shown(dim), "a whole number from 5 on"))
}

fn wave(name: &str, value: &str) -> Result<Wave> {
    Ok(match name {
        "" => Wave::Fastest,
        "k" => Wave::Wavenumber(parsed(name, value)?),
        _ => Wave::Length(parsed(name, value)?),
    })
}

impl Tabulated<'_> {
    /// Its report in each of some `dims`, as [`Report::run_each`] gives it.
    pub fn run(self, dims: &str, options: &Options) -> Result<Report> {
        let [name, values] = match self {
            Self::Growth(Some(own))
            | Self::InitialData(Some(own), ..)
            | Self::Solve(own, ..)
            | Self::Certify(Some(own), _) => own,
            _ => ["", ""],
        };
        if options.round && matches!(self, Self::Certify(..)) {
            return Err(Error::BadInput("a proof gives intervals, and takes no --round".into()));
        }
        if let Self::InitialData(_, points, columns) = self {
            let (dim, wave) = (parsed("the dimension", dims)?, wave(name, values)?);
            return with_table(points, |table| initial_data(&dim, &wave, table, columns, options));
        }
        Report::run_each([dims, values], options, &|dim, value, options| {
            let found: Box<dyn Reported> = match self {
                Self::Threshold => Box::new(threshold(whole(dim)?, options)?),
                Self::Growth(_) | Self::InitialData(..) => {
                    Box::new(growth(&parsed("the dimension", dim)?, &wave(name, value)?, options)?)
                }
                Self::Onset(order) => {
                    Box::new(onset(&parsed("the dimension", dim)?, order, options)?)
                }
                Self::Solve(_, crossing, known) => {
                    Box::new(Saved::solve(whole(dim)?, [name, value], crossing, known, options)?)
                }
                Self::Merger => Box::new(merger(whole(dim)?, options)?),
                Self::Phases => Box::new(phases(whole(dim)?, options)?),
                Self::Certify(_, statement) => {
                    let mut statement = statement.clone();
                    match wave(name, value)? {
                        Wave::Wavenumber(k) => statement.k = Some(k),
                        Wave::Length(length) => statement.length = Some(length),
                        Wave::Fastest => {}
                    }
                    Box::new(certify(whole(dim)?, &statement, options)?)
                }
            };
            Ok(found)
        })
    }
}
