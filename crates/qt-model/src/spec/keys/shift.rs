//! The keys of `[[shift]]`.

use super::key::Syntax::Text;
use super::key::{Key, key, keys};

keys! {
    NAME = key("name", Text, "What the output calls it.");
}
