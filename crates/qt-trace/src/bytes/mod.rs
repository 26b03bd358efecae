//! From a file as it was saved to the bytes of its contents.
//!
//! A log may come down a pipe, which cannot be read twice. So its start is kept in memory, where
//! each layer (gzip, UTF-16, the format) can look for its own signs, and is then read again in
//! front of the rest.

mod encoding;
mod text;

use std::io::{self, Cursor, Read};

use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;

use crate::Error;
use crate::message::Problem;
pub use encoding::decode;
pub(crate) use encoding::legacy_encoding;
pub(crate) use text::{Lines, Text};

/// The bytes from which a file's encoding and format are told.
const START_BYTES: u64 = 128 * 1024;

const GZIP_SIGNATURE: &[u8] = b"\x1f\x8b";
const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";
const XLS_SIGNATURE: &[u8] = b"\xd0\xcf\x11\xe0";

/// The byte-order mark, in UTF-8.
pub(crate) const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

pub(crate) type Source<'a> = Box<dyn Read + 'a>;

/// The bytes of a file, of which the first can be looked at.
pub(crate) struct Contents<'a> {
    /// The first bytes, with their line ends as they were saved. They may stop in mid-line.
    pub start: Vec<u8>,
    rest: Source<'a>,
}

impl<'a> Contents<'a> {
    /// Undoes gzip and UTF-16, and drops the byte-order mark.
    pub fn unpack(source: Source<'a>) -> Result<Self, Error> {
        let mut contents = Self::peek(source)?;

        if contents.start.starts_with(GZIP_SIGNATURE) {
            let unzipped = MultiGzDecoder::new(contents.into_reader());
            contents = Self::peek(Box::new(unzipped)).map_err(Problem::DamagedGzip)?;
        }

        let utf16 = encoding::utf16(&contents.start);
        if utf16.is_some() && !contents.is_workbook() {
            let utf8 =
                DecodeReaderBytesBuilder::new().encoding(utf16).build(contents.into_reader());
            contents = Self::peek(Box::new(utf8))?;
        }

        while contents.start.starts_with(BYTE_ORDER_MARK) {
            contents.start.drain(..BYTE_ORDER_MARK.len());
        }
        Ok(contents)
    }

    /// Contents that are all in memory.
    pub fn whole(bytes: Vec<u8>) -> Self {
        Self { start: bytes, rest: Box::new(io::empty()) }
    }

    fn peek(mut source: Source<'a>) -> io::Result<Self> {
        let mut start = Vec::new();
        source.by_ref().take(START_BYTES).read_to_end(&mut start)?;
        Ok(Self { start, rest: source })
    }

    pub fn is_workbook(&self) -> bool {
        self.start.starts_with(ZIP_SIGNATURE) || self.start.starts_with(XLS_SIGNATURE)
    }

    /// All the bytes, from the first.
    pub fn into_reader(self) -> Reader<'a> {
        Cursor::new(self.start).chain(self.rest)
    }

    /// The start, and at most `limit` bytes after it.
    pub fn into_limited_reader(self, limit: usize) -> impl Read {
        Cursor::new(self.start).chain(self.rest.take(limit as u64))
    }
}

pub(crate) type Reader<'a> = io::Chain<Cursor<Vec<u8>>, Source<'a>>;
