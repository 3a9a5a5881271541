//! Pinned runs in view 2.

use std::path::Path;

use super::*;

const MCMC: &str = r#"{ name = "mcmc", sampler = "gibbs", alpha = 0.1 }"#;
const EM: &str = r#"{ name = "em", tolerance = 0.0 }"#;

/// One finished chain of 40 rows, which ends at `level` - 10, on a corpus with this name and checksum.
pub fn run(folder: &Path, name: &str, method: &str, (corpus, crc32): (&str, u32), level: i32) -> PathBuf {
    let session = folder.join("sessions").join(name);
    fs::create_dir_all(session.join("chain-0")).unwrap();
    let own = if method.contains("mcmc") { "acceptance" } else { "holdout_log_likelihood" };
    let mut trace = format!("iteration,seconds,log_likelihood,{own}\n");
    for row in 1..=40 {
        let value = if row == 40 { level - 10 } else { level - 400 / (row + 9) };
        writeln!(trace, "{row},{},{value},{}", row * level.abs() / 100, 1.0 / f64::from(row)).unwrap();
    }
    fs::write(session.join("chain-0/trace.csv"), trace).unwrap();
    let status = r#"{"state": "finished", "reason": "limit", "iteration": 40}"#;
    fs::write(session.join("chain-0/status.json"), status).unwrap();
    let settings = format!(
        "format = 1\nespalier = '0.1.0'\ncreated = {}\nseed = 7\nchains = 1\niterations = 40\nmethod = {method}\n\
         inputs = [{{ role = 'data', origin = '{corpus}', copy = 'inputs/data/c', crc32 = {crc32} }}]\n",
        10_000 + level
    );
    fs::write(session.join("session.toml"), settings).unwrap();
    session
}

/// Listed in this order, with the first selected.
pub fn three(theme: Theme) -> Bench {
    let mut bench = Bench::new(theme, |folder| {
        run(folder, "flat", &MCMC.replace("0.1", "1.0"), ("renamed.txt", 1), -230);
        run(folder, "em", EM, ("c.txt", 1), -260);
        vec![Target::Session(run(folder, "熊の疎", MCMC, ("c.txt", 1), -200))]
    });
    bench.wait_for("flat");
    bench
}

fn together(runs: [(&str, (&str, u32)); 2]) -> String {
    let mut bench = Bench::new(FULL, |folder| {
        let open = |((method, corpus), name)| Target::Session(run(folder, name, method, corpus, -200));
        runs.into_iter().zip(["one", "two"]).map(open).collect()
    });
    bench.wait_for("Comparison");
    bench.screen(160, 48)
}

#[test]
fn a_pinned_run_stays_on_the_plot_with_what_differs() {
    let mut bench = three(FULL);
    let alone = bench.press("p").wait_for("Pinned 熊の疎");
    assert!(alone.contains("*A 熊の疎") && !alone.contains("Comparison"), "{alone}");
    insta::assert_snapshot!("two_priors", bench.press("j").wait_for("Comparison"));
    bench.press("pj").wait_for("Not comparable");
    insta::assert_snapshot!("three_runs", bench.screen(130, 36));
    let lacking = bench.press("cx").wait_for("acceptance by time");
    assert!(lacking.contains("No acceptance in C.") && !lacking.contains("Not comparable"), "{lacking}");
    bench.press("c").wait_for("A/B.");

    let kept = bench.press("gp").screen(80, 24);
    assert!(kept.contains(" A 熊の疎") && kept.contains("*B flat") && !kept.contains("C em"), "{kept}");
    assert!(!bench.press(":unpin all\n").screen(80, 24).contains("Comparison"));
}

#[test]
fn a_pinned_run_is_followed_until_it_is_deleted() {
    let mut bench = three(FULL);
    bench.press("pj").wait_for("Comparison");
    let session = bench.folder.path().join("sessions/熊の疎");
    let trace = session.join("chain-0/trace.csv");
    fs::write(&trace, fs::read_to_string(&trace).unwrap() + "41,90,-123,1\n").unwrap();
    bench.wait_for("last -123 at 1m30s");
    fs::remove_dir_all(session).unwrap();
    assert!(!bench.wait_for("Model").contains("pinned"));
}

#[test]
fn inputs_are_compared_by_their_contents() {
    let renamed = together([(EM, ("a.txt", 1)), (EM, ("b.txt", 1))]);
    assert!(renamed.contains("inputs are the same") && !renamed.contains("Not comparable"), "{renamed}");
    assert!(renamed.contains("*A one") && renamed.contains("*B two"), "{renamed}");
    assert!(renamed.lines().any(|line| line.contains('B') && line.contains("A │")), "both ends are named");
    let edited = together([(EM, ("old/c.txt", 1)), (EM, ("c.txt", 2))]);
    for text in ["c.txt (version 1)", "c.txt (version 2)", "Not comparable: A and B have different data."] {
        assert!(edited.contains(text), "{edited}");
    }
}

#[test]
fn a_lost_run_says_what_to_do_even_in_a_comparison() {
    let mut bench = three(FULL);
    fs::write(
        bench.folder.path().join("sessions/flat/chain-0/status.json"),
        r#"{"state": "lost", "iteration": 9}"#,
    )
    .unwrap();
    bench.press("pj").wait_for("Comparison");
    bench.wait_for("Its process died. Space resumes it");
}

#[test]
fn view_4_stays_at_its_sentence_from_run_to_run() {
    let mut bench = sampling::prepared(FULL);
    sampling::train(&bench);
    let sessions = bench.folder.path().join("sessions");
    let first = bench.only_session().session().unwrap().to_owned();
    fs::create_dir_all(&sessions).unwrap();
    let copied = std::process::Command::new("cp").arg("-R").arg(first).arg(sessions.join("twin")).status();
    assert!(copied.unwrap().success());
    bench.wait_for("twin");
    bench.press("4").wait_for("Sampled tree: ");
    bench.press("j2G4").press("2g4").press("2G4");
    assert!(bench.wait_for("Sampled tree: ").contains(" 2 of "));
}

#[test]
fn only_so_many_runs_are_pinned() {
    let mut bench = Bench::new(FULL, |folder| {
        let open = |number| Target::Session(run(folder, &format!("r{number}"), EM, ("c", 1), -100 - number));
        (0..9).map(open).collect()
    });
    bench.wait_for("* 8 pinned · 1 of 9");
    bench.press("Gp").wait_for("8 runs are pinned already");
}

#[test]
fn a_comparison_fits_any_size_in_ascii_and_hides_no_pane_for_good() {
    let mut bench = three(Theme { colour: false, ascii: true });
    bench.press("pjpj").wait_for("Not comparable");
    for title in ["> Comparison", "> C: Model", "> Runs", "> log_likelihood"] {
        bench.press("\t").wait_for(title);
        bench.is_plain_at_every_size();
    }
}
