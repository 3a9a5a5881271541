//! A chain as it is stored. Its elementary trees follow from the derivations, in the order of their first use.

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::{Chain, Chances, Role};
use crate::learn::tig::TigProblem;
use crate::learn::tig::forest::Forest;
use crate::learn::tig::problem::OTHER_TREEBANK;
use crate::stats::{PitmanYor, Tables};

const ROLES: [Role; 4] = [Role::Inner, Role::Substituted, Role::Inserted, Role::Foot];

#[derive(Clone, Serialize, Deserialize)]
pub struct SavedChain {
    /// Two bits for each node.
    #[serde(with = "serde_bytes")]
    roles: Vec<u8>,
    /// The sizes of each elementary tree's tables, and a 0 after them.
    tables: Vec<u32>,
    processes: Vec<[SavedProcess; 2]>,
    chances: Vec<Chances>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct SavedProcess {
    discount: f64,
    strength: f64,
}

/// Each tree begins a new byte.
pub fn pack<'a>(derivations: impl Iterator<Item = &'a [Role]>) -> Vec<u8> {
    let byte = |four: &[Role]| four.iter().rev().fold(0, |byte, &role| byte << 2 | role as u8);
    derivations.flat_map(|roles| roles.chunks(4).map(byte)).collect()
}

/// The roles of each tree. None where they are missing, or are no derivation of it.
pub fn unpack(
    mut bytes: &[u8],
    problem: &TigProblem,
) -> impl Iterator<Item = impl FnOnce() -> Option<Vec<Role>>> {
    problem.annotated_trees.iter().map(move |tree| {
        let own = bytes.split_off(..tree.items.len().div_ceil(4));
        move || {
            let own = own?;
            let role = |node: usize| ROLES[usize::from(own[node / 4] >> (node % 4 * 2) & 3)];
            Some((0..tree.items.len()).map(role).collect::<Vec<_>>()).filter(|it| is_derivation(tree, it))
        }
    })
}

fn is_derivation(tree: &Forest, roles: &[Role]) -> bool {
    let fits = |node: usize| {
        let children = || tree.edges[node].below.items();
        let mut feet = children().filter(|child| roles[child.index()] == Role::Foot);
        match (roles[node], feet.next(), feet.next()) {
            (Role::Inserted, Some(foot), None) => {
                children().count() == 2 && tree.items[foot.index()].symbol == tree.items[node].symbol
            }
            (role, foot, _) => role != Role::Inserted && foot.is_none(),
        }
    };
    roles.last() == Some(&Role::Substituted) && (0..roles.len()).all(fits)
}

impl Chain {
    pub fn save(&self) -> SavedChain {
        let (mut tables, mut is_seen) = (Vec::new(), vec![false; self.dishes.len()]);
        for piece in self.derivations.iter().flat_map(|derived| &derived.elementary) {
            if !std::mem::replace(&mut is_seen[piece.index()], true) {
                tables.extend(self.dishes[piece.index()].tables.sizes());
                tables.push(0);
            }
        }
        let saved = |PitmanYor { discount, strength }| SavedProcess { discount, strength };
        let processes = self.restaurants.iter().map(|pair| pair.map(|it| saved(it.process))).collect();
        SavedChain { roles: pack(self.roles()), tables, processes, chances: self.chances.clone() }
    }

    pub fn restore(problem: &TigProblem, saved: &SavedChain) -> Result<Self> {
        let symbols = problem.annotated.plain.len();
        ensure!(saved.processes.len() == symbols && saved.chances.len() == symbols, OTHER_TREEBANK);
        let is_sound = |it: &SavedProcess| {
            (0.0..1.0).contains(&it.discount) && it.strength > 0.0 && it.strength.is_finite()
        };
        let is_chance =
            |it: &Chances| [it.stop, it.insertion].iter().all(|chance| (0.0..1.0).contains(chance));
        ensure!(
            saved.processes.iter().flatten().all(is_sound) && saved.chances.iter().all(is_chance),
            OTHER_TREEBANK
        );
        let process = |SavedProcess { discount, strength }| PitmanYor { discount, strength };
        let mut chain =
            Self::empty(saved.processes.iter().map(|pair| pair.map(process)), saved.chances.clone());
        if saved.roles.is_empty() {
            return Ok(chain);
        }
        let (mut sizes, mut uses) = (saved.tables.split(|&size| size == 0), Vec::new());
        for (index, roles) in unpack(&saved.roles, problem).enumerate() {
            let derived = chain.cut(problem, index, roles().context(OTHER_TREEBANK)?);
            uses.resize(chain.dishes.len(), 0);
            for &id in &derived.elementary {
                uses[id.index()] += 1;
                if uses[id.index()] == 1 {
                    let sizes = sizes.next().context(OTHER_TREEBANK)?;
                    ensure!(
                        sizes.iter().copied().map(u64::from).sum::<u64>() <= 4 * saved.roles.len() as u64,
                        OTHER_TREEBANK
                    );
                    let (piece, tables) = (chain.pieces[id], Tables::from_sizes(sizes));
                    chain.restaurants[piece.root.index()][piece.kind() as usize].adopt(&tables);
                    chain.dishes[id.index()].tables = tables;
                }
            }
            chain.derivations.push(derived);
        }
        ensure!(
            chain.dishes.iter().zip(uses).all(|(dish, uses)| dish.tables.customers() == uses),
            OTHER_TREEBANK
        );
        Ok(chain)
    }

    /// Without the pieces that are no longer used, and just as it would be after a resume.
    pub fn renewed(&self, problem: &TigProblem) -> Result<Self> {
        Self::restore(problem, &self.save())
    }
}
