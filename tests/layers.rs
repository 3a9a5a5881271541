//! The map in `docs/code.md` lists every module, and imports point down it.

use std::fs;
use std::path::{Path, PathBuf};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn layers() -> Vec<String> {
    let map = fs::read_to_string(root().join("docs/code.md")).unwrap();
    map.lines().filter_map(|line| Some(line.strip_prefix("| `")?.split_once('`')?.0.to_owned())).collect()
}

fn sources(path: PathBuf) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| sources(entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter(path.extension().is_some_and(|it| it == "rs").then_some(path)),
    }
}

#[test]
fn imports_point_down_the_map() {
    let layers = layers();
    let depth = |module: &str| layers.iter().position(|layer| layer == module);
    let mut imports = 0;
    for file in sources(root().join("src")) {
        let inner = file.strip_prefix(root().join("src")).unwrap().with_extension("");
        let module = inner.iter().next().unwrap().to_str().unwrap();
        if ["lib", "main"].contains(&module) || inner.iter().any(|part| part == "tests") {
            continue;
        }
        let own = depth(module).unwrap_or_else(|| panic!("docs/code.md lacks `{module}`"));
        let text = fs::read_to_string(&file).unwrap();
        for path in text.split("#[cfg(test)]\nmod tests {").next().unwrap().split("crate::").skip(1) {
            let target = path.split(|it: char| !it.is_alphanumeric()).next().unwrap();
            assert!(depth(target).is_some_and(|it| it >= own), "{} imports crate::{target}", inner.display());
            imports += 1;
        }
    }
    assert!(imports > 100, "only {imports} imports were seen");
}
