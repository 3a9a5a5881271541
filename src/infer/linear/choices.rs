//! A grammar's rules as choices that are made as late as possible.
//!
//! `Words -> Word Words | Word` decides before a word whether another follows, which would double
//! every state inside `Word`, and again for each such level above. Rules that start with the same
//! nonterminal therefore produce it first and choose afterwards.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::trimmed::TrimmedRule;
use crate::analysis::{Recursion, Structure};
use crate::grammar::{Grammar, Nonterminal, Symbol, Terminal};
use crate::infer::circuit::{Circuit, Formula};
use crate::infer::rows::Rows;
use crate::names::index_type;

index_type!(ChoiceId);
index_type!(
    /// A set of terminals, each with a weight.
    Class
);

/// One entry of a stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Task {
    Choose(ChoiceId),
    Emit(Class),
    /// Produce a left-recursive nonterminal, starting from its lowest left corner.
    Descend(Nonterminal),
    /// `built` is complete, as a left corner of `goal` or as `goal` itself.
    Climb {
        built: Nonterminal,
        goal: Nonterminal,
    },
}

#[derive(Clone, Debug)]
pub struct Alternative {
    pub weight: Formula,
    pub tasks: Vec<Task>,
}

pub struct Choices {
    /// The first ones belong to the nonterminals; those of a left-recursive one lack its recursive rules.
    pub alternatives: Vec<Vec<Alternative>>,
    /// For each left corner, the heads that it can grow into and the rest of their rules.
    pub climbs: Rows<(Nonterminal, ChoiceId)>,
    /// The nonterminals of each component.
    pub members: Rows<Nonterminal>,
    pub classes: Vec<Vec<(Terminal, Formula)>>,
    /// For each rule, how many of its symbols have been produced when it is chosen.
    pub chosen_after: Vec<usize>,
}

pub fn call(structure: &Structure, symbol: Nonterminal) -> Task {
    match structure.recursion(symbol) {
        Recursion::Left => Task::Descend(symbol),
        _ => Task::Choose(ChoiceId::new(symbol.index())),
    }
}

impl Choices {
    pub fn new(
        grammar: &Grammar,
        structure: &Structure,
        rules: &Rows<TrimmedRule>,
        circuit: &mut Circuit,
    ) -> Self {
        let mut builder = Builder {
            structure,
            circuit,
            groups: Vec::new(),
            classes: Vec::new(),
            known: FxHashMap::default(),
        };
        let mut recursive: BTreeMap<(Nonterminal, Nonterminal), Vec<&TrimmedRule>> = BTreeMap::new();
        for head in grammar.nonterminals() {
            let mut bases = Vec::new();
            for rule in &rules[head.index()] {
                let corner = rule.body.first().and_then(|symbol| symbol.nonterminal());
                let climbs = |&corner: &Nonterminal| {
                    structure.recursion(head) == Recursion::Left
                        && structure.component(corner) == structure.component(head)
                };
                match corner.filter(climbs) {
                    Some(corner) => recursive.entry((corner, head)).or_default().push(rule),
                    None => bases.push(rule),
                }
            }
            builder.add_group(Group { head, rules: bases, done: 0 });
        }
        let climbs = recursive.into_iter().map(|((corner, head), rules)| {
            (corner.index(), (head, builder.add_group(Group { head, rules, done: 1 })))
        });
        let climbs = Rows::grouped(grammar.nonterminal_count(), climbs);
        let mut alternatives = Vec::new();
        let mut chosen_after = vec![0; grammar.rules().len()];
        while let Some(group) = builder.groups.get(alternatives.len()).cloned() {
            group.rules.iter().for_each(|rule| chosen_after[rule.id.index()] = group.done);
            alternatives.push(builder.alternatives(group));
        }
        let members = grammar.nonterminals().filter(|&symbol| structure.recursion(symbol) == Recursion::Left);
        let members = Rows::grouped(
            grammar.nonterminal_count(),
            members.map(|symbol| (structure.component(symbol), symbol)),
        );
        Self { alternatives, climbs, members, classes: builder.classes, chosen_after }
    }
}

/// Rules of one head whose first `done` symbols are the same and have been produced.
#[derive(Clone)]
struct Group<'a> {
    head: Nonterminal,
    rules: Vec<&'a TrimmedRule>,
    done: usize,
}

struct Builder<'a> {
    structure: &'a Structure,
    circuit: &'a mut Circuit,
    groups: Vec<Group<'a>>,
    classes: Vec<Vec<(Terminal, Formula)>>,
    known: FxHashMap<Vec<(Terminal, Formula)>, Class>,
}

impl<'a> Builder<'a> {
    fn add_group(&mut self, group: Group<'a>) -> ChoiceId {
        self.groups.push(group);
        ChoiceId::new(self.groups.len() - 1)
    }

    fn alternatives(&mut self, Group { head, rules, done }: Group<'a>) -> Vec<Alternative> {
        let mut by_next: BTreeMap<Nonterminal, Vec<&TrimmedRule>> = BTreeMap::new();
        let mut by_rest: BTreeMap<&[Symbol], BTreeMap<Terminal, Formula>> = BTreeMap::new();
        let mut decided = Vec::new();
        for rule in rules {
            match rule.body[done..] {
                [Symbol::Terminal(terminal), ref rest @ ..] => {
                    let weight = by_rest.entry(rest).or_default().entry(terminal);
                    weight
                        .and_modify(|twin| *twin = self.circuit.sum(*twin, rule.weight))
                        .or_insert(rule.weight);
                }
                // A recursive call must leave nothing on the stack, or the stacks would never end.
                [Symbol::Nonterminal(next), ..]
                    if self.structure.component(next) != self.structure.component(head) =>
                {
                    by_next.entry(next).or_default().push(rule);
                }
                _ => decided.push(rule),
            }
        }
        let mut alternatives = Vec::new();
        for (next, rules) in by_next {
            if let [only] = rules[..] {
                decided.push(only);
                continue;
            }
            let later = self.add_group(Group { head, rules, done: done + 1 });
            alternatives.push(Alternative {
                weight: Formula::ONE,
                tasks: vec![call(self.structure, next), Task::Choose(later)],
            });
        }
        for rule in decided {
            alternatives.push(Alternative { weight: rule.weight, tasks: self.tasks(&rule.body[done..]) });
        }
        for (rest, terminals) in by_rest {
            let mut tasks = vec![self.emit(terminals.into_iter().collect())];
            tasks.extend(self.tasks(rest));
            alternatives.push(Alternative { weight: Formula::ONE, tasks });
        }
        alternatives
    }

    fn tasks(&mut self, symbols: &[Symbol]) -> Vec<Task> {
        let task = |symbol: &Symbol| match *symbol {
            Symbol::Nonterminal(child) => call(self.structure, child),
            Symbol::Terminal(terminal) => self.emit(vec![(terminal, Formula::ONE)]),
        };
        symbols.iter().map(task).collect()
    }

    fn emit(&mut self, terminals: Vec<(Terminal, Formula)>) -> Task {
        Task::Emit(*self.known.entry(terminals).or_insert_with_key(|terminals| {
            self.classes.push(terminals.clone());
            Class::new(self.classes.len() - 1)
        }))
    }
}
