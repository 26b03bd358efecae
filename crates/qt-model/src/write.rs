//! Laws as the text of a model file.

use qt_dist::PhaseType;

use crate::queue::Process;
use crate::{Error, Spec};

/// Every digit, so that the text reads back as the same law.
fn list(numbers: &[f64]) -> String {
    format!(
        "[{}]",
        numbers.iter().map(|number| format!("{:?}", number + 0.0)).collect::<Vec<_>>().join(", ")
    )
}

fn matrix(key: &str, rows: &[Vec<f64>]) -> String {
    format!(
        "{key} = [\n{}]\n",
        rows.iter().map(|row| format!("  {},\n", list(row))).collect::<String>()
    )
}

/// The keys of a table such as `[service]` that give this law; in seconds if `timed`.
pub fn phase_type_keys(law: &PhaseType, timed: bool) -> String {
    let unit = if timed { "unit = \"s\"\n" } else { "" };
    format!(
        "law = \"phase-type\"\n{unit}start = {}\n{}",
        list(law.start()),
        matrix("generator", &law.generator())
    )
}

/// The same for a fitted law or process, in seconds.
pub(crate) fn keys(process: &Process) -> String {
    let law = match process {
        Process::Map(map) => {
            return format!(
                "law = \"map\"\nunit = \"s\"\n{}{}",
                matrix("d0", &map.d0()),
                matrix("d1", &map.d1())
            );
        }
        Process::Gaps(law) => law,
    };
    match law.phase_type().filter(|_| law.name() != "gamma") {
        _ if law.is_exponential() => format!("mean = \"{:?}s\"\n", law.mean()),
        Some(phases) => phase_type_keys(&phases, true),
        None => {
            format!("law = {:?}\nmean = \"{:?}s\"\ncv = {:?}\n", law.name(), law.mean(), law.cv())
        }
    }
}

/// One law, read from a table.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct LawTable {
    /// The law; of one gap, if the table is a MAP.
    pub law: qt_dist::Law,
    /// Whether its times are in seconds.
    pub timed: bool,
    /// The shape that was assumed, if it was given by two moments.
    pub assumed: Option<String>,
}

impl Spec {
    /// The law under a table such as `law`, which has the same keys as `[service]`.
    #[doc(hidden)]
    pub fn law(&self, table: &str) -> Result<LawTable, Error> {
        let (units, root) =
            (crate::units::Units::default(), crate::parse::Field::alone("", &self.root));
        let table =
            root.get(table).ok_or_else(|| Error::input("there is no law; give at least --mean"))?;
        crate::parse::check_law(&table)?;
        if let Some(field) = ["load", "speed", "schedule"].iter().find_map(|key| table.get(key)) {
            return Err(
                field.refuse(format!("{} belongs to a queue, not to a law alone", field.path))
            );
        }
        let parsed = crate::parse::law::process(&table, &units, " (--mean or --rate)")?;
        Ok(LawTable { law: parsed.process.gap(), timed: units.timed(), assumed: parsed.assumed })
    }
}
