//! Names for the data and the samples of an equation.
//!
//! One struct, declared with [`inputs!`], fixes the order for both sides: the code that builds a
//! block lists it, with numbers or samplers in its fields, and the equation reads it back.

/// Something that is made of `X`s in a fixed order.
pub(crate) trait List<X>: Sized {
    fn append_to(self, all: &mut Vec<X>);

    fn list(self) -> Vec<X> {
        let mut all = Vec::new();
        self.append_to(&mut all);
        all
    }
}

/// Something that refers to the numbers of one point, in the order in which they were listed.
pub(crate) trait Read<'a, S>: Sized {
    /// Takes its share off the front of `rest`.
    fn take(rest: &mut &'a [S]) -> Self;

    #[inline]
    fn read(mut all: &'a [S]) -> Self {
        Self::take(&mut all)
    }
}

impl<X> List<X> for X {
    fn append_to(self, all: &mut Vec<X>) {
        all.push(self);
    }
}

impl<X> List<X> for Option<X> {
    fn append_to(self, all: &mut Vec<X>) {
        all.extend(self);
    }
}

impl<X, const N: usize> List<X> for [X; N] {
    fn append_to(self, all: &mut Vec<X>) {
        all.extend(self);
    }
}

impl<X, const N: usize> List<X> for Option<[X; N]> {
    fn append_to(self, all: &mut Vec<X>) {
        all.extend(self.into_iter().flatten());
    }
}

impl<X, const N: usize, const M: usize> List<X> for [[X; N]; M] {
    fn append_to(self, all: &mut Vec<X>) {
        all.extend(self.into_iter().flatten());
    }
}

impl<'a, S> Read<'a, S> for &'a S {
    #[inline]
    fn take(rest: &mut &'a [S]) -> Self {
        let first = &rest[0];
        *rest = &rest[1..];
        first
    }
}

impl<'a, S, I: Read<'a, S>, const N: usize> Read<'a, S> for [I; N] {
    #[inline]
    fn take(rest: &mut &'a [S]) -> Self {
        std::array::from_fn(|_| I::take(rest))
    }
}

/// An optional input must come last: it is there if anything is left.
impl<'a, S, I: Read<'a, S>> Read<'a, S> for Option<I> {
    #[inline]
    fn take(rest: &mut &'a [S]) -> Self {
        (!rest.is_empty()).then(|| I::take(rest))
    }
}

/// Declares a struct of `X`s, arrays of them and other such structs, with [`List`] and [`Read`].
macro_rules! inputs {
    (
        $(#[$meta:meta])* $visibility:vis struct $name:ident<X> {
            $($(#[$field_meta:meta])* $field:ident: $type:ty),* $(,)?
        }
    ) => {
        $(#[$meta])*
        $visibility struct $name<X> {
            $($(#[$field_meta])* pub $field: $type,)*
        }

        impl<X> $crate::numerics::collocation::List<X> for $name<X> {
            fn append_to(self, all: &mut Vec<X>) {
                $($crate::numerics::collocation::List::<X>::append_to(self.$field, all);)*
            }
        }

        impl<X, const N: usize> $crate::numerics::collocation::List<X> for [$name<X>; N] {
            fn append_to(self, all: &mut Vec<X>) {
                for part in self {
                    $crate::numerics::collocation::List::<X>::append_to(part, all);
                }
            }
        }

        impl<'a, S> $crate::numerics::collocation::Read<'a, S> for $name<&'a S> {
            #[inline]
            fn take(rest: &mut &'a [S]) -> Self {
                Self { $($field: $crate::numerics::collocation::Read::take(rest),)* }
            }
        }
    };
}

pub(crate) use inputs;

#[cfg(test)]
mod tests {
    use super::*;

    inputs! {
        struct Pair<X> { first: X, second: [X; 2] }
    }

    inputs! {
        struct Whole<X> { pairs: [Pair<X>; 2], last: Option<X> }
    }

    #[test]
    fn what_is_listed_is_read_back_by_name() {
        for last in [None, Some(7)] {
            let pairs = [1, 4].map(|first| Pair { first, second: [first + 1, first + 2] });
            let all: Vec<i32> = Whole { pairs, last }.list();
            let found = Whole::read(&all);
            assert_eq!((found.pairs[1].first, found.pairs[0].second), (&4, [&2, &3]));
            assert_eq!(found.last.copied(), last);
        }
    }
}
