//! The replica with the least key, among a number that grows.

use crate::tournament::Tournament;

/// A replica with an infinite key is out of the running.
pub(super) struct Ranking {
    keys: Vec<f64>,
    tournament: Tournament,
}

/// The first in a ranking.
pub(super) struct First {
    pub replica: usize,
    pub key: f64,
}

impl Ranking {
    pub fn new() -> Self {
        Self { keys: vec![f64::INFINITY], tournament: Tournament::new(1, f64::INFINITY) }
    }

    #[inline(always)]
    pub fn set(&mut self, replica: usize, key: f64) {
        if replica >= self.keys.len() {
            self.grow_past(replica);
        }

        self.keys[replica] = key;
        self.tournament.set(replica, key);
    }

    #[inline(always)]
    pub fn first(&self) -> Option<First> {
        let replica = self.tournament.least().index;
        let key = *self.keys.get(replica)?;

        (key < f64::INFINITY).then_some(First { replica, key })
    }

    #[cold]
    fn grow_past(&mut self, replica: usize) {
        self.keys.resize((replica + 1).next_power_of_two(), f64::INFINITY);
        self.tournament = Tournament::new(self.keys.len(), f64::INFINITY);

        for (replica, &key) in self.keys.iter().enumerate() {
            self.tournament.set(replica, key);
        }
    }
}
