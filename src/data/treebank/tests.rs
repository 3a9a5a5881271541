use rand::{RngExt, SeedableRng};

use super::clean::FunctionTags;
use super::{Cleaning, clean_held_out, clean_treebank, looks_like_treebank, read_treebank};
use crate::data::{Tree, TreeBuilder};
use crate::stats::Random;

#[track_caller]
fn read(text: &str) -> Vec<Tree> {
    let reading = read_treebank(text);
    assert_eq!(reading.diagnostics, [], "{text}");
    reading.value.unwrap()
}

fn cleaned(text: &str, cleaning: Cleaning) -> String {
    clean_treebank(read(text), cleaning).trees.iter().map(Tree::to_string).collect()
}

#[test]
fn treebanks_are_cleaned_of_annotation_alone() {
    for (text, expected) in [
        (
            "\u{feff}*x* banner (c)\r\n( (S\r\n (NP-SBJ-1 (N we) )\r\n (VP=2 ran)) )",
            "(TOP (S (NP (N we)) (VP ran)))",
        ),
        ("(S (NP (NP (-NONE- *T*-1))) (-LRB- -LRB-) (E))", "(S (-LRB- -LRB-) (E))"),
        ("( (IP-MAT (NP-SBJ *pro*) (V go)) (ID BOOK,1.2))", "(TOP (IP (V go)))"),
        (r"(S (ID x) (Noun-phrase New York 1\/2))", r"(S (ID x) (Noun-phrase New York 1\/2))"),
        ("(S-TPC (ADVP|PRT up) (S|<A-B> a))", "(S (ADVP up) (S|<A-B> a))"),
        ("(S a) () (()) (NP b)(TOP c)", "(TOP (S a))(TOP (NP b))(TOP c)"),
        ("(S (-NONE- *)) (S cafe\u{301})", "(S café)"),
    ] {
        assert_eq!(cleaned(text, Cleaning::default()), expected);
    }
    let whole = "(S (NP-SBJ (-NONE- *)) a)";
    assert_eq!(cleaned(whole, Cleaning { function_tags: FunctionTags::Keep, keep_traces: true }), whole);
}

#[test]
fn each_error_is_reported_where_it_begins() {
    for (text, code, line, column) in [
        ("(S a)\n(S (N b)\n(S c)\n", "unclosed-tree", 2, 1),
        ("( (S a))\r( (S\r b)\r( (S c))", "unclosed-tree", 2, 1),
        ("(S a)\r\n(S b))", "unopened-bracket", 2, 6),
        ("the bear", "outside-tree", 1, 1),
        ("(S a) # b)", "outside-tree", 1, 7),
        ("(S ((N a)))", "unlabelled-bracket", 1, 4),
    ] {
        let error = &read_treebank(text).diagnostics[0];
        assert_eq!((error.code, error.span.map(|at| (at.line, at.column))), (code, Some((line, column))));
    }
}

#[test]
fn whatever_is_written_reads_back() {
    const CHARACTERS: [char; 10] = ['a', '(', ')', '\\', ' ', '\n', '-', '#', '/', '熊'];
    let mut random = Random::seed_from_u64(1);
    for _ in 0..500 {
        let (mut tree, mut depth) = (TreeBuilder::default(), 0);
        loop {
            let length = random.random_range(1..4);
            let text: String = (0..length).map(|_| CHARACTERS[random.random_range(0..10)]).collect();
            match if depth == 0 { 0 } else { random.random_range(0..5) } {
                0 => {
                    tree.open(&text);
                    depth += 1;
                }
                1 | 2 if depth == 1 => break,
                1 | 2 => {
                    tree.close();
                    depth -= 1;
                }
                _ => tree.token(&text),
            }
        }
        let tree = tree.finish();
        assert_eq!(read(&tree.to_string()), [tree]);
    }
}

#[test]
fn depth_is_no_limit() {
    let text = "(S a ".repeat(100_000) + "b" + &")".repeat(100_000);
    assert!(cleaned(&text, Cleaning::default()) == text);
}

#[test]
fn trees_are_told_from_text_with_brackets() {
    for text in ["(S (NP we) (VP ran))", "# a comment\n\n( (S\n  (NP we)\n  (VP ran)\n) )", "(文 (名詞 熊))"]
    {
        assert!(looks_like_treebank(text), "{text}");
    }
    for text in ["", "( ( ) ) [ ]", "(())()", "(see above) we ran", "we ran (fast (very))"] {
        assert!(!looks_like_treebank(text), "{text}");
    }
}

#[test]
fn held_out_trees_take_the_root_of_the_training_trees() {
    let read = |text| read_treebank(text).value.unwrap();
    let held_out = |training| {
        let trees = clean_held_out(read("(S a) (FRAG b)"), Cleaning::default(), &read(training));
        trees.iter().map(ToString::to_string).collect::<String>()
    };
    assert_eq!(held_out("(TOP (S a))"), "(TOP (S a))(TOP (FRAG b))");
    assert_eq!(held_out("(S a)"), "(S a)(FRAG b)");
}

#[test]
fn control_characters_are_written_visibly_and_read_back() {
    for token in ["a\x1b[1m", "a\tb\n", "\\\x07", "\\u{1b}", "\\u{", "\u{202e}x"] {
        let mut tree = TreeBuilder::default();
        tree.open(token);
        tree.token(token);
        let tree = tree.finish();
        assert_eq!(read(&crate::text::visible(&tree.to_string())), [tree], "{token:?}");
    }
}
