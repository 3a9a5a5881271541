//! Quitting, and opening a session again.

use std::os::unix::fs::PermissionsExt;

use super::comparing::three;
use super::*;

const TWO_WAYS: &str = "S -> S S [0.3] | 'a' [0.7]\n";

impl Bench {
    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn write(&self, name: &str, text: &str) -> PathBuf {
        fs::write(self.path(name), text).unwrap();
        self.path(name)
    }

    /// Quits, and starts anew.
    fn reopen(&mut self, targets: &[Target]) -> &mut Self {
        assert!(self.app.has_quit() || self.press("q").app.has_quit());
        let (sessions, recovery) = (self.path("sessions"), self.path("recovery"));
        self.app = App::new(&sessions, &recovery, targets.to_vec(), FULL, &Waker::unheard());
        self
    }

    pub fn only_session(&self) -> Target {
        let mut paths = [self.path("sessions"), self.path("")].into_iter().flat_map(fs::read_dir).flatten();
        let is_session = |path: &PathBuf| crate::session::Session::is_session(path);
        Target::Session(paths.find_map(|entry| Some(entry.unwrap().path()).filter(is_session)).unwrap())
    }

    /// Once `sign` shows, the screen must be the same before and after, and after an untouched visit too.
    #[track_caller]
    fn comes_back(&mut self, session: &Target, sign: &str) {
        let before = self.wait_for(sign);
        self.reopen(std::slice::from_ref(session)).reopen(std::slice::from_ref(session)).wait_for(&before);
    }
}

/// With a grammar of 100 lines and its corpus.
fn with_files() -> (Bench, Target) {
    let mut bench = three(FULL);
    let grammar = bench.write("g.pcfg", &(TWO_WAYS.to_owned() + &"# remark\n".repeat(99)));
    bench.write("g.txt", "a\na a\na a a a\n");
    let session = Target::Session(bench.path("sessions/熊の疎"));
    bench.reopen(&[Target::Grammar(grammar), session.clone()]).wait_for("cubic time");
    (bench, session)
}

#[test]
fn the_comparison_comes_back() {
    let mut bench = three(FULL);
    bench.press("pjpgpjj").wait_for("Not comparable");
    bench.press("ccxz\t");
    let session = Target::Session(bench.path("sessions/熊の疎"));
    bench.comes_back(&session, "by time");
    assert!(bench.wait_for("▸ Comparison").contains("*B flat"));
    let selected = Target::Session(bench.path("sessions/em"));
    bench.comes_back(&selected, "▸ Comparison");

    bench.reopen(&[session]).app.show_run();
    bench.wait_for("A 熊の疎  B flat");
}

#[test]
fn the_file_the_cursor_and_the_parse_come_back() {
    let (mut bench, session) = with_files();
    bench.press("G").screen(80, 24);
    bench.press("kkkkk\t").comes_back(&session, "line 95 of 100");
    bench.press("ta a a\x1b4").wait_for("1 of 4");
    bench.press("G").wait_for("5 parses");
    bench.press("]]\t").comes_back(&session, "4 of 4");
    bench.press("1").wait_for("line 95 of 100");
    bench.reopen(&[session]).app.show_run();
    bench.wait_for("by iteration");
}

#[test]
fn the_timeline_comes_back() {
    for mut bench in [timeline::tagged(FULL), timeline::trips(FULL)] {
        let session = bench.only_session();
        for keys in ["-", "+", "j", "l", "l", "\t", "j"] {
            bench.press(keys).screen(80, 24);
        }
        bench.comes_back(&session, "▸ States");
        let huge = ["chain", "cursor", "first_step", "steps_per_cell", "first_channel", "state"]
            .map(|key| format!("{key} = {}\n", i64::MAX));
        bench.press("q");
        let file = session.session().unwrap().join("workbench.toml");
        fs::write(file, format!("[timeline]\npane = 'states'\n{}", huge.concat())).unwrap();
        bench.reopen(&[session]).wait_for("▸ States");
        bench.press("]lv+").screen(160, 48);
    }
}

#[test]
fn sampled_trees_and_a_learned_grammar_come_back() {
    let mut bench = sampling::prepared(FULL);
    sampling::train(&bench);
    let session = bench.only_session();
    bench.wait_for("finished");
    bench.press("4").wait_for("1 of ");
    bench.press("j\t").comes_back(&session, "▸ Sampled tree: ");
    bench.press("2\n").wait_for("Learned by chain");
    bench.press("j").comes_back(&session, "line 2 of");
}

#[test]
fn turning_to_another_session_saves_this_one_and_keeps_edits() {
    let (mut bench, _) = with_files();
    bench.write("other.pcfg", TWO_WAYS);
    bench.write(
        "sessions/em/workbench.toml",
        "view = 'runs'\ngrammar.file = '../../other.pcfg'\nruns.axis = 'time'",
    );
    let own = bench.path("sessions/熊の疎/workbench.toml");
    bench.press("jje#\x1b0").wait_for("flat");
    assert!(!fs::read_to_string(&own).unwrap().contains("g.pcfg"), "nothing is written meanwhile");
    assert!(bench.press("\tG\n").wait_for("by time").contains("Your unsaved grammar stays open"));
    let saved = fs::read_to_string(own).unwrap();
    assert!(saved.contains("file = \"../../g.pcfg\"") && saved.contains("line = 3"), "{saved}");
    bench.press("1").wait_for("## remark");
}

#[test]
fn a_moved_session_finds_its_files_or_says_that_they_are_gone() {
    let (mut bench, _) = with_files();
    bench.press("jq");
    fs::create_dir_all(bench.path("far/away")).unwrap();
    let moved = bench.path("far/away/s");
    fs::rename(bench.path("sessions/熊の疎"), &moved).unwrap();
    let moved = [Target::Session(moved)];
    bench.reopen(&moved).wait_for("line 2 of 100");
    bench.press("q");
    fs::remove_file(bench.path("g.pcfg")).unwrap();
    assert!(bench.reopen(&moved).wait_for("by iteration").contains("Gone since last time: g.pcfg."));
}

#[test]
fn no_saved_file_is_in_the_way() {
    let (mut bench, session) = with_files();
    let session = [session];
    let wild = format!(
        "view = 'nowhere'\nlater = 1\ntimeline = 3\n[runs]\naxis = 'time'\nclipped = 4\npane = 'comparison'\n\
         pinned = {{ Z = '.', A = 7, '' = '.' }}\n[grammar]\nfile = '../../g.pcfg'\nline = {0}\ncolumn = -1\n\
         top_line = {0}\nleft_column = {0}\nscrolled_away = true\n[trees]\ncorpus = '../../g.txt'\n\
         best = {{ sentence = {0}, parse = {0}, scroll = [{0}, {0}] }}",
        i64::MAX
    );
    for (text, sign) in
        [("view = [", "cannot be read"), ("format = 2", "A newer espalier"), (&wild, "by time")]
    {
        bench.press("q");
        let file = bench.write("sessions/熊の疎/workbench.toml", text);
        bench.reopen(&session).wait_for(sign);
        bench.wait_for("log_likelihood by");
        if text == wild {
            bench.press("1").wait_for("cubic time");
            bench.press("4").wait_for("5 parses");
        }
        bench.press("q");
        assert_eq!(fs::read_to_string(file).unwrap() == text, text == "format = 2");
    }
    let folder = bench.path("sessions/熊の疎");
    fs::set_permissions(&folder, fs::Permissions::from_mode(0o555)).unwrap();
    assert!(bench.reopen(&session).press("2xq").app.has_quit());
    fs::set_permissions(&folder, fs::Permissions::from_mode(0o755)).unwrap();
}

#[test]
fn a_run_that_was_never_looked_at_is_left_alone() {
    let (mut bench, _) = with_files();
    let (file, grammar) = (bench.path("sessions/熊の疎/workbench.toml"), bench.path("g.pcfg"));
    bench.reopen(&[Target::Grammar(grammar)]);
    fs::remove_file(&file).unwrap();
    bench.wait_for("cubic time");
    bench.press("0").wait_for("flat");
    bench.press("q");
    assert!(!file.exists());
}

#[test]
fn a_glance_at_a_run_does_not_cost_it_its_screen() {
    let (mut bench, session) = with_files();
    bench.press("jj");
    bench.reopen(&[]).press("2").wait_for("by iteration");
    bench.press("0").wait_for("flat");
    bench.press("\t\n").wait_for("line 3 of 100");
    bench.reopen(&[]).press("2").wait_for("by iteration");
    bench.press("x").reopen(&[session]).wait_for("by time");
    bench.press("1").wait_for("line 3 of 100");
}
