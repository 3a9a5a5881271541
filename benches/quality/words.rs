//! Tagging in each language.
//!
//! `defaults` trains on the whole corpus. `orders` compares each order from each start: it trains on nine
//! sentences in ten, scores the states of those, and gives the probability of the tenth.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

use crate::{Asked, Session, espalier, output};

const FLAGS: [&str; 6] = ["--max-states", "50", "--iterations", "100", "--seed", "1"];

pub fn table(data: &Path, asked: &Asked) -> Result<()> {
    println!("| Corpus | Start | Order | Many-to-one | V-measure | States | Held-out nats per word |");
    println!("|---|---|---|--:|--:|--:|--:|");
    let measures = asked.among(&["defaults", "orders"]);
    for language in asked.among(&["en", "ja", "zh"]) {
        let corpus = data.join(format!("pos/{language}.tsv"));
        if measures.contains(&"defaults") {
            println!(
                "| {language}, whole | default | default | {} | |",
                tags(&Session::train(&corpus, &FLAGS)?, &corpus)?
            );
        }
        for start in asked.among(&["classes", "random"]).into_iter().filter(|_| measures.contains(&"orders"))
        {
            for order in asked.among(&["1", "2", "variable"]) {
                let orders = if order == "variable" { ["--max-order", "3"] } else { ["--order", order] };
                let flags = [&FLAGS[..], &orders, &["--init", start]].concat();
                println!("| {language} | {start} | {order} | {} |", with_held_out(&corpus, &flags)?);
            }
        }
    }
    Ok(())
}

fn tags(session: &Session, gold: &Path) -> Result<String> {
    let scores = session.scores(gold, &[])?;
    Ok(format!("{:.3} | {:.3} | {}", scores.many_to_one, scores.v_measure, scores.states))
}

fn with_held_out(corpus: &Path, flags: &[&str]) -> Result<String> {
    let text = fs::read_to_string(corpus).with_context(|| format!("cannot read {}", corpus.display()))?;
    let (mut training, mut held_out) = (String::new(), String::new());
    for (number, sentence) in text.split_inclusive("\n\n").enumerate() {
        (if number % 10 == 9 { &mut held_out } else { &mut training }).push_str(sentence);
    }
    let scratch = tempfile::tempdir()?;
    let files = ["training.tsv", "held-out.tsv"].map(|name| scratch.path().join(name));
    fs::write(&files[0], training)?;
    fs::write(&files[1], &held_out)?;
    let session = Session::train(&files[0], flags)?;
    let mut total = 0.0;
    for line in output(espalier(["score", "--json"]).arg(session.path()).arg(&files[1]))?.lines() {
        let score: serde_json::Value = serde_json::from_str(line)?;
        total += score["log_probability"].as_f64().with_context(|| format!("no probability in {line}"))?;
    }
    Ok(format!(
        "{} | {:.3}",
        tags(&session, &files[0])?,
        total / held_out.lines().filter(|line| !line.is_empty()).count() as f64
    ))
}
