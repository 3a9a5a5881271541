//! The data of a vHMM, with its states, orders, confidence and gold labels, as a figure.

use std::ops::Range;

use super::svg::{Figure, Line, WIDTH, colour, columns};
use crate::data::{Corpus, Dataset, Observations, Word};
use crate::learn::vhmm::Labelling;
use crate::plot::{Band, Curve, Scale};

const MOST_CHANNELS: usize = 24;
/// More tokens would overlap.
const MOST_WORDS: usize = 70;
const MOST_IN_A_LEGEND: usize = 24;
const WORDS_OF_A_STATE: usize = 3;

/// `steps` is not empty, and lies within the data.
pub fn draw(title: &str, dataset: &Dataset, labelling: &Labelling, steps: Range<usize>) -> String {
    let mut timeline = Timeline { figure: Figure::new(title), steps };
    let corpus = timeline.data(&dataset.observations).map(|corpus| (corpus, Vec::from_iter(corpus.words())));
    let states = Band::new(labelling.states.clone());
    timeline.band("state", &states, |state| {
        let Some((corpus, words)) = &corpus else { return state.to_string() };
        let held = Band::new(states.places(state).iter().map(|&step| words[step].index() as u32).collect());
        let commonest = held.ranking(&(0..held.labels().len())).into_iter().take(WORDS_OF_A_STATE);
        let spellings: Vec<_> =
            commonest.map(|(word, _)| corpus.spelling(Word::new(word as usize))).collect();
        format!("{state} {}", spellings.join(" "))
    });
    if let Some(gold) = &dataset.gold {
        let labels = Band::new(gold.words().map(|label| label.index() as u32).collect());
        timeline.band("gold label", &labels, |label| gold.spelling(Word::new(label as usize)).to_owned());
    }
    timeline.means("order", |step| labelling.orders[step].into());
    timeline.means("confidence", |step| labelling.confidence[step].into());
    timeline.axis(dataset.times.as_deref());
    timeline.figure.finish()
}

struct Timeline {
    figure: Figure,
    steps: Range<usize>,
}

impl Timeline {
    /// Where a step begins, or any point within one.
    fn place(&self) -> impl Fn(f64) -> f64 + use<> {
        let (first, count) = (self.steps.start as f64, self.steps.len() as f64);
        move |step| (step - first) / count * WIDTH as f64
    }

    /// Returns the corpus, if the data is one.
    fn data<'a>(&mut self, observations: &'a Observations) -> Option<&'a Corpus> {
        let place = self.place();
        match observations {
            Observations::Words(corpus) => {
                if self.steps.len() <= MOST_WORDS {
                    let words = Vec::from_iter(corpus.words());
                    let word =
                        |step: usize| (place(step as f64 + 0.5), corpus.spelling(words[step]).to_owned());
                    self.figure.words(self.steps.clone().map(word));
                }
                Some(corpus)
            }
            Observations::Numbers(table) => {
                for (channel, name) in table.channels.iter().enumerate().take(MOST_CHANNELS) {
                    let curve = Curve::new(table.channel(channel).collect());
                    let middle = |step: usize| place(step as f64 + 0.5);
                    self.figure.curves(
                        name,
                        56.0,
                        &[Line::through("#333".into(), &curve, self.steps.clone(), middle)],
                    );
                }
                None
            }
        }
    }

    /// Each column takes its commonest value.
    fn band(&mut self, caption: &str, band: &Band, name: impl Fn(u32) -> String) {
        let place = self.place();
        let cell = |column: Range<usize>| {
            let stretch = place(column.start as f64)..place(column.end as f64);
            (stretch, colour(band.commonest(&column) as usize))
        };
        self.figure.band(caption, &columns(self.steps.clone()).map(cell).collect::<Vec<_>>());
        let entry = |(value, count): (u32, usize)| {
            let percent = 100.0 * count as f64 / self.steps.len() as f64;
            (colour(value as usize), format!("{} ({percent:.0}%)", name(value)))
        };
        let commonest = band.ranking(&self.steps).into_iter().take(MOST_IN_A_LEGEND);
        let entries: Vec<_> = commonest.map(entry).collect();
        self.figure.legend(&entries);
    }

    fn means(&mut self, caption: &str, value: impl Fn(usize) -> f64) {
        let place = self.place();
        let level = |column: Range<usize>| {
            let mean = column.clone().map(&value).sum::<f64>() / column.len() as f64;
            [column.start, column.end].map(|border| (place(border as f64), mean))
        };
        let points = columns(self.steps.clone()).flat_map(level).collect();
        self.figure.curves(caption, 56.0, &[Line { colour: colour(0), points }]);
    }

    /// Steps count from 1 here.
    fn axis(&mut self, times: Option<&[String]>) {
        let place = self.place();
        let scale = Scale::new((self.steps.start as f64 + 1.0, self.steps.end as f64), 7, 1.0);
        let label = |tick: f64| {
            times.and_then(|times| times.get(tick as usize - 1).cloned()).unwrap_or(tick.to_string())
        };
        let ticks = scale.ticks().filter(|&tick| tick >= 1.0).map(|tick| (place(tick - 0.5), label(tick)));
        self.figure.axis(if times.is_some() { "time" } else { "step" }, ticks);
    }
}
