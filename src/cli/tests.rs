//! Every command line that the help or the manual shows is one that the program accepts.

use std::fs;
use std::path::Path;

use clap::error::ErrorKind;

use super::line::{self, CommandLine};
use crate::input::Format;

/// The calls of `espalier` in a line of shell. Two spaces begin a remark.
fn calls(text: &str) -> Vec<Vec<String>> {
    let text = text.trim().split("  ").next().unwrap();
    let is_call = |&(at, _): &(usize, &str)| {
        let before = text[..at].trim_end();
        before.is_empty() || before.ends_with(['$', '|', '&', ';', '(', '\''])
    };
    let call = |(at, _): (usize, &str)| {
        let closer = text[..at].chars().last().filter(|&opener| opener == '\'').unwrap_or(')');
        let call = text[at..].split(closer).next().unwrap();
        let words = shlex::split(call).unwrap_or_else(|| panic!("unbalanced quotes in {text}"));
        words.into_iter().take_while(|word| !word.starts_with(['|', '&', ';', '>', '<'])).collect()
    };
    let calls = text.match_indices("espalier").filter(is_call).map(call);
    calls.filter(|words: &Vec<String>| words[0] == "espalier").collect()
}

fn parse(words: &[String]) -> Result<CommandLine, clap::Error> {
    let line = CommandLine::read(words)?;
    // Any misspelt command is a valid path.
    let is_path = |path: &Path| path.to_string_lossy().contains(['.', '/']);
    assert!(line.workbench.paths.iter().all(|path| is_path(path)), "no such command: {words:?}");
    Ok(line)
}

/// Each with the words that lead to it.
fn commands() -> Vec<(Vec<String>, clap::Command)> {
    let mut found = Vec::new();
    let mut pending = vec![(Vec::new(), line::definition())];
    while let Some((mut path, command)) = pending.pop() {
        path.push(command.get_name().to_owned());
        pending.extend(command.get_subcommands().map(|below| (path.clone(), below.clone())));
        found.push((path, command));
    }
    found
}

fn examples(command: &clap::Command) -> Vec<Vec<String>> {
    let help = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    help.lines().flat_map(calls).collect()
}

#[test]
fn calls_are_found_in_pipes_and_quotes() {
    let found = |text| calls(text).iter().map(|words| words.join(" ")).collect::<Vec<_>>();
    assert_eq!(
        found("  espalier a 'b c' | espalier d - > e    espalier f"),
        ["espalier a b c", "espalier d -"]
    );
    assert_eq!(found("x --wrap 'espalier a' && y=$(espalier b) # c"), ["espalier a", "espalier b"]);
    assert!(found("cargo install espalier-workbench").is_empty());
}

#[test]
fn every_command_has_an_example_of_itself_and_all_examples_parse() {
    line::definition().debug_assert();
    for (path, command) in commands() {
        let examples = examples(&command);
        assert!(examples.iter().any(|words| words.starts_with(&path)), "{path:?} has no example");
        for words in examples {
            parse(&words).unwrap_or_else(|error| panic!("{words:?}: {error}"));
        }
        let unexplained = command.get_arguments().find(|argument| argument.get_help().is_none());
        assert_eq!(unexplained.map(clap::Arg::get_id), None, "in {path:?}");
    }
}

#[test]
fn the_common_flags_go_before_within_and_after_every_command() {
    let flags = "--json --seed 1 --threads 1 --quiet --encoding latin1 --max-memory 1G --format lt";
    for (path, command) in commands() {
        let example = examples(&command).into_iter().find(|words| words.starts_with(&path)).unwrap();
        for place in (1..=path.len()).chain([example.len()]) {
            let mut words = example.clone();
            words.splice(place..place, flags.split(' ').map(str::to_owned));
            let line = parse(&words).unwrap_or_else(|error| panic!("{words:?}: {error}"));
            assert_eq!((line.common.seed, line.formats), (Some(1), vec![Format::Lt]), "{words:?}");
        }
    }
}

#[test]
fn formats_on_both_sides_of_a_command_all_count() {
    let line = "espalier --format lt train --format gr em g c --format fasta";
    let formats = CommandLine::read(line.split(' ')).unwrap().formats;
    assert_eq!(formats, [Format::Lt, Format::Gr, Format::Fasta]);
}

#[test]
fn every_command_in_the_manual_parses() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut parsed = 0;
    for page in pages.filter(|path| path.is_file()).chain([root.join("README.md")]) {
        let mut is_fenced = false;
        for text in fs::read_to_string(&page).unwrap().lines() {
            is_fenced ^= text.starts_with("```");
            let is_block = is_fenced || text.starts_with("    ");
            let code = if is_block { vec![text] } else { text.split('`').skip(1).step_by(2).collect() };
            for words in code.into_iter().flat_map(calls) {
                let Err(error) = parse(&words) else {
                    parsed += 1;
                    continue;
                };
                // Prose may name a command without its operands, or put a variable for a value.
                let is_excused = match error.kind() {
                    ErrorKind::MissingRequiredArgument
                    | ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand => !is_block,
                    ErrorKind::ValueValidation => !is_block && text.contains('$'),
                    kind => kind == ErrorKind::DisplayHelp,
                };
                assert!(is_excused, "{}: {text}\n{error}", page.display());
            }
        }
    }
    assert!(parsed > 50, "only {parsed} commands were found");
}
