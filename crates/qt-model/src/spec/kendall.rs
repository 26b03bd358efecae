//! Kendall's notation: arrivals / service / servers / capacity / population / discipline.

use qt_dist::Law;

use super::{Node, Place, Spec};
use crate::Error;
use crate::model::Station;
use crate::queue::{Process, usual_name};
use crate::units::rounded;

const TABLES: [&str; 3] = ["arrivals", "service", "patience"];
const COUNTS: [(&str, &str); 3] =
    [("servers", "--servers"), ("capacity", "--capacity"), ("population", "--population")];

#[derive(Debug, Clone, Copy, PartialEq)]
enum Letter {
    Markov,
    Deterministic,
    General,
    Independent,
    PhaseType,
    Erlang(Option<usize>),
    Hyper(Option<usize>),
}

/// What the notation claims, to be held against the other keys.
#[derive(Debug, Clone)]
pub(crate) struct Kendall {
    place: Place,
    letters: [Option<(Letter, String)>; 3],
    /// The counts that were given as a letter, such as the `N` of `M/M/c/N`.
    unknowns: Vec<usize>,
}

fn letter(text: &str) -> Option<Letter> {
    let text = text.to_lowercase().replace('_', "");
    let phases = |rest: &str| {
        if matches!(rest, "" | "r" | "k" | "n" | "m") {
            Some(None)
        } else {
            rest.parse().ok().filter(|&count| count > 0).map(Some)
        }
    };
    Some(match text.as_str() {
        "m" => Letter::Markov,
        "d" => Letter::Deterministic,
        "g" | "map" => Letter::General,
        "gi" => Letter::Independent,
        "ph" => Letter::PhaseType,
        _ => text
            .strip_prefix('e')
            .and_then(phases)
            .map(Letter::Erlang)
            .or_else(|| text.strip_prefix('h').and_then(phases).map(Letter::Hyper))?,
    })
}

impl Spec {
    /// Whether some text is meant as Kendall notation rather than as a path.
    #[doc(hidden)]
    pub fn is_kendall(text: &str) -> bool {
        let fields: Vec<&str> = text.split(['/', '|']).map(str::trim).collect();
        text.contains('|')
            || (fields.len() > 1
                && !text.contains(".toml")
                && fields[..2].iter().all(|field| {
                    (1..=4).contains(&field.len())
                        && field.starts_with(|c: char| c.is_ascii_alphabetic())
                })
                && (letter(fields[0]).is_some() || letter(fields[1]).is_some()))
    }

    /// Sets the keys that notation such as `M/M/2/5`, `M|G|2|8||LCFS` or `M/M/c+M` gives. Its letters
    /// are checked against the laws when the model is built.
    pub fn set_kendall(&mut self, text: &str) -> Result<(), Error> {
        let origin: String = text.chars().take(60).collect();
        let mut kendall = Kendall {
            place: Place::Flag(origin.as_str().into()),
            letters: Default::default(),
            unknowns: Vec::new(),
        };
        let refuse = |message: String| Error::input(format!("{origin}: {message}"));
        let (main, patience) = text.split_once('+').unwrap_or((text, ""));
        let mut fields: Vec<&str> = main.split(['/', '|']).map(str::trim).collect();
        // Books often leave out the empty fields before a discipline.
        if (4..6).contains(&fields.len())
            && fields.last().is_some_and(|last| usual_name(last).is_some())
        {
            fields.splice(fields.len() - 1..fields.len() - 1, vec![""; 6 - fields.len()]);
        }
        if !(3..=6).contains(&fields.len()) {
            return Err(refuse("Kendall notation has from 3 to 6 fields: arrivals/service/servers/capacity/population/discipline".into()));
        }
        fields.resize(6, "");
        for (slot, name) in kendall
            .letters
            .iter_mut()
            .zip([fields[0], fields[1], patience.trim()])
            .filter(|(_, name)| !name.is_empty())
        {
            let unknown = || {
                refuse(format!(
                    "{name:?} is not a law; the letters are M, D, G, GI, Ph, Er and Hr, as in E4 or H2"
                ))
            };
            *slot = Some((letter(name).ok_or_else(unknown)?, name.to_owned()));
        }
        for (at, (&field, (key, _))) in
            fields[2..].iter().zip(COUNTS).enumerate().filter(|(_, (field, _))| !field.is_empty())
        {
            let is_symbol =
                field.len() == 1 && field.starts_with(|c: char| c.is_ascii_alphabetic());
            let unlimited = ["inf", "∞", "oo", "infinity", "unlimited"]
                .contains(&field.to_lowercase().as_str());
            match (at, is_symbol, unlimited) {
                (1, true, _) if field == fields[2] || field == "c" => {
                    self.set_from("queue.capacity", &origin, &["c"], true)?
                }
                (_, true, _) => kendall.unknowns.push(at),
                (2, _, true) => self
                    .root
                    .child("queue", &kendall.place)
                    .into_iter()
                    .for_each(|queue| queue.remove(|key, _| key == "population")),
                _ => self.set_from(
                    &format!("queue.{key}"),
                    &origin,
                    &[if unlimited { "unlimited" } else { field }],
                    false,
                )?,
            }
        }
        if !fields[5].is_empty() {
            self.set_from(
                "queue.discipline",
                &origin,
                &[usual_name(fields[5]).unwrap_or(fields[5])],
                true,
            )?;
        }
        self.kendall = Some(kendall);
        Ok(())
    }
}

impl Kendall {
    /// The letters of the laws, as they were typed.
    pub fn letters(&self) -> [Option<&str>; 3] {
        self.letters.each_ref().map(|letter| Some(letter.as_ref()?.1.as_str()))
    }
    fn refuse(&self, message: String) -> Error {
        Error::input(message).at(&self.place)
    }

    /// The keys with the laws that the letters name, or what a letter still needs.
    pub fn completed(&self, spec: &Spec) -> Result<Spec, Error> {
        let mut spec = spec.clone();
        let has = |spec: &Spec, table: &str, key: &str| {
            spec.root.get(table).is_some_and(|table| table.get(key).is_some())
        };
        for (table, (letter, name)) in TABLES
            .into_iter()
            .zip(&self.letters)
            .filter_map(|(table, letter)| Some((table, letter.as_ref()?)))
        {
            let logged = spec.root.get("log").is_some()
                && spec.root.get(table).is_none()
                && table != "patience";
            let cv_flag = if table == "patience" {
                "--set patience.cv=X".into()
            } else {
                format!("--{}-cv", table.trim_end_matches('s'))
            };
            let (has_law, has_cv) = (has(&spec, table, "law"), has(&spec, table, "cv"));
            let keys: Vec<(&str, String)> = match letter {
                Letter::General | Letter::Independent | Letter::PhaseType if logged => continue,
                _ if logged => return Err(self.refuse(format!("{name} contradicts the log, which has its own {table}; write G"))),
                _ if table == "patience" && spec.root.get(table).is_none() => return Err(self.refuse(format!("+{name} needs a mean patience; give --patience"))),
                _ if has_law => continue,
                Letter::Erlang(Some(phases)) if !has_cv => vec![("law", "erlang".into()), ("phases", phases.to_string())],
                Letter::Erlang(None) if has(&spec, table, "phases") && !has_cv => vec![("law", "erlang".into())],
                Letter::Deterministic if !has_cv => vec![("law", "deterministic".into())],
                Letter::Markov => continue,
                _ if has_cv => continue,
                Letter::Erlang(_) => return Err(self.refuse(format!("{name} needs its phases; write them, as in E4, or give {cv_flag}"))),
                _ => return Err(self.refuse(format!("{name} needs more than a mean; give {cv_flag}, or a law with --set {table}.law=NAME"))),
            };
            keys.iter().try_for_each(|(key, value)| {
                spec.put(&[table, key], Node::typed(value, &self.place))
            })?;
        }
        for &at in self.unknowns.iter().filter(|&&at| at > 0) {
            let ((key, flag), sized) =
                (COUNTS[at], spec.root.get("size").and_then(|size| size.get("vary")?.scalar()));
            let is_given =
                has(&spec, "queue", key) || (at == 1 && has(&spec, "queue", "waiting_room"));
            if !is_given && sized.as_deref() != Some(key) {
                return Err(self.refuse(format!(
                    "the {key} is only a letter; write the number, or give {flag}"
                )));
            }
        }
        Ok(spec)
    }

    /// Refuses a law that its letter does not describe.
    pub fn check(&self, station: &Station) -> Result<(), Error> {
        let queue = &station.queue;
        for class in &queue.classes {
            let sides = [
                Some(class.arrivals.clone()),
                Some(Process::Gaps(class.service.clone())),
                queue.patience.clone().map(Process::Gaps),
            ];
            for ((table, claim), side) in TABLES.iter().zip(&self.letters).zip(sides) {
                let Some(((letter, name), side)) = claim.as_ref().zip(side) else { continue };
                let law: Law = side.gap();
                let (branches, stages) =
                    (law.erlang_branches().unwrap_or_default(), law.cv().powi(-2));
                let (holds, means) = match *letter {
                    Letter::General => continue,
                    _ if !side.is_renewal() => (false, "independent gaps".into()),
                    Letter::Markov => (law.is_exponential(), "exponential, with cv 1".into()),
                    Letter::Deterministic => (law.cv() == 0.0, "constant, with cv 0".into()),
                    Letter::PhaseType => (law.phase_type().is_some(), "phase-type".into()),
                    Letter::Erlang(None) => (
                        !branches.is_empty() && stages > 0.999,
                        "Erlang, with a cv of at most 1".into(),
                    ),
                    Letter::Erlang(Some(phases)) => {
                        let cv = rounded((phases as f64).powf(-0.5), 4);
                        (
                            !branches.is_empty() && (stages / phases as f64 - 1.0).abs() < 0.01,
                            format!("Erlang, with cv {cv}"),
                        )
                    }
                    Letter::Hyper(count) => {
                        let sound = law
                            .phase_type()
                            .is_some_and(|own| count.is_none_or(|count| count >= own.phases()))
                            && stages < 1.001;
                        (sound, "hyperexponential, with a cv above 1".into())
                    }
                    Letter::Independent => continue,
                };
                if !holds {
                    let own = format!(
                        "{} with cv {}",
                        if side.is_renewal() { law.name() } else { "correlated" },
                        rounded(law.cv(), 4)
                    );
                    return Err(self.refuse(format!("{name} means {means}, which contradicts the {table} given ({own}); write G, or remove the flag or key")));
                }
            }
        }
        Ok(())
    }
}
