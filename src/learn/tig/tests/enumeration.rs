//! The model as the paper defines it, by brute force. It shares only the base grammar with the sampler.

use std::collections::BTreeMap;

use crate::learn::tig::base::Symbol;
use crate::learn::tig::forest::{Below, Forest};
use crate::learn::tig::{Role, TigProblem};

/// What a new chain starts with.
const STOP: f64 = 0.5;
const DISCOUNT: f64 = 0.5;
const STRENGTH: f64 = 1.0;

#[derive(Clone)]
pub struct Elementary {
    /// Its root, and whether it is auxiliary.
    restaurant: (Symbol, bool),
    text: String,
    pub base: f64,
}

#[derive(Clone)]
pub struct Enumerated {
    pub roles: Vec<Role>,
    pub trees: Vec<Elementary>,
    /// Of inserting where it did, and nowhere else.
    pub chance: f64,
}

pub fn derivations(problem: &TigProblem, tree: &Forest) -> Vec<Enumerated> {
    let all = [Role::Inner, Role::Substituted, Role::Inserted, Role::Foot];
    let nodes = tree.items.len();
    let roles = |code: usize| (0..nodes).map(|node| all[code >> (2 * node) & 3]).collect::<Vec<_>>();
    let derive = |roles: Vec<Role>| {
        let mut found = Enumerated { roles, trees: Vec::new(), chance: 1.0 };
        (found.roles[nodes - 1] == Role::Substituted).then_some(())?;
        found.child(problem, tree, nodes - 1)?;
        (found.chance > 0.0).then_some(found)
    };
    (0..1 << (2 * nodes)).map(roles).filter_map(derive).collect()
}

impl Enumerated {
    /// The text and the base probability that a node adds to the elementary tree above it.
    fn child(&mut self, problem: &TigProblem, tree: &Forest, node: usize) -> Option<(String, f64)> {
        let (symbol, pcfg) = (tree.items[node].symbol, &problem.annotated.pcfg);
        let room: f64 =
            pcfg.rules_of(symbol).map(|it| pcfg[it].probability * pcfg[it].feet().count() as f64).sum();
        let insertion = if problem.settings.no_insertion || room == 0.0 { 0.0 } else { 0.5 };
        let host = match self.roles[node] {
            Role::Foot => return None,
            Role::Substituted => {
                let (text, base) = self.expansion(problem, tree, node, None)?;
                self.trees.push(Elementary { restaurant: (symbol, false), text, base });
                return Some(("_".to_owned(), STOP));
            }
            Role::Inner => {
                self.chance *= 1.0 - insertion;
                node
            }
            Role::Inserted => {
                self.chance *= insertion;
                let Below::Two(left, right) = tree.edges[node].below else { return None };
                let is_foot = |&it: &usize| self.roles[it] == Role::Foot && tree.items[it].symbol == symbol;
                let foot = [left.index(), right.index()].into_iter().find(is_foot)?;
                let (text, base) = self.expansion(problem, tree, node, Some(foot))?;
                self.trees.push(Elementary { restaurant: (symbol, true), text, base: base / room });
                foot
            }
        };
        self.expansion(problem, tree, host, None).map(|(text, base)| (text, base * (1.0 - STOP)))
    }

    fn expansion(
        &mut self,
        problem: &TigProblem,
        tree: &Forest,
        node: usize,
        foot: Option<usize>,
    ) -> Option<(String, f64)> {
        let edge = tree.edges[node];
        let (mut text, mut base) =
            (format!("({:?}", edge.rule), problem.annotated.pcfg[edge.rule].probability);
        if let Below::Word(leaf) = edge.below {
            text += &format!("{:?}", leaf.terminal);
            base *= f64::from(leaf.probability);
        }
        for child in edge.below.items().map(|item| item.index()) {
            let (own, factor) =
                if Some(child) == foot { ("*".to_owned(), 1.0) } else { self.child(problem, tree, child)? };
            (text, base) = (text + &own, base * factor);
        }
        Some((text + ")", base))
    }
}

/// The probability of these draws, summed over every way to seat them.
pub fn probability_of_draws(draws: &[&Elementary], seated: &mut Vec<(Elementary, f64)>) -> f64 {
    let Some((&next, rest)) = draws.split_first() else { return 1.0 };
    let own: Vec<usize> =
        (0..seated.len()).filter(|&at| seated[at].0.restaurant == next.restaurant).collect();
    let all = STRENGTH + own.iter().map(|&table| seated[table].1).sum::<f64>();
    seated.push((next.clone(), 1.0));
    let mut total =
        (STRENGTH + DISCOUNT * own.len() as f64) / all * next.base * probability_of_draws(rest, seated);
    seated.pop();
    for table in own {
        if seated[table].0.text == next.text {
            seated[table].1 += 1.0;
            total += (seated[table].1 - 1.0 - DISCOUNT) / all * probability_of_draws(rest, seated);
            seated[table].1 -= 1.0;
        }
    }
    total
}

/// Of each pair of derivations of a treebank with two trees.
pub fn posterior(problem: &TigProblem) -> BTreeMap<[Vec<Role>; 2], f64> {
    let [firsts, seconds] = [0, 1].map(|tree| derivations(problem, &problem.annotated_trees[tree]));
    let mut joint = BTreeMap::new();
    for (first, second) in firsts.iter().flat_map(|first| seconds.iter().map(move |second| (first, second))) {
        let draws: Vec<&Elementary> = first.trees.iter().chain(&second.trees).collect();
        let probability = first.chance * second.chance * probability_of_draws(&draws, &mut Vec::new());
        joint.insert([first.roles.clone(), second.roles.clone()], probability);
    }
    let total: f64 = joint.values().sum();
    joint.values_mut().for_each(|probability| *probability /= total);
    joint
}
