//! An MCMC run in views 1, 2 and 4. No sentence is ambiguous, so nothing here depends on the draws.

use super::exploring::shows;
use super::*;
use crate::input::ReadOptions;
use crate::learn::mcmc::McmcSettings;
use crate::learn::trees::Sampler;
use crate::memory::Bytes;
use crate::session::{Draft, Inputs, Method, Plan, Role, Runner, Session};

const MEMORY: Bytes = Bytes(1 << 30);

pub fn prepared(theme: Theme) -> Bench {
    Bench::new(theme, |folder| {
        let mut inputs = Inputs::default();
        for (role, name, text) in [
            (Role::Grammar, "g.pcfg", "S -> N 'runs' [1]\nN -> '熊' [0.5] | 'the' 'owl' [0.5]\n"),
            (Role::Data, "c.txt", "熊 runs\nthe owl runs\n\nruns\n熊 runs\n熊 runs\n"),
        ] {
            fs::write(folder.join(name), text).unwrap();
            inputs.add(role, &folder.join(name), ReadOptions::default()).unwrap();
        }
        prepare(Method::Mcmc(McmcSettings { sampler: Sampler::Mh, alpha: 1.0 }), inputs, folder)
    })
}

pub fn prepare(method: Method, inputs: Inputs, folder: &std::path::Path) -> Vec<Target> {
    let draft = Draft {
        method,
        inputs,
        seed: Some(1),
        chains: 1,
        iterations: 20,
        checkpoint_every: None,
        grammar: Default::default(),
        text: Default::default(),
        data: Default::default(),
        cleaning: Default::default(),
        keep_samples: false,
    };
    let path = folder.join("sessions/run");
    draft.create(Some(&path), MEMORY).unwrap();
    vec![Target::Session(path)]
}

pub fn train(bench: &Bench) {
    let session = Session::open(&bench.folder.path().join("sessions/run")).unwrap();
    let runner = Runner::claim(&session, Plan::default(), drop).unwrap().unwrap();
    runner.run(&session.problem(MEMORY).unwrap(), |_| {}).unwrap();
}

#[test]
fn the_sampled_trees_follow_the_run() {
    let mut bench = prepared(FULL);
    shows(bench.press("4"), "after the first sweep");
    train(&bench);
    insta::assert_snapshot!("sampled", {
        shows(&mut bench, "20 of 20, finished");
        bench.press("j").screen(80, 24)
    });
    shows(bench.press("j"), "has no parse");
    shows(bench.press("]"), "one tree for each sentence");
    shows(bench.press("s"), "No grammar is open");
    shows(bench.press("s"), "Sampled tree");
}

#[test]
fn the_learned_rules_have_intervals_until_they_are_edited() {
    let mut bench = prepared(FULL);
    train(&bench);
    shows(&mut bench, "acceptance 100.0%");
    shows(bench.press("\n"), "Learned by chain 0");
    // The posterior of N -> '熊' is Beta(4, 2), whose quantiles are 0.284 and 0.947.
    let screen = shows(bench.press("p"), "0.667   0.284   0.947");
    insta::assert_snapshot!("intervals", screen[screen.find("╭ ▸ Rules").unwrap()..]);
    bench.press("\x1beN -> 'fox' [1]\n\x1b");
    assert!(!shows(bench.press("p"), "prob    uses").contains("97.5%"));
}

#[test]
fn view_2_says_whether_chains_agree() {
    let mut bench = Bench::new(FULL, |folder| {
        let session = stopped_run(folder);
        let method = r#"{ name = "mcmc", sampler = "mh", alpha = 1.0 }"#;
        fs::write(session.join("session.toml"), SETTINGS.replace(r#"{ name = "em" }"#, method)).unwrap();
        vec![Target::Session(session)]
    });
    insta::assert_snapshot!("disagreement", shows(&mut bench, "The chains do not agree"));
}

#[test]
fn a_sampler_leads_by_its_second_half_and_em_by_its_last_value() {
    for (method, leader) in
        [(r#"{ name = "mcmc", sampler = "mh", alpha = 1.0 }"#, 1), (r#"{ name = "em" }"#, 0)]
    {
        let mut bench = Bench::new(FULL, |folder| {
            let session = stopped_run(folder);
            fs::write(session.join("session.toml"), SETTINGS.replace(r#"{ name = "em" }"#, method)).unwrap();
            // Chain 0 is far behind until its last row.
            let rows = "iteration,seconds,log_likelihood,holdout_log_likelihood\n1,1,-900,-90\n2,2,-900,-90\n3,3,-557,-55\n";
            fs::write(session.join("chain-0/trace.csv"), rows).unwrap();
            vec![Target::Session(session)]
        });
        shows(&mut bench, &format!("chain {leader} leads"));
    }
}

#[test]
fn its_panes_fit_any_size_in_ascii() {
    let mut bench = prepared(Theme { colour: false, ascii: true });
    train(&bench);
    for (keys, text) in [("2", "acceptance"), ("4\t", "finished"), ("2\n", "Learned by"), ("ph", "97.5%")] {
        shows(bench.press(keys), text);
        bench.is_plain_at_every_size();
    }
}
