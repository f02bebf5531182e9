//! `compare` on rows as people write them: no wrong one passes, and no right one fails unexplained.

use blackstring::{
    Compared, ComparedRow, Comparison, Options, Place, Strings, Target, compare, solve,
};
use fastrand::Rng;
use rayon::prelude::*;

/// The mass at λ = 1 in D = 6. The temperature there is 0.81129567.
const MASS: f64 = 1.765_473_34;

fn judged(table: &str, how: &Comparison) -> Compared {
    compare(&mut table.as_bytes(), 6, how, &Options::default())
        .unwrap_or_else(|error| panic!("{table}: {error}"))
}

/// The rows, which spaces part, under a `header`.
fn rows(header: &str, rows: &str, how: &Comparison) -> Vec<ComparedRow> {
    judged(&format!("{header}\n{}\n", rows.replace(' ', "\n")), how).rows
}

fn covers(row: &ComparedRow, column: usize, value: f64) -> bool {
    let truth = &row.cells[column].truth;
    (truth.to_f64() - value).abs() <= truth.error().to_float(53).to_f64() + 5e-9
}

#[test]
fn a_short_cell_hides_no_wrong_one() {
    let table = "1,1.9000000000 1.0,1.7700000000 1/1,1.7654744 1,2 1,17654733/10000000";
    for how in [Comparison::default(), Comparison::default().require_digits(9)] {
        for (index, row) in rows("lambda,mass", table, &how).iter().enumerate() {
            let is_named =
                row.suspect == Some(1) && covers(row, 1, MASS) && row.cells[1].truth.digits() > 8.0;
            // Of two exact cells, either may be at fault.
            assert!(!row.passed && (is_named || index > 2 && row.suspects == [0, 1]), "{row:?}");
            assert_eq!(row.control, (index == 1).then_some(0));
        }
    }
    let found = rows(
        "lambda,mass",
        "1,1.76547334 1.0,1.76547334 1.0(1),1.7700000000 1.0,1.77",
        &Comparison::default(),
    );
    let credited: Vec<_> = found.iter().map(|row| (row.passed, row.cells[1].digits)).collect();
    assert_eq!(credited, [(true, 9), (true, 9), (true, 1), (true, 1)]);
}

#[test]
fn an_exact_cell_is_held_where_it_hardly_moves_and_is_suspected_last() {
    let options = Options::default().digits(6);
    let near_turn = solve(6, Place::<Strings>::named("mass", "2.23").unwrap(), &options);
    let lambda = near_turn.unwrap().quantities().lambda.to_f64();
    let table = format!("2.23(0),{lambda:.4} 2.23(0),{:.4}", lambda + 3e-4);
    let found = rows("mass,lambda", &table, &Comparison::default());
    assert!(found[0].passed && !found[1].passed && covers(&found[1], 1, lambda), "{found:?}");
    let row =
        &rows("lambda,mass,temperature", "2,1.76547334,0.81129567", &Comparison::default())[0];
    assert!(!row.passed && row.suspect == Some(0) && covers(row, 0, 1.0), "{row:?}");
}

#[test]
fn zeros_and_negative_numbers_are_no_solutions() {
    for (header, table) in [
        (
            "GM/L^3,n,TL,S/L^4",
            "0.064808549,0,0.70732216,0.0 0.064808549,0.0(3),0.70732216,0.063160218",
        ),
        ("mass,tension,temperature,entropy", "0,0,0,0 0.0,0.0,0.0,0.0"),
        ("mass,entropy", "0,0 0.000,0.000"),
        ("lambda,mass", "-0.1,1.0000000 -0.1,1.0 -1e-9,1.00"),
    ] {
        for row in rows(header, table, &Comparison::default()) {
            let mut zeros = row.cells.iter().filter(|cell| cell.written.parse() == Ok(0.0));
            assert!(!row.passed && zeros.all(|cell| cell.digits == 0), "{row:?}");
        }
    }
}

#[test]
fn a_row_that_tests_nothing_does_not_pass() {
    let verdicts = |header, table| -> Vec<_> {
        let found = rows(header, table, &Comparison::default());
        found.iter().map(|row| (row.passed, row.tests_nothing)).collect()
    };
    // The branch starts at mu = 2.4152227, which is a test.
    let table = "2.31,0+-0 2.31,0 2.4152227,0 2.4152227,0.0001(2)";
    assert_eq!(
        verdicts("mu,lambda", table),
        [(false, true), (false, true), (true, false), (true, false)]
    );
    assert_eq!(verdicts("mass,tension", "0.51234,1.0000"), [(false, true)]);
    assert_eq!(verdicts("mass,tension,temperature", "0.25000,1,2.0000"), [(true, false)]);
}

#[test]
fn the_digits_that_are_shown_are_those_that_can_be_required() {
    let cells = ["1.76672334", "1.7674", "1.77", "1.76547", "1.7654903", "1.7654913", "1.9"];
    let table = cells.map(|mass| format!("1,{mass}")).join(" ");
    let shown = rows("lambda,mass", &table, &Comparison::default());
    assert!(shown.iter().map(|row| row.cells[1].digits).eq([3, 2, 3, 6, 5, 4, 1]));
    for digits in 1..=6 {
        let found = rows("lambda,mass", &table, &Comparison::default().require_digits(digits));
        for (row, plain) in found.iter().zip(&shown) {
            let least = row.cells.iter().map(|cell| cell.digits).min().unwrap();
            assert_eq!(
                [row.passed, least >= digits],
                [plain.cells[1].digits >= digits; 2],
                "{row:?}"
            );
        }
    }
}

#[test]
fn columns_are_left_out_only_if_they_hold_text_or_are_named() {
    let table = ",run,D,lambda,mass,Steps,TL,TL_error\n0,a,6,1,1.76547,40,9.0,0.1\n,,\n";
    let found = judged(table, &Comparison::default().ignore("steps, TL"));
    assert!(found.passed() && found.empty_rows == 1);
    assert_eq!(found.unchecked, ["", "run", "Steps", "TL", "TL_error"]);
    for (how, cause) in [
        (Comparison::default().ignore("TL"), "--ignore TL,Steps"),
        (Comparison::default().ignore("Steps,T"), "no such column"),
        (Comparison::default().columns("_,_,_,lambda,mass,_,temprature,_"), "--ignore temprature"),
    ] {
        let refusal = compare(&mut table.as_bytes(), 6, &how, &Options::default()).unwrap_err();
        assert!(refusal.is_bad_input() && refusal.to_string().contains(cause), "{refusal}");
    }
}

/// A cell as a person writes it, and the most by which it says that it is off.
#[derive(Clone)]
struct Cell {
    text: String,
    value: f64,
    error: f64,
}

/// The `value` to so many `digits`, and moved by so many `units` of the last, in one of the notations.
fn written(value: f64, digits: i32, units: f64, notation: u8) -> Cell {
    let (unit, lead) =
        (10f64.powi(value.log10().floor() as i32 + 1 - digits), value.log10().floor());
    let places = (digits - 1 - lead as i32).max(0) as usize;
    let text = format!("{:.places$}", value + units * unit);
    let (value, error): (f64, _) = (text.parse().unwrap(), format!("{unit:.places$}"));
    let text = match notation {
        0 => format!("{text}(1)"),
        1 => format!("{text} ± {error}"),
        2 => format!("({text}+/-{error})e+00"),
        3 => format!("[{text} +/- {unit:.0e}]"),
        4 => format!("${text}\\pm{error}$"),
        5 => format!("{text}``{places}"),
        6 => format!("{:.1$}×10⁻¹", 10.0 * value, places - 1),
        7 => {
            // The shortest float, with its zeros dropped.
            let text = format!("{value:?}");
            let error = 0.1_f64.powi(text.split_once('.').unwrap().1.len() as i32);
            return Cell { text, value, error };
        }
        _ => text,
    };
    Cell { text, value, error: unit }
}

#[test]
fn true_and_spoiled_rows_as_people_write_them() {
    let options = Options::default().digits(12);
    let solved = |lambda: &&str| {
        let summary =
            solve(6, &Target::lambda(lambda).unwrap(), &options).unwrap().summary().clone();
        [summary.quantities, summary.slopes.unwrap()]
            .map(|of| [of.lambda, of.mass, of.tension, of.temperature].map(|of| of.to_f64()))
    };
    // Round control values, and values that are rounded like any other.
    let places = ["1", "2.0", "0.5", "0.25", "0.7318264", "1.6180339887"];
    let truths: Vec<[[f64; 4]; 2]> = places.par_iter().map(solved).collect();
    let (mut random, mut cases) = (Rng::with_seed(31), Vec::new());
    for _ in 0..300 {
        let place = random.usize(..places.len());
        let (values, spoiled) = (truths[place][0], random.bool().then(|| random.usize(1..4)));
        let lengths = [[8; 4], [0; 4].map(|_| random.i32(3..9))][random.usize(..2)];
        let mut cells = [0, 1, 2, 3].map(|column| {
            let size = random.choice([5.0, -5.0, 30.0, -30.0]).unwrap();
            let units = if spoiled == Some(column) { size } else { 0.0 };
            written(values[column], lengths[column], units, random.u8(..14))
        });
        if place < 4 {
            let decimals = places[place].split_once('.').map(|(_, decimals)| decimals.len() as i32);
            let error = decimals.map_or(0.0, |decimals| 0.1_f64.powi(decimals));
            cells[0] = Cell { text: places[place].into(), value: values[0], error };
        }
        cases.push((place, spoiled, cells));
    }
    let line = |cells: &[Cell; 4]| cells.each_ref().map(|cell| &*cell.text).join(",") + "\n";
    let table: String = cases.iter().map(|(.., cells)| line(cells)).collect();
    let found =
        judged(&format!("lambda,mass,tension,temperature\n{table}"), &Comparison::default());
    let [mut passed, mut caught, mut held] = [0; 3];
    for (row, (place, spoiled, cells)) in found.rows.iter().zip(&cases) {
        let ([values, slopes], label) = (truths[*place], format!("{}{row:?}", line(cells)));
        let off = |column: usize| (cells[column].value - values[column]).abs();
        for (column, cell) in row.cells.iter().enumerate().filter(|(_, cell)| cell.digits > 0) {
            let unit =
                10f64.powi(cells[column].value.log10().floor() as i32 + 1 - cell.digits as i32);
            // A row that is read wrongly is placed wrongly, and says so.
            let is_misread = row.control.is_some_and(|control| off(control) > 1e-11);
            assert!(off(column) <= unit.max(1e-11) || is_misread && !row.passed, "{label}");
        }
        match *spoiled {
            None => assert!(row.passed || row.control.is_some(), "{label}"),
            Some(column) => {
                // How far the other cells let the place move, and with it the spoiled one.
                let reach = |other: usize| 1.5 * cells[other].error / slopes[other].abs();
                let reach = (0..4).filter(|&other| other != column).map(reach).fold(1.0, f64::min);
                let is_tested =
                    off(column) > cells[column].error + 1.3 * reach * slopes[column].abs();
                assert!(!(is_tested && row.passed), "{label}");
                caught += usize::from(is_tested);
            }
        }
        passed += usize::from(spoiled.is_none() && row.passed);
        held += usize::from(row.control.is_some());
    }
    println!("{passed} true rows pass, {caught} spoiled ones had to fail, {held} have a control");
    assert!(passed > 120 && caught > 90 && held > 10);
}
