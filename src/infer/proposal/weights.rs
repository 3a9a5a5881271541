//! Rule probabilities in the form that counts give them.

use crate::grammar::RuleId;

/// A rule's probability is its numerator times the scale of its group. Adding a tree to the counts then
/// changes only its own rules and their groups. The rules of a group have one head, or never change.
#[derive(Clone, Debug)]
pub struct RuleWeights {
    /// For each rule.
    pub numerators: Vec<f64>,
    pub groups: Vec<u32>,
    /// For each group.
    pub scales: Vec<f64>,
}

impl RuleWeights {
    #[inline]
    pub fn of(&self, rule: RuleId) -> f64 {
        self.numerators[rule.index()] * self.scales[self.groups[rule.index()] as usize]
    }

    pub fn probabilities(&self) -> Vec<f64> {
        (0..self.numerators.len()).map(|rule| self.of(RuleId::new(rule))).collect()
    }
}
