//! The HHMM as a tree. It can have astronomically many paths, so only the open ones are ever listed.

use std::collections::HashSet;
use std::hash::BuildHasher;
use std::sync::Arc;

use ratatui::Frame;
use ratatui::layout::{Position, Rect};
use ratatui::text::{Line, Span};
use rustc_hash::FxBuildHasher;
use unicode_width::UnicodeWidthStr;

use super::layout::row_style;
use super::{Analysed, Pane};
use crate::analysis::Hhmm;
use crate::grammar::{Grammar, Symbol, Terminal};
use crate::tui::commands::Motion;
use crate::tui::shell::{Job, Waker};
use crate::tui::theme;
use crate::tui::widgets::{Selection, fit, format, placeholder};

const MOST_CHILDREN: usize = 500;
const MOST_WORDS: usize = 6;

/// A hash of the names from the start state down, so that what is open stays open through edits.
type Path = u64;

pub struct HhmmPane {
    analysed: Option<Arc<Analysed>>,
    /// The states that the user has opened or, if open at first, closed.
    toggled: HashSet<Path>,
    job: Job<Result<Vec<Row>, String>>,
    /// Or why there is no HHMM.
    rows: Result<Vec<Row>, String>,
    selection: Selection,
}

struct Row {
    path: Path,
    depth: usize,
    name: String,
    detail: String,
    /// `None` if there is nothing below it.
    open: Option<bool>,
}

fn rows(hhmm: &Hhmm, grammar: &Grammar, toggled: &HashSet<Path>) -> Vec<Row> {
    let mut rows = Vec::new();
    // A state and its probability of starting its level, or the number of states left out.
    let mut pending = vec![(Ok((hhmm.start_state(), 1.0)), 0, 0)];
    while let Some((entry, parent, depth)) = pending.pop() {
        let (state, starts) = match entry {
            Ok(entry) => entry,
            Err(left_out) => {
                let name = format!("and {} more", format::count(left_out));
                rows.push(Row { path: parent, depth, name, detail: String::new(), open: None });
                continue;
            }
        };
        let name = hhmm.name(grammar, state);
        let path = FxBuildHasher.hash_one((parent, &name));
        let words = hhmm.emissions(state);
        let open = words.is_empty().then(|| (depth == 0) != toggled.contains(&path));
        let mut detail = if starts > 0.0 { format::significant(starts, 2) } else { "later".into() };
        detail += &emitted(grammar, words);
        rows.push(Row { path, depth, name, detail, open });
        if open == Some(true) {
            let below = hhmm.states_below(state);
            pending.extend(
                (below.len() > MOST_CHILDREN).then(|| (Err(below.len() - MOST_CHILDREN), path, depth + 1)),
            );
            pending.extend(
                below.into_iter().take(MOST_CHILDREN).rev().map(|child| (Ok(child), path, depth + 1)),
            );
        }
    }
    rows
}

fn emitted(grammar: &Grammar, mut words: Vec<(Option<Terminal>, f64)>) -> String {
    words.sort_by(|first, second| second.1.total_cmp(&first.1));
    let shown = words.iter().take(MOST_WORDS).map(|&(word, probability)| {
        let word = word.map_or("nothing".into(), |word| grammar.symbol_text(Symbol::Terminal(word)));
        format!(" {word} {}", format::significant(probability, 2))
    });
    let more = if words.len() > MOST_WORDS { " …" } else { "" };
    if words.is_empty() { String::new() } else { format!("  emits{}{more}", String::from_iter(shown)) }
}

impl HhmmPane {
    pub fn new(waker: &Waker) -> Self {
        let (toggled, job, selection) = (HashSet::new(), Job::new(waker), Selection::default());
        Self { analysed: None, toggled, job, rows: Ok(Vec::new()), selection }
    }

    fn ask(&mut self) {
        let (Some(analysed), toggled) = (self.analysed.clone(), self.toggled.clone()) else { return };
        self.job.request(move || {
            let Analysed { grammar, report } = &*analysed;
            report.hhmm.as_ref().map(|hhmm| rows(hhmm, grammar, &toggled)).ok_or_else(|| {
                let cycle = report.lag_cycle.as_ref().map(|cycle| cycle.describe(grammar)).unwrap_or_default();
                format!("No HHMM equals this grammar. A symbol recurs other than at the right end of a rule, so the levels would never end:\n\n{cycle}")
            })
        });
    }

    fn rows(&self) -> &[Row] {
        self.rows.as_deref().unwrap_or_default()
    }

    pub fn toggle(&mut self) {
        let index = self.selection.index;
        let Some(Row { path, open: Some(open), .. }) =
            self.rows.as_mut().ok().and_then(|rows| rows.get_mut(index))
        else {
            return;
        };
        *open ^= true;
        if !self.toggled.remove(path) {
            self.toggled.insert(*path);
        }
        self.ask();
    }
}

impl Pane for HhmmPane {
    fn follow(&mut self, analysed: &Arc<Analysed>) {
        self.analysed = Some(analysed.clone());
        self.ask();
    }

    fn refresh(&mut self) -> bool {
        self.job.take().map(|rows| self.rows = rows).is_some()
    }

    fn draw(&mut self, frame: &mut Frame, inside: Rect, focused: bool) {
        let rows = match &self.rows {
            Ok(rows) => rows,
            Err(why) => return placeholder(frame, inside, why),
        };
        let (window, width) = (self.selection.window(inside, rows.len()), usize::from(inside.width));
        // Deep levels slide to the left, so that they stay in sight.
        let hidden = rows.get(self.selection.index).map_or(0, |row| row.depth.saturating_sub(width / 6));
        for (place, index) in inside.rows().zip(window) {
            let Row { depth, name, detail, open, .. } = &rows[index];
            let guides = "│ ".repeat(depth.saturating_sub(hidden).min(width));
            let name = format!("{} {name} ", open.map_or(' ', |open| if open { '▼' } else { '▸' }));
            let detail = fit(detail, width.saturating_sub(guides.width() + name.width()));
            let spans =
                [Span::styled(guides, theme::FAINT), Span::styled(name, theme::STRONG), Span::raw(detail)];
            frame.render_widget(
                Line::from_iter(spans).style(row_style(index == self.selection.index, focused)),
                place,
            );
        }
    }

    fn caption(&self, focused: bool) -> String {
        match self.rows().get(self.selection.index) {
            Some(row) if focused => format!("→ open · ← close · level {}", row.depth),
            Some(_) => "(symbol,next), chance to start its level".into(),
            None => String::new(),
        }
    }

    fn go(&mut self, motion: Motion) {
        let index = self.selection.index;
        let Some(&Row { open, depth, .. }) = self.rows().get(index) else { return };
        match (motion, open) {
            (Motion::Right, Some(false)) | (Motion::Left, Some(true)) => self.toggle(),
            (Motion::Right, Some(true)) => self.selection.go(Motion::Down, self.rows().len()),
            (Motion::Left, _) => {
                self.selection.index =
                    self.rows()[..index].iter().rposition(|row| row.depth < depth).unwrap_or(0);
            }
            _ => self.selection.go(motion, self.rows().len()),
        }
    }

    fn click(&mut self, position: Position) {
        if self.selection.click(position, self.rows().len()) {
            self.toggle();
        }
    }
}
