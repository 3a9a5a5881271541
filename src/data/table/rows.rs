//! The rows of delimited text, with their lines.

use csv::StringRecord;

#[derive(Clone, Default)]
pub struct Row {
    pub line: usize,
    /// Where it lies in the text, in bytes.
    pub place: std::ops::Range<usize>,
    record: StringRecord,
}

impl Row {
    pub fn len(&self) -> usize {
        self.record.len()
    }

    /// Trimmed, and empty beyond the end.
    pub fn cell(&self, column: usize) -> &str {
        let cell = self.record.get(column).unwrap_or_default();
        // After `, ` the parser takes quotes for text.
        let quoted = cell.strip_prefix(' ').and_then(|cell| cell.trim().strip_prefix('"')?.strip_suffix('"'));
        quoted.unwrap_or(cell).trim()
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|column| self.cell(column))
    }

    pub fn filled(&self) -> usize {
        self.cells().filter(|cell| !cell.is_empty()).count()
    }
}

pub struct Rows<'a> {
    text: &'a str,
    origin: usize,
    reader: csv::Reader<&'a [u8]>,
    row: Row,
}

impl<'a> Rows<'a> {
    /// From the byte `start`, where a line begins.
    pub fn new(text: &'a str, start: usize, separator: u8) -> Self {
        let mut builder = csv::ReaderBuilder::new();
        builder.delimiter(separator).has_headers(false).flexible(true);
        let reader = builder.from_reader(&text.as_bytes()[start..]);
        Self {
            text,
            origin: start,
            reader,
            row: Row { line: 1, place: 0..start, record: StringRecord::new() },
        }
    }

    /// Lines without any character are passed over.
    pub fn advance(&mut self) -> Option<&Row> {
        // Valid text in memory, with rows of any length, leaves nothing to fail.
        self.reader.read_record(&mut self.row.record).ok().filter(|&more| more)?;
        let bytes = self.text.as_bytes();
        let after = self.row.place.end;
        let start = after + bytes[after..].iter().take_while(|byte| b"\r\n".contains(byte)).count();
        self.row.line += bytes[self.row.place.start..start].iter().filter(|&&byte| byte == b'\n').count();
        self.row.place = start..self.origin + self.reader.position().byte() as usize;
        Some(&self.row)
    }
}
