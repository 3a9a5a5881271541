//! The workbench.
//!
//! `shell` owns the terminal and the event loop, and drives an `App`. The app turns keys into the
//! `Command`s of one table and hands them to the current `View`, or to the `Dialog` over it.
//! A new view is a module that implements `View`, a `ViewId`, its rows in the table, and a line in
//! `App::new`. A new learner is a row of `form::learners`.

mod app;
mod chrome;
mod commands;
mod dialogs;
mod form;
mod grammar;
mod inherited;
mod own_binary;
mod runs;
mod saved;
mod sentence;
mod sessions;
mod shell;
mod start;
mod targets;
#[cfg(test)]
mod tests;
mod theme;
mod timeline;
mod trees;
mod view;
mod widgets;

pub use inherited::{Inherited, inherit};
pub use targets::identify;
pub use view::Target;

use app::App;
use theme::Theme;

pub struct Options {
    /// What to open. The first one is shown.
    pub targets: Vec<Target>,
    pub ascii: bool,
    /// Whether the session must be in sight, whatever was on screen when it was left.
    pub watching: bool,
}

/// Runs the workbench until the user leaves, and returns what there is to tell them afterwards.
pub fn run(options: Options) -> std::io::Result<Vec<String>> {
    let theme = Theme::from_environment(options.ascii);
    let folder = std::path::Path::new(crate::session::DEFAULT_FOLDER);
    let app = shell::run(|waker| {
        let mut app = App::new(folder, &grammar::recovery_folder(), options.targets, theme, waker);
        if options.watching {
            app.show_run();
        }
        app
    })?;
    // After a signal, or with the terminal gone.
    if !app.has_quit() {
        app.leave_session();
    }
    Ok([shell::rescue(), app.farewell()].concat())
}
