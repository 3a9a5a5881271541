//! Which parse belongs to which gold tree.

use anyhow::{Result, bail, ensure};

use super::bracketing::Bracketing;
use super::{Parameters, matching};
use crate::data::{PlacedTree, Tree};

/// The sentences of a file or a folder.
pub struct Treebank {
    name: String,
    sentences: Vec<Sentence>,
}

pub struct Sentence {
    /// As `file:line`.
    pub place: String,
    /// None where there is no parse, and several where a parser left fragments side by side.
    pub trees: Vec<Tree>,
    is_blank_line: bool,
}

impl Treebank {
    pub fn new(name: impl ToString) -> Self {
        Self { name: name.to_string(), sentences: Vec::new() }
    }

    /// A sentence is a line if no tree of the file goes past its line, and otherwise a tree.
    pub fn add_file(&mut self, name: &str, text: &str, trees: Vec<PlacedTree>) {
        let sentence = |line: usize, mut trees: Vec<Tree>| {
            let is_blank_line = trees.is_empty();
            trees.retain(|tree| tree.nodes().len() > 0);
            Sentence { place: format!("{name}:{line}"), trees, is_blank_line }
        };
        if trees.iter().any(|placed| placed.first_line != placed.last_line) {
            let sentences = trees.into_iter().map(|placed| sentence(placed.first_line, vec![placed.tree]));
            return self.sentences.extend(sentences);
        }
        let mut trees = trees.into_iter().peekable();
        // A carriage return alone also ends a line for the reader.
        for (line, number) in text.lines().flat_map(|line| line.split('\r')).zip(1..) {
            let here = std::iter::from_fn(|| trees.next_if(|placed| placed.first_line == number));
            let here: Vec<Tree> = here.map(|placed| placed.tree).collect();
            if !here.is_empty() || line.trim().is_empty() {
                self.sentences.push(sentence(number, here));
            }
        }
    }

    fn written(&self) -> Vec<&Sentence> {
        self.sentences.iter().filter(|sentence| !sentence.is_blank_line).collect()
    }

    /// With the blank lines among them, and as many of those at the end as it takes to have `wanted`.
    fn lines(&self, wanted: usize) -> Vec<&Sentence> {
        let end =
            self.sentences.iter().rposition(|sentence| !sentence.is_blank_line).map_or(0, |last| last + 1);
        self.sentences.iter().take(end.max(wanted)).collect()
    }
}

/// A blank line may be a sentence without a parse or mere spacing. The numbers of sentences tell which.
pub fn pair<'a>(
    gold: &'a Treebank,
    test: &'a Treebank,
    parameters: &Parameters,
    warnings: &mut Vec<String>,
) -> Result<Vec<[&'a Sentence; 2]>> {
    let zip = |gold: &[&'a Sentence], test: &[&'a Sentence]| -> Vec<_> {
        gold.iter().zip(test).map(|(&gold, &test)| [gold, test]).collect()
    };
    let fit =
        |gold: &[&'a Sentence], test: &[&'a Sentence]| (gold.len() == test.len()).then(|| zip(gold, test));
    let (trees, lines) = (gold.written(), gold.lines(0));
    ensure!(!trees.is_empty(), "{} holds no trees", gold.name);
    let parses = test.lines(trees.len());
    let mut pairs = fit(&trees, &parses).or_else(|| fit(&lines, &test.lines(lines.len())));
    if pairs.is_none() {
        pairs = fit(&trees, &test.written());
        warnings.push(format!(
            "the blank lines of {} are taken as spacing, since it has a tree for every gold tree",
            test.name
        ));
    }
    let Some(pairs) = pairs else {
        let parting = zip(&trees, &parses).into_iter().find(|&pair| are_other_sentences(pair, parameters));
        let hint = match parting {
            Some([one, other]) => format!("their words first differ at {} and {}", one.place, other.place),
            None => {
                let extra = trees.get(parses.len()).or(parses.get(trees.len()));
                format!("the first without a partner is at {}", extra.map_or("", |extra| &extra.place))
            }
        };
        bail!(
            "the number of sentences is {} in {} and {} in {}; {hint}\n\
             give one tree for each gold tree, and () where there is no parse",
            trees.len(),
            gold.name,
            parses.len(),
            test.name
        );
    };
    let crowded = pairs.iter().flatten().find(|sentence| sentence.trees.len() > 1);
    warnings.extend(crowded.map(|Sentence { place, trees, .. }| {
        format!("{place} holds {} trees; those of one line are scored as one sentence", trees.len())
    }));
    Ok(pairs)
}

fn are_other_sentences(pair: [&Sentence; 2], parameters: &Parameters) -> bool {
    let [gold, test] = pair.map(|sentence| {
        let mut bracketing = Bracketing::new(&sentence.trees, parameters);
        // Mistagged punctuation is no sign that the files have slipped.
        bracketing.words.iter_mut().for_each(|word| word.is_scored |= word.tag != "-NONE-");
        bracketing
    });
    !test.words.is_empty() && matching::difference(&gold, &test, parameters).is_some()
}
