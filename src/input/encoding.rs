//! Character encodings by name, and the guess for a file that does not name its own.

use std::fmt;
use std::str::FromStr;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};
use serde::{Deserialize, Serialize};

/// The bytes that a guess looks at.
const SAMPLE: usize = 1 << 18;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Encoding(pub(super) &'static encoding_rs::Encoding);

impl Encoding {
    pub const UTF_8: Self = Self(UTF_8);

    pub(super) fn is_utf16(self) -> bool {
        self.0 == UTF_16LE || self.0 == UTF_16BE
    }

    /// UTF-16 shows in its zero bytes, and its byte order in its spaces and line ends.
    pub(super) fn guess_utf16(bytes: &[u8]) -> Option<Self> {
        let sample = &bytes[..bytes.len().min(SAMPLE)];
        let evidence = |low: usize| {
            let narrow = || sample.chunks_exact(2).filter(|unit| unit[1 - low] == 0);
            (narrow().filter(|unit| unit[low].is_ascii_whitespace()).count(), narrow().count())
        };
        let (little, big) = (evidence(0), evidence(1));
        let (spaces, narrow) = little.max(big);
        // A stray zero byte in other text is neither beside a space nor one of many.
        let is_likely =
            bytes.len().is_multiple_of(2) && narrow > 0 && (spaces > 0 || narrow * 4 >= sample.len());
        let plain = sample.iter().filter(|&&byte| byte == b' ' || byte == b'\n').count();
        (is_likely && narrow * 8 >= plain).then_some(Self(if little >= big { UTF_16LE } else { UTF_16BE }))
    }

    pub(super) fn guess_code_page(bytes: &[u8]) -> Self {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        let mut room = SAMPLE;
        for line in bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii()) {
            let taken = line.len().min(room);
            detector.feed(&line[..taken], false);
            room -= taken;
            if room == 0 {
                break;
            }
        }
        detector.feed(&[], room > 0);
        Self(detector.guess(None, Utf8Detection::Deny))
    }
}

impl FromStr for Encoding {
    type Err = String;

    /// The labels of the WHATWG Encoding Standard, and the spellings of Python and iconv.
    fn from_str(name: &str) -> Result<Self, String> {
        let name = name.to_lowercase();
        let bare = name.replace(['-', '_', ' '], "");
        let alias = match bare.as_str() {
            "utf8sig" => "utf-8",
            "utf16" | "utf16le" => "utf-16le",
            "utf16be" => "utf-16be",
            "cp932" | "shiftjis" => "shift_jis",
            "cp936" => "gbk",
            "cp949" | "euckr" => "euc-kr",
            "cp950" => "big5",
            "eucjp" => "euc-jp",
            "latin9" => "l9",
            "macroman" => "macintosh",
            other => other,
        };
        let find = |label: &str| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        find(&name).or_else(|| find(alias)).or_else(|| find(&name.replace('_', "-"))).map(Self).ok_or_else(
            || {
                "give an encoding such as utf-8, utf-16le, latin1, windows-1251, shift_jis, euc-kr or gbk"
                    .into()
            },
        )
    }
}

impl TryFrom<String> for Encoding {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        name.parse()
    }
}

impl From<Encoding> for String {
    fn from(encoding: Encoding) -> Self {
        encoding.to_string()
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.0.name())
    }
}
