//! Bad input gets a message with its place and its fix, and nothing makes a panic or a NaN.

use qt_model::{ErrorKind, Metric, Spec, Target};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

const MODEL: &str =
    "[queue]\nservers = 4\ncapacity = 8\n[arrivals]\nrate = 3\n[service]\nmean = 1\n";

fn refusal(text: &str) -> String {
    let error = Spec::parse(text, "m.toml").and_then(|spec| spec.model()?.solve()).unwrap_err();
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
    ];
    for (old, new, expected) in cases {
        let message = refusal(&MODEL.replace(old, new));
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn mistakes_in_a_network_name_their_station() {
    let network = |route: &str| {
        format!(
            "[[station]]\nname = 'cpu'\nservice.mean = 0.1\narrivals.rate = 2\nroute.disk = 1\n[[station]]\nname = 'disk'\nservice.mean = 0.01\nroute = {route}"
        )
    };
    let cases = [
        ("{ cpu = 0.7, disk = 0.6 }", "station.disk.route sums to 1.3"),
        ("{ cpv = 0.5 }", "names no station; did you mean `cpu`?"),
        ("{ disk = 1 }", "trapped"),
        ("{ cpu = 0.9 }", "at station \"cpu\", no steady state"),
    ];
    cases.iter().for_each(|(route, expected)| {
        assert!(refusal(&network(route)).contains(expected), "{route}")
    });
}

#[test]
fn kendall_notation_takes_every_form_and_holds_its_letters_to_the_flags() {
    let system = |notation: &str, cv: Option<&str>| {
        let mut spec = Spec::parse("arrivals.rate = 0.5\nservice.mean = 1", "").unwrap();
        spec.set_kendall(notation)?;
        cv.iter().try_for_each(|cv| spec.set("service.cv", cv))?;
        Ok::<_, qt_model::Error>(spec.model()?.solve()?.system)
    };
    assert!(
        system("M|G|2|8||LCFS", Some("2")).unwrap().starts_with("2 servers, room for 8, last come")
    );
    assert!(system("M/E3/∞", None).unwrap().starts_with("a server for everyone"));
    assert!(system("M/D/1/PS", None).unwrap().contains("processor sharing"));
    assert!(system("M/M/2/inf/5/FIFO", None).unwrap().contains("5 sources"));
    assert!(system("M/G/1", None).unwrap_err().to_string().contains("--service-cv"));
    for notation in ["M/M/1", "M/D/1", "M/E4/1", "M/Er/1"] {
        assert!(system(notation, Some("2")).unwrap_err().to_string().contains("contradicts"));
    }
}

fn garbled(rng: &mut Pcg64Dxsm, text: &str) -> String {
    let pieces = [
        "/",
        "|",
        "+",
        "∞",
        "-",
        "0",
        "1e308",
        "1e-320",
        "nan",
        "%",
        "(",
        ")",
        "<=",
        "ms",
        "µ",
        "\"",
        "[",
        "{",
        ".",
        "c",
        "E",
        "\n",
        " ",
        "99999999999999999999",
    ];
    let mut letters: Vec<char> = text.chars().collect();
    for _ in 0..rng.random_range(1..4) {
        let at = rng.random_range(0..=letters.len());
        letters.splice(
            at..letters.len().min(at + rng.random_range(0..3)),
            pieces[rng.random_range(0..pieces.len())].chars(),
        );
    }
    letters.into_iter().collect()
}

#[test]
fn garbled_text_never_panics() {
    let rng = &mut Pcg64Dxsm::seed_from_u64(1);
    for _ in 0..5000 {
        let mut spec = Spec::parse(MODEL, "").unwrap();
        let _ = spec.set_kendall(&garbled(rng, "M/E2/3/9/20/LCFS")).and_then(|()| spec.model());
        let _ = garbled(rng, "p_at_least(12)").parse::<Metric>();
        assert!(
            garbled(rng, "service_level(20s) >= 80%")
                .parse::<Target>()
                .iter()
                .all(|target| target.bound.is_finite())
        );
        let amounts = [
            qt_model::parse_time(&garbled(rng, "1min30s")),
            qt_model::parse_rate(&garbled(rng, "100/30min")),
        ];
        assert!(amounts.iter().flatten().all(|amount| amount.0.is_finite()));
        let _ =
            Spec::parse(&garbled(rng, MODEL), "").and_then(|spec| spec.sweep().and(spec.model()));
    }
    assert!(Spec::parse(&format!("a = {}", "[".repeat(100_000)), "").is_err());
}

#[test]
fn extreme_values_give_an_error_or_sound_figures() {
    let rng = &mut Pcg64Dxsm::seed_from_u64(2);
    let extremes =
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
    for _ in 0..1200 {
        let (mut spec, mut set) = (
            Spec::parse(
                &format!("{MODEL}[simulation]\ncustomers = 300\nwarmup = 10\nreplications = 2"),
                "",
            )
            .unwrap(),
            Vec::new(),
        );
        set.extend((0..rng.random_range(1..4)).map(|_| {
            (keys[rng.random_range(0..keys.len())], extremes[rng.random_range(0..extremes.len())])
        }));
        set.extend(
            rng.random_bool(0.2).then(|| ("service.law", laws[rng.random_range(0..laws.len())])),
        );
        set.extend(rng.random_bool(0.3).then_some(("queue.capacity", "unlimited")));
        set.extend(
            rng.random_bool(0.3)
                .then_some(("output.metrics", "['wait', 'p_wait', 'wait_p99', 'response_p50']")),
        );
        set.iter().for_each(|(key, value)| spec.set(key, value).unwrap());
        println!("{set:?}");
        for figure in spec
            .model()
            .and_then(|model| model.solve())
            .map(|answer| answer.metrics)
            .unwrap_or_default()
        {
            let most = if figure.metric.dimension() == qt_model::Dimension::Share {
                1.0 + 1e-9
            } else {
                f64::MAX
            };
            assert!(
                (0.0..=most).contains(&figure.value)
                    && figure.error.is_none_or(|error| error >= 0.0),
                "{set:?}: {figure:?}"
            );
        }
    }
}
