//! Makes the pictures of the workbench in `docs/images`, by running it in a pseudo-terminal.
//!
//!     cargo build && cargo run --example pictures [NAME...]
//!
//! `ESPALIER_BIN` names another binary than the one that `cargo build` leaves.

mod pty;
mod shapes;
mod svg;
mod terminal;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, ensure};

use Step::{Press, See, Seek};
use terminal::Terminal;

struct Picture {
    name: &'static str,
    /// Commands that make what it shows.
    preparation: &'static [&'static str],
    arguments: &'static str,
    columns: u16,
    rows: u16,
    steps: &'static [Step],
}

enum Step {
    Press(&'static str),
    /// Wait until the screen shows this.
    See(&'static str),
    /// Press a key until the screen shows a text.
    Seek(&'static str, &'static str),
}

const PICTURES: &[Picture] = &[
    Picture {
        name: "grammar",
        preparation: &[],
        arguments: "unsound.pcfg unsound.txt",
        columns: 130,
        rows: 40,
        steps: &[See("66.7%"), Press("t"), See("Try"), Press("old stone wall gate"), See("parses")],
    },
    Picture {
        name: "runs",
        preparation: &[
            "train em segmentation.pcfg segmentation.txt --chars --seed 1 --session sessions/plain",
            "train em segmentation.pcfg segmentation.txt --chars --seed 1 --session sessions/smooth --alpha 50",
        ],
        arguments: "sessions/plain sessions/smooth",
        columns: 110,
        rows: 34,
        steps: &[See("--alpha 50")],
    },
    Picture {
        name: "timeline",
        preparation: &["train vhmm drive.csv --time-column time --label-column label --max-states 8 \
                        --iterations 50 --seed 1 --session sessions/drive"],
        arguments: "watch sessions/drive",
        columns: 110,
        rows: 38,
        steps: &[See("V-measure")],
    },
    Picture {
        name: "derivation",
        preparation: &["train tig adverbs.mrg --iterations 40 --seed 1 --session sessions/adverbs"],
        arguments: "watch sessions/adverbs",
        columns: 110,
        rows: 30,
        steps: &[See("adverbs"), Press("4"), See("S!1"), Seek("j", "VP^S+")],
    },
];

fn main() -> Result<()> {
    let binary = binary()?;
    let chosen: Vec<_> = env::args().skip(1).collect();
    let is_known = |name: &String| PICTURES.iter().any(|picture| picture.name == name);
    ensure!(chosen.iter().all(is_known), "a name is none of those in examples/pictures/main.rs");
    for picture in PICTURES.iter().filter(|it| chosen.is_empty() || chosen.iter().any(|name| name == it.name))
    {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("docs/images/{}.svg", picture.name));
        fs::write(&path, picture.take(&binary).with_context(|| format!("no picture `{}`", picture.name))?)?;
        println!("{}", path.display());
    }
    Ok(())
}

fn binary() -> Result<PathBuf> {
    let path = match env::var_os("ESPALIER_BIN") {
        Some(path) => PathBuf::from(path),
        None => env::current_exe()?.parent().context("no folder of examples")?.with_file_name("espalier"),
    };
    path.canonicalize().with_context(|| format!("no {}; run `cargo build` first", path.display()))
}

impl Picture {
    fn take(&self, binary: &Path) -> Result<String> {
        let folder = tempfile::tempdir()?;
        for arguments in ["examples ."].iter().chain(self.preparation) {
            let output = Command::new(binary).args(arguments.split(' ')).current_dir(&folder).output()?;
            ensure!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
        }
        let mut terminal = Terminal::open(binary, self.arguments, folder.path(), self.columns, self.rows)?;
        for step in self.steps {
            match step {
                Press(keys) => terminal.press(keys)?,
                See(text) => terminal.rest_on(text)?,
                Seek(key, text) => terminal.seek(key, text)?,
            }
        }
        let unique = folder.path().file_name().unwrap_or_default().to_string_lossy();
        ensure!(!terminal.screen().contents().contains(&*unique), "the screen shows the temporary folder");
        Ok(svg::draw(terminal.screen(), &format!("espalier {}", self.arguments)))
    }
}
