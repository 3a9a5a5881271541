//! Corpora and tables, read in every format: the parts of what is read agree in size.

use std::path::Path;

use super::{check_diagnostics, decoded, seed};
use crate::data::DataFormat::{self, Conllu, Fasta, Slash, Table, Tagged, Text};
use crate::data::{DataOptions, Dataset, Observations, TextOptions, read_corpus, read_dataset};

pub fn seeds() -> Vec<Vec<u8>> {
    let table = "t,id,x,y,label\n2024-01-31 10:00:00,a,0.5,NA,up\n2024-01-31T10:00:01Z,a,-1e3,2,\"do,wn\"\n\
                 2024-02-01 00:00:00,b,7,,up\n";
    let texts = [
        "the bear runs\n\nİt sleeps e\u{301}\n",
        "# tags\nthe\tDT\nbear\tNN\n\nit\tPRP\n",
        "the/DT 1\\/2/CD bear/NN\nit/PRP\n",
        "# text = du\n1-2\tdu\t_\t_\t_\t_\t_\t_\t_\t_\n1\tde\tde\tADP\t_\t_\t2\tcase\t_\t_\n\
         2\tle\tle\tDET\t_\t_\t0\troot\t_\t_\n\n",
        ">one\nACGU\nacg-\n;note\n>two\nGG*\n",
        "sep=;\nt;x;y\r\n31.01.2024;1,5;1.000,25\r\n01.02.2024;2,5;3\r\n\r\n02.02.2024;-;4\r\n",
        "# log\n1 0.5  3\n2 0.25 nan\n3 1 4\n",
        table,
    ];
    let named = [0x04, 0x3c, 0x7c].map(|choice| seed(choice, table));
    texts.map(|text| seed(0, text)).into_iter().chain(named).collect()
}

fn options(choice: u8) -> DataOptions {
    let is_set = |bit: u8| choice >> bit & 1 == 1;
    let [x, y, id, t, label] =
        if is_set(6) { ["3", "4", "2", "1", "5"] } else { ["x", "y", "id", "t", "label"] };
    let mut options = DataOptions::from(TextOptions { chars: is_set(0), lowercase: is_set(1) });
    options.columns = if is_set(2) { vec![x.into(), y.into()] } else { Vec::new() };
    options.sequence_column = is_set(3).then(|| id.into());
    options.time_column = is_set(4).then(|| t.into());
    options.label_column = is_set(5).then(|| label.into());
    options
}

pub fn check(bytes: &[u8]) {
    let Some((choice, text)) = decoded(bytes) else { return };
    let options = options(choice);
    let detected = DataFormat::detect(Path::new(["file", "a.csv", "a.tsv"][usize::from(choice % 3)]), &text);
    check_diagnostics(&text, &read_corpus(&text, detected, options.text).diagnostics);
    for format in [Text, Tagged, Slash, Conllu, Fasta, Table] {
        let reading = read_dataset(&text, format, &options);
        check_diagnostics(&text, &reading.diagnostics);
        assert!(reading.value.is_some() || reading.has_errors(), "{format:?} refused without a word");
        reading.value.iter().for_each(check_sizes);
    }
}

fn check_sizes(dataset: &Dataset) {
    let lengths = dataset.observations.lengths();
    let steps = lengths.iter().sum();
    assert_eq!(dataset.lines.len(), lengths.len());
    assert!(dataset.times.as_ref().is_none_or(|times| times.len() == steps));
    if let Some(gold) = &dataset.gold {
        assert_eq!(Observations::Words(gold.clone()).lengths(), lengths);
    }
    if let Observations::Numbers(table) = &dataset.observations {
        assert_eq!(table.values.len(), steps * table.channels.len());
        assert!(!table.values.iter().any(|value| value.is_infinite()));
    }
    dataset.write_labelled(&mut Vec::new(), &vec![0; steps], &vec![0; steps], &vec![1.0; steps]).unwrap();
}
