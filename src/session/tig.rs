//! What can be read of a run of `train tig`: its treebank, its derivations, its elementary trees and its parser.

use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};

use super::learned::Learned;
use super::states::begun;
use super::{Inputs, Method, Role, Session, Settings};
use crate::data::{TextOptions, Tree, clean_held_out, clean_treebank};
use crate::learn::Elementary;
use crate::learn::tig::{self, Derivation, Parsed, TigParser, TigProblem, TigSettings, Using};
use crate::memory::Bytes;
use crate::stats::Random;

/// As the Penn Treebank writes them.
const BRACKETS: [(&str, &str); 6] =
    [("(", "-LRB-"), (")", "-RRB-"), ("[", "-LSB-"), ("]", "-RSB-"), ("{", "-LCB-"), ("}", "-RCB-")];

/// The cleaned trees of a run.
pub struct Treebank {
    pub(super) problem: Arc<TigProblem>,
    /// What cleaning took out.
    pub(super) remarks: Vec<String>,
    /// The words of each tree, with spaces between them.
    pub sentences: Vec<String>,
    spelling: Spelling,
}

/// How the treebank would write the words of new text.
#[derive(Clone)]
struct Spelling {
    text: TextOptions,
    /// Those of [`BRACKETS`] that it has only by name.
    brackets: Vec<(&'static str, &'static str)>,
}

/// One for each tree of the treebank, as a runner published them.
pub struct Derivations {
    problem: Arc<TigProblem>,
    hidden: Vec<u8>,
}

/// Parses new text. Its trees have the words as they were given.
pub struct TrainedTig {
    parser: TigParser,
    spelling: Spelling,
    /// The chains that it averages over, each with its last sweep.
    pub chains: Vec<(usize, u64)>,
    pub warnings: Vec<String>,
}

impl Treebank {
    pub(super) fn read(
        own: &TigSettings,
        settings: &Settings,
        inputs: &Inputs,
        at_once: usize,
        limit: Bytes,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let mut cleaned = clean_treebank(inputs.trees(Role::Data, warnings)?, settings.cleaning);
        ensure!(
            !cleaned.trees.is_empty(),
            "there are no trees to learn from; write them in brackets, as in (S (NP we) (VP ran))"
        );
        let spelling = Spelling::of(&cleaned.trees, settings.text);
        let mut holdout =
            clean_held_out(inputs.trees(Role::Holdout, warnings)?, settings.cleaning, &cleaned.trees);
        ensure!(
            !(inputs.has(Role::Holdout) && holdout.is_empty()),
            "--holdout has no trees; give it a treebank, or leave it out"
        );
        for tree in cleaned.trees.iter_mut().chain(&mut holdout) {
            *tree = tree.respelled(|word| spelling.word(word));
        }
        let holdout = inputs.has(Role::Holdout).then_some(holdout.as_slice());
        let problem = TigProblem::new(own, &cleaned.trees, holdout, at_once, limit)?;
        warnings.extend_from_slice(problem.warnings());
        // The learner leaves out trees that have no words.
        let sentences = cleaned.trees.iter().map(|tree| tree.tokens().collect::<Vec<_>>().join(" "));
        let sentences = sentences.filter(|words| !words.is_empty()).collect();
        Ok(Self { problem, remarks: cleaned.remarks().collect(), sentences, spelling })
    }
}

impl Spelling {
    fn of(trees: &[Tree], text: TextOptions) -> Self {
        let has = |word: &str| trees.iter().flat_map(Tree::tokens).any(|token| token == word);
        Self { text, brackets: BRACKETS.into_iter().filter(|(bare, name)| has(name) && !has(bare)).collect() }
    }

    fn word(&self, word: &str) -> String {
        let named = self.brackets.iter().find(|(bare, _)| *bare == word).map_or(word, |(_, name)| name);
        self.text.normalised(named).into_owned()
    }

    fn with<T>(&self, words: &[&str], work: impl FnOnce(&[&str]) -> T) -> T {
        let spelled: Vec<_> = words.iter().map(|word| self.word(word)).collect();
        work(&spelled.iter().map(String::as_str).collect::<Vec<_>>())
    }
}

impl Derivations {
    pub fn get(&self, index: usize) -> Result<Derivation> {
        self.problem.derivation(&self.hidden, index)
    }

    pub fn iter(&self) -> impl Iterator<Item = Result<Derivation>> {
        (0..self.problem.len()).map(|index| self.get(index))
    }
}

impl TrainedTig {
    pub fn parse(&self, words: &[&str], best: usize) -> Parsed {
        let mut parsed = self.spelling.with(words, |spelled| self.parser.parse(spelled, best));
        parsed.parses.iter_mut().for_each(|(tree, _)| *tree = with_words(tree, words));
        parsed
    }

    pub fn log_probability(&self, words: &[&str]) -> Result<f64, String> {
        self.spelling.with(words, |spelled| self.parser.log_probability(spelled))
    }

    pub fn derive(&self, words: &[&str]) -> Option<Derivation> {
        let derivation = self.spelling.with(words, |spelled| self.parser.derive(spelled))?;
        Some(Derivation { tree: with_words(&derivation.tree, words), ..derivation })
    }

    /// None if the draw grew too long.
    pub fn generate(&self, max_length: usize, random: &mut Random) -> Option<Tree> {
        self.parser.generate(max_length, random)
    }
}

fn with_words(tree: &Tree, words: &[&str]) -> Tree {
    let mut words = words.iter().copied();
    tree.respelled(|spelled| words.next().unwrap_or(spelled).into())
}

impl Session {
    /// Without the held-out trees.
    pub fn treebank(&self, limit: Bytes) -> Result<Treebank> {
        let Method::Tig(own) = &self.settings.method else {
            bail!("{} is no run of `train tig`", self.path.display())
        };
        Treebank::read(own, &self.settings, &self.inputs(Role::Data)?, 1, limit, &mut Vec::new())
    }

    /// None before the first sweep.
    pub fn derivations(&self, treebank: &Treebank, chain: usize) -> Option<Derivations> {
        Some(Derivations {
            problem: treebank.problem.clone(),
            hidden: super::hidden::read(&self.chain(chain))?,
        })
    }

    /// The commonest first, from the latest checkpoint of `chain`, or of the best chain.
    pub fn elementary_trees(
        &self,
        treebank: &Treebank,
        chain: Option<usize>,
    ) -> Result<Learned<Vec<Elementary>>> {
        self.learned(chain, |chain, saved| {
            tig::elementary_trees(&treebank.problem, begun(chain, saved)?)
                .with_context(|| format!("cannot read the grammar of chain {chain}"))
        })
    }

    /// From the latest checkpoint of `chain`, or of every chain that has one.
    pub fn trained_tig(&self, treebank: &Treebank, chain: Option<usize>, using: Using) -> Result<TrainedTig> {
        let (mut checkpoints, mut chains, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
        for number in chain.map_or(0..=self.settings.chains - 1, |chain| chain..=chain) {
            let learned = self.learned(Some(number), |_, saved| Ok(saved.map(<[u8]>::to_vec)))?;
            warnings.extend(learned.warning);
            chains.extend(learned.value.is_some().then_some((number, learned.iteration)));
            checkpoints.extend(learned.value);
        }
        let checkpoints: Vec<_> = checkpoints.iter().map(Vec::as_slice).collect();
        begun(chain.unwrap_or(0), checkpoints.first().copied())?;
        let parser = TigParser::new(treebank.problem.clone(), &checkpoints, using)?;
        Ok(TrainedTig { parser, spelling: treebank.spelling.clone(), chains, warnings })
    }
}
