//! Markdown tables, and the parts of the docs that hold them.

use anyhow::{Context, Result};

/// A named piece of Markdown.
pub type Section = (String, String);

pub fn table(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let line = |cells: &[String]| {
        format!(
            "| {} |\n",
            cells.iter().map(|cell| cell.replace('|', "\\|")).collect::<Vec<_>>().join(" | ")
        )
    };
    let header: Vec<String> = header.iter().map(ToString::to_string).collect();
    line(&header)
        + &"|---".repeat(header.len())
        + "|\n"
        + &rows.into_iter().map(|row| line(&row)).collect::<String>()
}

pub fn percent(share: f64) -> String {
    if share < 5e-7 {
        "0".into()
    } else {
        format!("{}%", qt_model::rounded(100.0 * share, if share < 0.1 { 2 } else { 3 }))
    }
}

pub fn seconds(seconds: f64) -> String {
    qt_model::time_text(qt_model::rounded(seconds, 2).parse().unwrap_or(seconds), true)
}

/// The processor, its vector instructions and the cores in use.
pub fn hardware() -> String {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let name = info
        .lines()
        .find_map(|line| line.strip_prefix("model name")?.split_once(':'))
        .map_or(std::env::consts::ARCH, |name| name.1.trim());
    let vectors = [("avx512f", ", AVX-512"), ("avx2", ", AVX2"), ("asimd", ", NEON")]
        .into_iter()
        .find(|flag| info.contains(flag.0));
    format!(
        "{name}{}, {} cores",
        vectors.map_or("", |flag| flag.1),
        std::thread::available_parallelism().map_or(1, usize::from)
    )
}

/// Prints the sections. With a `page`, also puts each between its `<!-- name -->` and `<!-- end -->`.
pub fn publish(sections: &[Section], page: Option<&str>) -> Result<()> {
    sections.iter().for_each(|(name, text)| println!("## {name}\n\n{text}"));
    let Some(path) = page.map(|page| crate::shell::root().join("docs").join(page)) else {
        return Ok(());
    };
    let mut text = std::fs::read_to_string(&path)
        .with_context(|| format!("cannot read {}", path.display()))?;
    for (name, section) in sections {
        let mark = format!("<!-- {name} -->\n");
        if let Some(start) = text.find(&mark).map(|at| at + mark.len()) {
            let end = start
                + text[start..]
                    .find("<!-- end -->")
                    .with_context(|| format!("{mark} has no end"))?;
            text.replace_range(start..end, section);
        }
    }
    Ok(std::fs::write(path, text)?)
}
