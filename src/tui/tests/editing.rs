//! The editor, and each way in which an edit could be lost.

use std::fs::Permissions;
use std::os::unix::fs::{PermissionsExt, symlink};

use crossterm::event::{KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};

use super::*;

const SOUND: &str = "S -> S S [0.4] | 'a' [0.6]\n";
const THEIRS: &str = "S -> 'theirs' [1]\n";

fn mine() -> String {
    format!("# mine\n{SOUND}")
}

impl Bench {
    fn on_file(bytes: impl AsRef<[u8]>) -> Self {
        Self::new(FULL, |folder| {
            fs::write(folder.join("g.pcfg"), bytes).unwrap();
            vec![Target::Grammar(folder.join("g.pcfg"))]
        })
    }

    /// Nothing is waited for, as if the disk were slow.
    fn on_slow_disk() -> Self {
        let mut bench = Self::on_file(SOUND);
        let (waker, folder) = (Waker::impatient(), bench.folder.path());
        let targets = vec![Target::Grammar(bench.file())];
        bench.app = App::new(&folder.join("sessions"), &folder.join("recovery"), targets, FULL, &waker);
        bench.wait_for("every derivation ends");
        bench
    }

    fn wait_for_the_end(&mut self) {
        let start = Instant::now();
        while !self.app.has_quit() {
            assert!(start.elapsed() < Duration::from_secs(60), "{}", self.screen(80, 24));
            self.app.refresh();
            std::thread::sleep(Duration::from_millis(5));
        }
    }

    fn edited() -> Self {
        let mut bench = Self::on_file(SOUND);
        bench.press("e# mine\n\x1b").wait_for("(modified)");
        bench
    }

    fn file(&self) -> PathBuf {
        self.folder.path().join("g.pcfg")
    }

    fn chord(&mut self, modifiers: KeyModifiers, code: KeyCode) -> &mut Self {
        self.app.handle(&Event::Key(KeyEvent::new(code, modifiers)));
        self
    }

    fn control(&mut self, letters: &str) -> &mut Self {
        letters.chars().fold(self, |bench, letter| bench.chord(KeyModifiers::CONTROL, KeyCode::Char(letter)))
    }

    fn saved(&mut self) -> String {
        fs::read_to_string(self.control("s").file()).unwrap()
    }

    /// Answers the prompt for a path.
    fn name(&mut self, name: &str) -> &mut Self {
        let path = self.folder.path().join(name);
        self.control("u").app.handle(&Event::Paste(path.display().to_string()));
        self.press("\n")
    }

    fn has_copy_of(&self, text: &str) -> bool {
        let copies = fs::read_dir(self.folder.path().join("recovery")).unwrap().flatten();
        let mut dropped = copies.filter(|copy| copy.file_name().to_string_lossy().contains("-dropped-"));
        dropped.any(|copy| fs::read(copy.path()).unwrap() == text.as_bytes())
    }

    /// Without the header, which names a temporary folder.
    fn body(&mut self, text: &str) -> String {
        self.wait_for(text).split_once('\n').unwrap().1.into()
    }
}

#[test]
fn screens_of_the_editor() {
    let mut bench = Bench::on_file(SOUND);
    bench.wait_for("every derivation ends");
    // In one piece, or the last good result would depend on how far the analysis kept up with the keys.
    bench.press("e").app.handle(&Event::Paste("A ->\t'熊\n".into()));
    insta::assert_snapshot!("half_typed", bench.body("stale: of the last"));
    insta::assert_snapshot!("unsaved", bench.control("c").body("Unsaved edits"));
    fs::write(bench.file(), THEIRS).unwrap();
    insta::assert_snapshot!("conflict", bench.press("s").body("Changed on both sides"));
}

#[test]
fn letters_words_selections_and_history() {
    let mut bench = Bench::on_file("e\u{301}熊\x1b one two\n");
    bench.press("e").chord(KeyModifiers::NONE, KeyCode::Delete).chord(KeyModifiers::SHIFT, KeyCode::Right);
    bench.control("x").chord(KeyModifiers::NONE, KeyCode::End).control("wv");
    assert_eq!(bench.saved(), "\x1b one 熊\n");
    bench.app.handle(&Event::Paste("a\rb\r\n".into()));
    assert_eq!(bench.press("new word").control("z").saved(), "\x1b one 熊a\nb\nnew \n");
    assert_eq!(bench.control("zzzzzz").saved(), "e\u{301}熊\x1b one two\n");
    assert_eq!(bench.control("yf").press("two\n2").saved(), "熊\x1b one 2two\n");
    assert!(!bench.control("ac").app.has_quit());
}

#[test]
fn a_drag_selects_by_columns_on_screen() {
    let mut bench = Bench::on_file("熊熊\tab\n");
    bench.press("e").screen(80, 24);
    for (kind, column) in
        [(MouseEventKind::Down(MouseButton::Left), 7), (MouseEventKind::Drag(MouseButton::Left), 14)]
    {
        bench.app.handle(&Event::Mouse(MouseEvent { kind, column, row: 2, modifiers: KeyModifiers::NONE }));
    }
    assert_eq!(bench.press("x").saved(), "熊xb\n");
}

#[test]
fn no_size_panics_while_editing_or_asking() {
    let mut bench = Bench::on_file("S -> '熊\u{200b}e\u{301}\x1b'\t".repeat(9));
    for keys in ["lll", "/熊", "\ne熊", "\x1bq", "\x1bS"] {
        bench.press(keys);
        for width in (0..16).chain([80, 160]) {
            [0, 3, 4, 5, 24].into_iter().for_each(|height| _ = bench.buffer(width, height));
        }
    }
}

#[test]
fn saving_keeps_encoding_mark_line_ends_permissions_and_links() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let mut bench = Bench::on_file(utf16("\u{feff}S -> 'é' [1]\r\n"));
    let real = bench.folder.path().join("real");
    fs::rename(bench.file(), &real).unwrap();
    symlink("real", bench.file()).unwrap();
    fs::set_permissions(&real, Permissions::from_mode(0o640)).unwrap();
    bench.press("e#\n").control("s");
    assert_eq!(fs::read(&real).unwrap(), utf16("\u{feff}#\r\nS -> 'é' [1]\r\n"));
    assert_eq!(fs::metadata(&real).unwrap().permissions().mode() & 0o777, 0o640);
    assert!(bench.file().is_symlink());
}

#[test]
fn quitting_asks_and_dropped_edits_are_kept() {
    let mut bench = Bench::edited();
    assert!(!bench.press("q\x1b").control("cc").press("q\n").app.has_quit());
    assert!(bench.press("d").app.has_quit() && bench.has_copy_of(&mine()));
    assert_eq!(fs::read_to_string(bench.file()).unwrap(), SOUND);
}

#[test]
fn opening_another_grammar_and_starting_a_run_ask_first() {
    for (keys, question, then) in
        [("0jjj\n", "takes its place", "bear.pcfg"), ("2n", "A run reads", "New run")]
    {
        let mut bench = Bench::edited();
        bench.press(keys).wait_for(question);
        bench.press("s").wait_for(then);
        assert_eq!(fs::read_to_string(bench.file()).unwrap(), mine());
    }
}

#[test]
fn either_side_of_a_conflict_is_kept() {
    for (answer, stays, copied) in [("m", mine(), THEIRS.into()), ("t", THEIRS.into(), mine())] {
        let mut bench = Bench::edited();
        fs::write(bench.press("e").file(), THEIRS).unwrap();
        assert!(!bench.wait_for("and changed on disk)").contains("both sides"), "asked while typing");
        bench.press("\x1b").wait_for("both sides");
        assert_eq!(bench.press(answer).saved(), stays);
        assert!(bench.has_copy_of(&copied));
    }
}

#[test]
fn a_failed_save_does_not_quit_and_offers_another_file() {
    let mut bench = Bench::edited();
    fs::set_permissions(bench.file(), Permissions::from_mode(0o444)).unwrap();
    bench.press("qs").wait_for("Cannot save");
    assert!(!bench.name("no/such.pcfg").app.has_quit());
    assert!(bench.name("other.pcfg").app.has_quit());
    assert_eq!(fs::read_to_string(bench.folder.path().join("other.pcfg")).unwrap(), mine());
    assert_eq!(fs::read_to_string(bench.file()).unwrap(), SOUND);
}

#[test]
fn the_text_of_a_deleted_file_counts_as_unsaved() {
    let mut bench = Bench::on_file(SOUND);
    fs::remove_file(bench.file()).unwrap();
    bench.wait_for("(not on disk)");
    assert!(!bench.press("q").app.has_quit() && bench.press("s").app.has_quit());
    assert_eq!(fs::read_to_string(bench.file()).unwrap(), SOUND);
}

#[test]
fn a_grammar_without_a_file_gets_one_and_asks_before_replacing() {
    let mut bench =
        Bench::new(FULL, |_| vec![Target::GrammarText { name: "x (learned)".into(), text: SOUND.into() }]);
    fs::write(bench.file(), THEIRS).unwrap();
    bench.control("s").wait_for("x-learned.pcfg");
    bench.name("g.pcfg").wait_for("File exists");
    assert_eq!(bench.press("r").saved(), SOUND);
    assert!(bench.has_copy_of(THEIRS));
    bench.press("n").wait_for("g.pcfg");
}

#[test]
fn on_a_slow_disk_saves_keep_their_order_and_quitting_waits_for_them() {
    let mut bench = Bench::on_slow_disk();
    bench.press("e# m").control("s").press("in").control("s").press("e\n").control("s");
    bench.press("\x1bq").wait_for_the_end();
    assert_eq!(fs::read_to_string(bench.file()).unwrap(), mine());
}

#[test]
fn what_is_typed_during_a_save_is_not_taken_as_saved() {
    let mut bench = Bench::on_slow_disk();
    bench.press("e# mine\n").control("s").press("# more\n\x1bq").wait_for("Unsaved edits");
    assert_eq!(fs::read_to_string(bench.file()).unwrap(), mine());
    bench.press("s").wait_for_the_end();
    assert!(fs::read_to_string(bench.file()).unwrap().contains("# more"));
}

#[test]
fn a_grammar_is_begun_with_nothing_open() {
    let mut bench = Bench::new(FULL, |_| Vec::new());
    bench.press("1e").press(SOUND).control("s").wait_for("untitled.pcfg");
    assert_eq!(bench.name("g.pcfg").saved(), SOUND);
}
