//! Answers as text: tables for people, JSON and CSV for programs.

mod data;
mod grid;
mod tables;

pub use data::{csv, json, records, sweep_line};
pub use tables::{answer, point, sweep};
