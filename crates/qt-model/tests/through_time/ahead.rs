//! Plans for a day not yet seen.
