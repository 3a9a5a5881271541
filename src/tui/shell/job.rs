//! Work off the drawing thread, where only the newest request counts.

use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::Instant;

use super::Waker;

type Work<T> = Box<dyn FnOnce() -> T + Send>;

pub struct Job<T> {
    requests: Sender<(u64, Work<T>)>,
    results: Receiver<(u64, T)>,
    requested: u64,
    delivered: u64,
    /// What `linger` got, with its number.
    early: Option<(u64, T)>,
    waker: Waker,
}

impl<T: Send + 'static> Job<T> {
    pub fn new(waker: &Waker) -> Self {
        let (requests, queue) = mpsc::channel::<(u64, Work<T>)>();
        let (done, results) = mpsc::channel();
        let its_waker = waker.clone();
        thread::spawn(move || {
            while let Ok(oldest) = queue.recv() {
                let (number, work) = queue.try_iter().last().unwrap_or(oldest);
                let _ = done.send((number, work()));
                its_waker.wake();
            }
        });
        Self { requests, results, requested: 0, delivered: 0, early: None, waker: waker.clone() }
    }

    /// Earlier requests are skipped if they have not begun, and their results are dropped if they have.
    pub fn request(&mut self, work: impl FnOnce() -> T + Send + 'static) {
        self.requested += 1;
        let _ = self.requests.send((self.requested, Box::new(work)));
    }

    /// Waits a moment for the result, so that quick work is done before the next key is read.
    pub fn linger(&mut self) {
        let end = Instant::now() + self.waker.patience();
        let next = || self.results.recv_timeout(end.saturating_duration_since(Instant::now())).ok();
        self.early = std::iter::from_fn(next).find(|(number, _)| *number == self.requested);
    }

    pub fn take(&mut self) -> Option<T> {
        let (number, result) = self
            .early
            .take()
            .into_iter()
            .chain(self.results.try_iter())
            .find(|(number, _)| *number == self.requested)?;
        self.delivered = number;
        Some(result)
    }

    pub fn is_busy(&self) -> bool {
        self.delivered != self.requested
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_newest_request_is_answered() {
        let mut job = Job::new(&Waker::unheard());
        let (started, has_started) = mpsc::channel();
        let (release, gate) = mpsc::channel::<()>();
        job.request(move || {
            started.send(()).unwrap();
            let _ = gate.recv();
            "outdated"
        });
        has_started.recv().unwrap();
        job.request(|| unreachable!("overtaken before it began"));
        job.request(|| "newest");
        assert!(job.is_busy());
        drop(release);
        assert_eq!(std::iter::repeat_with(|| job.take()).flatten().next(), Some("newest"));
        assert!(!job.is_busy());
    }
}
