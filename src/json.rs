//! What serde_json leaves to its callers: a short message, and refusing an array for a struct.

use std::fmt::{self, Formatter};
use std::marker::PhantomData;

use serde::de::value::MapAccessDeserializer;
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};

use crate::error::shown;

/// A message up to this long is kept whole, if all of it is printable.
const MOST_MESSAGE_BYTES: usize = 160;

/// serde's message, with what it quotes from the file escaped and cut short.
pub(crate) fn describe(error: &serde_json::Error) -> String {
    let message = error.to_string();
    let is_printable = |character: &str| shown(character) == character;
    if message.len() <= MOST_MESSAGE_BYTES && message.split("").all(is_printable) {
        return message;
    }
    let place = format!(" at line {} column {}", error.line(), error.column());
    let (cause, place) = message.split_at(message.strip_suffix(&place).unwrap_or(&message).len());
    match cause.rsplit_once(", expected ") {
        Some((found, wanted)) => format!("{}, expected {}{place}", shown(found), shown(wanted)),
        None => shown(cause) + place,
    }
}

/// A struct that must be written as an object. serde would also take its fields as an array.
pub(crate) struct Object<T>(pub T);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Object<T> {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        source.deserialize_map(ObjectVisitor(PhantomData)).map(Self)
    }
}

struct ObjectVisitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for ObjectVisitor<T> {
    type Value = T;

    fn expecting(&self, formatter: &mut Formatter) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, entries: A) -> Result<T, A::Error> {
        T::deserialize(MapAccessDeserializer::new(entries))
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    #[derive(serde::Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Leaf {
        #[serde(rename = "x")]
        _x: i8,
    }

    fn message(value: &Value) -> String {
        describe(&serde_json::from_str::<Object<Leaf>>(&value.to_string()).err().unwrap())
    }

    #[test]
    fn messages_keep_their_place_and_quote_little_and_nothing_unprintable() {
        let long = "é, expected ".repeat(9999);
        for text in ["\u{1b}[2J\nproved", "\u{9b}\u{202e}\u{2028}", &long] {
            for value in [json!({text: 1}), json!({"x": text}), json!(text)] {
                let message = message(&value);
                assert!(message.len() < 200 && message.contains(" at line 1 column "), "{message}");
                assert!(message.chars().all(|c| matches!(c, ' '..='~' | 'é' | '…')), "{message}");
            }
        }
    }
}
