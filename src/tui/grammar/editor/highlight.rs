//! Colours one line of a grammar. It never judges: a half-typed line is coloured as far as it goes.

use ratatui::style::Style;

use crate::tui::theme;

/// The line in pieces, each with its style, from the one that begins at the byte `from`.
pub fn pieces(line: &str, from: usize, bare_symbols: bool) -> impl Iterator<Item = (&str, Style)> {
    let mut rest = &line[from..];
    std::iter::from_fn(move || {
        let first = rest.chars().next()?;
        let up_to = |end: fn(char) -> bool| rest.find(end).unwrap_or(rest.len());
        let arrow = |text: &str| ["->", "-->", "→"].into_iter().find(|arrow| text.starts_with(arrow));
        let (length, style) = match first {
            _ if first.is_whitespace() => (up_to(|next| !next.is_whitespace()), theme::PLAIN),
            '#' if !bare_symbols || rest.len() == line.len() => (rest.len(), theme::FAINT),
            _ if bare_symbols => {
                let length = up_to(char::is_whitespace);
                match arrow(rest) {
                    Some(arrow) => (arrow.len(), theme::ACCENT),
                    None if rest.len() == line.len() && rest[..length].parse::<f64>().is_ok() => {
                        (length, theme::WEIGHT)
                    }
                    None => (length, theme::PLAIN),
                }
            }
            '\'' | '"' => (quoted_length(rest, first), theme::TERMINAL),
            '[' => (rest.find(']').map_or(rest.len(), |end| end + 1), theme::WEIGHT),
            '|' => (1, theme::ACCENT),
            _ if let Some(arrow) = arrow(rest) => (arrow.len(), theme::ACCENT),
            _ => {
                let length = up_to(|next| next.is_whitespace() || next == '[' || next == '|');
                let leads = first == '%' || arrow(rest[length..].trim_start()).is_some();
                (length, if leads { theme::STRONG } else { theme::PLAIN })
            }
        };
        let (piece, after) = rest.split_at(length);
        rest = after;
        Some((piece, style))
    })
}

fn quoted_length(text: &str, quote: char) -> usize {
    let mut characters = text.char_indices().skip(1);
    while let Some((place, character)) = characters.next() {
        if character == quote {
            return place + 1;
        } else if character == '\\' {
            characters.next();
        }
    }
    text.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_inside_quotes_are_text() {
        let mut found: Vec<_> = pieces(r"S → '#\'|' 熊[0.5] # 'c", 0, false).collect();
        found.retain(|(piece, _)| *piece != " ");
        let expected = [
            ("S", theme::STRONG),
            ("→", theme::ACCENT),
            (r"'#\'|'", theme::TERMINAL),
            ("熊", theme::PLAIN),
            ("[0.5]", theme::WEIGHT),
            ("# 'c", theme::FAINT),
        ];
        assert_eq!(found, expected);
    }
}
