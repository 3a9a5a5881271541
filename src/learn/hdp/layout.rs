//! The dense grammar. Each head has all pairs of children and then all words, and symbol 0 is the root.

use crate::grammar::{Grammar, GrammarBuilder, Nonterminal, Rule, Symbol};
use crate::learn::trees::{Counts, Share};

#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub symbols: usize,
    pub words: usize,
}

impl Layout {
    fn pairs(self) -> usize {
        self.symbols * self.symbols
    }

    fn rules_of_a_head(self) -> usize {
        self.pairs() + self.words
    }

    pub fn rules(self) -> usize {
        self.symbols * self.rules_of_a_head()
    }

    /// Splits a value for each rule by head, and those into the pairs' and the words'.
    pub fn by_head<T>(self, values: &[T]) -> impl Iterator<Item = (&[T], &[T])> {
        values.chunks(self.rules_of_a_head()).map(move |of_head| of_head.split_at(self.pairs()))
    }

    /// The left and the right child of the pair at this place among its head's.
    pub fn children(self, pair: usize) -> [usize; 2] {
        [pair / self.symbols, pair % self.symbols]
    }

    /// The symbols that stand in some tree.
    pub fn in_use(self, uses: &[u32]) -> Vec<usize> {
        let heads = uses.chunks(self.rules_of_a_head()).enumerate();
        heads.filter(|(_, uses)| uses.iter().any(|&count| count > 0)).map(|(head, _)| head).collect()
    }

    /// Each head has a group that branches and one that emits.
    pub fn counts(self, priors: Vec<f64>) -> Counts {
        let each = self.rules_of_a_head();
        let group = |rule: usize| (rule / each * 2) as u32 + u32::from(rule % each >= self.pairs());
        let shares = (0..2 * self.symbols).map(|group| Share::Learned(group ^ 1)).collect();
        Counts::new(priors, (0..self.rules()).map(group).collect(), shares)
    }

    /// Every rule, with equal weights.
    pub fn grammar(self, words: &[String]) -> Grammar {
        let all: Vec<usize> = (0..self.symbols).collect();
        self.build(words, &all, (0..self.rules()).map(|rule| (rule, 1.0)))
    }

    /// The rules among the symbols in use, renormalised, with each head's most probable first.
    pub fn grammar_in_use(self, words: &[String], counts: &Counts) -> Grammar {
        let (in_use, each) = (self.in_use(counts.uses()), self.rules_of_a_head());
        let is_kept = |rule: usize| {
            let are_in_use = |pair| self.children(pair).iter().all(|child| in_use.contains(child));
            in_use.contains(&(rule / each)) && (rule % each >= self.pairs() || are_in_use(rule % each))
        };
        let rules = counts.weights().probabilities().into_iter().enumerate();
        let mut rules: Vec<(usize, f64)> = rules.filter(|&(rule, _)| is_kept(rule)).collect();
        rules.sort_by(|one, other| (one.0 / each).cmp(&(other.0 / each)).then(other.1.total_cmp(&one.1)));
        self.build(words, &in_use, rules.into_iter())
    }

    /// `symbols` begins with the root, and has all that `rules` name.
    fn build(
        self,
        words: &[String],
        symbols: &[usize],
        rules: impl Iterator<Item = (usize, f64)>,
    ) -> Grammar {
        let mut builder = GrammarBuilder::default();
        let mut named = vec![Nonterminal::new(0); self.symbols];
        for &symbol in symbols {
            named[symbol] = builder.nonterminal(&if symbol == 0 { "S".into() } else { format!("X{symbol}") });
        }
        let terminals: Vec<_> = words.iter().map(|word| builder.terminal(word)).collect();
        for (rule, weight) in rules {
            let (head, place) = (named[rule / self.rules_of_a_head()], rule % self.rules_of_a_head());
            let body = match place.checked_sub(self.pairs()) {
                Some(word) => vec![Symbol::Terminal(terminals[word])],
                None => self.children(place).map(|child| Symbol::Nonterminal(named[child])).into(),
            };
            builder.add(Rule { head, body, pinned: false, span: None }, weight);
        }
        builder.build(named[0])
    }
}
