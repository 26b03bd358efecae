//! `--events`: one CSV row for each customer of a simulation.

use qt_model::{Customer, Fate};
use qt_report::internal::csv_text;

use crate::failure::Failure;
use crate::output::{Audience, Destination};

const HEADER: &str = "replication,customer,class,arrival,start,departure,wait,service,outcome\n";

pub struct Events {
    destination: Destination,
    class_names: Vec<String>,
    /// How the last write went. The simulator cannot be given an error, so it waits here.
    state: Result<Audience, Failure>,
}

impl Events {
    pub fn new(mut destination: Destination, class_names: &[String]) -> Self {
        let state = destination.write(HEADER.as_bytes());
        let class_names = class_names.iter().map(|name| csv_text(name)).collect();
        Self { destination, class_names, state }
    }

    /// Whether no more rows can be written.
    pub fn is_closed(&self) -> bool {
        !matches!(self.state, Ok(Audience::Reading))
    }

    pub fn list(&mut self, replication: usize, customers: &[Customer]) {
        if !self.is_closed() {
            let rows = self.rows(replication, customers).map_err(Failure::input);
            self.state = rows.and_then(|rows| self.destination.write(&rows));
        }
    }

    pub fn finish(self) -> Result<(), Failure> {
        self.state?;
        self.destination.finish()
    }

    /// Replications and customers are counted from 1.
    fn rows(&self, replication: usize, customers: &[Customer]) -> csv::Result<Vec<u8>> {
        let mut rows = csv::Writer::from_writer(Vec::new());
        for customer in customers {
            rows.serialize((
                replication + 1,
                customer.number + 1,
                self.class_names.get(customer.class),
                customer.arrival,
                customer.start,
                customer.departure,
                customer.wait,
                customer.service,
                outcome(customer.fate),
            ))?;
        }
        Ok(rows.into_inner().map_err(csv::IntoInnerError::into_error)?)
    }
}

fn outcome(fate: Fate) -> &'static str {
    match fate {
        Fate::Lost => "lost",
        Fate::Abandoned => "abandoned",
        _ => "served",
    }
}
