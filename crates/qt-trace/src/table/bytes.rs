//! Undoes compression and UTF-16, and tells the code page.

use std::io::{self, Cursor, Read};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::Error;

const START: u64 = 1 << 17;
pub(super) const MAX_LINE: usize = 1 << 22;

pub(super) type Source<'a> = Box<dyn Read + 'a>;

fn peek(source: &mut Source) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    source.take(START).read_to_end(&mut start)?;
    Ok(start)
}

/// The first bytes of the contents, with no byte-order mark, and a reader of the rest.
pub(super) fn unpack(mut source: Source<'_>) -> Result<(Vec<u8>, Source<'_>), Error> {
    let mut start = peek(&mut source)?;
    if start.starts_with(&[0x1f, 0x8b]) {
        source = Box::new(flate2::read::MultiGzDecoder::new(Cursor::new(start).chain(source)));
        start = peek(&mut source)
            .map_err(|error| Error::Invalid(format!("the gzip file is damaged: {error}")))?;
    }
    let zeros = |from: usize| {
        2 * start.iter().skip(from).step_by(2).take(50).filter(|&&byte| byte == 0).count()
            > start.len().min(100) / 2
    };
    let wide = match start[..] {
        [0xff, 0xfe, 0, 0, ..] => None,
        [0xff, 0xfe, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] => Some(UTF_16BE),
        _ if zeros(0) == zeros(1) || super::sheet::is_workbook(&start) => None,
        _ => Some(if zeros(1) { UTF_16LE } else { UTF_16BE }),
    };
    if wide.is_some() {
        source = Box::new(
            DecodeReaderBytesBuilder::new().encoding(wide).build(Cursor::new(start).chain(source)),
        );
        start = peek(&mut source)?;
    }
    while start.starts_with("\u{feff}".as_bytes()) {
        start.drain(..3);
    }
    Ok((start, source))
}

/// The code page of any cell that is not UTF-8.
pub(super) fn legacy_encoding(start: &[u8]) -> &'static Encoding {
    if str::from_utf8(start).map_or_else(|error| error.error_len().is_none(), |_| true) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(start, false);
    detector.guess(None, Utf8Detection::Deny)
}

/// Text whose lines all end in a line feed, and are not longer than [`MAX_LINE`].
pub(super) struct Text<'a> {
    source: io::Chain<io::Chain<Cursor<Vec<u8>>, Source<'a>>, &'static [u8]>,
    /// Lines end in a carriage return alone.
    returns: bool,
    since_line_end: usize,
}

impl<'a> Text<'a> {
    pub fn new(start: Vec<u8>, rest: Source<'a>) -> Self {
        let count = |end: u8| start.iter().filter(|&&byte| byte == end).count();
        let returns = count(b'\r') > 2 * count(b'\n') + 1 || count(b'\n') == 0;
        Self {
            returns,
            source: Cursor::new(start).chain(rest).chain(b"\n".as_slice()),
            since_line_end: 0,
        }
    }
}

impl Read for Text<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        if self.returns {
            buffer[..count]
                .iter_mut()
                .filter(|byte| **byte == b'\r')
                .for_each(|byte| *byte = b'\n');
        }
        self.since_line_end = buffer[..count]
            .iter()
            .rev()
            .position(|&byte| byte == b'\n')
            .unwrap_or(self.since_line_end + count);
        if self.since_line_end > MAX_LINE {
            return Err(io::Error::other(
                "a line is longer than 4 MB; a log has one request a line",
            ));
        }
        Ok(count)
    }
}
