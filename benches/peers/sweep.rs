//! A sweep of the vHMM on English text, beside an iteration of hmmlearn's first-order HMM with as many states.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::process::run;
use crate::programs::{column, median};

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
    let scratch = tempfile::tempdir()?;
    let session = scratch.path().join("run");
    let binary = || Command::new(env!("CARGO_BIN_EXE_espalier"));
    let flags = "train vhmm --max-states 50 --iterations 12 --threads 1 --seed 1 --session";
    let training = run(binary().args(flags.split(' ')).arg(&session).arg(&corpus))?;
    let trace = run(binary().args(["export", "--quiet"]).arg(&session).arg("trace"))?.output;
    let elapsed = column(&trace.lines().skip(1).collect::<Vec<_>>(), ',', 2)?;
    let seconds = median(elapsed.windows(2).map(|pair| pair[1] - pair[0]).collect())?;
    ensure!(seconds > 0.0, "the trace has no times");
    println!("| vhmm | espalier | {seconds:.5} | 1.0 | {:.0} | |", training.peak_megabytes);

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
