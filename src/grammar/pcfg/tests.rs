use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::{read_pcfg, write_pcfg};
use crate::grammar::{GrammarBuilder, Rule, RuleId, Symbol};
use crate::stats::Random;

#[track_caller]
fn rewritten(text: &str) -> String {
    let reading = read_pcfg(text, None);
    assert_eq!(reading.diagnostics, [], "{text}");
    write_pcfg(&reading.value.unwrap())
}

/// Each diagnostic as `code line:column`.
fn complaints(text: &str) -> Vec<String> {
    let describe = |diagnostic: crate::diagnostic::Diagnostic| {
        assert!(diagnostic.cure.is_some(), "{diagnostic:?}");
        let place = diagnostic.span.map(|span| format!(" {}:{}", span.line, span.column));
        format!("{}{}", diagnostic.code, place.unwrap_or_default())
    };
    read_pcfg(text, None).diagnostics.into_iter().map(describe).collect()
}

#[test]
fn every_spelling_gives_the_same_grammar() {
    for text in [
        "S -> A 'é' [0.25] | [0.75]",
        "\u{feff}# note\r\nS --> A \"e\u{301}\" [2.5e-1] # note\r\n\r\n  | [.75]\r\n",
        "S→A'é'[0.25]|",
        "% start S\n\tS -> A \\\n '\\u{e9}' [ 0.25 ] \\ # note\n | [75E-2]",
        "S->A 'é' [+0.25]\rS-> ",
    ] {
        assert_eq!(rewritten(text), "S -> A 'é' [0.25]\nS -> [0.75]\n", "{text}");
    }
}

#[test]
fn treebank_and_categorial_labels_need_no_escape() {
    let grammar =
        read_pcfg(r#"S' -> PRP$ , -LRB- `` S\NP C# N'' '1\/2' "don't" '#' '|'"#, None).value.unwrap();
    let name = |&symbol: &Symbol| match symbol {
        Symbol::Nonterminal(nonterminal) => grammar.nonterminal_name(nonterminal),
        Symbol::Terminal(terminal) => grammar.terminal_name(terminal),
    };
    let names: Vec<_> = grammar.rules()[0].body.iter().map(name).collect();
    assert_eq!(names, ["PRP$", ",", "-LRB-", "``", r"S\NP", "C#", "N''", r"1\/2", "don't", "#", "|"]);
}

#[test]
fn weights_are_shared_normalised_and_pinned() {
    assert_eq!(
        rewritten("S -> 'a' [0.5]! | 'b' | 'c'"),
        "S -> 'a' [0.5]!\nS -> 'b' [0.25]\nS -> 'c' [0.25]\n"
    );
    assert_eq!(rewritten("S -> 'a' [1/3 !] | 'b' [2/3]"), "S -> 'a' [1/3]!\nS -> 'b' [2/3]\n");
    assert_eq!(read_pcfg("S -> 'a' [3] | 'b' [1]", None).value.unwrap().probabilities(), [0.75, 0.25]);
    assert_eq!(complaints("S -> 'a' [0.33] | 'b' [0.33] | 'c' [0.33]"), [""; 0]);
}

#[test]
fn the_start_is_the_flag_or_the_directive_or_the_first_head() {
    let text = "A -> 'a'\n%start B\nB -> A\nC -> B";
    assert!(rewritten(text).starts_with("%start B\nA -> 'a' [1]\n"));
    let grammar = read_pcfg(text, Some("C")).value.unwrap();
    assert_eq!(grammar.label(grammar.start()), "C");
    let reading = read_pcfg(text, Some("c"));
    assert!(reading.has_errors() && reading.diagnostics[0].cure.as_ref().unwrap().ends_with("such as C"));
}

#[test]
fn each_slip_has_its_place_and_a_cure() {
    for (text, expected) in [
        ("", "no-rules"),
        ("S NP VP", "missing-arrow 1:3"),
        ("S -> 'a'\n'b'", "missing-arrow 2:1"),
        ("-> 'a'", "missing-head 1:1"),
        ("| 'a'", "missing-head 1:1"),
        ("'S' -> 'a'", "bad-head 1:1"),
        ("0.5 S -> 'a'", "bad-head 1:1"),
        ("熊 -> 'a", "unclosed-quote 1:6"),
        ("S -> 'a' [0.5 | 'b' [0.5]", "unclosed-weight 1:10"),
        ("S -> 'a' 0.5]", "stray-bracket 1:13"),
        ("S -> 'a' [0.5] 'b' [0.5]", "after-weight 1:16"),
        ("S -> A A -> 'a'", "second-arrow 1:10"),
        ("S -> '\\u{d800}'", "bad-escape 1:7"),
        ("%begin S\nS -> 'a'", "bad-directive 1:1"),
        ("%start S\n%start T\nS -> 'a'", "bad-directive 2:1"),
        ("%start T\nS -> 'a'", "unknown-start 1:8"),
        ("S -> 'a' [0.5] | 'b' [0.6]", "weight-sum 1:11"),
        ("S -> 'a' [0]", "weight-sum 1:11"),
        ("S -> 'a' [0.7] | 'b' [0.2] | 'c' [0.1] | 'd'", "no-weight-left 1:42"),
        ("S -> 'a' | ''", "empty-terminal 1:12"),
        ("S -> 'a' |\n | 'b'", "dangling-alternative 1:10"),
    ] {
        assert_eq!(complaints(text), [expected], "{text}");
    }
    for weight in ["", "x", "nan", "inf", "-1", "0,5", "1/0", "1/2/3", "1e999", "1e-999", "1e-300/1e200"] {
        assert_eq!(complaints(&format!("S -> 'a' [{weight}]")), ["bad-weight 1:10"], "{weight}");
    }
}

#[test]
fn a_broken_line_costs_only_itself() {
    let text = "S -> A\nA -> 'x\n | 'y'\nB 'z'\nC -> 'c'";
    assert_eq!(complaints(text), ["unclosed-quote 2:6", "missing-arrow 4:3"]);
    assert_eq!(write_pcfg(&read_pcfg(text, None).value.unwrap()), "S -> A [1]\nC -> 'c' [1]\n");
}

#[test]
fn the_layout_locates_each_part_of_a_rule() {
    let grammar = read_pcfg("S -> 'é' [0.5]\n  | Aa B [ 1/2 ]", None).value.unwrap();
    let layout = grammar.layout(RuleId::new(1)).unwrap();
    let spans = [layout.head, layout.body[0], layout.body[1], layout.weight.unwrap()];
    assert_eq!(spans.map(|s| (s.line, s.column, s.length)), [(1, 1, 1), (2, 5, 2), (2, 8, 1), (2, 12, 3)]);
}

fn noise(random: &mut Random, longest: usize) -> String {
    let pieces = r#"a n u{ u{41} } 0 1/3 e ' '' " `` \ | [ ] # % ! - > -> → , $ 熊 %start"#.split(' ');
    let pieces: Vec<_> = pieces.chain([" ", "\t", "\n", "\r", "\x1b", "\u{a0}", "\u{feff}"]).collect();
    (0..random.random_range(1..=longest)).map(|_| *pieces.choose(random).unwrap()).collect()
}

#[test]
fn whatever_is_written_reads_back_exactly() {
    let mut random = Random::seed_from_u64(1);
    for _ in 0..3000 {
        let mut builder = GrammarBuilder::default();
        let names = [(); 4].map(|()| noise(&mut random, 4));
        let heads = [builder.nonterminal(&names[0]), builder.nonterminal(&names[1])];
        let word = Symbol::Terminal(builder.terminal(&names[2]));
        let last = Symbol::Nonterminal(builder.nonterminal(&names[3]));
        for (index, length) in [3, 0, 1, 2, 3].into_iter().enumerate() {
            let body = [Symbol::Nonterminal(heads[1]), word, last][..length].to_vec();
            let rule = Rule { head: heads[index % 2], body, pinned: random.random(), span: None };
            builder.add(rule, random.random::<f64>().powi(20));
        }
        let grammar = builder.build(heads[1]);
        let text = write_pcfg(&grammar);
        assert_eq!(rewritten(&text), text);
        let read = read_pcfg(&text, None).value.unwrap();
        assert_eq!(read.probabilities(), grammar.probabilities());
        assert_eq!(read.nonterminal_name(read.start()), names[1]);
        assert!(
            read.find_terminal(&names[2]).is_some() && read.find_nonterminal(&names[3]).is_some(),
            "{text}"
        );
    }
}

#[test]
fn noise_gives_a_grammar_or_an_error() {
    let mut random = Random::seed_from_u64(2);
    for _ in 0..5000 {
        let text = format!("S -> {}", noise(&mut random, 12));
        let reading = read_pcfg(&text, None);
        assert!(reading.value.is_some() || reading.has_errors(), "{text}");
    }
}

#[test]
fn a_word_processor_changes_nothing() {
    for text in ["S\u{a0}–>\u{a0}‘don’t’ “b c”[1]", "S—>‚don’t‘ „b c“", "S \u{f0e0} “don’t” ‘b c’"]
    {
        assert_eq!(rewritten(text), "S -> 'don’t' 'b c' [1]\n", "{text}");
    }
    let labels = "S -> \\u{201c} S ” \\u{2018}a’ –\\> [1]\n";
    assert_eq!(rewritten("S -> “ S ” \\u{2018}a’ –\\>"), labels);
    assert_eq!(rewritten(labels), labels);
}
