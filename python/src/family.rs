//! The families, by their names in Python.

use blackstring::Saved;

use crate::runner::{Fallible, bad_input};

#[derive(Clone, Copy)]
pub enum Family {
    String,
    Hole,
}

impl Family {
    pub fn named(name: &str) -> Fallible<Self> {
        let found = [Self::String, Self::Hole].into_iter().find(|family| family.name() == name);
        found.ok_or_else(|| bad_input(format!("there is no family {name:?}")))
    }

    /// A certificate is about the uniform string.
    pub fn of(saved: &Saved) -> Self {
        match saved {
            Saved::Hole(_) | Saved::HoleBranch(_) => Self::Hole,
            _ => Self::String,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::String => "string",
            Self::Hole => "hole",
        }
    }
}
