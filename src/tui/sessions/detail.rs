//! All that is shown of one run, kept up with by reading only what was appended.

use std::path::{Path, PathBuf};

use crate::learn::ModelView;
use crate::session::{Session, Settings, Status, Trace};
use crate::tui::widgets::{Sample, Thinned};

/// More curves than this cannot be told apart.
const MOST_CHAINS: usize = 32;
/// `iteration` and `seconds` are axes, not curves.
const AXES: usize = 2;

#[derive(Clone, Debug, PartialEq)]
pub struct Detail {
    pub path: PathBuf,
    pub settings: Settings,
    pub status: Status,
    pub columns: Vec<String>,
    /// For each of the first chains, a series for each column.
    pub series: Vec<Vec<Thinned>>,
    /// The chain with the highest log-likelihood just now, which `model` is of.
    pub leader: usize,
    pub model: Option<ModelView>,
    pub warnings: Vec<String>,
}

pub struct Follower {
    session: Session,
    chains: Vec<ThinnedTrace>,
}

impl Follower {
    pub fn new(session: Session) -> Self {
        let chain = |number| ThinnedTrace {
            trace: session.trace(number),
            series: Vec::new(),
            taken: 0,
            seconds: 0.0,
        };
        Self { chains: (0..session.settings().chains.min(MOST_CHAINS)).map(chain).collect(), session }
    }

    pub fn path(&self) -> &Path {
        self.session.path()
    }

    pub fn read(&mut self) -> Detail {
        // The status comes first: once it says that the run has ended, the trace read after it is whole.
        let status = self.session.status();
        let mut warnings = self.session.warnings();
        for (number, chain) in self.chains.iter_mut().enumerate() {
            warnings.extend(chain.catch_up().err().map(|error| format!("{error:#}")));
            let damage = chain.trace.damaged_line();
            warnings
                .extend(damage.map(|line| format!("the trace of chain {number} is damaged at line {line}")));
        }
        let names = self.chains.iter().map(|chain| chain.trace.names()).max_by_key(|names| names.len());
        let scores = status
            .chains
            .iter()
            .enumerate()
            .filter_map(|(number, chain)| Some((number, chain.log_likelihood?)));
        let leader = scores.min_by(|a, b| b.1.total_cmp(&a.1)).map_or(0, |(number, _)| number);
        Detail {
            path: self.path().to_owned(),
            settings: self.session.settings().clone(),
            columns: names.into_iter().flatten().skip(AXES).cloned().collect(),
            series: self.chains.iter().map(|chain| chain.series.clone()).collect(),
            model: self.session.view(leader),
            status,
            leader,
            warnings,
        }
    }
}

struct ThinnedTrace {
    trace: Trace,
    series: Vec<Thinned>,
    taken: usize,
    /// Of the last row taken. It differs if a resume cut the trace back and wrote that row anew.
    seconds: f64,
}

impl ThinnedTrace {
    fn catch_up(&mut self) -> anyhow::Result<()> {
        self.trace.refresh()?;
        let column = |name: &str| self.trace.column(name).unwrap_or_default();
        let (iterations, seconds) = (column("iteration"), column("seconds"));
        let names = self.trace.names().get(AXES..).unwrap_or_default();
        if self.taken == 0 || seconds.get(self.taken - 1) != Some(&self.seconds) {
            (self.series, self.taken) = (vec![Thinned::default(); names.len()], 0);
        }
        for (series, name) in self.series.iter_mut().zip(names) {
            for (row, &value) in column(name).iter().enumerate().skip(self.taken) {
                series.push(Sample { iteration: iterations[row] as u64, seconds: seconds[row], value });
            }
        }
        (self.taken, self.seconds) = (seconds.len(), seconds.last().copied().unwrap_or(0.0));
        Ok(())
    }
}
