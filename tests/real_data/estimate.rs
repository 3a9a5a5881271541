use std::fs;

use crate::{data, espalier};

#[test]
#[ignore = "needs ESPALIER_DATA"]
fn the_raw_treebank_gives_the_grammar_of_its_cleaned_copy() {
    let wsj = data("data/wsj");
    let raw: Vec<_> = (1..=159).map(|number| format!("raw/wsj_{number:04}.mrg")).collect();
    let grammar = espalier(&wsj, "estimate train.mrg");
    assert!(espalier(&wsj, &format!("estimate {}", raw.join(" "))) == grammar);

    let scratch = tempfile::tempdir().unwrap();
    fs::write(scratch.path().join("wsj.pcfg"), grammar).unwrap();
    assert!(espalier(scratch.path(), "check wsj.pcfg").starts_with("sound"));
}
