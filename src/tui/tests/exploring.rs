//! The panes below the grammar, and the view of trees.

use super::*;

const ATTACHMENT: &str = "S -> NP VP [1]
VP -> '見た' NP [0.6] | VP PP [0.4]
NP -> NP PP [0.2] | '熊' [0.4] | 'trout' [0.4]
PP -> 'with' NP [1]
";

fn with_grammar(text: &str) -> Bench {
    let mut bench =
        Bench::new(FULL, |_| vec![Target::GrammarText { name: "g.pcfg".into(), text: text.into() }]);
    bench.wait_for("nonterminal");
    bench
}

/// Waits until a screen of this size shows all of `texts`, with no work pending.
#[track_caller]
fn settled(bench: &mut Bench, (width, height): (u16, u16), texts: &[&str]) -> String {
    let start = Instant::now();
    loop {
        bench.app.refresh();
        let screen = bench.screen(width, height);
        if texts.iter().all(|text| screen.contains(text)) && !screen.contains("ing…") {
            return screen;
        }
        assert!(start.elapsed() < Duration::from_secs(60), "no {texts:?} in\n{screen}");
        std::thread::sleep(Duration::from_millis(5));
    }
}

pub fn shows(bench: &mut Bench, text: &str) -> String {
    settled(bench, (80, 24), &[text])
}

#[test]
fn a_tried_sentence_is_scored_and_drawn() {
    let mut bench = with_grammar(ATTACHMENT);
    // 0.4^3 * 0.6 * (0.4 + 0.2), in shares of two to one.
    insta::assert_snapshot!("try", shows(bench.press("t熊 見た trout with 熊"), "log p -3.77  2 parses"));
    insta::assert_snapshot!("two_trees", shows(bench.press("\n"), "Parse 2: 33.3%"));
    let all = ["2 parses", "spread", "tokens 0", "No HHMM", "│ trout 見た"];
    insta::assert_snapshot!("all_panes", settled(bench.press("1"), (160, 48), &all));
    shows(bench.press("t with"), "the sentence ends too early");
    shows(bench.press(" owl\n"), "No parse: the grammar has no word 'owl'");
}

#[test]
fn the_try_line_and_the_trees_follow_the_file() {
    let file = |folder: &std::path::Path| folder.join("g.pcfg");
    let mut bench = Bench::new(FULL, |folder| {
        fs::write(file(folder), "S -> 'a' S [0.5] | 'b' [0.5]").unwrap();
        fs::write(folder.join("g.txt"), "b\n\naab\n").unwrap();
        vec![Target::Grammar(file(folder))]
    });
    shows(bench.press("tab\x1b"), "log p -1.39");
    fs::write(file(bench.folder.path()), "S -> 'a' S [0.1] | 'b' [0.9]").unwrap();
    shows(&mut bench, "log p -2.41");
    shows(bench.press("4"), "1 of 3");
    shows(bench.press("G"), "1 parse, log p -4.71");
    fs::write(file(bench.folder.path()), "S -> 'a").unwrap();
    shows(&mut bench, "stale: the grammar has errors");
}

#[test]
fn rules_are_sorted_and_lead_to_their_lines() {
    let mut bench = with_grammar(ATTACHMENT);
    insta::assert_snapshot!("rules", shows(bench.press("pll"), "▼uses"));
    shows(bench.press("\n"), "line 4");
}

#[test]
fn a_sample_goes_to_the_try_line() {
    let mut bench = with_grammar(ATTACHMENT);
    shows(bench.press("s"), "│ trout 見た");
    shows(bench.press("\n"), "log p -");
    shows(with_grammar("S -> S 'a' [1] | 'b' [0]").press("s"), "No draw ended");
}

#[test]
fn lengths_have_a_scale_and_say_what_is_left_out() {
    let mut bench = with_grammar("S -> S S [0.6] | 'a' [0.4]");
    insta::assert_snapshot!("lengths", shows(bench.press("d"), "33% endless"));
}

#[test]
fn an_hhmm_with_too_many_paths_to_list_opens_level_by_level() {
    let rules = (0..80).map(|level| format!("A{level} -> A{0} A{0} [1]\n", level + 1));
    let mut bench = with_grammar(&(rules.collect::<String>() + "A80 -> 'a' [0.75] | 'b' [0.25]"));
    shows(bench.press("m"), "▸ (A0,A1)");
    insta::assert_snapshot!("hhmm", shows(bench.press("jl"), "│ │ ▸ (A1,A2) 1"));
    shows(with_grammar("S -> 'a' [0.25] | 'b' [0.75]").press("m"), "emits 'b' 0.75 'a' 0.25");
}

#[test]
fn an_empty_view_of_trees_says_what_to_do() {
    shows(Bench::new(FULL, |_| Vec::new()).press("4"), "Press o to open one");
    shows(with_grammar(ATTACHMENT).press("4"), "Press t to type a sentence");
}

#[test]
fn every_pane_fits_any_size_in_ascii() {
    let mut bench = Bench::furnished(Theme { colour: false, ascii: true });
    shows(bench.press("t熊 熊 熊"), "2 parses");
    for (keys, text) in [
        ("\x1bs", "s new"),
        ("p", "spread"),
        ("d", "tokens 0"),
        ("m", "No HHMM"),
        ("4", "Best"),
        ("\t]\tlj", "Best"),
    ] {
        bench.press(keys).wait_for(text);
        for width in [0, 1, 3, 5, 8, 13, 40, 80, 130] {
            for height in [0, 1, 3, 4, 5, 6, 9, 24, 40] {
                let screen = bench.screen(width, height);
                assert!(screen.chars().all(|c| c.is_ascii() || c.is_alphabetic()), "{screen}");
            }
        }
    }
}

#[test]
fn a_parse_of_characters_shows_its_cuts() {
    let mut bench = with_grammar("S -> Ws\nWs -> W Ws | W\nW -> 'n' 'o' | 'a' 't' | '熊'\n");
    shows(bench.press("tnoatno\n"), "Best parse: 100.0% · no at no");
}

#[test]
fn the_next_problem_of_an_unsound_grammar_is_the_rule_to_blame() {
    let mut bench = with_grammar("S -> NP\nNP -> 'a' [0.4]\n  | NP NP [0.6]\n");
    shows(&mut bench, "line 1 of 3");
    shows(bench.press("]"), "line 3 of 3");
}
