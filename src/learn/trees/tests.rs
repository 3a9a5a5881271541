//! The samplers against enumerated posteriors.

use std::collections::BTreeMap;

use rand::SeedableRng;

use super::{Chain, Counts, Sampler};
use crate::grammar::{Grammar, RuleId, Symbol, Terminal, read_pcfg};
use crate::infer::{Engine, EngineChoice};
use crate::memory::Bytes;
use crate::stats::Random;

const ALL: [Sampler; 4] = [Sampler::Gibbs, Sampler::Mh, Sampler::Slice, Sampler::GibbsSlice];
const FLAT_OR_BINARY: &str = "S -> S S | S S S | 'a'";
const SWEEPS: usize = 20_000;

type Distribution = BTreeMap<Vec<RuleId>, f64>;

struct Case {
    grammar: Grammar,
    sentences: Vec<Vec<Terminal>>,
    alpha: f64,
}

impl Case {
    fn new(text: &str, lines: &[&str], alpha: f64) -> Self {
        let grammar = read_pcfg(text, None).value.unwrap();
        let tokens = |line: &&str| line.split(' ').map(|word| grammar.find_terminal(word).unwrap()).collect();
        Self { sentences: lines.iter().map(tokens).collect(), grammar, alpha }
    }

    /// All leftmost derivations of up to 40 rules.
    fn derivations(&self, tokens: &[Terminal]) -> Vec<Vec<RuleId>> {
        let vanishes = self.grammar.rules().iter().any(|rule| rule.body.is_empty());
        let (mut found, mut open) =
            (Vec::new(), vec![(vec![Symbol::Nonterminal(self.grammar.start())], 0, Vec::new())]);
        while let Some((mut stack, read, used)) = open.pop() {
            if used.len() > 40 || (!vanishes && stack.len() > tokens.len() - read) {
                continue;
            }
            match stack.pop() {
                None if read == tokens.len() => found.push(used),
                Some(Symbol::Terminal(token)) if tokens.get(read) == Some(&token) => {
                    open.push((stack, read + 1, used))
                }
                Some(Symbol::Nonterminal(head)) => {
                    open.extend(self.grammar.rules_of(head).iter().map(|&rule| {
                        (
                            stack.iter().chain(self.grammar.rule(rule).body.iter().rev()).copied().collect(),
                            read,
                            [&used[..], &[rule]].concat(),
                        )
                    }))
                }
                _ => {}
            }
        }
        found
    }

    /// By Pólya's urn.
    fn joint(&self, rules: &[RuleId]) -> f64 {
        let predictive = |(index, &id): (usize, &RuleId)| {
            let (grammar, siblings) =
                (&self.grammar, self.grammar.rules_of(self.grammar.rule(id).head).iter());
            let weight =
                |rule| self.alpha + rules[..index].iter().filter(|&&earlier| earlier == rule).count() as f64;
            let (pinned, free): (Vec<RuleId>, Vec<RuleId>) =
                siblings.partition(|&&rule| grammar.rule(rule).pinned);
            let left = 1.0 - pinned.iter().map(|&rule| grammar.probability(rule)).sum::<f64>();
            if pinned.contains(&id) {
                grammar.probability(id)
            } else {
                left * weight(id) / free.into_iter().map(weight).sum::<f64>()
            }
        };
        rules.iter().enumerate().map(predictive).product()
    }

    /// Of the first sentence's tree.
    fn posterior(&self) -> Distribution {
        let others = self.sentences.get(1).map_or(vec![Vec::new()], |tokens| self.derivations(tokens));
        let mass = |tree: Vec<RuleId>| {
            (tree.clone(), others.iter().map(|other| self.joint(&[&tree[..], other].concat())).sum())
        };
        let mut posterior: Distribution =
            self.derivations(&self.sentences[0]).into_iter().map(mass).collect();
        let total: f64 = posterior.values().sum();
        posterior.values_mut().for_each(|mass| *mass /= total);
        posterior
    }

    fn distance(
        &self,
        choice: EngineChoice,
        sweep: impl Fn(&mut Chain, &Engine, &[&[Terminal]], &mut Random),
    ) -> f64 {
        let engine = Engine::new(&self.grammar, choice, &[], Bytes::UNLIMITED).unwrap();
        let sentences: Vec<&[Terminal]> = self.sentences.iter().map(Vec::as_slice).collect();
        let random = &mut Random::seed_from_u64(1);
        let mut chain = Chain::start(
            Counts::of_grammar(&self.grammar, self.alpha),
            &engine,
            self.grammar.probabilities(),
            &sentences,
            random,
        );
        let mut surplus = self.posterior();
        for _ in 0..SWEEPS {
            sweep(&mut chain, &engine, &sentences, random);
            *surplus.entry(chain.trees()[0].clone()).or_default() -= 1.0 / SWEEPS as f64;
        }
        assert!((chain.log_likelihood() - self.joint(&chain.trees().concat()).ln()).abs() < 1e-9);
        // The largest error in the probability of one tree, or of using one rule at the root.
        let at_root =
            |rule| surplus.iter().filter(|(tree, _)| tree[0] == rule).map(|(_, mass)| mass).sum::<f64>();
        surplus
            .values()
            .copied()
            .chain(self.grammar.rule_ids().map(at_root))
            .map(f64::abs)
            .fold(0.0, f64::max)
    }

    #[track_caller]
    fn check(&self, choice: EngineChoice, samplers: &[Sampler]) {
        for &sampler in samplers {
            let distance = self.distance(choice, |chain, engine, sentences, random| {
                _ = chain.sweep(sampler, engine, sentences, random)
            });
            assert!(distance < 0.025, "{sampler:?} is off by {distance}");
        }
    }

    #[track_caller]
    fn check_that_acceptance_matters(&self) {
        for is_sliced in [false, true] {
            let distance = self.distance(EngineChoice::Chart, |chain, engine, sentences, random| {
                let weights = chain.counts.weights();
                let mut proposal =
                    if is_sliced { engine.sliced_proposal(weights) } else { engine.exact_proposal(weights) };
                proposal.reweigh(weights);
                chain.collapsed_sweep(&mut *proposal, sentences, random, |_, _| true);
            });
            assert!(distance > 0.04, "without the correction the error is only {distance}");
        }
    }
}

#[test]
fn the_reference_cases() {
    for (lines, alpha, flat) in
        [(&["a a a"][..], 1.0, 7.0 / 11.0), (&["a a a", "a a a a"], 0.5, 0.443037974684)]
    {
        let case = Case::new(FLAT_OR_BINARY, lines, alpha);
        assert!((case.posterior()[&[1, 2, 2, 2].map(RuleId::new)[..]] - flat).abs() < 1e-11);
        case.check(EngineChoice::Chart, &ALL);
    }
    Case::new(FLAT_OR_BINARY, &["a a a"], 0.3).check_that_acceptance_matters();
}

#[test]
fn long_unary_empty_and_pinned_rules() {
    let text = "S -> A 'b' A A | B [0.2]! | 'a' B\nA -> 'a' | | 'b'\nB -> A 'b' A | 'b' A";
    let case = Case::new(text, &["a b a", "b a"], 0.4);
    case.check(EngineChoice::Chart, &ALL);
    case.check(EngineChoice::Linear, &ALL[..2]);
    Case::new(text, &["a b a"], 0.1).check_that_acceptance_matters();
}

#[test]
fn unary_cycles_and_left_recursion() {
    let case = Case::new("S -> S 'a' | T | 'a'\nT -> S [0.3]! | 'a' 'a' | 'a'", &["a a"], 2.0);
    case.check(EngineChoice::Chart, &ALL);
    case.check(EngineChoice::Linear, &ALL[..2]);
}

#[test]
fn a_dense_grammar() {
    let rules = |head| {
        (0..16)
            .map(move |pair| format!("N{head} -> N{} N{}\n", pair / 4, pair % 4))
            .chain([format!("N{head} -> 'a' | 'b'\n")])
    };
    Case::new(&(0..4).flat_map(rules).collect::<String>(), &["a b a", "a b"], 0.1)
        .check(EngineChoice::Chart, &ALL);
}

#[test]
fn long_sentences_and_tiny_priors_neither_overflow_nor_underflow() {
    let rules = |head| {
        (0..16)
            .map(move |pair| format!("N{head} -> N{} N{}\n", pair / 4, pair % 4))
            .chain([format!("N{head} -> 'a' | 'b'\n")])
    };
    let case = Case::new(&(0..4).flat_map(rules).collect::<String>(), &[&["a b b"; 60].join(" ")], 1e-5);
    let engine = Engine::new(&case.grammar, EngineChoice::Chart, &[], Bytes::UNLIMITED).unwrap();
    let (sentences, random) = ([&case.sentences[0][..]], &mut Random::seed_from_u64(1));
    let mut chain = Chain::start(
        Counts::of_grammar(&case.grammar, case.alpha),
        &engine,
        case.grammar.probabilities(),
        &sentences,
        random,
    );
    for sampler in ALL {
        let mut proposal = if sampler.is_sliced() {
            engine.sliced_proposal(chain.counts.weights())
        } else {
            engine.exact_proposal(chain.counts.weights())
        };
        proposal.reweigh(chain.counts.weights());
        assert_eq!(
            proposal.draw(chain.counts.weights(), sentences[0], &chain.trees()[0], random).unwrap().len(),
            359
        );
        chain.sweep(sampler, &engine, &sentences, random);
        assert!(chain.log_likelihood().is_finite());
    }
}
