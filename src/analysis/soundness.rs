//! Whether derivations end with probability 1, decided by structure and spectral radius, not by iterating.
//!
//! M[X][Y] is the expected number of Y children of an X. A strongly connected component is sound when
//! all its symbols are productive, all components below it are sound, and the radius of its part of M is
//! at most 1. It is critical when that radius, or one below it, is exactly 1.

use std::cmp::Ordering;

use super::graph::{Components, RuleGraph};
use super::radius::{MARGIN, RadiusBounds};
use super::resolvent::{SparseRow, merged};
use super::{exact_radius, termination_probabilities};
use crate::grammar::{Grammar, Nonterminal};

/// From best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Soundness {
    Subcritical,
    /// Sound, but the expected size of a tree is infinite.
    Critical,
    /// Too near to critical for floating point, and too large for exact arithmetic.
    Undecided,
    Unsound,
}

/// Where a verdict other than subcritical comes from.
#[derive(Clone, Debug, PartialEq)]
pub enum Cause {
    /// No derivation from this symbol ends.
    Unproductive(Nonterminal),
    /// These symbols multiply by `radius` each generation.
    Growth { symbols: Vec<Nonterminal>, radius: f64 },
}

pub struct Verdict {
    pub soundness: Soundness,
    pub cause: Option<Cause>,
    pub termination: Vec<f64>,
    pub spectral_radius: f64,
    /// The symbols of the sound or undecided components whose own radius is not known to be below 1.
    pub on_the_edge: Vec<(Nonterminal, Soundness)>,
    /// The components that are reached and whose own radius is above 1.
    pub growing: Vec<Vec<Nonterminal>>,
}

pub fn judge(grammar: &Grammar) -> Verdict {
    let graph = RuleGraph::of_positive_rules(grammar);
    let components = graph.components();
    let productive = graph.productive();
    let reached = graph.reachable([grammar.start()]);
    let mut verdict = Verdict {
        soundness: Soundness::Subcritical,
        cause: None,
        termination: termination_probabilities(grammar, grammar.probabilities()),
        spectral_radius: 0.0,
        on_the_edge: Vec::new(),
        growing: Vec::new(),
    };
    let mut judged = Vec::new();
    for (component, members) in components.members.iter().enumerate() {
        let edges = members.iter().flat_map(|&member| graph.edges_from(member));
        let below =
            edges.filter(|&edge| !components.on_cycle(edge)).map(|edge| judged[components.of(edge.child)]);
        let stuck = members.iter().copied().find(|member| !productive[member.index()]);
        let inherited = if stuck.is_some() { Some(Soundness::Unsound) } else { below.max() };
        let (own, radius) = growth(&graph, &components, component);
        let soundness = inherited.map_or(own, |inherited| inherited.max(own));
        judged.push(soundness);

        for &member in members {
            // The verdict is exact, so the numbers are made to agree with it.
            let termination = &mut verdict.termination[member.index()];
            match soundness {
                Soundness::Subcritical | Soundness::Critical => *termination = 1.0,
                Soundness::Unsound => *termination = termination.min(1f64.next_down()),
                Soundness::Undecided => {}
            }
            if own != Soundness::Subcritical && soundness != Soundness::Unsound {
                verdict.on_the_edge.push((member, soundness));
            }
        }
        if !reached[members[0].index()] {
            continue;
        }
        if own == Soundness::Unsound {
            verdict.growing.push(members.clone());
        }
        if radius > verdict.spectral_radius || radius.is_nan() {
            verdict.spectral_radius = radius;
        }
        if soundness > verdict.soundness {
            let growth = Cause::Growth { symbols: members.clone(), radius };
            (verdict.soundness, verdict.cause) = (soundness, Some(stuck.map_or(growth, Cause::Unproductive)));
        }
    }
    verdict
}

/// What the component's own radius says of it, and that radius.
fn growth(graph: &RuleGraph, components: &Components, component: usize) -> (Soundness, f64) {
    let row = |&head: &Nonterminal| {
        let entries = graph.edges_from(head).filter_map(|edge| {
            Some((components.place_in(component, edge.child)?, graph.grammar.probability(edge.rule)))
        });
        merged(entries.collect())
    };
    let expectation: Vec<SparseRow> = components.members[component].iter().map(row).collect();
    let bounds = RadiusBounds::new(&expectation);
    let side = if bounds.high < 1.0 - MARGIN {
        Some(Ordering::Less)
    } else if bounds.low > 1.0 + MARGIN {
        Some(Ordering::Greater)
    } else {
        exact_radius::compare_with_one(graph, components, component, &bounds.vector)
    };
    match side {
        Some(Ordering::Less) => (Soundness::Subcritical, bounds.value().clamp(0.0, 1f64.next_down())),
        Some(Ordering::Equal) => (Soundness::Critical, 1.0),
        Some(Ordering::Greater) => (Soundness::Unsound, bounds.value().clamp(1f64.next_up(), f64::MAX)),
        None => (Soundness::Undecided, bounds.value()),
    }
}
