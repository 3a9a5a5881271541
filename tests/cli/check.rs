use std::fs::File;

use serde_json::json;

use crate::support::Sandbox;

fn with_grammar(text: impl AsRef<[u8]>) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("g.pcfg", text);
    sandbox
}

#[test]
fn json_has_every_key_of_the_contract() {
    let report = with_grammar("S -> S S [0.25] | 'a' [0.75]").ok("check g.pcfg --json").json();
    let expected = json!({
        "start": "S", "soundness": "subcritical", "termination": {"S": 1.0}, "spectral_radius": 0.5,
        "length": {"mean": 1.5, "variance": 1.5},
        "rules": [
            {"rule": "S -> S S", "probability": 0.25, "mean": 0.5, "variance": 1.5},
            {"rule": "S -> 'a'", "probability": 0.75, "mean": 1.5, "variance": 1.5},
        ],
        "lag": false, "lag_cycle": ["S", "S"], "hhmm": null, "linear_time": false, "diagnostics": [],
    });
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(report.get(key), Some(value), "{key}");
    }
    assert!((report["entropy_bits"].as_f64().unwrap() - (4.0 - 1.5 * 3f64.log2())).abs() < 1e-12);
}

#[test]
fn the_bear_grammar_is_sound_and_left_acyclic() {
    let sandbox = with_grammar(include_str!("../../grammars/bear.pcfg"));
    assert_eq!(
        sandbox.ok("check g.pcfg --json").json()["hhmm"],
        json!({"states": 13, "levels": [4, 19, 18, 4]})
    );
    let output = sandbox.ok("check g.pcfg --rules --hhmm");
    assert_eq!(output.stderr, "");
    for part in ["sound: ", "13 states", "linear time", "mean 6.10322", "VO -> V NP", "emits 'bear' 0.636364"]
    {
        assert!(output.stdout.contains(part), "{part} in {}", output.stdout);
    }
}

#[test]
fn an_unsound_grammar_exits_1_and_says_why() {
    let sandbox = with_grammar("S -> NP\nNP -> NP NP [0.6] | 'a' [0.4]");
    let text = sandbox.exits(1, "check g.pcfg").stdout;
    assert!(
        text.starts_with("unsound: 66.7% of derivations end\n  NP has 1.2 NP children on average (line 2)\n")
    );
    assert!(text.contains("mean 3, variance 30 among derivations that end"), "{text}");
    assert_eq!(sandbox.exits(1, "check g.pcfg --json").json()["soundness"], "unsound");
}

#[test]
fn a_critical_grammar_passes_with_null_moments() {
    let report = with_grammar("S -> S S | 'a'").ok("check g.pcfg --json").json();
    assert_eq!(report["soundness"], "critical");
    assert_eq!(report["length"], json!({"mean": null, "variance": null}));
}

#[test]
fn a_radius_near_1_is_not_rounded_to_it() {
    let output = with_grammar("S -> S S [0.500000000001] | 'a'").exits(1, "check g.pcfg");
    assert!(output.stdout.starts_with("unsound: 4.0e-12 of derivations never end"), "{}", output.stdout);
    assert!(output.stdout.contains("spectral radius  1.000000000002"));
}

#[test]
fn a_broken_grammar_exits_2_with_line_column_and_cure() {
    let output = with_grammar("S -> A\nA -> 'a' [0,5]").exits(2, "check g.pcfg");
    assert!(output.stderr.starts_with("error: the weight [0,5] has a decimal comma\n --> g.pcfg:2:10\n"));
    assert!(output.stderr.contains("help: write [0.5]") && output.stdout.is_empty());
    assert!(Sandbox::new().exits(2, "check gone.pcfg").stderr.contains("gone.pcfg: there is no such file"));
}

#[test]
fn warnings_go_to_standard_error_or_into_the_json() {
    let sandbox = with_grammar("N -> 'a' [1]\nS -> N N [1]");
    assert!(sandbox.ok("check g.pcfg").stderr.contains("the start symbol is N, and S is unreachable"));
    assert_eq!(sandbox.ok("check g.pcfg --quiet").stderr, "");
    assert_eq!(sandbox.ok("check g.pcfg --start S").stderr, "");
    let warning = &sandbox.ok("check g.pcfg --json").json()["diagnostics"][0];
    let fields = ["severity", "code", "line", "column"].map(|key| &warning[key]);
    assert_eq!(json!(fields), json!(["warning", "unreachable-symbol", 2, 1]));
}

#[test]
fn demanding_the_linear_engine_shows_why_it_cannot_be_had() {
    let output = with_grammar("S -> 'a' S 'b' | 'c'").exits(2, "check g.pcfg --engine linear");
    assert!(output.stderr.contains("S embeds itself through S -> 'a' S 'b' (line 1)"));
}

#[test]
fn a_grammar_can_come_from_standard_input() {
    let sandbox = with_grammar("S -> 'a'");
    let output =
        sandbox.command("check -").stdin(File::open(sandbox.path("g.pcfg")).unwrap()).output().unwrap();
    assert!(output.status.success() && output.stdout.starts_with(b"sound"));
}
