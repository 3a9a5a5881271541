//! What view 1 may have to ask, and how that looks.

use std::path::PathBuf;

use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, Paragraph};

use crate::tui::theme;
use crate::tui::view::Step;
use crate::tui::widgets::{LineInput, dialog_box, fit, shown_path, wrap};

const WIDTH: u16 = 66;

pub enum Prompt {
    /// About the step that waits.
    Unsaved,
    Conflict,
    Recover {
        copy: PathBuf,
        text: String,
    },
    SaveAs {
        path: LineInput,
        reason: String,
    },
    Replace(PathBuf),
    Find {
        sought: LineInput,
        from: usize,
        found: bool,
    },
}

impl Prompt {
    pub fn answers(&self, waiting: Option<&Step>) -> Vec<(&'static str, &'static str)> {
        let mut answers = match (self, waiting) {
            (Self::Unsaved, Some(Step::NewRun)) => {
                vec![("s", "save, and train this"), ("f", "go on with the old file")]
            }
            (Self::Unsaved, Some(Step::OutsideEditor)) => vec![("s", "save, and open the editor")],
            (Self::Unsaved, _) => vec![("s", "save"), ("d", "drop the edits")],
            (Self::Conflict, _) => {
                vec![("m", "save mine over it"), ("t", "take the file's"), ("a", "save mine as")]
            }
            (Self::Recover { .. }, _) => vec![("r", "restore them"), ("d", "drop them")],
            (Self::SaveAs { .. }, _) => vec![("Enter", "save")],
            (Self::Replace(_), _) => vec![("r", "replace it")],
            (Self::Find { .. }, _) => vec![("↓↑", "next, previous"), ("Enter", "stay here")],
        };
        answers.push((
            "Esc",
            if matches!(self, Self::Conflict | Self::Recover { .. }) { "decide later" } else { "back" },
        ));
        answers
    }

    pub fn draw(&self, frame: &mut Frame, area: Rect, name: &str, waiting: Option<&Step>) {
        let (title, words) = match self {
            Self::Find { sought, found, .. } => return draw_find(frame, area, sought, *found),
            Self::Unsaved => {
                let stake = match waiting {
                    Some(Step::Quit) => "Save them before you quit?",
                    Some(Step::NewRun) => "A run reads the file, so it would not see them.",
                    Some(Step::OutsideEditor) => "Your editor reads the file, so it would not see them.",
                    _ => "Save them before another grammar takes its place?",
                };
                ("Unsaved edits", format!("{name} has edits that are not saved. {stake}"))
            }
            Self::Conflict => (
                "Changed on both sides",
                format!(
                    "{name} was changed on disk while you were editing it. A copy is kept of the version that you give up."
                ),
            ),
            Self::Recover { .. } => {
                ("Edits recovered", format!("Another workbench left edits to {name} that were never saved."))
            }
            Self::SaveAs { reason, .. } => ("Save as", reason.clone()),
            Self::Replace(path) => {
                ("File exists", format!("{} exists. If you replace it, a copy is kept.", shown_path(path)))
            }
        };
        let mut lines = wrap(Span::raw(""), &words, theme::PLAIN, WIDTH.min(area.width).saturating_sub(4));
        lines.push(Line::default());
        let typed = if let Self::SaveAs { path, .. } = self { Some(path) } else { None };
        if typed.is_none() {
            let line =
                |(key, answer)| Line::from(vec![Span::styled(fit(key, 5), theme::KEY), Span::raw(answer)]);
            lines.extend(self.answers(waiting).into_iter().map(line));
        }
        let rows = u16::from(typed.is_some());
        let inside = dialog_box(frame, area, title, WIDTH, lines.len() as u16 + rows + 2);
        let [above, input] = Layout::vertical([Constraint::Fill(1), Constraint::Length(rows)]).areas(inside);
        frame.render_widget(Paragraph::new(lines), above);
        if let Some(path) = typed {
            path.draw(frame, input);
        }
    }
}

/// On the last row, so that the text stays in sight.
fn draw_find(frame: &mut Frame, area: Rect, sought: &LineInput, found: bool) {
    let [_, row] = Layout::vertical([Constraint::Fill(1), Constraint::Length(1)]).areas(area);
    let label =
        if found { Span::styled(" Find: ", theme::KEY) } else { Span::styled(" Not found: ", theme::BAD) };
    let [left, right] =
        Layout::horizontal([Constraint::Length(label.width() as u16), Constraint::Fill(1)]).areas(row);
    frame.render_widget(Clear, row);
    frame.render_widget(label, left);
    sought.draw(frame, right);
}
