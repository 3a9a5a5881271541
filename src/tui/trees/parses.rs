//! The best parses of one sentence, ready to draw. This runs off the drawing thread.

use std::collections::HashSet;

use ratatui::style::{Modifier, Style};

use super::cuts::cut;
use super::diagram::Diagram;
use crate::data::Tree;
use crate::grammar::Grammar;
use crate::tui::sentence::{count_in_words, examine, spells};
use crate::tui::theme;

const MOST_PARSES: usize = 20;
/// Of all the parses together.
const MOST_TOKENS: usize = 20_000;
const DIFFERENT: Style = theme::WARNING.add_modifier(Modifier::UNDERLINED);

pub struct Parses {
    /// Best first, and at least one.
    pub best: Vec<Drawn>,
    /// Of the sentence.
    pub log_probability: f64,
    /// How many there are in all, in words.
    pub count: String,
}

pub struct Drawn {
    pub diagram: Diagram,
    pub log_probability: f64,
    /// Whether it has constituents that the best parse lacks. They are underlined.
    pub differs: bool,
    /// Its top constituents in one line, if the tokens are characters.
    pub cut: Option<String>,
}

impl Parses {
    /// The error says why there are none.
    pub fn find(grammar: &Grammar, text: &str) -> Result<Self, String> {
        examine(grammar, text, |tokens, scorer| {
            let wanted = (MOST_TOKENS / tokens.len()).clamp(2, MOST_PARSES);
            let found = scorer.parses(wanted).map_err(|error| error.to_string())?.next();
            let parses = found.unwrap_or(Ok(Vec::new())).map_err(|why| format!("No parse: {why}."))?;
            let of_best: HashSet<_> = constituents(&parses[0].tree).into_iter().collect();
            let is_wrapped =
                grammar.rules_of(grammar.start()).iter().all(|&rule| grammar.rule(rule).body.len() == 1);
            let spells = spells(grammar);
            let best = parses.iter().map(|parse| {
                let looks = parse.tree.nodes().zip(constituents(&parse.tree));
                let styles: Vec<_> = looks
                    .map(|(node, constituent)| match node.is_token() {
                        true => theme::TERMINAL,
                        false if of_best.contains(&constituent) => theme::STRONG,
                        false => DIFFERENT,
                    })
                    .collect();
                Drawn {
                    diagram: Diagram::new(&parse.tree, |place| styles[place]),
                    log_probability: parse.log_probability,
                    differs: styles.contains(&DIFFERENT),
                    cut: spells.then(|| cut(&parse.tree, is_wrapped)),
                }
            });
            Ok(Self {
                best: best.collect(),
                log_probability: scorer.scores()[0].log_probability,
                count: count_in_words(&scorer.counts()[0]),
            })
        })?
    }

    /// A parse's part of the sentence's probability.
    pub fn share(&self, rank: usize) -> f64 {
        (self.best[rank].log_probability - self.log_probability).exp()
    }

    pub fn percentage(&self, rank: usize) -> String {
        match self.share(rank) {
            share if share < 0.001 => "<0.1%".into(),
            share => format!("{:.1}%", 100.0 * share),
        }
    }
}

/// Each node's label, with the number of tokens before its start and before its end.
fn constituents(tree: &Tree) -> Vec<(&str, usize, usize)> {
    let mut before = vec![0];
    for node in tree.nodes() {
        before.push(before[node.place()] + usize::from(node.is_token()));
    }
    tree.nodes().map(|node| (node.label(), before[node.place()], before[node.end()])).collect()
}
