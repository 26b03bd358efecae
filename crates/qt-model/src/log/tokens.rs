//! The tokens of a log's rows, as a language-model server takes them.

use std::sync::Arc;

use qt_des::fleet::batching::Tokens;
use qt_trace::Usage;

use super::logged::Logged;
use crate::error::Error;
use crate::error::of_batching::BatchingProblem;
use crate::place::Place;
use crate::remark::Remarks;
use crate::remark::of_batching::BatchingNote;

/// In order of arrival. A server with this `memory` must be able to hold each.
pub(crate) fn rows_of(
    logged: &Logged,
    memory: Option<u64>,
    remarks: &mut Remarks,
) -> Result<Arc<[Tokens]>, Error> {
    let usages = logged.data.log.usages();
    let refuse = |problem| Err(Error::new(problem).at(&Place::path(&logged.data.name)));
    if usages.is_empty() {
        return refuse(BatchingProblem::UnreadTokens);
    }

    let mut too_large = usages.iter().filter(|usage| !tokens(usage).fit(memory));
    if let Some((first, memory)) = too_large.next().zip(memory) {
        let Tokens { input, output } = tokens(first);
        let largest = usages.iter().map(|usage| tokens(usage).total()).fold(0, u64::max);
        let others = too_large.count();

        let line = first.line;
        return refuse(BatchingProblem::RowTooLarge {
            line,
            input,
            output,
            memory,
            others,
            largest,
        });
    }

    let rows = usages.iter().filter(|usage| usage.input == 0 || usage.output == 0).count();
    if rows > 0 {
        remarks.note(BatchingNote::NoTokens { rows }.into());
    }
    Ok(usages.iter().map(tokens).collect())
}

/// Any request takes a part in one step at least.
fn tokens(usage: &Usage) -> Tokens {
    Tokens { input: usage.input.max(1), output: usage.output.max(1) }
}
