use super::decode::{read_at_most, unpack};
use super::{Encoding, FileForm, decode};
use crate::diagnostic::Span;

const FRENCH: &str = "le garçon a mangé\n\nune crème brûlée\n";
const JAPANESE: &str = "熊 が 川 で さかな を 食べた\n一 匹 の 熊 です";

fn named(name: &str) -> Encoding {
    name.parse().unwrap()
}

#[test]
fn every_form_is_recognised_and_written_back() {
    let unicode = ["utf8", "UTF-16", "utf_16_be"].into_iter();
    let unicode =
        unicode.flat_map(|name| [(name, FRENCH, true), (name, FRENCH, false), (name, JAPANESE, false)]);
    for (name, text, has_mark) in unicode.chain([("latin-1", FRENCH, false), ("cp932", JAPANESE, false)]) {
        for (line_end, is_compressed) in [("\n", true), ("\r\n", false), ("\r", false)] {
            let form = FileForm { encoding: named(name), has_mark, line_end, is_compressed };
            let bytes = form.encode(text).unwrap();
            let decoded = decode(&bytes, None).unwrap();
            assert_eq!((decoded.text.as_str(), decoded.form), (text, form));
            assert_eq!(decoded.diagnostics.len(), usize::from(!has_mark && name != "utf8"), "{form:?}");
            assert_eq!(decode(&bytes, Some(form.encoding)).unwrap().diagnostics, []);
        }
    }
}

#[test]
fn a_mark_beats_the_flag_and_the_flag_beats_a_guess() {
    let read = |bytes, name| decode(bytes, Some(named(name))).unwrap();
    assert_eq!(read(b"\xff\xfe\xe9\0", "latin1").text, "é");
    assert_eq!(read(b"caf\xe9", "windows-1251").text, "cafй");
    assert_eq!(read("é".as_bytes(), "latin1").diagnostics[0].code, "doubtful-encoding");
}

#[test]
fn damaged_utf8_is_found_by_line_and_column() {
    let problem = decode(b"a\r\n\xc3\xa9 caf\xe9 b\n", None).unwrap_err();
    assert_eq!(problem.span, Some(Span { line: 2, column: 6, length: 1 }));
}

#[test]
fn what_is_not_text_is_refused() {
    let files: [&[u8]; 5] = [
        b"\x7fELF\x02\x01\0\0\0\0",
        b"\xff\xfe\0\0a\0\0\0",
        b"PK\x03\x04",
        b"\x01\x02\x90\x03",
        b"a b c\0 d e f\n ",
    ];
    for bytes in files {
        assert_eq!(decode(bytes, None).unwrap_err().code, "not-text", "{bytes:?}");
    }
}

#[test]
fn size_is_bounded_and_a_cut_archive_is_refused() {
    let packed = FileForm { is_compressed: true, ..FileForm::default() }.encode(&"a".repeat(1000)).unwrap();
    assert_eq!(unpack(&packed.repeat(2), 2000).unwrap().len(), 2000);
    assert_eq!(unpack(&packed, 999).unwrap_err().code, "too-large");
    assert_eq!(decode(&packed[..packed.len() - 3], None).unwrap_err().code, "compression");
    assert!(read_at_most(std::io::repeat(b'a'), 10).is_err());
}

#[test]
fn a_character_that_the_encoding_lacks_is_named() {
    for (name, character) in [("latin1", '熊'), ("shift_jis", '¥')] {
        let form = FileForm { encoding: named(name), ..FileForm::default() };
        let problem = form.encode(&format!("a\nb {character}")).unwrap_err();
        assert!(problem.message.contains(character));
        assert_eq!(problem.span, Some(Span { line: 2, column: 3, length: 1 }));
    }
}

#[test]
fn a_file_of_another_kind_is_named() {
    let tar = [&[b'a'; 257][..], b"ustar  \0"].concat();
    let files: [(&[u8], &str); 7] = [
        (b"PK\x03\x04..xl/workbook.xml", "Excel"),
        (b"PK\x03\x04..word/document.xml", "Word"),
        (b"PK\x03\x04..a.txt", "zip"),
        (b"BZh11AY&SY", "bzip2"),
        (b"{\\rtf1\\ansi a b}", "Rich Text"),
        (b"\0\x05\x16\x07\0\x02", "macOS"),
        (&tar, "tar"),
    ];
    for (bytes, kind) in files {
        assert!(decode(bytes, None).unwrap_err().message.contains(kind), "{kind}");
    }
}

#[test]
fn the_marks_of_files_are_dropped_and_other_invisible_characters_are_named() {
    for text in ["a\r\nb\r\n\x1a", "\u{feff}a\n\u{feff}b\n", "a\nb\n\x1a\x1a\n"] {
        let decoded = decode(text.as_bytes(), None).unwrap();
        assert_eq!((decoded.text.as_str(), decoded.diagnostics), ("a\nb\n", vec![]));
    }
    assert_eq!(decode(b"caf\xe9\n\x1a", None).unwrap().text.chars().count(), 5);
    for character in ['\u{200b}', '\u{ad}', '\u{feff}', '\x1b', '\x1a'] {
        let decoded = decode(format!("a\né{character}b\n").as_bytes(), None).unwrap();
        assert!(decoded.text.contains(character));
        assert_eq!(decoded.diagnostics[0].span, Some(Span { line: 2, column: 2, length: 1 }));
    }
    assert_eq!(decode("می\u{200c}روم".as_bytes(), None).unwrap().diagnostics, []);
}
