//! A sweep of `train tig`, and parsing with its result beside the Berkeley parser. Loading counts for both.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::Result;

use crate::process::run;
use crate::programs::{peer, train_into};

pub fn compare(data: &Path) -> Result<()> {
    let (folder, scratch) = (data.join("data/wsj"), tempfile::tempdir()?);
    let session = scratch.path().join("run");
    let sweep = train_into(&session, &folder, "tig train.mrg --seed 1")?;
    println!("| tig, a sweep | espalier | {:.5} | 1.0 | {:.0} | |", sweep.seconds, sweep.peak_megabytes);

    let sentences = fs::read_to_string(folder.join("dev.txt"))?.lines().count() as f64;
    let timed = |command: &mut Command| {
        let began = Instant::now();
        let finished = run(command.arg(folder.join("dev.txt")))?;
        anyhow::Ok((began.elapsed().as_secs_f64() / sentences, finished.peak_megabytes))
    };
    let (ours, megabytes) =
        timed(Command::new(env!("CARGO_BIN_EXE_espalier")).args(["parse", "--threads", "1"]).arg(session))?;
    println!("| tig, a sentence | espalier | {ours:.5} | 1.0 | {megabytes:.0} | |");
    match (peer("ESPALIER_PEER_BERKELEY"), peer("ESPALIER_PEER_BERKELEY_GRAMMAR")) {
        (Ok(jar), Ok(grammar)) => {
            let (theirs, megabytes) =
                timed(Command::new("java").arg("-jar").arg(jar).arg("-gr").arg(grammar).arg("-inputFile"))?;
            println!(
                "| tig, a sentence | Berkeley | {theirs:.5} | {:.1} | {megabytes:.0} | another model |",
                theirs / ours
            );
        }
        (Err(missing), _) | (_, Err(missing)) => println!("| tig, a sentence | Berkeley | | | | {missing} |"),
    }
    Ok(())
}
