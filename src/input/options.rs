//! What the user has said about how to read files.

use serde::{Deserialize, Serialize};

use super::Encoding;
use crate::data::DataFormat;
use crate::grammar::Dialect;

/// A value of `--format`. Each is the format of one kind of input, and leaves the other kinds alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Format {
    Text,
    Tagged,
    Slash,
    Conllu,
    Fasta,
    Table,
    Trees,
    Pcfg,
    Lt,
    Gr,
}

impl From<Dialect> for Format {
    fn from(dialect: Dialect) -> Self {
        match dialect {
            Dialect::Pcfg => Self::Pcfg,
            Dialect::Lt => Self::Lt,
            Dialect::Gr => Self::Gr,
        }
    }
}

impl From<DataFormat> for Format {
    fn from(format: DataFormat) -> Self {
        match format {
            DataFormat::Text => Self::Text,
            DataFormat::Tagged => Self::Tagged,
            DataFormat::Slash => Self::Slash,
            DataFormat::Conllu => Self::Conllu,
            DataFormat::Fasta => Self::Fasta,
            DataFormat::Table => Self::Table,
        }
    }
}

/// What is `None` is told from the file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ReadOptions {
    pub encoding: Option<Encoding>,
    pub dialect: Option<Dialect>,
    pub data: Option<DataFormat>,
}

impl ReadOptions {
    /// Of several formats of one kind, the last counts.
    pub fn new(encoding: Option<Encoding>, formats: impl IntoIterator<Item = Format>) -> Self {
        let mut options = Self { encoding, ..Self::default() };
        for format in formats {
            match format {
                Format::Text => options.data = Some(DataFormat::Text),
                Format::Tagged => options.data = Some(DataFormat::Tagged),
                Format::Slash => options.data = Some(DataFormat::Slash),
                Format::Conllu => options.data = Some(DataFormat::Conllu),
                Format::Fasta => options.data = Some(DataFormat::Fasta),
                Format::Table => options.data = Some(DataFormat::Table),

                // Treebanks have no other format to choose from.
                Format::Trees => {}
                Format::Pcfg => options.dialect = Some(Dialect::Pcfg),
                Format::Lt => options.dialect = Some(Dialect::Lt),
                Format::Gr => options.dialect = Some(Dialect::Gr),
            }
        }
        options
    }

    /// The flags that give another process these options.
    pub fn flags(&self) -> Vec<String> {
        let formats = [self.dialect.map(Format::from), self.data.map(Format::from)].into_iter().flatten();
        let formats = formats.map(|format| format!("--format={format:?}").to_lowercase());
        self.encoding.map(|encoding| format!("--encoding={encoding}")).into_iter().chain(formats).collect()
    }
}
