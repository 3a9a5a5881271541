//! A sweep of the vHMM on English text, beside an iteration of hmmlearn's first-order HMM with as many states.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use crate::process::run;
use crate::programs::train;

/// Prints the seconds of one iteration, as the mean of two.
const HMMLEARN: &str = "
import sys, time, numpy
from hmmlearn.hmm import CategoricalHMM
text = open(sys.argv[1], encoding='utf-8').read().strip()
sentences = [[row.split('\\t')[0] for row in block.split('\\n')] for block in text.split('\\n\\n')]
numbers = {}
words = numpy.array([[numbers.setdefault(word, len(numbers))] for sentence in sentences for word in sentence])
model = CategoricalHMM(50, n_iter=2, tol=0, implementation='scaling', random_state=1)
began = time.process_time()
model.fit(words, [len(sentence) for sentence in sentences])
print((time.process_time() - began) / 2)
";

pub fn compare(data: &Path) -> Result<()> {
    let corpus = data.join("data/pos/en.tsv");
    let ours = train(&data.join("data/pos"), "vhmm en.tsv --max-states 50 --iterations 20 --seed 1")?;
    let seconds = ours.seconds;
    println!("| vhmm | espalier | {seconds:.5} | 1.0 | {:.0} | |", ours.peak_megabytes);

    let python = || Command::new("python3");
    if run(python().args(["-c", "import hmmlearn"])).is_err() {
        println!("| vhmm | hmmlearn | | | | missing: pip install hmmlearn |");
        return Ok(());
    }
    let peer = run(python().env("OPENBLAS_NUM_THREADS", "1").args(["-c", HMMLEARN]).arg(&corpus))?;
    let theirs: f64 =
        peer.output.lines().find_map(|line| line.parse().ok()).context("hmmlearn gave no time")?;
    println!(
        "| vhmm | hmmlearn | {theirs:.5} | {:.1} | {:.0} | another model |",
        theirs / seconds,
        peer.peak_megabytes
    );
    Ok(())
}
