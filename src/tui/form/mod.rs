//! The form that starts a run.

mod columns;
mod draft;
mod learners;

pub use draft::Draft;

use crossterm::event::{Event, KeyCode};
use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::text::Span;
use ratatui::widgets::Paragraph;

use super::commands::Motion;
use super::dialogs::{Errand, Picked, Picker, key_code, list_motion};
use super::shell::Waker;
use super::theme;
use super::view::{Dialog, Request, Requests, Target};
use super::widgets::{
    LineInput, Selection, caption_around, click, dialog_box, fit, fit_end, shown_path, typed_path,
};
use crate::text::counted;
use columns::ColumnPicker;
use learners::{Field, Kind};

const LABEL_WIDTH: u16 = 17;
const METHOD_HELP: &str = "How to learn. ← and → go through em, mcmc, vhmm, hdp and tig.";

pub struct RunForm {
    draft: Draft,
    /// Row 0 chooses the learner; its fields follow.
    row: Selection,
    /// The answer in the current row, as it is being typed.
    typing: LineInput,
    picker: Option<Picker>,
    columns: Option<ColumnPicker>,
    starting: Errand,
}

impl RunForm {
    pub fn new(draft: &Draft, waker: &Waker) -> Self {
        let mut form = Self {
            draft: draft.clone(),
            row: Selection::default(),
            typing: LineInput::default(),
            picker: None,
            columns: None,
            starting: Errand::new(waker),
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
        let Some(field) = self.field() else { return };
        if let Kind::Column { several } = field.kind {
            let table = typed_path(self.draft.get(learners::CORPUS));
            let picker = match table.is_file() {
                true => ColumnPicker::new(field.label, &table, self.draft.get(field.name), several),
                false => Err("Choose the data first.".into()),
            };
            (self.starting.error, self.columns) = (picker.as_ref().err().cloned(), picker.ok());
        } else if field.kind == Kind::File {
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
            Kind::File | Kind::Text | Kind::Column { .. } => {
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
        self.starting.start([self.draft.arguments(), vec!["--json".into()]].concat());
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
}

impl Dialog for RunForm {
    fn draw(&mut self, frame: &mut Frame, area: Rect) {
        if let Some(picker) = &mut self.picker {
            return picker.draw(frame, area);
        }
        if let Some(columns) = &mut self.columns {
            return columns.draw(frame, area);
        }
        let width = area.width.min(110);
        let (help, doing) =
            (self.field().map_or(METHOD_HELP, |field| field.help), "Reading the data and starting…");
        let remarks = self.starting.remarks(help, doing, &self.draft.arguments(), width.saturating_sub(4));
        // Room for a second line of the command, so that the box does not jump while one types.
        let below = remarks.len().max(5) as u16;
        let inside = dialog_box(frame, area, "New run", width, self.row_count() as u16 + below + 2);
        let [fields, rest] = Layout::vertical([Constraint::Min(3), Constraint::Length(below)]).areas(inside);
        frame.render_widget(Paragraph::new(remarks), rest);
        let rows = self.row.window(fields, self.row_count());
        if rows.end < self.row_count() {
            caption_around(
                frame,
                inside,
                &format!("↓ {}", counted(self.row_count() - rows.end, "more field")),
            );
        }
        for (row, place) in rows.zip(fields.rows()) {
            let [left, right] =
                Layout::horizontal([Constraint::Length(LABEL_WIDTH), Constraint::Fill(1)]).areas(place);
            let (field, current) = (self.field_in(row), row == self.row.index);
            let label = fit(field.map_or("Method", |field| field.label), usize::from(LABEL_WIDTH) - 3);
            let style = if current { theme::SELECTED } else { theme::STRONG };
            frame.render_widget(Span::styled(format!(" {label}"), style), left);
            let typed =
                current && field.is_some_and(|field| !matches!(field.kind, Kind::Switch | Kind::Choice(_)));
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
        if let Some(columns) = &mut self.columns {
            let answer = columns.pick(event);
            if answer.is_some() || key.as_deref() == Some("Esc") {
                self.columns = None;
            }
            if let Some((field, answer)) = self.field().zip(answer) {
                self.draft.set(field.name, answer);
                self.go_to(self.row.index);
            }
            return;
        }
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
                    if self.field().is_some_and(|field| field.kind == Kind::Switch) {
                        self.edit(&Event::Key(KeyCode::Char(' ').into()));
                    }
                } else {
                    self.starting.error = None;
                    self.edit(event);
                }
            }
        }
    }

    fn hints(&self) -> Vec<(&'static str, &'static str)> {
        if let Some(picker) = &self.picker {
            return picker.hints();
        }
        if let Some(columns) = &self.columns {
            return columns.hints();
        }
        let change = match self.field().map(|field| field.kind) {
            Some(Kind::File) => ("Ctrl-O", "browse"),
            Some(Kind::Column { .. }) => ("Ctrl-O", "list the columns"),
            Some(Kind::Text) => ("type", "to change"),
            _ => ("Space", "change"),
        };
        let enter = if self.draft.first_missing().is_some() { "choose a file" } else { "start" };
        vec![("Enter", enter), ("↑↓", "field"), change, ("Esc", "close")]
    }

    fn refresh(&mut self, requests: &mut Requests) -> bool {
        let Some(output) = self.starting.take() else { return false };
        let Some(output) = output else { return true };
        let parsed: serde_json::Value = serde_json::from_str(&output).unwrap_or_default();
        if let Some(session) = parsed["session"].as_str() {
            self.draft.set(learners::SESSION, "");
            let kept = Request::KeepDraft(self.draft.clone());
            requests.extend([Request::CloseDialog, Request::Open(Target::Session(session.into())), kept]);
        } else {
            self.starting.error = Some(output);
        }
        true
    }
}
