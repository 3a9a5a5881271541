//! A distribution over all non-empty strings, fitted to a vocabulary. It knows nothing of states.
//!
//! A word is spelled by answering questions: the kind of its first letter, that letter, the kind of its last
//! letter, that letter, and then the others backward. A stop may come in place of the last letter's kind or of
//! any letter after it. As in Witten and Bell, "The zero-frequency problem",
//! p(answer) = (count + distinct answers · fallback) / (total + distinct answers).
//! The fallbacks end in even odds on all Unicode letters of a kind.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use rand::RngExt;
use rustc_hash::FxHashMap;

use crate::stats::{Random, pick};

/// A [`kind`], a letter or [`STOP`].
pub type Answer = u32;

pub const STOP: Answer = Answer::MAX;
pub const KINDS: u32 = 7;

/// Hiragana, katakana, upper case, lower case, digits, other letters, or signs.
pub fn kind(letter: char) -> Answer {
    match letter {
        '\u{3041}'..='\u{309f}' => 0,
        '\u{30a1}'..='\u{30fa}' | '\u{30fc}'..='\u{30ff}' | '\u{ff66}'..='\u{ff9f}' => 1,
        _ if letter.is_uppercase() => 2,
        _ if letter.is_lowercase() => 3,
        _ if letter.is_numeric() => 4,
        _ if letter.is_alphabetic() => 5,
        _ => 6,
    }
}

static LETTERS_OF_KIND: LazyLock<[Vec<char>; KINDS as usize]> = LazyLock::new(|| {
    let mut letters = [const { Vec::new() }; KINDS as usize];
    ('\0'..=char::MAX).for_each(|letter| letters[kind(letter) as usize].push(letter));
    letters
});

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Question {
    FirstKind,
    /// Of this kind.
    First(Answer),
    /// After a first letter of this kind.
    LastKind(Answer),
    /// Of this kind.
    Last(Answer),
    /// The letter before this one.
    Before(Answer),
    /// This and the next are only fallbacks.
    InnerKind,
    Any(Answer),
}

impl Question {
    /// What is asked after these answers, unless the word is complete.
    pub fn after(answers: &[Answer]) -> Option<Self> {
        match *answers {
            [.., STOP] => None,
            [] => Some(Self::FirstKind),
            [kind] => Some(Self::First(kind)),
            [kind, _] => Some(Self::LastKind(kind)),
            [_, _, kind] => Some(Self::Last(kind)),
            [.., letter] => Some(Self::Before(letter)),
        }
    }
}

/// The questions that spell a word, with their answers.
pub fn spell(word: &str) -> Vec<(Question, Answer)> {
    let mut letters = word.chars();
    let ends = [letters.next(), letters.next_back()].into_iter().flatten();
    let ends = ends.flat_map(|letter| [kind(letter), letter.into()]);
    let answers: Vec<Answer> = ends.chain(letters.rev().map(Answer::from)).chain([STOP]).collect();
    (0..answers.len()).filter_map(|done| Some((Question::after(&answers[..done])?, answers[done]))).collect()
}

/// The word that the answers spell.
pub fn written(answers: &[Answer]) -> String {
    answers
        .get(1)
        .into_iter()
        .chain(answers.iter().skip(3).rev())
        .filter_map(|&a| char::from_u32(a))
        .collect()
}

fn kind_of_answer(letter: Answer) -> Answer {
    char::from_u32(letter).map_or(STOP, kind)
}

#[derive(Default)]
struct Tally {
    counts: BTreeMap<Answer, f64>,
    total: f64,
}

#[derive(Default)]
pub struct Letters(FxHashMap<Question, Tally>);

impl Letters {
    pub fn new<'a>(vocabulary: impl Iterator<Item = &'a str>) -> Self {
        let mut letters = Self::default();
        for (question, answer) in vocabulary.flat_map(spell) {
            letters.count(question, answer);
            if matches!(question, Question::Before(_)) {
                letters.count(Question::InnerKind, kind_of_answer(answer));
            }
            if answer != STOP && !matches!(question, Question::FirstKind | Question::LastKind(_)) {
                letters.count(Question::Any(kind_of_answer(answer)), answer);
            }
        }
        letters
    }

    fn count(&mut self, question: Question, answer: Answer) {
        let tally = self.0.entry(question).or_default();
        *tally.counts.entry(answer).or_default() += 1.0;
        tally.total += 1.0;
    }

    pub fn probability(&self, question: Question, answer: Answer) -> f64 {
        let fallback = match question {
            Question::FirstKind => 1.0 / f64::from(KINDS),
            Question::LastKind(_) | Question::InnerKind => 1.0 / f64::from(KINDS + 1),
            Question::First(kind) | Question::Last(kind) => self.probability(Question::Any(kind), answer),
            Question::Any(kind) => 1.0 / LETTERS_OF_KIND[kind as usize].len() as f64,
            Question::Before(_) if answer == STOP => self.probability(Question::InnerKind, STOP),
            Question::Before(_) => {
                let kind = kind_of_answer(answer);
                self.probability(Question::InnerKind, kind) * self.probability(Question::Any(kind), answer)
            }
        };
        self.0.get(&question).map_or(fallback, |Tally { counts, total }| {
            let distinct = counts.len() as f64;
            (counts.get(&answer).unwrap_or(&0.0) + distinct * fallback) / (total + distinct)
        })
    }

    pub fn log_probability(&self, answers: &[(Question, Answer)]) -> f64 {
        answers.iter().map(|&(question, answer)| self.probability(question, answer).ln()).sum()
    }

    pub fn draw(&self, question: Question, random: &mut Random) -> Answer {
        if let Some(Tally { counts, .. }) = self.0.get(&question) {
            let place = pick(counts.values().copied().chain([counts.len() as f64]), random);
            if let Some(&answer) = counts.keys().nth(place) {
                return answer;
            }
        }
        match question {
            Question::FirstKind => random.random_range(0..KINDS),
            Question::LastKind(_) | Question::InnerKind => {
                Some(random.random_range(0..=KINDS)).filter(|&kind| kind < KINDS).unwrap_or(STOP)
            }
            Question::First(kind) | Question::Last(kind) => self.draw(Question::Any(kind), random),
            Question::Any(kind) => {
                let letters = &LETTERS_OF_KIND[kind as usize];
                letters[random.random_range(0..letters.len())].into()
            }
            Question::Before(_) => match self.draw(Question::InnerKind, random) {
                STOP => STOP,
                kind => self.draw(Question::Any(kind), random),
            },
        }
    }

    /// Draws the rest of a word that begins with these answers.
    pub fn complete(&self, mut answers: Vec<Answer>, random: &mut Random) -> String {
        while let Some(question) = Question::after(&answers) {
            answers.push(self.draw(question, random));
        }
        written(&answers)
    }
}
