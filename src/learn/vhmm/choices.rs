//! How each state makes the choices that spell a word, learned from the words that it holds.
//!
//! The choices form a tree. At a node, a state takes a branch with probability
//! (its words on the branch + strength · prior) / (its words at the node + strength):
//! a Dirichlet tree whose parameters are integrated out.

use std::collections::BTreeMap;

use crate::stats::ln_rising;

/// One branch taken at one node.
#[derive(Clone, Copy, Debug)]
pub struct Choice {
    pub from: u32,
    pub to: u32,
    /// What is chosen. Choices of one level have one strength.
    pub level: usize,
    pub prior: f64,
}

/// Numbers the nodes. A node may ask several questions, at different levels.
#[derive(Default)]
pub struct Tree(BTreeMap<(u32, usize, u32), u32>);

pub const ROOT: u32 = 0;
/// Where a branch leads that no word of the tree takes.
const NOWHERE: u32 = u32::MAX;

impl Tree {
    pub fn grow(&mut self, from: u32, level: usize, answer: u32) -> u32 {
        let next = self.nodes() as u32;
        *self.0.entry((from, level, answer)).or_insert(next)
    }

    pub fn follow(&self, from: u32, level: usize, answer: u32) -> u32 {
        self.0.get(&(from, level, answer)).copied().unwrap_or(NOWHERE)
    }

    /// The answers that some word gives, and where they lead.
    pub fn branches(&self, from: u32, level: usize) -> impl Iterator<Item = (u32, u32)> + Clone {
        self.0.range((from, level, 0)..=(from, level, u32::MAX)).map(|(key, &to)| (key.2, to))
    }

    fn nodes(&self) -> usize {
        self.0.len() + 1
    }
}

/// For each node, how many words of each state pass it. A row ends where only zeros would follow.
pub struct Counts(Vec<Vec<i32>>);

impl Counts {
    pub fn new(tree: &Tree) -> Self {
        Self(vec![Vec::new(); tree.nodes()])
    }

    pub fn row(&self, node: u32) -> &[i32] {
        self.0.get(node as usize).map_or(&[], Vec::as_slice)
    }

    pub fn get(&self, node: u32, state: usize) -> f64 {
        self.row(node).get(state).map_or(0.0, |&count| count.into())
    }

    pub fn shift(&mut self, path: &[Choice], state: usize, gain: i32) {
        for node in path.iter().map(|choice| choice.to).chain([ROOT]) {
            let row = &mut self.0[node as usize];
            if row.len() <= state {
                row.resize(state + 1, 0);
            }
            row[state] += gain;
        }
    }

    pub fn probability(&self, path: &[Choice], strengths: &[f64], state: usize) -> f64 {
        let (above, below) = path.iter().fold((1.0, 1.0), |(above, below), choice| {
            let strength = strengths[choice.level];
            (
                above * (self.get(choice.to, state) + strength * choice.prior),
                below * (self.get(choice.from, state) + strength),
            )
        });
        above / below
    }

    /// The same for the states from 0 on.
    pub fn probabilities(&self, path: &[Choice], strengths: &[f64], probabilities: &mut [f64]) {
        const AT_ONCE: usize = 64;
        for (first, above) in (0..).step_by(AT_ONCE).zip(probabilities.chunks_mut(AT_ONCE)) {
            let below = &mut [1.0; AT_ONCE][..above.len()];
            above.fill(1.0);
            for choice in path {
                let strength = strengths[choice.level];
                self.multiply(above, choice.to, first, strength * choice.prior);
                self.multiply(below, choice.from, first, strength);
            }
            above.iter_mut().zip(below).for_each(|(above, below)| *above /= *below);
        }
    }

    /// The log-probability of all choices of one level, as a function of its strength. The branches of a
    /// node come together.
    pub fn likelihood(&self, branches: &[Choice]) -> impl Fn(f64) -> f64 + use<> {
        // Most counts are 1, and then the strength is a plain factor.
        let (mut singles, mut log_priors, mut terms) = (0.0, 0.0, Vec::new());
        let nodes =
            branches.chunk_by(|one, other| one.from == other.from).map(|node| (node[0].from, 1.0, -1.0));
        for (node, prior, sign) in branches.iter().map(|branch| (branch.to, branch.prior, 1.0)).chain(nodes) {
            for &count in self.row(node).iter().filter(|&&count| count > 0) {
                if count == 1 {
                    singles += sign;
                    log_priors += prior.ln();
                } else {
                    terms.push((prior, count as u32, sign));
                }
            }
        }
        move |strength| {
            let terms = terms.iter().map(|&(prior, count, sign)| sign * ln_rising(strength * prior, count));
            terms.sum::<f64>() + singles * strength.ln() + log_priors
        }
    }

    fn multiply(&self, products: &mut [f64], node: u32, first: usize, added: f64) {
        let counts = self.row(node).get(first..).unwrap_or_default();
        let (counted, rest) = products.split_at_mut(counts.len().min(products.len()));
        counted.iter_mut().zip(counts).for_each(|(product, &count)| *product *= f64::from(count) + added);
        rest.iter_mut().for_each(|product| *product *= added);
    }
}
