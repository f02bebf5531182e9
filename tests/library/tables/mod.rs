//! Tables of points: the forms that are read, and those that are refused.

mod forms;
mod named;
mod refusals;
mod spoiled;

use std::sync::{Arc, LazyLock, Mutex};

use blackstring::{Options, Solution};

/// Any string serves: a table takes only the names of its coordinates from it.
static STRING: LazyLock<Solution> = LazyLock::new(|| {
    Solution::load(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/solution-v3.json")).unwrap()
});

/// The headings and the exact rows, as in `r z/L; 3/2 1/4`, or the error.
fn read(bytes: impl AsRef<[u8]>) -> Result<String, String> {
    read_by(bytes, None).map(|(points, _)| points)
}

/// The same by `given` names, with the notes.
fn read_by(bytes: impl AsRef<[u8]>, given: Option<&str>) -> Result<(String, Vec<String>), String> {
    let notes = Arc::new(Mutex::new(Vec::new()));
    let heard = notes.clone();
    let options =
        Options::default().on_note(move |note| heard.lock().unwrap().push(note.to_owned()));
    let points = STRING.read_table(&mut bytes.as_ref(), given, &options);
    let points = points.map_err(|error| error.to_string())?;
    let rows =
        points.rows().iter().map(|[r, z]| format!("; {} {}", r.to_rational(), z.to_rational()));
    Ok((points.headings().join(" ") + &rows.collect::<String>(), notes.lock().unwrap().clone()))
}
