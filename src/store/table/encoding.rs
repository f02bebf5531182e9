//! From bytes to text with plain line ends.

use std::io::Read;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::fault::fault;
use crate::error::{Error, Result};
use crate::run::Control;

const MOST_BYTES: u64 = 1 << 28;
/// The bytes are held once as they are, once decoded, and once as the text.
const COPIES: u64 = 4;

pub(super) fn read_text(source: &mut dyn Read, control: &Control) -> Result<String> {
    let mut bytes = Vec::new();
    source
        .take(MOST_BYTES.min(control.memory() / COPIES) + 1)
        .read_to_end(&mut bytes)
        .map_err(|cause| Error::BadInput(cause.to_string()))?;
    control.require_memory(COPIES * bytes.len() as u64)?;
    if bytes.len() as u64 > MOST_BYTES {
        return Err(Error::BadInput(format!("a table has at most {MOST_BYTES} bytes")));
    }
    let decoded = encoding(&bytes).decode(&bytes).0;
    let mut text = String::with_capacity(decoded.len());
    let mut characters = decoded.trim_end_matches('\u{1a}').chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            // Files that were joined bring their byte-order marks along.
            '\u{feff}' => {}
            '\r' if characters.peek() == Some(&'\n') => {}
            '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => text.push('\n'),
            '\0' => {
                let cause = "this is not text; save the table as CSV, in UTF-8 or UTF-16";
                return Err(fault(text.matches('\n').count() + 1, cause));
            }
            _ => text.push(character),
        }
    }
    Ok(text)
}

/// A byte-order mark overrules this guess. All code pages agree on digits, so any one serves.
fn encoding(bytes: &[u8]) -> &'static Encoding {
    let zeros = |first| bytes.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    match even.max(odd) > bytes.len() / 8 {
        true if even > odd => UTF_16BE,
        true => UTF_16LE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}
