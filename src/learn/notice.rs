//! What the learner of a grammar has to say about its inputs before it starts.

use std::fmt;

use crate::data::Corpus;
use crate::diagnostic::{Diagnostic, Span};
use crate::grammar::{Grammar, Nonterminal};
use crate::text::{counted, visible};

/// A wrong flag can leave every line without a parse; the first few tell the story.
const NAMED_SENTENCES: usize = 20;
const NAMED_SYMBOLS: usize = 8;

/// The file that a notice is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    Grammar,
    Corpus,
    Holdout,
}

/// `Display` gives one line that is safe to print: place, cause and cure.
#[derive(Clone, Debug, PartialEq)]
pub struct Notice {
    pub input: Input,
    pub diagnostic: Diagnostic,
}

impl fmt::Display for Notice {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Diagnostic { span, message, cure, .. } = &self.diagnostic;
        let file = match self.input {
            Input::Grammar => "the grammar",
            Input::Corpus => "the corpus",
            Input::Holdout => "the held-out data",
        };
        if let Some(span) = span {
            write!(formatter, "line {} of {file}: ", span.line)?;
        }
        write!(formatter, "{message}")?;
        cure.iter().try_for_each(|cure| write!(formatter, "; {cure}"))
    }
}

/// Counts the sequences at `indices`, since a screen may have room for one line, and then names them with their reasons.
pub(super) fn left_out(
    input: Input,
    corpus: &Corpus,
    indices: &[usize],
    reason: impl Fn(usize) -> String,
) -> Vec<Notice> {
    if indices.is_empty() {
        return Vec::new();
    }
    let name = |&index: &usize| {
        let span = Span { line: corpus.sequences()[index].line, column: 1, length: 0 };
        Diagnostic::warning("no-parse", format!("no parse: {}", reason(index))).at(span)
    };
    let purpose = if input == Input::Holdout { "every row of the held-out likelihood" } else { "training" };
    let all = counted(corpus.sequences().len(), "sentence");
    let message = format!("{} of {all} left out of {purpose}, with no parse", indices.len());
    let mut summary = Diagnostic::warning("sentences-left-out", message);
    if indices.len() > NAMED_SENTENCES {
        summary = summary.cure(format!("the first {NAMED_SENTENCES} are named; `espalier score` names all"));
    }
    let diagnostics = [summary].into_iter().chain(indices.iter().take(NAMED_SENTENCES).map(name));
    diagnostics.map(|diagnostic| Notice { input, diagnostic }).collect()
}

pub(super) fn unused(grammar: &Grammar, nonterminals: &[Nonterminal], has_prior: bool) -> Notice {
    let fate = if has_prior { "the prior will make equally likely" } else { "will not be trained" };
    let names = list(grammar, nonterminals);
    let message = format!("unused: no parse of the corpus has {names}, whose rules {fate}");
    Notice { input: Input::Grammar, diagnostic: Diagnostic::note("unused-symbol", message) }
}

pub(super) fn symmetric(grammar: &Grammar, group: &[Nonterminal]) -> Notice {
    let message = format!(
        "symmetric start: {} have the same rules and are used in the same way, so EM cannot tell them apart",
        list(grammar, group)
    );
    let diagnostic = Diagnostic::warning("symmetric-start", message)
        .at(grammar.rule(grammar.rules_of(group[0])[0]).span)
        .cure("break the tie with --jitter 1, and try several starts with --chains 8");
    Notice { input: Input::Grammar, diagnostic }
}

pub(super) fn identical_chains(chains: usize) -> Notice {
    let message = format!("with --jitter 0 all {chains} chains are the same run");
    let diagnostic = Diagnostic::warning("identical-chains", message)
        .cure("leave out --jitter, or give it a positive value");
    Notice { input: Input::Grammar, diagnostic }
}

fn list(grammar: &Grammar, nonterminals: &[Nonterminal]) -> String {
    let name = |&nonterminal| visible(grammar.nonterminal_name(nonterminal)).into_owned();
    let mut names: Vec<String> = nonterminals.iter().take(NAMED_SYMBOLS).map(name).collect();
    if nonterminals.len() > NAMED_SYMBOLS {
        names.push(format!("{} more", nonterminals.len() - NAMED_SYMBOLS));
    }
    match names.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => names.concat(),
    }
}
