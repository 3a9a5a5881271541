//! Says why a sequence has no parse.

use super::Model;

use super::number::Semiring;
use super::sentences::terminal_for;
use crate::data::Corpus;
use crate::text::visible;

/// Positions count from 1. The text is safe to print.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum NoParse {
    #[error("the grammar has no word '{}' (token {position})", visible(word))]
    UnknownWord { word: String, position: usize },
    #[error("no sentence of the grammar starts with '{}'", visible(word))]
    CannotStart { word: String },
    #[error("the parse gets as far as token {}, and '{}' cannot follow", position - 1, visible(word))]
    CannotFollow { word: String, position: usize },
    #[error("every token fits, but the sentence ends too early")]
    Unfinished,
    #[error("the grammar cannot produce these tokens in this order")]
    Unexplained,
}

impl Model<'_> {
    /// For the sequence at `index` of the corpus, which has no parse.
    pub fn why_no_parse(&self, corpus: &Corpus, index: usize) -> NoParse {
        let words = &corpus.sequences()[index].words;
        let word_at = |place: usize| corpus.spelling(words[place]).to_owned();
        let terminals =
            words.iter().map_while(|&word| terminal_for(&self.engine.grammar, corpus.spelling(word)));
        let tokens: Vec<_> = terminals.collect();
        if tokens.len() < words.len() {
            return NoParse::UnknownWord { word: word_at(tokens.len()), position: tokens.len() + 1 };
        }
        let Ok(prefixes) = self.prefix_probabilities(&tokens) else { return NoParse::Unexplained };
        let viable = prefixes[1..].iter().take_while(|prefix| !prefix.is_zero()).count();
        match viable {
            _ if viable == tokens.len() => NoParse::Unfinished,
            0 => NoParse::CannotStart { word: word_at(0) },
            _ => NoParse::CannotFollow { word: word_at(viable), position: viable + 1 },
        }
    }
}
