//! From brackets to trees. An unlabelled outer bracket gets the empty label, and `()` is the empty tree.

use std::iter::Peekable;
use std::str::Chars;

use crate::data::tree::is_escapable;
use crate::data::{Tree, TreeBuilder};
use crate::diagnostic::{Diagnostic, Reading, Span};
use crate::text::composed;

/// What begins a comment between trees. `*x*` is the copyright banner of the Penn Treebank.
const COMMENTS: [&str; 4] = ["#", "%", ";", "*x*"];

/// A tree with the lines of its outer brackets.
pub struct PlacedTree {
    pub tree: Tree,
    pub first_line: usize,
    pub last_line: usize,
}

/// Stops at the first error, since one bracket too few or too many throws off all that follows.
pub fn read_treebank(text: &str) -> Reading<Vec<Tree>> {
    let Reading { value, diagnostics } = read_placed_trees(text);
    Reading { value: value.map(|trees| trees.into_iter().map(|placed| placed.tree).collect()), diagnostics }
}

/// [`read_treebank`], for messages that name a tree's line.
pub fn read_placed_trees(text: &str) -> Reading<Vec<PlacedTree>> {
    let characters = text.strip_prefix('\u{feff}').unwrap_or(text).chars().peekable();
    let mut scanner = Scanner { characters, line: 1, column: 1 };
    let mut trees = Vec::new();
    let problem = scanner.trees(&mut trees).err();
    Reading { value: Some(trees), diagnostics: problem.into_iter().collect() }
}

/// Whether it begins with a tree. Text that has brackets as tokens has spaces around them.
pub fn looks_like_treebank(text: &str) -> bool {
    let mut lines = text.trim_start_matches('\u{feff}').lines().map(str::trim);
    let first = lines.find(|line| !line.is_empty() && !COMMENTS.iter().any(|mark| line.starts_with(mark)));
    first.is_some_and(|line| line.starts_with('('))
        && (text.contains("))") || first.is_some_and(|line| line.starts_with("( (")))
        && text.split('(').skip(1).any(|rest| rest.starts_with(char::is_alphabetic))
}

struct Scanner<'a> {
    characters: Peekable<Chars<'a>>,
    line: usize,
    column: usize,
}

impl Scanner<'_> {
    fn trees(&mut self, trees: &mut Vec<PlacedTree>) -> Result<(), Diagnostic> {
        let mut last_end = 0;
        while let Some(next) = self.skip_space() {
            let here = self.here();
            if next == '(' {
                let tree = self.tree()?;
                trees.push(PlacedTree { tree, first_line: here.line, last_line: self.line });
                last_end = self.line;
            } else if next == ')' {
                let error = Diagnostic::error("unopened-bracket", "this bracket closes nothing").at(here);
                return Err(error.cure(r"look for one ) too many before it; inside a token, write \)"));
            } else {
                let word = self.word();
                if here.line == last_end || !COMMENTS.iter().any(|mark| word.starts_with(mark)) {
                    let error = Diagnostic::error("outside-tree", "this text stands outside any tree");
                    let cure = "write trees as (S (NP we) (VP ran)), and look for one ) too many before it";
                    return Err(error.at(Span { length: word.chars().count(), ..here }).cure(cure));
                }
                while self.line == here.line && self.advance().is_some() {}
            }
        }
        Ok(())
    }

    fn tree(&mut self) -> Result<Tree, Diagnostic> {
        let opening = self.here();
        let mut tree = TreeBuilder::default();
        let (mut depth, mut is_blank) = (0_usize, true);
        loop {
            match self.skip_space().ok_or_else(|| unclosed(opening))? {
                '(' => {
                    let here = self.here();
                    self.advance();
                    self.skip_space();
                    let label = self.word();
                    // Some parsers write (()) where they found no tree.
                    if label.is_empty() && depth > 0 && !(is_blank && self.skip_space() == Some(')')) {
                        return Err(if here.column == 1 { unclosed(opening) } else { unlabelled(here) });
                    }
                    is_blank &= label.is_empty();
                    tree.open(&composed(&label));
                    depth += 1;
                }
                ')' => {
                    self.advance();
                    tree.close();
                    depth -= 1;
                    if depth == 0 {
                        return Ok(if is_blank { Tree::default() } else { tree.finish() });
                    }
                }
                _ => {
                    is_blank = false;
                    tree.token(&composed(&self.word()));
                }
            }
        }
    }

    /// A label or a token; empty at a bracket.
    fn word(&mut self) -> String {
        let mut word = String::new();
        while let Some(&next) = self.characters.peek().filter(|&&next| next == '\\' || !is_escapable(next)) {
            self.advance();
            if next == '\\'
                && let Some(character) = self.code_point()
            {
                word.push(character);
                continue;
            }
            let escapes = next == '\\' && self.characters.peek().copied().is_some_and(is_escapable);
            word.extend(if escapes { self.advance() } else { Some(next) });
        }
        word
    }

    /// Takes the `u{1b}` after a backslash, if that follows.
    fn code_point(&mut self) -> Option<char> {
        let ahead: String = self.characters.clone().take("u{10ffff}".len()).collect();
        let (digits, _) = ahead.strip_prefix("u{")?.split_once('}')?;
        let character = char::from_u32(u32::from_str_radix(digits, 16).ok()?)?;
        for _ in 0..digits.len() + "u{}".len() {
            self.advance();
        }
        Some(character)
    }

    /// Gives the next character that is not white space, without taking it.
    fn skip_space(&mut self) -> Option<char> {
        while self.characters.peek()?.is_whitespace() {
            self.advance();
        }
        self.characters.peek().copied()
    }

    fn advance(&mut self) -> Option<char> {
        let character = self.characters.next()?;
        self.column += 1;
        if character == '\n' || (character == '\r' && self.characters.peek() != Some(&'\n')) {
            (self.line, self.column) = (self.line + 1, 1);
        }
        Some(character)
    }

    fn here(&self) -> Span {
        Span { line: self.line, column: self.column, length: 1 }
    }
}

fn unclosed(opening: Span) -> Diagnostic {
    let error = Diagnostic::error("unclosed-tree", "the tree that opens here is never closed").at(opening);
    error.cure(r"add the missing ); inside a token, write \( for a bracket and \\ for a last backslash")
}

fn unlabelled(bracket: Span) -> Diagnostic {
    let error = Diagnostic::error("unlabelled-bracket", "this bracket has no label").at(bracket);
    error.cure(r"only the outermost may go without; if it is a token, write \( or -LRB-")
}
