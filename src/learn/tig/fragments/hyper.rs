//! The hyperparameters given the derivations, and the joint probability of both trees and derivations.

use rand::RngExt;
use rand_distr::Beta;

use super::pieces::Child;
use super::{Chain, Role};
use crate::learn::tig::TigProblem;
use crate::stats::{Random, Seating};

/// Keeps a drawn probability from being exactly 0 or 1.
const MARGIN: f64 = 1e-12;

fn draw_chance([yes, no]: [f64; 2], random: &mut Random) -> f64 {
    Beta::new(yes, no).map_or(0.5, |beta| random.sample(beta)).clamp(MARGIN, 1.0 - MARGIN)
}

impl Chain {
    /// The base probabilities follow when the chain is [renewed](Chain::renewed).
    pub fn resample_hyperparameters(&mut self, problem: &TigProblem, random: &mut Random) {
        let (stops, insertions, seatings) = (self.stops(problem), self.insertions(problem), self.seatings());
        let [yes, no] = problem.settings.insertion_prior;
        for symbol in problem.annotated.pcfg.symbols() {
            let at = symbol.index();
            self.chances[at].stop = draw_chance(stops[at].map(|count| count + 1.0), random);
            if problem.takes_insertions(symbol) {
                self.chances[at].insertion =
                    draw_chance([insertions[at][0] + yes, insertions[at][1] + no], random);
            }
            let kinds = 1 + usize::from(problem.takes_insertions(symbol));
            (0..kinds).for_each(|kind| self.restaurants[at][kind].resample(&seatings[at][kind], random));
        }
    }

    /// Of the trees, their derivations and the seating, given the hyperparameters.
    pub fn ln_joint(&self, problem: &TigProblem) -> f64 {
        let seatings = self.seatings();
        let restaurants = self.restaurants.iter().flatten().zip(seatings.iter().flatten());
        let seating: f64 = restaurants.map(|(it, seating)| it.process.log_probability(seating)).sum();
        let dishes: f64 =
            self.dishes.iter().map(|dish| dish.tables.sizes().len() as f64 * dish.ln_base).sum();
        let hosts =
            self.insertions(problem).into_iter().zip(&self.chances).filter(|(_, it)| it.insertion > 0.0);
        let insertions = hosts.map(|([yes, no], it)| yes * it.insertion.ln() + no * (-it.insertion).ln_1p());
        seating + dishes + insertions.sum::<f64>()
    }

    /// Of each symbol: its frontier nodes and its inner nodes, in the trees that the base distribution gave.
    fn stops(&self, problem: &TigProblem) -> Vec<[f64; 2]> {
        let mut counts = vec![[0.0; 2]; self.chances.len()];
        let mut drawn: Vec<f64> = self.dishes.iter().map(|dish| dish.tables.sizes().len() as f64).collect();
        for piece in self.pieces.ids().rev() {
            let times = drawn[piece.index()];
            for (symbol, child) in self.pieces[piece].below(&problem.annotated.pcfg) {
                if let Some(inner) = child.piece() {
                    drawn[inner.index()] += times;
                    counts[symbol.index()][1] += times;
                } else if child == Child::FRONTIER {
                    counts[symbol.index()][0] += times;
                }
            }
        }
        counts
    }

    /// Of each symbol: the inner nodes that took an insertion, and those that did not.
    fn insertions(&self, problem: &TigProblem) -> Vec<[f64; 2]> {
        let mut counts = vec![[0.0; 2]; self.chances.len()];
        for (tree, roles) in problem.annotated_trees.iter().zip(self.roles()) {
            for (item, role) in tree.items.iter().zip(roles) {
                match role {
                    Role::Inserted => counts[item.symbol.index()][0] += 1.0,
                    Role::Inner => counts[item.symbol.index()][1] += 1.0,
                    Role::Substituted | Role::Foot => {}
                }
            }
        }
        counts
    }

    fn seatings(&self) -> Vec<[Seating; 2]> {
        let mut all: Vec<_> = self.restaurants.iter().map(|pair| pair.map(|it| it.seating())).collect();
        for (id, _) in self.in_use() {
            let seating = &mut all[self.pieces[id].root.index()][self.pieces[id].kind() as usize];
            self.dishes[id.index()].tables.sizes().iter().for_each(|&size| seating.add_table(size));
        }
        all
    }
}
