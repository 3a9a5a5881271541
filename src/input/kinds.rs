//! Files that are given by mistake, told by their first bytes.

use crate::diagnostic::Diagnostic;

const AS_CSV: &str = "save the table as CSV";
const AS_TEXT: &str = "save it as plain text";
const FROM_UTF_32: &str = "convert it: iconv -f UTF-32 -t UTF-8";

/// The place of a signature, the signature, what the file is, and the cure.
const KINDS: [(usize, &[u8], &str, &str); 16] = [
    (0, b"\xff\xfe\0\0", "in UTF-32", FROM_UTF_32),
    (0, b"\0\0\xfe\xff", "in UTF-32", FROM_UTF_32),
    (0, b"\x1f\x8b", "compressed with gzip twice", "unpack it once with gunzip"),
    (0, b"\xfd7zXZ\0", "compressed with xz", "unpack it with unxz"),
    (0, b"\x28\xb5\x2f\xfd", "compressed with zstd", "unpack it with unzstd"),
    (4, b"1AY&SY", "compressed with bzip2", "unpack it with bunzip2"),
    (0, b"7z\xbc\xaf\x27\x1c", "a 7-Zip archive", "unpack it with 7z x"),
    (257, b"ustar\0", "a tar archive", "unpack it with tar xf"),
    (257, b"ustar  \0", "a tar archive", "unpack it with tar xf"),
    (0, b"%PDF-", "a PDF document", AS_TEXT),
    (0, b"{\\rtf1", "in Rich Text Format", AS_TEXT),
    (0, b"\xd0\xcf\x11\xe0", "an Excel or Word file (.xls, .doc)", "save it as CSV or as plain text"),
    (0, b"PAR1\x15", "a Parquet table", AS_CSV),
    (0, b"\x93NUMPY", "a NumPy array", AS_CSV),
    (
        0,
        b"\0\x05\x16\x07",
        "macOS's record of another file's attributes",
        "give the file without ._ in its name",
    ),
    (0, b"version https://git-lfs.", "a Git LFS pointer, not the data", "fetch the data with git lfs pull"),
];

/// Office documents are zip archives, and the names of their members are not compressed.
const MEMBERS: [(&[u8], &str, &str); 4] = [
    (b"xl/workbook.", "an Excel workbook", AS_CSV),
    (b"word/document.xml", "a Word document", AS_TEXT),
    (b"opendocument.spreadsheet", "an OpenDocument spreadsheet", AS_CSV),
    (b"opendocument.text", "an OpenDocument text", AS_TEXT),
];

pub(super) fn refuse_other_kinds(bytes: &[u8]) -> Result<(), Diagnostic> {
    let found = if bytes.starts_with(b"PK\x03\x04") {
        let member = MEMBERS.iter().find(|(name, ..)| bytes.windows(name.len()).any(|part| part == *name));
        Some(member.map_or(("a zip archive", "unpack it with unzip"), |&(_, kind, cure)| (kind, cure)))
    } else {
        let is_at = |place: usize, signature| bytes.get(place..).is_some_and(|it| it.starts_with(signature));
        KINDS.iter().find(|kind| is_at(kind.0, kind.1)).map(|&(.., kind, cure)| (kind, cure))
    };
    found.map_or(Ok(()), |(kind, cure)| {
        Err(Diagnostic::error("not-text", format!("the file is {kind}")).cure(cure))
    })
}
