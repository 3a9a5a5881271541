//! Tests that drive the binary. They share one executable, which keeps linking short.

mod check;
mod completions;
mod convert;
mod em;
mod em_priors;
mod em_untied;
mod estimate;
mod eval_brackets;
mod eval_tags;
mod examples;
mod inputs;
mod limits;
mod manual;
mod parse;
mod score;
mod sessions;
mod support;
mod terminal;
mod usage;
mod vhmm_using;
