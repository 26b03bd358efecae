//! Kendall's notation: arrivals / service / servers / capacity / population / discipline + patience.

use crate::error::Error;
use crate::error::notation::NotationProblem;
use crate::place::Place;
use crate::units::text::shortened;
use crate::vocabulary::discipline::DISCIPLINES;

const SEPARATORS: [char; 2] = ['/', '|'];

const FEWEST_FIELDS: usize = 3;
const ALL_FIELDS: usize = 6;

/// A misspelt letter is still taken for one if it is no longer than this.
const LONGEST_SLIP: usize = 4;

const UNLIMITED: [&str; 5] = ["inf", "∞", "oo", "infinity", "unlimited"];

/// What the notation says, to be held against the other keys.
#[derive(Debug, Clone)]
pub(crate) struct Kendall {
    pub place: Place,
    pub arrivals: Option<Claim>,
    pub service: Option<Claim>,
    pub patience: Option<Claim>,
    pub servers: Count,
    pub capacity: Count,
    pub population: Count,
    pub discipline: Option<String>,
}

/// What a letter says of a law.
#[derive(Debug, Clone)]
pub(crate) struct Claim {
    pub letter: Letter,
    pub typed: String,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Letter {
    Markov,
    Deterministic,
    General,
    Independent,
    PhaseType,
    Erlang { phases: Option<usize> },
    Hyper { branches: Option<usize> },
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Count {
    Absent,
    /// A letter, such as the `N` of `M/M/c/N`.
    Symbol,
    /// The last `c` of `M/M/c/c`.
    SameAsServers,
    Unlimited,
    Given(String),
}

impl Kendall {
    pub fn parse(text: &str) -> Result<Self, Error> {
        let place = Place::flag(&shortened(text));
        Self::at(text, &place).map_err(|problem| Error::new(problem).at(&place))
    }

    fn at(text: &str, place: &Place) -> Result<Self, NotationProblem> {
        let (main, patience) = text.split_once('+').unwrap_or((text, ""));
        let [arrivals, service, servers, capacity, population, discipline] = all_fields(main)?;

        let has_no_room = is_symbol(capacity) && (capacity == servers || capacity == "c");
        let usual_name = DISCIPLINES.find(discipline).map_or(discipline, |row| row.name);

        Ok(Self {
            place: place.clone(),
            arrivals: Claim::read(arrivals)?,
            service: Claim::read(service)?,
            patience: Claim::read(patience.trim())?,
            servers: Count::read(servers),
            capacity: if has_no_room { Count::SameAsServers } else { Count::read(capacity) },
            population: Count::read(population),
            discipline: (!discipline.is_empty()).then(|| usual_name.to_owned()),
        })
    }

    /// The letters of the laws, as they were typed.
    pub fn letters(&self) -> [Option<&str>; 3] {
        let claims = [&self.arrivals, &self.service, &self.patience];
        claims.map(|claim| claim.as_ref().map(|claim| claim.typed.as_str()))
    }
}

fn fields(text: &str) -> Vec<&str> {
    text.split(SEPARATORS).map(str::trim).collect()
}

/// The six fields, with those that were left out empty.
fn all_fields(text: &str) -> Result<[&str; ALL_FIELDS], NotationProblem> {
    let mut given = fields(text);
    if !(FEWEST_FIELDS..=ALL_FIELDS).contains(&given.len()) {
        return Err(NotationProblem::FieldCount);
    }

    // Books often leave out the empty fields before a discipline.
    let mut all = [""; ALL_FIELDS];
    if given.len() > FEWEST_FIELDS
        && let Some(discipline) = given.pop_if(|last| DISCIPLINES.find(last).is_some())
    {
        all[ALL_FIELDS - 1] = discipline;
    }

    all[..given.len()].copy_from_slice(&given);
    Ok(all)
}

/// Whether some text is meant as Kendall notation rather than as a path, even if it has a slip in it.
pub(super) fn is_meant(text: &str) -> bool {
    if text.contains('|') {
        return true;
    }

    let fields = fields(text);
    let [arrivals, service, rest @ ..] = &fields[..] else { return false };
    let laws = [arrivals, service];

    let starts_as_word = |field: &&&str| field.starts_with(|mark: char| mark.is_ascii_alphabetic());
    let is_letter = |field: &&&str| Letter::read(field).is_some();
    if text.contains(".toml") || !laws.iter().all(starts_as_word) || !laws.iter().any(is_letter) {
        return false;
    }

    // A longer word, as in `M/Lognormal/4`, passes if servers follow it.
    let is_near_letter = |field: &&&str| is_letter(field) || field.len() <= LONGEST_SLIP;
    laws.iter().all(is_near_letter) || rest.first().is_some_and(|third| is_count(third))
}

fn is_count(field: &str) -> bool {
    let count = field.split('+').next().unwrap_or_default();

    match Count::read(count) {
        Count::Given(number) => number.chars().all(|digit| digit.is_ascii_digit()),
        Count::Symbol | Count::SameAsServers | Count::Unlimited => true,
        Count::Absent => false,
    }
}

fn is_symbol(field: &str) -> bool {
    field.len() == 1 && field.starts_with(|mark: char| mark.is_ascii_alphabetic())
}

impl Count {
    fn read(field: &str) -> Self {
        if field.is_empty() {
            Self::Absent
        } else if is_symbol(field) {
            Self::Symbol
        } else if UNLIMITED.contains(&field.to_lowercase().as_str()) {
            Self::Unlimited
        } else {
            Self::Given(field.to_owned())
        }
    }
}

impl Claim {
    fn read(field: &str) -> Result<Option<Self>, NotationProblem> {
        if field.is_empty() {
            return Ok(None);
        }

        match Letter::read(field) {
            Some(letter) => Ok(Some(Self { letter, typed: field.to_owned() })),
            None => Err(NotationProblem::UnknownLetter { letter: field.to_owned() }),
        }
    }
}

impl Letter {
    fn read(text: &str) -> Option<Self> {
        let text = text.to_lowercase().replace('_', "");

        match text.as_str() {
            "m" => Some(Self::Markov),
            "d" => Some(Self::Deterministic),
            "g" | "map" => Some(Self::General),
            "gi" => Some(Self::Independent),
            "ph" => Some(Self::PhaseType),
            other => Self::with_index(other),
        }
    }

    /// `e4` and `h2`; or `er`, `hk` and the like, which leave the number open.
    fn with_index(text: &str) -> Option<Self> {
        let (initial, index) = text.split_at_checked(1)?;
        let count = match index {
            "" | "r" | "k" | "n" | "m" => None,
            number => Some(number.parse().ok().filter(|&count| count > 0)?),
        };

        match initial {
            "e" => Some(Self::Erlang { phases: count }),
            "h" => Some(Self::Hyper { branches: count }),
            _ => None,
        }
    }
}
