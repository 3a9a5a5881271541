//! The answers in the form, and the command line that they amount to.

use std::collections::BTreeMap;
use std::path::Path;

use super::learners::{self, CORPUS, Field, GRAMMAR, Kind, Learner};
use crate::data::{Sheet, looks_like_treebank};
use crate::grammar::Grammar;
use crate::infer::UNKNOWN_WORD;
use crate::input::beginning;
use crate::session::{Role, Session};
use crate::text::is_character;
use crate::tui::dialogs::path_argument;
use crate::tui::inherited::{inherited, read_options};
use crate::tui::sentence::spells;
use crate::tui::sessions::flags::run_flags;
use crate::tui::targets::corpus_beside;
use crate::tui::view::Target;
use crate::tui::widgets::{shown_path, typed_path};

pub const ON: &str = "yes";

/// Answers go by the field's name, so they carry over to another learner with the same field.
#[derive(Clone, Debug, Default)]
pub struct Draft {
    pub learner: usize,
    answers: BTreeMap<&'static str, String>,
}

impl Draft {
    /// Each flag is `--name` or `--name=value`.
    pub fn with_flags(flags: &[&'static str]) -> Self {
        let answers = flags.iter().map(|&flag| flag.split_once('=').unwrap_or((flag, ON)));
        Self { learner: 0, answers: answers.map(|(name, answer)| (name, answer.to_owned())).collect() }
    }

    pub fn is_blank(&self) -> bool {
        self.get(GRAMMAR).is_empty() && self.get(CORPUS).is_empty()
    }

    /// Takes a run's method, settings and files, but not its seed.
    pub fn start_from(&mut self, run: &Path) {
        let Ok(session) = Session::open(run) else { return };
        self.answers.retain(|&name, _| name == "--seed");
        let settings = session.settings();
        self.learner =
            learners::ALL.iter().position(|learner| learner.name == settings.method.name()).unwrap_or(0);
        for (name, role) in
            [(GRAMMAR, Role::Grammar), (CORPUS, Role::Data), (learners::HOLDOUT.name, Role::Holdout)]
        {
            if let [file] = settings.inputs.iter().filter(|file| file.role == role).collect::<Vec<_>>()[..] {
                let origin = Path::new(&file.origin);
                self.set(
                    name,
                    shown_path(&if origin.is_file() { origin.into() } else { run.join(&file.copy) }),
                );
            }
        }
        let flags = run_flags(settings, session.status().total);
        for field in self.learner().fields.iter().filter(|field| field.name != "--seed") {
            let given = flags.iter().find(|(flag, _)| flag == field.name);
            if let Some(answer) = given
                .map(|(_, value)| value.as_deref().unwrap_or(ON))
                .filter(|answer| !field.is_default(answer))
            {
                self.set(field.name, answer);
            }
        }
    }

    fn beginning(&self) -> Option<String> {
        beginning(&typed_path(self.get(CORPUS)), read_options().encoding).ok()
    }

    fn has_columns(&self) -> bool {
        let extension = Path::new(self.get(CORPUS).trim_end_matches(".gz")).extension();
        extension.is_some_and(|end| ["csv", "tsv", "conllu"].iter().any(|known| end == *known))
    }

    /// The first learner that can do with the files at hand. A table is no use to a grammar.
    pub fn choose_learner(&mut self) {
        let has_columns = self.has_columns();
        let with_grammar = !self.get(GRAMMAR).is_empty() && !has_columns;
        let start = self.beginning();
        let has_trees = start.as_deref().is_some_and(looks_like_treebank);
        let suits = |learner: &Learner| match has_trees {
            true => learner.name == learners::FOR_TREEBANKS,
            false => learner.takes_grammar() == with_grammar,
        };
        self.learner = learners::ALL.iter().position(suits).unwrap_or(0);
        if let Some(time) = start.filter(|_| has_columns).and_then(|text| time_column(&text)) {
            self.answers.entry("--time-column").or_insert(time);
        }
    }

    /// A grammar of characters can read its corpus in no other way.
    pub fn suit_grammar(&mut self, grammar: &Grammar) {
        let is_unspaced = || self.beginning().is_some_and(|text| !text.split_whitespace().all(is_character));
        let is_spelled = spells(grammar) && grammar.find_terminal(UNKNOWN_WORD).is_none();
        if self.learner().takes_grammar() && is_spelled && is_unspaced() {
            self.answers.entry(learners::CHARS.name).or_insert(ON.into());
        }
    }

    pub fn learner(&self) -> &'static Learner {
        &learners::ALL[self.learner]
    }

    pub fn get(&self, name: &str) -> &str {
        self.answers.get(name).map_or("", String::as_str)
    }

    pub fn set(&mut self, name: &'static str, answer: impl Into<String>) {
        self.answers.insert(name, answer.into());
    }

    /// What was said about the data before does not hold for other data.
    fn take_corpus(&mut self, path: &Path) {
        let path = shown_path(path);
        if !["", &path].contains(&self.get(CORPUS)) {
            let fields = learners::ALL.iter().flat_map(|learner| learner.fields);
            let columns = fields.filter(|field| matches!(field.kind, Kind::Column { .. }));
            for field in columns.chain([&learners::CHARS, &learners::HOLDOUT]) {
                self.answers.remove(field.name);
            }
        }
        self.set(CORPUS, path);
    }

    /// Takes up the files that the user opens.
    pub fn follow(&mut self, target: &Target) {
        match target {
            Target::Grammar(path) => {
                self.set(GRAMMAR, shown_path(path));
                if let Some(corpus) = corpus_beside(path) {
                    self.take_corpus(&corpus);
                }
                if !self.learner().takes_grammar() {
                    self.learner = 0;
                    if self.has_columns() {
                        self.set(CORPUS, "");
                    }
                }
            }
            // It has no file, and the last one that was opened is another grammar.
            Target::GrammarText { .. } => self.set(GRAMMAR, ""),
            Target::Corpus(path) => self.take_corpus(path),
            _ => {}
        }
    }

    /// The place of the first field that needs an answer and has none.
    pub fn first_missing(&self) -> Option<usize> {
        self.learner().fields.iter().position(|field| !field.is_flag() && self.get(field.name).is_empty())
    }

    pub fn arguments(&self) -> Vec<String> {
        let mut arguments = vec!["train".to_owned(), self.learner().name.to_owned()];
        arguments.extend(self.learner().fields.iter().flat_map(|field| self.arguments_for(field)));
        arguments.extend(read_options().flags());
        let seed = inherited().seed.filter(|_| self.get("--seed").is_empty());
        arguments.extend(seed.map(|seed| format!("--seed={seed}")));
        arguments.extend(inherited().resource_flags.iter().cloned());
        arguments.push("--detach".into());
        arguments
    }

    fn arguments_for(&self, field: &Field) -> Vec<String> {
        let (name, answer) = (field.name.to_owned(), self.get(field.name));
        let answer = typed_path(answer).to_string_lossy().into_owned();
        match (field.is_flag(), answer.chars().next()) {
            (false, None) => vec![name],
            (false, _) => vec![path_argument(answer)],
            (true, None) => vec![],
            (true, _) if field.kind == Kind::Switch => vec![name],
            (true, Some('-')) => vec![format!("{name}={answer}")],
            (true, _) => vec![name, answer],
        }
    }
}

/// One that is called the time or the date, perhaps with a unit.
fn time_column(table: &str) -> Option<String> {
    let is_time = |name: &&String| {
        let word = name.split(['(', '[']).next().unwrap_or_default().trim().to_lowercase();
        ["time", "timestamp", "date", "datetime"].contains(&&*word)
    };
    let sheet = Sheet::new(table);
    sheet.names().iter().find(is_time).filter(|name| sheet.is_unambiguous(name)).cloned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_answer_is_taken_for_a_flag() {
        let mut draft = Draft::with_flags(&["--chars"]);
        draft.set(GRAMMAR, "it's $HOME; a.pcfg");
        draft.set(CORPUS, "-x.txt");
        draft.set("--jitter", "-1");
        let expected =
            ["train", "em", "it's $HOME; a.pcfg", "./-x.txt", "--chars", "--jitter=-1", "--detach"];
        assert_eq!(draft.arguments(), expected);
    }
}
