//! Signals that ask a runner to save and exit.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::flag;

pub struct Signals(Arc<AtomicBool>);

impl Signals {
    pub fn catch() -> std::io::Result<Self> {
        let received = Arc::new(AtomicBool::new(false));
        // A second Ctrl-C does not wait for the iteration. The others can come twice unasked.
        flag::register_conditional_default(SIGINT, received.clone())?;
        flag::register(SIGINT, received.clone())?;
        flag::register(SIGTERM, received.clone())?;
        if !is_under_nohup() {
            flag::register(SIGHUP, received.clone())?;
        }
        Ok(Self(received))
    }

    pub fn received(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

fn is_under_nohup() -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(SIGHUP, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}
