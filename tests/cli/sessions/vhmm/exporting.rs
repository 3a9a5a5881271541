//! `export states`, `samples` and `plot`.

use std::collections::BTreeMap;

use super::*;

/// The numbers of a list, or of a list of lists.
fn flat(value: &Value) -> Vec<f64> {
    value
        .as_array()
        .map_or_else(|| vec![value.as_f64().unwrap()], |items| items.iter().flat_map(flat).collect())
}

#[test]
fn the_states_are_the_commonest_in_the_second_half_of_the_samples() {
    let sandbox = sandbox();
    let train = "train vhmm w.tsv --seed 5 --iterations 21";
    sandbox.ok(&format!("{train} --keep-samples --session s"));
    let (samples, tally) =
        (sandbox.ok("export s samples").json_lines(), sandbox.ok("export s states --json"));
    assert_eq!((samples.len(), &samples[10]["iteration"]), (21, &11.into()));
    let [states, orders, confidence] = ["states", "orders", "confidence"]
        .map(|key| tally.json_lines().iter().flat_map(|line| flat(&line[key])).collect::<Vec<_>>());
    assert_eq!(states.len(), 36);
    // The count, then the value that reached it first.
    let commonest = |key: &str, step: usize| {
        let (mut counts, mut best) = (BTreeMap::new(), (0, 0));
        for value in samples[10..].iter().map(|sample| flat(&sample[key])[step] as usize) {
            let count = *counts.entry(value).and_modify(|count| *count += 1).or_insert(1);
            best = if count > best.0 { (count, value) } else { best };
        }
        (best, counts)
    };
    let mut names = BTreeMap::new();
    for step in 0..states.len() {
        let ((count, name), _) = commonest("states", step);
        assert!((confidence[step] - f64::from(count) / 11.0).abs() < 1e-6);
        assert_eq!(*names.entry(name).or_insert(states[step]), states[step]);
        let ((count, _), counts) = commonest("orders", step);
        assert_eq!(counts[&(orders[step] as usize)], count);
    }
    let sizes: Vec<_> =
        (0..names.len()).map(|state| states.iter().filter(|&&s| s == state as f64).count()).collect();
    assert!(sizes.iter().rev().is_sorted() && !sizes.contains(&0), "{sizes:?}");

    sandbox.ok(&format!("{train} --session lean"));
    assert_eq!(sandbox.ok("export lean states --json").stdout, tally.stdout);
}

#[test]
fn plain_states_give_the_input_back() {
    let sandbox = sandbox();
    sandbox.ok("train vhmm n.csv --iterations 4 --session s");
    let labelled = sandbox.ok("export s states").stdout;
    assert!(labelled.starts_with("x,y,label,state,order,confidence\n"));
    assert_eq!(labelled.lines().count(), 41);
    assert!(labelled.lines().zip(numbers().lines()).all(|(after, before)| after.starts_with(before)));
}

#[test]
fn the_best_chain_has_the_highest_mean_over_its_second_half() {
    let sandbox = sandbox();
    sandbox.ok("train vhmm w.tsv --iterations 4 --chains 3 --session s");
    for (chain, rows) in [[0, 0, -9, -1], [-99, -99, -3, -4], [0, 0, -1, -9]].iter().enumerate() {
        let rows: String =
            (1..).zip(rows).map(|(iteration, value)| format!("{iteration},0,{value}\n")).collect();
        sandbox.write(
            &format!("s/chain-{chain}/trace.csv"),
            format!("iteration,seconds,log_likelihood\n{rows}"),
        );
    }
    assert_eq!(status(&sandbox, "s")["best_chain"], 1);
}

#[test]
fn plots_show_every_column_and_keep_the_data_as_text() {
    let sandbox = sandbox();
    sandbox.write("odd.txt", "<b> & \u{1b}x\n");
    sandbox.ok("train vhmm odd.txt --iterations 4 --chains 2 --session s");
    sandbox.ok("export s plot --timeline -o timeline.svg");
    let timeline = sandbox.read("timeline.svg");
    assert!(timeline.contains(">&lt;b&gt;<") && timeline.contains(">&amp;<") && !timeline.contains('\u{1b}'));
    assert!(!sandbox.ok("export s plot --timeline --steps 2-9").stdout.contains(">&lt;b&gt;<"));
    let trace = sandbox.ok("export s plot").stdout;
    assert!(
        ["log_likelihood", "acceptance", "chain 1"].iter().all(|name| trace.contains(&format!(">{name}<")))
    );
    sandbox.ok(&format!("{TRAIN} --iterations 3 --session em"));
    assert!(sandbox.ok("export em plot").stdout.contains(">log_likelihood<"));
}

#[test]
fn what_a_session_lacks_is_refused_with_the_way_out() {
    let sandbox = sandbox();
    sandbox.ok("train vhmm w.tsv --iterations 2 --session s");
    sandbox.ok("train vhmm w.tsv --prepare --session prepared");
    sandbox.ok(&format!("{TRAIN} --iterations 2 --session em"));
    for (arguments, cure) in [
        ("s grammar", "export SESSION states"),
        ("s samples", "--keep-samples"),
        ("s states --timeline", "plot --timeline"),
        ("s plot --timeline --steps 99-100", "step 36"),
        ("em states", "export its grammar"),
        ("em plot --timeline", "train vhmm"),
        ("em samples", "draws no samples"),
        ("prepared states", "espalier resume"),
        ("prepared plot", "espalier resume"),
    ] {
        let said = sandbox.exits(2, &format!("export {arguments} -o out")).stderr;
        assert!(said.contains(cure) && !sandbox.path("out").exists(), "{arguments}: {said}");
    }
    assert!(sandbox.exits(2, "export s plot -o a.png").stderr.contains(".svg"));
}
