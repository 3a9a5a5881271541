//! A record of sums of products. Reading it backward gives posteriors, a draw or the best choice.

use rand::RngExt;

use crate::names::index_type;
use crate::stats::Random;

index_type!(Slot);

pub const ONE: Slot = Slot::new(0);

struct Term<E> {
    sum: Slot,
    factors: [Slot; 2],
    event: E,
    weight: f64,
}

/// All terms of a sum are added before it is used as a factor. `E` says what a term stands for.
pub struct Tape<E> {
    values: Vec<f64>,
    terms: Vec<Term<E>>,
}

impl<E> Default for Tape<E> {
    fn default() -> Self {
        Self { values: vec![1.0], terms: Vec::new() }
    }
}

impl<E: Copy> Tape<E> {
    pub fn clear(&mut self) {
        self.values.truncate(1);
        self.terms.clear();
    }

    pub fn slot(&mut self) -> Slot {
        self.values.push(0.0);
        Slot::new(self.values.len() - 1)
    }

    pub fn value(&self, slot: Slot) -> f64 {
        self.values[slot.index()]
    }

    #[inline]
    pub fn add(&mut self, sum: Slot, weight: f64, factors: [Slot; 2], event: E) {
        let term = Term { sum, factors, event, weight };
        let amount = term.amount(&self.values);
        if amount > 0.0 {
            self.values[sum.index()] += amount;
            self.terms.push(term);
        }
    }

    /// Tells each term's share of `total`.
    pub fn posteriors(&self, total: Slot, mut visit: impl FnMut(E, f64)) {
        let mut reached = vec![0.0; self.values.len()];
        reached[total.index()] = 1.0;
        for term in self.terms.iter().rev() {
            if reached[term.sum.index()] > 0.0 {
                let share = reached[term.sum.index()] * (term.amount(&self.values) / self.value(term.sum));
                term.factors.iter().for_each(|factor| reached[factor.index()] += share);
                visit(term.event, share);
            }
        }
    }

    /// Tells the terms of one product in `total`, drawn in proportion to its size.
    pub fn draw(&self, total: Slot, random: &mut Random, mut visit: impl FnMut(E)) {
        // Of each sum that is wanted: how much must still be passed, and how much is left to pass.
        let mut wanted = vec![None; self.values.len()];
        let mut want = |slot: Slot| Some((self.value(slot) * random.random::<f64>(), self.value(slot)));
        wanted[total.index()] = want(total);
        for term in self.terms.iter().rev() {
            let Some((to_pass, left)) = &mut wanted[term.sum.index()] else { continue };
            let amount = term.amount(&self.values);
            (*to_pass, *left) = (*to_pass - amount, *left - amount);
            // Rounding must not let the last term slip by.
            if *to_pass < 0.0 || *left <= 1e-12 * self.value(term.sum) {
                wanted[term.sum.index()] = None;
                term.factors.iter().filter(|&&it| it != ONE).for_each(|&it| wanted[it.index()] = want(it));
                visit(term.event);
            }
        }
    }

    /// Tells the terms of the largest product in `total`.
    pub fn best(&self, total: Slot, mut visit: impl FnMut(E)) {
        let mut best: Vec<(f64, Option<&Term<E>>)> = vec![(f64::NEG_INFINITY, None); self.values.len()];
        best[ONE.index()].0 = 0.0;
        for term in &self.terms {
            let score = term.weight.ln() + term.factors.iter().map(|it| best[it.index()].0).sum::<f64>();
            if score > best[term.sum.index()].0 {
                best[term.sum.index()] = (score, Some(term));
            }
        }
        let mut pending = vec![total];
        while let Some(slot) = pending.pop() {
            if let Some(term) = best[slot.index()].1 {
                visit(term.event);
                pending.extend(term.factors);
            }
        }
    }
}

impl<E> Term<E> {
    #[inline]
    fn amount(&self, values: &[f64]) -> f64 {
        self.weight * values[self.factors[0].index()] * values[self.factors[1].index()]
    }
}
