//! Conditions on the cells of a row.

use std::cmp::Ordering;

use crate::Error;
use crate::number::Mark;
use crate::table::Head;

pub(crate) struct Condition {
    column: usize,
    accepts: &'static [Ordering],
    text: String,
    number: Option<f64>,
    /// The value, if it is a whole number with more digits than `number` holds.
    long: Option<i128>,
    mark: Mark,
}

/// The column's name, the orders that pass, and the value.
fn parts(condition: &str) -> Option<(&str, &'static [Ordering], &str)> {
    use Ordering::{Equal, Greater, Less};
    let (name, rest) = condition.split_at(condition.find(['=', '!', '<', '>'])?);
    let signs: [(&str, &'static [Ordering]); 8] = [
        ("==", &[Equal]),
        ("!=", &[Less, Greater]),
        ("<>", &[Less, Greater]),
        ("<=", &[Less, Equal]),
        (">=", &[Greater, Equal]),
        ("=", &[Equal]),
        ("<", &[Less]),
        (">", &[Greater]),
    ];
    let (accepts, value) =
        signs.into_iter().find_map(|(sign, accepts)| Some((accepts, rest.strip_prefix(sign)?)))?;
    Some((name.trim(), accepts, value.trim().trim_matches(['"', '\''])))
}

impl Condition {
    pub fn new(condition: &str, head: &Head) -> Result<Self, Error> {
        let refuse = |fix: &str| Error::Invalid(format!("the condition {condition:?} {fix}"));
        let (name, accepts, text) =
            parts(condition).ok_or_else(|| refuse("needs a form such as \"outcome = AGENT\""))?;
        let (column, number) = (head.find(name)?, Mark::POINT.number(text.as_bytes()));
        let ordered = accepts.contains(&Ordering::Less) != accepts.contains(&Ordering::Greater);
        if ordered && number.is_none() {
            return Err(refuse("must compare with a number; for times, use --from and --to"));
        }
        let long = text.parse().ok().filter(|_| text.len() > 15);
        Ok(Self {
            column,
            accepts,
            text: text.to_lowercase(),
            number,
            long,
            mark: head.mark(column).0,
        })
    }

    pub fn column(&self) -> usize {
        self.column
    }

    pub fn holds(&self, cell: &[u8], head: &Head) -> bool {
        let whole = || str::from_utf8(cell).ok()?.parse::<i128>().ok();
        if let Some(order) = self.long.and_then(|wanted| Some(whole()?.cmp(&wanted))) {
            return self.accepts.contains(&order);
        }
        if let Some((own, wanted)) =
            self.number.and_then(|wanted| Some((self.mark.number(cell)?, wanted)))
        {
            return own.partial_cmp(&wanted).is_some_and(|order| self.accepts.contains(&order));
        }
        let same = if cell.is_ascii() {
            cell.eq_ignore_ascii_case(self.text.as_bytes())
        } else {
            head.decode(cell).to_lowercase() == self.text
        };
        if same {
            self.accepts.contains(&Ordering::Equal)
        } else {
            self.accepts == [Ordering::Less, Ordering::Greater]
        }
    }
}
