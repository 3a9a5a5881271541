//! `trace.csv`: a header, then `iteration,seconds,log_likelihood` and the learner's own columns.

mod writer;

pub(super) use writer::TraceWriter;

use std::fs::File;
use std::io::{self, BufRead, BufReader, Seek, SeekFrom};
use std::path::PathBuf;

use anyhow::{Context, Result};

use super::files;

/// Every trace starts with these.
pub const COMMON_COLUMNS: [&str; 3] = ["iteration", "seconds", "log_likelihood"];

/// One chain's trace, column by column. Refreshing it costs only what was appended.
#[derive(Clone, Debug)]
pub struct Trace {
    path: PathBuf,
    names: Vec<String>,
    columns: Vec<Vec<f64>>,
    /// The bytes taken in so far.
    length: u64,
    /// The line that ends at `length`. Its `seconds` differ from run to run, so it shows a cut-back
    /// even when the file has grown past its old size again.
    last_line: Vec<u8>,
    damaged: bool,
}

impl Trace {
    pub(super) fn new(path: PathBuf) -> Self {
        Self {
            path,
            names: Vec::new(),
            columns: Vec::new(),
            length: 0,
            last_line: Vec::new(),
            damaged: false,
        }
    }

    /// Catches up with the file, and says whether anything changed. After a resume there may be fewer rows.
    pub fn refresh(&mut self) -> Result<bool> {
        self.read_up_to(u64::MAX)
    }

    /// `iteration`, `seconds`, `log_likelihood`, then the learner's own. None before the chain has started.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// One value for each row.
    pub fn column(&self, name: &str) -> Option<&[f64]> {
        self.names.iter().position(|known| known == name).map(|index| self.columns[index].as_slice())
    }

    pub fn rows(&self) -> usize {
        self.columns.first().map_or(0, Vec::len)
    }

    /// The line at which reading had to stop, if one is not a row. A half-written last line is no damage.
    pub fn damaged_line(&self) -> Option<usize> {
        self.damaged.then(|| self.rows() + usize::from(self.length > 0) + 1)
    }

    /// Writes every row as CSV, after `prefix`.
    pub fn write_rows(&self, prefix: &str, out: &mut impl io::Write) -> io::Result<()> {
        (0..self.rows()).try_for_each(|row| {
            out.write_all(prefix.as_bytes())?;
            let values = self.columns[1..].iter().map(|column| column[row]);
            writer::write_row(out, self.columns[0][row] as u64, values)
        })
    }

    fn read_up_to(&mut self, last_iteration: u64) -> Result<bool> {
        let before = (self.length, self.last_line.clone());
        self.read(last_iteration).with_context(|| files::cannot_read(&self.path))?;
        Ok(before.0 != self.length || before.1 != self.last_line)
    }

    fn read(&mut self, last_iteration: u64) -> io::Result<()> {
        // Opening afresh is what makes NFS show the latest contents.
        let Some(file) = files::if_present(File::open(&self.path))? else {
            *self = Self::new(self.path.clone());
            return Ok(());
        };
        let mut reader = BufReader::with_capacity(1 << 16, file);
        let mut line = Vec::new();
        if self.length > 0 {
            reader.seek(SeekFrom::Start(self.length - self.last_line.len() as u64))?;
            reader.read_until(b'\n', &mut line)?;
            if line != self.last_line {
                *self = Self::new(self.path.clone());
                reader.rewind()?;
            }
        }
        self.damaged = false;
        let mut row = Vec::new();
        loop {
            line.clear();
            reader.read_until(b'\n', &mut line)?;
            if !line.ends_with(b"\n") {
                return Ok(());
            }
            let text = str::from_utf8(&line).unwrap_or_default().trim_end();
            self.damaged =
                if self.length == 0 { !self.take_header(text) } else { !self.parse(text, &mut row) };
            if self.damaged || row.first().is_some_and(|&iteration| iteration > last_iteration as f64) {
                return Ok(());
            }
            self.columns.iter_mut().zip(&row).for_each(|(column, &value)| column.push(value));
            self.length += line.len() as u64;
            std::mem::swap(&mut self.last_line, &mut line);
        }
    }

    fn take_header(&mut self, text: &str) -> bool {
        let is_header = text.split(',').take(COMMON_COLUMNS.len()).eq(COMMON_COLUMNS);
        if is_header {
            self.names = text.split(',').map(str::to_owned).collect();
            self.columns = vec![Vec::new(); self.names.len()];
        }
        is_header
    }

    fn parse(&self, text: &str, row: &mut Vec<f64>) -> bool {
        row.clear();
        let numbers = text.split(',').all(|field| field.parse().map(|value| row.push(value)).is_ok());
        numbers && row.len() == self.names.len() && row[0] > self.last_iteration()
    }

    /// 0 without rows.
    pub fn last_iteration(&self) -> f64 {
        self.columns.first().and_then(|iterations| iterations.last()).copied().unwrap_or(0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::Trace;

    #[test]
    fn a_reader_follows_appends_half_lines_cut_backs_and_damage() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("trace.csv");
        let mut trace = Trace::new(path.clone());
        assert!(!trace.refresh().unwrap());
        let cases: [(&str, bool, &[f64], Option<usize>); 7] = [
            ("1,0.1,-9\n2,0.2,-8", true, &[-9.0], None),
            ("1,0.1,-9\n2,0.2,-8.", false, &[-9.0], None),
            ("1,0.1,-9\n2,0.2,-8.5\n", true, &[-9.0, -8.5], None),
            ("1,0.1,-9\n2,0.3,-7.5\n3,0.4,-inf\n", true, &[-9.0, -7.5, f64::NEG_INFINITY], None),
            ("1,0.1,-9\n", true, &[-9.0], None),
            ("1,0.1,-9\n\0\0\0,-8\n", false, &[-9.0], Some(3)),
            ("1,0.1,-9\n2,0.2,-8\n", true, &[-9.0, -8.0], None),
        ];
        for (rows, changed, expected, damaged) in cases {
            std::fs::write(&path, format!("iteration,seconds,log_likelihood\n{rows}")).unwrap();
            assert_eq!(trace.refresh().unwrap(), changed, "{rows}");
            assert_eq!((trace.column("log_likelihood"), trace.damaged_line()), (Some(expected), damaged));
        }
    }
}
