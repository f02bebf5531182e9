//! The quantities of a family: an enum of their names, and a struct with a field for each.

use std::fmt::Debug;
use std::ops::Index;

use serde::Serialize;

/// What a table of quantities can hold.
pub trait Item: Clone + Debug + Send + Sync {}

impl<T: Clone + Debug + Send + Sync> Item for T {}

/// Names one quantity of a family.
pub trait Name: Copy + Eq + Item + Serialize + 'static {
    type Table<T: Item>: Index<Self, Output = T> + Item;

    /// In the order in which they are reported.
    fn all() -> impl Iterator<Item = Self> + Clone;
    fn name(self) -> &'static str;
    fn table<T: Item>(make: impl FnMut(Self) -> T) -> Self::Table<T>;
}

/// Declares the enum and the struct, and implements [`Name`].
macro_rules! quantities {
    (
        $(#[$enum_doc:meta])* enum $Name:ident;
        $(#[$struct_doc:meta])* struct $Table:ident {
            $($(#[$doc:meta])* $variant:ident $field:ident),* $(,)?
        }
    ) => {
        $(#[$enum_doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
        #[serde(rename_all = "snake_case")]
        #[non_exhaustive]
        pub enum $Name {
            $($(#[$doc])* $variant,)*
        }

        impl $Name {
            /// All of them, in the order in which they are reported.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name in JSON and CSV.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => stringify!($field),)*
                }
            }
        }

        impl $crate::continuation::Name for $Name {
            type Table<T: $crate::continuation::Item> = $Table<T>;

            fn all() -> impl Iterator<Item = Self> + Clone {
                Self::ALL.iter().copied()
            }

            fn name(self) -> &'static str {
                self.name()
            }

            fn table<T: $crate::continuation::Item>(mut make: impl FnMut(Self) -> T) -> $Table<T> {
                $Table { $($field: make(Self::$variant),)* }
            }
        }

        $(#[$struct_doc])*
        #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
        #[serde(deny_unknown_fields)]
        #[non_exhaustive]
        pub struct $Table<T> {
            $($(#[$doc])* pub $field: T,)*
        }

        impl<T> $Table<T> {
            /// Each quantity in turn.
            pub fn iter(&self) -> impl Iterator<Item = ($Name, &T)> {
                $Name::ALL.iter().map(|&quantity| (quantity, &self[quantity]))
            }
        }

        impl<T> std::ops::Index<$Name> for $Table<T> {
            type Output = T;

            fn index(&self, quantity: $Name) -> &T {
                match quantity {
                    $($Name::$variant => &self.$field,)*
                }
            }
        }
    };
}

pub(crate) use quantities;
