//! Forecasts: their schedules, and rosters checked on them.

#![cfg(feature = "files")]

use qt_model::{Answer, Error, Plan, Spec};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

use crate::common::{assert_says, erlang_c, size, size_of, solve, spec, value};

const LEVEL: &str = "service_level(20s)";
const EIGHTY_TWENTY: &str = "size.targets=service_level(20s)>=80%";

/// A question to a forecast of this text.
fn ask(
    question: impl Fn(&Spec) -> Result<Answer, Error>,
    text: &str,
    words: &str,
) -> Result<Answer, Error> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();

    let mut spec = spec(&format!("output.metrics={LEVEL} {words}"));
    spec.set_path("forecast.path", "--forecast", file.path()).unwrap();
    question(&spec)
}

/// Half-hours from 08:00, with calls of 3 minutes, and perhaps their staff.
fn half_hours(volumes: &[f64], staff: &[f64]) -> String {
    let mut text = String::from("interval,calls,aht,staff\n");

    for (index, volume) in volumes.iter().enumerate() {
        let minutes = (8 * 60 + 30 * index) % (24 * 60);
        let staff = staff.get(index).unwrap_or(&0.0);
        text += &format!("{:02}:{:02},{volume},180,{staff}\n", minutes / 60, minutes % 60);
    }
    text
}

fn plan(volumes: &[f64], words: &str) -> Plan {
    let answer = ask(size, &half_hours(volumes, &[]), &format!("{EIGHTY_TWENTY} {words}"));
    answer.unwrap().plan.unwrap()
}

fn servers(plan: &Plan) -> Vec<usize> {
    plan.intervals.iter().map(|interval| interval.servers).collect()
}

fn roster(volumes: &[f64], staff: &[f64], words: &str) -> Answer {
    ask(solve, &half_hours(volumes, staff), &format!("forecast.staff_column=staff {words}"))
        .unwrap()
}

fn levels(answer: &Answer) -> Vec<f64> {
    answer.series.iter().filter_map(|row| Some(row.figure(LEVEL)?.value)).collect()
}

fn random_volumes(rng: &mut Pcg64Dxsm, count: usize) -> Vec<f64> {
    (0..count).map(|_| f64::from(rng.random_range(0..12_u8)).powi(2)).collect()
}

#[test]
fn a_flat_forecast_gets_erlangs_number() {
    assert_eq!(servers(&plan(&[100.0; 100], "")), [14; 100]);

    // 2,500 calls of 3 minutes are 250 erlangs.
    let level = |servers: usize| {
        1.0 - erlang_c(servers, 250.0) * (-(servers as f64 - 250.0) * 20.0 / 180.0).exp()
    };
    let least = (251..).find(|&servers| level(servers) >= 0.8).unwrap();
    assert_eq!(servers(&plan(&[2500.0; 8], "")), [least; 8]);
}

#[test]
fn a_flat_forecast_gets_the_steady_size_of_any_queue() {
    for words in ["patience.mean=1min", "service.cv=2", "service.cv=0.5", "arrivals.cv=2"] {
        let steady = format!("arrivals.rate=100/30min service.mean=180s {EIGHTY_TWENTY} {words}");
        let steady = size_of(&spec(&steady)) as usize;

        let found = plan(&[100.0; 6], &format!("{words} simulation.replications=16"));
        assert_eq!(servers(&found), [steady; 6], "{words}");
    }
}

#[test]
fn a_schedule_holds_in_every_interval_and_has_no_server_to_spare_above_its_floor() {
    let mut rng = Pcg64Dxsm::seed_from_u64(1);

    for _ in 0..10 {
        let mut volumes = random_volumes(&mut rng, 6);
        volumes[0] += 1.0;
        let plan = plan(&volumes, "");
        let staff: Vec<f64> = servers(&plan).into_iter().map(|count| count as f64).collect();
        assert!(levels(&roster(&volumes, &staff, "")).iter().all(|&level| level >= 0.8));

        for (index, interval) in plan.intervals.iter().enumerate() {
            assert_eq!(interval.servers == 0, volumes[index] == 0.0);
            if Some(interval.servers) <= interval.steady_servers {
                continue;
            }

            // A choice takes its servers to stay.
            let mut fewer = staff[..=index].to_vec();
            fewer[index] -= 1.0;
            let levels = levels(&roster(&volumes[..=index], &fewer, ""));
            assert!(levels.iter().any(|&level| level < 0.8), "{volumes:?} at {index}");
        }
    }
}

#[test]
fn neither_the_seed_nor_later_days_move_a_schedule() {
    // The first day ends after 32 intervals.
    let volumes = random_volumes(&mut Pcg64Dxsm::seed_from_u64(2), 40);

    for words in ["", "size.hold=day", "arrivals.cv=1.5"] {
        let short = servers(&plan(
            &volumes[..32],
            &format!("{words} simulation.replications=16 simulation.seed=1"),
        ));
        let long = servers(&plan(
            &volumes,
            &format!("{words} simulation.replications=16 simulation.seed=2"),
        ));
        assert_eq!(short, long[..32], "{words}");
    }
}

#[test]
fn a_schedules_figures_are_those_of_a_simulation() {
    let text = "interval,calls,aht,staff\n08:00,60,120,6\n08:30,90,240,13\n09:00,20,180,5\n\
                09:30,closed,,\n12:00,30,90,2.5\n";
    let solved = ask(solve, text, "forecast.staff_column=staff").unwrap();

    let words = "forecast.staff_column=staff solver.method=simulation simulation.replications=1000";
    let simulated = ask(solve, text, words).unwrap();
    assert!(solved.exact && solved.series[3].metrics.is_empty());

    for (solved, simulated) in solved.series.iter().zip(&simulated.series) {
        let Some((solved, simulated)) = solved.figure(LEVEL).zip(simulated.figure(LEVEL)) else {
            continue;
        };
        let noise = simulated.error.unwrap();
        assert!(noise < 0.03 && (solved.value - simulated.value).abs() < 2.0 * noise);
    }
}

#[test]
fn long_handling_times_lag_the_arrivals() {
    let text = "interval,calls,aht\n08:00,20,2h\n09:00,30,2h\n10:00,2,2h\n";
    let plan = ask(size, text, "size.targets=p_wait<=10%").unwrap().plan.unwrap();
    let steady = |index: usize| plan.intervals[index].steady_servers.unwrap();

    // If nobody waits, 40 (1 − e^−0.5) = 15.7 are busy at 09:00, and 33.2 at 10:00.
    let servers = servers(&plan);
    assert!((16..steady(0) / 2).contains(&servers[0]), "{servers:?}");
    assert!(servers[2] > 28 && steady(2) < 10, "{servers:?}");
}

#[test]
fn a_sharp_fall_keeps_no_crowd_of_servers_for_the_last_in_line() {
    // These volumes leave the steady size everything from no room to a whole server's.
    for volume in (1000..1010).map(f64::from) {
        let text = half_hours(&[volume, volume, volume, volume, 200.0], &[]);
        let plan = ask(size, &text, "size.targets=wait<=20s").unwrap().plan.unwrap();

        let servers = servers(&plan);
        assert!(servers[4] < servers[3] * 2 / 3, "{servers:?}");
    }
}

#[test]
fn a_target_over_the_day_saves_hours_and_abandons_no_interval() {
    let volumes = [40.0, 100.0, 210.0, 260.0, 220.0, 180.0, 120.0, 60.0, 30.0, 10.0];
    let words = format!("{EIGHTY_TWENTY} size.hold=day");
    let answer = ask(size, &half_hours(&volumes, &[]), &words).unwrap();
    let daily = answer.plan.as_ref().unwrap();

    assert!(daily.server_hours < plan(&volumes, "").server_hours);
    assert!((0.8..0.82).contains(&value(&answer, LEVEL)));
    assert!(daily.intervals.iter().all(|interval| interval.metrics[0].value >= 2.0 / 3.0));
    assert!(answer.sizing.unwrap().sentence.contains("At its worst"));
}

#[test]
fn an_uncertain_volume_takes_more_servers() {
    let plan = plan(&[100.0; 3], "time.volume_cv=0.3");

    assert!(plan.intervals.iter().all(|interval| interval.metrics[0].value >= 0.8));
    assert!(plan.intervals[2].servers > 14 && plan.intervals[2].steady_servers == Some(14));
}

#[test]
fn a_scale_multiplies_the_volumes() {
    assert_eq!(servers(&plan(&[50.0; 2], "forecast.scale=2")), [14, 14]);
}

#[test]
fn a_roster_settles_to_erlang_c_and_names_the_intervals_that_miss() {
    let mut staff = [14.0; 8];
    staff[7] = 10.0;
    let answer = roster(&[100.0; 8], &staff, EIGHTY_TWENTY);

    let steady = 1.0 - erlang_c(14, 10.0) * (-4.0_f64 * 20.0 / 180.0).exp();
    assert!((levels(&answer)[5] - steady).abs() < 1e-5);
    assert_says(&answer.warnings, "in 1 of the 8 intervals: \"11:30\"");
}

#[test]
fn shrinkage_and_fractions_leave_fewer_at_work() {
    let level = |staff: f64, words: &str| value(&roster(&[100.0; 2], &[staff; 2], words), LEVEL);

    assert_eq!(level(20.0, "size.shrinkage=30%"), level(14.0, ""));
    assert!([12.0, 12.25, 12.75, 13.0].map(|staff| level(staff, "")).is_sorted_by(|a, b| a < b));
}

#[test]
fn calls_with_no_staff_wait_for_the_next() {
    let answer = roster(&[0.01, 0.0, 0.01], &[0.0, 0.0, 5.0], "output.metrics=wait");

    // They come 15 minutes into their interval on average, and an hour passes before anyone is in.
    assert!((answer.series[0].figure("wait").unwrap().value - 2700.0).abs() < 0.01);
    assert_says(&answer.warnings, "nobody is at work in \"08:00\"");
}

#[test]
fn what_cannot_be_heeded_is_refused() {
    let text = half_hours(&[100.0, 100.0], &[]);
    let sizing = |words: &str| ask(size, &text, &format!("{EIGHTY_TWENTY} {words}"));

    for (result, words) in [
        (ask(solve, &text, ""), "no roster"),
        (ask(solve, &text, "forecast.staff_column=staff"), "nobody at work"),
        (ask(solve, &text, "forecast.staff_column=staff queue.servers=3"), "remove --staff-column"),
        (ask(size, &half_hours(&[0.0, 0.0], &[]), EIGHTY_TWENTY), "no interval with a volume"),
        (sizing("time.start_with=5"), "--start-with"),
        (sizing("forecast.scale=1e9"), "\"08:00\" has 1e10 erlangs"),
        (sizing("size.targets=response<=1min"), "08:00"),
    ] {
        let message = result.unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}
