//! Queues through time, and the plans that are made for them.

mod common;

mod through_time {
    mod ahead;
    mod forecast;
    mod monitoring;
    mod rosters;
    mod series;
    mod shifts;
    mod solver;
    mod words;
}
