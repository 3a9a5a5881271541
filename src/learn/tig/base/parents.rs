//! Parent annotation: `NP^S` is a noun phrase in a sentence.
//!
//! The parts of a phrase share its annotation. So does a head with the phrase's own label, which can then be
//! the foot of an auxiliary tree. Tags have none. A rule's probability is drawn toward that of the plain rule,
//! P(rule | X^P) = (count(rule, X^P) + k P(rule | X)) / (count(X^P) + k), so that every tree keeps one.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::heads::head_of;
use super::{Base, Body, Label, Pcfg, Rule, Symbol};
use crate::learn::tig::forest::{Edge, Forest, ItemId};

/// The k of the formula.
const PULL: f64 = 20.0;

pub struct Annotated {
    pub pcfg: Pcfg,
    /// The base grammar's symbol under each of these.
    pub plain: Vec<Symbol>,
    /// Of each symbol: the probability of the rules that can hold a foot, once for each place.
    pub room_for_feet: Vec<f64>,
}

type Context = Option<Arc<str>>;

impl Annotated {
    /// With `with_parents` false it is the base grammar itself.
    pub fn new(base: &Base, trees: &[Forest], with_parents: bool) -> Self {
        let mut annotated = Self::with(base, with_parents, |_, plain| plain);
        let (mut uses, mut totals) =
            (vec![0.0; annotated.pcfg.rules().len()], vec![0.0; annotated.plain.len()]);
        if with_parents {
            for edge in trees.iter().flat_map(|tree| annotated.forest(base, tree).0.edges) {
                uses[edge.rule.index()] += 1.0;
                totals[annotated.pcfg[edge.rule].head.index()] += 1.0;
            }

            let total = |rule: Rule| totals[annotated.pcfg[rule].head.index()];
            annotated = Self::with(base, true, |rule, plain| {
                (uses[rule.index()] + PULL * plain) / (total(rule) + PULL)
            });
        }
        annotated
    }

    fn with(base: &Base, with_parents: bool, probability: impl Fn(Rule, f64) -> f64) -> Self {
        let mut found: Vec<(Symbol, Context)> = vec![(base.pcfg.start, None)];
        let mut numbers = FxHashMap::from_iter([(found[0].clone(), Symbol::new(0))]);
        let mut pcfg = Pcfg::new(Symbol::new(0));
        while let Some((symbol, context)) = found.get(pcfg.symbols().len()).cloned() {
            let mut rules = Vec::new();
            for plain in base.pcfg.rules_of(symbol).map(|rule| base.pcfg[rule]) {
                let mut child = |side: usize, child: Symbol| {
                    let context = match () {
                        () if !with_parents || base.pcfg.is_tag(child) => None,
                        () if shares_annotation(base, symbol, plain.body, side) => context.clone(),
                        () => Some(base.labels[symbol.index()].text().clone()),
                    };
                    *numbers.entry((child, context.clone())).or_insert_with(|| {
                        found.push((child, context));
                        Symbol::new(found.len() - 1)
                    })
                };
                let body = match plain.body {
                    Body::Word => Body::Word,
                    Body::One(only) => Body::One(child(0, only)),
                    Body::Two(left, right) => Body::Two(child(0, left), child(1, right)),
                };
                rules.push((
                    body,
                    probability(Rule::new(pcfg.rules().len() + rules.len()), plain.probability),
                ));
            }
            let name = base.pcfg.name(symbol);
            pcfg.add(context.map_or_else(|| name.to_owned(), |parent| format!("{name}^{parent}")), rules);
        }
        let room = |head| {
            pcfg.rules_of(head).map(|rule| pcfg[rule].probability * pcfg[rule].feet().count() as f64).sum()
        };
        let room_for_feet = pcfg.symbols().map(room).collect();
        Self { plain: found.into_iter().map(|(symbol, _)| symbol).collect(), room_for_feet, pcfg }
    }

    /// The same trees with these symbols, and for each edge the one it came from. A tree keeps its order.
    pub fn forest(&self, base: &Base, plain: &Forest) -> (Forest, Vec<usize>) {
        let rule_under = |symbol: Symbol, edge: usize| {
            let place =
                plain.edges[edge].rule.index() - base.pcfg.first_rule(self.plain[symbol.index()]).index();
            Rule::new(self.pcfg.first_rule(symbol).index() + place)
        };
        let mut variants = vec![smallvec::SmallVec::<[Symbol; 4]>::new(); plain.items.len()];
        variants[plain.root().index()].push(self.pcfg.start);
        for (index, item) in plain.items.iter().enumerate().rev() {
            for symbol in variants[index].clone() {
                for edge in item.edges() {
                    let symbols = self.pcfg[rule_under(symbol, edge)].body.symbols().into_iter().flatten();
                    for (child, symbol) in plain.edges[edge].below.items().zip(symbols) {
                        if !variants[child.index()].contains(&symbol) {
                            variants[child.index()].push(symbol);
                        }
                    }
                }
            }
        }
        let (mut forest, mut origins, mut firsts) = (Forest::default(), Vec::new(), Vec::new());
        for (item, own) in plain.items.iter().zip(&variants) {
            firsts.push(forest.items.len());
            for &symbol in own {
                origins.extend(item.edges());
                let annotate = |edge: usize| {
                    let rule = rule_under(symbol, edge);
                    let below = plain.edges[edge].below.map(|side, child| {
                        let wanted = self.pcfg[rule].body.symbols()[side];
                        let before = variants[child.index()].iter().take_while(|&&it| Some(it) != wanted);
                        ItemId::new(firsts[child.index()] + before.count())
                    });
                    Edge { rule, below }
                };
                forest.add(symbol, item.edges().map(annotate));
            }
        }
        (forest, origins)
    }
}

fn shares_annotation(base: &Base, head: Symbol, body: Body, side: usize) -> bool {
    let Body::Two(left, right) = body else { return false };
    let child = [left, right][side];
    let is_part = |symbol: Symbol| matches!(base.labels[symbol.index()], Label::Part(_));
    let is_head = || head_of(base.pcfg.name(head), &[left, right].map(|it| base.pcfg.name(it))) == side;
    is_part(child) || (child == head && !is_part([right, left][side]) && is_head())
}
