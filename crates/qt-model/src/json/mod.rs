//! Results as JSON. Programs rely on these names, so a field may be added but never changed.

mod answer;
mod comparison;
mod fit;
mod object;
