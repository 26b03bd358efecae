//! Results as JSON. Programs rely on these names, so a field may be added but never changed.

mod ahead;
mod answer;
mod comparison;
mod costs;
mod figures;
mod fit;
mod object;
mod series;
mod shifts;
mod tuning;
mod tuning_shard;
