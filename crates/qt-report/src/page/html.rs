//! A page as HTML: one file that needs no other, and runs no script.

use super::{Block, Page, Side, Table};
use crate::chart::Chart;
use crate::text::safe;

const STYLE: &str = include_str!("style.css");
const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The plots should be on the first screen, so at most this many blocks come before them,
const BLOCKS_BEFORE_PLOTS: usize = 3;
/// and no table with more rows than this.
const ROWS_BEFORE_PLOTS: usize = 4;

impl Page {
    pub fn html(&self, charts: &[Chart], warnings: &[String]) -> String {
        let is_short = |block: &&Block| match block {
            Block::Table(table) => table.rows.len() <= ROWS_BEFORE_PLOTS,
            _ => true,
        };
        let opening = self.blocks.iter().take(BLOCKS_BEFORE_PLOTS).take_while(is_short).count();
        let (before, after) = self.blocks.split_at(opening);

        let mut body: String = before.iter().map(block).collect();
        for warning in warnings {
            body += &format!("<p class=\"warning\">{}.</p>\n", sentence(warning));
        }
        body += &plots(charts);
        body.extend(after.iter().map(block));

        document(&escape(self.title.as_deref().unwrap_or("Queue report")), &body)
    }
}

fn document(title: &str, body: &str) -> String {
    format!(
        "<!doctype html>\n\
         <html lang=\"en\"><head><meta charset=\"utf-8\">\
         <meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" \
         content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <title>{title}</title><style>{STYLE}</style></head>\n\
         <body><h1>{title}</h1>\n\
         {body}<p><small>Made by qt {VERSION}.</small></p></body></html>\n"
    )
}

fn plots(charts: &[Chart]) -> String {
    let mut html = String::from("<div class=\"plots\">");
    for chart in charts {
        if let Some(svg) = chart.svg() {
            let label = escape(chart.title());
            html += &format!("<div role=\"img\" aria-label=\"{label}\">{svg}</div>");
        }
    }
    html + "</div>\n"
}

fn block(block: &Block) -> String {
    match block {
        Block::Lead(text) => format!("<p class=\"lead\">{}</p>\n", escape(text)),
        Block::Text(text) => format!("<p>{}</p>\n", sentence(text)),
        Block::Alert(text) => format!("<p class=\"warning\">{}</p>\n", escape(text)),
        Block::Table(cells) => table(cells),
        Block::Code(lines) => {
            format!(
                "<pre class=\"scroll\">{}</pre>\n",
                Vec::from_iter(lines.lines().map(escape)).join("\n")
            )
        }
        Block::Basis { trust, notes } => basis(trust.as_deref(), notes),
    }
}

fn table(table: &Table) -> String {
    let mut html = String::from("<div class=\"scroll\"><table>\n");
    for (index, row) in table.rows.iter().enumerate() {
        let tag = if index == 0 && table.has_header { "th" } else { "td" };

        html += "<tr>";
        for (column, cell) in row.iter().enumerate() {
            let class = if table.side(column) == Side::Right { "r" } else { "l" };
            html += &format!("<{tag} class=\"{class}\">{}</{tag}>", escape(cell));
        }
        html += "</tr>\n";
    }
    html + "</table></div>\n"
}

fn basis(trust: Option<&str>, notes: &[String]) -> String {
    let mut html = String::new();
    if let Some(trust) = trust {
        html += &format!("<h2>How far to trust it</h2><p>{}</p>\n", escape(trust));
    }

    if !notes.is_empty() {
        html += "<h2>Assumptions</h2><ul>";
        for note in notes {
            html += &format!("<li>{}.</li>", sentence(note));
        }
        html += "</ul>\n";
    }
    html
}

/// Escaped text that starts with a capital, unless it starts with a name such as `p_wait`.
fn sentence(text: &str) -> String {
    let first_word = text.split(' ').next().unwrap_or_default();
    let mut text = text.to_owned();
    if first_word.chars().all(char::is_alphabetic)
        && let Some(initial) = text.get_mut(..1)
    {
        initial.make_ascii_uppercase();
    }
    escape(&text)
}

fn escape(text: &str) -> String {
    let text = safe(text).replace('&', "&amp;");
    text.replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
