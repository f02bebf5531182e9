//! Reads JSON in its documented form only, with messages that are safe to print.
//!
//! On its own, serde also takes an array for a struct, and `{"name": null}` for the variant `"name"`.
//! [`Strict`] refuses both at every depth. It cannot see into a value that serde buffers first: one
//! under `#[serde(flatten)]`, or an enum with `tag` or `untagged`.

use std::fmt::{self, Formatter};
use std::io::Read;

use serde::de::value::MapAccessDeserializer;
use serde::de::{
    DeserializeOwned, DeserializeSeed, Deserializer, EnumAccess, Error, IntoDeserializer,
    MapAccess, SeqAccess, Unexpected, VariantAccess, Visitor,
};

use crate::error::shown;

/// A message up to this long is kept whole, if all of it is printable.
const MOST_MESSAGE_BYTES: usize = 160;

/// Reads one value, with nothing after it. Show the error through [`describe`].
pub(crate) fn from_reader<T: DeserializeOwned>(reader: impl Read) -> serde_json::Result<T> {
    let mut source = serde_json::Deserializer::from_reader(reader);
    T::deserialize(Strict(&mut source)).and_then(|value| source.end().map(|()| value))
}

/// The same for a value that has been parsed. The error is a message from [`describe`].
pub(crate) fn from_value<T: DeserializeOwned>(value: &serde_json::Value) -> Result<T, String> {
    T::deserialize(Strict(value)).map_err(|error| describe(&error))
}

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

/// Wraps a deserializer, and in turn each visitor, seed and accessor that passes through it.
struct Strict<T>(T);

macro_rules! forward_requests {
    ($($method:ident($($argument:ident: $type:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(
            self,
            $($argument: $type,)*
            visitor: V,
        ) -> Result<V::Value, D::Error> {
            self.0.$method($($argument,)* Strict(visitor))
        }
    )*};
}

impl<'de, D: Deserializer<'de>> Deserializer<'de> for Strict<D> {
    type Error = D::Error;

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _name: &'static str,
        _fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, D::Error> {
        self.0.deserialize_map(Object(visitor))
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _name: &'static str,
        _variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, D::Error> {
        self.0.deserialize_any(Variant(visitor))
    }

    forward_requests! {
        deserialize_any() deserialize_ignored_any() deserialize_identifier() deserialize_bool()
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_i128()
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128()
        deserialize_f32() deserialize_f64() deserialize_char() deserialize_str()
        deserialize_string() deserialize_bytes() deserialize_byte_buf() deserialize_option()
        deserialize_unit() deserialize_seq() deserialize_map() deserialize_tuple(length: usize)
        deserialize_unit_struct(name: &'static str) deserialize_newtype_struct(name: &'static str)
        deserialize_tuple_struct(name: &'static str, length: usize)
    }
}

macro_rules! forward_values {
    ($($method:ident($($value:ident: $type:ty)?))*) => {$(
        fn $method<E: Error>(self, $($value: $type)?) -> Result<V::Value, E> {
            self.0.$method($($value)?)
        }
    )*};
}

impl<'de, V: Visitor<'de>> Visitor<'de> for Strict<V> {
    type Value = V::Value;

    fn expecting(&self, formatter: &mut Formatter) -> fmt::Result {
        self.0.expecting(formatter)
    }

    fn visit_some<D: Deserializer<'de>>(self, inner: D) -> Result<V::Value, D::Error> {
        self.0.visit_some(Strict(inner))
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, inner: D) -> Result<V::Value, D::Error> {
        self.0.visit_newtype_struct(Strict(inner))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<V::Value, A::Error> {
        self.0.visit_seq(Strict(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, entries: A) -> Result<V::Value, A::Error> {
        self.0.visit_map(Strict(entries))
    }

    // serde's default methods pass the narrower types, such as i8 and f32, on to these.
    forward_values! {
        visit_none() visit_unit() visit_bool(value: bool) visit_f64(value: f64)
        visit_i64(value: i64) visit_i128(value: i128) visit_u64(value: u64) visit_u128(value: u128)
        visit_str(value: &str) visit_borrowed_str(value: &'de str)
        visit_bytes(value: &[u8]) visit_borrowed_bytes(value: &'de [u8])
    }
}

impl<'de, S: DeserializeSeed<'de>> DeserializeSeed<'de> for Strict<S> {
    type Value = S::Value;

    fn deserialize<D: Deserializer<'de>>(self, source: D) -> Result<S::Value, D::Error> {
        self.0.deserialize(Strict(source))
    }
}

impl<'de, A: SeqAccess<'de>> SeqAccess<'de> for Strict<A> {
    type Error = A::Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, A::Error> {
        self.0.next_element_seed(Strict(seed))
    }
}

impl<'de, A: MapAccess<'de>> MapAccess<'de> for Strict<A> {
    type Error = A::Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, A::Error> {
        self.0.next_key_seed(seed)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, A::Error> {
        self.0.next_value_seed(Strict(seed))
    }
}

/// Visits a struct, which must be an object.
struct Object<V>(V);

impl<'de, V: Visitor<'de>> Visitor<'de> for Object<V> {
    type Value = V::Value;

    fn expecting(&self, formatter: &mut Formatter) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, entries: A) -> Result<V::Value, A::Error> {
        self.0.visit_map(Strict(entries))
    }
}

/// Visits an enum: a bare name if the variant holds nothing, and otherwise an object with one key.
struct Variant<V>(V);

impl<'de, V: Visitor<'de>> Visitor<'de> for Variant<V> {
    type Value = V::Value;

    fn expecting(&self, formatter: &mut Formatter) -> fmt::Result {
        formatter.write_str("a name, or an object with one key")
    }

    fn visit_str<E: Error>(self, name: &str) -> Result<V::Value, E> {
        self.0.visit_enum(name.into_deserializer())
    }

    fn visit_map<A: MapAccess<'de>>(self, entry: A) -> Result<V::Value, A::Error> {
        self.0.visit_enum(Keyed(MapAccessDeserializer::new(Strict(entry))))
    }
}

/// A variant that was written as an object, and so must hold something.
struct Keyed<A>(A);

impl<'de, A: EnumAccess<'de>> EnumAccess<'de> for Keyed<A> {
    type Error = A::Error;
    type Variant = Keyed<A::Variant>;

    fn variant_seed<S: DeserializeSeed<'de>>(
        self,
        seed: S,
    ) -> Result<(S::Value, Self::Variant), A::Error> {
        self.0.variant_seed(seed).map(|(name, contents)| (name, Keyed(contents)))
    }
}

impl<'de, A: VariantAccess<'de>> VariantAccess<'de> for Keyed<A> {
    type Error = A::Error;

    fn unit_variant(self) -> Result<(), A::Error> {
        Err(Error::invalid_type(Unexpected::Map, &"a name"))
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, A::Error> {
        self.0.newtype_variant_seed(seed)
    }

    fn tuple_variant<V: Visitor<'de>>(self, size: usize, visitor: V) -> Result<V::Value, A::Error> {
        self.0.tuple_variant(size, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, A::Error> {
        self.0.struct_variant(fields, visitor)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use serde::Deserialize;
    use serde_json::{Value, json};

    use super::*;

    #[derive(Debug, PartialEq, Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Leaf {
        x: i8,
    }

    #[derive(Debug, PartialEq, Deserialize)]
    struct Wrapper(Leaf);

    #[derive(Debug, PartialEq, Deserialize)]
    enum Choice {
        Bare,
        Holding(Leaf),
        Pair(Leaf, f64),
        Named { leaf: Leaf },
    }

    #[derive(Debug, PartialEq, Deserialize)]
    struct Tree {
        optional: [Option<Leaf>; 2],
        map: BTreeMap<u8, Wrapper>,
        choices: Vec<Choice>,
        anything: Value,
    }

    fn tree() -> Value {
        let leaf = json!({"x": -1});
        json!({
            "optional": [leaf, null],
            "map": {"7": leaf},
            "choices": ["Bare", {"Holding": leaf}, {"Pair": [leaf, 0.5]}, {"Named": {"leaf": leaf}}],
            "anything": [true, null, "text", {"key": 1}],
            "ignored": [{}],
        })
    }

    fn read<T: DeserializeOwned>(value: &Value) -> Result<T, String> {
        from_reader(value.to_string().as_bytes()).map_err(|error| describe(&error))
    }

    #[test]
    fn the_documented_form_reads_as_serde_reads_it() {
        assert_eq!(read::<Tree>(&tree()), Ok(serde_json::from_value(tree()).unwrap()));
    }

    #[test]
    fn the_other_forms_that_serde_takes_are_refused_at_every_depth() {
        let leaves = [
            "/optional/0",
            "/map/7",
            "/choices/1/Holding",
            "/choices/2/Pair/0",
            "/choices/3/Named/leaf",
        ];
        let others = [
            ("", json!([[null, null], {}, [], 0])),
            ("/choices/0", json!({"Bare": null})),
            ("/choices/3/Named", json!([{"x": 1}])),
        ];
        for (path, value) in leaves.map(|path| (path, json!([1]))).into_iter().chain(others) {
            let mut file = tree();
            *file.pointer_mut(path).unwrap() = value;
            assert!(serde_json::from_str::<Tree>(&file.to_string()).is_ok(), "{path}");
            assert!(read::<Tree>(&file).unwrap_err().starts_with("invalid type"), "{path}");
        }
    }

    #[test]
    fn nothing_may_follow_a_value_or_a_variant() {
        assert!(from_reader::<Leaf>(&br#"{"x": 1} 2"#[..]).is_err());
        assert!(read::<Choice>(&json!({"Holding": {"x": 1}, "Bare": null})).is_err());
    }

    #[test]
    fn messages_keep_their_place_and_quote_little_and_nothing_unprintable() {
        let long = "é, expected ".repeat(9999);
        for text in ["\u{1b}[2J\nproved", "\u{9b}\u{202e}\u{2028}", &long] {
            let messages = [
                read::<Leaf>(&json!({text: 1})).unwrap_err(),
                read::<Leaf>(&json!({"x": text})).unwrap_err(),
                read::<Choice>(&json!(text)).unwrap_err(),
            ];
            for message in messages {
                assert!(message.len() < 200 && message.contains(" at line 1 column "), "{message}");
                assert!(message.chars().all(|c| matches!(c, ' '..='~' | 'é' | '…')), "{message}");
            }
        }
    }
}
