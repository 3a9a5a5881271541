//! Grammars in each dialect: what is read can be written, and reads back as the same grammar.

use std::path::Path;

use super::{check_diagnostics, decoded, seed};
use crate::analysis::lint;
use crate::grammar::{Dialect, Grammar, Symbol, read, write};

const DIALECTS: [Dialect; 3] = [Dialect::Pcfg, Dialect::Lt, Dialect::Gr];

pub fn seeds() -> Vec<Vec<u8>> {
    let texts = [
        "# bears\n%start S\nNP -> 'the' N [0.25]! | \"it's\" [3/4]\nS -> NP V' [1e-3] | [2]\nN -> '熊\\n'\nV' → 'ran'\n",
        "S -> S S [0.6] \\\n | 'a' [0.4]\r\nA\\|B -> '\\u{e9}' | '<unk>'\r\n",
        "0.5 S --> NP VP\n1 0.1 S --> a\nNP --> we\n2e-1 VP --> ran\n",
        "1\tROOT\tS .\n# words\n3\tS\tthe N # why\n0.5\tN\tbear\n",
    ];
    let utf16 = "\u{feff}S -> 'é' S | 'b'\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let mut packed = Vec::new();
    let mut packer = flate2::read::GzEncoder::new(texts[2].as_bytes(), flate2::Compression::fast());
    std::io::copy(&mut packer, &mut packed).unwrap();
    let files = texts.map(Vec::from).into_iter().chain([utf16, packed, b"S -> 'd\xe9j\xe0' 'vu'\n".into()]);
    files.map(|file| seed(0, file)).collect()
}

pub fn check(bytes: &[u8]) {
    let Some((choice, text)) = decoded(bytes) else { return };
    Dialect::detect(Path::new("file"), &text);
    for dialect in DIALECTS {
        let reading = read(&text, dialect, (choice % 4 == 3).then_some("NP"));
        check_diagnostics(&text, &reading.diagnostics);
        assert!(reading.value.is_some() || reading.has_errors(), "refused without a word");
        let Some(grammar) = &reading.value else { continue };
        // The editor analyses a grammar in spite of errors.
        check_diagnostics(&text, &lint(grammar));
        if !reading.has_errors() {
            assert!(grammar.probabilities().iter().all(|it| (0.0..=1.0 + 1e-9).contains(it)));
            DIALECTS.into_iter().for_each(|dialect| check_written(grammar, dialect));
        }
    }
}

fn check_written(grammar: &Grammar, dialect: Dialect) {
    let Ok(written) = write(grammar, dialect) else { return };
    let (text, reading) = (&written.text, read(&written.text, dialect, None));
    assert!(!reading.has_errors(), "{dialect:?} {text:?} reads back with {:?}", reading.diagnostics);
    let again = reading.value.unwrap();
    // A note says that rules were added, moved or renamed.
    if written.notes.is_empty() {
        assert_eq!(rules(&again), rules(grammar), "{dialect:?} {text:?}");
        assert_eq!(again.label(again.start()), grammar.label(grammar.start()), "{dialect:?} {text:?}");
        assert_eq!(again.probabilities(), grammar.probabilities(), "{dialect:?} {text:?}");
    }
    assert_eq!(terminals(&again), terminals(grammar), "{dialect:?} {text:?}");
}

fn rules(grammar: &Grammar) -> Vec<(String, bool)> {
    grammar.rule_ids().map(|rule| (grammar.rule_text(rule), grammar.rule(rule).pinned)).collect()
}

fn terminals(grammar: &Grammar) -> std::collections::BTreeSet<&str> {
    let name = |symbol: &Symbol| match *symbol {
        Symbol::Terminal(terminal) => Some(grammar.terminal_name(terminal)),
        Symbol::Nonterminal(_) => None,
    };
    grammar.rules().iter().flat_map(|rule| &rule.body).filter_map(name).collect()
}
