//! Proved enclosures of the Gregory-Laflamme length.
