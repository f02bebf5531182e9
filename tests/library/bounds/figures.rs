//! The numbers behind the figures of a rough run, against those of a fine one.

use std::collections::HashMap;
use std::path::Path;

use blackstring::{Options, Precision, Target, branch, plot, solve};

use super::support::Tally;

/// These show the grid itself, so another run has nothing to compare with them.
const OF_THE_GRID: [&str; 4] = ["patches", "coefficients", "convergence", "constraint"];

/// The numbers of a row, each as [value, error].
type Row = Vec<[f64; 2]>;
/// By figure, labels and series.
type Rows = HashMap<String, Vec<Row>>;

fn rows(source: &Path) -> Rows {
    let (out, mut all) = (tempfile::tempdir().unwrap(), Rows::new());
    for file in plot(source, out.path(), &Options::default()).unwrap() {
        let name = file.file_stem().unwrap().to_str().unwrap();
        if file.extension().unwrap() != "csv" || OF_THE_GRID.contains(&name) {
            continue;
        }
        for line in std::fs::read_to_string(&file).unwrap().lines().skip(1) {
            let cells: Vec<&str> = line.split(',').collect();
            let pair = |pair: &[&str]| Some([pair[0].parse().ok()?, pair[1].parse().ok()?]);
            let numbers = cells[4..].chunks(2).filter_map(pair).collect();
            all.entry(format!("{name}: {}", cells[1..4].join(", "))).or_default().push(numbers);
        }
    }
    all
}

/// Each rough row with its true one. Either run may leave rows out, and the abscissa then finds the
/// partners of that run's rows, if it is monotonic. The other numbers have no say.
fn partners<'a>(rough: &'a [Row], truth: &'a [Row]) -> Option<Vec<(&'a Row, &'a Row)>> {
    if rough.len() == truth.len() {
        return Some(rough.iter().zip(truth).collect());
    }
    let x = |row: &Row| row[0][0];
    let is_monotonic = truth.is_sorted_by_key(x) || truth.iter().rev().is_sorted_by_key(x);
    let nearest = |row: &Row, among: &'a [Row]| {
        among
            .iter()
            .min_by(|one, other| (x(one) - x(row)).abs().total_cmp(&(x(other) - x(row)).abs()))
    };
    match is_monotonic.then_some(rough.len() < truth.len())? {
        true => rough.iter().map(|row| Some((row, nearest(row, truth)?))).collect(),
        false => truth.iter().map(|row| Some((nearest(row, rough)?, row))).collect(),
    }
}

/// The largest share of its bound by which a number of `row` misses. The true row's error is no part of it.
fn miss(row: &Row, truth: &Row) -> f64 {
    let share = |([value, error], [true_value, doubt]): (&[f64; 2], &[f64; 2])| {
        ((value - true_value).abs() - doubt).max(0.0) / error.max(f64::MIN_POSITIVE)
    };
    row.iter().zip(truth).map(share).fold(0.0, f64::max)
}

/// `make` saves a run with the given options.
fn sweep(make: impl Fn(&Path, &Options), requests: &[Options], digits: u32) -> Tally {
    let run = |options: &Options| {
        let folder = tempfile::tempdir().unwrap();
        make(&folder.path().join("run"), options);
        rows(&folder.path().join("run"))
    };
    let (truth, mut tally) = (run(&Options::default().digits(digits)), Tally::default());
    for options in requests {
        let (before, mut unpaired) = (tally.0.len(), 0);
        // The cone is a line, and where it is drawn from is a free choice.
        for (series, rough) in run(options).iter().filter(|(series, _)| !series.ends_with("cone")) {
            let paired = partners(rough, &truth[series]).unwrap_or_default();
            unpaired += rough.len() - paired.len();
            for (row, partner) in paired {
                tally.add(miss(row, partner), format!("{series}: {row:?}, {options:?}"));
            }
        }
        assert!(4 * unpaired < tally.0.len() - before, "{unpaired} rows have no partner");
    }
    tally
}

fn of_branch(dim: u32, end: &str, requests: &[Options], digits: u32) -> Tally {
    let end = Target::beta_c(end).unwrap();
    sweep(
        |path, options| drop(branch(dim, &end, &options.clone().out(path)).unwrap()),
        requests,
        digits,
    )
}

fn of_solution(dim: u32, beta_c: &str, requests: &[Options], digits: u32) -> Tally {
    let target = Target::beta_c(beta_c).unwrap();
    sweep(
        |path, options| solve(dim, &target, options).unwrap().save(path).unwrap(),
        requests,
        digits,
    )
}

#[test]
fn a_row_with_the_numbers_of_its_neighbour_fails() {
    let folder = tempfile::tempdir().unwrap();
    let (path, options) = (folder.path().join("run"), Options::default().digits(6));
    solve(6, &Target::beta_c("0.3").unwrap(), &options).unwrap().save(&path).unwrap();
    for (series, truth) in rows(&path).iter().filter(|(_, truth)| truth.len() > 9) {
        let mut spoiled = truth.clone();
        spoiled.rotate_left(1);
        let paired = partners(&spoiled, truth).unwrap();
        assert!(paired.into_iter().any(|(row, partner)| miss(row, partner) > 1.0), "{series}");
    }
}

#[test]
fn a_short_sweep() {
    let rough = [Options::default().digits(2)];
    [of_branch(6, "0.3", &rough, 6), of_solution(6, "0.3", &rough, 6)]
        .into_iter()
        .collect::<Tally>()
        .judge("figures");
}

#[test]
#[ignore = "takes minutes"]
fn a_long_sweep() {
    let digits = |digits| Options::default().digits(digits);
    let requests = [digits(2), digits(5), Options::default().precision(Precision::F64)];
    let tallies = [
        of_branch(5, "1e-4", &requests, 12),
        of_branch(7, "1e-3", &requests, 11),
        of_branch(12, "0.1", &requests[..2], 8),
        of_solution(5, "1e-20", &requests, 13),
        of_solution(9, "0.9", &requests, 11),
    ];
    tallies.into_iter().collect::<Tally>().judge("figures");
}
