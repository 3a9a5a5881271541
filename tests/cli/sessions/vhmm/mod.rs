//! `train vhmm`, and what can be exported from it.

mod agreement;
mod exporting;
mod resuming;
mod starting;

use super::*;

const LABELS: [&str; 3] = ["D", "N", "V"];

/// Tagged sentences of an article, a noun and a verb.
fn words() -> String {
    let sentence = |number: usize| {
        let noun = ["bear", "owl", "trout", "fox"][number * 7 % 4];
        let words = [["the", "a"][number % 3 % 2], noun, ["runs", "sleeps", "eats"][number % 3]];
        words.iter().zip(LABELS).map(|(word, label)| format!("{word}\t{label}\n")).collect::<String>()
    };
    (0..12).map(sentence).collect::<Vec<_>>().join("\n")
}

/// Two channels that switch between two levels, with some values missing.
fn numbers() -> String {
    let row = |step: usize| {
        let (level, noise) = (step / 10 % 2, (step as f64 * 1.7).sin());
        let y = if step % 7 == 3 { "NA".to_owned() } else { format!("{:.3}", noise * noise - level as f64) };
        format!("{:.3},{y},{}\n", 5.0 * level as f64 + noise, LABELS[level])
    };
    "x,y,label\n".to_owned() + &(0..40).map(row).collect::<String>()
}

pub fn sandbox() -> Sandbox {
    let sandbox = super::sandbox();
    sandbox.write("w.tsv", words()).write("n.csv", numbers());
    sandbox
}

/// The trace without its seconds, and the states and samples of the best chain.
#[track_caller]
fn results(sandbox: &Sandbox, session: &str) -> (Vec<String>, [String; 2]) {
    let export = |what| sandbox.ok(&format!("export {session} {what} --json")).stdout;
    (timeless_trace(sandbox, session), ["states", "samples"].map(export))
}
