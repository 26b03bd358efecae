//! Telling how text was encoded, from its bytes alone.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// The text of a whole file in UTF-8, UTF-16 or a legacy code page, with no byte-order mark.
#[doc(hidden)]
pub fn decode(bytes: &[u8]) -> String {
    // In UTF-16, an ASCII letter has a zero for its high byte.
    let encoding = match bytes {
        [0, _, ..] => UTF_16BE,
        [_, 0, ..] => UTF_16LE,
        _ if is_mostly_utf8(bytes) => UTF_8,
        _ => likeliest_code_page(bytes, true),
    };

    // A byte-order mark overrules the guess.
    let (text, ..) = encoding.decode(bytes);
    text.into_owned()
}

/// Whether, read as UTF-8, the bytes have at least two letters beyond ASCII for each fault.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let mut letters = 0;
    let mut faults = 0;
    for chunk in bytes.utf8_chunks() {
        letters += chunk.valid().chars().filter(|letter| !letter.is_ascii()).count();
        faults += usize::from(!chunk.invalid().is_empty());
    }
    faults <= letters / 2
}

/// The legacy code page that a browser would guess. Unless `is_whole`, the bytes may end mid-letter.
pub(crate) fn likeliest_code_page(bytes: &[u8], is_whole: bool) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, is_whole);
    detector.guess(None, Utf8Detection::Deny)
}
