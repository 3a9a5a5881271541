//! The time of an EM iteration on one sentence against its length, on both engines, as a table and a plot.

use std::fmt::Write;
use std::fs;
use std::path::Path;

use anyhow::Result;

use crate::grammars::bear;
use crate::ourselves::folder_with;
use crate::programs::train;

const LENGTHS: [usize; 11] = [10, 30, 100, 300, 1000, 3000, 10_000, 30_000, 100_000, 300_000, 1_000_000];
/// Each with its longest sentence and its colour.
const ENGINES: [(&str, usize, &str); 2] = [("linear", 1_000_000, "#3b6fb6"), ("chart", 1000, "#d4444a")];

pub fn table(data: &Path) -> Result<()> {
    let text = fs::read_to_string(data.join("data/brent/br-text.txt"))?;
    let (grammar, words): (_, Vec<&str>) = (bear(&text), text.split_whitespace().collect());
    println!("\n| Engine | Words | Seconds a sentence | Peak MB |\n|---|--:|--:|--:|");
    let mut curves = String::new();
    for (engine, longest, colour) in ENGINES {
        let mut points = Vec::new();
        for length in LENGTHS.into_iter().filter(|&length| length <= longest) {
            // Short sentences come many to a corpus, so that the cost of an iteration itself is spread thin.
            let count = (if engine == "chart" { 1_000_000 / length.pow(3) } else { 30_000 / length }).max(1);
            let line = |first: usize| {
                words.iter().cycle().skip(first * 11).take(length).copied().collect::<Vec<_>>().join(" ")
                    + "\n"
            };
            let folder = folder_with(&grammar, &(0..count).map(line).collect::<String>())?;
            let run = train(
                folder.path(),
                &format!("em grammar.pcfg corpus.txt --tolerance 0 --iterations 3 --engine {engine}"),
            )?;
            let seconds = run.seconds / count as f64;
            println!("| {engine} | {length} | {seconds:.2e} | {:.0} |", run.peak_megabytes);
            points.push((x((length as f64).log10()), y(seconds.log10())));
        }
        let line: String = points.iter().map(|(x, y)| format!("{x:.0},{y:.0} ")).collect();
        writeln!(curves, r#"<polyline points="{line}" fill="none" stroke="{colour}" stroke-width="2"/>"#)?;
        points.iter().try_for_each(|(x, y)| {
            writeln!(curves, r#"<circle cx="{x:.0}" cy="{y:.0}" r="3" fill="{colour}"/>"#)
        })?;
        let (x, y) = points[points.len() - 1];
        writeln!(curves, r#"<text x="{:.0}" y="{:.0}" fill="{colour}">{engine}</text>"#, x + 8.0, y + 4.0)?;
    }
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join("length.svg");
    fs::write(&file, figure(&curves)?)?;
    println!("\nThe plot is {}", file.display());
    Ok(())
}

/// Both axes are in powers of ten.
fn x(power: f64) -> f64 {
    80.0 + 96.0 * (power - 1.0)
}

fn y(power: f64) -> f64 {
    40.0 + 36.0 * (1.0 - power)
}

fn figure(curves: &str) -> Result<String> {
    let mut svg = r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 630 380" width="630" font-family="sans-serif" font-size="13">"#.to_owned();
    svg += "\n<rect width=\"630\" height=\"380\" fill=\"white\"/>\n";
    let times = ["100 ns", "1 µs", "10 µs", "100 µs", "1 ms", "10 ms", "100 ms", "1 s", "10 s"];
    for (time, y) in times.iter().zip((-7..).map(|power| y(power.into()))) {
        writeln!(
            svg,
            r##"<path d="M80 {y}H560" stroke="#ddd"/><text x="72" y="{}" text-anchor="end">{time}</text>"##,
            y + 4.0
        )?;
    }
    let lengths = ["10", "100", "1,000", "10,000", "100,000", "1,000,000"];
    for (length, x) in lengths.iter().zip((1..).map(|power| x(power.into()))) {
        writeln!(
            svg,
            r##"<path d="M{x} 40V328" stroke="#ddd"/><text x="{x}" y="346" text-anchor="middle">{length}</text>"##
        )?;
    }
    svg += "<text x=\"80\" y=\"22\">Time of an EM iteration for one sentence</text>\n";
    svg += "<text x=\"320\" y=\"368\" text-anchor=\"middle\">words in the sentence</text>\n";
    Ok(svg + curves + "</svg>\n")
}
