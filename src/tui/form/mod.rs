//! The form that starts a run.

mod draft;
mod learners;

pub use draft::Draft;

use std::path::PathBuf;

use crossterm::event::{Event, KeyCode};
use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::Paragraph;

use super::commands::Motion;
use super::dialogs::{Picked, Picker, key_code, list_motion};
use super::shell::{Job, Waker};
use super::view::{Dialog, Request, Requests, Target};
use super::widgets::{LineInput, Selection, click, dialog_box, fit, fit_end, shown_path, wrap};
use super::{own_binary, theme};
use learners::{Field, Kind};

const LABEL_WIDTH: u16 = 17;
const MOST_ERROR_LINES: usize = 9;

pub struct RunForm {
    draft: Draft,
    /// Row 0 chooses the learner; its fields follow.
    row: Selection,
    /// The answer in the current row, as it is being typed.
    typing: LineInput,
    picker: Option<Picker>,
    starting: Job<Result<PathBuf, String>>,
    error: Option<String>,
}

impl RunForm {
    pub fn new(draft: &Draft, waker: &Waker) -> Self {
        let mut form = Self {
            draft: draft.clone(),
            row: Selection::default(),
            typing: LineInput::default(),
            picker: None,
            starting: Job::new(waker),
            error: None,
        };
        form.go_to(draft.first_missing().unwrap_or(0) + 1);
        form
    }

    fn row_count(&self) -> usize {
        self.draft.learner().fields.len() + 1
    }

    fn field_in(&self, row: usize) -> Option<&'static Field> {
        self.draft.learner().fields.get(row.checked_sub(1)?)
    }

    fn field(&self) -> Option<&'static Field> {
        self.field_in(self.row.index)
    }

    fn go_to(&mut self, row: usize) {
        self.row.index = row;
        self.typing = LineInput::new(self.field().map_or("", |field| self.draft.get(field.name)));
    }

    fn browse(&mut self) {
        if let Some(field) = self.field().filter(|field| field.kind == Kind::File) {
            let answers = [self.draft.get(field.name), self.draft.get(learners::GRAMMAR)];
            let near = answers.into_iter().find(|path| !path.is_empty()).unwrap_or_default();
            self.picker = Some(Picker::new(field.label, near));
        }
    }

    fn edit(&mut self, event: &Event) {
        let turn = |index: usize, count: usize| match key_code(event) {
            Some(KeyCode::Right | KeyCode::Char(' ')) => (index + 1) % count,
            Some(KeyCode::Left) => (index + count - 1) % count,
            _ => index,
        };
        let Some(field) = self.field() else {
            self.draft.learner = turn(self.draft.learner, learners::ALL.len());
            return;
        };
        let answer = self.draft.get(field.name);
        let answer = match field.kind {
            Kind::Switch => ["", draft::ON][turn(usize::from(!answer.is_empty()), 2)],
            Kind::Choice(choices) => {
                match turn(choices.iter().position(|choice| *choice == answer).unwrap_or(0), choices.len()) {
                    0 => "",
                    index => choices[index],
                }
            }
            Kind::File | Kind::Text => {
                self.typing.handle(event);
                self.typing.text()
            }
        };
        self.draft.set(field.name, answer);
    }

    /// Asks for a file that is still missing, or else starts the run.
    fn submit(&mut self) {
        if let Some(missing) = self.draft.first_missing() {
            self.go_to(missing + 1);
            return self.browse();
        }
        self.error = None;
        let arguments = self.draft.arguments();
        self.starting.request(move || {
            let answer = own_binary::run(arguments.iter().map(String::as_str).chain(["--json"]))?;
            let parsed: serde_json::Value = serde_json::from_str(&answer).unwrap_or_default();
            parsed["session"].as_str().map(PathBuf::from).ok_or(answer)
        });
    }

    fn answer_in(&self, row: usize, width: usize) -> Span<'static> {
        let Some(field) = self.field_in(row) else {
            let learner = self.draft.learner();
            return Span::raw(format!("◂ {} ▸ {}", learner.name, learner.title));
        };
        match (field.kind, self.draft.get(field.name)) {
            (Kind::Switch, "") => Span::raw("[ ]"),
            (Kind::Switch, _) => Span::raw("[x]"),
            (Kind::Choice(choices), "") => Span::raw(format!("◂ {} ▸", choices[0])),
            (Kind::Choice(_), choice) => Span::raw(format!("◂ {choice} ▸")),
            (_, "") if !field.is_flag() => Span::styled("needed: press Enter to choose", theme::WARNING),
            (_, "") => Span::styled(field.default, theme::FAINT),
            (_, answer) => Span::raw(fit_end(answer, width)),
        }
    }

    /// What stands under the fields: the state of things, then the command line.
    fn remarks(&self, width: u16) -> Vec<Line<'static>> {
        let mut lines = vec![Line::default()];
        if self.starting.is_busy() {
            lines.push(Line::styled("Reading the data and starting…", theme::STRONG));
        } else if let Some(error) = &self.error {
            let said = error.lines().flat_map(|line| wrap(Span::raw(""), line, theme::BAD, width));
            lines.extend(said.take(MOST_ERROR_LINES));
        } else {
            lines.extend(wrap(
                Span::raw(""),
                self.field().map_or("How to learn.", |field| field.help),
                theme::PLAIN,
                width,
            ));
        }
        lines.push(Line::default());
        lines.extend(wrap(
            Span::styled("$ ", theme::FAINT),
            &self.draft.command_line(),
            theme::ACCENT,
            width,
        ));
        lines
    }
}

impl Dialog for RunForm {
    fn draw(&mut self, frame: &mut Frame, area: Rect) {
        if let Some(picker) = &mut self.picker {
            return picker.draw(frame, area);
        }
        let width = area.width.min(110);
        let remarks = self.remarks(width.saturating_sub(4));
        // Room for a second line of the command, so that the box does not jump while one types.
        let below = remarks.len().max(5) as u16;
        let inside = dialog_box(frame, area, "New run", width, self.row_count() as u16 + below + 2);
        let [fields, rest] = Layout::vertical([Constraint::Min(3), Constraint::Length(below)]).areas(inside);
        frame.render_widget(Paragraph::new(remarks), rest);
        for (row, place) in self.row.window(fields, self.row_count()).zip(fields.rows()) {
            let [left, right] =
                Layout::horizontal([Constraint::Length(LABEL_WIDTH), Constraint::Fill(1)]).areas(place);
            let (field, current) = (self.field_in(row), row == self.row.index);
            let label = fit(field.map_or("Method", |field| field.label), usize::from(LABEL_WIDTH) - 3);
            let style = if current { theme::SELECTED } else { theme::STRONG };
            frame.render_widget(Span::styled(format!(" {label}"), style), left);
            let typed = current && field.is_some_and(|field| matches!(field.kind, Kind::File | Kind::Text));
            if !typed || self.typing.text().is_empty() {
                frame.render_widget(self.answer_in(row, right.width.into()), right);
            }
            if typed {
                self.typing.draw(frame, right);
            }
        }
    }

    fn handle(&mut self, event: &Event, requests: &mut Requests) {
        if let Some(picker) = &mut self.picker {
            let Some(picked) = picker.pick(event) else { return };
            self.picker = None;
            if let (Picked::Path(path), Some(field)) = (picked, self.field()) {
                self.draft.set(field.name, shown_path(&path));
                self.go_to(self.draft.first_missing().map_or(self.row.index, |missing| missing + 1));
            }
            return;
        }
        let key = event.as_key_event().map(|key| super::commands::key_name(&key));
        let count = self.row_count();
        match key.as_deref() {
            Some("Esc") => requests.extend([Request::KeepDraft(self.draft.clone()), Request::CloseDialog]),
            _ if self.starting.is_busy() => {}
            Some("Enter") => self.submit(),
            Some("Ctrl-O") => self.browse(),
            _ => {
                if let Some(motion) =
                    list_motion(event).or((key.as_deref() == Some("Tab")).then_some(Motion::Down))
                {
                    self.row.go(motion, count);
                    self.go_to(self.row.index);
                } else if click(event).is_some_and(|position| self.row.click(position, count)) {
                    self.go_to(self.row.index);
                } else {
                    self.error = None;
                    self.edit(event);
                }
            }
        }
    }

    fn hints(&self) -> Vec<(&'static str, &'static str)> {
        if let Some(picker) = &self.picker {
            return picker.hints();
        }
        let change = match self.field().map(|field| field.kind) {
            Some(Kind::File) => ("Ctrl-O", "browse"),
            Some(Kind::Text) => ("type", "to change"),
            _ => ("Space", "change"),
        };
        let enter = if self.draft.first_missing().is_some() { "choose a file" } else { "start" };
        vec![("Enter", enter), ("↑↓", "field"), change, ("Esc", "close")]
    }

    fn refresh(&mut self, requests: &mut Requests) -> bool {
        match self.starting.take() {
            None => return false,
            Some(Err(error)) => self.error = Some(error),
            Some(Ok(session)) => {
                self.draft.set(learners::SESSION, "");
                let kept = Request::KeepDraft(self.draft.clone());
                requests.extend([kept, Request::CloseDialog, Request::Open(Target::Session(session))]);
            }
        }
        true
    }
}
