//! Colours one line of a grammar. It never judges: a half-typed line is coloured as far as it goes.

use ratatui::style::Style;

use crate::tui::theme;

/// The line in pieces, each with its style.
pub fn pieces(line: &str) -> Vec<(&str, Style)> {
    let mut pieces = Vec::new();
    let mut rest = line;
    while let Some(first) = rest.chars().next() {
        let up_to = |end: fn(char) -> bool| rest.find(end).unwrap_or(rest.len());
        let arrow = |text: &str| ["->", "-->", "→"].into_iter().find(|arrow| text.starts_with(arrow));
        let (length, style) = match first {
            _ if first.is_whitespace() => (up_to(|next| !next.is_whitespace()), theme::PLAIN),
            '#' => (rest.len(), theme::FAINT),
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
        pieces.push((piece, style));
        rest = after;
    }
    pieces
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
        let mut found = pieces(r"S → '#\'|' 熊[0.5] # 'c");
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
