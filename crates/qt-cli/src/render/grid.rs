//! Columns and paragraphs for a terminal.

use comfy_table::{CellAlignment, Table, presets};

use crate::output::safe;

/// Rows in columns, indented. `align` has `l` or `r` for each column; its last letter repeats.
pub fn grid(rows: impl IntoIterator<Item = Vec<String>>, align: &str) -> String {
    let mut rows: Vec<Vec<String>> = rows.into_iter().collect();
    let mut sides: Vec<char> = align
        .chars()
        .chain(std::iter::repeat(align.chars().last().unwrap_or('l')))
        .take(rows.iter().map(Vec::len).max().unwrap_or(0))
        .collect();
    for column in (0..sides.len()).rev() {
        if rows.iter().all(|row| row.get(column).is_none_or(String::is_empty)) {
            rows.iter_mut()
                .filter(|row| row.len() > column)
                .for_each(|row| drop(row.remove(column)));
            sides.remove(column);
        }
    }
    let mut table = Table::new();
    table
        .load_style(presets::NOTHING)
        .add_rows(rows.iter().map(|row| row.iter().map(|cell| safe(cell))));
    for (column, side) in table.column_iter_mut().zip(sides) {
        column.set_padding((2, 0)).set_cell_alignment(if side == 'r' {
            CellAlignment::Right
        } else {
            CellAlignment::Left
        });
    }
    table.trim_fmt() + "\n"
}

/// Text broken into lines of at most 100 characters, the later ones indented by `indent`.
pub fn paragraph(text: &str, indent: usize) -> String {
    let (mut lines, mut width) = (String::new(), 0);
    for word in safe(text).split(' ') {
        let length = word.chars().count();
        if width > 0 && width + 1 + length > 100 {
            lines += &format!("\n{:indent$}", "");
            width = indent;
        } else if width > 0 {
            lines.push(' ');
            width += 1;
        }
        lines += word;
        width += length;
    }
    lines + "\n"
}
