//! A covering problem, with no time left in it: how many people to put on each choice, so that each
//! need is met by the choices that serve it, at the least cost.

use std::collections::BTreeMap;

/// Choices are numbered in the order of their starts, so those of one need are close together.
#[derive(Debug, Clone, Default)]
pub(crate) struct Program {
    /// Of one person on each choice.
    pub costs: Vec<f64>,
    /// Each sum must be at least its people.
    pub needs: Vec<Sum>,
    /// Each sum must be at most its people. No choice is in two of them.
    pub caps: Vec<Sum>,
}

/// A bound on the people of some choices.
#[derive(Debug, Clone)]
pub(crate) struct Sum {
    pub choices: Vec<usize>,
    pub people: u64,
}

/// A program over some of another's choices.
#[derive(Debug, Default)]
pub(super) struct Part {
    pub program: Program,
    /// The other's number for each of its choices.
    pub choices: Vec<usize>,
}

impl Sum {
    pub fn of(&self, counts: &[u64]) -> u64 {
        self.choices.iter().map(|&choice| counts[choice]).sum()
    }

    pub fn shortfall(&self, counts: &[u64]) -> u64 {
        self.people.saturating_sub(self.of(counts))
    }

    /// The same over just these choices, which are sorted, and by their places among them.
    pub fn among(&self, choices: &[usize], people: u64) -> Self {
        let place = |choice: &usize| choices.binary_search(choice).ok();
        Self { choices: self.choices.iter().filter_map(place).collect(), people }
    }
}

impl Program {
    pub fn cost(&self, counts: &[u64]) -> f64 {
        self.costs.iter().zip(counts).map(|(cost, &count)| cost * count as f64).sum()
    }

    /// The people who are missing, over all needs.
    pub(super) fn shortfall(&self, counts: &[u64]) -> u64 {
        self.needs.iter().map(|need| need.shortfall(counts)).sum()
    }

    /// The parts that share no need and no cap, such as the days of an office that closes at night.
    pub(super) fn parts(&self) -> Vec<Part> {
        let groups = self.groups();
        let mut parts: BTreeMap<usize, Part> = BTreeMap::new();

        for (choice, &group) in groups.iter().enumerate() {
            let part = parts.entry(group).or_default();
            part.choices.push(choice);
            part.program.costs.push(self.costs[choice]);
        }

        let home = |sum: &Sum| sum.choices.first().map(|&choice| groups[choice]);
        for need in &self.needs {
            if let Some(part) = home(need).and_then(|group| parts.get_mut(&group)) {
                part.program.needs.push(need.among(&part.choices, need.people));
            }
        }
        for cap in &self.caps {
            if let Some(part) = home(cap).and_then(|group| parts.get_mut(&group)) {
                part.program.caps.push(cap.among(&part.choices, cap.people));
            }
        }
        parts.into_values().collect()
    }

    /// For each choice, the first one that a chain of sums ties it to.
    fn groups(&self) -> Vec<usize> {
        fn root(parents: &mut [usize], mut choice: usize) -> usize {
            while parents[choice] != choice {
                parents[choice] = parents[parents[choice]];
                choice = parents[choice];
            }
            choice
        }

        let mut parents: Vec<usize> = (0..self.costs.len()).collect();
        for sum in self.needs.iter().chain(&self.caps) {
            for &[one, next] in sum.choices.array_windows() {
                let one = root(&mut parents, one);
                let next = root(&mut parents, next);
                parents[one.max(next)] = one.min(next);
            }
        }
        (0..parents.len()).map(|choice| root(&mut parents, choice)).collect()
    }
}

/// For each of so many choices, the sums that it is in.
pub(super) fn by_choice(sums: &[Sum], choices: usize) -> Vec<Vec<usize>> {
    let mut lists = vec![Vec::new(); choices];

    for (index, sum) in sums.iter().enumerate() {
        for &choice in &sum.choices {
            lists[choice].push(index);
        }
    }
    lists
}

/// The numbers in these lists, each once and in order.
pub(super) fn union<'a>(lists: impl IntoIterator<Item = &'a Vec<usize>>) -> Vec<usize> {
    let mut all: Vec<usize> = lists.into_iter().flatten().copied().collect();
    all.sort_unstable();
    all.dedup();
    all
}
