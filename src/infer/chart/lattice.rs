//! The inside pass over a sentence whose words have already been weighed under some nonterminals.

use super::tables::Chart;
use crate::analysis::Structure;
use crate::grammar::{Grammar, Nonterminal};
use crate::infer::EngineError;
use crate::infer::circuit::{Circuit, Leaf};
use crate::infer::number::{Scratch, Single};

pub struct LatticeChart {
    chart: Chart,
    formulas: Vec<f64>,
}

impl LatticeChart {
    /// The grammar has no empty rule. `weights` has one for each rule, in place of its probability.
    pub fn new(grammar: &Grammar, weights: &[f64]) -> Result<Self, EngineError> {
        let mut circuit = Circuit::new();
        let chart = Chart::new(grammar, &Structure::new(grammar), &mut circuit)?;
        let formulas =
            circuit.evaluate(|leaf| if let Leaf::Rule(rule) = leaf { weights[rule.index()] } else { 0.0 });
        Ok(Self { chart, formulas })
    }

    /// Tells each nonterminal that covers the words from a start up to an end, with its weight there.
    /// `readings` gives those that stand directly over the word at a position.
    pub fn inside<R: Iterator<Item = (Nonterminal, f64)>>(
        &self,
        length: usize,
        readings: impl Fn(usize) -> R,
        mut visit: impl FnMut(Nonterminal, [usize; 2], f64),
    ) {
        let Self { chart, formulas } = self;
        let read = |position, cell: &mut [f64]| {
            readings(position)
                .for_each(|(symbol, weight)| cell[chart.entries[symbol.index()] as usize] += weight)
        };
        let mut scratch = Scratch::of_this_thread();
        let cells =
            chart.fill(Single::NEW, formulas, length, read, scratch.slices(chart.inside_sizes(length)), None);
        let items = chart.items_by_slot();
        for span in (1..=length).flat_map(|width| cells.layout.spans(width)) {
            let (slots, values) = cells.live(span);
            for (&slot, &value) in slots.iter().zip(values) {
                if let Some(item) =
                    items[slot as usize].filter(|item| item.index() < chart.binary.nonterminals)
                {
                    visit(Nonterminal::new(item.index()), [span.start, span.end], value);
                }
            }
        }
    }
}
