//! The table `[autoscaler]`, and the manifest that it may name.
//!
//! `manifest` turns a manifest into the keys that say the same. `settings` lays the table over them, and
//! each kind reads what it needs from there.

mod hpa;
mod knative;
mod manifest;
mod on_demand;
mod settings;

use std::sync::Arc;

use qt_des::fleet::policy::Outline;

use self::settings::{Deployed, Settings};
use super::context::Context;
use super::field::Field;
use crate::error::Error;
use crate::error::of_autoscaler::AutoscalerProblem;
use crate::remark::of_autoscaler::AutoscalerNote;
use crate::spec::Spec;
use crate::spec::keys::autoscaler::{KIND, MANIFEST, MAX, MIN, NAME};
use crate::spec::keys::key::Key;
use crate::system::autoscaler::Autoscaler;
use crate::vocabulary::fleet::{KINDS, Kind};

/// What `[fleet]` says of its replicas. A manifest may fill the holes.
pub(super) struct Sizes {
    pub start: Option<usize>,
    pub slots: Option<usize>,
}

pub(super) fn autoscaler(
    spec: &Spec,
    table: &Field,
    sizes: &mut Sizes,
    context: &mut Context,
) -> Result<Autoscaler, Error> {
    let named = table.optional(KIND, |kind| kind.choice(&KINDS))?;
    let deployed = match table.get(MANIFEST) {
        Some(file) => manifest::read(spec, table, &file, named, &mut context.remarks)?,
        None => Deployed::default(),
    };

    let kind = deployed.kind.or(named).ok_or_else(|| table.refuse(AutoscalerProblem::NoKind))?;
    refuse_strays(table, kind)?;

    if let (Some(slots), Some(limit)) = (sizes.slots, deployed.slots)
        && slots != limit
    {
        context.remarks.note(AutoscalerNote::SlotsOverrule { slots, limit }.into());
    }
    sizes.slots = sizes.slots.or(deployed.slots);

    let origin = Arc::new(deployed.origin.clone());
    let mut settings = Settings::new(table, &deployed, context);
    let autoscaler = match kind {
        Kind::OnDemand => return on_demand::on_demand(table, context).map(Autoscaler::OnDemand),
        Kind::Hpa => Autoscaler::Hpa(hpa::hpa(&mut settings)?, origin),
        Kind::Keda => Autoscaler::Keda(hpa::keda(&mut settings)?, origin),
        Kind::Knative => {
            let (knative, annotated) = knative::knative(&mut settings, sizes.slots.unwrap_or(1))?;
            Autoscaler::Knative(knative, annotated, origin)
        }
    };

    settings.state_assumptions();

    let Outline { least, most, .. } = autoscaler.outline();
    sizes.start = sizes.start.or(deployed.start.map(|start| start.clamp(least, most)));
    Ok(autoscaler)
}

/// Refuses a key of another kind, which nothing would read.
fn refuse_strays(table: &Field, kind: Kind) -> Result<(), Error> {
    if let Some(name) = table.get(NAME).filter(|_| !table.has(MANIFEST)) {
        return Err(name.refuse(AutoscalerProblem::NameWithoutManifest));
    }

    let Some((name, field)) = table.entries().find(|(name, _)| !takes(kind, name)) else {
        return Ok(());
    };
    let owners = KINDS.rows.iter().filter(|row| takes(row.value, name)).map(|row| row.name);

    Err(field.refuse(AutoscalerProblem::OfAnotherKind {
        key: field.path.clone(),
        kind: kind.name(),
        owners: owners.collect::<Vec<_>>().join(" or "),
    }))
}

fn takes(kind: Kind, name: &str) -> bool {
    const OF_ALL: &[Key] = &[KIND, MANIFEST, NAME, MIN, MAX];

    let own: &[&[Key]] = match kind {
        Kind::Hpa => &[hpa::KEYS, hpa::OF_BEHAVIOR],
        Kind::Keda => &[hpa::KEYS, hpa::OF_BEHAVIOR, hpa::OF_KEDA],
        Kind::Knative => &[knative::KEYS],
        Kind::OnDemand => &[on_demand::KEYS],
    };
    own.iter().copied().flatten().chain(OF_ALL).any(|key| key.name == name)
}
