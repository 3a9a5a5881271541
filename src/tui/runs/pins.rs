//! The runs that stay on the plot while others are selected.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use ratatui::style::Style;
use ratatui::text::Span;

use crate::tui::sessions::{Detail, Snapshot};
use crate::tui::theme;

pub const MOST_PINS: usize = 8;

/// What a run is called in a comparison. A pinned run keeps its letter while others come and go.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Letter(u8);

impl Letter {
    pub fn style(self) -> Style {
        theme::series(self.0.into())
    }

    pub fn name(self) -> String {
        char::from(b'A' + self.0).into()
    }

    /// With a space after it.
    pub fn span(self) -> Span<'static> {
        Span::styled(self.name() + " ", self.style().patch(theme::STRONG))
    }
}

/// One run of a comparison.
#[derive(Clone, Copy)]
pub struct Overlaid<'a> {
    pub letter: Letter,
    pub detail: &'a Detail,
}

#[derive(Default)]
pub struct Pins(BTreeMap<Letter, PathBuf>);

impl Pins {
    pub fn paths(&self) -> Vec<PathBuf> {
        self.0.values().cloned().collect()
    }

    pub fn by_name(&self) -> BTreeMap<String, PathBuf> {
        self.0.iter().map(|(letter, run)| (letter.name(), run.clone())).collect()
    }

    /// Leaves out what is no letter, and a run that has one already.
    pub fn named(runs: &BTreeMap<String, PathBuf>) -> Self {
        let mut pins = Self::default();
        for letter in (0..MOST_PINS as u8).map(Letter) {
            let run = runs.get(&letter.name()).filter(|run| pins.letter(run).is_none());
            pins.0.extend(run.map(|run| (letter, run.clone())));
        }
        pins
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn letter(&self, run: &Path) -> Option<Letter> {
        self.0.iter().find(|(_, path)| *path == run).map(|(&letter, _)| letter)
    }

    /// That of the selected run, unless it is pinned; pinning it keeps the letter.
    fn free_letter(&self) -> Letter {
        let taken = self.0.keys().zip(0..).take_while(|(letter, place)| letter.0 == *place).count();
        Letter(taken as u8)
    }

    /// `None` if there is no room.
    pub fn pin(&mut self, run: &Path) -> Option<Letter> {
        if self.letter(run).is_none() && self.0.len() < MOST_PINS {
            self.0.insert(self.free_letter(), run.to_owned());
        }
        self.letter(run)
    }

    pub fn retain(&mut self, keep: impl Fn(&Path) -> bool) {
        self.0.retain(|_, path| keep(path));
    }

    /// What stands before a run in the list.
    pub fn mark(&self, run: &Path, selected: bool) -> [Span<'static>; 2] {
        match self.letter(run) {
            _ if self.is_empty() => Default::default(),
            Some(letter) => [Span::styled("*", theme::STRONG), letter.span()],
            None if selected => [Span::raw(" "), self.free_letter().span()],
            None => [Span::raw(" "), Span::raw("  ")],
        }
    }

    /// The pinned runs and the selected one, as far as they have been read, by letter.
    pub fn overlay<'a>(&self, snapshot: &'a Snapshot, selected: &Path) -> Vec<Overlaid<'a>> {
        let shown = |detail: &'a Detail| {
            let letter = self.letter(&detail.path).or((detail.path == selected).then(|| self.free_letter()));
            Some(Overlaid { letter: letter?, detail })
        };
        let mut runs: Vec<_> = snapshot.details.iter().filter_map(shown).collect();
        runs.sort_by_key(|run| run.letter);
        runs
    }
}
