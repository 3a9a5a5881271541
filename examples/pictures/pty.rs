//! The workbench in a pseudo-terminal. The benchmark of the workbench uses this too.

use std::io::{Read, Write};
use std::path::Path;
use std::sync::mpsc::{Receiver, channel};

use anyhow::Result;
use portable_pty::{Child, CommandBuilder, PtySize, native_pty_system};

pub struct Pty {
    pub child: Box<dyn Child + Send + Sync>,
    pub keyboard: Box<dyn Write + Send>,
    pub output: Receiver<Vec<u8>>,
    /// Knows of the output only what it is given.
    pub parser: vt100::Parser,
}

impl Pty {
    pub fn open(binary: &Path, arguments: &str, folder: &Path, columns: u16, rows: u16) -> Result<Self> {
        let pair = native_pty_system().openpty(PtySize { rows, cols: columns, ..PtySize::default() })?;
        let mut command = CommandBuilder::new(binary);
        command.args(arguments.split(' '));
        command.cwd(folder);
        command.env_remove("NO_COLOR");
        command.env("LC_ALL", "C.UTF-8");
        command.env("TERM", "xterm-256color");
        command.env("XDG_STATE_HOME", tempfile::tempdir_in(folder)?.keep());
        let child = pair.slave.spawn_command(command)?;
        let (mut reader, (sender, output)) = (pair.master.try_clone_reader()?, channel());
        std::thread::spawn(move || {
            let mut bytes = [0; 1 << 16];
            while let Ok(length @ 1..) = reader.read(&mut bytes)
                && sender.send(bytes[..length].to_vec()).is_ok()
            {}
        });
        let parser = vt100::Parser::new(rows, columns, 0);
        Ok(Self { child, keyboard: pair.master.take_writer()?, output, parser })
    }
}

impl Drop for Pty {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
