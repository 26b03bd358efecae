//! The warnings and failures of a sweep, gathered point by point into a few lines.

use qt_report::internal::Outcome;

use crate::failure::Failure;

/// The most different warnings shown. More would push the rows off the screen.
const MOST_WARNINGS: usize = 20;

#[derive(Default)]
pub struct Summary {
    planned_points: usize,
    /// Fewer than were planned, if the sweep was interrupted.
    points: usize,
    warnings: Vec<Warning>,
    unshown_warnings: usize,
    failed_points: usize,
    /// The first of the failures with the worst status.
    worst: Option<Failed>,
}

struct Warning {
    text: String,
    /// The first point that it came from.
    point: String,
    /// How many more it came from.
    repeats: usize,
}

struct Failed {
    point: String,
    failure: Failure,
}

impl Summary {
    pub fn new(planned_points: usize) -> Self {
        Self { planned_points, ..Self::default() }
    }

    pub fn add(&mut self, outcome: &Outcome) {
        self.points += 1;
        match &outcome.result {
            Ok(reply) => {
                for warning in reply.report().warnings() {
                    self.add_warning(warning, outcome);
                }
            }
            Err(error) => self.add_failure(error.clone().into(), outcome),
        }
    }

    fn add_warning(&mut self, text: &str, outcome: &Outcome) {
        if let Some(known) = self.warnings.iter_mut().find(|known| known.text == text) {
            known.repeats += 1;
        } else if self.warnings.len() < MOST_WARNINGS {
            self.warnings.push(Warning {
                text: text.into(),
                point: outcome.point_text(),
                repeats: 0,
            });
        } else {
            self.unshown_warnings += 1;
        }
    }

    fn add_failure(&mut self, failure: Failure, outcome: &Outcome) {
        self.failed_points += 1;
        if self.worst.as_ref().is_none_or(|worst| failure.status > worst.failure.status) {
            self.worst = Some(Failed { point: outcome.point_text(), failure });
        }
    }

    pub fn has_answer(&self) -> bool {
        self.failed_points < self.points
    }

    /// Each warning once.
    pub fn warnings(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for Warning { text, point, repeats } in &self.warnings {
            lines.push(match repeats {
                0 => format!("at {point}: {text}"),
                _ => format!("at {point} and {repeats} more: {text}"),
            });
        }

        let unshown = self.unshown_warnings;
        if unshown > 0 {
            lines.push(format!("{unshown} more warnings are in the output of --format json"));
        }
        lines
    }

    /// A failure, if any point has no answer.
    pub fn verdict(self) -> Result<(), Failure> {
        if self.points < self.planned_points {
            return Err(Failure::no_answer(format!(
                "the sweep was interrupted after {} of {} points",
                self.points, self.planned_points
            )));
        }

        let Some(Failed { point, failure }) = self.worst else { return Ok(()) };
        let message = format!(
            "{} of {} points have no answer. At {point}: {}",
            self.failed_points, self.points, failure.message
        );
        Err(Failure { message, ..failure })
    }
}
