//! Reads a run's data and labels from a thread of its own, and sends them when they have changed.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};

use super::labels::Labels;
use super::recording::Recording;
use crate::data::Corpus;
use crate::eval::TagScores;
use crate::learn::{ModelView, StateSummary};
use crate::session::{Method, Session, Stamp, State};
use crate::tui::shell::Waker;
use crate::tui::widgets::format;

const LIVE_POLL: Duration = Duration::from_millis(200);
const IDLE_POLL: Duration = Duration::from_secs(1);
/// After a reading it rests this many times as long, so that watching takes little from the run.
const REST: u32 = 4;

pub fn exists_for(session: &Path) -> bool {
    Session::open(session).is_ok_and(|session| has_states(&session))
}

fn has_states(session: &Session) -> bool {
    matches!(session.settings().method, Method::Vhmm(_))
}

#[derive(Clone)]
pub struct Picture {
    pub recording: Arc<Recording>,
    pub labels: Option<Arc<Labels>>,
    pub states: Arc<[StateSummary]>,
    pub chain: usize,
    pub chains: usize,
    /// How far the chain is.
    pub title: String,
    /// Against the gold labels; empty without them.
    pub scores: String,
}

#[derive(Clone, PartialEq)]
struct Order {
    run: PathBuf,
    /// `None` for the best one.
    chain: Option<usize>,
}

type Answer = (Order, Result<Picture, String>);

pub struct Feed {
    order: Option<Order>,
    orders: Sender<Option<Order>>,
    answers: Receiver<Answer>,
}

impl Feed {
    pub fn new(waker: &Waker) -> Self {
        let ((orders, inbox), (outbox, answers), waker) = (mpsc::channel(), mpsc::channel(), waker.clone());
        thread::spawn(move || poll(&inbox, &outbox, &waker));
        Self { order: None, orders, answers }
    }

    pub fn follow(&mut self, run: &Path, chain: Option<usize>) {
        self.set(Some(Order { run: run.to_owned(), chain }));
    }

    pub fn forget(&mut self) {
        self.set(None);
    }

    fn set(&mut self, order: Option<Order>) {
        if order != self.order {
            self.order = order;
            let _ = self.orders.send(self.order.clone());
        }
    }

    pub fn take(&self) -> Option<Result<Picture, String>> {
        let wanted = self.answers.try_iter().filter(|(order, _)| Some(order) == self.order.as_ref());
        wanted.last().map(|(_, picture)| picture)
    }
}

fn poll(inbox: &Receiver<Option<Order>>, outbox: &Sender<Answer>, waker: &Waker) {
    let (mut following, mut pause) = (None::<(Order, Reader)>, Duration::MAX);
    loop {
        let send = |order: &Order, picture| {
            let _ = outbox.send((order.clone(), picture));
            waker.wake();
        };
        match inbox.recv_timeout(pause) {
            Ok(order) => {
                let order = inbox.try_iter().last().unwrap_or(order);
                let kept =
                    following.take().filter(|(old, _)| order.as_ref().is_some_and(|new| new.run == old.run));
                following = order.and_then(|order| {
                    let reader = kept.map_or_else(|| Reader::open(&order.run), |(_, reader)| Ok(reader));
                    let reader = reader.map_err(|error| send(&order, Err(format!("{error:#}")))).ok()?;
                    Some((order, Reader { seen: None, ..reader }))
                });
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return,
        }
        pause = following.as_mut().map_or(Duration::MAX, |(order, reader)| {
            let start = Instant::now();
            if reader.read(order.chain) {
                send(order, Ok(reader.picture.clone()));
            }
            (start.elapsed() * REST).max(if reader.state == Some(State::Running) {
                LIVE_POLL
            } else {
                IDLE_POLL
            })
        });
    }
}

struct Reader {
    session: Session,
    gold: Option<Corpus>,
    picture: Picture,
    state: Option<State>,
    best: usize,
    /// The chain and the labelling that the picture is of.
    seen: Option<(usize, Option<Stamp>)>,
}

impl Reader {
    fn open(run: &Path) -> Result<Self> {
        let session = Session::open(run)?;
        ensure!(has_states(&session), "The selected run has no hidden states.\n\n{}", super::NO_RUN);
        let dataset = session.dataset()?;
        let recording = Arc::new(Recording::new(&dataset));
        ensure!(recording.series.steps() > 0, "The run's data has no steps.");
        let (chains, (states, title, scores)) = (session.settings().chains, Default::default());
        let picture = Picture { recording, labels: None, states, chain: 0, chains, title, scores };
        Ok(Self { session, gold: dataset.gold, picture, state: None, best: 0, seen: None })
    }

    /// True if the picture has changed.
    fn read(&mut self, chain: Option<usize>) -> bool {
        let status = self.session.status();
        // Not at every look: the lead changes often, and each chain has its own states.
        if self.state.replace(status.state) != Some(status.state) {
            self.best = self.session.best_chain().unwrap_or(0);
        }
        let chain = chain.filter(|&chain| chain < self.picture.chains);
        let (chain, picture) = (chain.unwrap_or(self.best), &mut self.picture);
        let seen = Some((chain, self.session.labelling_stamp(chain)));
        let is_new = std::mem::replace(&mut self.seen, seen) != seen;
        if is_new {
            let steps = picture.recording.series.steps();
            let labelling = self.session.labelling(chain).filter(|labelling| {
                labelling.states.len() == steps
                    && labelling.states.iter().all(|&state| (state as usize) < steps)
            });
            let scores = labelling
                .as_ref()
                .zip(self.gold.as_ref())
                .map(|(found, gold)| TagScores::new(gold, &found.states));
            picture.scores = scores.filter(|scores| scores.steps > 0).map(in_words).unwrap_or_default();
            picture.labels = labelling.map(|labelling| Arc::new(Labels::new(&labelling, &picture.recording)));
        }
        // It is published apart from the labelling, and may come later.
        let states: Arc<[_]> = match self.session.view(chain) {
            Some(ModelView::States { states, .. }) => states.into(),
            _ => Arc::default(),
        };
        let mut title = if picture.chains > 1 { format!("Chain {chain}, sweep") } else { "Sweep".into() };
        if let Some(own) = status.chains.get(chain) {
            title += &format!(
                " {} of {}, {}",
                format::count(own.iteration),
                format::count(status.total),
                own.state
            );
        }
        let changed = is_new || title != picture.title || states != picture.states;
        (picture.chain, picture.title, picture.states) = (chain, title, states);
        changed
    }
}

fn in_words(TagScores { many_to_one, v_measure, states, .. }: TagScores) -> String {
    format!("many-to-one {many_to_one:.3}, V-measure {v_measure:.3}, {}", format::counted(states, "state"))
}
