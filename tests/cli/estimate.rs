//! `generate` and `estimate`, each of which reads what the other writes.

use crate::support::Sandbox;

#[test]
fn an_unsound_grammar_generates_and_says_what_it_gave_up() {
    let sandbox = Sandbox::with("S -> S S [0.6] | 'a' [0.4]", "");
    let command = "generate g.pcfg -n 50 --max-length 20 --seed 1";
    let output = sandbox.ok(command);
    assert_eq!(output.stdout.lines().filter(|line| line.split(' ').count() <= 20).count(), 50);
    assert!(output.stderr.contains("gave up") && output.stderr.contains("20 tokens"), "{output:?}");
    assert_eq!(sandbox.ok(command).stdout, output.stdout);
    assert_ne!(sandbox.ok(&command.replace("seed 1", "seed 2")).stdout, output.stdout);
}

#[test]
fn generate_says_why_nothing_fits() {
    for (grammar, words) in [
        ("S -> 'a' S", "no derivation from S ends"),
        ("S -> 'a' 'b' 'c'", "the shortest sequence has 3"),
        ("S -> S S [1] | [1e-30]", "draws in a row"),
    ] {
        let output = Sandbox::with(grammar, "").exits(2, "generate g.pcfg --max-length 2");
        assert!(output.stderr.contains(words), "{output:?}");
    }
}

#[test]
fn an_estimate_with_awkward_labels_scores_its_own_tree() {
    let sandbox = Sandbox::with("", "my , owl");
    sandbox.write("t.mrg", "(S (PRP$ my) (, ,) (N owl))");
    for flags in ["", "--intervals", "--format trees"] {
        sandbox.write("g.pcfg", sandbox.ok(&format!("estimate t.mrg {flags}")).stdout);
        assert_eq!(sandbox.ok("score g.pcfg c.txt --json").json()["log_probability"], 0.0);
    }
}

#[test]
fn parsed_and_generated_trees_give_their_grammar_back() {
    let grammar = "S -> Noun-phrase ID [1]\nNoun-phrase -> 'f(x)' [1]\nID -> [1]\n";
    let sandbox = Sandbox::with(grammar, "f(x)");
    for command in ["parse g.pcfg c.txt", "generate g.pcfg --trees"] {
        sandbox.write("t.mrg", sandbox.ok(command).stdout);
        assert_eq!(sandbox.ok("estimate t.mrg").stdout, grammar);
    }
}

#[test]
fn a_folder_is_read_at_any_depth_and_errors_name_their_file() {
    let sandbox = Sandbox::new();
    sandbox.write("bank/00/a.mrg", "( (S-TPC a) )\n( (S a) )").write("bank/b.mrg", "(S b)");
    sandbox.write("bank/README", "Not trees.");
    let json = sandbox.ok("estimate bank --json --precision 0.1").json();
    let rule = &json["rules"][1];
    assert_eq!((&json["start"], &json["trees"]), (&"TOP".into(), &3.into()));
    assert_eq!(
        (&rule["rule"], &rule["count"], &rule["head_count"]),
        (&"S -> 'a'".into(), &2.into(), &3.into())
    );
    assert!((rule["interval"][0].as_f64().unwrap() - 0.20766).abs() < 1e-5);
    assert_eq!(rule["trees_needed"], 83);

    sandbox.write("bank/c.mrg", "(S a)\n(S (N b)\n(S a)");
    assert!(sandbox.exits(2, "estimate bank").stderr.contains("c.mrg:2"));
    sandbox.write("empty.mrg", "()");
    assert!(sandbox.exits(2, "estimate empty.mrg").stderr.contains("no trees"));
}

#[test]
fn check_names_the_leak_and_the_trees_that_a_rule_needs() {
    let sandbox = Sandbox::with("S -> S S [0.6] | 'a' [0.4]", "");
    assert!(sandbox.exits(1, "check g.pcfg").stderr.contains("from 0.6 to 0.4"));
    let json = sandbox.exits(1, "check g.pcfg --json --rules").json();
    assert_eq!(json["blame"][0]["rule"], "S -> S S");
    assert_eq!(json["diagnostics"][0]["code"], "leaking-rule");
    // 9,216 trials, and five of them in a tree of the repaired grammar.
    assert_eq!(json["rules"][0]["trees_needed"], 1844);
}
