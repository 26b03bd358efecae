//! The manual's list of every key and metric, made from the tables that declare them.

use super::keys::key::{Key, Role, Syntax};
use super::keys::law::{self, FAMILIES, Family, Parameters};
use super::keys::root;
use crate::metric::table::METRICS;

const HEAD: &str = "\
# Every key and metric

This page is made from the tables that the parser reads; [the model file](model-file.md) shows the keys
in use. A *quantity* is a number, or text such as `\"200ms\"`, `\"5/s\"`, `\"5%\"` or `\"1/3\"`. A list of
one may be written without its brackets. A word may be in any case, with `_` or a space for `-`.
";

/// The page as Markdown.
pub fn reference() -> String {
    let mut page = HEAD.to_owned();

    page += &section("At the top of the file", root::KEYS);
    for key in root::KEYS {
        match key.syntax {
            Syntax::Table(keys) => page += &section(&format!("`[{}]`", key.name), keys),
            Syntax::Tables(keys) => page += &section(&format!("`[[{}]]`", key.name), keys),
            _ => (),
        }
    }

    page + &section("A law", law::KEYS) + &families() + &metrics()
}

fn section(title: &str, keys: &[Key]) -> String {
    let mut section = format!("\n## {title}\n\n| key | value | meaning |\n|---|---|---|\n");

    for key in keys {
        section += &row(key.name, key);

        // The tables at the top have sections of their own.
        if let Syntax::Table(inner)
        | Syntax::Tables(inner)
        | Syntax::CountOr(inner)
        | Syntax::ListOr(inner) = key.syntax
            && keys != root::KEYS
        {
            for each in inner {
                section += &row(&format!("{}.{}", key.name, each.name), each);
            }
        }
    }
    section
}

fn row(name: &str, key: &Key) -> String {
    format!("| `{name}` | {} | {}{} |\n", value(key.syntax), key.meaning, scope(key))
}

fn value(syntax: Syntax) -> String {
    let words = match syntax {
        Syntax::Text => "text",
        Syntax::Texts => "list of texts",
        Syntax::Switch => "`true` or `false`",
        Syntax::Count => "whole number",
        Syntax::Quantity => "quantity",
        Syntax::List => "list of quantities",
        Syntax::Matrix => "list of rows",
        Syntax::Family => "[a family](#families-of-laws)",
        Syntax::Law(_) => "[a law](#a-law)",
        Syntax::TimeOrLaw => "quantity, or [a law](#a-law)",
        Syntax::CountOr(_) => "whole number, or table",
        Syntax::ListOr(_) => "list of quantities, or table",
        Syntax::Table(_) | Syntax::Open => "table",
        Syntax::Tables(_) => "list of tables",

        Syntax::Choice(words) if words.aliases().is_empty() => return quoted(words.names()),
        Syntax::Choice(words) => {
            return format!("{}; also {}", quoted(words.names()), quoted(words.aliases()));
        }
    };
    words.to_owned()
}

/// The tables that take a key of a law, if not all do.
fn scope(key: &Key) -> &'static str {
    if key.serves(Role::Time) {
        ""
    } else if key.serves(Role::Patience) {
        " Only in `[patience]`."
    } else if key.serves(Role::Service) {
        " Only in a single queue's `[arrivals]` and `[service]`."
    } else if key.serves(Role::Stream) {
        " Only for arrivals."
    } else {
        " Only in a single queue."
    }
}

fn families() -> String {
    let mut section = "\n## Families of laws\n\n| `law` | its keys |\n|---|---|\n".to_owned();

    for row in FAMILIES.rows {
        let keys = match row.value.parameters() {
            Parameters::BesideMean(keys) => [&[law::MEAN], keys].concat(),
            Parameters::InFull(keys) => keys.to_vec(),
        };
        let other = match row.value {
            Family::Uniform | Family::Triangular => "; or `mean`, `cv`",
            Family::Normal => "; or `mean`, `sd` and any of `min`, `max`",
            _ => "",
        };

        let names = quoted([&[row.name], row.aliases].concat());
        section += &format!("| {names} | {}{other} |\n", quoted(keys.iter().map(|key| key.name)));
    }
    section
}

fn metrics() -> String {
    let mut section = "\n## Metrics\n\n[Metrics and output](metrics.md) defines them exactly.\n\n\
                       | name | meaning |\n|---|---|\n"
        .to_owned();

    for metric in METRICS {
        let argument = metric.placeholder();
        section +=
            &format!("| `{}` | {} |\n", metric.name_with(argument), metric.meaning_with(argument));
    }
    section
}

fn quoted(words: impl IntoIterator<Item = &'static str>) -> String {
    words.into_iter().map(|word| format!("`{word}`")).collect::<Vec<_>>().join(", ")
}
