#![doc = include_str!("../README.md")]

mod clock;
mod columns;
mod encoding;
mod error;
mod filter;
mod forecast;
mod log;
mod number;
mod options;
mod read;
mod slices;
mod table;
mod times;

pub use clock::{DateOrder, format_clock};
#[doc(hidden)]
pub use encoding::decode;
pub use error::Error;
pub use forecast::{Forecast, Interval};
pub use log::{Log, Request};
pub use number::seconds;
pub use options::{Expect, Options};
