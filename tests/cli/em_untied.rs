//! `train em --untied`, against EM by enumeration over the HHMM.

use std::collections::BTreeMap;

use crate::em::{assert_close, probability, trace, train};
use crate::em_priors::assert_never_falls;
use crate::support::Sandbox;

const GRAMMAR: &str =
    "S -> P\nP -> W P [0.4] | W [0.6]\nW -> C W [0.3] | C [0.7]\nC -> 'a' [0.8] | 'b' [0.2]";
const CORPUS: &str = "a b\na\nb a a\na b b a\nb b\n";

/// A state, which of its distributions (π, A or B), and the outcome.
type Parameter = (&'static str, char, &'static str);
type Parameters = BTreeMap<Parameter, f64>;

/// GRAMMAR by the formulas of Wakabayashi's section 4.2.
fn hhmm() -> Parameters {
    let phrase = [("P/P", 0.4), ("P/End", 0.6)];
    let word = [("W/W", 0.3), ("W/End", 0.7)];
    let rows: [(_, _, &[_]); 8] = [
        ("S/End", 'π', &phrase),
        ("P/P", 'A', &phrase),
        ("P/P", 'π', &word),
        ("P/End", 'π', &word),
        ("W/W", 'A', &word),
        ("W/W", 'π', &[("C/End", 1.0)]),
        ("W/End", 'π', &[("C/End", 1.0)]),
        ("C/End", 'B', &[("a", 0.8), ("b", 0.2)]),
    ];
    rows.iter()
        .flat_map(|&(state, kind, row)| row.iter().map(move |&(to, p)| ((state, kind, to), p)))
        .collect()
}

/// Every way for the level that is at `state` to produce exactly `words` and end.
fn paths(hhmm: &Parameters, state: &str, words: &[&str]) -> Vec<Vec<Parameter>> {
    let choices = |kind| hhmm.keys().copied().filter(move |key| (key.0, key.1) == (state, kind));
    let through = |kind, words: &[&str]| -> Vec<Vec<Parameter>> {
        let onward = |key: Parameter| {
            paths(hhmm, key.2, words).into_iter().map(move |rest| [vec![key], rest].concat())
        };
        choices(kind).flat_map(onward).collect()
    };
    if state.ends_with("End") {
        return choices('B')
            .filter(|key| words == [key.2])
            .map(|key| vec![key])
            .chain(through('π', words))
            .collect();
    }
    let mut all = Vec::new();
    for cut in 1..words.len() {
        for below in through('π', &words[..cut]) {
            all.extend(through('A', &words[cut..]).into_iter().map(|after| [below.clone(), after].concat()));
        }
    }
    all
}

/// Updates `hhmm`, and returns the log-likelihood that it had.
fn enumerated_step(hhmm: &mut Parameters) -> f64 {
    let (mut counts, mut log_likelihood) = (Parameters::new(), 0.0);
    for line in CORPUS.lines() {
        let paths = paths(hhmm, "S/End", &line.split(' ').collect::<Vec<_>>());
        let weight = |path: &Vec<Parameter>| path.iter().map(|key| hhmm[key]).product::<f64>();
        let total: f64 = paths.iter().map(weight).sum();
        log_likelihood += total.ln();
        for path in &paths {
            path.iter().for_each(|&key| *counts.entry(key).or_default() += weight(path) / total);
        }
    }
    for (key, value) in hhmm {
        let row = counts.iter().filter(|(other, _)| (other.0, other.1) == (key.0, key.1));
        *value = counts[key] / row.map(|(_, count)| count).sum::<f64>();
    }
    log_likelihood
}

#[test]
fn every_row_is_that_of_em_over_the_paths_of_the_hhmm() {
    for engine in ["linear", "chart"] {
        let sandbox = Sandbox::with(GRAMMAR, CORPUS);
        train(&sandbox, &format!("--untied --iterations 2 --engine {engine}"));
        sandbox.ok("resume run --iterations 8");
        let (rows, mut hhmm) = (trace(&sandbox, "run", "log_likelihood"), hhmm());
        (0..8).for_each(|row| assert_close(rows[row], enumerated_step(&mut hhmm), 1e-11));
        assert_close(probability(&sandbox, "run", "W/W.next -> W/End"), hhmm[&("W/W", 'A', "W/End")], 1e-12);

        sandbox.ok("export run grammar -o learned.pcfg");
        let next_row = enumerated_step(&mut hhmm);
        for model in ["run", "learned.pcfg"] {
            let scores = sandbox.ok(&format!("score {model} c.txt --json")).json_lines();
            assert_close(
                scores.iter().map(|row| row["log_probability"].as_f64().unwrap()).sum(),
                next_row,
                1e-11,
            );
        }
    }
}

fn tied_and_untied(grammar: &str, corpus: &str) -> [Vec<f64>; 2] {
    ["", "--untied"].map(|flags| {
        let sandbox = Sandbox::with(grammar, corpus);
        train(&sandbox, flags);
        trace(&sandbox, "run", "log_likelihood")
    })
}

#[test]
fn it_learns_a_length_that_the_grammar_cannot() {
    let [tied, untied] = tied_and_untied("S -> 'a' S | 'a'", "a a\n");
    assert_close(tied[tied.len() - 1], 0.25f64.ln(), 1e-12);
    assert_close(untied[untied.len() - 1], 0.0, 1e-12);
}

#[test]
fn the_first_row_is_the_tied_likelihood_for_rules_of_any_shape() {
    let grammars = [
        "S -> 'a' B 'b' S | B 'b' S | B | 'a' |\nB -> 'a' | 'b' | 'b' | 'b' B",
        "S -> End | End End | S/End S\nEnd -> 'a' | 'b'\nS/End -> 'b' [0.9] | 'a' [0.1]",
        "S -> A S | A | Stuck\nA -> 'a' | 'b'\nStuck -> 'a' Stuck",
    ];
    for grammar in grammars {
        let [tied, untied] = tied_and_untied(grammar, CORPUS);
        assert_close(untied[0], tied[0], 1e-11);
        assert_never_falls(&untied);
    }
}

#[test]
fn priors_and_pinned_words_carry_over() {
    let sandbox = Sandbox::with("S -> W S [0] | W [1]\nW -> 'a' [0.5] | 'b' [0.4] | 'c' [0.1]!", CORPUS);
    assert!(!train(&sandbox, "--untied --variational").contains("left out"));
    assert_never_falls(&trace(&sandbox, "run", "variational_bound"));
    assert_close(probability(&sandbox, "run", "W/End -> 'c'"), 0.1, 1e-15);
}

#[test]
fn what_has_no_hhmm_is_refused_with_the_rule_to_blame() {
    for (grammar, blamed) in
        [("S -> S 'b' | 'a'", "S -> S 'b' (line 1)"), ("S -> 'a' S [0.5]! | 'a'", "S -> 'a' S (line 1)")]
    {
        let sandbox = Sandbox::with(grammar, CORPUS);
        let said = sandbox.exits(2, "train em g.pcfg c.txt --untied --session run").stderr;
        assert!(said.contains(blamed) && !sandbox.path("run").exists(), "{said}");
    }
}
