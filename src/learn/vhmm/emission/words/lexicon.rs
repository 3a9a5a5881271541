//! The choices that spell each word.

use smallvec::SmallVec;

use crate::data::Corpus;
use crate::learn::vhmm::choices::{Choice, Counts, ROOT, Tree};
use crate::learn::vhmm::letters::{Answer, Letters, Question, spell};
use crate::names::Names;
use crate::stats::{Random, pick};

/// A state gives its own answers to the first questions of [`spell`]: the first letter and the last three.
pub const LEVELS: usize = 6;
/// For each level, the earlier one whose answer it depends on.
const DEPENDS_ON: [Option<usize>; LEVELS] = [None, Some(0), Some(0), Some(2), Some(3), Some(4)];

pub struct Spelling {
    pub path: SmallVec<[Choice; LEVELS]>,
    /// The log-probability of the other letters, which is the same in all states.
    pub log_rest: f64,
}

pub struct Lexicon {
    pub vocabulary: Names,
    pub spellings: Vec<Spelling>,
    pub tree: Tree,
    /// For each level, every branch once, those of one node together.
    pub branches: [Vec<Choice>; LEVELS],
    letters: Letters,
}

impl Lexicon {
    pub fn new(corpus: &Corpus) -> Self {
        let (letters, mut tree) = (Letters::new(corpus.vocabulary()), Tree::default());
        let grow = |word| spelling(word, &letters, |from, level, answer| tree.grow(from, level, answer));
        let spellings: Vec<Spelling> = corpus.vocabulary().map(grow).collect();
        let branches = std::array::from_fn(|level| {
            let mut branches: Vec<_> =
                spellings.iter().filter_map(|word| word.path.get(level)).copied().collect();
            branches.sort_unstable_by_key(|branch| (branch.from, branch.to));
            branches.dedup_by_key(|branch| branch.to);
            branches
        });
        Self { vocabulary: corpus.names().clone(), spellings, tree, branches, letters }
    }

    /// Of any word, known or not.
    pub fn spelling(&self, word: &str) -> Spelling {
        spelling(word, &self.letters, |from, level, answer| self.tree.follow(from, level, answer))
    }

    pub fn draw(&self, counts: &Counts, strengths: &[f64], state: usize, random: &mut Random) -> String {
        let (mut answers, mut nodes) = (Vec::new(), [ROOT; LEVELS]);
        for level in 0..LEVELS {
            let Some(question) = Question::after(&answers) else { break };
            let from = DEPENDS_ON[level].map_or(ROOT, |earlier| nodes[earlier]);
            let mut branches = self.tree.branches(from, level);
            let taken = branches.clone().map(|(_, to)| counts.get(to, state));
            let answer = match branches.nth(pick(taken.chain([strengths[level]]), random)) {
                Some((answer, _)) => answer,
                None => self.letters.draw(question, random),
            };
            nodes[level] = self.tree.follow(from, level, answer);
            answers.push(answer);
        }
        self.letters.complete(answers, random)
    }
}

fn spelling(word: &str, letters: &Letters, mut node: impl FnMut(u32, usize, Answer) -> u32) -> Spelling {
    let answers = spell(word);
    let (own, rest) = answers.split_at(answers.len().min(LEVELS));
    let mut path = SmallVec::<[Choice; LEVELS]>::new();
    for (level, &(question, answer)) in own.iter().enumerate() {
        let from = DEPENDS_ON[level].map_or(ROOT, |earlier| path[earlier].to);
        let prior = letters.probability(question, answer);
        path.push(Choice { from, to: node(from, level, answer), level, prior });
    }
    Spelling { path, log_rest: letters.log_probability(rest) }
}
