//! What `train` and `resume` share: a run in the foreground with its progress bar, or in the background.

use std::io::Write;

use anyhow::Result;
use clap::builder::RangedU64ValueParser;

use super::progress::ProgressLine;
use super::{Context, Outcome, output, report};
use crate::session::{Plan, Problem, Reason, Runner, Session, State, Status};

/// Up to what a trace's numbers hold exactly.
pub fn iterations() -> RangedU64ValueParser {
    RangedU64ValueParser::new().range(1..=1 << f64::MANTISSA_DIGITS)
}

pub fn detach(session: &Session, plan: Plan, context: &Context) -> Result<Outcome> {
    let mut flags = context.resource_flags.clone();
    flags.extend(plan.chain.map(|chain| format!("--chain={chain}")));
    flags.extend(plan.iterations.map(|total| format!("--iterations={total}")));
    session.start_runner(&flags)?;
    report::location(session, context)?;
    context.note(format_args!("Follow it with: {}", report::command("watch", session)));
    Ok(Outcome::Success)
}

/// Does the work, if there is any, and says how the session stands.
pub fn attend(session: &Session, work: Option<(Runner, Problem)>, context: &Context) -> Result<Outcome> {
    let mut outcome = Outcome::Success;
    if let Some((runner, problem)) = work {
        let known = [runner.warnings(), &session.warnings()].concat();
        let bar = ProgressLine::new(context.quiet);
        let ended = runner.run(&problem, |status| show(&bar, status));
        drop(bar);
        session.warnings().iter().filter(|new| !known.contains(new)).for_each(|new| context.warn(new));
        if let Some(message) = ended?.message {
            output::to_stderr(format_args!("error: the run failed: {message}"));
            outcome = Outcome::Failure;
        }
    }
    if outcome == Outcome::Failure && !Session::is_session(session.path()) {
        return Ok(outcome);
    }
    let status = session.status();
    let mut out = output::stdout();
    // A failed run keeps its exit code even if nobody is reading.
    let written = report::summary(&mut out, session, &status, context).and_then(|()| Ok(out.flush()?));
    if outcome == Outcome::Success {
        written?;
    }
    match (status.state, status.reason) {
        (State::Stopped, _) => {
            context.note(format_args!("Continue with: {}", report::command("resume", session)))
        }
        (_, Some(Reason::Limit)) => {
            let more = status.iteration.saturating_mul(2);
            context.note(format_args!(
                "Go further with: {} --iterations {more}",
                report::command("resume", session)
            ));
        }
        _ => {}
    }
    Ok(outcome)
}

fn show(bar: &ProgressLine, status: &Status) {
    let mut parts = vec![match status.chains.len() {
        1 => format!("{}/{}", status.iteration, status.total),
        all => {
            format!("{}/{all} chains", status.chains.iter().filter(|c| c.state == State::Finished).count())
        }
    }];
    parts.extend(report::pace(status));
    let best = status.chains.iter().filter_map(|chain| chain.log_likelihood).reduce(f64::max);
    parts.extend(best.map(|best| format!("log L {best:.4}")));
    bar.show(status.progress(), &parts.join(", "));
}
