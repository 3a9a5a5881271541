//! `train mcmc`, and what can be exported from it.

use super::*;

const SAMPLERS: [&str; 4] = ["gibbs", "mh", "slice", "gibbs-slice"];
pub const FLAT_OR_BINARY: &str = "S -> S S | S S S | 'a'\n";
/// Each sentence has one tree, so the posterior is a Dirichlet distribution.
const UNAMBIGUOUS: &str = "S -> 'a' S [1] | End [0]\nEnd -> 'x' [0.25]! | 'y' [0.75] | 'z' [0]\n";

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn a_tally_that_was_under_way_goes_on_from_the_checkpoint() {
    let sandbox = Sandbox::with(FLAT_OR_BINARY, "a a a\na a a a a\n");
    sandbox.ok("train mcmc g.pcfg c.txt --seed 3 --iterations 12 --checkpoint-every 0 --session s");
    let unbroken = results(&sandbox, "s");
    sandbox.write("s/chain-0/checkpoint", "damaged");
    assert!(sandbox.ok("resume s").stderr.contains("of iteration 11"));
    assert_eq!(results(&sandbox, "s"), unbroken);
}

#[test]
fn samples_and_their_mean_match_the_enumerated_posterior() {
    const SWEEPS: usize = 8000;
    for sampler in SAMPLERS {
        let sandbox = Sandbox::with(FLAT_OR_BINARY, "a a a\n");
        sandbox.ok(&format!(
            "train mcmc g.pcfg c.txt --sampler {sampler} --seed 1 --keep-samples --session s --iterations {SWEEPS}"
        ));
        let samples = sandbox.ok("export s samples").json_lines();
        assert_eq!(samples.len(), SWEEPS);
        let share_of_flat = |samples: &[Value]| {
            let flat = samples.iter().filter(|line| line["trees"][0] == "(S (S a) (S a) (S a))");
            flat.count() as f64 / samples.len() as f64
        };
        let flat = share_of_flat(&samples);
        assert!((flat - 7.0 / 11.0).abs() < 0.04, "{sampler}: {flat}");
        assert_eq!(sandbox.ok("export s trees").stdout.trim(), samples[SWEEPS - 1]["trees"][0]);

        // S -> S S S has the mean 2/7 given the flat tree, and 1/8 given a binary one.
        let flat = share_of_flat(&samples[SWEEPS / 2..]);
        let mean = number(&sandbox.ok("export s grammar --json").json()["rules"][1]["probability"]);
        assert!((mean - flat * 2.0 / 7.0 - (1.0 - flat) / 8.0).abs() < 1e-10, "{sampler}: {mean}");
    }
}

#[test]
fn an_unambiguous_grammar_has_the_dirichlet_posterior() {
    let sandbox = Sandbox::with(UNAMBIGUOUS, "a y\nq\na a y\nx\n");
    sandbox.write("held.txt", "z\nq\n");
    let run = sandbox.ok("train mcmc g.pcfg c.txt --holdout held.txt --iterations 6 --session s");
    assert!(run.stderr.contains("1 of 4 sentences left out of training"), "{}", run.stderr);
    let settings = sandbox.read("s/session.toml");
    assert!(settings.contains("sampler = ") && settings.contains("alpha = 1.0"), "{settings}");

    let close = |found: &Value, expected: f64| assert!((number(found) - expected).abs() < 1e-9, "{found}");
    let rules = &sandbox.ok("export s grammar --intervals --json").json()["rules"];
    for (rule, mean) in [0.5, 0.5, 0.25, 0.75 * 0.75, 0.75 * 0.25].into_iter().enumerate() {
        close(&rules[rule]["probability"], mean);
    }
    let beta_4_4 = |x: f64| x.powi(4) * (35.0 - 84.0 * x + 70.0 * x * x - 20.0 * x.powi(3));
    for (end, level) in [(0, 0.025), (1, 0.975)] {
        close(&beta_4_4(number(&rules[0]["interval"][end])).into(), level);
        assert_eq!(rules[2]["interval"][end], 0.25);
    }

    let row = &sandbox.ok("export s trace --json").json_lines()[5];
    close(&row["log_likelihood"], (1.0 / 140.0 * 0.25 * 0.75 * 0.75 / 3.0f64).ln());
    close(&row["holdout_log_likelihood"], (0.5 * 0.75 * 0.25f64).ln());
    close(&row["acceptance"], 1.0);

    sandbox.ok("export s grammar --intervals -o learned.pcfg");
    assert!(sandbox.read("learned.pcfg").contains("[0.25]!  # 95%: 0.250000 to 0.250000\n"));
    for model in ["s", "learned.pcfg"] {
        let scores = sandbox.ok(&format!("score {model} held.txt --json")).json_lines();
        close(&scores[0]["log_probability"], (0.5 * 0.75 * 0.25f64).ln());
    }
    let trees = "(S a (S (End y)))\n()\n(S a (S a (S (End y))))\n(S (End x))\n";
    assert_eq!(sandbox.ok("export s trees").stdout, trees);
    assert_eq!(
        sandbox.ok("export s trees --json").json_lines()[1],
        serde_json::json!({"line": 2, "tree": null})
    );
}

#[test]
fn the_smallest_prior_keeps_the_trace_finite() {
    for sampler in SAMPLERS {
        let sandbox = Sandbox::with(FLAT_OR_BINARY, "a a a\na a a a a a\n");
        let flags = format!("--sampler {sampler} --alpha 1e-100 --holdout c.txt --seed 2 --iterations 30");
        sandbox.ok(&format!("train mcmc g.pcfg c.txt {flags} --session s"));
        let rows = sandbox.ok("export s trace --json").json_lines();
        assert!(
            rows.iter().all(|row| row["log_likelihood"].is_f64() && row["holdout_log_likelihood"].is_f64())
        );
        assert!(!sandbox.ok("export s grammar --intervals").stdout.contains("NaN"));
    }
}

#[test]
fn what_cannot_be_done_is_refused_with_its_cure() {
    let sandbox = Sandbox::with(UNAMBIGUOUS, "a y\n");
    sandbox.ok("train mcmc g.pcfg c.txt --prepare --session prepared");
    sandbox.ok("train em g.pcfg c.txt --alpha 1 --iterations 1 --session em");
    sandbox.write("long.txt", "a ".repeat(3000) + "y\n");
    for (command, cure) in [
        ("train mcmc g.pcfg c.txt --sampler slice --engine linear", "leave out --engine linear"),
        ("train mcmc g.pcfg long.txt --sampler slice --max-memory 1M", "raise --max-memory"),
        ("train mcmc g.pcfg c.txt --alpha 0", "from 1e-100"),
        ("export prepared trees", "espalier resume"),
        ("export prepared grammar --intervals", "run it first"),
        ("export prepared trace --intervals", "grammar --intervals"),
        ("export em trees", "espalier parse"),
        ("export em grammar --intervals", "train mcmc"),
    ] {
        let said = sandbox.exits(2, command).stderr;
        assert!(said.contains(cure), "{command}: {said}");
    }
}
