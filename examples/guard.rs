//! A snapshot test for your own CI: `cargo test --release --example guard`.

use blackstring::{Options, Target};

/// Only what the bounds settle, so the text is the same on every machine.
fn summary() -> blackstring::Result<String> {
    let string = blackstring::solve(6, &Target::beta_c("0.5")?, &Options::default().digits(12))?;
    let mass = string.quantities().mass.rounded(10);
    Ok(format!("mass: {mass:?}, Smarr below 1e-12: {}", string.checks().smarr.is_below(12)))
}

fn main() -> blackstring::Result<()> {
    println!("{}", summary()?);
    Ok(())
}

#[test]
fn the_mass_and_the_residual_stay_as_they_are() {
    insta::assert_snapshot!(summary().unwrap(), @r#"mass: Some("1.240735358"), Smarr below 1e-12: true"#);
}
