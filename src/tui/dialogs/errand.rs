//! A command line that a dialog shows, runs off the drawing thread, and reports on.

use std::borrow::Cow;

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use crate::tui::shell::{Job, Waker};
use crate::tui::widgets::wrap;
use crate::tui::{own_binary, theme};

const MOST_ERROR_LINES: usize = 9;

pub struct Errand {
    job: Job<Result<String, String>>,
    /// Shown in place of the help.
    pub error: Option<String>,
}

/// Narrow enough to leave the view in sight at 80 columns.
pub fn dialog_width(area: Rect) -> u16 {
    area.width.min(if area.width < 120 { 68 } else { 100 })
}

/// To paste into a shell.
fn command_line(arguments: &[String]) -> String {
    let quote = |word: &String| shlex::try_quote(word).map(Cow::into_owned).unwrap_or_default();
    format!("espalier {}", arguments.iter().map(quote).collect::<Vec<_>>().join(" "))
}

/// A path that cannot be taken for a flag.
pub fn path_argument(path: String) -> String {
    if path.starts_with('-') { format!("./{path}") } else { path }
}

impl Errand {
    pub fn new(waker: &Waker) -> Self {
        Self { job: Job::new(waker), error: None }
    }

    pub fn start(&mut self, arguments: Vec<String>) {
        self.error = None;
        self.job.request(move || own_binary::run(arguments));
    }

    pub fn is_busy(&self) -> bool {
        self.job.is_busy()
    }

    /// Once the command has ended: its output, or `None` if it failed.
    pub fn take(&mut self) -> Option<Option<String>> {
        Some(self.job.take()?.map_err(|error| self.error = Some(error)).ok())
    }

    /// What stands under a dialog's fields: the state of things, then the command line.
    pub fn remarks(
        &self,
        help: &str,
        doing: &'static str,
        arguments: &[String],
        width: u16,
    ) -> Vec<Line<'static>> {
        let mut lines = vec![Line::default()];
        if self.is_busy() {
            lines.push(Line::styled(doing, theme::STRONG));
        } else if let Some(error) = &self.error {
            let said = error.lines().flat_map(|line| wrap(Span::raw(""), line, theme::BAD, width));
            lines.extend(said.take(MOST_ERROR_LINES));
        } else {
            lines.extend(wrap(Span::raw(""), help, theme::PLAIN, width));
        }
        lines.push(Line::default());
        lines.extend(wrap(Span::styled("$ ", theme::FAINT), &command_line(arguments), theme::ACCENT, width));
        lines
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_command_line_reads_back_as_the_arguments() {
        let arguments = ["train", "it's $HOME; a.pcfg", "--jitter=-1"].map(String::from);
        assert_eq!(shlex::split(&command_line(&arguments)).unwrap()[1..], arguments);
    }
}
