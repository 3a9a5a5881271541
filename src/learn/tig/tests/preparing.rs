//! Binarising, annotating and the lexicon.

use super::*;
use crate::data::TreeBuilder;
use crate::learn::tig::Role;

fn binarized(settings: &TigSettings, text: &str) -> String {
    let problem = problem(settings, text);
    problem.derivation_with(0, &vec![Role::Inner; problem.trees[0].items.len()]).to_string()
}

#[test]
fn a_head_takes_its_right_siblings_and_then_its_left_ones() {
    let text = "(S (PP a) (NP (DT b) (JJ c) (NN d)) (VP (VB e)) (. f))";
    let paper = "(S (PP a) (@VP (NP (DT b) (@NN (JJ c) (NN d))) (@VP (VP (VB e)) (. f))))";
    assert_eq!(binarized(&PAPER, text), paper);
    let annotated = "(S (PP a) (@S (NP^S (DT b) (@NP^S (JJ c) (NN d))) (@S (VP^S (VB e)) (. f))))";
    assert_eq!(binarized(&DEFAULT, text), annotated);
}

#[test]
fn binarising_is_undone_whatever_the_labels() {
    for text in [
        "(Satz (Nom der Hund) bellt (Adv laut) !)",
        "(@S (@S a) (S (S^S (@S b))) (S c d e) (@S:word f))",
        "(S a)",
        r"(文 (名詞 f\(x\)) (助詞 が) (動詞 走る))",
    ] {
        let (problem, mut tree) = (problem(&DEFAULT, text), TreeBuilder::default());
        problem.base.restore(&problem.trees[0], &words(&trees(text)[0]), true, &mut tree);
        assert_eq!(tree.finish().to_string(), text);
    }
}

#[test]
fn constituents_without_words_are_left_out_and_counted() {
    let problem = problem(&PAPER, "(S (A (B)) (C c)) (S (D))");
    assert_eq!(
        (problem.len(), problem.warnings()),
        (1, &["constituents without words were left out: 4".to_owned()][..])
    );
    assert!(TigProblem::new(&PAPER, &trees("(S (D))"), None, 1, Bytes(1 << 30)).is_err());
}

#[test]
fn the_paper_has_three_classes_for_words_seen_once() {
    let lexicon = &problem(&PAPER, "(S (N owl) (N owl) (N elk) (N 7) (N Ann))").base.lexicon;
    let names = ["owl", "elk", "new", "1st", "Bob"].map(|word| lexicon.name(lexicon.terminal(word, false)));
    assert_eq!(names, ["owl", "<unk>", "<unk>", "<digit>", "<proper>"]);
}

#[test]
fn rules_and_words_are_distributions() {
    let problem =
        problem(&DEFAULT, &(learning::generated(40, 1) + "(TOP (S (NN elk) (VBD ran) (RB oddly)))"));
    let (pcfg, lexicon) = (&problem.annotated.pcfg, &problem.base.lexicon);
    for symbol in pcfg.symbols() {
        assert!((pcfg.rules_of(symbol).map(|rule| pcfg[rule].probability).sum::<f64>() - 1.0).abs() < 1e-12);
        let leaves =
            lexicon.terminals().filter_map(|it| lexicon.leaf(it, problem.annotated.plain[symbol.index()]));
        let total: f32 = leaves.map(|leaf| leaf.probability).sum();
        assert!((total - f32::from(pcfg.is_tag(symbol))).abs() < 1e-5);
    }
}

#[test]
fn a_treebank_past_the_memory_limit_is_refused() {
    let error = TigProblem::new(&PAPER, &trees("(S a)"), None, 1, Bytes(10)).err().unwrap();
    assert!(error.to_string().contains("--max-memory"));
}
