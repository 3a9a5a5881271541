//! What can be done to a run. Each may wait for the disk or a process, and ends in a request.

use std::path::Path;
use std::sync::Arc;

use anyhow::Result;

use crate::grammar::write_pcfg;
use crate::session::{Reason, Role, Session, State};
use crate::tui::commands::{Command, ViewId};
use crate::tui::inherited::inherited;
use crate::tui::view::{Intervals, News, Request, Target};

pub type Action = fn(&Session, &str) -> Result<Request>;

pub fn carry_out(action: Action, path: &Path, name: &str) -> Request {
    let outcome = Session::open(path).and_then(|session| action(&session, name));
    outcome.unwrap_or_else(|error| Request::Complain(format!("{error:#}")))
}

pub fn stop_or_resume(session: &Session, name: &str) -> Result<Request> {
    let status = session.status();
    Ok(Request::Say(match status.state {
        State::Running => {
            session.request_stop()?;
            format!("{name} saves and stops after this iteration. Space resumes it.")
        }
        State::Finished if status.reason == Some(Reason::Converged) => {
            format!("{name} has converged. Press w to export its grammar, or n for a new run.")
        }
        State::Finished => return Ok(Request::Extend(session.path().to_owned(), status.total)),
        State::Prepared | State::Stopped | State::Failed | State::Lost => {
            session.start_runner(&inherited().resource_flags)?;
            format!("Resumed {name}.")
        }
    }))
}

/// The learned grammar; for a tree insertion grammar, which view 1 cannot hold, its derivations.
pub fn open_result(session: &Session, name: &str) -> Result<Request> {
    if session.settings().method.is_tig() {
        let run = Request::Announce(News::Run(session.path().to_owned()));
        return Ok(Request::All(vec![run, Request::Perform(Command::Show(ViewId::Trees))]));
    }
    open_grammar(session, name)
}

pub fn parse_with(session: &Session, name: &str) -> Result<Request> {
    Ok(Request::All(vec![open_grammar(session, name)?, Request::Perform(Command::Show(ViewId::Trees))]))
}

pub fn open_grammar(session: &Session, name: &str) -> Result<Request> {
    let learned = session.learned_rules(None)?;
    let mut text = format!("# Learned by chain {} in {} iterations.\n", learned.chain, learned.iteration);
    text.extend(learned.warning.map(|warning| format!("# {warning}\n")));
    text += &write_pcfg(&learned.value.grammar);
    let intervals =
        learned.value.intervals().map(|bounds| Intervals { grammar: learned.value.grammar, bounds });
    let mut requests = Vec::from_iter(intervals.map(|all| Request::Announce(News::Intervals(Arc::new(all)))));
    requests.push(Request::Announce(News::Learned(session.path().to_owned())));
    requests.push(Request::Open(Target::GrammarText { name: format!("{name} (learned)"), text }));
    let settings = session.settings();
    let corpus = settings.inputs.iter().find(|input| input.role == Role::Data);
    requests.extend(
        corpus.map(|input| Request::Announce(News::Corpus(session.path().join(&input.copy), settings.text))),
    );
    Ok(Request::All(requests))
}
