//! Which states of a chain can get to which.

/// For each state, whether it is one of the `goals` or has a path to one.
///
/// `leads(from, to)` says whether one step goes from the one state to the other.
pub fn reach(goals: Vec<bool>, leads: impl Fn(usize, usize) -> bool) -> Vec<bool> {
    let mut reaches = goals;
    let mut pending: Vec<usize> = (0..reaches.len()).filter(|&state| reaches[state]).collect();

    // Walk backwards from the goals.
    while let Some(to) = pending.pop() {
        for (from, known) in reaches.iter_mut().enumerate() {
            if !*known && leads(from, to) {
                *known = true;
                pending.push(from);
            }
        }
    }
    reaches
}
