//! The solver through time.
