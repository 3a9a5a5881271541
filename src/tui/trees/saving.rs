//! What view 4 keeps in `workbench.toml`.

use super::sampled::SampledTrees;
use super::{PANES, TreesView};
use crate::data::TextOptions;
use crate::tui::saved::{self, SavedTree, SavedTrees};

const PANE_NAMES: [&str; 3] = ["sentences", "parses", "tree"];

impl TreesView {
    pub(super) fn saved(&self) -> SavedTrees {
        let (corpus, options) = self.sentences.source.clone().unzip();
        let (parse, scroll) = match &self.awaited {
            Some(awaited) => (awaited.parse, awaited.scroll),
            None => (Some(self.rank.index + 1), self.viewport.scroll()),
        };
        let pane = Some(PANE_NAMES[self.focus as usize].into());
        SavedTrees {
            corpus,
            chars: options.map(|options| options.chars),
            lowercase: options.map(|options| options.lowercase),
            shows_sampled: Some(self.prefers_sampled && self.sampled.is_some()),
            best: SavedTree { sentence: self.sentences.number(), parse, scroll, pane },
            sampled: self.sampled.as_ref().map(SampledTrees::saved).unwrap_or_default(),
        }
    }

    pub(super) fn take_up(&mut self, saved: &SavedTrees) {
        if let Some(corpus) = &saved.corpus {
            let options =
                TextOptions { chars: saved.chars == Some(true), lowercase: saved.lowercase == Some(true) };
            self.sentences.load(corpus.clone(), options);
            self.sentences.turn_to(saved.best.sentence);
        }
        (self.awaited, self.asked) = (Some(saved.best.clone()), None);
        self.focus = saved::named(&saved.best.pane, PANE_NAMES, PANES).unwrap_or(self.focus);
        // Without a grammar there are no best parses to prefer.
        self.prefers_sampled = saved.shows_sampled.unwrap_or(self.prefers_sampled) || self.name.is_none();
        if let Some(sampled) = &mut self.sampled {
            sampled.take_up(&saved.sampled);
        }
    }
}
