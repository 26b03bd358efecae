//! Fleets: replicas, balancers, autoscalers and clients.

mod common;

mod fleets {
    mod autoscalers;
    mod batching;
    mod checks;
    mod clients;
    mod manifests;
    mod measured;
    mod on_demand;
    mod replicas;
    mod stepwise;
    mod tune;
}
