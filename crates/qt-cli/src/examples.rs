//! `qt example`. The files are copies of those in `configs`, so that the package holds them.

macro_rules! examples {
    ($($name:literal),*) => {
        pub const EXAMPLES: &[(&str, &str)] = &[$(($name, include_str!(concat!("../models/", $name, ".toml")))),*];
    };
}

examples!(
    "cloud",
    "call-centre",
    "impatient-callers",
    "one-server",
    "priorities",
    "open-network",
    "closed-network",
    "slowing-servers",
    "sizing-servers",
    "sizing-capacity"
);

/// One example, or the list of them all.
pub fn text(name: Option<&str>) -> String {
    let title = |text: &str| {
        text.lines()
            .find_map(|line| line.strip_prefix("title = "))
            .unwrap_or_default()
            .trim_matches('"')
            .to_owned()
    };
    let list = || {
        crate::render::grid(
            EXAMPLES.iter().map(|(name, text)| vec![name.to_string(), title(text)]),
            "l",
        )
    };
    EXAMPLES
        .iter()
        .find(|example| Some(example.0) == name)
        .map_or_else(list, |example| example.1.to_owned())
}
