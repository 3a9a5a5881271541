//! All that is shown of one run, kept up with by reading only what was appended.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crate::learn::ModelView;
use crate::plot::{Sample, Thinned};
use crate::session::{Agreement, Session, Settings, State, Status, Trace};
use crate::tui::widgets::name_of;

/// More curves than this cannot be told apart.
const MOST_CHAINS: usize = 32;
/// `iteration` and `seconds` are axes, not curves.
const AXES: usize = 2;
/// R-hat takes whole traces, so a live run's is renewed only after this many times as long as it took.
const REST: u32 = 10;
const SHORTEST_REST: Duration = Duration::from_secs(1);

#[derive(Clone, Debug, PartialEq)]
pub struct Detail {
    pub path: PathBuf,
    pub settings: Settings,
    pub status: Status,
    pub columns: Vec<String>,
    /// For each of the first chains and the leader, a series for each column.
    pub series: BTreeMap<usize, Vec<Thinned>>,
    /// The best chain so far, as `export` would choose it, which `model` is of.
    pub leader: usize,
    pub model: Option<ModelView>,
    /// Of a sampler.
    pub agreement: Option<Agreement>,
    pub warnings: Vec<String>,
}

impl Detail {
    pub fn name(&self) -> String {
        name_of(&self.path)
    }

    pub fn curve(&self, chain: usize, column: &str) -> Option<&Thinned> {
        self.series.get(&chain)?.get(self.columns.iter().position(|name| name == column)?)
    }

    pub fn leading(&self, column: &str) -> Option<&Thinned> {
        self.curve(self.leader, column)
    }
}

pub struct Follower {
    session: Session,
    chains: Vec<ThinnedTrace>,

    /// Finding it takes whole traces, so it is kept while they stand still.
    leader: usize,
    measured: Option<Measured>,
}

struct Measured {
    agreement: Agreement,
    /// The run's state, and the seconds of each trace's last row.
    of: (State, Vec<Option<f64>>),
    rests_until: Instant,
}

impl Follower {
    pub fn new(session: Session) -> Self {
        let chain = |number| ThinnedTrace {
            trace: session.trace(number),
            series: Vec::new(),
            taken: 0,
            seconds: 0.0,
        };
        Self {
            chains: (0..session.settings().chains).map(chain).collect(),
            leader: 0,
            measured: None,
            session,
        }
    }

    fn traces(&self) -> Vec<&Trace> {
        self.chains.iter().map(|chain| &chain.trace).collect()
    }

    fn agreement(&mut self, state: State) -> Option<Agreement> {
        if !self.session.settings().method.is_sampler() {
            return None;
        }
        let start = Instant::now();
        if state != State::Running || self.measured.as_ref().is_none_or(|old| start >= old.rests_until) {
            let traces = self.traces();
            let of = (state, traces.iter().map(|trace| trace.column("seconds")?.last().copied()).collect());
            if self.measured.as_ref().is_none_or(|old| old.of != of) {
                let agreement = Agreement::of(&traces, state);
                let rests_until = Instant::now() + (start.elapsed() * REST).max(SHORTEST_REST);
                self.measured = Some(Measured { agreement, of, rests_until });
            }
        }
        self.measured.as_ref().map(|measured| measured.agreement)
    }

    pub fn path(&self) -> &Path {
        self.session.path()
    }

    /// The agreement is costly, and only shown of the run that is `selected`.
    pub fn read(&mut self, selected: bool) -> Detail {
        // The status comes first: once it says that the run has ended, the trace read after it is whole.
        let status = self.session.status();
        let mut warnings = self.session.warnings();
        let mut has_changed = false;
        for (number, chain) in self.chains.iter_mut().enumerate() {
            warnings.extend(
                chain
                    .trace
                    .refresh()
                    .map(|changed| has_changed |= changed)
                    .err()
                    .map(|error| format!("{error:#}")),
            );
            let damage = chain.trace.damaged_line();
            warnings
                .extend(damage.map(|line| format!("the trace of chain {number} is damaged at line {line}")));
        }
        let known = self.measured.as_ref().map(|measured| measured.agreement);
        let agreement = if selected { self.agreement(status.state) } else { known };
        if has_changed {
            self.leader = self.session.best_chain_of(&self.traces());
        }
        let leader = self.leader;
        let drawn = self
            .chains
            .iter_mut()
            .enumerate()
            .filter(|(number, _)| *number < MOST_CHAINS || *number == leader);
        let series = drawn.map(|(number, chain)| (number, chain.thin().to_vec())).collect();
        let names = self.chains.iter().map(|chain| chain.trace.names()).max_by_key(|names| names.len());
        Detail {
            path: self.path().to_owned(),
            settings: self.session.settings().clone(),
            columns: names.into_iter().flatten().skip(AXES).cloned().collect(),
            series,
            model: self.session.view(leader),
            status,
            leader,
            agreement,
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
    /// Takes in the rows that the trace has gained.
    fn thin(&mut self) -> &[Thinned] {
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
        &self.series
    }
}
