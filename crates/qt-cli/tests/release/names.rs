//! Outputs that list what qt offers: the help, completions, examples and the schema.
//!
//! They grow with every feature, so a snapshot keeps only the names in them, one a line. Names may
//! be added, and none may be lost.

use std::collections::BTreeSet;

use serde_json::Value;

use super::compare::Verdict;

type Names = BTreeSet<String>;

/// How to find the names in the output of this command, if it is a list.
fn finder(command: &str) -> Option<fn(&str) -> Names> {
    match command {
        "qt schema" => Some(keys),
        "qt example" | "qt --help" => Some(first_words),
        _ if command.ends_with(" --help") || command.starts_with("qt completions ") => Some(flags),
        _ => None,
    }
}

pub fn is_list(command: &str) -> bool {
    finder(command).is_some()
}

/// The names in a command's output, if it is a list.
pub fn listed(command: &str, output: &str) -> Option<String> {
    Some(finder(command)?(output).into_iter().map(|name| name + "\n").collect())
}

pub fn compare(released: &str, current: &str) -> Verdict {
    let current: BTreeSet<&str> = current.lines().collect();
    let lost: Vec<&str> = released.lines().filter(|name| !current.contains(name)).collect();
    if lost.is_empty() { Ok(()) } else { Err(format!("these are lost: {}", lost.join(", "))) }
}

/// The word that opens each row of a list of commands or examples.
fn first_words(text: &str) -> Names {
    let rows = text.lines().filter_map(|line| line.strip_prefix("  "));
    rows.filter_map(|row| Some(row.split_once("  ")?.0.to_owned()))
        .filter(|word| !word.is_empty())
        .collect()
}

fn flags(text: &str) -> Names {
    // Fish writes `--servers` as `-l servers`.
    let text = text.replace(" -l ", " --");
    let words = text.split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '-');
    words.filter(|word| word.len() > 2 && word.starts_with("--")).map(String::from).collect()
}

/// Every key of the model file by its dotted name, and each of its choices as `key = "choice"`.
fn keys(schema: &str) -> Names {
    let schema: Value = serde_json::from_str(schema).unwrap_or_default();
    let mut names = Names::new();
    add_keys("", &schema, &mut names);
    names.retain(|name| !was_refused(name));
    names
}

/// The release's schema gives every law all the keys of `[arrivals]`. No file can have those that its
/// parser refuses, so they are no promise.
fn was_refused(name: &str) -> bool {
    let is_of = |table: &str| name.starts_with(&format!("{table}."));
    let has = |key: &str| name.split('.').any(|part| part == key);

    if is_of("arrivals") || is_of("queue") {
        return false;
    }
    let is_of_map = has("d0") || has("d1") || name.ends_with("\"map\"");
    has("load")
        || has("schedule")
        || (has("speed") && !is_of("service"))
        || (is_of_map && !has("arrivals"))
}

fn add_keys(path: &str, schema: &Value, names: &mut Names) {
    for choice in schema["enum"].as_array().into_iter().flatten() {
        names.insert(format!("{path} = {choice}"));
    }

    for (key, inner) in schema["properties"].as_object().into_iter().flatten() {
        let path = if path.is_empty() { key.clone() } else { format!("{path}.{key}") };
        add_keys(&path, inner, names);
        names.insert(path);
    }

    let alternatives = ["anyOf", "oneOf"].iter().filter_map(|key| schema[key].as_array());
    for inner in alternatives.flatten().chain(schema.get("items")) {
        add_keys(path, inner, names);
    }
}

#[test]
fn names_may_be_added_but_not_lost() {
    let schema = |keys: &str| {
        let text =
            format!(r#"{{"properties":{{"class":{{"items":{{"properties":{{{keys}}}}}}}}}}}"#);
        listed("qt schema", &text).unwrap()
    };
    let released = schema(r#""law":{"enum":["gamma"]}"#);
    assert_eq!(released, "class\nclass.law\nclass.law = \"gamma\"\n");

    assert_eq!(compare(&released, &schema(r#""cv":{},"law":{"enum":["map","gamma"]}"#)), Ok(()));
    assert!(compare(&released, &schema(r#""law":{"enum":["map"]}"#)).is_err());
    assert!(compare(&released, &schema(r#""cv":{}"#)).is_err());

    let help = listed("qt solve --help", "  -o, --output <FILE>\n  --seed <N>  The seed").unwrap();
    assert_eq!(help, "--output\n--seed\n");
    assert!(compare(&help, "--output\n--seeds\n").is_err());
}
