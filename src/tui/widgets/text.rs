//! Fits users' text into columns, by the width it has on screen, with control characters shown.

use std::path::{Path, PathBuf};

use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use crate::text::visible;

/// Exactly `width` columns: padded, or cut with an ellipsis.
pub fn fit(text: &str, width: usize) -> String {
    let mut text = visible(text).into_owned();
    if text.width() > width {
        text.truncate(bytes_within(text.graphemes(true), width.saturating_sub(1)));
        text.extend((width > 0).then_some('…'));
    }
    let padding = " ".repeat(width.saturating_sub(text.width()));
    text + &padding
}

/// At most `width` columns, keeping the end, which is the telling part of a path.
pub fn fit_end(text: &str, width: usize) -> String {
    let text = visible(text);
    if text.width() <= width {
        return text.into_owned();
    }
    let kept = bytes_within(text.graphemes(true).rev(), width.saturating_sub(1));
    format!("…{}", &text[text.len() - kept..])
}

/// At most `width` columns, without the middle, since names often differ only at their ends.
pub fn fit_ends(text: &str, width: usize) -> String {
    let text = visible(text);
    if text.width() <= width || width == 0 {
        return fit(&text, text.width().min(width));
    }
    let start = &text[..bytes_within(text.graphemes(true), width / 2)];
    start.to_owned() + &fit_end(&text, width - start.width())
}

fn bytes_within<'a>(graphemes: impl Iterator<Item = &'a str>, width: usize) -> usize {
    let mut used = 0;
    let fits = |grapheme: &&str| {
        used += grapheme.width();
        used <= width
    };
    graphemes.take_while(fits).map(str::len).sum()
}

/// Breaks `text` at spaces where it can. It starts after `lead`, and later lines are indented to match.
pub fn wrap(lead: Span<'static>, text: &str, style: Style, width: u16) -> Vec<Line<'static>> {
    let indent = lead.width();
    let room = usize::from(width).saturating_sub(indent).max(2);
    let text = visible(text);
    let (mut rest, mut lead, mut lines) = (text.as_ref(), lead, Vec::new());
    loop {
        let first = rest.graphemes(true).next().map_or(0, str::len);
        let mut end = bytes_within(rest.graphemes(true), room).max(first);
        if end < rest.len() && !rest[end..].starts_with(' ') {
            end = rest[..end].rfind(' ').filter(|&space| space > 0).unwrap_or(end);
        }
        lines.push(Line::from(vec![lead, Span::styled(rest[..end].to_owned(), style)]));
        rest = rest[end..].trim_start_matches(' ');
        if rest.is_empty() {
            return lines;
        }
        lead = Span::raw(" ".repeat(indent));
    }
}

/// What a typed path means, with `~/` for the home folder.
pub fn typed_path(text: &str) -> PathBuf {
    let in_home = text.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest)));
    in_home.unwrap_or(text.into())
}

/// The last part of a path, which is also what a run is called.
pub fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// A path as one would type it from the current folder.
pub fn shown_path(path: &Path) -> String {
    let here = std::env::current_dir().unwrap_or_default();
    let short = path.strip_prefix(here).or(path.strip_prefix(".")).unwrap_or(path);
    if short.as_os_str().is_empty() { ".".into() } else { short.to_string_lossy().into_owned() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wide_and_control_characters_fit_any_width() {
        for text in ["熊が鮭を見た", "a\x1b[2Jb", "e\u{301}té", ""] {
            for width in 0..20 {
                assert_eq!(fit(text, width).width(), width);
                assert!(fit_end(text, width + 1).width() <= width + 1);
                assert!(fit_ends(text, width).width() <= width);
                assert!(!fit(text, width).contains('\x1b'));
            }
        }
    }

    #[test]
    fn wrapping_hangs_under_the_lead_and_loses_nothing() {
        let lines = wrap(Span::raw("! "), "one two 熊が鮭を見た", Style::new(), 9);
        let lines: Vec<_> = lines.iter().map(Line::to_string).collect();
        assert_eq!(lines, ["! one two", "  熊が鮭", "  を見た"]);
    }
}
