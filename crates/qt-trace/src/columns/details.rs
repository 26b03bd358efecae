//! The further columns: waits, outcomes, servers, classes, widths and tokens. None is found unasked.

use super::{Chooser, Lengths, TokenColumns};
use crate::cell::{Mark, header_unit};
use crate::message::{DetailProblem, Role};
use crate::{DetailsRead, Error, Options};

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct DetailColumns {
    pub waits: Option<Waits>,
    pub outcome: Option<usize>,
    pub server: Option<usize>,
    pub class: Option<usize>,
    pub width: Option<Widths>,
    pub tokens: Option<TokenColumns>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Waits {
    Lengths(Lengths),
    /// The times at which service began, written as the arrival times are.
    Starts {
        column: usize,
    },
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Widths {
    pub column: usize,
    pub mark: Mark,
}

impl DetailColumns {
    /// `wait_unit` is that of the log's format, if it has one.
    pub fn choose(
        chooser: &mut Chooser,
        options: &Options,
        wait_unit: Option<f64>,
    ) -> Result<Self, Error> {
        let head = chooser.head;
        let find = |name: &Option<String>| name.as_deref().map(|name| head.find(name)).transpose();

        match (&options.outcome_column, options.abandoned.is_empty()) {
            (Some(_), true) => return Err(DetailProblem::NoAbandonedValue.into()),
            (None, false) => return Err(DetailProblem::NoOutcomeColumn.into()),
            (Some(_), false) | (None, true) => (),
        }

        let waits = match (find(&options.wait_column)?, find(&options.start_column)?) {
            (None, None) => None,
            (Some(column), None) => {
                // Waits are in the unit that was given for durations, unless their name has its own.
                let has_own_unit = header_unit(head.name(column)).is_some();
                let unit = wait_unit.or(options.duration_unit.filter(|_| !has_own_unit));
                Some(Waits::Lengths(chooser.lengths(Role::Waits, column, unit)))
            }
            (None, Some(column)) => Some(Waits::Starts { column }),
            (Some(_), Some(_)) => return Err(DetailProblem::WaitsAndStarts.into()),
        };

        let widths = |column| Widths { column, mark: head.guess_mark(column).mark };
        Ok(Self {
            waits,
            outcome: find(&options.outcome_column)?,
            server: find(&options.server_column)?,
            class: find(&options.class_column)?,
            width: find(&options.width_column)?.map(widths),
            tokens: TokenColumns::choose(chooser, options)?,
        })
    }

    /// The columns that can have no other role.
    pub fn taken(&self) -> Vec<usize> {
        let wait = self.waits.map(|waits| match waits {
            Waits::Lengths(lengths) => lengths.column,
            Waits::Starts { column } => column,
        });
        let width = self.width.map(|widths| widths.column);

        let of_tokens = self.tokens.iter().flat_map(TokenColumns::taken);

        let others = [wait, width, self.outcome, self.server, self.class];
        others.into_iter().flatten().chain(of_tokens).collect()
    }

    pub fn read(&self) -> DetailsRead {
        DetailsRead {
            waits: self.waits.is_some(),
            outcomes: self.outcome.is_some(),
            servers: self.server.is_some(),
            classes: self.class.is_some(),
            widths: self.width.is_some(),
            tokens: self.tokens.is_some(),
        }
    }
}
