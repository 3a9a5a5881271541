//! Follows sessions on disk from a thread of its own, for any view that shows them.
//!
//! It polls, since runs may be on another host, where no file events come from. Views get
//! snapshots of bounded size, and only when something has changed.

mod detail;
pub mod flags;
pub mod words;

pub use detail::Detail;

use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use super::shell::Waker;
use crate::session::{Role, Session, Settings, State, Status};
use crate::tui::widgets::name_of;
use detail::Follower;

const LIVE_POLL: Duration = Duration::from_millis(100);
const LIST_POLL: Duration = Duration::from_secs(1);

#[derive(Clone, Debug, PartialEq)]
pub struct Run {
    /// Canonical, so that one session reached by two paths is listed once.
    pub path: PathBuf,
    /// Or why the session cannot be read.
    pub status: Result<Status, String>,
    /// The method, the inputs and the seed.
    pub about: String,
}

impl Run {
    pub fn new(path: PathBuf, session: anyhow::Result<Session>) -> Self {
        let about = session.as_ref().map(|session| words::about(session.settings())).unwrap_or_default();
        Self {
            path,
            status: session.map(|session| session.status()).map_err(|error| format!("{error:#}")),
            about,
        }
    }

    pub fn name(&self) -> String {
        name_of(&self.path)
    }

    pub fn state(&self) -> Option<State> {
        self.status.as_ref().ok().map(|status| status.state)
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Snapshot {
    /// The newest first.
    pub runs: Vec<Run>,
    /// Of the followed run, and of those that are kept up with.
    pub details: Vec<Detail>,
}

impl Snapshot {
    pub fn detail(&self, run: &Path) -> Option<&Detail> {
        self.details.iter().find(|detail| detail.path == run)
    }
}

#[derive(Clone, Default)]
struct Interest {
    /// Sessions, and folders of sessions.
    places: Vec<PathBuf>,
    followed: Option<PathBuf>,
    others: Vec<PathBuf>,
}

pub struct Monitor {
    interest: Interest,
    orders: Sender<Interest>,
    snapshots: Receiver<Snapshot>,
}

impl Monitor {
    pub fn new(folder: &Path, waker: &Waker) -> Self {
        let interest = Interest { places: vec![folder.to_owned()], ..Interest::default() };
        let (orders, inbox) = mpsc::channel();
        let (outbox, snapshots) = mpsc::channel();
        let (first, waker) = (interest.clone(), waker.clone());
        thread::spawn(move || poll(first, &inbox, &outbox, &waker));
        Self { interest, orders, snapshots }
    }

    /// Lists this session, or the sessions in this folder, too.
    pub fn include(&mut self, place: &Path) {
        self.interest.places.push(place.to_owned());
        self.look_again();
    }

    /// Chooses the run whose [`Detail`] the snapshots carry.
    pub fn follow(&mut self, session: &Path) {
        if self.followed() != Some(session) {
            self.interest.followed = Some(session.to_owned());
            self.look_again();
        }
    }

    /// Further runs whose [`Detail`] they carry.
    pub fn keep_up_with(&mut self, others: Vec<PathBuf>) {
        if self.interest.others != others {
            self.interest.others = others;
            self.look_again();
        }
    }

    pub fn followed(&self) -> Option<&Path> {
        self.interest.followed.as_deref()
    }

    pub fn look_again(&self) {
        let _ = self.orders.send(self.interest.clone());
    }

    pub fn take(&self) -> Option<Snapshot> {
        self.snapshots.try_iter().last()
    }
}

fn poll(mut interest: Interest, inbox: &Receiver<Interest>, outbox: &Sender<Snapshot>, waker: &Waker) {
    let (mut sent, mut runs, mut followers) = (None, Vec::<Run>::new(), Vec::<Follower>::new());
    let mut next_listing = Instant::now();
    loop {
        if Instant::now() >= next_listing {
            runs = list(&interest.places);
            next_listing = Instant::now() + LIST_POLL;
        }
        let wanted = || interest.followed.iter().chain(&interest.others);
        followers.retain(|follower| wanted().any(|path| path == follower.path()));
        for path in wanted() {
            if followers.iter().all(|follower| follower.path() != path) {
                followers.extend(Session::open(path).ok().map(Follower::new));
            }
        }
        let read =
            |follower: &mut Follower| follower.read(interest.followed.as_deref() == Some(follower.path()));
        let details: Vec<_> = followers.iter_mut().map(read).collect();
        for detail in &details {
            if let Some(run) = runs.iter_mut().find(|run| run.path == detail.path) {
                run.status = Ok(detail.status.clone());
            }
        }
        let live = details.iter().any(|detail| detail.status.state == State::Running);
        let snapshot = Snapshot { runs: runs.clone(), details };
        if sent.as_ref() != Some(&snapshot) {
            let _ = outbox.send(snapshot.clone());
            sent = Some(snapshot);
            waker.wake();
        }
        match inbox.recv_timeout(if live { LIVE_POLL } else { LIST_POLL }) {
            Ok(order) => {
                (interest, next_listing) = (inbox.try_iter().last().unwrap_or(order), Instant::now())
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return,
        }
    }
}

fn list(places: &[PathBuf]) -> Vec<Run> {
    let mut found = Vec::new();
    for place in places {
        if Session::is_session(place) {
            found.push((place.clone(), Session::open(place)));
        } else {
            found.extend(Session::list(place).unwrap_or_else(|error| vec![(place.clone(), Err(error))]));
        }
    }
    for (path, _) in &mut found {
        *path = canonical(path);
    }
    found.sort_by_cached_key(|(path, session)| {
        (session.as_ref().ok().map(|open| open.settings().created), path.clone())
    });
    found.dedup_by(|a, b| a.0 == b.0);
    found.into_iter().rev().map(|(path, session)| Run::new(path, session)).collect()
}

/// What tells the files of one role from others, whatever they are called.
pub fn contents(settings: &Settings, role: Role) -> Vec<u32> {
    settings.inputs.iter().filter(|file| file.role == role).map(|file| file.crc32).collect()
}

pub fn canonical(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}
