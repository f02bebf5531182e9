//! One black string, in a number type of your choice: `cargo run --release --example solve -- dd`.

use blackstring::{Options, Precision, Target};

fn main() -> blackstring::Result<()> {
    let precision: Precision = std::env::args().nth(1).as_deref().unwrap_or("dd").parse()?;
    let options = Options::default().precision(precision).digits(8);
    let string = blackstring::solve(5, &Target::lambda("340")?, &options)?;
    for (quantity, estimate) in string.quantities().iter() {
        println!("{:<16}{estimate}", quantity.name());
    }
    println!("Smarr's relation holds to {} in {precision}", string.checks().smarr);
    Ok(())
}
