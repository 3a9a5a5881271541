//! The samplers on transfer RNA, whose sequences are long enough to leave the range of an `f64`.

use std::fs;

use crate::{data, espalier};

const STEMS_AND_LOOPS: &str = "S -> Part S | Part
Part -> 'A' | 'C' | 'G' | 'U' | Stem
Stem -> 'A' Inner 'U' | 'U' Inner 'A' | 'C' Inner 'G' | 'G' Inner 'C' | 'G' Inner 'U' | 'U' Inner 'G'
Inner -> Stem | Part S
";

#[test]
#[ignore = "needs ESPALIER_DATA"]
fn an_rna_grammar_trains_with_a_flat_and_a_sparse_prior() {
    let scratch = tempfile::tempdir().unwrap();
    let (folder, all) = (scratch.path(), fs::read_to_string(data("data/rna/trna.txt")).unwrap());
    let lines: Vec<&str> = all.lines().collect();
    fs::write(folder.join("rna.pcfg"), STEMS_AND_LOOPS).unwrap();
    fs::write(folder.join("train.txt"), lines[..100].join("\n")).unwrap();
    fs::write(folder.join("test.txt"), lines[100..105].join("\n")).unwrap();
    for sampler in ["gibbs", "mh", "slice", "gibbs-slice"] {
        for alpha in ["1", "1e-5"] {
            let run = format!("{sampler}-{alpha}");
            let flags =
                format!("--sampler {sampler} --alpha {alpha} --session {run} --seed 1 --iterations 5");
            espalier(folder, &format!("train mcmc rna.pcfg train.txt --chars --holdout test.txt {flags}"));
            let trace = espalier(folder, &format!("export {run} trace"));
            let numbers = |row: &str| row.split(',').map(|field| field.parse().unwrap()).collect();
            let rows: Vec<Vec<f64>> = trace.lines().skip(1).map(numbers).collect();
            assert!(
                rows.len() == 5 && rows.iter().flatten().all(|value| value.is_finite()),
                "{run}: {trace}"
            );
            assert!(rows[4][4] > rows[0][4], "{run} fits held-out sequences better than at first: {trace}");
        }
    }
}
