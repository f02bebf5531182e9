//! Results that are derived from a solution, and have fewer digits than it by an amount that shows
//! only afterwards.

use crate::error::Result;

const MOST_RETRIES: usize = 3;
/// No derived result lacks more digits than this, beyond all that are wanted.
const MOST_LOSS: f64 = 6.0;

/// Calls `attempt` with the digits that it should add: none at first, and then as many more as its
/// last result lacked. It gives a result and its digits, or none if it cannot add so many.
///
/// The answer is the first result that has the `wanted` digits, or else the digits of the last.
pub(crate) fn retry_at_more_digits<T>(
    wanted: u32,
    mut attempt: impl FnMut(u32) -> Result<Option<(T, f64)>>,
) -> Result<std::result::Result<T, f64>> {
    let (mut more, mut reached) = (0, 0.0);
    for _ in 0..=MOST_RETRIES {
        let Some((found, digits)) = attempt(more)? else { break };
        if wanted == 0 || digits >= f64::from(wanted) {
            return Ok(Ok(found));
        }
        reached = digits;
        more += (f64::from(wanted) - digits.max(-MOST_LOSS)).ceil() as u32;
    }
    Ok(Err(reached))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_digits_that_were_lacking_are_added_until_there_are_enough_or_no_more() {
        let within = |limit: u32| {
            let attempt = |more: u32| Ok((more <= limit).then_some((more, 7.5 + f64::from(more))));
            retry_at_more_digits(10, attempt).unwrap()
        };
        assert_eq!([within(9), within(2)], [Ok(3), Err(7.5)]);
        assert_eq!(retry_at_more_digits(10, |_| Ok(Some(((), 9.9)))).unwrap(), Err(9.9));
    }
}
