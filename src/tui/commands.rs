//! The one table of commands. Keys, the footer, the help and the palette are all read from it.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

/// Which view a command belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ViewId {
    Start,
    Grammar,
    Runs,
    Timeline,
    Trees,
}

impl ViewId {
    pub fn title(self) -> &'static str {
        match self {
            Self::Start => "Start",
            Self::Grammar => "Grammar",
            Self::Runs => "Runs",
            Self::Timeline => "Timeline",
            Self::Trees => "Trees",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Up,
    Down,
    Left,
    Right,
    PageUp,
    PageDown,
    First,
    Last,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    Show(ViewId),
    Move(Motion),
    NextPane,
    OpenFile,
    NewRun,
    Palette,
    Help,
    Quit,
    Suspend,
    Export,
    OpenSelected,
    Edit,
    Save,
    SaveAs,
    Repair,
    Undo,
    Redo,
    Find,
    FindNext,
    OutsideEditor,
    NextDiagnostic,
    PreviousDiagnostic,
    StopOrResume,
    Pin,
    UnpinAll,
    NextColumn,
    SwitchAxis,
    SwitchClipping,
    OpenLearnedGrammar,
    Try,
    Samples,
    RuleTable,
    Lengths,
    Hhmm,
    NextParse,
    PreviousParse,
    SampledTrees,
    ZoomIn,
    ZoomOut,
    ZoomWhole,
    ZoomSequence,
    NextSegment,
    PreviousSegment,
    GoToSequence,
    NextChain,
    NextChannels,
}

impl Command {
    pub fn key(self) -> &'static str {
        TABLE.iter().find(|entry| entry.command == self).map_or("", |entry| entry.keys[0])
    }
}

pub struct Entry {
    pub command: Command,
    /// `None` for every view.
    pub view: Option<ViewId>,
    /// As [`key_name`] spells them.
    pub keys: &'static [&'static str],
    /// Its word in the footer; empty to stay out of it.
    pub hint: &'static str,
    pub description: &'static str,
}

const fn entry(
    view: Option<ViewId>,
    keys: &'static [&'static str],
    command: Command,
    hint: &'static str,
    description: &'static str,
) -> Entry {
    Entry { command, view, keys, hint, description }
}

const START: Option<ViewId> = Some(ViewId::Start);
const GRAMMAR: Option<ViewId> = Some(ViewId::Grammar);
const RUNS: Option<ViewId> = Some(ViewId::Runs);
const TIMELINE: Option<ViewId> = Some(ViewId::Timeline);
const TREES: Option<ViewId> = Some(ViewId::Trees);

#[rustfmt::skip]
pub const TABLE: &[Entry] = &[
    entry(START, &["Enter"], Command::OpenSelected, "open", "open the example or session"),
    entry(GRAMMAR, &["e"], Command::Edit, "edit", "edit the grammar; Esc ends that"),
    entry(GRAMMAR, &["Ctrl-S"], Command::Save, "save", "save the grammar"),
    entry(GRAMMAR, &["S"], Command::SaveAs, "", "save as another file"),
    entry(GRAMMAR, &["r", "Ctrl-R"], Command::Repair, "", "repair the weights of an unsound grammar"),
    entry(GRAMMAR, &["u", "Ctrl-Z"], Command::Undo, "", "undo"),
    entry(GRAMMAR, &["U", "Ctrl-Y"], Command::Redo, "", "redo"),
    entry(GRAMMAR, &["/", "Ctrl-F"], Command::Find, "", "find text"),
    entry(GRAMMAR, &["Ctrl-G", "F3"], Command::FindNext, "", "find the next match"),
    entry(GRAMMAR, &["E"], Command::OutsideEditor, "", "edit in your own editor"),
    entry(GRAMMAR, &["]", "F8"], Command::NextDiagnostic, "problem", "go to the next problem"),
    entry(GRAMMAR, &["["], Command::PreviousDiagnostic, "", "go to the previous problem"),
    entry(GRAMMAR, &["t"], Command::Try, "", "try a sentence"),
    entry(GRAMMAR, &["s"], Command::Samples, "", "show samples, or draw new ones"),
    entry(GRAMMAR, &["p"], Command::RuleTable, "", "show each rule's probability and expected uses"),
    entry(GRAMMAR, &["d"], Command::Lengths, "", "show the distribution of lengths"),
    entry(GRAMMAR, &["m"], Command::Hhmm, "", "show the HHMM as a tree"),
    entry(RUNS, &["Space"], Command::StopOrResume, "stop/resume", "stop or resume the run, or give it more iterations"),
    entry(RUNS, &["Enter"], Command::OpenLearnedGrammar, "result", "open the learned grammar, timeline or derivations"),
    entry(RUNS, &["p"], Command::Pin, "pin", "pin or unpin the run, to compare others with it"),
    entry(RUNS, &["P"], Command::UnpinAll, "", "unpin all runs"),
    entry(RUNS, &["c"], Command::NextColumn, "column", "plot the next trace column"),
    entry(RUNS, &["x"], Command::SwitchAxis, "axis", "plot by iteration or by time"),
    entry(RUNS, &["z"], Command::SwitchClipping, "", "clip or show the first iterations"),
    entry(RUNS, &["w"], Command::Export, "export", "export the grammar, states, trace or plot (CSV, SVG)"),
    entry(TIMELINE, &["+", "="], Command::ZoomIn, "in", "zoom in"),
    entry(TIMELINE, &["-"], Command::ZoomOut, "out", "zoom out"),
    entry(TIMELINE, &["a"], Command::ZoomWhole, "all", "show the whole series"),
    entry(TIMELINE, &["z"], Command::ZoomSequence, "", "fit the cursor's sequence to the pane"),
    entry(TIMELINE, &["]"], Command::NextSegment, "segment", "go to the state's next segment"),
    entry(TIMELINE, &["["], Command::PreviousSegment, "", "go to the state's previous segment"),
    entry(TIMELINE, &["s"], Command::GoToSequence, "", "go to a sequence by its number"),
    entry(TIMELINE, &["c"], Command::NextChain, "", "show the next chain"),
    entry(TIMELINE, &["v"], Command::NextChannels, "", "show the channels that did not fit"),
    entry(TIMELINE, &["Space"], Command::StopOrResume, "", "stop or resume the run"),
    entry(TIMELINE, &["w"], Command::Export, "export", "export the states or the timeline (CSV, SVG)"),
    entry(TREES, &["]"], Command::NextParse, "next parse", "show the next best parse"),
    entry(TREES, &["["], Command::PreviousParse, "previous", "show the previous parse"),
    entry(TREES, &["s"], Command::SampledTrees, "", "show a run's sampled trees, or the best parses"),
    entry(TREES, &["t"], Command::Try, "try", "try a sentence"),
    entry(TREES, &["w"], Command::Export, "", "export the run's trees or grammar"),
    entry(None, &["n"], Command::NewRun, "new run", "start a new run"),
    entry(None, &["o"], Command::OpenFile, "open file", "open a grammar, corpus or session"),
    entry(None, &["0"], Command::Show(ViewId::Start), "", "show examples and recent sessions"),
    entry(None, &["1"], Command::Show(ViewId::Grammar), "", "show the grammar"),
    entry(None, &["2"], Command::Show(ViewId::Runs), "", "show the runs"),
    entry(None, &["3"], Command::Show(ViewId::Timeline), "", "show the timeline of hidden states"),
    entry(None, &["4"], Command::Show(ViewId::Trees), "", "show parses as trees"),
    entry(None, &["Tab"], Command::NextPane, "pane", "go to the next pane"),
    entry(None, &[":"], Command::Palette, "commands", "find a command by name"),
    entry(None, &["?", "F1"], Command::Help, "help", "show the help"),
    entry(None, &["q", "Ctrl-C"], Command::Quit, "quit", "quit; runs go on"),
    entry(None, &["Ctrl-Z"], Command::Suspend, "", "suspend until fg; in view 1 the key is undo"),
    entry(None, &["↑", "k"], Command::Move(Motion::Up), "", "up"),
    entry(None, &["↓", "j"], Command::Move(Motion::Down), "", "down"),
    entry(None, &["←", "h"], Command::Move(Motion::Left), "", "left"),
    entry(None, &["→", "l"], Command::Move(Motion::Right), "", "right"),
    entry(None, &["PgUp", "Ctrl-U"], Command::Move(Motion::PageUp), "", "a page up"),
    entry(None, &["PgDn", "Ctrl-D"], Command::Move(Motion::PageDown), "", "a page down"),
    entry(None, &["Home", "g"], Command::Move(Motion::First), "", "to the top"),
    entry(None, &["End", "G"], Command::Move(Motion::Last), "", "to the bottom"),
];

pub fn entries_in(view: ViewId) -> impl Iterator<Item = &'static Entry> {
    let is_undo = move |entry: &Entry| (entry.command, view) == (Command::Suspend, ViewId::Grammar);
    TABLE.iter().filter(move |entry| entry.view.is_none_or(|own| own == view) && !is_undo(entry))
}

pub fn for_key(key: &KeyEvent, view: ViewId) -> Option<Command> {
    let name = key_name(key);
    entries_in(view).find(|entry| entry.keys.contains(&name.as_str())).map(|entry| entry.command)
}

pub fn key_name(key: &KeyEvent) -> String {
    let name = match key.code {
        KeyCode::Char(' ') => "Space",
        KeyCode::Char(letter) if key.modifiers.contains(KeyModifiers::CONTROL) => {
            return format!("Ctrl-{}", letter.to_uppercase());
        }
        KeyCode::Char(letter) => return letter.to_string(),
        KeyCode::F(number) => return format!("F{number}"),
        KeyCode::Up => "↑",
        KeyCode::Down => "↓",
        KeyCode::Left => "←",
        KeyCode::Right => "→",
        KeyCode::PageUp => "PgUp",
        KeyCode::PageDown => "PgDn",
        KeyCode::Home => "Home",
        KeyCode::End => "End",
        KeyCode::Enter => "Enter",
        KeyCode::Tab => "Tab",
        KeyCode::Esc => "Esc",
        _ => "",
    };
    name.to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_key_has_two_meanings_in_one_view() {
        for view in TABLE.iter().filter_map(|entry| entry.view) {
            let mut seen = std::collections::HashSet::new();
            for key in entries_in(view).flat_map(|entry| entry.keys) {
                assert!(seen.insert(key), "{key} in {view:?}");
            }
        }
    }

    #[test]
    fn the_manual_lists_every_command() {
        let manual = include_str!("../../docs/workbench.md");
        for entry in TABLE {
            assert!(manual.contains(&format!("`{}`", entry.keys[0])), "{}", entry.description);
        }
    }
}
