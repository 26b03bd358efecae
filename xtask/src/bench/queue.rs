//! The queue that most benchmarks share, in the form that each tool takes.
//!
//! It has load 1 and room for twice its servers. Gaps and service follow one law, with four phases
//! and cv 3: the service has mean 1, and the gaps are shorter by the number of servers.

use anyhow::{Context, Result};
use qt_des::System;
use qt_dist::{Branch, Law};
use qt_phph::Queue;

use crate::laws::{four_phase, phases};

const CV: f64 = 3.0;

#[derive(Clone, Copy)]
pub struct Benchmark {
    pub servers: usize,
}

impl Benchmark {
    pub fn capacity(self) -> usize {
        2 * self.servers
    }

    pub fn for_solvers(self) -> Result<Queue> {
        let service = phases(&law()?)?;
        let gaps = service.scaled(1.0 / self.servers as f64)?;
        Ok(Queue::new(gaps, service, self.servers)?.with_capacity(self.capacity())?)
    }

    pub fn for_simulator(self) -> Result<System> {
        let service = law()?;
        let gaps = service.scaled(1.0 / self.servers as f64)?;

        let mut system = System::queue(gaps, service, self.servers);
        system.capacity = Some(self.capacity());
        Ok(system)
    }

    pub fn model_file(self) -> Result<String> {
        let law = qt_model::phase_type_keys(&phases(&law()?)?, false);
        Ok(format!(
            "[queue]\nservers = {}\ncapacity = {}\n[arrivals]\nload = 1\n{law}[service]\n{law}",
            self.servers,
            self.capacity()
        ))
    }

    pub fn gap_branches(self) -> Result<Vec<Branch>> {
        let mut branches = self.service_branches()?;
        for branch in &mut branches {
            branch.rate *= self.servers as f64;
        }
        Ok(branches)
    }

    pub fn service_branches(self) -> Result<Vec<Branch>> {
        law()?.erlang_branches().context("the law has no Erlang branches")
    }
}

fn law() -> Result<Law> {
    four_phase(CV)
}
