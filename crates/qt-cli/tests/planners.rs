//! The command in a planner's words and files.

mod common;

use common::{assert_says, json, scratch};

#[test]
fn a_call_centres_flags_set_the_usual_keys() {
    let folder = scratch();
    let in_short = json(&folder, "size --calls 100/30min --aht 3min --target 80/20");
    let in_full =
        "size --arrival-rate 100/30min --service-mean 3min --target 'service_level(20s)>=80%'";

    assert_eq!(in_short["value"], 14);
    assert_eq!(in_short, json(&folder, in_full));
}

#[test]
fn one_key_under_two_names_is_refused() {
    let folder = scratch();

    assert_says(&folder, "solve M/M/1 --calls 1 --arrival-rate 2 --aht 0.1", 2, "--arrival-rate");
    assert_says(&folder, "solve M/M/1 --calls 1 --aht 0.1 --service-mean 0.2", 2, "--service-mean");
}
