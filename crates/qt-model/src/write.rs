//! Laws as the text of a model file.

use qt_dist::{Law, PhaseType};

use crate::system::process::Process;

/// The keys of a table such as `[service]` that give this law; in seconds if `timed`.
pub fn phase_type_keys(law: &PhaseType, timed: bool) -> String {
    let unit = if timed { "unit = \"s\"\n" } else { "" };
    let start = list(law.start());
    let generator = matrix("generator", &law.generator());

    format!("law = \"phase-type\"\n{unit}start = {start}\n{generator}")
}

/// The same for a fitted process, in seconds.
pub(crate) fn process_keys(process: &Process) -> String {
    match process {
        Process::Gaps(law) => law_keys(law),
        Process::Map(map) => {
            let silent = matrix("d0", &map.d0());
            let arriving = matrix("d1", &map.d1());
            format!("law = \"map\"\nunit = \"s\"\n{silent}{arriving}")
        }
    }
}

/// The same for a fitted law, in seconds.
pub(crate) fn law_keys(law: &Law) -> String {
    let mean = format!("mean = \"{:?}s\"\n", law.mean());
    if law.is_exponential() {
        return mean;
    }

    // A gamma law may happen to be an Erlang law of many phases, which two numbers say better.
    match law.phase_type().filter(|_| law.name() != "gamma") {
        Some(phases) => phase_type_keys(&phases, true),
        None => format!("law = {:?}\n{mean}cv = {:?}\n", law.name(), law.cv()),
    }
}

/// Every digit, so that the text reads back as the same law.
fn list(numbers: &[f64]) -> String {
    // Adding 0 turns −0 into 0.
    let texts: Vec<String> = numbers.iter().map(|number| format!("{:?}", number + 0.0)).collect();
    format!("[{}]", texts.join(", "))
}

fn matrix(key: &str, rows: &[Vec<f64>]) -> String {
    let rows: String = rows.iter().map(|row| format!("  {},\n", list(row))).collect();
    format!("{key} = [\n{rows}]\n")
}
