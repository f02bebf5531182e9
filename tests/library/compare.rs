//! Tables of true rows pass, and a spoiled cell fails its row alone.

use std::f64::consts::PI;

use blackstring::{
    Compared, Comparison, Error, Estimate, HoleTarget, Options, RowFamily, Target, compare, merger,
    solve, threshold,
};
use fastrand::Rng;
use rayon::prelude::*;

fn judged(table: &str, dim: u32, how: &Comparison) -> Compared {
    compare(&mut table.as_bytes(), dim, how, &Options::default())
        .unwrap_or_else(|error| panic!("{table}: {error}"))
}

/// The ratios of mass, tension, temperature and entropy, and their slopes along the branch.
struct Truth {
    family: RowFamily,
    values: [f64; 4],
    slopes: [f64; 4],
}

fn truth(dim: u32, family: RowFamily, share: f64, digits: u32) -> Truth {
    let (options, d) = (Options::default().digits(digits + 2), f64::from(dim - 3));
    macro_rules! of {
        ($solution:expr) => {{
            let summary = $solution.unwrap().summary().clone();
            [summary.quantities, summary.slopes.unwrap()].map(|of| {
                [of.mass, of.tension, of.temperature, of.entropy].each_ref().map(Estimate::to_f64)
            })
        }};
    }
    let [values, slopes] = match family {
        // Both reach well past their second turning points in D = 5 and 6.
        RowFamily::String => of!(solve(
            dim,
            &Target::lambda(&format!("{:.3e}", 0.02 * 5e3_f64.powf(share))).unwrap(),
            &options
        )),
        RowFamily::Hole => {
            let position =
                format!("{:.3}", 0.2 * f64::from(dim) - 2.2 + 5.0 * share).parse().unwrap();
            of!(solve(dim, &HoleTarget::Position(position), &options))
        }
        _ => {
            let powers = [d - 1.0, 0.0, -1.0, d];
            let values = powers.map(|power| (0.6 + share).powf(power));
            [values, [0, 1, 2, 3].map(|of| powers[of] * values[of])]
        }
    };
    Truth { family, values, slopes }
}

/// A heading for each of the four, its factor, and its power of the ratio.
fn units(dim: u32, random: &mut Rng) -> [(String, f64, i32); 4] {
    let (d, length) =
        (dim as i32 - 3, threshold(dim, &Options::default().digits(14)).unwrap().l_gl.to_f64());
    let spheres = [2.0, 2.0 * PI];
    let sphere = (2..=d)
        .filter(|n| (d - n) % 2 == 0)
        .fold(spheres[d as usize % 2], |lower, n| lower * 2.0 * PI / f64::from(n - 1));
    let (mu, heat) =
        (f64::from(d) * sphere / length.powi(d - 1), f64::from(d - 1) * length / (4.0 * PI));
    let all = [
        vec![
            ("mass".into(), 1.0, 1),
            (format!("GM/L^{d}"), mu / (16.0 * PI), 1),
            ("mu".into(), mu, 1),
        ],
        vec![("tension".into(), 1.0, 1), ("n".into(), 1.0 / f64::from(d), 1)],
        vec![("temperature".into(), 1.0, 1), ("T*L".into(), heat, 1), ("beta/L".into(), heat, -1)],
        vec![
            ("entropy".into(), 1.0, 1),
            (format!("S/L^{}", d + 1), sphere / 4.0 / length.powi(d), 1),
        ],
    ];
    all.map(|choices| random.choice(choices).unwrap())
}

/// Each true row is followed by a copy with one cell off by 5 units. Returns how many of those had to fail.
fn sweep(dim: u32, count: usize, digits: u32, seed: u64) -> usize {
    let mut random = Rng::with_seed(seed + u64::from(dim));
    let families = [RowFamily::String, RowFamily::Hole, RowFamily::Uniform].into_iter();
    let places: Vec<_> = families
        .flat_map(|family| (0..count).map(move |step| (family, step)))
        .map(|(family, step)| (family, (step as f64 + random.f64()) / count as f64))
        .collect();
    let truths: Vec<Truth> =
        places.par_iter().map(|&(family, share)| truth(dim, family, share, digits)).collect();
    let (units, mut spoiled) = (units(dim, &mut random), Vec::new());
    let mut table = units.each_ref().map(|(heading, ..)| heading.as_str()).join(",") + "\n";
    for Truth { values, slopes, .. } in &truths {
        let cells = [0, 1, 2, 3].map(|of| (values[of] * units[of].1).powi(units[of].2));
        let last = cells.map(|cell| 10f64.powi(cell.log10().floor() as i32 + 1 - digits as i32));
        // The change of the position that moves each cell by one unit.
        let reach = [0, 1, 2, 3].map(|of| last[of] / (cells[of] * slopes[of] / values[of]).abs());
        let (column, mut off) = (random.usize(..4), cells);
        off[column] += if random.bool() { 5.0 } else { -5.0 } * last[column];
        let others =
            (0..4).filter(|&of| of != column).map(|of| reach[of]).fold(f64::INFINITY, f64::min);
        spoiled.push((column, cells[column], 1.5 * others < 3.0 * reach[column] && others < 0.01));
        for row in [cells, off] {
            table +=
                &(row.map(|cell| format!("{cell:.0$e}", digits as usize - 1)).join(",") + "\n");
        }
    }
    let found = judged(&table, dim, &Comparison::default());
    let mut sure = 0;
    for ((pair, truth), &(column, right, is_fixed)) in
        found.rows.chunks(2).zip(&truths).zip(&spoiled)
    {
        let label = format!("D = {dim}, {pair:?}");
        let best = pair[0].cells.iter().map(|cell| cell.digits).max();
        assert!(pair[0].passed && best >= Some(digits - 1), "{label}");
        assert!(
            pair[0].family == truth.family
                || pair[0].is_near_merger
                || truth.slopes.iter().all(|slope| slope.abs() < 1e3 * 0.1_f64.powi(digits as i32)),
            "{label}"
        );
        assert!(!(is_fixed && pair[1].passed), "{label}");
        if let Some(suspect) = pair[1].suspect {
            let named = &pair[1].cells[suspect].truth;
            let is_covered = (named.to_f64() - right).abs() <= named.error().to_float(53).to_f64();
            assert!(suspect == column && is_covered, "{label}");
        }
        sure += usize::from(is_fixed);
    }
    let named = found.rows.iter().filter(|row| row.suspect.is_some()).count();
    println!(
        "D = {dim}, {digits} digits: {} true rows pass; {sure} spoiled ones had to fail; {named} name their cell",
        truths.len()
    );
    assert!(2 * named >= sure);
    sure
}

#[test]
fn a_short_sweep_from_five_to_ten_dimensions() {
    let sure: usize = (5..=10).map(|dim| sweep(dim, if dim < 7 { 4 } else { 2 }, 5, 100)).sum();
    assert!(sure >= 20, "{sure}");
}

#[test]
#[ignore = "takes minutes"]
fn a_long_sweep() {
    for dim in 5..=10 {
        assert!(sweep(dim, 16, 8, 200) >= 20);
    }
    assert!(sweep(5, 40, 11, 300) >= 50 && sweep(12, 8, 6, 400) >= 5);
}

#[test]
fn a_cell_may_be_off_by_its_own_error_or_by_the_digits_that_are_required() {
    // The mass at this beta_c is 1.24073535801.
    let passes = |table: &str, how: &Comparison| -> Vec<bool> {
        judged(table, 6, how).rows.iter().map(|row| row.passed).collect()
    };
    let (plain, cells) = (
        Comparison::default(),
        "1.240736 1.240737 1.240740(5) 1.240740(4) 12.40740(5)e-1 1.24074±5e-6",
    );
    let table: String = cells.split(' ').map(|mass| format!("1/2,{mass}\n")).collect();
    assert_eq!(
        passes(&format!("beta_c,mass\n{table}"), &plain),
        [true, false, true, false, true, true]
    );
    let table = "beta_c,mass,mass_error\n0.500000000,1.24080,7e-5\n0.500000000,1.24080,6e-5\n";
    assert_eq!(passes(table, &plain), [true, false]);
    assert_eq!(passes(table, &plain.clone().require_digits(4)), [true, true]);
    assert_eq!(passes(table, &plain.require_digits(5)), [false, false]);
}

#[test]
fn digits_past_those_that_are_required_are_still_counted() {
    let string = solve(5, &Target::lambda("2").unwrap(), &Options::default().digits(24)).unwrap();
    let of = string.quantities();
    let [tension, entropy] = [&of.tension, &of.entropy].map(|of| of.rounded(22).unwrap());
    let mass = format!("{}000000000", of.mass.rounded(13).unwrap());
    let table = format!("tension entropy mass\n{tension} {entropy} {mass}\n");
    let row = &judged(&table, 5, &Comparison::default()).rows[0];
    assert_eq!((row.passed, row.suspect, row.cells[0].digits), (false, Some(2), 22));
    let row = &judged(&table, 5, &Comparison::default().require_digits(6)).rows[0];
    assert!(row.passed && (12..=15).contains(&row.cells[2].digits), "{row:?}");
}

#[test]
fn a_row_at_the_merger_point_is_judged_and_said_to_be_there() {
    let limit = merger(5, &Options::default().digits(14)).unwrap();
    let [mass, tension, temperature] =
        [&limit.mass, &limit.tension, &limit.temperature].map(|of| of.rounded(11).unwrap());
    let table = format!(
        "mass,tension,temperature\n{mass},{tension},{temperature}\n{mass},{tension},0.67386452\n{mass},{tension},0.67386455\n"
    );
    let found = judged(&table, 5, &Comparison::default());
    let verdicts: Vec<_> = found
        .rows
        .iter()
        .map(|row| (row.passed, row.is_near_merger, row.suspects.contains(&2)))
        .collect();
    assert_eq!(verdicts, [(true, true, false), (true, true, false), (false, false, true)]);
    // A λ places the row however deep it lies.
    let deep = format!(
        "lambda,mass,r_min\n1.000000e20,{mass},9.73190e-21\n1.000000e20,{mass},9.73290e-21\n"
    );
    assert_eq!(
        judged(&deep, 5, &Comparison::default())
            .rows
            .iter()
            .map(|row| row.passed)
            .collect::<Vec<_>>(),
        [true, false]
    );
}

#[test]
fn a_family_that_is_named_is_the_only_one() {
    let table = "mass,tension,temperature\n1.97168,0.382100,0.638454\n";
    let passes = |family| judged(table, 5, &Comparison::default().family(family)).passed();
    assert_eq!(
        [RowFamily::Hole, RowFamily::String, RowFamily::Uniform].map(passes),
        [true, false, false]
    );
}

#[test]
fn nonsense_fails_and_names_a_solution_all_the_same() {
    let table = "mass,tension,temperature\n-1.00,0.500,0.700\n1e300,1e-300,7\n0.000,0.900,0.100\n50.0,9.00,0.00100\n";
    let found = judged(table, 5, &Comparison::default());
    assert!(found.rows.iter().all(|row| !row.passed && !row.quantities.is_empty()), "{found:#?}");
}

#[test]
fn a_table_that_cannot_be_judged_is_refused_with_its_cause() {
    for (table, cause) in [
        ("", "no row"),
        ("mass,n\n", "no row"),
        ("1.5,0.3\n", "no header"),
        ("mass,n\n1.2,NaN\n", "line 2: n is \"NaN\""),
        ("mass,n\nnan,nan\n1.2,0.3\n", "line 2"),
        ("mass,n,TL\n1.2,0.3,0.7\n1.2,,0.7\n", "line 3: n is \"\""),
        ("mass,n,TL\n1.2,0.3,0.7\n1.2,0.3\n", "line 3"),
        ("mass,n\n1.2,0.3\nn,mass\n0.3,1.2\n", "line 3"),
        ("M/L^2,n\n0.1,0.3\n", "does not fit D = 6"),
        ("S/L^3,n\n0.1,0.3\n", "does not fit D = 6"),
        ("mass,N\n1.2,40\n", "only the mass"),
        ("lambda,mass,T,S\n1.00000000,1.76547334,-5,99\n", "with --ignore T,S"),
        ("lambda,mass,T [K]\n1.0,1.8,n/a\n1.0,1.8,5\n", "with --ignore 'T [K]'"),
        ("lambda,mass,specific_heat\n1.0,1.8,5\n", "with --ignore specific_heat"),
        ("lambda,,mass\n1.0,5,1.8\n", "has no name"),
        ("D,lambda,mass\n6,1.0,1.8\n5,1.0,1.4\n", "line 3: the row is of D = 5"),
        ("lambda,mass\n1.0000,nan\nlambda,mass,temperature\n1.0000,1.765473,0.811296\n", "line 2"),
        ("lambda,mass\n1.0,1.8\nlambda,mass,temperature\n1.0,1.8,0.8\n", "line 3"),
        ("mass,mu\n1.2,3\n", "only the mass"),
        ("mass,n,n\n1.2,0.3,0.3\n", "twice"),
        ("mass,n,TL_error\n1.2,0.3,0.1\n", "only errors of"),
        ("mass,n,n_error\n1.2,0.3,-0.1\n", "negative"),
        ("lambda,axis_length\n1,0.5\n", "no family"),
        (&format!("mass,n\n1.{},0.3\n", "2".repeat(45)), "more than 40 digits"),
        (&format!("mass,n\n{}", "1.2,0.3\n".repeat(10_001)), "at most 10000 rows"),
    ] {
        let found = compare(&mut table.as_bytes(), 6, &Comparison::default(), &Options::default());
        assert!(
            matches!(&found, Err(Error::BadInput(message)) if message.contains(cause)),
            "{cause}: {found:?}"
        );
    }
}
