//! How far can the part of a law that its percentiles or buckets leave open move the answer?
//!
//! The question is put twice more, roughly, with a lighter and a heavier law that meet the same
//! figures. Service, arrivals and patience are varied one at a time, since their effects may cancel.

mod parts;

use qt_des::Statistic;
use qt_dist::parallel;

use self::parts::{Part, varied};
use super::series;
use super::sizer::Sizer;
use crate::answer::Answer;
use crate::answer::figures::{Figure, find};
use crate::error::{Error, ErrorKind};
use crate::methods;
use crate::metric::Metric;
use crate::remark::of_tail::{Effect, Gap, Open, OpenLaw, Span};
use crate::request::{Purpose, Request, Settings};
use crate::scenario::{Scenario, Subject};
use crate::units::text::{rate_text, rounded};
use crate::vocabulary::method::{Choice, Method};
use crate::vocabulary::vary::Vary;

/// Where no metric is named, the range is of the first two of these that are above 0.
const HEADLINE: [Statistic; 4] =
    [Statistic::Wait, Statistic::Abandon, Statistic::Block, Statistic::Response];
const HEADLINE_FIGURES: usize = 2;

/// The most named metrics that fit in a note.
const NAMED_FIGURES: usize = 3;

/// The other laws are solved to 1%.
const DIGITS: usize = 3;

/// The answer to a question, with a note of the range of its size, or else of its main figures.
pub(crate) fn around(
    question: impl Fn(&Scenario) -> Result<Answer, Error>,
    scenario: &Scenario,
) -> Result<Answer, Error> {
    let mut answer = question(scenario)?;

    for part in [Part::Service, Part::Arrivals, Part::Patience] {
        let mut laws = Vec::new();
        let lighter = varied(&scenario.subject, part, |law, doubt| {
            laws.push(OpenLaw { law: law.clone(), doubt: doubt.clone() });
            doubt.lighter
        });
        if laws.is_empty() {
            continue;
        }

        let others = [lighter, varied(&scenario.subject, part, |_, doubt| doubt.heavier)];
        let effect = match &answer.sizing {
            _ if answer.plan.is_some() || scenario.forecast.is_some() => unsolved(),
            _ if scenario.fleet.is_some() => unsolved(),
            Some(_) if !scenario.timing.is_long_run() => unsolved(),
            Some(sizing) => on_size(sizing.value, answer.method, scenario, others),
            None => on_figures(&answer, scenario, others),
        };

        let only = laws.pop().filter(|_| laws.is_empty());
        let note = Open { table: part.name(), only, effect, timed: scenario.timed };
        answer.notes.push(note.to_string());
    }
    Ok(answer)
}

fn unsolved() -> Effect {
    Effect { spans: Vec::new(), gap: Some(Gap::Unsolved) }
}

fn on_figures(answer: &Answer, scenario: &Scenario, others: [Subject; 2]) -> Effect {
    let own = headline(answer, scenario);
    let solved = roughly(scenario, answer.method, others, |subject, settings| {
        let request = Request::new(settings, Purpose::Figures, Metric::usual());
        let request = Request { span: series::span_of(answer, scenario), ..request };
        methods::solve(&subject.system()?, &request.with(own.iter().map(|figure| &figure.metric)))
    });

    let span = |own: &&Figure| {
        let values = solved.iter().flatten().filter_map(|it| it.value(own.metric.statistic));
        let text = |value: f64| {
            let value = rounded(value, DIGITS).parse().unwrap_or(value);
            let (text, _) = Figure { value, error: None, ..Figure::clone(own) }.texts(answer.timed);
            text
        };
        span(own.metric.name(), own.value, values, text)
    };
    Effect { spans: own.iter().filter_map(span).collect(), gap: gap(&solved, Gap::Unsolved) }
}

fn on_size(own: f64, method: Method, scenario: &Scenario, others: [Subject; 2]) -> Effect {
    // A simulation at each step would take seconds, and a rough one would only measure its noise.
    let method = if method == Method::Simulation { Method::Closure } else { method };

    let sizes = roughly(scenario, method, others, |subject, settings| {
        Ok(Sizer::new(scenario, subject.queue()?, settings)?.size()?.size.value)
    });

    let vary = scenario.goal.vary;
    let (name, unit) = match vary {
        Vary::Servers => ("a size of", " servers"),
        Vary::Replicas => ("a size of", " replicas"),
        Vary::Capacity => ("a capacity of", ""),
        Vary::ArrivalRate => ("an arrival rate of", ""),
    };
    let text = |size: f64| match vary {
        Vary::Servers | Vary::Replicas | Vary::Capacity => size.to_string(),
        Vary::ArrivalRate => rate_text(size, scenario.timed),
    };

    let span = span(name, own, sizes.iter().flatten().copied(), text);
    let spans = span.into_iter().map(|span| Span { unit, ..span }).collect();
    Effect { spans, gap: gap(&sizes, Gap::NoSize) }
}

/// Puts a question to both subjects, by the method of the answer or else by the closure.
fn roughly<T: Send>(
    scenario: &Scenario,
    method: Method,
    others: [Subject; 2],
    question: impl Fn(&Subject, Settings) -> Result<T, Error> + Sync + Send,
) -> Vec<Result<T, Error>> {
    // The chain grows fast with the phases, of which the other laws may need more.
    let (first, second) = match method {
        Method::Chain => (Method::Closure, Method::Chain),
        _ => (method, Method::Closure),
    };

    let ask = |subject: &Subject, method: Method| {
        let choice = Choice::Only(method);
        let settings = Settings::aside(choice).at_order(scenario.settings.order);

        match subject {
            Subject::Queue(queue) if method != Method::Replay => {
                question(&queue.fitted_for(choice)?.into(), settings)
            }
            Subject::Queue(_) | Subject::Network(_) => question(subject, settings),
        }
    };

    parallel::map(others, |subject| match ask(&subject, first) {
        Err(why) if why.is_of_the_method() && first != second => ask(&subject, second),
        result => result,
    })
}

fn headline<'a>(answer: &'a Answer, scenario: &Scenario) -> Vec<&'a Figure> {
    if !scenario.output.metrics.is_empty() {
        return answer.metrics.iter().take(NAMED_FIGURES).collect();
    }

    let usual = HEADLINE.into_iter().filter_map(|statistic| find(&answer.metrics, statistic));
    usual.filter(|figure| figure.value > 0.0).take(HEADLINE_FIGURES).collect()
}

/// None if there is no other value.
fn span(
    name: &str,
    own: f64,
    others: impl Iterator<Item = f64> + Clone,
    text: impl Fn(f64) -> String,
) -> Option<Span> {
    let least = others.clone().reduce(f64::min)?.min(own);
    let greatest = others.fold(own, f64::max);
    Some(Span { name: name.into(), least: text(least), greatest: text(greatest), unit: "" })
}

/// The gravest reason why a result is missing.
fn gap<T>(results: &[Result<T, Error>], without_answer: Gap) -> Option<Gap> {
    let gap = |why: &Error| match why.kind() {
        ErrorKind::Unstable => Gap::Overloaded,
        ErrorKind::NoAnswer if !why.is_of_the_method() => without_answer,
        _ => Gap::Unsolved,
    };
    results.iter().filter_map(|result| result.as_ref().err()).map(gap).max()
}
