//! Defaults, refusals and awkward data.

use super::*;

#[test]
fn defaults_follow_the_data_and_are_recorded() {
    let sandbox = sandbox();
    let vocabulary: String = (0..400).map(|number| format!("the w{number} x{}\n", number % 9)).collect();
    sandbox.write("large.txt", vocabulary);
    for (data, emission, init) in [
        ("c.txt", "dirichlet", "random"),
        ("large.txt", "spelling", "classes"),
        ("n.csv", "gaussian", "classes"),
    ] {
        let said =
            sandbox.ok(&format!("train vhmm {data} --max-states 5 --session {emission} --prepare")).stderr;
        assert!(said.contains(&format!("--emission {emission} --init {init}")), "{said}");
        let settings: toml::Table = sandbox.read(&format!("{emission}/session.toml")).parse().unwrap();
        let method = &settings["method"];
        assert_eq!((method["emission"].as_str(), method["init"].as_str()), (Some(emission), Some(init)));
        assert!((1..=5).contains(&method["states"].as_integer().unwrap()));
        assert_eq!(method["max_order"].as_integer(), Some(3));
    }
}

#[test]
fn flags_that_cannot_work_say_why_and_leave_no_session() {
    let sandbox = sandbox();
    for (arguments, cure) in [
        ("vhmm w.tsv --max-order 10", "from 0 to 9"),
        ("vhmm w.tsv --order 1 --max-order 2", "cannot be used with"),
        ("vhmm w.tsv --lambda 11", "from 0.1 to 10"),
        ("vhmm w.tsv --alpha -1", "give a number from"),
        ("vhmm w.tsv --gamma nan", "give a number from"),
        ("vhmm w.tsv --order-prior 1", "such as 1,3"),
        ("vhmm w.tsv --states 9 --max-states 4", "more than --max-states 4"),
        ("vhmm w.tsv --emission gaussian", "is for numbers"),
        ("vhmm n.csv --emission spelling", "is for words"),
        ("vhmm n.csv --phi 1", "belongs to --emission dirichlet"),
        ("vhmm w.tsv --holdout n.csv", "--holdout"),
        ("vhmm w.tsv --max-memory 1k", "raise --max-memory"),
        ("em g.pcfg c.txt --keep-samples", "leave out --keep-samples"),
    ] {
        let said = sandbox.exits(2, &format!("train {arguments} --session s")).stderr;
        assert!(said.contains(cure), "{arguments}: {said}");
        assert!(!sandbox.path("s").exists());
    }
}

#[test]
fn the_bounds_on_states_and_orders_and_fixed_hyperparameters_hold() {
    let sandbox = sandbox();
    sandbox.ok("train vhmm w.tsv --order 2 --max-states 3 --alpha 4 --gamma 9 --fixed-hyper --iterations 8 --session s");
    let rows = sandbox.ok("export s trace --json").json_lines();
    assert_eq!(rows.len(), 8);
    for row in rows {
        assert_eq!([&row["mean_order"], &row["alpha"], &row["gamma"]], [2.0, 4.0, 9.0]);
        assert!(row["states"].as_f64().unwrap() <= 3.0);
    }
}

#[test]
fn gold_labels_change_nothing() {
    let sandbox = sandbox();
    sandbox
        .write("other.tsv", words().replace("\tN", "\tD"))
        .write("other.csv", numbers().replace(",N\n", ",D\n"));
    for pair in [["w.tsv", "other.tsv"], ["n.csv --label-column label", "other.csv --label-column label"]] {
        let [one, other] = pair.map(|data| {
            let started =
                sandbox.ok(&format!("train vhmm {data} --seed 1 --iterations 6 --keep-samples --json"));
            results(&sandbox, started.json()["session"].as_str().unwrap())
        });
        assert_eq!(one, other);
    }
}

#[test]
fn awkward_numbers_give_finite_results() {
    let sandbox = sandbox();
    let tables = [
        "s,x,y\n1,5,5\n1,5,5\n1,5,5\n1,5,5\n1,5,1\n1,5,2\n1,5,3\n1,5,2\n",
        "s,x,y\n1,1000000001,1e-9\n1,1000000003,3e-9\n1,1000000002,2e-9\n",
        "s,x,y\n1,1,NA\n1,NA,NA\n1,NA,2\n2,NA,NA\n3,4,1\n",
        "s,x,y\n1,1,7\n2,5,3\n3,2,4\n",
        "s,x,y\n1,1,7\n",
    ];
    for (number, table) in tables.into_iter().enumerate() {
        sandbox.write("t.csv", table);
        for emission in ["gaussian", "gaussian-shared"] {
            let session = format!("{emission}-{number}");
            let flags = "--columns x,y --sequence-column s --holdout t.csv --iterations 10 --seed 1";
            sandbox.ok(&format!("train vhmm t.csv {flags} --emission {emission} --session {session}"));
            for what in ["trace --json", "states --json", "plot", "plot --timeline"] {
                let text = sandbox.ok(&format!("export {session} {what}")).stdout;
                assert!(
                    !["null", "NaN", "inf"].iter().any(|bad| text.contains(bad)),
                    "{table}{what}: {text}"
                );
            }
        }
    }
}
