//! How a session is described, in words and as JSON.

use std::io::Write;

use anyhow::Result;
use indicatif::HumanDuration;
use serde_json::{Value, json};

use super::{Context, output};
use crate::session::{ChainStatus, Reason, Session, State, Status};
use crate::text::{counted, visible};

/// Prints where a session is: just its path, which a script can capture, or its status as JSON.
pub fn location(session: &Session, context: &Context) -> Result<()> {
    let mut out = output::stdout();
    if context.json {
        output::json_line(&mut out, &json(session, &session.status())?)?;
    } else {
        writeln!(out, "{}", name(session))?;
    }
    Ok(out.flush()?)
}

/// One line; for a sampler, also whether its chains agree.
pub fn summary(out: &mut impl Write, session: &Session, status: &Status, context: &Context) -> Result<()> {
    if context.json {
        return Ok(output::json_line(out, &json(session, status)?)?);
    }
    let best = session.best_chain()?;
    let chain = &status.chains[best];
    let (name, state) = (name(session), state(status.state, status.reason));
    match status.chains.len() {
        1 => write!(out, "{name}: {state}, iteration {} of {}", status.iteration, status.total)?,
        all => {
            write!(out, "{name}: {state}, {all} chains")?;
            if chain.log_likelihood.is_some() {
                write!(
                    out,
                    "; the best is chain {best}, {}",
                    counted(chain.iteration as usize, "iteration")
                )?;
            }
        }
    }
    let log_likelihood = chain.log_likelihood.map(|value| format!("log-likelihood {value}"));
    log_likelihood.into_iter().chain(pace(status)).try_for_each(|part| write!(out, ", {part}"))?;
    writeln!(out)?;
    if let Some(agreement) = session.agreement(status.state)?.filter(|_| status.iteration > 0) {
        agreement
            .figures()
            .into_iter()
            .chain([agreement.verdict()])
            .try_for_each(|line| writeln!(out, "{line}"))?;
    }
    Ok(())
}

fn json(session: &Session, status: &Status) -> Result<Value> {
    let chain = |(number, chain): (usize, &ChainStatus)| {
        json!({
            "chain": number,
            "state": chain.state,
            "iteration": chain.iteration,
            "reason": chain.reason,
            "message": chain.message,
            "seconds": chain.seconds,
            "log_likelihood": chain.log_likelihood,
            "host": chain.process.as_ref().map(|process| &process.host),
            "pid": chain.process.as_ref().map(|process| process.pid),
        })
    };
    let best = Some(session.best_chain()?).filter(|&best| status.chains[best].iteration > 0);
    let agreement = session.agreement(status.state)?;
    let convergence = agreement.and_then(|agreement| agreement.convergence.ok());
    Ok(json!({
        "session": session.path().to_string_lossy(),
        "method": session.settings().method.name(),
        "state": status.state,
        "iteration": status.iteration,
        "iterations": status.total,
        "reason": status.reason,
        "message": status.message,
        "log_likelihood": best.and_then(|best| status.chains[best].log_likelihood),
        "best_chain": best,
        "rhat": convergence.and_then(|found| found.rhat),
        "ess_bulk": convergence.map(|found| found.ess_bulk),
        "ess_tail": convergence.map(|found| found.ess_tail),
        "acceptance": agreement.and_then(|agreement| agreement.acceptance),
        "iterations_per_second": status.rate,
        "seconds_left": status.time_left.map(|left| left.as_secs_f64()),
        "seed": session.settings().seed,
        "chains": status.chains.iter().enumerate().map(chain).collect::<Value>(),
        "warnings": session.warnings(),
    }))
}

/// `finished (converged)`.
pub fn state(state: State, reason: Option<Reason>) -> String {
    reason
        .filter(|&reason| reason != Reason::Error)
        .map_or(state.to_string(), |why| format!("{state} ({why})"))
}

/// The rate and the time left, while running.
pub fn pace(status: &Status) -> Option<String> {
    let rate = match status.rate? {
        rate if rate >= 10.0 => format!("{rate:.0} it/s"),
        rate if rate >= 1.0 => format!("{rate:.1} it/s"),
        rate => format!("{:.1} s/it", rate.recip()),
    };
    Some(format!("{rate}, {} left", HumanDuration(status.time_left?)))
}

pub fn name(session: &Session) -> String {
    visible(&session.path().to_string_lossy()).into_owned()
}

/// A command on this session that can be pasted into a shell.
pub fn command(verb: &str, session: &Session) -> String {
    let path = session.path().to_string_lossy();
    let here = if path.starts_with('-') { "./" } else { "" };
    format!("espalier {verb} {here}{}", shlex::try_quote(&path).unwrap_or_default())
}
