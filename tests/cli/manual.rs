//! The README and the tutorial show what the program really prints, and the manual's links lead somewhere.
//!
//! In a `console` block, `$ ` begins a command and the other lines are its two output streams. `...` stands for any
//! text within a line, and alone for any lines. A command must exit with 0, unless `echo $?` follows it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::support::{BINARY, Sandbox};
use crate::terminal::driver::Terminal;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

struct Step<'a> {
    command: &'a str,
    output: Vec<&'a str>,
    code: i32,
}

fn steps(page: &str) -> Vec<Step<'_>> {
    let blocks = page.split("```console\n").skip(1).map(|block| block.split("```").next().unwrap());
    let mut steps: Vec<Step> = Vec::new();
    let mut lines = blocks.flat_map(str::lines);
    while let Some(line) = lines.next() {
        match line.strip_prefix("$ ") {
            Some("echo $?") => steps.last_mut().unwrap().code = lines.next().unwrap().parse().unwrap(),
            Some(command) => steps.push(Step { command, output: Vec::new(), code: 0 }),
            None => steps.last_mut().unwrap().output.push(line),
        }
    }
    steps
}

fn line_fits(shown: &str, real: &str) -> bool {
    let Some((start, rest)) = shown.split_once("...") else { return shown == real };
    real.strip_prefix(start)
        .is_some_and(|real| (0..=real.len()).filter_map(|at| real.get(at..)).any(|end| line_fits(rest, end)))
}

fn lines_fit(shown: &[&str], real: &[&str]) -> bool {
    match shown {
        [] => real.is_empty(),
        ["...", rest @ ..] => (0..=real.len()).any(|at| lines_fit(rest, &real[at..])),
        [first, rest @ ..] => {
            real.first().is_some_and(|it| line_fits(first, it)) && lines_fit(rest, &real[1..])
        }
    }
}

/// A folder whose detached runs end with it, also when a test fails.
struct Lessons(Sandbox);

impl Drop for Lessons {
    fn drop(&mut self) {
        for session in fs::read_dir(self.0.path("sessions")).into_iter().flatten().flatten() {
            let _ = self.0.command("stop").arg(session.path()).output();
        }
    }
}

/// Returns how many commands ran, and how many of them opened the workbench.
fn follow(page: &str) -> (usize, usize) {
    let text = fs::read_to_string(Path::new(ROOT).join(page)).unwrap();
    let Lessons(sandbox) = &Lessons(Sandbox::new());
    let path =
        format!("{}:{}", Path::new(BINARY).parent().unwrap().display(), std::env::var("PATH").unwrap());
    let (steps, mut opened) = (steps(&text), 0);
    for Step { command, output, code } in &steps {
        let mut bash = Command::new("bash");
        bash.args(["-o", "pipefail", "-c", &format!("exec 2>&1; {command}")]).env("PATH", &path);
        let ended = bash.current_dir(sandbox.root()).stdin(Stdio::null()).output().unwrap();
        let real = String::from_utf8(ended.stdout).unwrap();
        if real.contains("the workbench needs a terminal") {
            let mut terminal = Terminal::open(sandbox, command.strip_prefix("espalier").unwrap());
            terminal.wait_for("quit");
            assert!(terminal.press("q").wait_for_exit().success(), "{command}");
            opened += 1;
            continue;
        }
        assert_eq!(ended.status.code(), Some(*code), "{command}\n{real}");
        assert!(lines_fit(output, &real.lines().collect::<Vec<_>>()), "{page}: {command} printed\n{real}");
    }
    (steps.len(), opened)
}

#[test]
fn only_dots_leave_output_out() {
    assert!(lines_fit(&["a...c", "...", "e"], &["abc", "d", "d", "e"]));
    assert!(!lines_fit(&["a...c"], &["abcd"]) && !lines_fit(&["a"], &["a", "b"]));
    assert!(!lines_fit(&["...", "b", "..."], &["a", "bb"]) && !lines_fit(&["a...", "..."], &[]));
}

#[test]
fn the_readme_shows_what_happens() {
    let (commands, opened) = follow("README.md");
    assert!(commands >= 5 && opened >= 1, "{commands} commands, {opened} in a terminal");
}

#[test]
fn the_tutorial_shows_what_happens() {
    let (commands, opened) = follow("docs/tutorial.md");
    assert!(commands >= 20 && opened >= 5, "{commands} commands, {opened} in a terminal");
}

/// The lines outside blocks of code.
fn prose(page: &Path) -> Vec<String> {
    let text = fs::read_to_string(page).unwrap();
    let outside = text.split("\n```").step_by(2).flat_map(str::lines);
    outside.filter(|line| !line.starts_with("    ")).map(str::to_owned).collect()
}

/// As GitHub makes them of headings.
fn anchors(page: &Path) -> Vec<String> {
    let anchor = |heading: &String| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.chars().filter(|&letter| letter.is_alphanumeric() || "-_".contains(letter)).collect()
    };
    prose(page).iter().filter(|line| line.starts_with('#')).map(anchor).collect()
}

fn links(page: &Path) -> Vec<String> {
    let text: String = prose(page).iter().flat_map(|line| line.split('`').step_by(2)).collect();
    let targets = text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
    targets.filter(|target| !target.contains("://")).map(str::to_owned).collect()
}

#[test]
fn every_link_resolves_and_the_readme_lists_every_page() {
    let readme = Path::new(ROOT).join("README.md");
    let listed: Vec<PathBuf> = links(&readme).iter().map(|link| Path::new(ROOT).join(link)).collect();
    let pages = fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|entry| entry.unwrap().path());
    for page in pages.filter(|path| path.is_file()).chain([readme.clone()]) {
        assert!(page == readme || listed.contains(&page), "the README lacks {}", page.display());
        for link in links(&page) {
            let (file, anchor) = link.split_once('#').unwrap_or((&link, ""));
            let target = if file.is_empty() { page.clone() } else { page.parent().unwrap().join(file) };
            let resolves =
                target.exists() && (anchor.is_empty() || anchors(&target).iter().any(|it| it == anchor));
            assert!(resolves, "{}: {link}", page.display());
        }
    }
}
