//! The JSON Schema and the parser agree, by a validator that knows neither.

mod common;

use boon::{Compiler, SchemaIndex, Schemas};
use common::{CLOSED_NETWORK, OPEN_NETWORK, PRIORITIES};
use qt_model::Spec;
use serde_json::Value;

struct Validator {
    schemas: Schemas,
    index: SchemaIndex,
}

impl Validator {
    fn new() -> Self {
        let mut schemas = Schemas::new();
        let mut compiler = Compiler::new();
        compiler.add_resource("urn:qt:model", qt_model::schema()).unwrap();
        let index = compiler.compile("urn:qt:model", &mut schemas).unwrap();

        Self { schemas, index }
    }

    /// Asserts that the two agree on a model file, and says whether they take it.
    #[track_caller]
    fn takes(&self, text: &str) -> bool {
        let parsed = Spec::parse(text, "m.toml").unwrap().model().map(drop);
        let json: Value = toml::from_str(text).unwrap();
        let validated = self.schemas.validate(&json, self.index);

        assert_eq!(parsed.is_ok(), validated.is_ok(), "{text}\n{parsed:?}\n{validated:?}");
        parsed.is_ok()
    }
}

fn queue_with(line: &str) -> String {
    format!("queue.servers = 2\narrivals.rate = 1\nservice.mean = 1\n{line}")
}

#[test]
fn both_take_every_spelling_of_a_word() {
    let validator = Validator::new();
    let lines = [
        "queue.discipline = 'fcfs'",
        "queue.discipline = 'FCFS'",
        "queue.discipline = 'fifo'",
        "queue.discipline = 'LCFS-PR'",
        "queue.discipline = 'Processor Sharing'",
        "queue.when_full = 'Pause'",
        "solver.method = 'fixed_point'",
        "size.vary = 'Arrival_Rate'",
        "simulation.engine = 'LANES'",
        "service.law = 'Deterministic'",
    ];
    for line in lines {
        assert!(validator.takes(&queue_with(line)), "{line}");
    }

    for line in ["queue.discipline = 'fcfs2'", "queue.discipline = ''", "solver.method = 'erlang'"]
    {
        assert!(!validator.takes(&queue_with(line)), "{line}");
    }
}

#[test]
fn both_take_every_form_of_a_value() {
    let validator = Validator::new();
    let lines = [
        "queue.population = '1_000'",
        "queue.population = 1e3",
        "simulation.seed = '18446744073709551615'",
        "output.levels = 'true'",
        "output.metrics = 'wait'",
        "title = true",
        "patience = { law = 'phase-type', start = 1, generator = -1 }",
        "patience = { law = 'phase-type', start = [1], generator = [['-1']] }",
    ];
    for line in lines {
        assert!(validator.takes(&queue_with(line)), "{line}");
    }
    assert!(validator.takes("class = { name = 'all', arrivals.rate = 1, service.mean = 1 }"));

    for text in [PRIORITIES, OPEN_NETWORK, CLOSED_NETWORK] {
        assert!(validator.takes(text));
    }
    for line in ["queue.population = 1.5", "output.levels = 'yes'", "patience = 3", "title = ['a']"]
    {
        assert!(!validator.takes(&queue_with(line)), "{line}");
    }
}

#[test]
fn both_keep_each_key_of_a_law_to_the_same_tables() {
    let validator = Validator::new();
    let models = [
        ("service.mean = 1\narrivals = LAW", "load speed schedule map"),
        ("arrivals.rate = 1\nservice = LAW", "speed"),
        ("arrivals.rate = 1\nservice.mean = 1\npatience = LAW", ""),
        ("[[class]]\nname = 'a'\nservice.mean = 1\narrivals = LAW", "map"),
        ("[[class]]\nname = 'a'\narrivals.rate = 1\nservice = LAW", ""),
        ("[[station]]\nname = 'a'\nservice.mean = 1\narrivals = LAW", "map"),
        ("[[station]]\nname = 'a'\narrivals.rate = 1\nservice = LAW", ""),
        (
            "station = [{ name = 'a', service.mean = 1 }]\n[network]\npopulation = 2\nthink = LAW",
            "",
        ),
    ];
    let laws = [
        ("load", "{ load = 0.5 }"),
        ("speed", "{ mean = 1, speed = { at = [1, 2], factor = [1, 2] } }"),
        ("schedule", "{ mean = 1, schedule = { length = 1, factor = [1, 2] } }"),
        ("map", "{ law = 'map', d0 = [[-1]], d1 = [[1]] }"),
    ];

    for (model, allowed) in models {
        assert!(validator.takes(&model.replace("LAW", "{ mean = 1, cv = 2 }")), "{model}");

        for (name, law) in laws {
            let text = model.replace("LAW", law);
            assert_eq!(validator.takes(&text), allowed.contains(name), "{text}");
        }
    }
}
