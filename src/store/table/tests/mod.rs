mod forms;
mod refusals;
mod spoiled;

use super::read_table;

/// The headings and the exact rows, as in `r z/L; 3/2 1/4`, or the error.
fn read(bytes: impl AsRef<[u8]>) -> Result<String, String> {
    let points = read_table(bytes.as_ref()).map_err(|error| error.to_string())?;
    let rows =
        points.rows().iter().map(|[r, z]| format!("; {} {}", r.to_rational(), z.to_rational()));
    Ok(points.headings().join(" ") + &rows.collect::<String>())
}
