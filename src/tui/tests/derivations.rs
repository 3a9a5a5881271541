//! A run of `train tig` in the form and in views 2 and 4.

use clap::{Args, FromArgMatches};

use super::exploring::shows;
use super::sampling::{prepare, train};
use super::*;
use crate::input::ReadOptions;
use crate::learn::Elementary;
use crate::learn::ModelView;
use crate::learn::tig::TigSettings;
use crate::session::{Inputs, Method, Role};

const TREES: &str = "(S (NP (N 熊)) (VP (RB often) (VP (V ran))))\n(S (NP (N owls)) (VP (V slept)))\n";

fn prepared(theme: Theme) -> Bench {
    Bench::new(theme, |folder| {
        fs::write(folder.join("t.mrg"), TREES.repeat(10)).unwrap();
        let mut inputs = Inputs::default();
        inputs.add_treebanks(Role::Data, &[folder.join("t.mrg")], ReadOptions::default()).unwrap();
        let flags = TigSettings::augment_args(clap::Command::new("tig")).get_matches_from(["tig", "--paper"]);
        prepare(Method::Tig(TigSettings::from_arg_matches(&flags).unwrap()), inputs, folder)
    })
}

#[test]
fn the_derivations_follow_the_run_and_a_typed_sentence_is_parsed() {
    let mut bench = prepared(FULL);
    shows(bench.press("4"), "after the first sweep");
    shows(bench.press("towls often slept\n"), "no sweep yet");
    train(&bench);
    assert!(shows(bench.press("j"), "20 of 20, finished").contains("!1 (S "));
    let typed = shows(bench.press("t\n"), "!1 (S ");
    let (_, drawn) = typed.split_once("Likeliest derivation").unwrap();
    assert!(["S!1", "owls", "often", "slept"].iter().all(|label| drawn.contains(label)), "{typed}");
}

/// A saved run, so that the screen does not depend on the draws.
#[test]
fn a_derivation_is_drawn_with_its_elementary_trees() {
    let saved = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/format-1/tig");
    let mut bench = Bench::new(FULL, |_| vec![Target::Session(saved)]);
    shows(bench.press("4"), "4 of 4, finished");
    insta::assert_snapshot!("derivation", bench.press("j").screen(80, 24));
    insta::assert_snapshot!("typed", bench.press("twe ran").screen(80, 24));
}

#[test]
fn view_2_has_both_kinds_of_trees_on_its_first_page() {
    let mut bench = Bench::new(FULL, |folder| {
        let session = stopped_run(folder);
        let list = |tree: &str, auxiliary| {
            let entry = |rank: u32| Elementary {
                tree: tree.into(),
                auxiliary,
                count: 120 / rank,
                probability: 0.1,
                rules: 2,
            };
            (1..30).map(entry).collect()
        };
        let view = ModelView::Fragments {
            initial: list("(VP (VBD kicked) (NP (DT the) (NN bucket)))", false),
            auxiliary: list("(VP (ADVP) (VP*))", true),
        };
        fs::write(session.join("chain-0/view.json"), serde_json::to_string(&view).unwrap()).unwrap();
        vec![Target::Session(session)]
    });
    insta::assert_snapshot!("commonest", shows(&mut bench, "Initial trees"));
}

#[test]
fn the_example_opens_the_form_for_tig() {
    let mut bench = Bench::new(FULL, |_| Vec::new());
    shows(bench.press("Gn"), "$ espalier train tig ");
}

#[test]
fn its_panes_fit_any_size_in_ascii() {
    let mut bench = prepared(Theme { colour: false, ascii: true });
    train(&bench);
    for (keys, text) in
        [("2", "Initial trees"), ("\n", "S!1"), ("\t\tj", "S!1"), ("twe", "A sentence to parse")]
    {
        shows(bench.press(keys), text);
        bench.is_plain_at_every_size();
    }
}
