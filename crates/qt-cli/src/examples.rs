//! `qt example`. The files are copies of those in `configs`, so that the package holds them.

use qt_report::internal::{Side, Table};

struct Example {
    name: &'static str,
    text: &'static str,
}

macro_rules! example {
    ($name:literal) => {
        Example { name: $name, text: include_str!(concat!("../models/", $name, ".toml")) }
    };
}

const EXAMPLES: &[Example] = &[
    example!("cloud"),
    example!("call-centre"),
    example!("impatient-callers"),
    example!("one-server"),
    example!("priorities"),
    example!("open-network"),
    example!("closed-network"),
    example!("slowing-servers"),
    example!("sizing-servers"),
    example!("sizing-capacity"),
    example!("hpa"),
    example!("retry-storm"),
    example!("model-server"),
];

impl Example {
    fn title(&self) -> &str {
        let quoted = self.text.lines().find_map(|line| line.strip_prefix("title = "));
        quoted.unwrap_or_default().trim_matches('"')
    }
}

pub fn names() -> Vec<&'static str> {
    EXAMPLES.iter().map(|example| example.name).collect()
}

/// One example, or the list of them all.
pub fn text(name: Option<&str>) -> String {
    if let Some(example) = EXAMPLES.iter().find(|example| Some(example.name) == name) {
        return example.text.to_owned();
    }

    let mut list = Table::new(&[Side::Left]);
    for example in EXAMPLES {
        list.push(vec![example.name.to_owned(), example.title().to_owned()]);
    }
    list.text()
}
