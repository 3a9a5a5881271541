//! Tests that drive the binary. They share one executable, which keeps linking short.

mod support;
mod terminal;
