//! Runs the binary in an 80x24 pseudo-terminal, and reads its screen as a user would see it.

use std::cell::{Cell, RefCell};
use std::io::Read;
use std::os::fd::BorrowedFd;
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, ExitStatus, MasterPty, PtySize, native_pty_system};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Pid, Signal, kill_process};
use rustix::termios::{LocalModes, tcgetattr};

use crate::support::{BINARY, Sandbox, wait_until};

/// It has no reading thread, which would keep the terminal open after a hang-up.
pub struct Terminal {
    master: Option<Box<dyn MasterPty + Send>>,
    child: Box<dyn Child + Send + Sync>,
    parser: RefCell<vt100::Parser>,
    received: Cell<usize>,
}

impl Terminal {
    pub fn open(sandbox: &Sandbox, arguments: &str) -> Self {
        let mut command = CommandBuilder::new(BINARY);
        command.args(shlex::split(arguments).unwrap());
        Self::spawn(sandbox, command)
    }

    /// Under a shell with job control, where the binary is `$0`.
    pub fn in_shell(sandbox: &Sandbox, script: &str) -> Self {
        let mut command = CommandBuilder::new("sh");
        command.args(["-mc", script, BINARY]);
        Self::spawn(sandbox, command)
    }

    fn spawn(sandbox: &Sandbox, mut command: CommandBuilder) -> Self {
        let pair = native_pty_system().openpty(PtySize { rows: 24, cols: 80, ..PtySize::default() }).unwrap();
        command.cwd(sandbox.root());
        command.env("LC_ALL", "C.UTF-8");
        command.env("TERM", "xterm-256color");
        command.env("XDG_STATE_HOME", sandbox.path("state"));
        command.env("VISUAL", "sh editor.sh");
        let child = pair.slave.spawn_command(command).unwrap();
        let parser = RefCell::new(vt100::Parser::new(24, 80, 0));
        Self { master: Some(pair.master), child, parser, received: Cell::new(0) }
    }

    fn descriptor(&self) -> BorrowedFd<'_> {
        // SAFETY: the master owns the descriptor, and is borrowed for as long as it is.
        unsafe { BorrowedFd::borrow_raw(self.master.as_ref().unwrap().as_raw_fd().unwrap()) }
    }

    fn catch_up(&self) {
        let Some(master) = &self.master else { return };
        let mut reader = master.try_clone_reader().unwrap();
        let mut bytes = [0; 1 << 14];
        let descriptor = self.descriptor();
        while poll(&mut [PollFd::new(&descriptor, PollFlags::IN)], Some(&Timespec::default())) == Ok(1) {
            let Ok(length @ 1..) = reader.read(&mut bytes) else { return };
            self.parser.borrow_mut().process(&bytes[..length]);
            self.received.set(self.received.get() + length);
        }
    }

    pub fn screen(&self) -> String {
        self.catch_up();
        self.parser.borrow().screen().rows(0, 80).collect::<Vec<_>>().join("\n")
    }

    /// The Braille cells on screen, with their places.
    pub fn dots(&self) -> Vec<(usize, char)> {
        self.screen()
            .chars()
            .enumerate()
            .filter(|(_, glyph)| ('\u{2801}'..='\u{28ff}').contains(glyph))
            .collect()
    }

    pub fn bytes_received(&self) -> usize {
        self.catch_up();
        self.received.get()
    }

    pub fn is_restored(&self) -> bool {
        self.catch_up();
        let parser = self.parser.borrow();
        let screen = parser.screen();
        let echoes = tcgetattr(self.descriptor()).unwrap().local_modes.contains(LocalModes::ECHO);
        let mouse_off = screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None;
        echoes && mouse_off && !screen.alternate_screen() && !screen.hide_cursor()
    }

    #[track_caller]
    pub fn wait_for(&self, text: &str) {
        let start = Instant::now();
        while !self.screen().contains(text) {
            assert!(start.elapsed() < Duration::from_secs(60), "no {text:?} in\n{}", self.screen());
            std::thread::sleep(Duration::from_millis(10));
        }
    }

    pub fn press(&mut self, keys: &str) -> &mut Self {
        assert_eq!(rustix::io::write(self.descriptor(), keys.as_bytes()), Ok(keys.len()));
        self
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_raw(self.child.process_id().unwrap() as i32).unwrap(), signal).unwrap();
    }

    /// As when the window is closed or the link drops.
    pub fn hang_up(&mut self) {
        self.master = None;
    }

    pub fn wait_for_exit(&mut self) -> ExitStatus {
        wait_until("the workbench exits", || {
            self.catch_up();
            self.child.try_wait().unwrap().is_some()
        });
        self.child.wait().unwrap()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if matches!(self.child.try_wait(), Ok(None)) {
            self.signal(Signal::KILL);
            let _ = self.child.wait();
        }
    }
}
