//! Other people's grammars, and the parses that were published with them.

use std::fs;

use serde_json::Value;

use crate::{data, espalier};

fn json_lines(output: &str) -> Vec<Value> {
    output.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
#[ignore = "needs ESPALIER_DATA"]
fn atis_sentences_have_the_published_number_of_parses() {
    let published = fs::read(data("data/grammars/atis_sentences.txt")).unwrap();
    let published = String::from_utf8_lossy(&published);
    let (counts, sentences): (Vec<_>, Vec<_>) = published
        .lines()
        .filter(|line| !line.starts_with('#'))
        .filter_map(|line| line.split_once(" : "))
        .unzip();
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("sentences"), sentences.join("\n")).unwrap();
    fs::copy(data("data/grammars/atis.cfg"), folder.path().join("atis.cfg")).unwrap();
    let rows = json_lines(&espalier(folder.path(), "score atis.cfg sentences --count --json"));
    assert_eq!(rows.len(), 98);
    assert_eq!(rows.iter().map(|row| row["parses"].to_string()).collect::<Vec<_>>(), counts);
}

#[test]
#[ignore = "needs ESPALIER_DATA"]
fn arithmetic_gets_the_published_trees() {
    let folder = data("data/grammars");
    let published = fs::read_to_string(folder.join("arith.par")).unwrap();
    let mut lines = published.lines().filter(|line| !line.trim().is_empty());
    for row in json_lines(&espalier(&folder, "parse arith.gr arith.sen --json")) {
        let Some(best) = row["parses"].get(0) else {
            assert_eq!(lines.next(), Some("NONE"));
            continue;
        };
        let mut tree = Vec::new();
        let bits =
            lines.find_map(|line| line.parse::<f64>().map_err(|_| tree.push(line.trim())).ok()).unwrap();
        assert_eq!(best["tree"], tree.join(" "));
        let found = -best["log_probability"].as_f64().unwrap() / std::f64::consts::LN_2;
        assert!((found - bits).abs() < 1e-9, "{found} for {bits}");
    }
    assert_eq!(lines.next(), None);
    let papa = json_lines(&espalier(&folder, "parse papa.gr papa.sen --best 5 --json"));
    assert_eq!(papa[0]["parses"].as_array().unwrap().len(), 2);
}

#[test]
#[ignore = "needs ESPALIER_DATA"]
fn every_grammar_is_read_and_survives_every_dialect() {
    let entries = |folder| fs::read_dir(data(folder)).unwrap().map(|entry| entry.unwrap().path());
    let all = entries("data/grammars").chain(entries("cases/em").map(|case| case.join("grammar.lt")));
    let is_grammar =
        |extension: &std::ffi::OsStr| ["pcfg", "cfg", "lt", "gr"].iter().any(|known| extension == *known);
    let paths: Vec<_> =
        all.filter(|path| path.is_file() && path.extension().is_some_and(is_grammar)).collect();
    assert!(paths.len() >= 13);
    let folder = tempfile::tempdir().unwrap();
    for path in paths {
        let name = path.file_name().unwrap().to_str().unwrap();
        fs::copy(&path, folder.path().join(name)).unwrap();
        for dialect in ["pcfg", "lt", "gr"] {
            let written = espalier(folder.path(), &format!("convert {name} --to {dialect}"));
            fs::write(folder.path().join("written"), &written).unwrap();
            assert!(
                espalier(folder.path(), &format!("convert written --to {dialect}")) == written,
                "{path:?}"
            );
            if name.ends_with(".lt") && dialect == "lt" {
                assert_eq!(
                    written.lines().count(),
                    fs::read_to_string(&path).unwrap().matches("-->").count()
                );
            }
        }
    }
}
