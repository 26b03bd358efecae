//! Manifests: each says what its keys would say, and what is printed reads back the same.

use qt_model::{Answer, Error, ErrorKind, Model, Spec};

use crate::common::assert_says;

/// It rises, falls and stops, so that every setting has its say.
const TRAFFIC: &str = r#"
    arrivals.rate = "1/s"
    arrivals.schedule = { length = ["2min", "2min", "4min", "7min"], factor = [1, 8, 2, 0] }
    service.mean = "4s"
    fleet = { slots = 4, startup = "10s" }
    time = { until = "15min", every = "15min" }
    simulation.replications = 2
    output.costs = false
"#;

const HPA: &str = "
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata: {name: web}
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: web}
  minReplicas: 2
  maxReplicas: 12
  metrics:
  - type: Resource
    resource: {name: cpu, target: {type: Utilization, averageUtilization: 60}}
";
const HPA_KEYS: &str = "kind = 'hpa', min = 2, max = 12, target = '60%'";

const BEHAVIOR: &str = "
  behavior:
    scaleUp: {stabilizationWindowSeconds: 30, tolerance: 50m}
    scaleDown:
      stabilizationWindowSeconds: 60
      selectPolicy: Min
      policies:
      - {type: Percent, value: 50, periodSeconds: 60}
      - {type: Pods, value: 2, periodSeconds: 45}
";
const BEHAVIOR_KEYS: &str = "up_window = '30s', up_tolerance = '5%', down_window = '1min', \
    down_select = 'min', down_policies = ['50% per 1min', '2 per 45s']";

const MEMORY: &str = "
  - type: Resource
    resource: {name: memory, target: {type: AverageValue, averageValue: 500Mi}}
";

const KEDA: &str = "
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata: {name: worker}
spec:
  scaleTargetRef: {name: worker}
  pollingInterval: 10
  cooldownPeriod: 60
  maxReplicaCount: 30
  triggers:
  - type: rabbitmq
    metadata: {host: 'amqp://guest:sesame@broker', queueName: 'no', mode: QueueLength, value: '2.5', activationValue: '1'}
";
const KEDA_KEYS: &str = "kind = 'keda', polling = '10s', cooldown = '1min', max = 30, \
    metric = 'waiting', target = 2.5, activation = 1";

const KNATIVE: &str = "
apiVersion: serving.knative.dev/v1
kind: Service
metadata: {name: hello}
spec:
  template:
    metadata:
      annotations:
        autoscaling.knative.dev/target: '10'
        autoscaling.knative.dev/targetUtilizationPercentage: '80'
        autoscaling.knative.dev/maxScale: '0'
        autoscaling.knative.dev/window: 1m30s
        autoscaling.knative.dev/scale-down-delay: 1m
        autoscaling.knative.dev/panic-window-percentage: '20.0'
        autoscaling.knative.dev/panic-threshold-percentage: '150.0'
    spec: {containerConcurrency: 4, containers: [{image: hello}]}
";
const KNATIVE_KEYS: &str = "kind = 'knative', target = '80%', stable_window = '90s', \
    down_window = '60s', panic_window = 0.2, panic_threshold = 1.5";

const CLUSTER: &str = "---
{apiVersion: v1, kind: ConfigMap, metadata: {name: config-autoscaler}, data: {max-scale-up-rate: '1.5', scale-to-zero-grace-period: 40s}}
";

const DEPLOYMENT: &str = "apiVersion: apps/v1\nkind: Deployment\nmetadata: {name: web}\n";

fn with_keys(keys: &str) -> Model {
    Spec::parse(&format!("{TRAFFIC}\nautoscaler = {{ {keys} }}"), "m.toml")
        .unwrap()
        .model()
        .unwrap()
}

/// The manifest lies beside the model's file, which is not where the test runs.
fn load_over(traffic: &str, manifest: impl AsRef<[u8]>, keys: &str) -> Result<Model, Error> {
    let folder = tempfile::tempdir().unwrap();
    let model = format!("{traffic}\nautoscaler = {{ manifest = 'a.yaml', {keys} }}");

    std::fs::write(folder.path().join("a.yaml"), manifest).unwrap();
    std::fs::write(folder.path().join("m.toml"), model).unwrap();
    Spec::read(folder.path().join("m.toml"))?.model()
}

fn load(manifest: impl AsRef<[u8]>, keys: &str) -> Result<Model, Error> {
    load_over(TRAFFIC, manifest, keys)
}

fn answer(manifest: &str, keys: &str) -> Answer {
    load(manifest, keys).unwrap().solve().unwrap()
}

#[track_caller]
fn assert_same(one: &Model, other: &Model) {
    assert_eq!(one.solve().unwrap().metrics, other.solve().unwrap().metrics);
}

fn with_metric(metric: &str) -> String {
    format!("{}  - {metric}\n", HPA.split("  - type").next().unwrap())
}

fn with_trigger(trigger: &str) -> String {
    format!("{{kind: ScaledObject, spec: {{triggers: [{trigger}]}}}}")
}

/// Manifests, each with the keys that say the same.
fn pairs() -> Vec<(String, String)> {
    let first = "{apiVersion: autoscaling/v1, kind: HorizontalPodAutoscaler, \
                 spec: {minReplicas: 2, maxReplicas: 12, targetCPUUtilizationPercentage: 60}}";
    let beta = with_metric("{type: Resource, resource: {name: cpu, targetAverageUtilization: 60}}");
    let rate =
        "{type: Pods, pods: {metric: {name: requests_per_second}, target: {averageValue: 750m}}}";
    let total = "{type: External, external: {metric: {name: queue_depth}, target: {value: 20}}}";
    let query = r#"{type: prometheus, metadata: {query: 'sum(rate(hits{path="/a"}[1m]))', threshold: '1'}}"#;
    let idle = format!("{KEDA}  minReplicaCount: 3\n  idleReplicaCount: 0\n");
    let bounds = "kind = 'hpa', min = 2, max = 12";

    vec![
        (HPA.into(), HPA_KEYS.into()),
        (first.into(), HPA_KEYS.into()),
        (beta, HPA_KEYS.into()),
        (format!("{HPA}  behavior: {{}}"), format!("{HPA_KEYS}, behavior = true")),
        (format!("{HPA}{BEHAVIOR}"), format!("{HPA_KEYS}, {BEHAVIOR_KEYS}")),
        (with_metric(rate), format!("{bounds}, metric = 'rate', target = '45/min'")),
        (
            with_metric(total),
            format!("{bounds}, metric = 'present', target = 20, per_replica = false"),
        ),
        (KEDA.into(), KEDA_KEYS.into()),
        (idle, format!("{KEDA_KEYS}, min = 3, idle_at_zero = true")),
        (
            format!(
                "{KEDA}  advanced:\n   horizontalPodAutoscalerConfig:{}",
                BEHAVIOR.replace('\n', "\n  ")
            ),
            format!("{KEDA_KEYS}, {BEHAVIOR_KEYS}"),
        ),
        (with_trigger("{type: kafka, metadata: {}}"), "kind = 'keda', target = 10".into()),
        (
            with_trigger("{type: aws-sqs-queue, metadata: {scaleOnInFlight: 'false'}}"),
            "kind = 'keda', metric = 'waiting'".into(),
        ),
        (
            with_trigger(query),
            "kind = 'keda', metric = 'rate', target = 1, metric_window = '1min'".into(),
        ),
        (KNATIVE.into(), KNATIVE_KEYS.into()),
        (format!("{KNATIVE}{CLUSTER}"), format!("{KNATIVE_KEYS}, up_rate = 1.5, grace = '40s'")),
    ]
}

#[test]
fn a_manifest_is_its_keys() {
    for (manifest, keys) in pairs() {
        let of_manifest = answer(&manifest, "");

        assert_eq!(of_manifest.metrics, with_keys(&keys).solve().unwrap().metrics, "{keys}");
        assert!(!of_manifest.warnings.iter().any(|it| it.contains("manifest")), "{keys}");
    }
}

#[test]
fn a_printed_fragment_reads_back_as_the_same_autoscaler() {
    for (manifest, keys) in pairs() {
        // A window belongs to the user's own query, which keys alone do not have.
        let of_keys = (!keys.contains("metric_window")).then(|| with_keys(&keys));

        for model in [load(&manifest, "").unwrap()].into_iter().chain(of_keys) {
            assert_same(&load(model.manifest().unwrap(), "").unwrap(), &model);
        }
    }
}

#[test]
fn keys_overrule_a_manifest_and_its_fragment_keeps_the_rest() {
    let tuned = load(format!("{HPA}{MEMORY}{BEHAVIOR}"), "target = 0.45, min = 3").unwrap();
    let keys = format!("kind = 'hpa', min = 3, max = 12, target = '45%', {BEHAVIOR_KEYS}");
    assert_same(&tuned, &with_keys(&keys));

    let fragment = tuned.manifest().unwrap();
    for part in ["name: web", "minReplicas: 3", "averageUtilization: 45", "\"500Mi\""] {
        assert!(fragment.contains(part), "no {part} in {fragment}");
    }

    let fragment = load(KEDA, "target = 7").unwrap().manifest().unwrap();
    assert!(fragment.contains("value: \"7\"") && fragment.contains("queueName: \"no\""));
    assert!(!fragment.contains("sesame") && fragment.contains("# Keep your own host"));
}

#[test]
fn the_autoscaler_is_found_however_it_is_wrapped() {
    let indented = |object: &str| format!("- {}\n", object.trim().replace('\n', "\n  "));
    let status =
        "status: {currentReplicas: 3, lastScaleTime: 2026-01-01T00:00:00Z, conditions: null}";
    let list = format!(
        "kind: List\nitems:\n{}{}",
        indented(DEPLOYMENT),
        indented(&format!("{HPA}{status}"))
    );
    let json = r#"{"kind": "HorizontalPodAutoscaler", "spec":
        {"minReplicas": 2, "maxReplicas": 12, "targetCPUUtilizationPercentage": 60}}"#;
    let wide: Vec<u8> =
        format!("\u{feff}{HPA}").encode_utf16().flat_map(u16::to_le_bytes).collect();

    let plain = with_keys(HPA_KEYS);
    for text in [
        format!("---\n{DEPLOYMENT}---\n# none\n---{HPA}"),
        list,
        json.into(),
        HPA.replace('\n', "\r\n"),
    ] {
        assert_same(&load(text, "").unwrap(), &plain);
    }
    assert_same(&load(wide, "").unwrap(), &plain);

    let both = format!("{HPA}---{KEDA}");
    assert_same(&load(&both, "name = 'web'").unwrap(), &plain);
    assert_same(&load(&both, "kind = 'keda'").unwrap(), &with_keys(KEDA_KEYS));

    let owned = "metadata: {ownerReferences: [{kind: ScaledObject}]}";
    assert_same(
        &load(both.replace("metadata: {name: web}", owned), "").unwrap(),
        &with_keys(KEDA_KEYS),
    );
}

#[test]
fn a_container_s_concurrency_is_its_slots_unless_the_model_has_its_own() {
    let without = load_over(&TRAFFIC.replace("slots = 4, ", ""), KNATIVE, "").unwrap();
    assert_same(&without, &with_keys(KNATIVE_KEYS));

    let other = KNATIVE.replace("containerConcurrency: 4", "containerConcurrency: 50");
    assert_says(&answer(&other, "").notes, "not the containerConcurrency of 50");
}

#[test]
fn a_manifest_s_seconds_go_with_a_model_that_has_no_units() {
    let traffic = "arrivals.rate = 1\nservice.mean = 1\ntime.until = 60\noutput.costs = false";
    let answer = load_over(traffic, KNATIVE, "").unwrap().solve().unwrap();

    assert_says(&answer.notes, "taken as seconds");
}

#[test]
fn what_is_guessed_or_left_out_is_said() {
    assert_says(&answer(HPA, "").notes, "CPU utilisation is taken to be the share of busy slots");
    assert_says(&answer(KEDA, "").notes, "without those in service");

    let paused = "metadata: {annotations: {autoscaling.keda.sh/paused: 'true'}}";
    let outside = "metadata: {annotations: {autoscaling.knative.dev/minScale: '2'}}";
    for (manifest, said) in [
        (format!("{HPA}{MEMORY}"), "also scales on memory"),
        (HPA.replace("minReplicas", "minReplica"), "left out: spec.minReplica"),
        (
            format!("{KEDA}  - {{type: cron, metadata: {{desiredReplicas: '5'}}}}"),
            "the cron trigger",
        ),
        (format!("{KEDA}  advanced: {{scalingModifiers: {{formula: a}}}}"), "scalingModifiers"),
        (KEDA.replace("metadata: {name: worker}", paused), "autoscaling.keda.sh/paused"),
        (KNATIVE.replace("maxScale", "target-burst-capacity"), "target-burst-capacity"),
        (KNATIVE.replace("metadata: {name: hello}", outside), "under spec.template"),
    ] {
        assert_says(&answer(&manifest, "").warnings, said);
    }
}

#[test]
fn a_metric_of_unknown_meaning_is_asked_about() {
    let manifest =
        with_metric("{type: Pods, pods: {metric: {name: work}, target: {averageValue: 3}}}");
    let error = load(&manifest, "").unwrap_err();
    assert!(error.to_string().contains("not known what work measures"), "{error}");

    let keys = "kind = 'hpa', min = 2, max = 12, metric = 'present', target = 3";
    assert_same(&load(&manifest, "metric = 'present'").unwrap(), &with_keys(keys));
    assert_same(&load(&manifest, "target = '60%'").unwrap(), &with_keys(HPA_KEYS));
}

#[test]
fn what_is_no_manifest_of_an_autoscaler_is_refused() {
    let level =
        |n: usize| format!("a{n}: &a{n} [{}]\n", vec![format!("*a{}", n - 1); 9].join(", "));
    let bomb = format!("a0: &a0 [x]\n{}", (1..12).map(level).collect::<String>());
    let latency =
        "{type: prometheus, metadata: {query: 'sum(rate(wait_seconds_sum[1m]))', threshold: '1'}}";

    for (manifest, keys, said) in [
        (String::new(), "", "has no HorizontalPodAutoscaler"),
        (DEPLOYMENT.into(), "", "it has Deployment"),
        ("apiVersion: v1\nkind: Service".into(), "", "it has Service"),
        ("a: [1".into(), "", "no YAML or JSON"),
        (format!("{HPA}  minReplicas: 3"), "", "no YAML or JSON"),
        (HPA.replace(": 12", ": {{ .Values.max }}"), "", "helm template"),
        (format!("{{{{- if .Values.on }}}}{HPA}{{{{- end }}}}"), "", "helm template"),
        (bomb, "", "aliases"),
        ("[".repeat(10_000), "", "a.yaml"),
        ("#".repeat(4_000_001), "", "at most 4 MB"),
        (format!("{HPA}---{KEDA}"), "", "web (hpa), worker (keda)"),
        (HPA.into(), "kind = 'keda'", "there is web (hpa)"),
        (HPA.into(), "min = 13", "autoscaler.min is 13, and spec.maxReplicas is 12"),
        (HPA.replace(": 12", ": 1"), "", "spec.minReplicas is 2, and spec.maxReplicas is 1"),
        (HPA.replace(": 60", ": 0"), "", "averageUtilization"),
        (HPA.replace(": 60", ": 150"), "", "cannot pass 100%"),
        (with_metric(MEMORY.trim().trim_start_matches("- ")), "", "not modelled: memory"),
        (format!("{HPA}{}", BEHAVIOR.replace(": 45", ": 0")), "", "periodSeconds is 0"),
        (KEDA.replace(": 10", ": 0"), "", "spec.pollingInterval is 0"),
        (with_trigger(latency), "", "not known what the prometheus trigger measures"),
        (KNATIVE.replace("1m30s", "2s"), "", "autoscaling.knative.dev/window"),
        (KNATIVE.replace("maxScale", "class"), "", "not by Knative's own"),
    ] {
        let error = load(&manifest, keys).expect_err(said);

        assert_eq!(error.kind(), ErrorKind::Input);
        assert!(error.to_string().contains(said), "no {said} in {error}");
    }
}

#[test]
fn a_misspelt_target_is_named_and_a_rate_of_errors_is_not_taken_for_the_traffic() {
    let misspelt = with_trigger("{type: aws-sqs-queue, metadata: {queuelength: '2', queueURL: a}}");
    assert_says(&answer(&misspelt, "").warnings, "metadata.queuelength");

    let errors = r#"{type: prometheus, metadata: {query: 'sum(rate(hits{code=~"5.."}[1m]))', threshold: '1'}}"#;
    let why = load(with_trigger(errors), "").unwrap_err().to_string();
    assert!(why.contains("autoscaler.metric"), "{why}");
}

#[test]
fn shards_of_different_manifests_are_of_different_sweeps() {
    let folder = tempfile::tempdir().unwrap();
    let model = format!("{TRAFFIC}\nautoscaler.manifest = 'a.yaml'\nsweep.'fleet.slots' = [1, 2]");
    std::fs::write(folder.path().join("m.toml"), model).unwrap();

    let fingerprint = |manifest: &str| {
        std::fs::write(folder.path().join("a.yaml"), manifest).unwrap();
        Spec::read(folder.path().join("m.toml")).unwrap().sweep().unwrap().unwrap().fingerprint()
    };
    assert_eq!(fingerprint(HPA), fingerprint(&format!("# The same.\n{HPA}")));
    assert_ne!(fingerprint(HPA), fingerprint(&HPA.replace("60", "50")));
}
