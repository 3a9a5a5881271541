//! From bytes to text.

use crate::diagnostic::{Diagnostic, Span};
use crate::text::numbered_lines;

pub fn decode(bytes: &[u8]) -> Result<String, Diagnostic> {
    let error = |message| Diagnostic::error("encoding", message);
    if bytes.starts_with(b"\x1f\x8b") {
        return Err(error("the file is compressed").cure("unpack it with gunzip"));
    }
    if bytes.starts_with(b"\xff\xfe") || bytes.starts_with(b"\xfe\xff") {
        return Err(error("the file is in UTF-16").cure("convert it: iconv -f UTF-16 -t UTF-8"));
    }
    if bytes.contains(&0) {
        return Err(error("the file is not text: it has zero bytes").cure("save it as plain text in UTF-8"));
    }
    str::from_utf8(bytes).map(str::to_owned).map_err(|problem| {
        let through_problem = String::from_utf8_lossy(&bytes[..=problem.valid_up_to()]);
        let last = numbered_lines(&through_problem).last();
        error("the file is not in UTF-8")
            .at(last.map(|(line, text)| Span { line, column: text.chars().count(), length: 1 }))
            .cure("convert it from its encoding, for Latin-1 with iconv -f LATIN1 -t UTF-8")
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_byte_that_is_not_utf8_is_found_by_line_and_column() {
        let problem = decode(b"a\r\n\xc3\xa9 caf\xe9 b\n").unwrap_err();
        assert_eq!(problem.span, Some(Span { line: 2, column: 6, length: 1 }));
    }

    #[test]
    fn utf16_is_never_misread() {
        assert!(decode(b"\xff\xfea\0").unwrap_err().message.contains("UTF-16"));
        assert!(decode(b"a\0 \0b\0").is_err());
    }
}
