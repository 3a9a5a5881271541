//! The variable-order infinite HMM (Uchiumi and Mochihashi, "Variable Order Infinite Hidden Markov Models").
//!
//! Each step has a hidden state and a hidden order. [`transitions`] says how states follow one another,
//! an [`emission`] how they produce the data, and the [`sampler`] draws both from their posterior.

mod choices;
mod emission;
mod history;
mod letters;
mod predict;
mod sampler;
mod series;
mod start;
mod transitions;
