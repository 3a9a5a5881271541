//! Derivations of the empty string: their probability, and the rules they use.
//!
//! Given that X derives the empty string, it takes rule r with the share
//! q(r) = p(r) · Π empty(child) / empty(X). The expected visits to each symbol then solve
//! v = requested + Qᵀ v, and r is used v(X) · q(r) times.

use super::circuit::{Circuit, Leaf};
use super::number::{Best, Real, Semiring, Wide};
use super::silent::{Closure, SilentGraph, TooTangled};
use crate::analysis::{self, Structure};
use crate::grammar::{Grammar, RuleId};

/// Below this, a value from the `f64` solver may have underflowed on the way.
const DOUBTFUL: f64 = 1e-280;
const MOST_SWEEPS: usize = 1000;

#[derive(Clone, Debug)]
pub struct Empties {
    /// The rules whose whole body can vanish, grouped by head, children before parents.
    rules: Vec<RuleId>,
    circuit: Circuit,
    visits: Closure,
}

impl Empties {
    pub fn new(grammar: &Grammar, structure: &Structure) -> Result<Self, TooTangled> {
        let vanishes = |&id: &RuleId| {
            let mut body = grammar.rule(id).body.iter();
            structure.usable(id)
                && body.all(|symbol| symbol.nonterminal().is_some_and(|child| structure.nullable(child)))
        };
        let mut rules: Vec<RuleId> = grammar.rule_ids().filter(vanishes).collect();
        rules.sort_by_key(|&id| (structure.component(grammar.rule(id).head), grammar.rule(id).head));
        let mut circuit = Circuit::new();
        let mut graph = SilentGraph::with_vertices(grammar.nonterminal_count());
        for &id in &rules {
            let share = circuit.leaf(Leaf::Rule(id));
            for child in grammar.rule(id).children() {
                graph.add_arc(&mut circuit, grammar.rule(id).head.index(), child.index(), share);
            }
        }
        let visits = Closure::new(graph, &mut circuit)?;
        Ok(Self { rules, circuit, visits })
    }

    pub fn exist(&self) -> bool {
        !self.rules.is_empty()
    }

    /// For each nonterminal, the probability that it derives the empty string.
    pub fn probabilities(&self, grammar: &Grammar, probabilities: &[f64]) -> Vec<Wide> {
        if self.rules.is_empty() {
            return vec![Wide::ZERO; grammar.nonterminal_count()];
        }
        let rough = analysis::empty_probabilities(grammar, probabilities);
        let mut empty: Vec<Wide> = rough.iter().copied().map(Wide::new).collect();
        let head = |id: RuleId| grammar.rule(id).head.index();
        for _ in 0..MOST_SWEEPS {
            let before = empty.clone();
            for rules in self.by_head(grammar).filter(|rules| rough[head(rules[0])] < DOUBTFUL) {
                let terms = rules
                    .iter()
                    .map(|&id| vanishing_weight(grammar, Wide::new(probabilities[id.index()]), &empty, id));
                empty[head(rules[0])] = terms.fold(Wide::ZERO, Wide::plus);
            }
            if empty == before {
                break;
            }
        }
        empty
    }

    /// For each nonterminal, its best derivation of the empty string.
    pub fn best(&self, grammar: &Grammar, weights: &[Best]) -> Vec<Best> {
        let mut best = vec![Best::ZERO; grammar.nonterminal_count()];
        loop {
            let before = best.clone();
            for &id in &self.rules {
                let head = grammar.rule(id).head.index();
                best[head] = best[head].plus(vanishing_weight(grammar, weights[id.index()], &best, id));
            }
            if best == before {
                return best;
            }
        }
    }

    /// For each nonterminal, the number of its derivations of the empty string. Each rule weighs 1 or 0.
    pub fn count<T: Semiring>(&self, grammar: &Grammar, weights: &[T]) -> Vec<T> {
        let mut counts = vec![T::ZERO; grammar.nonterminal_count()];
        let mut is_open = vec![false; grammar.nonterminal_count()];
        let head = |rules: &[RuleId]| grammar.rule(rules[0]).head.index();
        // A symbol that waits for itself, or for one that does, keeps an infinite count.
        for rules in self.by_head(grammar) {
            (counts[head(rules)], is_open[head(rules)]) = (T::ONE.star(), true);
        }
        let is_ready = |is_open: &[bool], rules: &[RuleId]| {
            is_open[head(rules)]
                && rules
                    .iter()
                    .flat_map(|&id| grammar.rule(id).children())
                    .all(|child| !is_open[child.index()])
        };
        let mut has_progressed = true;
        while std::mem::take(&mut has_progressed) {
            for rules in self.by_head(grammar) {
                if is_ready(&is_open, rules) {
                    let terms =
                        rules.iter().map(|&id| vanishing_weight(grammar, weights[id.index()], &counts, id));
                    counts[head(rules)] = terms.fold(T::ZERO, T::plus);
                    (is_open[head(rules)], has_progressed) = (false, true);
                }
            }
        }
        counts
    }

    fn by_head(&self, grammar: &Grammar) -> impl Iterator<Item = &[RuleId]> {
        self.rules.chunk_by(|&first, &second| grammar.rule(first).head == grammar.rule(second).head)
    }

    /// Adds the rules used by `requested[X]` empty derivations from each X.
    pub fn add_counts(
        &self,
        grammar: &Grammar,
        probabilities: &[f64],
        empty: &[Wide],
        requested: Vec<f64>,
        counts: &mut [f64],
    ) {
        let share = |id: RuleId| {
            vanishing_weight(grammar, Wide::new(probabilities[id.index()]), empty, id)
                .over(empty[grammar.rule(id).head.index()])
                .to_f64()
        };
        let shares = self.circuit.evaluate(|leaf| match leaf {
            Leaf::Rule(id) => share(id),
            _ => 0.0,
        });
        let visits = self.visits.solve(&shares, requested);
        for &id in &self.rules {
            counts[id.index()] += visits[grammar.rule(id).head.index()] * share(id);
        }
    }
}

fn vanishing_weight<T: Semiring>(grammar: &Grammar, own: T, empty: &[T], id: RuleId) -> T {
    grammar.rule(id).children().fold(own, |weight, child| weight.times(empty[child.index()]))
}
