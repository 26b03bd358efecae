//! Fleets: replicas, balancers, autoscalers and clients.

mod common;

mod fleets {
    mod checks;
    mod clients;
    mod on_demand;
    mod replicas;
    mod tune;
}
