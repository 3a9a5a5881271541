//! Reads what can be used of a `workbench.toml`, and writes one if the folder allows it.

use std::fs::Permissions;
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::path::{Component, Path, PathBuf};

use toml::{Table, Value};

use super::Saved;
use crate::session::{Session, user_file};
use crate::tui::sessions::canonical;

const FILE: &str = "workbench.toml";
/// New keys need no new format. It is for the day when an old key changes its meaning.
const FORMAT: u32 = 1;
/// From `project/sessions/run`, this many steps up reach the project, which is likely to move as one.
const NEARBY: usize = 2;

/// What was saved in a canonical `session`, with whole paths, and what to tell of the parts that are of no use.
pub fn read(session: &Path) -> (Option<Saved>, Option<String>) {
    let mut saved = match parse(session) {
        Ok(Some(saved)) if is_newer(&saved) => {
            return (None, Some(format!("A newer espalier wrote {FILE}, so the view starts afresh.")));
        }
        Ok(Some(saved)) => saved,
        Ok(None) => return (None, None),
        Err(_) => return (None, Some(format!("{FILE} cannot be read, so the view starts afresh."))),
    };
    let (before, had_run, mut gone) = (saved.saved_in.clone(), saved.runs.selected.is_some(), Vec::new());
    saved.change_paths(|path, is_session| {
        let mut places =
            [Some(session), before.as_deref()].into_iter().flatten().map(|base| join(base, &path));
        let found =
            places.find(|place| if is_session { Session::is_session(place) } else { place.is_file() });
        let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned();
        gone.extend((found.is_none() && !gone.contains(&name)).then_some(name));
        found.map(|place| if is_session { canonical(&place) } else { place })
    });
    if had_run && saved.runs.selected.is_none() {
        saved.forget_run();
    }
    (Some(saved), (!gone.is_empty()).then(|| format!("Gone since last time: {}.", gone.join(", "))))
}

/// Leaves a newer version's file alone.
pub fn write(session: &Path, mut saved: Saved) -> anyhow::Result<()> {
    saved.change_paths(|path, _| Some(seen_from(session, &path)).filter(|path| path.to_str().is_some()));
    (saved.format, saved.saved_in) = (Some(FORMAT), session.to_str().map(PathBuf::from));
    if parse(session).ok().flatten().is_some_and(|old| old == saved || is_newer(&old)) {
        return Ok(());
    }
    // Several people may quit at once. The rename also replaces a link, where writing would follow it.
    let mut new = tempfile::Builder::new();
    let mut new =
        new.prefix(".workbench-").permissions(Permissions::from_mode(0o666)).tempfile_in(session)?;
    new.write_all(toml::to_string(&saved)?.as_bytes())?;
    new.persist(session.join(FILE))?;
    Ok(())
}

fn is_newer(saved: &Saved) -> bool {
    saved.format.is_some_and(|format| format > FORMAT)
}

fn parse(session: &Path) -> anyhow::Result<Option<Saved>> {
    let Some(bytes) = user_file::read(&session.join(FILE))? else { return Ok(None) };
    let table = usable(toml::from_slice(&bytes)?, &|table| table);
    Ok(Some(table.try_into()?))
}

/// Without the values that are not of their key's type, so that one of them does not cost the rest.
/// `whole` puts a table in its place in the file. The parser bounds the depth.
fn usable(table: Table, whole: &dyn Fn(Table) -> Table) -> Table {
    let keep = |(key, value): (String, Value)| {
        let alone = |value| whole(Table::from_iter([(key.clone(), value)]));
        let value = match value {
            Value::Table(inner) => Value::Table(usable(inner, &|inner| alone(Value::Table(inner)))),
            value => value,
        };
        alone(value.clone()).try_into::<Saved>().is_ok().then_some((key, value))
    };
    table.into_iter().filter_map(keep).collect()
}

/// Relative if it lies in the session or near it.
fn seen_from(session: &Path, path: &Path) -> PathBuf {
    // The file's own name stays, even if it is a link.
    let path = std::path::absolute(path).unwrap_or(path.into());
    let placed = path.parent().zip(path.file_name()).map(|(folder, name)| canonical(folder).join(name));
    let path = placed.unwrap_or(path);
    let mut bases = session.ancestors().take(NEARBY + 1).filter(|base| base.parent().is_some()).enumerate();
    let relative = bases.find_map(|(up, base)| {
        let down = path.strip_prefix(base).ok()?.components();
        Some(std::iter::repeat_n(Component::ParentDir, up).chain(down).collect::<PathBuf>())
    });
    relative.map_or(path, |relative| if relative.as_os_str().is_empty() { ".".into() } else { relative })
}

/// Without looking at the disk, since `base` may be no more.
fn join(base: &Path, path: &Path) -> PathBuf {
    let mut joined = base.to_owned();
    for part in path.components() {
        match part {
            Component::ParentDir => _ = joined.pop(),
            Component::CurDir => {}
            part => joined.push(part),
        }
    }
    joined
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_key_of_format_1_is_still_understood() {
        for name in ["em", "vhmm-numbers", "hdp"] {
            let session = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/format-1").join(name);
            let stored: Table = std::fs::read_to_string(session.join(FILE)).unwrap().parse().unwrap();
            assert_eq!(Table::try_from(parse(&session).unwrap().unwrap()).unwrap(), stored);
        }
    }

    #[test]
    fn near_paths_are_relative_and_all_lead_back() {
        let session = Path::new("/none/project/sessions/run");
        for (path, stored) in [
            ("/none/project/sessions/run", "."),
            ("/none/project/sessions/run/inputs/g", "inputs/g"),
            ("/none/project/sessions/other", "../other"),
            ("/none/project/熊.pcfg", "../../熊.pcfg"),
            ("/none/elsewhere/g", "/none/elsewhere/g"),
        ] {
            assert_eq!(seen_from(session, Path::new(path)).to_str(), Some(stored));
            assert_eq!(join(session, Path::new(stored)).to_str(), Some(path));
        }
    }
}
