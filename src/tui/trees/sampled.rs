//! The trees that an MCMC run holds just now, one for each sentence.

use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Position, Rect};

use super::diagram::Diagram;
use super::sentences::{Lines, MOST_SENTENCES, SentenceList};
use super::viewport::Viewport;
use crate::data::Tree;
use crate::session::{Session, Stamp, State};
use crate::tui::commands::Motion;
use crate::tui::shell::{Job, Waker};
use crate::tui::theme;
use crate::tui::widgets::{caption, format, is_small, pane, placeholder};

const POLL: Duration = Duration::from_millis(300);
/// After a reading it rests this many times as long, so that watching takes little from the run.
const REST: u32 = 4;

/// What a reading was of.
#[derive(Clone, Copy, PartialEq)]
struct Seen {
    state: State,
    chain: usize,
    stamp: Option<Stamp>,
}

struct Reading {
    seen: Seen,
    title: String,
    lines: Lines,
    trees: Vec<Tree>,
    took: Duration,
}

impl Reading {
    /// None if nothing has changed since `before`.
    fn of(session: &Session, before: Option<Seen>) -> Option<Self> {
        let (start, status) = (Instant::now(), session.status());
        // Not at every look: the lead changes often.
        let kept = before.filter(|before| before.state == status.state);
        let chain = kept.map_or_else(|| session.best_chain().unwrap_or(0), |before| before.chain);
        let seen = Seen { state: status.state, chain, stamp: session.labelling_stamp(chain) };
        if before == Some(seen) {
            return None;
        }
        let with_words = |(line, tree): (usize, Tree)| {
            let words: Vec<_> =
                tree.nodes().filter(|node| node.is_token()).map(|node| node.label()).collect();
            ((line, if has_parse(&tree) { words.join(" ") } else { "(no parse)".into() }), tree)
        };
        let trees = session.current_trees(chain).unwrap_or_default();
        let (lines, trees) = trees.into_iter().take(MOST_SENTENCES).map(with_words).unzip();
        let own = &status.chains[chain];
        let [sweep, total] = [own.iteration, status.total].map(format::count);
        let title = format!("Sampled tree: chain {chain}, sweep {sweep} of {total}, {}", own.state);
        Some(Self { seen, title, lines, trees, took: start.elapsed() })
    }
}

fn has_parse(tree: &Tree) -> bool {
    tree.nodes().next().is_some()
}

pub struct SampledTrees {
    session: Session,
    job: Job<Option<Reading>>,
    reading: Option<Reading>,
    sentences: SentenceList,
    /// With the place of its sentence.
    diagram: Option<(usize, Diagram)>,
    viewport: Viewport,
    on_tree: bool,
    areas: [Rect; 2],
}

impl SampledTrees {
    /// None unless the run samples trees.
    pub fn open(path: &Path, waker: &Waker) -> Option<Self> {
        let session = Session::open(path).ok().filter(|session| session.settings().method.draws_trees())?;
        Some(Self {
            session,
            job: Job::new(waker),
            reading: None,
            sentences: SentenceList::new(waker),
            diagram: None,
            viewport: Viewport::default(),
            on_tree: false,
            areas: [Rect::ZERO; 2],
        })
    }

    pub fn name(&self) -> String {
        self.session.path().file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    fn ask(&mut self) {
        let (session, before) = (self.session.clone(), self.reading.as_ref().map(|reading| reading.seen));
        let pause = self.reading.as_ref().map_or(Duration::ZERO, |reading| POLL.max(reading.took * REST));
        self.job.request(move || {
            thread::sleep(pause);
            Reading::of(&session, before)
        });
    }

    /// After a change only drawing asks again, so that no trees are read while another view is shown.
    pub fn refresh(&mut self) -> bool {
        match self.job.take() {
            Some(Some(mut reading)) => {
                self.sentences.replace(std::mem::take(&mut reading.lines));
                self.reading = Some(reading);
                self.lay_out_tree();
                return true;
            }
            Some(None) => self.ask(),
            None => {}
        }
        false
    }

    fn lay_out_tree(&mut self) {
        let index = self.sentences.index();
        if self.diagram.as_ref().is_some_and(|(shown, _)| *shown != index) {
            self.viewport = Viewport::default();
        }
        let tree = self.reading.as_ref().and_then(|reading| reading.trees.get(index));
        self.diagram = tree.filter(|tree| has_parse(tree)).map(|tree| {
            let style = |is_token| if is_token { theme::TERMINAL } else { theme::STRONG };
            let styles: Vec<_> = tree.nodes().map(|node| style(node.is_token())).collect();
            (index, Diagram::new(tree, |place| styles[place]))
        });
    }

    pub fn next_pane(&mut self) {
        self.on_tree ^= true;
    }

    pub fn go(&mut self, motion: Motion) {
        if !self.on_tree && !matches!(motion, Motion::Left | Motion::Right) {
            self.sentences.go(motion);
            self.lay_out_tree();
        } else if let Some((_, diagram)) = &self.diagram {
            self.viewport.go(motion, diagram);
        }
    }

    /// True if it was on a pane.
    pub fn click(&mut self, position: Position) -> bool {
        let [on_list, on_tree] = self.areas.map(|area| area.contains(position));
        if on_list {
            self.sentences.click(position);
            self.lay_out_tree();
        }
        self.on_tree = on_tree || (self.on_tree && !on_list);
        on_list || on_tree
    }

    pub fn draw(&mut self, frame: &mut Frame, area: Rect) {
        if !self.job.is_busy() {
            self.ask();
        }
        self.areas = match (is_small(area), self.on_tree) {
            (true, false) => [area, Rect::ZERO],
            (true, true) => [Rect::ZERO, area],
            _ if area.width >= super::panes::LISTS_BESIDE_FROM => {
                Layout::horizontal([Length(44), Fill(1)]).areas(area)
            }
            _ => Layout::vertical([Length(area.height / 4), Fill(1)]).areas(area),
        };
        let [list, tree] = self.areas;
        self.sentences.draw(frame, list, !self.on_tree);
        let title = self.reading.as_ref().map_or("Sampled tree", |reading| &reading.title);
        let inside = pane(frame, tree, title, self.on_tree);
        let mut remark = "s shows the grammar's best parses".to_owned();
        match (&self.diagram, &self.reading) {
            (Some((_, diagram)), _) => {
                let more = self.viewport.draw(frame, inside, diagram);
                if !more.is_empty() {
                    remark = format!("more {more}{} · {remark}", if self.on_tree { "" } else { " (Tab)" });
                }
            }
            (_, None) => placeholder(frame, inside, "Reading…"),
            (_, Some(reading)) if reading.trees.is_empty() => {
                placeholder(frame, inside, "The trees appear after the first sweep.");
            }
            _ => placeholder(frame, inside, "This sentence has no parse, so the run leaves it out."),
        }
        caption(frame, tree, &remark);
    }
}
