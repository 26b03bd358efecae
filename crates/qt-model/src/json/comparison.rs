//! A comparison as JSON.

use serde_json::Value;

use super::answer::answer;
use super::figures::{by_metric, figure};
use super::object::{Object, list};
use super::series;
use crate::answer::figures::Figure;
use crate::comparison::{Compared, Comparison};

impl Comparison {
    /// The reference's answer, with `methods`: each has its `seconds`, and each of its metrics a
    /// `difference`.
    pub fn to_json(&self) -> Value {
        let methods = list(self.methods(), |compared| self.row(compared));
        answer(self.reference()).with("methods", methods).into()
    }

    fn row(&self, Compared { answer, seconds, fitted, .. }: &Compared) -> Object {
        let with_difference = |each: &Figure| {
            let difference = self.difference(each).map(|(share, _)| share);
            Some(figure(each).with("difference", difference))
        };

        Object::default()
            .with("method", answer.method.name())
            .maybe("order", answer.order)
            .maybe("rounds", answer.rounds)
            .with("exact", answer.exact)
            .with("fitted", *fitted)
            .with("seconds", *seconds)
            .with("metrics", by_metric(&answer.metrics, with_difference))
            .maybe("clearing", answer.clearing.as_ref().map(series::clearing))
            .listing("series", &answer.series, series::row)
            .with("warnings", answer.warnings.clone())
    }
}
