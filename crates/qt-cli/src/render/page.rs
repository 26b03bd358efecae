//! A result as blocks of text, which a terminal and a web page both show.

use super::grid::{grid, paragraph};
use crate::output::safe;
use crate::plot::Chart;

pub enum Block {
    /// The answer in a sentence.
    Lead(String),
    Text(String),
    /// Rows; the side of each column, `l` or `r`, the last repeating; and whether the first is a header.
    Table(Vec<Vec<String>>, String, bool),
    /// How far to trust it, and what was assumed.
    Basis(Option<String>, Vec<String>),
}

#[derive(Default)]
pub struct Page {
    pub title: Option<String>,
    pub blocks: Vec<Block>,
}

const STYLE: &str = "\
body{font:16px/1.5 system-ui,sans-serif;color:#1b1f23;background:#fff;max-width:66rem;margin:0 auto;padding:1rem;overflow-wrap:anywhere}\
h1{font-size:1.5rem}h2{font-size:1.1rem;margin:1.6rem 0 .3rem}\
.lead{font-size:1.25rem;border-left:4px solid #0072b2;background:#eef5fa;padding:.6rem .9rem}\
.warning{border-left:4px solid #d55e00;background:#fdf1e8;padding:.4rem .9rem}\
.scroll{overflow-x:auto;margin:1rem 0}table{border-collapse:collapse;overflow-wrap:normal}\
td,th{padding:.2rem .6rem;border-bottom:1px solid #dde;text-align:left;white-space:nowrap}td:last-child{white-space:normal}\
.r{text-align:right;font-variant-numeric:tabular-nums}\
.plots{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(100%,26rem),1fr));gap:1rem}svg{width:100%;max-width:36rem;height:auto}\
@media(max-width:32rem){table{font-size:.75rem}td,th{padding:.2rem .25rem}}";

fn escape(text: &str) -> String {
    safe(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

fn capital(text: &str) -> String {
    let is_word = text.split(' ').next().is_some_and(|word| word.chars().all(char::is_alphabetic));
    text.chars()
        .enumerate()
        .map(|(at, letter)| if at == 0 && is_word { letter.to_ascii_uppercase() } else { letter })
        .collect()
}

pub fn notes(notes: &[String]) -> String {
    notes.iter().map(|note| paragraph(&format!("Note: {note}."), 6)).collect()
}

impl Page {
    pub fn text(&self) -> String {
        let block = |block: &Block| match block {
            Block::Lead(text) | Block::Text(text) => paragraph(text, 0),
            Block::Table(rows, sides, _) => grid(rows.clone(), sides),
            Block::Basis(trust, all) => {
                trust.as_ref().map(|trust| paragraph(trust, 0)).unwrap_or_default() + &notes(all)
            }
        };
        let blocks: Vec<String> =
            self.blocks.iter().map(block).filter(|text| !text.is_empty()).collect();
        self.title.as_ref().map(|title| paragraph(title, 0)).unwrap_or_default()
            + &blocks.join("\n")
    }

    /// One page that needs no other file, and runs no script. The plots follow the first text or table.
    pub fn html(&self, charts: &[Chart], warnings: &[String]) -> String {
        let title = escape(self.title.as_deref().unwrap_or("Queue report"));
        let mut parts: Vec<String> = self.blocks.iter().map(html_block).collect();
        let plots: String = charts
            .iter()
            .filter_map(|chart| {
                Some(format!(
                    "<div role=\"img\" aria-label=\"{}\">{}</div>",
                    escape(&chart.title),
                    chart.svg()?
                ))
            })
            .collect();
        let doubts: String = warnings
            .iter()
            .map(|warning| format!("<p class=\"warning\">{}.</p>\n", escape(&capital(warning))))
            .collect();
        let early = self
            .blocks
            .iter()
            .take(3)
            .take_while(|block| !matches!(block, Block::Table(rows, ..) if rows.len() > 4))
            .count();
        parts.insert(early, format!("{doubts}<div class=\"plots\">{plots}</div>\n"));
        format!(
            "<!doctype html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
             <title>{title}</title><style>{STYLE}</style></head>\n<body><h1>{title}</h1>\n{}<p><small>Made by qt {}.</small></p></body></html>\n",
            parts.concat(),
            env!("CARGO_PKG_VERSION")
        )
    }
}

fn html_block(block: &Block) -> String {
    match block {
        Block::Lead(text) => format!("<p class=\"lead\">{}</p>\n", escape(text)),
        Block::Text(text) => format!("<p>{}</p>\n", escape(&capital(text))),
        Block::Table(rows, sides, headed) => {
            let row = |(at, row): (usize, &Vec<String>)| {
                let tag = if at == 0 && *headed { "th" } else { "td" };
                let cell = |(cell, side): (&String, char)| {
                    format!("<{tag} class=\"{side}\">{}</{tag}>", escape(cell))
                };
                format!(
                    "<tr>{}</tr>\n",
                    row.iter()
                        .zip(sides.chars().chain(sides.chars().last().into_iter().cycle()))
                        .map(cell)
                        .collect::<String>()
                )
            };
            format!(
                "<div class=\"scroll\"><table>\n{}</table></div>\n",
                rows.iter().enumerate().map(row).collect::<String>()
            )
        }
        Block::Basis(trust, notes) => {
            let items: String =
                notes.iter().map(|note| format!("<li>{}.</li>", escape(&capital(note)))).collect();
            let trust = trust
                .as_ref()
                .map(|trust| format!("<h2>How far to trust it</h2><p>{}</p>\n", escape(trust)))
                .unwrap_or_default();
            if items.is_empty() {
                trust
            } else {
                format!("{trust}<h2>Assumptions</h2><ul>{items}</ul>\n")
            }
        }
    }
}
