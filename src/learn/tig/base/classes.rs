//! The classes that stand for rare and unknown words.

/// The class that takes any word.
pub const ANY: &str = "<unk>";

/// Those that the word could belong to, the narrowest first and [`ANY`] last.
pub fn classes_of(word: &str, is_first: bool, is_paper: bool) -> Vec<String> {
    let has_digit = word.chars().any(char::is_numeric);
    let is_capital = word.starts_with(char::is_uppercase);
    if is_paper {
        let own = if has_digit { Some("<digit>") } else { is_capital.then_some("<proper>") };
        return own.into_iter().chain([ANY]).map(str::to_owned).collect();
    }
    let kind = match (has_digit, is_capital) {
        (true, _) if word.chars().any(char::is_alphabetic) => "mixed",
        (true, _) => "number",
        (_, true) if is_first => "first",
        (_, true) if word.chars().any(char::is_lowercase) => "capital",
        (_, true) => "capitals",
        _ => "word",
    };
    let shape = format!("{kind}{}", if word.contains('-') { "-" } else { "" });
    let endings = (1..=3).rev().filter(|_| !has_digit).filter_map(|length| ending(word, length));
    endings
        .map(|ending| format!("<{shape}:{ending}>"))
        .chain([format!("<{shape}>"), ANY.to_owned()])
        .collect()
}

/// None unless something stands before it.
pub fn ending(word: &str, length: usize) -> Option<&str> {
    word.char_indices().rev().nth(length - 1).filter(|&(at, _)| at > 0).map(|(at, _)| &word[at..])
}
