//! Sends keys to the application and compares its screens with snapshots.

mod comparing;
mod derivations;
mod editing;
mod exploring;
mod reopening;
mod sampling;
mod starting;
mod timeline;

use std::fmt::Write;
use std::fs;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use crossterm::event::{Event, KeyCode};
use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::buffer::Buffer;
use ratatui::style::Color;
use unicode_width::UnicodeWidthStr;

use super::app::App;
use super::shell::Waker;
use super::theme::Theme;
use super::view::Target;

const FULL: Theme = Theme { colour: true, ascii: false };
const UNSOUND: &str =
    "S   -> NP '見た' [0.9] | NP [0.1]  # 熊\nNP  -> NP NP [0.6] | '熊' [0.4]\nOdd -> '\x1b[2J' [1]\n";

struct Bench {
    app: App,
    folder: tempfile::TempDir,
}

impl Bench {
    fn new(theme: Theme, targets: impl FnOnce(&std::path::Path) -> Vec<Target>) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let app = App::new(
            &folder.path().join("sessions"),
            &folder.path().join("recovery"),
            targets(folder.path()),
            theme,
            &Waker::unheard(),
        );
        Self { app, folder }
    }

    /// With a grammar in view 1 and a run in view 2.
    fn furnished(theme: Theme) -> Self {
        let grammar = Target::GrammarText { name: "bear.pcfg".into(), text: UNSOUND.into() };
        let mut bench = Self::new(theme, |folder| vec![Target::Session(stopped_run(folder)), grammar]);
        bench.wait_for("by iteration");
        bench.press("1").wait_for("of derivations end");
        bench
    }

    fn press(&mut self, keys: &str) -> &mut Self {
        for key in keys.chars() {
            let code = match key {
                '\n' => KeyCode::Enter,
                '\t' => KeyCode::Tab,
                '\x1b' => KeyCode::Esc,
                letter => KeyCode::Char(letter),
            };
            self.app.handle(&Event::Key(code.into()));
        }
        self
    }

    fn buffer(&mut self, width: u16, height: u16) -> Buffer {
        let mut terminal = Terminal::new(TestBackend::new(width, height)).unwrap();
        terminal.draw(|frame| self.app.draw(frame)).unwrap().buffer.clone()
    }

    fn screen(&mut self, width: u16, height: u16) -> String {
        let buffer = self.buffer(width, height);
        let row = |y| {
            let mut text = String::new();
            while text.width() < width.into() {
                text += buffer[(text.width() as u16, y)].symbol();
            }
            text.trim_end().to_owned() + "\n"
        };
        (0..height).map(row).collect()
    }

    fn is_plain_at_every_size(&mut self) {
        for width in [0, 1, 2, 3, 5, 8, 13, 20, 40, 79, 80, 110, 160] {
            for height in [0, 1, 2, 3, 4, 5, 6, 7, 9, 21, 22, 24, 48] {
                for cell in self.buffer(width, height).content {
                    let symbol = cell.symbol();
                    assert!(
                        symbol.chars().all(|c| c.is_ascii_graphic() || c == ' ' || c.is_alphabetic()),
                        "{symbol:?}"
                    );
                    assert_eq!((cell.fg, cell.bg), (Color::Reset, Color::Reset));
                }
            }
        }
    }

    #[track_caller]
    fn wait_for(&mut self, text: &str) -> String {
        let start = Instant::now();
        loop {
            self.app.refresh();
            let screen = self.screen(80, 24);
            if screen.contains(text) && !screen.contains("checking") {
                return screen;
            }
            assert!(start.elapsed() < Duration::from_secs(60), "no {text:?} in\n{screen}");
            std::thread::sleep(Duration::from_millis(5));
        }
    }
}

/// Two chains, written by hand so that their times are fixed.
fn stopped_run(folder: &std::path::Path) -> PathBuf {
    let session = folder.join("sessions/熊-1");
    for chain in 0..2 {
        let files = session.join(format!("chain-{chain}"));
        fs::create_dir_all(&files).unwrap();
        let mut trace =
            "iteration,seconds,log_likelihood,holdout_log_likelihood\n1,0.5,-9000,-900\n".to_owned();
        for row in 2..=60 {
            let value = -500 - 30 * chain - 4000 / (row + 10);
            writeln!(trace, "{row},{},{value},{}", f64::from(row) / 2.0, value / 10).unwrap();
        }
        fs::write(files.join("trace.csv"), trace).unwrap();
        let status =
            format!(r#"{{"state": "stopped", "iteration": 60, "log_likelihood": {}}}"#, -557 - 30 * chain);
        fs::write(files.join("status.json"), status).unwrap();
        let moved = r#"[{"rule": "N -> '熊'", "before": 0.5, "now": 0.9}, {"rule": "N -> N N", "before": 0.5, "now": 0.1}]"#;
        fs::write(
            files.join("view.json"),
            format!(r#"{{"rules": {{"moved": {moved}, "unused": ["Odd"]}}}}"#),
        )
        .unwrap();
    }
    fs::write(session.join("warnings.json"), r#"["bear.txt:3: no parse: the word owl is unknown"]"#).unwrap();
    fs::write(session.join("session.toml"), SETTINGS).unwrap();
    session
}

const SETTINGS: &str = r#"
format = 1
espalier = "0.1.0"
created = 0
seed = 7
chains = 2
iterations = 100
method = { name = "em" }
grammar = { engine = "auto" }
text = { chars = false, lowercase = false }
inputs = []
"#;

#[test]
fn screens_at_80_by_24() {
    let mut bench = Bench::furnished(FULL);
    insta::assert_snapshot!("grammar", bench.screen(80, 24));
    insta::assert_snapshot!("runs", bench.press("2").screen(80, 24));
    insta::assert_snapshot!("held_out_by_time", bench.press("cxz").screen(80, 24));
    insta::assert_snapshot!("help", bench.press("?").screen(80, 24));
    insta::assert_snapshot!("form", bench.press("\x1bnmy bear.pcfg\t\t ").screen(80, 24));
    insta::assert_snapshot!("start", bench.press("\x1b0").wait_for("stopped"));
}

#[test]
fn a_small_window_shows_one_pane_at_a_time() {
    let mut bench = Bench::furnished(FULL);
    let source = bench.screen(50, 12);
    assert!(source.contains("unsound (Tab)") && !source.contains("Diagnostics"), "{source}");
    let report = bench.press("\t").screen(50, 12);
    assert!(report.contains("Diagnostics") && !report.contains("[0.9]"), "{report}");
}

#[test]
fn no_size_panics_and_plain_terminals_get_nothing_fancy() {
    let mut bench = Bench::furnished(Theme { colour: false, ascii: true });
    for keys in ["0", "\t", "1", "\t]", "2", "\t", "\t", "\t", "?", "\x1b:", "\x1bn", "\x1b1"] {
        bench.press(keys);
        bench.is_plain_at_every_size();
    }
}

#[test]
fn the_palette_runs_the_command_that_matches() {
    let mut bench = Bench::furnished(FULL);
    assert!(bench.press(":show runs\n:or by time\n").screen(80, 24).contains("log_likelihood by time"));
    assert!(bench.press(":q\n").app.has_quit());
}

#[test]
fn an_example_keeps_the_users_changes_and_survives_its_file() {
    let mut bench = Bench::new(FULL, |_| Vec::new());
    bench.press("jjj\n").wait_for("an HHMM of");
    let file = bench.folder.path().join("sessions/examples/bear.pcfg");
    fs::write(&file, UNSOUND).unwrap();
    bench.press("0\n").wait_for("unsound");
    fs::remove_file(&file).unwrap();
    bench.wait_for("cannot read the file");
    assert!(bench.screen(80, 60).contains("stale"));
    fs::write(&file, "S -> 'a' [1]").unwrap();
    assert!(!bench.wait_for("1 rule,").contains("stale"));
}

#[test]
fn a_trace_that_was_cut_back_is_drawn_anew() {
    let mut bench = Bench::furnished(FULL);
    let trace = bench.folder.path().join("sessions/熊-1/chain-0/trace.csv");
    fs::write(trace, "iteration,seconds,log_likelihood\n1,0.4,-9000\n2,0.8,-123\n").unwrap();
    bench.press("2").wait_for("-123  +8877");
}
