use std::path::Path;

use super::DataFormat::{self, Conllu, Fasta, Slash, Table, Tagged, Text};
use super::{Corpus, DataOptions, TextOptions, read_corpus, read_dataset};

const CONLLU: &str = "# text\n1-2\tx\t_\t_\t_\t_\t_\t_\t_\t_\n1\t#\t_\tS\t_\t_\t_\t_\t_\t_\n\
    2\t1/2\t_\tN\t_\t_\t_\t_\t_\t_\n2.1\ty\t_\tN\t_\t_\t_\t_\t_\t_\n\n1\té\t_\t_\tV\t_\t_\t_\t_\t_\n";

fn shown(corpus: &Corpus) -> Vec<String> {
    let words = |words: &[_]| words.iter().map(|&word| corpus.spelling(word)).collect::<Vec<_>>().join(" ");
    corpus.sequences().iter().map(|sequence| words(&sequence.words)).collect()
}

#[test]
fn formats_are_told_by_name_and_content() {
    for (name, text, format) in [
        ("-", "5 5 22\n5 22\n7\n", Text),
        ("-", "yes, 1 bear\nno, 2 owls\n", Text),
        ("-", "a/D bear/N\n", Text),
        ("-", "> a b\nc d\n", Text),
        ("-", "a\tb\tc\nd\te\n", Text),
        ("-", "a\tD\nbear\tN\n", Tagged),
        ("-", "a\t1\nbear\t2\n", Tagged),
        ("-", "5\t0\t1\t0.5\n\n22\t1\t1\t1\n", Tagged),
        ("x.tsv.gz", "a\tD", Tagged),
        ("x.tsv", "a\tb\n1\t2\n", Table),
        ("x.csv", "a,b\nc,d\n", Table),
        ("x.txt", "1,2\n3,4\n", Table),
        ("-", CONLLU, Conllu),
        ("-", ">one\nACG\nU\n", Fasta),
    ] {
        assert_eq!(DataFormat::detect(Path::new(name), text), format, "{text:?}");
    }
}

#[test]
fn the_tagged_formats_agree() {
    let columns = "word\ttag\n# text\n#\tS\n1/2\tN\t\n\t\n\ne\u{301}\tV";
    for (text, format) in [(columns, Tagged), ("#/S 1/2/N\né/V\n", Slash), (CONLLU, Conllu)] {
        assert_eq!(shown(&read_corpus(text, format, TextOptions::default()).value.unwrap()), ["# 1/2", "é"]);
        let dataset = read_dataset(text, format, &DataOptions::default()).value.unwrap();
        assert_eq!(shown(&dataset.gold.unwrap()), ["S N", "V"]);
    }
}

#[test]
fn a_title_in_a_spreadsheet_does_not_pass_for_a_word_in_silence() {
    let reading = read_dataset("My corpus\t\na\tD\n", Tagged, &DataOptions::default());
    assert_eq!(reading.diagnostics[0].code, "empty-tag");
}

#[test]
fn fasta_records_span_lines() {
    let reading =
        read_corpus(">a\nAC\nG\n>none\n\n>b\nU\n", Fasta, TextOptions { lowercase: true, chars: false });
    assert_eq!(shown(&reading.value.unwrap()), ["a c g", "u"]);
    assert_eq!(reading.diagnostics[0].span.unwrap().line, 4);
}

#[test]
fn a_broken_line_is_named() {
    for (text, format) in
        [("a\tD\nb\n", Tagged), ("a/D\nb\n", Slash), ("#\n1\ta\n", Conllu), (">a\nA1\n", Fasta)]
    {
        let reading = read_dataset(text, format, &DataOptions::default());
        assert!(reading.has_errors());
        assert_eq!(reading.diagnostics[0].span.unwrap().line, 2);
    }
}

#[test]
fn a_grammar_takes_a_column_of_digits_as_text() {
    let corpus = read_corpus("01\n10\n", Table, TextOptions::default()).value.unwrap();
    assert_eq!(shown(&corpus), ["01", "10"]);
}
