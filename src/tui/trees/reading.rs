//! What a sampler holds just now, as read from its session. This runs off the drawing thread.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::cuts::cut;
use super::sentences::{Lines, MOST_SENTENCES};
use crate::data::Tree;
use crate::memory::Bytes;
use crate::session::{Derivations, Session, Stamp, State, Treebank};
use crate::tui::widgets::format;

/// What a reading was of.
#[derive(Clone, Copy, PartialEq)]
pub struct Seen {
    state: State,
    chain: usize,
    stamp: Option<Stamp>,
}

pub struct Reading {
    pub seen: Seen,
    /// The chain, its sweep and its state.
    pub progress: String,
    /// None if they are those of the reading before.
    pub lines: Option<Lines>,
    pub held: Held,
    pub took: Duration,
}

pub enum Held {
    Trees(Vec<Tree>),
    Derivations(Arc<Treebank>, Option<Derivations>),
    Unreadable(String),
}

impl Reading {
    /// None if nothing has changed since `before`. A treebank is read only if it is not given.
    pub fn of(session: &Session, before: Option<Seen>, treebank: Option<Arc<Treebank>>) -> Option<Self> {
        let (start, status) = (Instant::now(), session.status());
        // Not at every look: the lead changes often.
        let kept = before.filter(|before| before.state == status.state);
        let chain = kept.map_or_else(|| session.best_chain().unwrap_or(0), |before| before.chain);
        let seen = Seen { state: status.state, chain, stamp: session.labelling_stamp(chain) };
        if before == Some(seen) {
            return None;
        }
        let (lines, held) = match session.settings().method.is_tig() {
            true => derivations(session, chain, treebank),
            false => trees(session, chain),
        };
        let own = &status.chains[chain];
        let [sweep, total] = [own.iteration, status.total].map(format::count);
        let progress = format!("chain {chain}, sweep {sweep} of {total}, {}", own.state);
        Some(Self { seen, progress, lines, held, took: start.elapsed() })
    }

    pub fn treebank(&self) -> Option<Arc<Treebank>> {
        if let Held::Derivations(treebank, _) = &self.held { Some(treebank.clone()) } else { None }
    }
}

pub fn has_parse(tree: &Tree) -> bool {
    tree.nodes().next().is_some()
}

fn trees(session: &Session, chain: usize) -> (Option<Lines>, Held) {
    let trees = session.current_trees(chain).unwrap_or_default();
    let is_wrapped =
        trees.iter().filter_map(|(_, tree)| tree.nodes().next()).all(|root| root.children().count() == 1);
    let with_words = |(line, tree): (usize, Tree)| {
        let words = match (has_parse(&tree), session.settings().text.chars) {
            (false, _) => "(no parse)".into(),
            (true, true) => cut(&tree, is_wrapped),
            (true, false) => Vec::from_iter(tree.tokens()).join(" "),
        };
        ((line, words), tree)
    };
    let (lines, trees) = trees.into_iter().take(MOST_SENTENCES).map(with_words).unzip();
    (Some(lines), Held::Trees(trees))
}

fn derivations(session: &Session, chain: usize, known: Option<Arc<Treebank>>) -> (Option<Lines>, Held) {
    let is_new = known.is_none();
    match known.map_or_else(|| session.treebank(Bytes::limit()).map(Arc::new), Ok) {
        Ok(treebank) => {
            let lines =
                is_new.then(|| (1..=MOST_SENTENCES).zip(treebank.sentences.iter().cloned()).collect());
            let derivations = session.derivations(&treebank, chain);
            (lines, Held::Derivations(treebank, derivations))
        }
        Err(error) => (None, Held::Unreadable(format!("{error:#}"))),
    }
}
