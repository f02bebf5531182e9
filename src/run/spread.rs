//! Work on all threads, with one copy of rayon's machinery. A copy for each number type, layout
//! and closure would take a large share of the time to compile.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

fn for_each_index(count: usize, grain: usize, work: &(dyn Fn(usize) + Sync)) {
    // Left to itself, rayon hands out long runs, and the few large items come first.
    (0..count).into_par_iter().with_min_len(grain).with_max_len(grain).for_each(work);
}

pub(crate) trait Spread: Iterator<Item: Send> + Sized {
    /// Like `map`, but at once and on all threads. The results keep their order.
    fn spread<R: Send>(self, work: impl Fn(Self::Item) -> R + Sync) -> std::vec::IntoIter<R> {
        self.spread_by(1, work)
    }

    /// The same, where a thread should take at least `grain` items at a time.
    fn spread_by<R: Send>(
        self,
        grain: usize,
        work: impl Fn(Self::Item) -> R + Sync,
    ) -> std::vec::IntoIter<R> {
        let mut slots = Vec::new();
        for item in self {
            slots.push(Mutex::new((Some(item), None)));
        }
        for_each_index(slots.len(), grain, &|index| {
            let (item, result) = &mut *slots[index].lock().unwrap_or_else(PoisonError::into_inner);
            *result = item.take().map(&work);
        });
        let mut results = Vec::with_capacity(slots.len());
        for slot in slots {
            if let Ok((_, Some(result))) = slot.into_inner() {
                results.push(result);
            }
        }
        results.into_iter()
    }
}

impl<I: Iterator<Item: Send>> Spread for I {}

/// The parts one after the other, in no more memory than they take.
pub(crate) fn joined<U>(parts: Vec<Vec<U>>) -> Vec<U> {
    let mut whole = Vec::with_capacity(parts.iter().map(Vec::len).sum());
    for mut part in parts {
        whole.append(&mut part);
    }
    whole
}

/// `rayon::join`, in the same way.
pub(crate) fn both<A: Send, B: Send>(
    first: impl Fn() -> A + Sync,
    second: impl Fn() -> B + Sync,
) -> (A, B) {
    let (mut one, mut other) = (None, None);
    join(&mut || one = Some(first()), &mut || other = Some(second()));
    (one.unwrap_or_else(first), other.unwrap_or_else(second))
}

fn join(first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
    rayon::join(first, second);
}
