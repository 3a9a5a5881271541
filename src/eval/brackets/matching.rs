//! One parse against its gold tree.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Parameters;
use super::bracketing::{Bracket, Bracketing, Word};
use super::scores::Counts;

/// Why the scored words of the two are not the same, if they are not.
pub fn difference(gold: &Bracketing, test: &Bracketing, parameters: &Parameters) -> Option<String> {
    let agree = |one: &Word, other: &Word| parameters.words.holds(one.text, other.text);
    let differing = gold.scored().zip(test.scored()).find(|(one, other)| !agree(one, other));
    let (in_gold, in_test) = (gold.scored().count(), test.scored().count());
    if differing.is_none() && in_gold == in_test {
        return None;
    }
    let [all_gold, all_test] = [gold, test].map(|side| side.words.iter().filter(|word| word.tag != "-NONE-"));
    let mut aligned = all_gold.zip(all_test).take_while(|(one, other)| agree(one, other));
    Some(if let Some((one, other)) = aligned.find(|(one, other)| one.is_scored != other.is_scored) {
        format!(
            "`{}` is tagged `{}` in the gold tree and `{}` in the parse, and only one of these tags is deleted",
            one.text, one.tag, other.tag
        )
    } else if let Some((one, other)) = differing {
        format!("the gold tree has `{}` where the parse has `{}`", one.text, other.text)
    } else {
        format!("the number of words to score is {in_gold} in the gold tree and {in_test} in the parse")
    })
}

/// The two must have the same scored words.
pub fn count(gold: &Bracketing, test: &Bracketing, parameters: &Parameters) -> Counts {
    let words = gold.scored().count();
    let tags = gold.scored().zip(test.scored());
    let correct_tags = tags.filter(|(one, other)| parameters.labels.holds(one.tag, other.tag)).count();
    let (gold, test) = (gold.brackets(parameters), test.brackets(parameters));
    Counts {
        matched: matched(&gold, &test, parameters),
        gold_brackets: gold.len(),
        test_brackets: test.len(),
        crossing: crossing(&gold, &test, words),
        words,
        correct_tags,
        unscored_brackets: 0,
    }
}

/// Each gold bracket, from the top down, takes the highest test bracket that fits and is still free.
fn matched(gold: &[Bracket], test: &[Bracket], parameters: &Parameters) -> usize {
    let mut free: FxHashMap<&Range<usize>, Vec<&str>> = FxHashMap::default();
    test.iter().rev().for_each(|bracket| free.entry(&bracket.span).or_default().push(bracket.label));
    let taken = gold.iter().filter_map(|bracket| {
        let labels = free.get_mut(&bracket.span)?;
        let fits = |label: &&str| !parameters.is_labelled || parameters.labels.holds(label, bracket.label);
        labels.iter().rposition(fits).map(|place| labels.remove(place))
    });
    taken.count()
}

/// Test brackets that overlap a gold one while neither holds the other. Gold brackets nest, so it is enough
/// to look at the smallest around each end.
fn crossing(gold: &[Bracket], test: &[Bracket], words: usize) -> usize {
    let mut waiting = gold.iter().map(|bracket| &bracket.span).peekable();
    let mut open: Vec<&Range<usize>> = Vec::new();
    let mut around = Vec::with_capacity(words + 1);
    for boundary in 0..=words {
        while open.pop_if(|span| span.end <= boundary).is_some() {}
        around.push(open.last().copied());
        open.extend(std::iter::from_fn(|| waiting.next_if(|span| span.start == boundary)));
    }
    let crosses = |span: &Range<usize>| {
        around[span.start].is_some_and(|gold| gold.end < span.end)
            || around[span.end].is_some_and(|gold| gold.start > span.start)
    };
    test.iter().filter(|bracket| crosses(&bracket.span)).count()
}
