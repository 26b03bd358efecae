//! Which language-model server gives the times that a run measured?

use qt_des::fleet::batching::fit::{self, Change, Learnt, Pair, Row, Timing};
use qt_des::fleet::batching::{Given, Server, Tokens};

use super::fit::describe_run;
use crate::answer::fit::Fit;
use crate::answer::measured_run::{MeasuredRun, Replayed};
use crate::error::Error;
use crate::error::of_batching::BatchingProblem;
use crate::log::logged::Logged;
use crate::log::tokens::{check_order, measured_rows, rows_of};
use crate::place::Place;
use crate::remark::Remarks;
use crate::remark::of_batching::{BatchingNote, BatchingWarning};
use crate::scenario::run_table::RunTable;
use crate::system::batching::describe_costs;
use crate::write_batching;

/// Three costs need as many requests, and ten times that to be more than noise.
const LEAST_MEASURED: usize = 3;
const ENOUGH_MEASURED: usize = 30;

/// A fit is poor if a typical request is this far off. Those of real runs are within 6%.
const POOR_MISFIT: f64 = 0.12;

/// It is also poor if a mean is this far off, or a 99th percentile that far.
const POOR_MEAN: f64 = 0.1;
const POOR_TAIL: f64 = 0.2;

/// A real request spends some steps' time outside the steps, so a ttft may be this many tpots further off.
const TPOTS_OUTSIDE_STEPS: f64 = 3.0;

/// An overhead is the same for each request: its quartiles are within this share of it of each other.
const SPREAD_OF_OVERHEAD: f64 = 0.5;

/// The share below the percentile that is shown.
const TAIL: f64 = 0.99;

pub(crate) fn fit(logged: &Logged, table: &RunTable) -> Result<Fit, Error> {
    let given = &table.given;
    let refuse = |problem| Err(Error::new(problem).at(&Place::path(&logged.data.name)));
    if logged.is_scaled() {
        return refuse(BatchingProblem::ScaledRun);
    }

    check_order(logged)?;

    let mut remarks = logged.remarks();
    let tokens = rows_of(logged, given.memory.flatten(), &mut remarks)?;
    let rows = measured_rows(logged, &tokens, &mut remarks);

    let measured = rows.iter().filter(|row| row.measured.is_some()).count();
    if measured < LEAST_MEASURED {
        return refuse(BatchingProblem::FewMeasured { rows: measured, least: LEAST_MEASURED });
    }

    let learnt = fit::learn(&rows, given);
    let run = measured_run(&learnt);
    explain(&learnt, given, &mut remarks);
    remarks.warnings.extend(doubts(&learnt, &run, &rows).into_iter().map(Into::into));

    let description = describe_run(logged, table.latencies.as_ref());
    let mut model = model_file(logged, &learnt.server, given, &tokens);
    if table.is_guessed {
        model.extend(description.service.as_ref().map(write_batching::plain_service));
        remarks.note(BatchingNote::TakenForARun.into());
    }

    Ok(Fit {
        format: logged.data.log.format(),
        rows: logged.rows(),
        skipped: logged.data.log.skipped(),
        gaps: description.gaps,
        durations: description.durations,
        traffic: description.traffic,
        model,
        check: description.check,
        run: Some(run),
        notes: remarks.note_texts(),
        warnings: remarks.warning_texts(),
    })
}

fn model_file(logged: &Logged, server: &Server, given: &Given, tokens: &[Tokens]) -> String {
    let rate = (logged.span() > 0.0).then(|| logged.mean_gap().recip());

    write_batching::model(server, given, tokens, rate)
}

fn measured_run(learnt: &Learnt) -> MeasuredRun {
    type Time = fn(Timing, Tokens) -> Option<f64>;
    let times: [(&str, Time); 3] = [
        ("ttft", |timing, _| Some(timing.ttft)),
        ("tpot", Timing::tpot),
        ("response", |timing, _| Some(timing.latency)),
    ];

    let replayed = |(name, time): (&'static str, Time)| {
        let sorted = |side: fn(&Pair) -> Timing| {
            let mut all =
                Vec::from_iter(learnt.pairs.iter().filter_map(|it| time(side(it), it.tokens)));
            all.sort_by(f64::total_cmp);
            all
        };
        beside(name, &sorted(|pair| pair.measured), &sorted(|pair| pair.replayed))
    };

    MeasuredRun {
        rows: learnt.pairs.len(),
        step: describe_costs(&learnt.server.costs, true),
        misfit: learnt.misfit,
        figures: times.into_iter().flat_map(replayed).collect(),
    }
}

/// The mean and the percentile of some sorted times, if there are any.
fn beside(name: &str, measured: &[f64], replayed: &[f64]) -> Vec<Replayed> {
    let figure = |metric: String, of: fn(&[f64]) -> f64| Replayed {
        metric,
        measured: of(measured),
        replayed: of(replayed),
    };
    if measured.is_empty() {
        return Vec::new();
    }

    vec![
        figure(name.into(), |all| all.iter().sum::<f64>() / all.len() as f64),
        figure(format!("{name}_p99"), |all| all[(TAIL * all.len() as f64).ceil() as usize - 1]),
    ]
}

/// Says where each limit that was not given comes from.
fn explain(learnt: &Learnt, given: &Given, remarks: &mut Remarks) {
    let Server { slots, budget, memory, .. } = learnt.server;

    if learnt.changes.contains(&Change::Slots(slots)) {
        remarks.note(BatchingNote::LearntSlots { slots }.into());
    } else if given.slots.is_none() {
        remarks.note(BatchingNote::UsualSlots { slots }.into());
    }
    if given.budget.is_none() {
        remarks.note(BatchingNote::UsualBudget { budget }.into());
    }

    match (given.memory, memory) {
        (Some(_), _) => (),
        (None, Some(tokens)) => remarks.warn(BatchingWarning::LearntMemory { tokens }.into()),
        (None, None) => remarks.note(BatchingNote::NoMemoryShown.into()),
    }
    remarks.note(BatchingNote::OfThisLoad.into());
}

fn doubts(learnt: &Learnt, run: &MeasuredRun, rows: &[Row]) -> Vec<BatchingWarning> {
    let mut doubts = Vec::new();

    if learnt.changes.iter().any(|change| matches!(change, Change::WentOn(_))) {
        doubts.push(BatchingWarning::WentOn { rows: rows.len() });
    }
    if run.rows < ENOUGH_MEASURED {
        doubts.push(BatchingWarning::FewMeasured { rows: run.rows });
    }

    let worst = furthest_off(run);
    if learnt.advice.is_some() || worst.is_some() || run.misfit > POOR_MISFIT {
        doubts.push(BatchingWarning::PoorFit {
            misfit: run.misfit,
            worst: worst.cloned(),
            advice: learnt.advice,
            overhead: overhead(&learnt.pairs),
        });
    }
    doubts
}

/// The median time by which a measured ttft passes its replay, if that is notable and much alike in all.
fn overhead(pairs: &[Pair]) -> Option<f64> {
    let mut excesses = Vec::from_iter(pairs.iter().map(|it| it.measured.ttft - it.replayed.ttft));
    excesses.sort_by(f64::total_cmp);

    let quartile = |which: usize| excesses.get(which * excesses.len() / 4).copied();
    let median = quartile(2)?;
    let spread = quartile(3)? - quartile(1)?;
    let mean_ttft = pairs.iter().map(|it| it.measured.ttft).sum::<f64>() / pairs.len() as f64;

    (median > POOR_MEAN * mean_ttft && spread < SPREAD_OF_OVERHEAD * median).then_some(median)
}

/// Of the figures that a good fit would have come nearer to.
fn furthest_off(run: &MeasuredRun) -> Option<&Replayed> {
    let tpot = run.figures.iter().find(|it| it.metric == "tpot").map_or(0.0, |it| it.measured);

    let is_off = |figure: &&Replayed| {
        let share = if figure.metric.ends_with("_p99") { POOR_TAIL } else { POOR_MEAN };
        let slack =
            if figure.metric.starts_with("ttft") { TPOTS_OUTSIDE_STEPS * tpot } else { 0.0 };

        (figure.replayed - figure.measured).abs() > share * figure.measured + slack
    };
    let distance = |figure: &Replayed| (figure.replayed / figure.measured).ln().abs();

    run.figures.iter().filter(is_off).max_by(|one, other| distance(one).total_cmp(&distance(other)))
}
