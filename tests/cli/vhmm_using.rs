//! `tag`, `score` and `generate` with a trained vHMM.

use serde_json::{Value, json};

use crate::support::Sandbox;

/// `x` is one thing after `a` and another after `b`, and what follows it tells which.
fn trained_on_words(flags: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("c.txt", "a x y a x y\nb x z\nb x z a x y\n".repeat(15));
    sandbox.write("new.txt", "a x y b x z\n\ny y x a a b\nunheard\n");
    sandbox
        .ok(&format!("train vhmm c.txt --session run --seed 1 --iterations 30 --emission dirichlet {flags}"));
    sandbox
}

/// Ten low rows, then ten high ones, and so on.
fn trained_on_numbers() -> Sandbox {
    let row = |step: usize| {
        let level = (step / 10 % 2 * 50) as f64;
        format!("trip{},{},{}\n", step / 60, level + (step * 7 % 5) as f64, (step * 3 % 7) as f64 - level)
    };
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", format!("id,u,v\n{}", (0..120).map(row).collect::<String>()));
    sandbox.ok("train vhmm t.csv --session run --seed 1 --iterations 40 --max-states 2 --sequence-column id");
    sandbox
}

fn numbers(value: &Value) -> Vec<f64> {
    value.as_array().unwrap().iter().map(|number| number.as_f64().unwrap()).collect()
}

#[test]
fn scores_agree_with_the_trace_and_with_the_surprisals() {
    let sandbox = trained_on_words("--holdout new.txt");
    let rows = sandbox.ok("score run new.txt --json --surprisal --threads 2").json_lines();
    assert_eq!(rows, sandbox.ok("score run new.txt --json --surprisal --threads 1").json_lines());
    let column = |key| rows.iter().map(|row| row[key].as_f64().unwrap()).collect::<Vec<_>>();
    assert_eq!((column("line"), column("tokens")), (vec![1.0, 3.0, 4.0], vec![6.0, 6.0, 1.0]));
    let scores = column("log_probability");
    assert!(scores[0] > scores[1] + 5.0, "{scores:?}");
    for (row, score) in rows.iter().zip(&scores) {
        let bits: f64 = numbers(&row["surprisal_bits"]).iter().sum();
        assert!((bits * 2f64.ln() + score).abs() < 1e-9);
    }
    let trace = sandbox.ok("export run trace").stdout;
    let place = trace.split(',').position(|name| name == "holdout_log_likelihood").unwrap();
    let held_out: f64 = trace.lines().last().unwrap().split(',').nth(place).unwrap().parse().unwrap();
    assert!((held_out - scores.iter().sum::<f64>()).abs() < 1e-9);
}

#[test]
fn text_is_read_as_in_training_and_given_back_with_three_columns() {
    let sandbox = trained_on_words("--lowercase");
    sandbox.write("upper.txt", "A X Y B X Z\nB\n").write("lower.txt", "a x y b x z\nb\n");
    let rows = sandbox.ok("tag run upper.txt --json").json_lines();
    assert_eq!(rows, sandbox.ok("tag run lower.txt --json").json_lines());
    let plain = sandbox.ok("tag run lower.txt").stdout;
    let lines: Vec<Vec<&str>> = plain.lines().map(|line| line.split('\t').collect()).collect();
    assert_eq!(lines.iter().map(Vec::len).collect::<Vec<_>>(), [4, 4, 4, 4, 4, 4, 1, 4]);
    assert_eq!(lines[2][..3], ["y", &rows[0]["states"][2].to_string(), &rows[0]["orders"][2].to_string()]);
}

#[test]
fn filtered_tags_do_not_change_with_what_follows() {
    let sandbox = trained_on_words("");
    sandbox.write("two.txt", "unheard x y\nunheard x z\n");
    let starts = |flags: &str| {
        let rows = sandbox.ok(&format!("tag run two.txt --json {flags}")).json_lines();
        [0, 1].map(|row| ["states", "orders", "confidence"].map(|key| numbers(&rows[row][key])[..2].to_vec()))
    };
    let (filtered, smoothed) = (starts("--filtered"), starts(""));
    assert_eq!(filtered[0], filtered[1]);
    assert_ne!(smoothed[0], smoothed[1]);
}

#[test]
fn tables_are_tagged_with_the_numbers_of_export_states() {
    let sandbox = trained_on_numbers();
    let states = |command| {
        sandbox.ok(command).json_lines().iter().map(|row| numbers(&row["states"])).collect::<Vec<_>>()
    };
    let exported = states("export run states --json");
    assert_eq!(states("tag run t.csv --json"), exported);
    // Columns in another order, one of them constant, and a missing value.
    sandbox.write("new.csv", "v,id,u\n-47,k,52\n-47,k,NA\n-47,k,51\n");
    assert_eq!(states("tag run new.csv --json"), [[exported[0][10]; 3]]);
    assert!(sandbox.ok("tag run new.csv").stdout.starts_with("v,id,u,state,order,confidence\n-47,k,52,"));
    assert!(sandbox.write("few.csv", "id,u\nk,1\nk,2\n").exits(2, "tag run few.csv").stderr.contains('v'));
}

#[test]
fn generated_words_have_the_lengths_of_the_training_data() {
    let sandbox = trained_on_words("");
    let lengths = |flags: &str| {
        let text = sandbox.ok(&format!("generate run -n 40 --seed 1 {flags}")).stdout;
        let mut lengths: Vec<usize> = text.lines().map(|line| line.split(' ').count()).collect();
        lengths.sort_unstable();
        lengths.dedup();
        lengths
    };
    assert_eq!(
        [lengths(""), lengths("--max-length 4"), lengths("--length 9")],
        [vec![3, 6], vec![3, 4], vec![9]]
    );
    let words: Vec<_> =
        sandbox.ok("generate run -n 1 --seed 2").stdout.split_whitespace().map(String::from).collect();
    assert_eq!(sandbox.ok("generate run -n 1 --seed 2 --json").json(), json!({ "sequence": words }));
}

#[test]
fn generated_numbers_are_read_back() {
    let sandbox = trained_on_numbers();
    let table = sandbox.ok("generate run -n 3 --length 20 --seed 1").stdout;
    assert!(table.starts_with("id,u,v\ns1,"), "{table}");
    sandbox.write("made.csv", table);
    let rows = sandbox.ok("score run made.csv --json").json_lines();
    assert_eq!(rows.iter().map(|row| &row["tokens"]).collect::<Vec<_>>(), [20, 20, 20]);
    sandbox.ok("train vhmm made.csv --session again --iterations 1");
}

#[test]
fn what_belongs_to_the_other_kind_of_model_is_refused() {
    let sandbox = trained_on_words("");
    sandbox.write("g.pcfg", "S -> 'a' [1]").write("t.csv", "u,v\n1.5,2\n0.5,7\n3,1\n");
    for (command, message) in [
        ("score run new.txt --count", "--count is for grammars"),
        ("score run new.txt --engine chart", "--engine is for grammars"),
        ("generate run --trees", "--trees is for grammars"),
        ("generate run --max-length 0", "raise --max-length"),
        ("parse run new.txt", "espalier tag"),
        ("tag run t.csv", "trained on words"),
        ("tag run new.txt --chain 3", "chain"),
        ("tag g.pcfg new.txt", "espalier parse"),
        ("generate g.pcfg --length 3", "--length is for a vHMM"),
        ("score g.pcfg t.csv --columns u", "only a vHMM reads tables"),
    ] {
        let stderr = sandbox.exits(2, command).stderr;
        assert!(stderr.contains(message), "{command}: {stderr}");
    }
}
