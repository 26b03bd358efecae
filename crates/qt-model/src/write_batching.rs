//! A fitted language-model server as the text of a model file.

use qt_des::fleet::batching::{Given, Server, Tokens};
use qt_dist::Law;
use qt_dist::fit::Summary;

use crate::units::text::{MOST_DIGITS, rounded};
use crate::write;

/// A learnt cost or a mean is known to a percent at best. One that was given keeps more digits.
const DIGITS: usize = 4;

/// A benchmark often overloads its server. The model's traffic is at most this share of the most that
/// one replica could answer, so that it has a steady state.
const FIRST_LOAD: f64 = 0.6;

/// The server, with traffic like that of the run. `rate` is the run's, unless all came at once.
pub(crate) fn model(
    server: &Server,
    given: &Given,
    tokens: &[Tokens],
    rate: Option<f64>,
) -> String {
    let input = law(tokens.iter().map(|it| it.input));
    let output = law(tokens.iter().map(|it| it.output));

    let bearable = FIRST_LOAD / server.least_time_each(tokens);
    let (rate, origin) = match rate.filter(|&rate| rate <= bearable) {
        Some(rate) => (rate, "as in the run".into()),
        None => (bearable, format!("less than in the run: load {FIRST_LOAD} on one replica")),
    };

    format!(
        "schema = 1\n\n[batching]\n{}\n\
         # A log (--log) takes the place of these two tables.\n\
         [arrivals]\nrate = \"{}/s\"   # {origin}\n\n\
         [tokens]\ninput = {input}\noutput = {output}\n",
        server_keys(server, given),
        rounded(rate, DIGITS),
    )
}

/// The table that a plain log's model has, for the programs that read it there.
pub(crate) fn plain_service(latency: &Law) -> String {
    format!(
        "\n# The law of the measured latencies. [batching] holds over it.\n[service]\n{}",
        write::law_keys(latency)
    )
}

fn server_keys(server: &Server, given: &Given) -> String {
    let Server { slots, budget, memory, costs } = server;
    let memory = memory.map(|tokens| format!("memory = {tokens}\n")).unwrap_or_default();

    let digits = |cost: Option<f64>| if cost.is_some() { MOST_DIGITS } else { DIGITS };
    let step = rounded(1e3 * costs.step, digits(given.step));
    let per_token = rounded(1e6 * costs.per_token, digits(given.per_token));
    let per_context = rounded(1e6 * costs.per_context, digits(given.per_context));

    format!(
        "slots = {slots}\nbudget = {budget}\n{memory}\
         step = \"{step}ms\"\nper_token = \"{per_token}us\"\nper_context = \"{per_context}us\"\n"
    )
}

/// The one length that all have, or else a lognormal law with their mean and cv.
fn law(lengths: impl Iterator<Item = u32>) -> String {
    let lengths: Vec<f64> = lengths.map(f64::from).collect();

    match Summary::new(lengths.iter().copied()) {
        Ok(Summary { mean, cv, .. }) if lengths.iter().any(|&length| length != lengths[0]) => {
            let [mean, cv] = [mean, cv].map(|number| rounded(number, DIGITS));
            format!("{{ law = \"lognormal\", mean = {mean}, cv = {cv} }}")
        }
        _ => lengths[0].to_string(),
    }
}
