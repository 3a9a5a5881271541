use std::fs;
use std::os::unix::fs::symlink;

use crate::{data, espalier};

#[test]
#[ignore = "needs ESPALIER_DATA"]
fn the_raw_treebank_trains_and_its_parses_line_up_with_the_gold_trees() {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path();
    symlink(data("data/wsj/raw"), folder.join("raw")).unwrap();
    for name in ["dev.txt", "dev.mrg"] {
        let text = fs::read_to_string(data("data/wsj").join(name)).unwrap();
        fs::write(folder.join(name), text.split_inclusive('\n').take(10).collect::<String>()).unwrap();
    }
    espalier(folder, "train tig raw --latent-grammars 1 --iterations 2 --seed 1 --session s");
    fs::write(folder.join("parsed.mrg"), espalier(folder, "parse s dev.txt")).unwrap();
    let scores: serde_json::Value =
        serde_json::from_str(&espalier(folder, "eval brackets dev.mrg parsed.mrg --json")).unwrap();
    assert_eq!(scores["valid"], 10, "{scores}");
}
