//! A sentence that is typed, and parsed with a run's tree insertion grammar.

use std::sync::Arc;

use super::reading::Seen;
use crate::learn::tig::{Derivation, Using};
use crate::session::{Session, TrainedTig, Treebank};
use crate::tui::shell::{Job, Waker};
use crate::tui::widgets::LineInput;

/// With the state of the run that it was made from.
type Parser = (Seen, Arc<TrainedTig>);

pub struct Trial {
    /// While the user types.
    pub typing: Option<LineInput>,
    /// Empty unless a sentence has been tried.
    pub text: String,
    /// None while it is being parsed. The error says why there is no derivation.
    pub result: Option<Result<Derivation, String>>,
    parser: Option<Parser>,
    job: Job<(Option<Parser>, Result<Derivation, String>)>,
}

impl Trial {
    pub fn new(waker: &Waker) -> Self {
        Self { typing: None, text: String::new(), result: None, parser: None, job: Job::new(waker) }
    }

    /// Ends the typing, and parses what was typed.
    pub fn submit(&mut self, session: &Session, treebank: Arc<Treebank>, seen: Seen) {
        self.text = self.typing.take().unwrap_or_default().text().trim().to_owned();
        self.result = None;
        if self.text.is_empty() {
            return;
        }
        let (session, text) = (session.clone(), self.text.clone());
        let kept = self.parser.take().filter(|(made_from, _)| *made_from == seen).map(|(_, parser)| parser);
        self.job.request(move || {
            match kept.map_or_else(|| session.trained_tig(&treebank, None, Using::default()).map(Arc::new), Ok) {
                Ok(parser) => {
                    let derivation = parser.derive(&text.split_whitespace().collect::<Vec<_>>());
                    let none = "The grammar has no derivation of this sentence. `espalier parse` still gives it a tree.";
                    (Some((seen, parser)), derivation.ok_or(none.into()))
                }
                Err(error) => (None, Err(format!("{error:#}"))),
            }
        });
    }

    pub fn refresh(&mut self) -> bool {
        let Some((parser, result)) = self.job.take() else { return false };
        (self.parser, self.result) = (parser, Some(result));
        true
    }
}
