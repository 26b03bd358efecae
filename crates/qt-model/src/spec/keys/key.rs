//! What is declared of a key.

use crate::vocabulary::names::Vocabulary;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Key {
    pub name: &'static str,
    pub syntax: Syntax,
    /// One sentence, for the schema and the manual.
    pub meaning: &'static str,
    pub rivalry: Option<Rivalry>,
    /// For a key of a law: the only tables that take it. None if all do.
    roles: Option<&'static [Role]>,
}

/// What a value looks like.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Syntax {
    Text,
    /// One text or a list of them.
    Texts,
    Switch,
    Count,
    /// A number, or text such as `"200ms"`, `"5%"` or `"unlimited"`.
    Quantity,
    /// One quantity or a list of them.
    List,
    Matrix,
    Choice(&'static dyn Vocabulary),
    /// The name of a family of laws.
    Family,
    Law(Role),
    /// A mean time, or else a law.
    TimeOrLaw,
    /// A whole number, or else a table with these keys.
    CountOr(&'static [Key]),
    /// One quantity or a list of them, or else a table with these keys.
    ListOr(&'static [Key]),
    Table(&'static [Key]),
    Tables(&'static [Key]),
    /// A table whose keys the user names.
    Open,
}

/// What a law is of, which decides the keys that its table takes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// The arrivals of a single queue.
    Arrivals,
    /// The service of a single queue.
    Service,
    /// The arrivals of a class or of a network.
    Stream,
    /// The patience of a single queue's customers.
    Patience,
    /// Any other time.
    Time,
}

/// Keys that say the same thing in different ways. A table takes one of them, and a flag for one
/// clears the file's other.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rivalry {
    Servers,
    Room,
    Mean,
    Length,
    Times,
    Durations,
    Waits,
    Routing,
}

pub(crate) const fn key(name: &'static str, syntax: Syntax, meaning: &'static str) -> Key {
    Key { name, syntax, meaning, rivalry: None, roles: None }
}

impl Key {
    pub const fn rival(self, rivalry: Rivalry) -> Self {
        Self { rivalry: Some(rivalry), ..self }
    }

    /// The same key in another table, which is read by the same code.
    pub const fn described(self, meaning: &'static str) -> Self {
        Self { meaning, ..self }
    }

    pub const fn only_for(self, roles: &'static [Role]) -> Self {
        Self { roles: Some(roles), ..self }
    }

    pub fn serves(&self, role: Role) -> bool {
        self.roles.is_none_or(|roles| roles.contains(&role))
    }
}

/// Within a table, the name is all.
impl PartialEq for Key {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

/// Declares the keys of one table: a constant for each, and `KEYS`, the list of them all.
macro_rules! keys {
    ($($constant:ident = $key:expr;)+) => {
        $(pub(crate) const $constant: Key = $key;)+

        pub(crate) const KEYS: &[Key] = &[$($constant),+];
    };
}

pub(crate) use keys;
