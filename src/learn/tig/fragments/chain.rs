//! The derivations of all trees, and the blocked Metropolis-Hastings step that draws one again.

use super::decomposition::Decomposition;
use super::pieces::{Child, PieceId, Pieces};
use super::restaurant::Restaurant;
use super::{Chances, Kind, Role, Weights};
use crate::learn::tig::TigProblem;
use crate::learn::tig::base::{Body, Symbol};
use crate::stats::{PitmanYor, Random, SeatChange, Tables, accept};

pub struct Chain {
    pub(super) pieces: Pieces,
    /// Of each piece.
    pub(super) dishes: Vec<Dish>,
    /// Of each symbol, by [`Kind`].
    pub(super) restaurants: Vec<[Restaurant; 2]>,
    pub(super) chances: Vec<Chances>,
    /// Of each tree. There are none before the first sweep.
    pub(super) derivations: Vec<Derived>,
}

pub(super) struct Dish {
    pub tables: Tables,
    pub ln_base: f64,
}

#[derive(Default)]
pub(super) struct Derived {
    pub roles: Vec<Role>,
    pub elementary: Vec<PieceId>,
}

pub(super) type Changes = Vec<(PieceId, SeatChange)>;

impl Weights for Chain {
    fn pieces(&self) -> &Pieces {
        &self.pieces
    }

    fn cached(&self, piece: PieceId) -> f64 {
        let tables = &self.dishes[piece.index()].tables;
        if tables.customers() == 0 { 0.0 } else { self.restaurant(piece).cached(tables) }
    }

    fn fresh(&self, root: Symbol, kind: Kind) -> f64 {
        self.restaurants[root.index()][kind as usize].fresh()
    }

    fn chances(&self, symbol: Symbol) -> Chances {
        self.chances[symbol.index()]
    }
}

impl Chain {
    pub fn new(problem: &TigProblem) -> Self {
        let [yes, no] = problem.settings.insertion_prior;
        let chances = |symbol| Chances {
            stop: 0.5,
            insertion: if problem.takes_insertions(symbol) { yes / (yes + no) } else { 0.0 },
        };
        let symbols = || problem.annotated.pcfg.symbols();
        let process = PitmanYor { discount: 0.5, strength: 1.0 };
        Self::empty(symbols().map(|_| [process; 2]), symbols().map(chances).collect())
    }

    /// Until the hyperparameters are next drawn.
    pub fn forbid_insertions(&mut self) {
        self.chances.iter_mut().for_each(|chances| chances.insertion = 0.0);
    }

    pub(super) fn empty(processes: impl Iterator<Item = [PitmanYor; 2]>, chances: Vec<Chances>) -> Self {
        let restaurants = processes.map(|pair| pair.map(Restaurant::new)).collect();
        Self { pieces: Pieces::default(), dishes: Vec::new(), restaurants, chances, derivations: Vec::new() }
    }

    /// Returns the share of proposals that were accepted. The first sweep seats the trees one after another.
    pub fn sweep(&mut self, problem: &TigProblem, sums: &mut Decomposition, random: &mut Random) -> f64 {
        let trees = problem.annotated_trees.len();
        self.derivations.resize_with(trees, Derived::default);
        (0..trees).filter(|&tree| self.redraw(problem, tree, sums, random)).count() as f64 / trees as f64
    }

    fn redraw(
        &mut self,
        problem: &TigProblem,
        index: usize,
        sums: &mut Decomposition,
        random: &mut Random,
    ) -> bool {
        let tree = &problem.annotated_trees[index];
        let old = std::mem::take(&mut self.derivations[index]);
        let mut changes = Vec::with_capacity(3 * old.elementary.len());
        // The chances of insertion are the same in the proposal and the model, and cancel.
        let mut ln_ratio = 0.0;
        for &piece in old.elementary.iter().rev() {
            ln_ratio -= self.unseat(piece, &mut changes, random);
        }
        let is_first = old.roles.is_empty();
        let can_propose = sums.sum(&problem.annotated, self, tree).is_finite();
        let roles = match can_propose {
            true => sums.derivation(tree, Some(random)),
            false => vec![Role::Substituted; tree.items.len()],
        };
        let new = self.cut(problem, index, roles);
        let proposal = |derived: &Derived| derived.elementary.iter().map(|&it| self.ln_next(it)).sum::<f64>();
        ln_ratio += proposal(&old) - proposal(&new);
        for &piece in &new.elementary {
            ln_ratio += self.seat(piece, &mut changes, random);
        }
        let is_accepted = is_first || (can_propose && accept(ln_ratio, random));
        if !is_accepted {
            self.undo(changes);
        }
        self.derivations[index] = if is_accepted { new } else { old };
        is_accepted
    }

    /// Returns the log-probability that the customer would come again.
    pub(super) fn unseat(&mut self, piece: PieceId, changes: &mut Changes, random: &mut Random) -> f64 {
        let change = self.dishes[piece.index()].tables.leave(random);
        self.note(piece, change, 1);
        changes.push((piece, change));
        self.ln_next(piece)
    }

    /// Returns the log-probability that the customer had.
    pub(super) fn seat(&mut self, piece: PieceId, changes: &mut Changes, random: &mut Random) -> f64 {
        let (ln_probability, restaurant) = (self.ln_next(piece), *self.restaurant(piece));
        let dish = &mut self.dishes[piece.index()];
        let opening = restaurant.opening() * dish.ln_base.exp();
        let change = dish.tables.join(restaurant.process.discount, opening, random);
        self.note(piece, change, 1);
        changes.push((piece, change));
        ln_probability
    }

    pub(super) fn undo(&mut self, changes: Changes) {
        for (piece, change) in changes.into_iter().rev() {
            self.dishes[piece.index()].tables.undo(change);
            self.note(piece, change, -1);
        }
    }

    /// Finds the elementary trees of a derivation, and seats nobody.
    pub(super) fn cut(&mut self, problem: &TigProblem, tree: usize, roles: Vec<Role>) -> Derived {
        let elementary = self.pieces.cut(&problem.annotated.pcfg, &problem.annotated_trees[tree], &roles);
        for piece in (self.dishes.len()..self.pieces.ids().len()).map(PieceId::new) {
            self.dishes.push(Dish { tables: Tables::default(), ln_base: self.ln_base(problem, piece) });
        }
        Derived { roles, elementary }
    }

    fn ln_base(&self, problem: &TigProblem, piece: PieceId) -> f64 {
        let (grammar, piece) = (&problem.annotated, self.pieces[piece]);
        let production = grammar.pcfg[piece.rule];
        let (mut own, mut below) = (production.probability, 0.0);
        if production.body == Body::Word {
            let leaf =
                problem.base.lexicon.leaf(piece.children[0].terminal(), grammar.plain[piece.root.index()]);
            own *= leaf.map_or(0.0, |leaf| leaf.probability.into());
        }
        for (symbol, child) in piece.below(&grammar.pcfg) {
            let stop = self.chances[symbol.index()].stop;
            match child.piece() {
                Some(inner) => {
                    (own, below) = (own * (1.0 - stop), below + self.dishes[inner.index()].ln_base)
                }
                None if child == Child::FOOT => own /= grammar.room_for_feet[symbol.index()],
                None => own *= stop,
            }
        }
        own.ln() + below
    }

    pub(super) fn restaurant(&self, piece: PieceId) -> &Restaurant {
        let piece = &self.pieces[piece];
        &self.restaurants[piece.root.index()][piece.kind() as usize]
    }

    fn note(&mut self, piece: PieceId, change: SeatChange, sign: i32) {
        let piece = &self.pieces[piece];
        self.restaurants[piece.root.index()][piece.kind() as usize].note(change, sign);
    }

    pub fn ln_next(&self, piece: PieceId) -> f64 {
        let dish = &self.dishes[piece.index()];
        self.restaurant(piece).ln_next(&dish.tables, dish.ln_base)
    }

    /// The elementary trees in use, with their counts.
    pub fn in_use(&self) -> impl Iterator<Item = (PieceId, u32)> {
        self.pieces
            .ids()
            .map(|it| (it, self.dishes[it.index()].tables.customers()))
            .filter(|&(_, count)| count > 0)
    }

    pub fn roles(&self) -> impl Iterator<Item = &[Role]> {
        self.derivations.iter().map(|derived| &derived.roles[..])
    }
}
