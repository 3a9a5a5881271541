//! Iterates one chain, from its checkpoint to its end.

use std::panic::{self, AssertUnwindSafe};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

use super::FRESHNESS;
use super::claim::Claim;
use super::pace::{Chore, Rate};
use super::signals::Signals;
use crate::learn::Learner;
use crate::session::checkpoint::{Checkpoint, Position, Recovered};
use crate::session::hidden::with_checksum;
use crate::session::method::Problem;
use crate::session::samples::SampleWriter;
use crate::session::trace::TraceWriter;
use crate::session::{Reason, Settings, files};

const CHECKPOINT_INTERVAL: Duration = Duration::from_secs(5);

/// Always ends the claim. A failure saves no checkpoint, since the learner may be half-way through a step.
pub fn run(claim: &Claim, problem: &Problem, settings: &Settings, signals: &Signals) {
    let interruption = || {
        let requested = claim.stop_requested().then_some(Reason::Requested);
        requested.or(signals.received().then_some(Reason::Signal))
    };
    let work = || match interruption() {
        Some(reason) => Ok(reason),
        None => Worker::resume(claim, problem, settings)?.run(settings, interruption),
    };
    match panic::catch_unwind(AssertUnwindSafe(work)) {
        Ok(Ok(reason)) => claim.end(reason, None),
        Ok(Err(error)) => {
            let ousted = claim.owner.check().err().map(|ousted| ousted.to_string());
            claim.end(Reason::Error, ousted.or_else(|| Some(files::explain(&error))));
        }
        Err(panic) => {
            let message = panic.downcast_ref::<String>().map(String::as_str);
            let message = message.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic");
            claim.end(Reason::Error, Some(format!("a bug in espalier: {message}")));
        }
    }
}

struct Worker<'a> {
    claim: &'a Claim,
    learner: Box<dyn Learner>,
    position: Position,
    saved_iteration: u64,
    samples: Option<SampleWriter>,
    rate: Rate,
}

impl<'a> Worker<'a> {
    fn resume(claim: &'a Claim, problem: &Problem, settings: &Settings) -> Result<Self> {
        let folder = &claim.folder;
        let recovered = Recovered::read(folder)?;
        let position = recovered.position();
        let mut learner = problem.learner(folder.number, recovered.checkpoint.as_ref())?;
        learner.plan(settings.iterations);
        claim.owner.check()?;
        recovered.set_damage_aside(folder)?;
        let (trace, traced) =
            TraceWriter::resume(folder.trace(), &learner.columns(), position.iteration, &claim.owner)?;
        let length = recovered.checkpoint.and_then(|checkpoint| checkpoint.samples_length).unwrap_or(0);
        let samples =
            settings.keep_samples.then(|| SampleWriter::resume(folder.samples(), length, &claim.owner));
        let (samples, are_whole) = samples.transpose()?.unzip();
        let mut live = claim.live();
        live.trace = Some(trace);
        live.heartbeat.warnings.extend(recovered.warning);
        if are_whole == Some(false) {
            live.heartbeat
                .warnings
                .push(format!("the samples of chain {} were damaged, and some are missing", folder.number));
        }
        if traced < position.iteration {
            let (chain, first, last) = (folder.number, traced + 1, position.iteration);
            let gap =
                format!("the trace of chain {chain} was damaged, and lacks iterations {first} to {last}");
            live.heartbeat.warnings.push(gap);
        }
        Ok(Self { claim, learner, position, saved_iteration: position.iteration, samples, rate: Rate::new() })
    }

    fn run(mut self, settings: &Settings, interruption: impl Fn() -> Option<Reason>) -> Result<Reason> {
        let mut views = Chore::cheap(FRESHNESS);
        let mut checkpoints =
            settings.checkpoint_every.map_or(Chore::cheap(CHECKPOINT_INTERVAL), Chore::every);
        let reason = loop {
            let converged = self.position.converged.then_some(Reason::Converged);
            let at_limit = (self.position.iteration >= settings.iterations).then_some(Reason::Limit);
            if let Some(reason) = converged.or(at_limit).or_else(&interruption) {
                break reason;
            }
            self.iterate()?;
            views.if_due(|| self.publish_view());
            checkpoints.if_due(|| self.save()).transpose()?;
        };
        self.save()?;
        let warning =
            self.learner.warning().map(|text| format!("chain {}: {text}", self.claim.folder.number));
        self.claim.live().heartbeat.warnings.extend(warning);
        if self.position.iteration > 0 {
            self.publish_last_view()?;
        }
        Ok(reason)
    }

    fn iterate(&mut self) -> Result<()> {
        let iteration = self.position.iteration + 1;
        let start = Instant::now();
        let step = self.learner.iterate().with_context(|| format!("iteration {iteration}"))?;
        let end = Instant::now();
        ensure!(!step.log_likelihood.is_nan(), "iteration {iteration}: the log-likelihood is not a number");
        // Whole nanoseconds, so that the column is not cluttered with rounding.
        let seconds = ((self.position.seconds + (end - start).as_secs_f64()) * 1e9).round() / 1e9;
        let log_likelihood = Some(step.log_likelihood);
        self.position = Position { iteration, seconds, log_likelihood, converged: step.converged };
        if let Some(samples) = &mut self.samples
            && let Some(sample) = self.learner.sample()
        {
            samples.append(iteration, &sample)?;
        }
        let mut live = self.claim.live();
        live.move_to(self.position);
        live.heartbeat.rate = self.rate.tick(end);
        live.trace.as_mut().map_or(Ok(()), |trace| trace.append(iteration, seconds, &step))
    }

    /// The trace and the samples go first, so that they are never behind a checkpoint.
    fn save(&mut self) -> Result<()> {
        if self.saved_iteration != self.position.iteration {
            self.claim.live().trace.as_mut().map_or(Ok(()), TraceWriter::sync)?;
            let samples_length = self.samples.as_mut().map(SampleWriter::sync).transpose()?;
            let checkpoint =
                Checkpoint { position: self.position, learner: self.learner.save()?, samples_length };
            checkpoint.save(&self.claim.folder, &self.claim.owner)?;
            self.saved_iteration = self.position.iteration;
        }
        Ok(())
    }

    /// `export trees` reads `hidden`, so the last one has to be written, and has to last.
    fn publish_last_view(&self) -> Result<()> {
        let view = self.learner.view();
        let hidden = self.learner.hidden().map(with_checksum);
        self.claim.owner.check()?;
        let _ = files::replace_json(&self.claim.folder.view(), &view);
        hidden.map_or(Ok(()), |hidden| files::replace_durably(&self.claim.folder.hidden(), &hidden))
    }

    /// The view is only for show, so a failure to write it does not end the run.
    fn publish_view(&self) {
        let (view, hidden) = (self.learner.view(), self.learner.hidden().map(with_checksum));
        if self.claim.owner.check().is_err() {
            return;
        }
        let _ = files::replace_json(&self.claim.folder.view(), &view);
        if let Some(hidden) = hidden {
            let _ = files::replace(&self.claim.folder.hidden(), &hidden);
        }
    }
}
