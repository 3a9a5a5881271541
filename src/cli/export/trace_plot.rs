//! The trace as a figure: a lane for each column, a curve for each chain.

use anyhow::{Result, ensure};

use super::svg::{Figure, Line, WIDTH, colour};
use crate::plot::{Curve, Scale};
use crate::session::Trace;

/// More cannot be told apart.
const MOST_CHAINS: usize = 24;

pub fn draw(title: &str, traces: &[(usize, Trace)]) -> Result<String> {
    let begun: Vec<_> = traces.iter().filter(|(_, trace)| trace.rows() > 0).collect();
    ensure!(
        !begun.is_empty(),
        "the trace has no rows yet; wait for the run, or start it with `espalier resume`"
    );
    let shown = &begun[..begun.len().min(MOST_CHAINS)];
    let last =
        shown.iter().filter_map(|(_, trace)| trace.column("iteration")?.last()).fold(1.0, |a, &b| b.max(a));
    let axis = Scale::new((0.0, last), 10, 1.0);
    let place = |iteration: f64| axis.share(iteration) * WIDTH as f64;

    let mut figure = Figure::new(title);
    for name in shown[0].1.names().iter().filter(|&name| name != "iteration" && name != "seconds") {
        let curve = |(index, (_, trace)): (usize, &&(usize, Trace))| {
            let (iterations, values) = (trace.column("iteration")?, trace.column(name)?);
            let finite = values.iter().map(|&value| if value.is_finite() { value } else { f64::NAN });
            Some(Line::through(colour(index), &Curve::new(finite.collect()), 0..trace.rows(), |row| {
                place(iterations[row])
            }))
        };
        let curves: Vec<_> = shown.iter().enumerate().filter_map(curve).collect();
        figure.curves(name, if name == "log_likelihood" { 220.0 } else { 80.0 }, &curves);
    }
    let caption = match begun.len() - shown.len() {
        0 => "iteration".to_owned(),
        _ => {
            format!("iteration (the first {MOST_CHAINS} of {} chains; --chain draws any other)", begun.len())
        }
    };
    figure.axis(&caption, axis.ticks().map(|tick| (place(tick), tick.to_string())));
    let entry = |(index, (chain, _)): (usize, &&(usize, Trace))| (colour(index), format!("chain {chain}"));
    figure.legend(&shown.iter().enumerate().map(entry).collect::<Vec<_>>());
    Ok(figure.finish())
}
