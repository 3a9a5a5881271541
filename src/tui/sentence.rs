//! One sentence put to a grammar, within the time and memory that a screen may take.

use super::widgets::format;
use crate::data::{Corpus, TextOptions, read_text_corpus};
use crate::grammar::{Grammar, Terminal};
use crate::infer::{EngineChoice, EngineError, ParseCount, Sentences, UNKNOWN_WORD};
use crate::memory::Bytes;
use crate::scoring::Scorer;
use crate::text::is_character;

const MEMORY: Bytes = Bytes(512 << 20);
const MOST_TOKENS: usize = 20_000;
/// In multiplications. Work that has begun cannot be called off, and holds up the next request.
const MOST_WORK: f64 = 2e9;

/// Whether the grammar's terminals are characters, so that its text needs no spaces.
pub fn spells(grammar: &Grammar) -> bool {
    let is_spelled = |name: &str| name == UNKNOWN_WORD || is_character(name);
    (0..grammar.terminal_count()).all(|index| is_spelled(grammar.terminal_name(Terminal::new(index))))
}

/// Hands `ask` the tokens and a scorer for them alone. The error says why that cannot be done.
pub fn examine<T>(
    grammar: &Grammar,
    text: &str,
    ask: impl FnOnce(Vec<String>, &Scorer) -> T,
) -> Result<T, String> {
    let options = TextOptions { chars: spells(grammar), ..TextOptions::default() };
    let corpus: Corpus =
        read_text_corpus(&text.replace(['\r', '\n'], " "), options).value.ok_or("there are no tokens")?;
    let words = &corpus.sequences()[0].words;
    let too_long = || {
        let length = format::counted(words.len(), "token");
        format!("{length} are too many to parse here with this grammar; use `espalier parse` or `score`")
    };
    if words.len() > MOST_TOKENS {
        return Err(too_long());
    }
    let scorer = Scorer::new(grammar, &corpus, EngineChoice::Auto, MEMORY).map_err(|error| match error {
        EngineError::TooLarge(why) if why.contains("--max-memory") => too_long(),
        error => error.to_string(),
    })?;
    if scorer.engine().cost(&Sentences::new(grammar, &corpus)) > MOST_WORK {
        return Err(too_long());
    }
    Ok(ask(words.iter().map(|&word| corpus.spelling(word).to_owned()).collect(), &scorer))
}

/// "1 parse", "4,862 parses", "2.6e15 parses".
pub fn count_in_words(count: &ParseCount) -> String {
    let digits = count.to_string();
    match (count, digits.parse::<u32>()) {
        (ParseCount::Infinite, _) => "infinitely many parses".into(),
        (ParseCount::About(_), _) => format!("{digits} parses"),
        (_, Ok(few)) => format::counted(few as usize, "parse"),
        (_, Err(_)) => format!("{}.{}e{} parses", &digits[..1], &digits[1..2], digits.len() - 1),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::read_pcfg;

    fn tokens(grammar: &str, text: &str) -> Result<Vec<String>, String> {
        examine(&read_pcfg(grammar, None).value.unwrap(), text, |tokens, _| tokens)
    }

    #[test]
    fn characters_are_tokens_only_if_all_terminals_are_characters() {
        assert_eq!(tokens("S -> 'a' S | '熊'", "aa 熊").unwrap(), ["a", "a", "熊"]);
        assert_eq!(tokens("S -> 'a' S | 'aa'", "aa\na").unwrap(), ["aa", "a"]);
    }

    #[test]
    fn length_is_refused_only_where_it_is_costly() {
        let long = "a".repeat(5000);
        assert!(tokens("S -> S S | 'a'", &long).unwrap_err().contains("5,000 tokens are too many"));
        assert!(tokens("S -> 'a' S | 'a'", &long).is_ok());
    }
}
