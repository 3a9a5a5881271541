use std::path::Path;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use crate::grammar::Dialect::{self, Gr, Lt, Pcfg};
use crate::grammar::{GrammarBuilder, Rule, RuleId, Symbol, read, write, write_pcfg};
use crate::stats::Random;

fn as_pcfg(text: &str, dialect: Dialect) -> (String, Vec<&'static str>) {
    let reading = read(text, dialect, None);
    let codes = reading.diagnostics.iter().map(|diagnostic| diagnostic.code).collect();
    (reading.value.as_ref().map(write_pcfg).unwrap_or_default(), codes)
}

#[test]
fn a_terminal_is_what_heads_no_rule() {
    let expected = "S -> A '#' [0.75]\nS -> '2' [0.25]\nA -> 'c' [1]\n".to_owned();
    assert_eq!(as_pcfg("# note\n3 S --> A #\n1\tS-->2\n\nA -->c", Lt), (expected.clone(), vec![]));
    assert_eq!(as_pcfg("3 1 0.5 S --> A #\n1 9 S --> 2\nA --> c", Lt), (expected, vec!["extra-numbers"]));
    let expected = "%start ROOT\nA -> '#' [1]\nROOT -> A 'b' [1]\n".to_owned();
    assert_eq!(as_pcfg("# note\n2\tA\t#\n1 ROOT  A b\n", Gr), (expected, vec![]));
}

#[test]
fn each_slip_is_named() {
    for (text, dialect, code) in [
        ("S -> a", Lt, "missing-arrow"),
        ("--> a", Lt, "missing-head"),
        ("S --> a T --> b", Lt, "second-arrow"),
        ("0,5 S --> a", Lt, "bad-weight"),
        ("S T --> a", Lt, "bad-weight"),
        ("0.5 S --> a\nS --> b", Lt, "missing-weight"),
        ("1\tROOT", Gr, "empty-rule"),
        ("-1\tROOT\ta", Gr, "bad-weight"),
        ("0\tROOT\ta", Gr, "weight-sum"),
        ("1 ROOT --> a", Gr, "stray-arrow"),
        ("1\tROOT\ta # a word", Gr, "inner-comment"),
        ("1\tS\ta", Gr, "no-root"),
        ("# only this", Gr, "no-rules"),
    ] {
        assert_eq!(as_pcfg(text, dialect).1, [code], "{text}");
    }
}

#[test]
fn the_layout_locates_each_part_of_a_rule() {
    let grammar = read(" 0.5 熊 -->é  bb", Lt, None).value.unwrap();
    let layout = grammar.layout(RuleId::new(0)).unwrap();
    let spans = [layout.weight.unwrap(), layout.head, layout.body[0], layout.body[1]];
    assert_eq!(spans.map(|span| (span.column, span.length)), [(2, 3), (6, 1), (11, 1), (14, 2)]);
}

#[test]
fn the_dialect_is_told_from_the_extension_or_else_the_content() {
    for (name, text, dialect) in [
        ("g.LT.gz", "", Lt),
        ("g.cfg", "S --> a", Pcfg),
        ("g", "S --> A 's", Lt),
        ("g", "1 S --> 'a'", Lt),
        ("g", "S --> A\nA --> 'a'", Pcfg),
        ("g", "S --> A [1]", Pcfg),
        ("g.txt", "# note\n1\tS\ta", Gr),
        ("-", "1 ROOT a", Gr),
    ] {
        assert_eq!(Dialect::detect(Path::new(name), text), dialect, "{name}: {text}");
    }
    assert_eq!(["5 22 5", "3 little bears"].map(Dialect::of_text), [None; 2]);
}

#[test]
fn whatever_is_written_reads_back_as_the_same_rules() {
    let pieces = ["a", "_", "#", "1", "ROOT", "-->", "->", "-", " ", "'", "\x1b", "\u{feff}"];
    let mut random = Random::seed_from_u64(1);
    let mut written = 0;
    for round in 0..4000 {
        let dialect = [Lt, Gr][round % 2];
        let mut name =
            || (0..random.random_range(1..3)).map(|_| *pieces.choose(&mut random).unwrap()).collect();
        let names: [String; 3] = [name(), name(), name()];
        let mut builder = GrammarBuilder::default();
        let heads = [builder.nonterminal(&names[0]), builder.nonterminal(&names[1])];
        let body = [Symbol::Terminal(builder.terminal(&names[2])), Symbol::Nonterminal(heads[1])];
        for index in 0..4 {
            let rule =
                Rule { head: heads[index / 2], body: body[..=index % 2].to_vec(), pinned: false, span: None };
            builder.add(rule, random.random::<f64>().powi(20));
        }
        let grammar = builder.build(heads[0]);
        let Ok(text) = write(&grammar, dialect).map(|written| written.text) else { continue };
        written += 1;
        let reading = read(&text, dialect, None);
        assert!(!reading.has_errors(), "{text}");
        let back = reading.value.unwrap();
        let added = back.rules().len() - 4;
        assert_eq!(&back.probabilities()[added..], grammar.probabilities(), "{text}");
        assert_eq!(back.nonterminal_count(), grammar.nonterminal_count() + added, "{text}");
        assert!(back.terminal_count() == 1 && back.find_terminal(&names[2]).is_some(), "{text}");
        assert_eq!(back.start(), back.rules()[0].head, "{text}");
    }
    assert!(written > 2000);
}
