//! Where a solve spends its time, as a Markdown table.

use std::sync::mpsc;
use std::time::Instant;

use blackstring::{Options, Target};

const ROUNDS: usize = 5;

/// Each stage with its seconds. The steps of the walk count as one.
fn stages(digits: u32) -> blackstring::Result<Vec<(String, f64)>> {
    let (sender, receiver) = mpsc::channel();
    let options = Options::default().digits(digits).on_event(move |event| {
        let stage = &event.stage.to_string();
        let _ = sender.send((stage.split(':').next().unwrap_or(stage).to_owned(), Instant::now()));
    });
    blackstring::solve(5, &Target::lambda("340")?, &options)?;
    let end = (String::new(), Instant::now());
    let mut starts: Vec<_> = receiver.try_iter().chain([end]).collect();
    starts.dedup_by(|later, earlier| later.0 == earlier.0);
    Ok(starts
        .windows(2)
        .map(|pair| (pair[0].0.clone(), (pair[1].1 - pair[0].1).as_secs_f64()))
        .collect())
}

fn main() -> blackstring::Result<()> {
    println!("\n### The stages of `solve --dim 5 --lambda 340`\n");
    println!("| Digits | Stage | Seconds | Share |\n| --- | --- | --- | --- |");
    for digits in [12, 25] {
        let runs: Vec<_> = (0..ROUNDS).map(|_| stages(digits)).collect::<Result<_, _>>()?;
        let median = |stage: usize| {
            let mut seconds: Vec<f64> = runs.iter().map(|run| run[stage].1).collect();
            seconds.sort_by(f64::total_cmp);
            seconds[ROUNDS / 2]
        };
        let total: f64 = (0..runs[0].len()).map(median).sum();
        for (stage, (name, _)) in runs[0].iter().enumerate() {
            println!(
                "| {digits} | {name} | {:.3} | {:.0}% |",
                median(stage),
                100.0 * median(stage) / total
            );
        }
    }
    Ok(())
}
