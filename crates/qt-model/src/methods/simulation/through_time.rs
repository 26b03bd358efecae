//! Many runs of one span of time.

use crate::error::Error;
use crate::error::obstacle::Obstacle;
use crate::methods::solved::Solved;
use crate::request::Request;
use crate::system::queue::Queue;
use crate::system::span::Span;

pub(in crate::methods) fn of_queue(_: &Queue, _: &Span, _: &Request) -> Result<Solved, Error> {
    Err(Error::new(Obstacle::Schedule))
}
