//! A snapshot test for your own CI: `cargo test --release --example guard`.

use blackstring::{Options, Report, Target, solve};

/// The text of `blackstring solve --round`, which is the same on every machine.
fn summary() -> blackstring::Result<String> {
    let (target, options) = (Target::beta_c("0.5")?, Options::default().digits(10).round(true));
    Report::run(&options, &|options| Ok(Box::new(solve(6, &target, options)?)))?.text()
}

fn main() -> blackstring::Result<()> {
    print!("{}", summary()?);
    Ok(())
}

#[test]
fn the_quantities_and_the_checks_stay_as_they_are() {
    insta::assert_snapshot!(summary().unwrap(), @r"
    D = 6
      beta_c          0.5000000000
      lambda          0.3845418417
      mass            1.240735358
      tension         0.7906796673
      temperature     0.9253094669
      entropy         1.375971279
      r_min           0.7431297406
      r_max           1.314658699
      horizon_length  1.079509566
    checks
      smarr           <= 1e-8
      first_law       <= 1e-7
      zeroth_law      <= 1e-9
      constraint      <= 1e-4
      residue         <= 1e-10
    ");
}
