//! Markdown tables, and the parts of the docs that hold them.

use anyhow::{Context, Result};
use qt_model::{rounded, time_text};

use crate::shell;

/// The cell of a figure that was not measured. It must not read as 0.
const MISSING: &str = "–";

/// Shares below this are shown as 0.
const LEAST_SHARE: f64 = 5e-7;

const END_MARK: &str = "<!-- end -->";

/// A piece of Markdown, which a page holds between `<!-- name -->` and `<!-- end -->`.
pub struct Section {
    name: String,
    text: String,
}

impl Section {
    pub fn new(name: &str, text: String) -> Self {
        Self { name: name.to_owned(), text }
    }
}

pub fn table(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let mut text = table_line(header);
    text += &"|---".repeat(header.len());
    text += "|\n";

    for row in rows {
        text += &table_line(&row);
    }
    text
}

fn table_line(cells: &[impl AsRef<str>]) -> String {
    let cells: Vec<String> = cells.iter().map(|cell| cell.as_ref().replace('|', "\\|")).collect();
    format!("| {} |\n", cells.join(" | "))
}

/// The cell of a figure that may not have been measured.
pub fn cell<T>(figure: Option<T>, show: impl FnOnce(T) -> String) -> String {
    figure.map_or_else(|| MISSING.to_owned(), show)
}

/// Two digits below 10%, and three from there on.
pub fn percent(share: f64) -> String {
    if share < LEAST_SHARE {
        return "0".into();
    }
    let digits = if share < 0.1 { 2 } else { 3 };
    format!("{}%", rounded(100.0 * share, digits))
}

/// A time to two digits, in a unit that suits it.
pub fn seconds(seconds: f64) -> String {
    time_text(rounded(seconds, 2).parse().unwrap_or(seconds), true)
}

/// The processor, its vector instructions and the cores in use.
pub fn hardware() -> String {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = info.lines().find_map(|line| line.strip_prefix("model name")?.split_once(':'));
    let name = model.map_or(std::env::consts::ARCH, |(_, name)| name.trim());

    let widest_first = [("avx512f", ", AVX-512"), ("avx2", ", AVX2"), ("asimd", ", NEON")];
    let widest = widest_first.into_iter().find(|(flag, _)| info.contains(flag));
    let vectors = widest.map_or("", |(_, vectors)| vectors);

    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    format!("{name}{vectors}, {cores} cores")
}

/// Prints the sections. With a `page` of the docs, also puts each in its place there.
pub fn publish(sections: &[Section], page: Option<&str>) -> Result<()> {
    for Section { name, text } in sections {
        println!("## {name}\n\n{text}");
    }

    let Some(page) = page else { return Ok(()) };
    let path = shell::root().join("docs").join(page);
    let mut text = shell::read(&path)?;
    for section in sections {
        if !place(section, &mut text)? {
            eprintln!("{page} has no place for the section {}", section.name);
        }
    }
    Ok(std::fs::write(path, text)?)
}

/// Puts the section between its marks. Returns whether the page has them.
fn place(section: &Section, page: &mut String) -> Result<bool> {
    let mark = format!("<!-- {} -->\n", section.name);
    let Some(position) = page.find(&mark) else { return Ok(false) };

    let start = position + mark.len();
    let length = page[start..].find(END_MARK).with_context(|| format!("{mark} has no end"))?;
    page.replace_range(start..start + length, &section.text);
    Ok(true)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_section_replaces_only_what_is_between_its_marks() {
        let section = Section::new("costs", table(&["a|b"], [vec![percent(0.012_34)]]));
        let mut page = "before\n<!-- costs -->\nold\n<!-- end -->\nafter\n".to_owned();

        assert!(place(&section, &mut page).unwrap());
        assert_eq!(
            page,
            "before\n<!-- costs -->\n| a\\|b |\n|---|\n| 1.2% |\n<!-- end -->\nafter\n"
        );

        assert!(!place(&section, &mut "no marks".to_owned()).unwrap());
        assert!(place(&section, &mut "<!-- costs -->\n".to_owned()).is_err());
    }
}
