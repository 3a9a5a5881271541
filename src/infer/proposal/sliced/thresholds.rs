//! The slices of one sentence.

use rand::RngExt;

use crate::grammar::{Grammar, RuleId, Symbol};
use crate::infer::RuleWeights;
use crate::stats::Random;

pub struct Thresholds {
    pub words: Vec<f64>,
    /// For the gap before each word. The first is not used.
    pub gaps: Vec<f64>,
}

/// A rule of the current tree whose children are being passed.
struct Open {
    rule: RuleId,
    start: usize,
    done: usize,
    child_start: usize,
}

impl Thresholds {
    /// A long rule counts at its last child. Its earlier gaps and its terminals belong to helpers of weight 1.
    pub fn draw(
        grammar: &Grammar,
        weights: &RuleWeights,
        current: &[RuleId],
        length: usize,
        random: &mut Random,
    ) -> Self {
        let mut thresholds = Self { words: vec![1.0; length], gaps: vec![1.0; length] };
        let (mut open, mut position): (Vec<Open>, _) = (Vec::new(), 0);
        for &rule in current {
            open.push(Open { rule, start: position, done: 0, child_start: position });
            while let Some(top) = open.last_mut() {
                let body = &grammar.rule(top.rule).body;
                let Some(&child) = body.get(top.done) else {
                    if top.start < top.child_start && top.child_start < position {
                        thresholds.gaps[top.child_start] = weights.of(top.rule);
                    }
                    open.pop();
                    continue;
                };
                (top.done, top.child_start) = (top.done + 1, position);
                if matches!(child, Symbol::Nonterminal(_)) {
                    break;
                }
                if body.len() == 1 {
                    thresholds.words[position] = weights.of(top.rule);
                }
                position += 1;
            }
        }
        thresholds
            .words
            .iter_mut()
            .chain(&mut thresholds.gaps)
            .for_each(|threshold| *threshold *= random.random::<f64>());
        thresholds
    }
}
