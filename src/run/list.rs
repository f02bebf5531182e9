//! Lists of values, as options take them.

use crate::error::{Error, Result, shown};

const MOST_VALUES: usize = 1000;

/// The values of a list such as `5,6,10` or `5..14`, or `None` if the text is a single value.
/// A last comma makes a list of one.
///
/// ```
/// assert_eq!(blackstring::list("5..7, 10.5")?, Some(["5", "6", "7", "10.5"].map(String::from).into()));
/// assert_eq!(blackstring::list("5")?, None);
/// # Ok::<(), blackstring::Error>(())
/// ```
pub fn list(text: &str) -> Result<Option<Vec<String>>> {
    let refusal =
        |cause: &str| Error::BadInput(format!("the list is \"{}\": {cause}", shown(text)));
    let mut all = Vec::new();
    for item in text.strip_suffix(',').unwrap_or(text).split(',').map(str::trim) {
        let whole = |end: &str| end.trim().parse::<u32>().ok();
        match item.split_once("..").map(|(first, last)| [first, last].map(whole)) {
            None if item.is_empty() && text.contains(',') => {
                return Err(refusal("a value is missing"));
            }
            None => all.push(item.to_owned()),
            Some([Some(first), Some(last)]) if first <= last => {
                all.extend((first..=last).take(MOST_VALUES + 1).map(|value| value.to_string()));
            }
            Some(_) => {
                return Err(refusal(
                    "a range goes up from one whole number to another, as in 5..14",
                ));
            }
        }
        require_few(all.len())?;
    }
    Ok((text.contains(',') || text.contains("..")).then_some(all))
}

pub(crate) fn require_few(count: usize) -> Result<()> {
    let refusal = || Error::BadInput(format!("a list has from 1 to {MOST_VALUES} values"));
    (1..=MOST_VALUES).contains(&count).then_some(()).ok_or_else(refusal)
}
