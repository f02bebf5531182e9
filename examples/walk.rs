//! A walk along the branch, and its turning points: `cargo run --release --example walk`.

use blackstring::{Options, Spiral, Target};

fn main() -> blackstring::Result<()> {
    let mut points = Vec::new();
    for solution in blackstring::branch(6, &Target::lambda("100")?, &Options::default().digits(8))?
    {
        let summary = solution?.summary().clone();
        println!("lambda = {:<22}mass = {}", summary.quantities.lambda, summary.quantities.mass);
        points.push(summary);
    }
    for turn in Spiral::of(&points).turning_points {
        println!("{} turns at lambda = {}", turn.of.name(), turn.quantities.lambda);
    }
    Ok(())
}
