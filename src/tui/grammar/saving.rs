//! What view 1 keeps in `workbench.toml`.

use super::GrammarView;
use super::desk::Desk;
use crate::session::user_file::resolved;
use crate::tui::runs::actions;
use crate::tui::saved::SavedGrammar;
use crate::tui::view::{Request, Target};
use crate::tui::widgets::name_of;

const SOURCE: &str = "source";
const DIAGNOSTICS: &str = "diagnostics";

impl GrammarView {
    pub(super) fn saved(&self) -> SavedGrammar {
        let Some(desk) = &self.desk else { return SavedGrammar::default() };
        let file = desk.document.path().map(Into::into);
        let pane =
            if desk.report.focused { DIAGNOSTICS } else { desk.insight.focus_name().unwrap_or(SOURCE) };
        SavedGrammar {
            learned_by: desk.learned_by.clone().filter(|_| file.is_none()),
            file,
            tried: Some(desk.insight.tried().to_owned()).filter(|text| !text.is_empty()),
            pane: Some(pane.into()),
            ..desk
                .awaited
                .clone()
                .filter(|saved| is_unmoved(desk, saved))
                .unwrap_or(desk.document.source.saved())
        }
    }

    /// What opens the saved grammar, unless it is open or would displace edits.
    pub(super) fn request_for(&self, saved: &SavedGrammar) -> Option<Request> {
        let path = saved.file.as_ref().or(saved.learned_by.as_ref())?;
        let name = name_of(path);
        Some(match &self.desk {
            Some(desk) if holds(desk, saved) => return None,
            Some(desk) if desk.document.is_unsaved() => {
                Request::Say(format!("Your unsaved grammar stays open, in place of {name}."))
            }
            _ if saved.file.is_some() => Request::Open(Target::Grammar(path.clone())),
            _ => actions::carry_out(actions::open_grammar, path, &name),
        })
    }
}

fn is_unmoved(desk: &Desk, saved: &SavedGrammar) -> bool {
    let (source, cursor) = (&desk.document.source, |at: &SavedGrammar| (at.line, at.column));
    !source.typing && cursor(&source.saved()) == cursor(saved)
}

fn holds(desk: &Desk, saved: &SavedGrammar) -> bool {
    match desk.document.path() {
        Some(open) => saved.file.as_deref().map(resolved) == Some(resolved(open)),
        None => saved.learned_by.is_some() && saved.learned_by == desk.learned_by,
    }
}

impl Desk {
    pub(super) fn take_up(&mut self, saved: &SavedGrammar) {
        if holds(self, saved) {
            self.document.source.take_up(saved);
            self.report.focused = saved.pane.as_deref() == Some(DIAGNOSTICS);
            self.insight.take_up(saved);
            self.awaited = Some(saved.clone());
        }
    }

    /// Unless the user has moved on meanwhile.
    pub(super) fn scroll_as_saved(&mut self) {
        if let Some(saved) = self.awaited.take().filter(|saved| is_unmoved(self, saved)) {
            self.document.source.take_up(&saved);
        }
    }
}
