//! Treebanks, which read back as they were written, and EVALB's parameter files.

use super::{check_diagnostics, decoded, seed};
use crate::data::{Cleaning, Tree, clean_treebank, looks_like_treebank, read_placed_trees, read_treebank};
use crate::eval::brackets::{Evaluation, Parameters, Summary, Treebank};

const TREES: &str = "( (S (NP-SBJ-1 (PRP we)) (VP (VBD ran) (NP (-NONE- *T*-1)) (PRT (RP up))) (. .)) )\n\
                     (TOP (S (`` ``) (NP=2 (CD 1\\/2) (POS '))\n  (-LRB- \\() ('' '')))\n()\n";

pub fn seeds() -> Vec<Vec<u8>> {
    let parameters = "# Collins\nDEBUG 0\nMAX_ERROR 10\nCUTOFF_LEN 40\nLABELED 1\nDELETE_LABEL TOP\nDELETE_LABEL ''\n\
                      DELETE_LABEL_FOR_LENGTH -NONE-\nQUOTE_LABEL ''\nQUOTE_LABEL POS\nEQ_LABEL ADVP PRT\nEQ_WORD a b\n";
    let headed = "*x* a header *x*\n(S (A a\\ b) c (B))\r\n(X (Y 熊))(X e\u{301})";
    vec![seed(0, TREES), seed(3, TREES), seed(1, headed), seed(0, parameters)]
}

pub fn check(bytes: &[u8]) {
    let Some((choice, text)) = decoded(bytes) else { return };
    let parameters = Parameters::read(&text);
    check_diagnostics(&text, &parameters.diagnostics);
    if !parameters.has_errors() {
        evaluate(TREES, TREES, &parameters.value.unwrap());
    }
    looks_like_treebank(&text);
    let reading = read_treebank(&text);
    check_diagnostics(&text, &reading.diagnostics);
    assert!(reading.value.is_some() || reading.has_errors(), "refused without a word");
    if reading.has_errors() {
        return;
    }
    let trees = reading.value.unwrap();
    check_written(&trees);
    let tags = ["auto", "strip", "keep"][usize::from(choice / 2 % 3)];
    let function_tags = clap::ValueEnum::from_str(tags, false).unwrap();
    let cleaned = clean_treebank(trees, Cleaning { function_tags, keep_traces: choice % 2 == 1 });
    assert!(cleaned.trees.iter().all(|tree| tree.nodes().len() > 0));
    check_written(&cleaned.trees);
    evaluate(&text, &text, &Parameters::collins());
    evaluate(TREES, &text, &Parameters::collins());
}

fn check_written(trees: &[Tree]) {
    let text: String = trees.iter().map(|tree| format!("{tree}\n")).collect();
    assert_eq!(read_treebank(&text).value.unwrap_or_default(), trees, "{text:?}");
}

fn evaluate(gold: &str, test: &str, parameters: &Parameters) {
    let [gold, test] = [gold, test].map(|text| {
        let mut treebank = Treebank::new("file");
        treebank.add_file("file", text, read_placed_trees(text).value.unwrap_or_default());
        treebank
    });
    let Ok(Evaluation { rows, .. }) = Evaluation::new(&gold, &test, parameters) else { return };
    assert!(
        rows.iter().all(|row| row.counts.matched <= row.counts.gold_brackets.min(row.counts.test_brackets))
    );
    assert!(Summary::of(rows.iter()).f1.is_none_or(f64::is_finite));
}
