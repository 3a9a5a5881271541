//! Chooses a file: what is typed up to the last slash is the folder, and the rest filters it.

use std::fs;
use std::path::{Path, PathBuf};

use crossterm::event::{Event, KeyCode};
use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::text::Line;
use ratatui::widgets::Paragraph;

use super::{key_code, list_motion};
use crate::session::Session;
use crate::tui::targets;
use crate::tui::theme;
use crate::tui::view::{Dialog, Request, Requests};
use crate::tui::widgets::{LineInput, Selection, click, dialog_box, fit, placeholder, typed_path};

pub enum Picked {
    Path(PathBuf),
    Nothing,
}

pub struct Picker {
    title: String,
    typed: LineInput,
    /// The folder that `names` was read from. Names of folders end in a slash.
    listed: Option<String>,
    names: Result<Vec<String>, String>,
    selection: Selection,
}

impl Picker {
    /// Starts in the folder of the path `near`.
    pub fn new(title: impl Into<String>, near: &str) -> Self {
        let (typed, selection) = (LineInput::new(split(near).0), Selection::default());
        let mut picker = Self { title: title.into(), typed, listed: None, names: Ok(Vec::new()), selection };
        picker.list();
        picker
    }

    fn list(&mut self) {
        let folder = split(self.typed.text()).0;
        if self.listed.as_deref() != Some(folder) {
            self.names =
                names_in(&typed_path(folder)).map_err(|error| format!("Cannot list {folder}: {error}"));
            self.listed = Some(folder.to_owned());
        }
        self.selection.index = 0;
    }

    fn matches(&self) -> Vec<String> {
        let filter = split(self.typed.text()).1.to_lowercase();
        let hidden = |name: &str| name.starts_with('.') && name != "../" && !filter.starts_with('.');
        let wanted = |name: &&String| !hidden(name) && name.to_lowercase().contains(&filter);
        let mut names: Vec<_> = self.names.iter().flatten().filter(wanted).cloned().collect();
        names.sort_by_cached_key(|name| {
            (name.to_lowercase() != filter, !name.to_lowercase().starts_with(&filter))
        });
        names
    }

    /// `None` while the choice is still open.
    pub fn pick(&mut self, event: &Event) -> Option<Picked> {
        let names = self.matches();
        let clicked = click(event).is_some_and(|position| self.selection.click(position, names.len()));
        let key = key_code(event);
        if let Some(motion) = list_motion(event) {
            self.selection.go(motion, names.len());
        } else if key == Some(KeyCode::Esc) {
            return Some(Picked::Nothing);
        } else if clicked || matches!(key, Some(KeyCode::Enter | KeyCode::Tab)) {
            let typed = step(split(self.typed.text()).0, names.get(self.selection.index)?);
            let path = typed_path(&typed);
            if key != Some(KeyCode::Tab) && (path.is_file() || Session::is_session(&path)) {
                return Some(Picked::Path(path));
            }
            self.typed = LineInput::new(typed);
            self.list();
        } else if self.typed.handle(event) {
            self.list();
        }
        None
    }
}

fn split(typed: &str) -> (&str, &str) {
    typed.split_at(typed.rfind('/').map_or(0, |slash| slash + 1))
}

/// Going up takes back the last folder rather than adding `../` to it.
fn step(folder: &str, name: &str) -> String {
    match split(folder.trim_end_matches('/')) {
        (parent, last) if name == "../" && !matches!(last, "" | "." | ".." | "~") => parent.to_owned(),
        _ => format!("{folder}{name}"),
    }
}

fn names_in(folder: &Path) -> std::io::Result<Vec<String>> {
    let name = |entry: fs::DirEntry| {
        entry.file_name().to_string_lossy().into_owned() + if entry.path().is_dir() { "/" } else { "" }
    };
    let mut names: Vec<_> = fs::read_dir(Path::new(".").join(folder))?.flatten().map(name).collect();
    names.sort_by_cached_key(|name| (name.ends_with('/'), name.to_lowercase()));
    names.push("../".into());
    Ok(names)
}

/// On its own, the picker opens what is picked.
impl Dialog for Picker {
    fn draw(&mut self, frame: &mut Frame, area: Rect) {
        let inside = dialog_box(frame, area, &self.title, 70, 20);
        let [typed, list] = Layout::vertical([Constraint::Length(2), Constraint::Fill(1)]).areas(inside);
        self.typed.draw_or(frame, typed, "type part of a name, or a path");
        let names = self.matches();
        if names.is_empty() {
            let reason = self.names.as_ref().err().map_or("Nothing here has that name.", String::as_str);
            return placeholder(frame, list, reason);
        }
        let rows = self.selection.window(list, names.len()).map(|index| {
            let unselected = if names[index].ends_with('/') { theme::ACCENT } else { theme::PLAIN };
            let style = if index == self.selection.index { theme::SELECTED } else { unselected };
            Line::styled(fit(&names[index], list.width.into()), style)
        });
        frame.render_widget(Paragraph::new(rows.collect::<Vec<_>>()), list);
    }

    fn handle(&mut self, event: &Event, requests: &mut Requests) {
        let Some(picked) = self.pick(event) else { return };
        requests.push(Request::CloseDialog);
        if let Picked::Path(path) = picked {
            requests.push(
                targets::identify(&path)
                    .map_or_else(|error| Request::Complain(format!("{error:#}")), Request::Open),
            );
        }
    }

    fn hints(&self) -> Vec<(&'static str, &'static str)> {
        vec![
            ("type", "a name or path"),
            ("↑↓", "choose"),
            ("Tab", "complete"),
            ("Enter", "take"),
            ("Esc", "back"),
        ]
    }
}
