//! Fleets: replicas, balancers, autoscalers and clients.

mod common;

mod fleets {
    mod replicas;
}
