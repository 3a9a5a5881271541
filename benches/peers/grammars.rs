//! Grammars and corpora that are made for the benchmark.

use std::collections::BTreeSet;
use std::fmt::Write;

/// The bear grammar with every word of the corpus under every preterminal, as in the LAG paper's experiment.
pub fn bear(corpus: &str) -> String {
    let mut grammar = "S -> S1\nS1 -> NP | NP VP\nNP -> Det Nom | Nom\nNom -> Adj Nom | N\nVP -> VO S1 | VO | V\nVO -> V NP\n".to_owned();
    let words: BTreeSet<&str> = corpus.split_whitespace().collect();
    for (place, (word, tag)) in
        words.iter().flat_map(|word| ["Det", "Adj", "N", "V"].map(|tag| (word, tag))).enumerate()
    {
        let _ = writeln!(grammar, "{tag} -> \"{word}\" [{}]", 50 + place * place % 47);
    }
    grammar
}

/// The sentences of a Project Gutenberg book, in lower case and without punctuation.
pub fn sentences(book: &str) -> String {
    let body =
        book.split("*** END").next().and_then(|it| it.rsplit("***").next()).unwrap_or(book).to_lowercase();
    let words = |sentence: &str| {
        sentence
            .split(|it: char| !it.is_alphabetic())
            .filter(|it| !it.is_empty())
            .collect::<Vec<_>>()
            .join(" ")
    };
    body.split(['.', '!', '?']).map(words).filter(|line| !line.is_empty()).map(|line| line + "\n").collect()
}

/// Levels of `width` symbols, each of which is one or two of the next level. The automaton doubles with each
/// level and the chart does not, so on short sentences the chart wins.
pub fn levels(depth: usize, width: usize) -> String {
    let mut grammar = String::new();
    for (level, own) in (0..depth).flat_map(|level| (0..width).map(move |own| (level, own))) {
        let [same, next, other] = [0, 1, 2].map(|step| format!("L{}x{}", level + 1, (own + step) % width));
        let _ =
            writeln!(grammar, "L{level}x{own} -> {same} {next} [0.2] | {other} {same} [0.1] | {next} [0.7]");
    }
    for own in 0..width {
        let words: Vec<String> =
            (0..20).map(|word| format!("'w{word}' [{}]", 1 + (word + own) % 7)).collect();
        let _ = writeln!(grammar, "L{depth}x{own} -> {}", words.join(" | "));
    }
    grammar
}

/// Lines of the words of [`levels`], nearly all different.
pub fn scrambled(lines: usize, length: usize) -> String {
    let word =
        |place: usize| format!("w{}", ((place as u64).pow(2).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40) % 20);
    (0..lines)
        .map(|line| (0..length).map(|at| word(line * length + at)).collect::<Vec<_>>().join(" ") + "\n")
        .collect()
}

/// A hidden Markov model over the words of [`levels`], in which every state can follow every other.
pub fn markov(states: usize) -> String {
    let mut grammar = String::new();
    for own in 0..states {
        (0..states)
            .for_each(|next| _ = writeln!(grammar, "S{own} -> E{own} S{next} [{}]", 1 + own * next % 5));
        (0..20).for_each(|word| _ = writeln!(grammar, "E{own} -> 'w{word}' [{}]", 1 + (word + own) % 7));
        let _ = writeln!(grammar, "S{own} -> E{own} [3]");
    }
    grammar
}
