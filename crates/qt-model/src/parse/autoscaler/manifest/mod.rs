//! From a manifest to the keys that say the same. This file finds the autoscaler among its objects.

mod behavior;
mod guess;
mod hpa;
mod keda;
mod knative;
mod metrics;
mod reader;
mod triggers;

use self::reader::{Reader, at, text_at};
use super::settings::Deployed;
use crate::error::Error;
use crate::error::of_autoscaler::AutoscalerProblem;
use crate::parse::field::Field;
use crate::place::Place;
use crate::remark::Remarks;
use crate::spec::Spec;
use crate::spec::keys::autoscaler::NAME;
use crate::spec::tree::Node;
use crate::system::fragment::Origin;
use crate::units::text::listed_briefly;
use crate::vocabulary::fleet::Kind;

/// An object that sets an autoscaler.
struct Found<'a> {
    kind: Kind,
    object: Field<'a>,
}

/// `file` is the key that names it, and `named` the kind that the table asks for.
pub(super) fn read(
    spec: &Spec,
    table: &Field,
    file: &Field,
    named: Option<Kind>,
    remarks: &mut Remarks,
) -> Result<Deployed, Error> {
    let path = spec.path_of(file.node).ok_or_else(|| file.must("the path of a file"))?;
    let documents = spec.manifests.documents(&path)?;
    let objects: Vec<Field> = documents.iter().flat_map(objects_in).map(Field::top).collect();

    let name = table.optional(NAME, Field::text)?;
    let Found { kind, object } = choose(&objects, named, name.as_deref())
        .map_err(|problem| Error::new(problem).at(&Place::path(&path)))?;

    let origin = Origin {
        api_version: text_at(&object, &["apiVersion"]),
        kind: text_at(&object, &["kind"]),
        name: name_of(&object),
        namespace: text_at(&object, &["metadata", "namespace"]),
        metrics: None,
    };
    let deployed = Deployed { kind: Some(kind), origin, ..Deployed::default() };
    let mut reader = Reader { table, deployed, remarks, left_out: Vec::new() };

    match kind {
        Kind::Keda => keda::read(&object, &mut reader)?,
        Kind::Knative => knative::read(&object, &objects, &mut reader)?,
        Kind::Hpa | Kind::OnDemand => hpa::read(&object, &mut reader)?,
    }
    Ok(reader.finish())
}

/// A document is an object, or a list of them as `kubectl get` prints it.
fn objects_in(document: &Node) -> &[Node] {
    document.named("items").unwrap_or(document).items()
}

fn choose<'a>(
    objects: &[Field<'a>],
    named: Option<Kind>,
    name: Option<&str>,
) -> Result<Found<'a>, AutoscalerProblem> {
    let found = |object: &Field<'a>| Some(Found { kind: kind_of(object)?, object: object.clone() });
    let all: Vec<Found> = objects.iter().filter_map(found).collect();

    if all.is_empty() {
        let mut kinds: Vec<String> =
            objects.iter().filter_map(|it| text_at(it, &["kind"])).collect();
        kinds.sort();
        kinds.dedup();
        return Err(AutoscalerProblem::NoAutoscaler { others: listed_briefly(&kinds) });
    }

    let there = labels(&all);
    let is_asked = |it: &Found| {
        let has_name =
            |name| name_of(&it.object).as_deref() == Some(name) || full_name(&it.object) == name;
        named.is_none_or(|kind| kind == it.kind) && name.is_none_or(has_name)
    };
    let mut asked: Vec<Found> = all.into_iter().filter(is_asked).collect();

    // A cluster also lists the HPA that KEDA makes, and the revisions of a service.
    if asked.iter().any(|it| !is_derived(&it.object)) {
        asked.retain(|it| !is_derived(&it.object));
    }

    match asked.len() {
        0 => Err(AutoscalerProblem::NotInManifest { there }),
        1 => Ok(asked.remove(0)),
        _ => Err(AutoscalerProblem::Several { there: labels(&asked) }),
    }
}

fn kind_of(object: &Field) -> Option<Kind> {
    let version = text_at(object, &["apiVersion"]).unwrap_or_default();

    match text_at(object, &["kind"])?.as_str() {
        "HorizontalPodAutoscaler" => Some(Kind::Hpa),
        "ScaledObject" => Some(Kind::Keda),
        "Service" | "Configuration" | "Revision" if version.starts_with("serving.knative.dev/") => {
            Some(Kind::Knative)
        }
        _ => None,
    }
}

fn is_derived(object: &Field) -> bool {
    let is_autoscaler = |owner: &Field| kind_of(owner).is_some();

    at(object, &["metadata", "ownerReferences"])
        .is_some_and(|it| it.items().iter().any(is_autoscaler))
}

fn name_of(object: &Field) -> Option<String> {
    text_at(object, &["metadata", "name"])
}

/// With its namespace, if it has one.
fn full_name(object: &Field) -> String {
    let parts = [text_at(object, &["metadata", "namespace"]), name_of(object)];

    parts.into_iter().flatten().collect::<Vec<_>>().join("/")
}

fn labels(all: &[Found]) -> String {
    let label = |it: &Found| format!("{} ({})", full_name(&it.object), it.kind.name());

    listed_briefly(&all.iter().map(label).collect::<Vec<_>>())
}
