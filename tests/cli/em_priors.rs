//! `train em --alpha` and `--variational`, against closed forms and enumeration.

use crate::em::{assert_close, probability, trace, train};
use crate::support::Sandbox;

const AMBIGUOUS: &str =
    "S -> A [0.3] | 'a' [0.2]! | A S [0.4] | S A A [0.1]\nA -> 'a' [0.6] | 'b' [0.3] | [0.1]";
const CORPUS: &str = "a\nb a\na a b\na\nb b\n";

#[track_caller]
pub fn assert_never_falls(rows: &[f64]) {
    assert!(rows.windows(2).all(|pair| pair[1] >= pair[0] - 1e-10 * pair[0].abs()), "{rows:?}");
}

#[test]
fn pseudo_counts_give_weight_to_rules_that_had_none() {
    for engine in ["linear", "chart"] {
        let sandbox =
            Sandbox::with("S -> 'a' [0.8] | 'b' [0] | 'c' [0] | 'd' [0.2]! | 'e' [0]!", "a\na\nb\ne\n");
        sandbox.write("held.txt", "c\n");
        let said = train(&sandbox, &format!("--alpha 1 --holdout held.txt --iterations 3 --engine {engine}"));
        assert!(said.contains("1 of 4") && said.contains(&format!("the {engine} engine, because")), "{said}");
        for (word, expected) in [("a", 0.8 / 2.0), ("b", 0.8 / 3.0), ("c", 0.8 / 6.0), ("d", 0.2), ("e", 0.0)]
        {
            assert_close(probability(&sandbox, "run", &format!("S -> '{word}'")), expected, 1e-14);
        }
        let likelihood = (0.4f64 * 0.4 * 0.8 / 3.0).ln();
        assert_eq!(trace(&sandbox, "run", "log_likelihood")[0], f64::NEG_INFINITY);
        assert_close(trace(&sandbox, "run", "log_likelihood")[2], likelihood, 1e-12);
        assert_close(trace(&sandbox, "run", "log_posterior")[2], likelihood - 36f64.ln(), 1e-12);
        assert_close(trace(&sandbox, "run", "holdout_log_likelihood")[2], (0.8f64 / 6.0).ln(), 1e-12);
    }
}

#[test]
fn a_falling_likelihood_is_not_taken_for_convergence() {
    let sandbox =
        Sandbox::with("S -> A [0.99] | 'b' [0.01]\nA -> 'a' [0.99] | 'b' [0.01]", &"a\nb\n".repeat(50));
    train(&sandbox, "--alpha 0.5 --tolerance 1e-12");
    let (likelihood, posterior) =
        (trace(&sandbox, "run", "log_likelihood"), trace(&sandbox, "run", "log_posterior"));
    assert!(likelihood.windows(2).any(|pair| pair[1] < pair[0]));
    assert_never_falls(&posterior);
    assert_close(posterior[posterior.len() - 1], posterior[posterior.len() - 2], 1e-9);
}

#[test]
fn without_ambiguity_the_bound_is_the_evidence_and_the_grammar_is_the_posterior_mean() {
    let sandbox = Sandbox::with("S -> 'a' [0.1] | 'b' [0.3] | 'c' [0.1] | 'd' [0.5]!", "a\na\nb\nd\n");
    train(&sandbox, "--variational --alpha 0.5");
    // Pólya's urn, and one half for each sentence from the pin.
    let evidence = (0.5 / 1.5 * 1.5 / 2.5 * 0.5 / 3.5 / 16f64).ln();
    trace(&sandbox, "run", "variational_bound")
        .into_iter()
        .for_each(|row| assert_close(row, evidence, 1e-12));
    let (a, b) = (0.5 * 2.5 / 4.5, 0.5 * 1.5 / 4.5f64);
    assert_close(probability(&sandbox, "run", "S -> 'a'"), a, 1e-14);
    assert_close(trace(&sandbox, "run", "log_likelihood")[1], (a * a * b * 0.5).ln(), 1e-12);
}

#[test]
fn the_second_update_uses_exp_digamma_weights_and_the_bound_stays_below_the_evidence() {
    let sandbox = Sandbox::with("S -> 'a' [0.25] | A [0.75]\nA -> 'a'", &"a\n".repeat(4));
    train(&sandbox, "--variational --iterations 2");
    // The counts are 1 and 3, and ψ(4) - ψ(2) = 1/2 + 1/3.
    let share = 1.0 / (1.0 + (5.0f64 / 6.0).exp());
    assert_close(probability(&sandbox, "run", "S -> 'a'"), (4.0 * share + 1.0) / 6.0, 1e-13);
    // Over the 16 choices of parses: k direct ones have the evidence k! (4 - k)! / 5!, which sum to 1.
    let bounds = trace(&sandbox, "run", "variational_bound");
    let entropy = -4.0 * (0.25 * 0.25f64.ln() + 0.75 * 0.75f64.ln());
    assert_close(bounds[0], entropy + (6.0f64 / 120.0).ln(), 1e-12);
    assert!(bounds[0] < bounds[1] && bounds[1] < 0.0, "{bounds:?}");
}

#[test]
fn the_variational_fixed_point_is_that_of_enumerating_the_parses() {
    let sandbox = Sandbox::with(
        "S -> A [0.3] | 'a' [0.2] | A S [0.5]\nA -> 'a' [0.6] | 'b' [0.4]",
        &"a\nb a\na a b\na\n".repeat(5),
    );
    train(&sandbox, "--variational --alpha 0.5 --tolerance 0 --iterations 400");
    assert_close(probability(&sandbox, "run", "S -> 'a'"), 0.176780176, 1e-7);
}

#[test]
fn objectives_never_fall_and_a_resumed_run_is_the_same_run() {
    let methods = [
        ("--alpha 0.3", "log_posterior"),
        ("--variational", "variational_bound"),
        ("--variational --alpha 1e-5", "variational_bound"),
    ];
    for (flags, column) in methods {
        let [unbroken, resumed] = [40, 3].map(|first| {
            let sandbox = Sandbox::with(AMBIGUOUS, CORPUS);
            train(&sandbox, &format!("{flags} --jitter 1 --tolerance 0 --iterations {first}"));
            sandbox.ok("resume run --iterations 40");
            assert_eq!(probability(&sandbox, "run", "S -> 'a'"), 0.2);
            trace(&sandbox, "run", column)
        });
        assert_never_falls(&unbroken);
        assert_eq!(unbroken, resumed);
    }
}

#[test]
fn a_sentence_keeps_its_parse_when_all_its_weights_are_below_the_smallest_number() {
    let rules: String =
        (0..1500).map(|class| format!("S -> C{class} [{}]\nC{class} -> 'a'\n", 5000 + class)).collect();
    for engine in ["linear", "chart"] {
        let sandbox = Sandbox::with(&rules, "a\n");
        train(&sandbox, &format!("--variational --alpha 1e-5 --engine {engine}"));
        let bounds = trace(&sandbox, "run", "variational_bound");
        assert_never_falls(&bounds);
        assert_close(bounds[bounds.len() - 1], -1500f64.ln(), 1e-6);
    }
}

#[test]
fn priors_out_of_range_are_refused() {
    let sandbox = Sandbox::with(AMBIGUOUS, CORPUS);
    for flags in ["--alpha -1", "--alpha nan", "--alpha 1e300", "--variational --alpha 0"] {
        assert!(sandbox.exits(2, &format!("train em g.pcfg c.txt {flags}")).stderr.contains("--alpha"));
    }
}
