//! All findings about a grammar, with the words that the command line and the workbench both use.

use num_bigint::BigUint;

use super::blame::{Blame, blame};
use super::graph::RuleGraph;
use super::hhmm::Hhmm;
use super::lag::LagCycle;
use super::moments::{Moments, moments};
use super::soundness::{Cause, Soundness, judge};
use super::structure::{SelfEmbedding, Structure};
use crate::diagnostic::Diagnostic;
use crate::grammar::Grammar;
use crate::text::counted;

/// The methods that give text take the grammar that was analysed. Their text is safe to print.
#[derive(Clone, Debug)]
pub struct Report {
    pub soundness: Soundness,
    cause: Option<Cause>,
    /// The rules most to blame for a leak, the worst first. Their diagnostics are not among those below.
    pub blame: Vec<Blame>,
    /// For each nonterminal, the probability that a derivation from it ends.
    pub termination: Vec<f64>,
    pub spectral_radius: f64,
    /// Among derivations that end.
    pub moments: Moments,
    /// Present unless the grammar is left-acyclic.
    pub lag_cycle: Option<LagCycle>,
    /// Present if it is.
    pub hhmm: Option<Hhmm>,
    pub self_embedding: Option<SelfEmbedding>,
    /// Those of [`super::lint`], which `Source::grammar` also gives.
    pub diagnostics: Vec<Diagnostic>,
}

pub fn analyse(grammar: &Grammar) -> Report {
    let verdict = judge(grammar);
    let reached = RuleGraph::of_positive_rules(grammar).reached_from_start();
    let lag_cycle = LagCycle::find(&reached);
    Report {
        moments: moments(grammar, &verdict),
        blame: blame(grammar, &verdict),
        soundness: verdict.soundness,
        cause: verdict.cause,
        termination: verdict.termination,
        spectral_radius: verdict.spectral_radius,
        hhmm: lag_cycle.is_none().then(|| Hhmm::new(&reached)),
        lag_cycle,
        self_embedding: Structure::new(grammar).self_embedding(grammar),
        diagnostics: super::lint(grammar),
    }
}

impl Report {
    pub fn linear_time(&self) -> bool {
        self.self_embedding.is_none()
    }

    /// "unsound: 66.7% of derivations end"
    pub fn describe_soundness(&self, grammar: &Grammar) -> String {
        let ends = self.termination[grammar.start().index()];
        match self.soundness {
            Soundness::Subcritical => "sound: every derivation ends".into(),
            Soundness::Critical => "critical: every derivation ends, but the mean size is infinite".into(),
            Soundness::Undecided => "undecided: too close to call".into(),
            Soundness::Unsound if ends == 0.0 => "unsound: no derivation ends".into(),
            Soundness::Unsound if ends < 0.001 => format!("unsound: only {ends:.1e} of derivations end"),
            Soundness::Unsound if ends < 0.999 => {
                format!("unsound: {}% of derivations end", (ends * 1000.0).round() / 10.0)
            }
            Soundness::Unsound if ends < 1.0 - 1e-15 => {
                format!("unsound: {:.1e} of derivations never end", 1.0 - ends)
            }
            Soundness::Unsound => "unsound: under 1e-15 of derivations never end".into(),
        }
    }

    /// "NP has 1.2 NP children on average (line 2)", unless the grammar is subcritical.
    pub fn describe_cause(&self, grammar: &Grammar) -> Option<String> {
        let (symbol, text) = match self.cause.as_ref()? {
            &Cause::Unproductive(symbol) if grammar.rules_of(symbol).is_empty() => {
                (symbol, format!("{} has no rules", grammar.label(symbol)))
            }
            &Cause::Unproductive(symbol) => {
                (symbol, format!("no derivation from {} ends", grammar.label(symbol)))
            }
            Cause::Growth { symbols, radius } => {
                let names: Vec<_> = symbols.iter().take(4).map(|&symbol| grammar.label(symbol)).collect();
                let more = (symbols.len() > names.len())
                    .then(|| format!(" and {} more", symbols.len() - names.len()));
                let names = names.join(", ") + &more.unwrap_or_default();
                let rate = match self.soundness {
                    Soundness::Critical => "exactly 1".into(),
                    Soundness::Undecided => "about 1".into(),
                    _ if radius.is_nan() => "over 1".into(),
                    _ if *radius < 1.001 => "just over 1".into(),
                    _ => ((radius * 1000.0).round() / 1000.0).to_string(),
                };
                let text = match symbols.len() {
                    1 => format!("{names} has {rate} {names} children on average"),
                    _ => format!("{names} multiply by {rate} each generation"),
                };
                (symbols[0], text)
            }
        };
        let line = super::lint::definition_span(grammar, symbol).map(|span| format!(" (line {})", span.line));
        Some(text + &line.unwrap_or_default())
    }

    /// "not LAG: NP -> NP NP (line 2)", or "LAG: an HHMM of 13 states on 4 levels (4, 19, 18, 4 wide)"
    pub fn describe_lag(&self, grammar: &Grammar) -> String {
        const SHOWN: usize = 12;
        let Some(hhmm) = &self.hhmm else {
            let cycle = self.lag_cycle.as_ref().map(|cycle| cycle.describe(grammar));
            return format!("not LAG: {}", cycle.unwrap_or_default());
        };
        let levels = match hhmm.levels.as_deref() {
            None => ", with too many paths to count".into(),
            Some([]) => String::new(),
            Some([only]) => format!(" on 1 level ({only} wide)"),
            Some(levels) if levels.len() <= SHOWN => {
                let widths: Vec<_> = levels.iter().map(magnitude).collect();
                format!(" on {} levels ({} wide)", levels.len(), widths.join(", "))
            }
            Some(levels) => {
                let widest = levels.iter().max().map(magnitude).unwrap_or_default();
                format!(" on {} levels (up to {widest} wide)", levels.len())
            }
        };
        format!("LAG: an HHMM of {}{levels}", counted(hhmm.state_count(), "state"))
    }

    /// "cubic time: NP embeds itself through NP -> NP NP (line 2)"
    pub fn describe_time(&self, grammar: &Grammar) -> String {
        match &self.self_embedding {
            Some(witness) => format!("cubic time: {}", witness.describe(grammar)),
            None => "linear time: no symbol embeds itself".into(),
        }
    }
}

fn magnitude(count: &BigUint) -> String {
    let digits = count.to_string();
    if digits.len() <= 9 {
        digits
    } else {
        format!("{}.{}e{}", &digits[..1], &digits[1..2], digits.len() - 1)
    }
}
