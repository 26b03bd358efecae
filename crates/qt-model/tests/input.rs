//! Bad input gets a message with its place and its fix, and nothing makes a panic or a NaN.

mod common;

use common::{over, solve};
use qt_model::{Dimension, ErrorKind, Metric, Spec, Target};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

const MODEL: &str =
    "[queue]\nservers = 4\ncapacity = 8\n[arrivals]\nrate = 3\n[service]\nmean = 1\n";

fn refusal(text: &str) -> String {
    let error = Spec::parse(text, "m.toml").and_then(|spec| solve(&spec)).unwrap_err();
    assert_ne!(error.kind(), ErrorKind::NoAnswer);
    error.to_string()
}

#[test]
fn mistakes_in_a_queue_name_their_line_and_their_fix() {
    let cases = [
        (
            "capacity = 8",
            "capacity = 3",
            "m.toml:3:1: queue.capacity is 3, but must be at least the 4 servers",
        ),
        (
            "capacity = 8",
            "capasity = 8",
            "m.toml:3:1: unknown key `queue.capasity`; did you mean `capacity`?",
        ),
        ("capacity = 8", "capacity = 8\nwaiting_room = 2", "contradict"),
        ("servers = 4\ncapacity = 8", "servers = 3", "you need at least 4 servers"),
        ("rate = 3", "rate = -3", "m.toml:5:1: arrivals.rate is -3"),
        ("rate = 3", "rate = nan", "must be a finite rate"),
        ("rate = 3", "rate = \"3/s\"", "has a unit but service.mean = 1 has none"),
        ("mean = 1", "mean = 1ms", "go in quotes"),
        (
            "mean = 1",
            "mean = 1\ncv = 2\nskewness = 0.1",
            "m.toml:9:1: in service, skewness is 0.1, but must be",
        ),
        ("mean = 1", "law = \"exponential\"\nmean = 1\ncv = 2", "contradicts law"),
        (
            "mean = 1",
            "law = \"phase-type\"\nstart = [1, 0]\ngenerator = [[-1, 2], [0, -1]]",
            "m.toml:9:1: in service, generator",
        ),
        (
            "mean = 1",
            "law = \"phase-type\"\nstart = 1\ngenerator = [[\"-1/s\"]]",
            "or give none; a matrix takes unit = \"s\" beside it",
        ),
    ];

    for (old, new, expected) in cases {
        let message = refusal(&MODEL.replace(old, new));
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn only_a_bare_value_is_told_to_go_in_quotes() {
    let bare = [
        "a = 1ms",
        "a = 1 ms",
        "a = fcfs",
        "a = 5%",
        "a = { b = 3/s }",
        "a = [\n1,\n2s,\n]",
        "a = [p_wait]",
    ];
    for text in bare {
        assert!(refusal(text).contains("go in quotes"), "{text}: {}", refusal(text));
    }

    for text in
        ["a = 1\na = 2", "[que ue]", "a = \"open", "a = [1, 2", "a b = 1", "a = { b = 1, b = 2 }"]
    {
        assert!(!refusal(text).contains("go in quotes"), "{text}: {}", refusal(text));
    }
}

#[test]
fn mistakes_in_a_network_name_their_station() {
    let stations = "[[station]]\nname = 'cpu'\nservice.mean = 0.1\narrivals.rate = 2\nroute.disk = 1\n\
                    [[station]]\nname = 'disk'\nservice.mean = 0.01\n";
    let cases = [
        ("{ cpu = 0.7, disk = 0.6 }", "station.disk.route sums to 1.3"),
        ("{ cpv = 0.5 }", "names no station; did you mean `cpu`?"),
        ("{ disk = 1 }", "trapped"),
        ("{ cpu = 0.9 }", "at station \"cpu\", no steady state"),
    ];

    for (route, expected) in cases {
        let message = refusal(&format!("{stations}route = {route}"));
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn kendall_notation_takes_every_form_and_holds_its_letters_to_the_flags() {
    let answer = |words| solve(&over("arrivals.rate = 0.5\nservice.mean = 1", words));
    let system = |words| answer(words).unwrap().system;

    assert!(system("M|G|2|8||LCFS service.cv=2").starts_with("2 servers, room for 8, last come"));
    assert!(system("M/E3/∞").starts_with("a server for everyone"));
    assert!(system("M/D/1/PS").contains("processor sharing"));
    assert!(system("M/M/2/inf/5/FIFO").contains("5 sources"));
    assert!(answer("M/G/1").unwrap_err().to_string().contains("--service-cv"));

    for words in ["M/M/1", "M/D/1", "M/E4/1", "M/Er/1"].map(|queue| format!("{queue} service.cv=2"))
    {
        let spec = over("arrivals.rate = 0.5\nservice.mean = 1", &words);
        assert!(solve(&spec).unwrap_err().to_string().contains("contradicts"), "{words}");
    }

    // By Pollaczek and Khinchine, with cv² = 1 / 1000.
    let wait = common::value(&answer("M/E1000/1").unwrap(), "wait");
    assert!((wait - 0.5005).abs() < 1e-9);
}

#[test]
fn notation_is_told_from_a_path_even_with_a_slip_in_it() {
    let notations = [
        "M/M/1",
        "M/E1000/1",
        "E1000/H_200/c",
        "M/X/1",
        "M/Lognormal/4",
        "Poisson/M/inf",
        "M/M",
        "M|G",
    ];
    for text in notations {
        assert!(Spec::is_kendall(text), "{text}");
    }

    for text in ["model.toml", "m/d/1.toml", "models/m/today", "/d/m/1", "./m/1", "configs/cloud"] {
        assert!(!Spec::is_kendall(text), "{text}");
    }
}

#[cfg(feature = "files")]
#[test]
fn data_given_as_a_model_is_sent_to_its_flag() {
    let files: [(&str, &[u8]); 7] = [
        ("week.xlsx", b"PK\x03\x04\x14\x00\x06\x00"),
        ("requests.gz", b"\x1f\x8b\x08\x00"),
        ("picture", b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\na=\x01"),
        ("week", b"interval,calls\n09:00,100\n"),
        ("access", b"10.0.0.1 - - [13/May/2024:09:00:00 +0200] \"GET /?a=b\" 200\n"),
        ("bracketed", b"[2024-05-13T09:00:00Z] \"GET /\" 200\n"),
        ("app.log", b"ts=2024-05-13 took=12ms\n"),
    ];
    let folder = tempfile::tempdir().unwrap();
    let message = |name: &str, bytes: &[u8]| {
        std::fs::write(folder.path().join(name), bytes).unwrap();
        Spec::read(folder.path().join(name)).unwrap_err().to_string()
    };

    for (name, bytes) in files {
        let message = message(name, bytes);
        assert!(
            message.ends_with("give a log with --log, or a forecast with --forecast"),
            "{message}"
        );
        assert!(!message.contains(char::is_control), "{message:?}");
    }

    assert!(message("slip", b"[queue]\nservers 4\n").contains("slip:2:"));
}

#[cfg(all(unix, feature = "files"))]
#[test]
fn a_models_folder_need_not_be_named_in_utf_8() {
    use std::os::unix::ffi::OsStrExt;

    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path().join(std::ffi::OsStr::from_bytes(b"caf\xe9"));
    std::fs::create_dir(&folder).unwrap();
    std::fs::write(folder.join("a.csv"), "time,duration\n0,2\n1,2\n").unwrap();
    std::fs::write(folder.join("m.toml"), "queue.servers = 1\nsweep.'log.path' = ['a.csv']")
        .unwrap();

    let spec = Spec::read(folder.join("m.toml")).unwrap();
    let point = spec.sweep().unwrap().unwrap().spec(0).unwrap();

    assert_eq!(spec.data_paths(), [folder.join("a.csv")]);
    assert_eq!(common::value(&point.model().unwrap().simulate().unwrap(), "wait"), 0.5);
}

fn garbled(rng: &mut Pcg64Dxsm, text: &str) -> String {
    let pieces = "/ | + ∞ - 0 1e308 1e-320 nan % ( ) <= ms µ \" [ { . c E \n 99999999999999999999";
    let pieces: Vec<&str> = pieces.split(' ').chain([" "]).collect();
    let mut letters: Vec<char> = text.chars().collect();

    for _ in 0..rng.random_range(1..4) {
        let start = rng.random_range(0..=letters.len());
        let end = letters.len().min(start + rng.random_range(0..3));
        letters.splice(start..end, pieces.choose(rng).unwrap().chars());
    }
    letters.into_iter().collect()
}

/// Garbles a text many times. `read` must take some of the results and refuse some, or it has met
/// only half of what can happen.
#[track_caller]
fn assert_survives(text: &str, read: impl Fn(&str) -> bool) {
    let mut rng = Pcg64Dxsm::seed_from_u64(1);
    assert!(read(text), "{text} itself is refused");

    let taken = (0..5000).filter(|_| read(&garbled(&mut rng, text))).count();
    assert!((25..4500).contains(&taken), "{text}: {taken} of 5000 were taken");
}

#[test]
fn garbled_text_never_panics() {
    let assert_finite = |number: f64| assert!(number.is_finite());

    assert_survives("M/E2/3/9/20/LCFS", |text| {
        let mut spec = Spec::parse(MODEL, "").unwrap();
        Spec::is_kendall(text) && spec.set_kendall(text).and_then(|()| spec.model()).is_ok()
    });
    assert_survives("p_at_least(12)", |text| text.parse::<Metric>().is_ok());
    assert_survives("service_level(20s) >= 80%", |text| {
        text.parse::<Target>().inspect(|target| assert_finite(target.bound)).is_ok()
    });
    assert_survives("1min30s", |text| {
        qt_model::parse_time(text).inspect(|&(time, _)| assert_finite(time)).is_some()
    });
    assert_survives("100/30min", |text| {
        qt_model::parse_rate(text).inspect(|&(rate, _)| assert_finite(rate)).is_some()
    });
    assert_survives(MODEL, |text| {
        Spec::parse(text, "").and_then(|spec| spec.sweep().and(spec.model())).is_ok()
    });

    assert!(Spec::parse(&format!("a = {}", "[".repeat(100_000)), "").is_err());
}

/// A few keys of the model, each set to a value that may be extreme.
fn extreme_words(rng: &mut Pcg64Dxsm) -> String {
    let values =
        ["0", "1e-300", "1e-25", "1e-7", "0.3", "1", "7", "1e7", "1e25", "1e300", "-1", "inf"];
    let keys = [
        "arrivals.rate",
        "arrivals.cv",
        "service.mean",
        "service.cv",
        "service.skewness",
        "patience.mean",
        "queue.servers",
        "queue.population",
    ];
    let laws = ["lognormal", "gamma", "weibull", "pareto", "lomax"];
    let mut words = String::new();

    for _ in 0..rng.random_range(1..4) {
        let key = keys[rng.random_range(0..keys.len())];
        words += &format!("{key}={} ", values[rng.random_range(0..values.len())]);
    }
    if rng.random_bool(0.2) {
        words += &format!("service.law={} ", laws[rng.random_range(0..laws.len())]);
    }
    if rng.random_bool(0.3) {
        words += "queue.capacity=unlimited ";
    }
    if rng.random_bool(0.3) {
        words += "output.metrics=['wait','p_wait','wait_p99','response_p50']";
    }
    words
}

#[test]
fn extreme_values_give_an_error_or_sound_figures() {
    let text = format!("{MODEL}[simulation]\ncustomers = 300\nwarmup = 10\nreplications = 2");
    let mut rng = Pcg64Dxsm::seed_from_u64(2);
    let mut answered = 0;

    for _ in 0..1200 {
        let words = extreme_words(&mut rng);
        println!("{words}");
        let Ok(answer) = solve(&over(&text, &words)) else { continue };
        answered += 1;

        assert!(!answer.metrics.is_empty(), "{words}");
        for figure in answer.metrics {
            let is_share = figure.metric.dimension() == Dimension::Share;
            let most = if is_share { 1.0 + 1e-9 } else { f64::MAX };

            assert!((0.0..=most).contains(&figure.value), "{words}: {figure:?}");
            assert!(figure.error.is_none_or(|error| error >= 0.0), "{words}: {figure:?}");
        }
    }

    // A key takes about a third of the values, and a case sets two keys on average.
    assert!(answered >= 120, "only {answered} of 1200 were answered");
}
