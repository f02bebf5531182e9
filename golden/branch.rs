//! Snapshots of the spiral, its end point, and the first law on an interval.

use blackstring::{Options, Quantity, Spiral, Summary, Target, branch, first_law, merger};

use crate::support::Sheet;

fn spiral(dim: u32, lambda: &str, digits: u32) -> Spiral {
    let points =
        branch(dim, &Target::lambda(lambda).unwrap(), &Options::default().digits(digits)).unwrap();
    let points: Vec<Summary> = points.map(|point| point.unwrap().summary().clone()).collect();
    Spiral::of(&points)
}

fn turning_points(spiral: &Spiral, most: usize) -> Sheet {
    let mut sheet = Sheet::default();
    for of in [
        Quantity::Mass,
        Quantity::Entropy,
        Quantity::Tension,
        Quantity::Temperature,
        Quantity::RMax,
    ] {
        for turn in spiral.turning_points.iter().filter(|turn| turn.of == of).take(most) {
            sheet.value(of.name(), &turn.quantities[of], 8);
            sheet.value("  at lambda", &turn.quantities.lambda, 4);
        }
    }
    sheet
}

#[test]
fn the_spiral_in_five_dimensions_follows_the_double_cone() {
    let spiral = spiral(5, "3e4", 11);
    insta::assert_snapshot!("spiral_d5", turning_points(&spiral, 3));

    let turns = |of| spiral.turning_points.iter().filter(move |turn| turn.of == of);
    assert_eq!([Quantity::Mass, Quantity::Entropy].map(|of| turns(of).count()), [6, 6]);
    for (mass, entropy) in turns(Quantity::Mass).zip(turns(Quantity::Entropy)) {
        assert!(mass.quantities.lambda.agrees_with(&entropy.quantities.lambda));
    }
    let (fitted, predicted) = (spiral.fitted.unwrap(), spiral.predicted.unwrap());
    assert!(
        fitted.decay_exponent.agrees_with(&predicted.decay_exponent)
            && fitted.decay_exponent.digits() > 1.5
    );
    assert!(fitted.frequency.agrees_with(&predicted.frequency) && fitted.frequency.digits() > 1.5);
    assert_eq!(spiral.unresolved_from, None);
}

#[test]
fn the_first_turning_points_in_six_dimensions() {
    insta::assert_snapshot!("spiral_d6", turning_points(&spiral(6, "202", 11), 2));
}

#[test]
fn turning_points_below_the_error_are_withheld() {
    let spiral = spiral(6, "1e5", 2);
    let limit = spiral.unresolved_from.unwrap().to_f64();
    let masses = spiral.turning_points.iter().filter(|turn| turn.of == Quantity::Mass).count();
    assert!(limit < 1e4 && (1..=3).contains(&masses), "{masses} up to {limit}");
    assert!(spiral.fitted.is_none());
}

#[test]
fn merger_points() {
    let mut sheet = Sheet::default();
    for (dim, digits) in [(5, 16), (6, 16), (7, 8), (8, 8), (9, 8), (10, 8)] {
        sheet.heading(format_args!("D = {dim}"));
        let found = merger(dim, &Options::default().digits(digits + 2)).unwrap();
        sheet.merger(&found, digits, [4, 4, 3, 0, 2].map(|more| digits + more));
    }
    insta::assert_snapshot!(sheet);
}

#[test]
fn the_merger_point_to_fifty_digits() {
    let mut sheet = Sheet::default();
    sheet.merger(&merger(5, &Options::default().digits(50)).unwrap(), 48, [52, 52, 51, 48, 50]);
    insta::assert_snapshot!(sheet);
}

#[test]
fn the_first_law_on_intervals() {
    let mut sheet = Sheet::default();
    for (dim, ends, digits, ceilings) in
        [(5, ["0.95", "0.9"], 11, [3, 6, 11]), (6, ["5e-6", "3e-6"], 15, [11, 13, 16])]
    {
        sheet.heading(format_args!("D = {dim}, beta_c from {} to {}", ends[0], ends[1]));
        let ends = ends.map(|end| end.parse().unwrap());
        let found =
            first_law(dim, ends.each_ref(), Some(9), &Options::default().digits(digits)).unwrap();
        for (grid, ceiling) in found.convergence.iter().zip(ceilings) {
            sheet.ceiling(&format!("{} points", grid.points), &grid.first_law, ceiling);
        }
    }
    insta::assert_snapshot!(sheet);
}
