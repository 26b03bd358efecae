#![doc = include_str!("../README.md")]

// A log passes through these in order, and none of them calls a later one.
//
//   bytes      undoes gzip, zstd and UTF-16, refuses other archives, and finds the ends of lines
//   format     tells the format, and cuts the bytes into rows of cells; it says how to add one
//   table      finds the header, and keeps a sample of the rows below it
//   columns    chooses the columns to read, and their units, from that sample and the format
//   requests   reads those columns of every row into a `Log`; `forecast` does so for a `Forecast`,
//              and leaves the files of Prometheus and Grafana to `monitoring`
//
// They share `cell`, which reads one number or time; `axis`, which turns a column's times into
// seconds after the first; `calendar` and `condition`, which choose rows; `limits`; and `message`,
// which has what is said of any table. `bytes`, `forecast` and each family of formats have a
// `message` of their own.
//
// The rest are what a caller holds: `options`, `log_format`, `log`, `detail`, `usage`,
// `rows` and `error`.

mod axis;
mod bytes;
mod calendar;
mod cell;
mod columns;
mod condition;
mod detail;
mod error;
mod forecast;
mod format;
mod limits;
mod log;
mod log_format;
mod message;
mod monitoring;
mod options;
mod requests;
mod rows;
mod table;
mod usage;

#[doc(hidden)]
pub use bytes::decode;
#[doc(hidden)]
pub use calendar::days as weekdays;
pub use cell::{DateOrder, format_clock, seconds};
pub use detail::Detail;
#[doc(hidden)]
pub use detail::DetailsRead;
pub use error::Error;
pub use forecast::{Forecast, Interval};
pub use log::{Log, Request};
pub use log_format::LogFormat;
#[doc(hidden)]
pub use monitoring::Histogram;
pub use options::{Expect, Options};
#[doc(hidden)]
pub use options::{Gaps, Monitoring, Values};
#[doc(hidden)]
pub use rows::Rows;
#[doc(hidden)]
pub use usage::{TokenUse, Usage};
