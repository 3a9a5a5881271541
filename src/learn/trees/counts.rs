//! The uses of each rule, and what they make of its probability.
//!
//! Rules come in groups. Within one, p(rule) = share · (uses + prior) / (the group's uses + its priors).

use crate::grammar::{Grammar, RuleId};
use crate::infer::RuleWeights;
use crate::stats::{Random, dirichlet, ln_rising};

/// How much of its head's probability a group has.
#[derive(Clone, Copy, Debug)]
pub enum Share {
    Fixed(f64),
    /// The head has two groups, and a Beta(1, 1) prior between them. This names the other one.
    Learned(usize),
    /// The priors of these rules are their probabilities, whatever their uses.
    Pinned,
}

#[derive(Clone, Debug)]
struct Group {
    share: Share,
    rules: Vec<RuleId>,
    prior: f64,
    uses: u32,
}

#[derive(Clone, Debug)]
pub struct Counts {
    priors: Vec<f64>,
    uses: Vec<u32>,
    groups: Vec<Group>,
    /// The posterior means.
    weights: RuleWeights,
}

impl Counts {
    /// `groups` has an index into `shares` for each rule.
    pub fn new(priors: Vec<f64>, groups: Vec<u32>, shares: Vec<Share>) -> Self {
        let mut members: Vec<Group> =
            shares.into_iter().map(|share| Group { share, rules: Vec::new(), prior: 0.0, uses: 0 }).collect();
        groups
            .iter()
            .enumerate()
            .for_each(|(rule, &group)| members[group as usize].rules.push(RuleId::new(rule)));
        let weights = RuleWeights { numerators: priors.clone(), groups, scales: vec![1.0; members.len()] };
        let mut counts = Self { uses: vec![0; priors.len()], priors: Vec::new(), groups: members, weights };
        counts.set_priors(priors);
        counts
    }

    /// The rules of each head that are not pinned share what the pinned ones leave, each with the prior `alpha`.
    pub fn of_grammar(grammar: &Grammar, alpha: f64) -> Self {
        let pinned = grammar.nonterminal_count();
        let mut left = vec![1.0; pinned];
        let describe = |id: RuleId| match grammar.rule(id) {
            rule if rule.pinned => {
                left[rule.head.index()] -= grammar.probability(id);
                (grammar.probability(id), pinned as u32)
            }
            rule => (alpha, rule.head.index() as u32),
        };
        let (priors, groups) = grammar.rule_ids().map(describe).collect();
        Self::new(
            priors,
            groups,
            left.into_iter().map(|share: f64| Share::Fixed(share.max(0.0))).chain([Share::Pinned]).collect(),
        )
    }

    pub fn set_priors(&mut self, priors: Vec<f64>) {
        self.priors = priors;
        for index in 0..self.groups.len() {
            let group = &mut self.groups[index];
            group.prior = group.rules.iter().map(|rule| self.priors[rule.index()]).sum();
            for rule in &group.rules {
                self.weights.numerators[rule.index()] =
                    self.priors[rule.index()] + f64::from(self.uses[rule.index()]);
            }
            self.rescale(index);
        }
    }

    pub fn weights(&self) -> &RuleWeights {
        &self.weights
    }

    /// For each rule; 0 for one that is pinned.
    pub fn uses(&self) -> &[u32] {
        &self.uses
    }

    #[inline]
    pub(super) fn shift(&mut self, rule: RuleId, gain: i32) {
        let index = self.weights.groups[rule.index()] as usize;
        let group = &mut self.groups[index];
        let share = group.share;
        if matches!(share, Share::Pinned) {
            return;
        }
        group.uses = group.uses.wrapping_add_signed(gain);
        let uses = &mut self.uses[rule.index()];
        *uses = uses.wrapping_add_signed(gain);
        self.weights.numerators[rule.index()] = self.priors[rule.index()] + f64::from(*uses);
        self.rescale(index);
        if let Share::Learned(other) = share {
            self.rescale(other);
        }
    }

    #[inline]
    fn rescale(&mut self, index: usize) {
        let Group { share, prior, uses, .. } = self.groups[index];
        let share = match share {
            Share::Pinned => return,
            Share::Fixed(share) => share,
            Share::Learned(other) => f64::from(uses + 1) / f64::from(uses + self.groups[other].uses + 2),
        };
        self.weights.scales[index] = share / (prior + f64::from(uses));
    }

    /// Probabilities from their posterior.
    pub fn draw(&self, random: &mut Random) -> RuleWeights {
        let mut drawn = self.weights.clone();
        for (index, group) in self.groups.iter().enumerate() {
            match group.share {
                Share::Pinned => continue,
                Share::Fixed(share) => drawn.scales[index] = share,
                Share::Learned(other) if other > index => {
                    let shares = dirichlet(
                        [group.uses, self.groups[other].uses].into_iter().map(|uses| f64::from(uses + 1)),
                        random,
                    );
                    (drawn.scales[index], drawn.scales[other]) = (shares[0], shares[1]);
                }
                Share::Learned(_) => {}
            }
            let within =
                dirichlet(group.rules.iter().map(|rule| self.weights.numerators[rule.index()]), random);
            group
                .rules
                .iter()
                .zip(within)
                .for_each(|(rule, probability)| drawn.numerators[rule.index()] = probability);
        }
        drawn
    }

    /// The posterior mean of the square of each rule's probability.
    pub fn mean_squares(&self) -> Vec<f64> {
        let square = |rule: RuleId| {
            let (group, mean) =
                (&self.groups[self.weights.groups[rule.index()] as usize], self.weights.of(rule));
            let within =
                (self.weights.numerators[rule.index()] + 1.0) / (group.prior + f64::from(group.uses) + 1.0);
            mean * match group.share {
                Share::Pinned => mean,
                Share::Fixed(share) => share * within,
                Share::Learned(other) => {
                    within * f64::from(group.uses + 2) / f64::from(group.uses + self.groups[other].uses + 3)
                }
            }
        };
        (0..self.uses.len()).map(RuleId::new).map(square).collect()
    }

    /// Of all uses of rules that are not pinned, with the probabilities integrated out.
    pub(super) fn log_probability(&self) -> f64 {
        let used = self.uses.iter().zip(&self.priors).filter(|(uses, _)| **uses > 0);
        let rules: f64 = used.map(|(&uses, &prior)| ln_rising(prior, uses)).sum();
        let of_group = |group: &Group| match group.share {
            Share::Learned(other) => {
                ln_rising(1.0, group.uses) - ln_rising(2.0, group.uses + self.groups[other].uses) / 2.0
            }
            Share::Fixed(share) if group.uses > 0 => f64::from(group.uses) * share.ln(),
            _ => 0.0,
        };
        let within = |group: &Group| if group.uses > 0 { ln_rising(group.prior, group.uses) } else { 0.0 };
        rules + self.groups.iter().map(|group| of_group(group) - within(group)).sum::<f64>()
    }

    pub(super) fn is_pinned(&self, rule: RuleId) -> bool {
        matches!(self.groups[self.weights.groups[rule.index()] as usize].share, Share::Pinned)
    }
}
