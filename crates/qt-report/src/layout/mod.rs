//! What each kind of result says to people, and in which order.

mod answer;
mod comparison;
mod costs;
mod fit;
mod levels;
mod measured_run;
mod parts;
mod plan;
mod row_times;
mod series;
mod shapes;
mod shifts;
mod tuning;

pub(crate) use answer::{introduce, of_answer};
pub(crate) use comparison::of_comparison;
pub(crate) use fit::of_fit;
pub(crate) use series::{clearing_time, shown as shown_in_rows};
pub(crate) use tuning::of_tuning;
