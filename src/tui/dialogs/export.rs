//! Writes one of a run's results to a file.

use std::path::Path;

use anyhow::Context;
use crossterm::event::{Event, KeyCode};
use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::text::Line;
use ratatui::widgets::Paragraph;

use super::errand::dialog_width;
use super::{Errand, key_code, list_motion, path_argument};
use crate::session::{Method, Session};
use crate::tui::shell::Waker;
use crate::tui::theme;
use crate::tui::view::{Dialog, Request, Requests};
use crate::tui::widgets::{LineInput, Selection, click, dialog_box, fit, name_of, shown_path, typed_path};

#[derive(Clone, Copy)]
struct Product {
    title: &'static str,
    /// After `export SESSION`.
    words: &'static [&'static str],
    /// Of the file, after the run's name.
    ending: &'static str,
}

fn products(session: &Session) -> Vec<Product> {
    let product = |title, words, ending| Product { title, words, ending };
    let settings = session.settings();
    let grammar = product("the learned grammar", &["grammar"], ".pcfg");
    let trees = product("each sentence's sampled tree", &["trees"], "-trees.txt");
    let mut products = match settings.method {
        Method::Em(_) => vec![grammar],
        Method::Mcmc(_) => {
            let intervals = &["grammar", "--intervals"];
            vec![grammar, product("the grammar with credible intervals", intervals, "-intervals.pcfg"), trees]
        }
        Method::Hdp(_) => vec![grammar, trees],
        Method::Vhmm(_) => {
            let is_csv = settings
                .inputs
                .iter()
                .any(|input| Path::new(&input.copy).extension() == Some("csv".as_ref()));
            vec![
                product(
                    "the data with each step's state",
                    &["states"],
                    if is_csv { "-states.csv" } else { "-states.tsv" },
                ),
                product("the timeline, as a picture", &["plot", "--timeline"], "-timeline.svg"),
            ]
        }
        Method::Tig(_) => vec![
            product("the elementary trees", &["grammar"], "-grammar.txt"),
            product("each training tree's derivation", &["trees"], "-derivations.txt"),
        ],
    };
    products.push(product("the trace, as a picture", &["plot"], "-trace.svg"));
    products.push(product("the trace, as a table", &["trace"], "-trace.csv"));
    products
}

pub struct Export {
    session: String,
    name: String,
    products: Vec<Product>,
    selection: Selection,
    file: LineInput,
    /// Whether the user has been told that the file exists.
    warned: bool,
    writing: Errand,
}

impl Export {
    pub fn new(run: Option<&Path>, waker: &Waker) -> anyhow::Result<Self> {
        let run = run.context("There is no run to export from. Press n to start one.")?;
        let mut export = Self {
            session: path_argument(shown_path(run)),
            name: name_of(run),
            products: products(&Session::open(run)?),
            selection: Selection::default(),
            file: LineInput::default(),
            warned: false,
            writing: Errand::new(waker),
        };
        export.suggest_file();
        Ok(export)
    }

    fn suggest_file(&mut self) {
        self.file = LineInput::new(self.name.clone() + self.products[self.selection.index].ending);
    }

    fn arguments(&self) -> Vec<String> {
        let file = path_argument(typed_path(self.file.text()).to_string_lossy().into_owned());
        let words = self.products[self.selection.index].words;
        [&["export", self.session.as_str()], words, &["-o", &file]]
            .concat()
            .into_iter()
            .map(String::from)
            .collect()
    }

    fn submit(&mut self) {
        let file = self.file.text();
        if file.is_empty() {
            self.writing.error = Some("Type a name for the file.".into());
        } else if !self.warned && typed_path(file).exists() {
            self.writing.error = Some(format!("{file} exists. Enter replaces it; or type another name."));
            self.warned = true;
        } else {
            self.writing.start(self.arguments());
        }
    }
}

impl Dialog for Export {
    fn draw(&mut self, frame: &mut Frame, area: Rect) {
        let (width, count) = (dialog_width(area), self.products.len());
        let help = "Type to change the file's name.";
        let remarks = self.writing.remarks(help, "Writing…", &self.arguments(), width.saturating_sub(4));
        let below = remarks.len().max(5) as u16;
        let inside =
            dialog_box(frame, area, &format!("Export from {}", self.name), width, count as u16 + below + 4);
        let rows = [Constraint::Min(count as u16 + 2), Constraint::Length(below)];
        let [above, rest] = Layout::vertical(rows).areas(inside);
        let [list, file] = Layout::vertical([Constraint::Fill(1), Constraint::Length(1)]).areas(above);
        for (index, row) in self.selection.window(list, count).zip(list.rows()) {
            let style = if index == self.selection.index { theme::SELECTED } else { theme::PLAIN };
            frame.render_widget(Line::styled(fit(self.products[index].title, row.width.into()), style), row);
        }
        self.file.draw_after(frame, file, "File: ");
        frame.render_widget(Paragraph::new(remarks), rest);
    }

    fn handle(&mut self, event: &Event, requests: &mut Requests) {
        match key_code(event) {
            Some(KeyCode::Esc) => requests.push(Request::CloseDialog),
            _ if self.writing.is_busy() => {}
            Some(KeyCode::Enter) => self.submit(),
            _ => {
                (self.warned, self.writing.error) = (false, None);
                let (before, count) = (self.selection.index, self.products.len());
                match (list_motion(event), click(event)) {
                    (Some(motion), _) => self.selection.go(motion, count),
                    (_, Some(position)) => _ = self.selection.click(position, count),
                    _ => _ = self.file.handle(event),
                }
                if self.selection.index != before {
                    self.suggest_file();
                }
            }
        }
    }

    fn hints(&self) -> Vec<(&'static str, &'static str)> {
        vec![("Enter", "write"), ("↑↓", "choose"), ("Esc", "close")]
    }

    fn refresh(&mut self, requests: &mut Requests) -> bool {
        let Some(output) = self.writing.take() else { return false };
        if output.is_some() {
            requests.extend([Request::CloseDialog, Request::Say(format!("Wrote {}.", self.file.text()))]);
        }
        true
    }
}
