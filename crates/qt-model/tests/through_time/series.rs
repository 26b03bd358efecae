//! Spans of time, row by row.
