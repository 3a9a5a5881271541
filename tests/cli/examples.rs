//! The built-in examples do what their comments say.

use crate::em::{probability, trace};
use crate::support::Sandbox;

/// Name, soundness, LAG, linear time.
const VERDICTS: [(&str, &str, bool, bool); 10] = [
    ("word-classes", "subcritical", true, true),
    ("bear", "subcritical", true, true),
    ("sound", "subcritical", false, false),
    ("critical", "critical", false, false),
    ("unsound", "unsound", false, false),
    ("segmentation", "subcritical", true, true),
    ("syllables", "subcritical", true, true),
    ("hairpin", "subcritical", false, false),
    ("server-log", "subcritical", false, true),
    ("brackets", "subcritical", false, false),
];

fn written_examples() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.ok("examples .");
    sandbox
}

#[test]
fn each_example_has_its_verdict() {
    let sandbox = written_examples();
    let listed = sandbox.ok("examples --json").json_lines();
    assert_eq!(listed.iter().filter(|example| example["grammar"].is_string()).count(), VERDICTS.len());
    for (name, soundness, lag, linear_time) in VERDICTS {
        let report = sandbox.run(&format!("check {name}.pcfg --json")).json();
        assert_eq!(report["soundness"], soundness, "{name}");
        assert_eq!(report["lag"], lag, "{name}");
        assert_eq!(report["linear_time"], linear_time, "{name}");
    }
}

#[test]
fn each_example_parses_its_corpus_and_climbs_without_a_warning() {
    let sandbox = written_examples();
    for example in sandbox.ok("examples --json").json_lines() {
        if example["grammar"].is_null() {
            continue;
        }
        let name = example["name"].as_str().unwrap();
        let flags = example["flags"].as_array().unwrap().iter().map(|flag| flag.as_str().unwrap());
        let inputs = format!("{name}.pcfg {name}.txt {}", flags.collect::<Vec<_>>().join(" "));
        let scores = sandbox.ok(&format!("score {inputs} --json")).json_lines();
        assert!(scores.iter().all(|line| line["log_probability"].is_f64()), "{name}");

        let training = sandbox.ok(&format!("train em {inputs} --session {name} --iterations 10"));
        assert!(!training.stderr.contains("warning"), "{name}: {}", training.stderr);
        let rows = trace(&sandbox, name, "log_likelihood");
        let climbs = rows.windows(2).filter(|pair| pair[1] > pair[0] + 1e-3).count();
        // The bear grammar is unambiguous, so one update is all there is.
        assert_eq!(climbs, if name == "bear" { 1 } else { 9 }, "{name}: {rows:?}");
    }
}

#[test]
fn the_lessons_are_learned() {
    let sandbox = written_examples();
    let lessons = [
        ("word-classes", "", vec!["Det -> 'the'", "Det -> 'a'"]),
        ("sound", "", vec!["NounPrep -> 'of'", "NounPrep -> 'with'", "NounPrep -> 'near'"]),
        ("critical", "", vec!["Main -> 'fish'", "Main -> 'pie'"]),
        // Spelling is left with the one-letter word.
        ("segmentation", "--chars", vec!["Spelled -> Letter"]),
        ("server-log", "", vec!["EditStep -> 'write'", "EditStep -> 'read'", "EditStep -> 'stat'"]),
    ];
    for (name, flags, rules) in lessons {
        sandbox.ok(&format!("train em {name}.pcfg {name}.txt {flags} --session {name} --iterations 100"));
        let mass: f64 = rules.iter().map(|rule| probability(&sandbox, name, rule)).sum();
        assert!(mass > 0.95, "{name}: {mass}");
    }
}

#[test]
fn writing_the_examples_keeps_an_edited_file() {
    let sandbox = written_examples();
    sandbox.write("bear.pcfg", "S -> 'mine'\n");
    let warnings = sandbox.ok("examples .").stderr;
    assert_eq!(sandbox.read("bear.pcfg"), "S -> 'mine'\n");
    assert!(warnings.contains("bear.pcfg") && !warnings.contains("bear.txt"), "{warnings}");
}

#[test]
fn each_example_for_the_vhmm_trains_without_a_warning() {
    let sandbox = written_examples();
    let mut steps = Vec::new();
    for example in
        sandbox.ok("examples --json").json_lines().iter().filter(|example| example["method"] == "vhmm")
    {
        let [name, data] = ["name", "data"].map(|key| example[key].as_str().unwrap());
        let flags: Vec<_> =
            example["flags"].as_array().unwrap().iter().map(|flag| flag.as_str().unwrap()).collect();
        let training =
            sandbox.ok(&format!("train vhmm {data} {} --session {name} --iterations 2", flags.join(" ")));
        assert!(!training.stderr.contains("warning"), "{name}: {}", training.stderr);
        let sequences = sandbox.ok(&format!("export {name} states --json")).json_lines();
        steps.push((
            sequences.len(),
            sequences.iter().map(|line| line["states"].as_array().unwrap().len()).sum(),
        ));
    }
    assert_eq!(steps, [(2, 901), (500, 15_000)]);
}

#[test]
fn syllables_are_cut_where_the_words_end() {
    let sandbox = written_examples();
    sandbox.ok("train em syllables.pcfg syllables.txt --chars --session cut");
    sandbox.write("new.txt", "D6gotfEdm9hEn\n");
    assert_eq!(sandbox.ok("parse cut new.txt --segment Syllable").stdout, "D6 got fEd m9 hEn\n");
}
