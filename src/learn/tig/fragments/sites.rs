//! Moves on many trees at once, after Liang, Jordan and Klein, "Type-Based MCMC".
//!
//! One tree cannot afford a new elementary tree that fifty together would gain by, so sweeps alone get stuck.
//! A move names two ways to derive a site: cut or joined, or by an insertion or without. Wherever the two ways
//! have the same elementary trees, it proposes that each site take the other way. Doing so twice changes
//! nothing, so the proposal is symmetric.

use rand::seq::{IndexedRandom, SliceRandom};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Chain;
use super::Role::{self, Foot, Inner, Inserted, Substituted};
use super::chain::{Changes, Derived};
use super::pieces::PieceId;
use crate::learn::tig::TigProblem;
use crate::learn::tig::base::Pcfg;
use crate::learn::tig::forest::{Below, Forest};
use crate::stats::{Random, accept};

/// How many nodes a sweep's moves may look at. Small treebanks gain the most, and get the most.
const EFFORT: usize = 100_000;

/// The two ways, each with the roles of the site's node and, if it matters, of its parent.
type Move = [&'static [Role]; 2];

const CUT: Move = [&[Substituted], &[Inner]];
const INSERTIONS: [Move; 4] = [
    [&[Foot, Inserted], &[Substituted, Substituted]],
    [&[Foot, Inserted], &[Substituted, Inner]],
    [&[Foot, Inserted], &[Inner, Substituted]],
    [&[Foot, Inserted], &[Inner, Inner]],
];

#[derive(Clone, Copy)]
struct Site {
    tree: u32,
    /// The node and its parent.
    nodes: [u32; 2],
}

/// The nodes, grouped by their own rule and their parent's. No derivation changes these groups.
pub struct Sites {
    groups: Vec<Vec<Site>>,
    /// Each with the group that it is for.
    moves: Vec<(Move, usize)>,
}

struct Flip {
    /// The elementary trees that only the first way has, and only the second.
    trees: [SmallVec<[PieceId; 4]>; 2],
    /// The way that the site has now.
    way: usize,
    /// Of the chances of insertion.
    ln_ratio: f64,
    tree: usize,
    after: Derived,
}

impl Sites {
    pub fn new(pcfg: &Pcfg, trees: &[Forest], with_insertion: bool) -> Self {
        let (mut numbers, mut groups, mut moves) = (FxHashMap::default(), Vec::new(), Vec::new());
        for (tree, forest) in (0..).zip(trees) {
            for (parent, edge) in (0..).zip(&forest.edges) {
                for (side, child) in edge.below.items().enumerate() {
                    let own = forest.edges[child.index()];
                    let word = if let Below::Word(leaf) = own.below { Some(leaf.terminal) } else { None };
                    let group = *numbers.entry((edge.rule, side, own.rule, word)).or_insert_with(|| {
                        let is_foot = with_insertion && pcfg[edge.rule].feet().any(|foot| foot == side);
                        let own = INSERTIONS.into_iter().filter(|_| is_foot).chain([CUT]);
                        moves.extend(own.map(|own| (own, groups.len())));
                        groups.push(Vec::new());
                        groups.len() - 1
                    });
                    groups[group].push(Site { tree, nodes: [child.index() as u32, parent] });
                }
            }
        }
        moves.retain(|&(_, group)| groups[group].iter().any(|site| site.tree != groups[group][0].tree));
        Self { groups, moves }
    }
}

impl Chain {
    pub fn flip_sites(&mut self, problem: &TigProblem, random: &mut Random) {
        let mut moves: Vec<_> = problem.sites.moves.iter().collect();
        moves.shuffle(random);
        let mut effort = EFFORT.max(problem.nodes() / 2);
        for &(ways, group) in moves {
            let mut flips = Vec::new();
            // One site to a tree, so that no flip changes what another site is.
            for sites in problem.sites.groups[group].chunk_by(|a, b| a.tree == b.tree) {
                effort = effort.saturating_sub(problem.trees[sites[0].tree as usize].items.len());
                flips.extend(sites.choose(random).and_then(|&site| self.flip(problem, site, ways)));
            }
            let mut alike = FxHashMap::default();
            flips
                .iter()
                .enumerate()
                .for_each(|(place, flip)| _ = alike.entry(flip.trees.clone()).or_insert(place));
            flips.sort_by_cached_key(|flip| alike[&flip.trees]);
            for flips in flips.chunk_by_mut(|a, b| a.trees == b.trees).filter(|flips| flips.len() > 1) {
                self.propose(flips, random);
            }
            if effort == 0 {
                break;
            }
        }
    }

    /// None if the site has neither way.
    fn flip(&mut self, problem: &TigProblem, site: Site, ways: Move) -> Option<Flip> {
        let (tree, nodes) = (site.tree as usize, site.nodes.map(|node| node as usize));
        let before = &self.derivations[tree].roles;
        let way =
            ways.iter().position(|way| way.iter().zip(nodes).all(|(&role, node)| before[node] == role))?;
        let (mut roles, mut ln_ratio) = (before.clone(), 0.0);
        for (&role, node) in ways[1 - way].iter().zip(nodes) {
            let insertion = self.chances[problem.annotated_trees[tree].items[node].symbol.index()].insertion;
            let ln_chance = |role| match role {
                Inner => (-insertion).ln_1p(),
                Inserted => insertion.ln(),
                Substituted | Foot => 0.0,
            };
            ln_ratio += ln_chance(role) - ln_chance(std::mem::replace(&mut roles[node], role));
        }
        if roles.last() != Some(&Substituted) {
            return None;
        }
        let after = self.cut(problem, tree, roles);
        let mut trees = differences(&self.derivations[tree].elementary, &after.elementary);
        trees.rotate_left(way);
        Some(Flip { trees, way, ln_ratio, tree, after })
    }

    fn propose(&mut self, flips: &mut [Flip], random: &mut Random) {
        let (mut changes, mut ln_ratio) =
            (Changes::new(), flips.iter().map(|flip| flip.ln_ratio).sum::<f64>());
        for &piece in flips.iter().flat_map(|flip| &flip.trees[flip.way]).rev() {
            ln_ratio -= self.unseat(piece, &mut changes, random);
        }
        for &piece in flips.iter().flat_map(|flip| &flip.trees[1 - flip.way]) {
            ln_ratio += self.seat(piece, &mut changes, random);
        }
        if accept(ln_ratio, random) {
            flips
                .iter_mut()
                .for_each(|flip| std::mem::swap(&mut self.derivations[flip.tree], &mut flip.after));
        } else {
            self.undo(changes);
        }
    }
}

/// What each list has more of than the other, sorted.
fn differences(first: &[PieceId], second: &[PieceId]) -> [SmallVec<[PieceId; 4]>; 2] {
    let mut signed: Vec<_> =
        first.iter().map(|&it| (it, 0)).chain(second.iter().map(|&it| (it, 1))).collect();
    signed.sort_unstable();
    let mut differences = [SmallVec::new(), SmallVec::new()];
    for same in signed.chunk_by(|a, b| a.0 == b.0) {
        let firsts = same.partition_point(|&(_, list)| list == 0);
        let shared = firsts.min(same.len() - firsts);
        same[shared..same.len() - shared].iter().for_each(|&(piece, list)| differences[list].push(piece));
    }
    differences
}
