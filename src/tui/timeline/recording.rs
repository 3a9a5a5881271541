//! A run's data, arranged for drawing. It does not change while the run trains.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use crate::data::{Corpus, Dataset, Observations, Series};
use crate::plot::{Band, Curve, Extent, join};
use crate::text::visible;

const WIDEST_WORD: usize = 20;

/// A word or a gold label for each step.
pub struct Tokens {
    pub band: Band,
    /// Safe to draw.
    pub spellings: Vec<String>,
}

impl Tokens {
    fn new(corpus: &Corpus) -> Self {
        Self {
            band: Band::new(corpus.words().map(|word| word.index() as u32).collect()),
            spellings: corpus.vocabulary().map(|word| visible(word).into_owned()).collect(),
        }
    }

    pub fn at(&self, step: usize) -> &str {
        &self.spellings[self.band.labels()[step] as usize]
    }
}

pub struct Channel {
    pub name: String,
    pub curve: Curve,
    /// Where all values lie but the most extreme. `None` if all are missing.
    usual: Option<Extent>,
}

impl Channel {
    fn new(name: &str, values: Vec<f64>) -> Self {
        let mut present: Vec<f64> = values.iter().copied().filter(|value| !value.is_nan()).collect();
        let (count, tail) = (present.len(), present.len() / 50);
        let mut ranked = |rank| *present.select_nth_unstable_by(rank, f64::total_cmp).1;
        let usual = (count > 0).then(|| (ranked(tail), ranked(count - 1 - tail)));
        Self { name: visible(name).into_owned(), curve: Curve::new(values), usual }
    }

    /// The vertical scale for these steps. Outliers elsewhere do not squash it, nor does a quiet stretch blow up its noise.
    pub fn scale(&self, steps: Range<usize>) -> Option<Extent> {
        let usual = self.usual?;
        Some(self.curve.extent(steps).map_or(usual, |own| join(own, usual)))
    }
}

pub struct Recording {
    pub series: Series,
    pub words: Option<Tokens>,
    pub channels: Vec<Channel>,
    pub gold: Option<Tokens>,
    times: Option<Vec<String>>,
}

impl Recording {
    pub fn new(dataset: &Dataset) -> Self {
        let (words, channels) = match &dataset.observations {
            Observations::Words(corpus) => (Some(Tokens::new(corpus)), Vec::new()),
            Observations::Numbers(table) => {
                let channel =
                    |(index, name): (usize, &String)| Channel::new(name, table.channel(index).collect());
                (None, table.channels.iter().enumerate().map(channel).collect())
            }
        };
        Self {
            series: Series::from_lengths(dataset.observations.lengths()),
            words,
            channels,
            gold: dataset.gold.as_ref().map(Tokens::new),
            times: dataset.times.clone(),
        }
    }

    /// Whether a sequence starts at one of these steps.
    pub fn has_border(&self, steps: &Range<usize>) -> bool {
        self.series.around(steps.end - 1).start >= steps.start
    }

    pub fn time(&self, step: usize) -> Option<String> {
        Some(visible(self.times.as_ref()?.get(step)?).into_owned())
    }

    /// The cells that a step takes when it is spelled out.
    pub fn width_of(&self, step: usize) -> u16 {
        let Some(words) = &self.words else { return 4 };
        let gold = self.gold.as_ref().map_or(0, |gold| gold.at(step).width());
        words.at(step).width().max(gold).clamp(1, WIDEST_WORD) as u16 + 1
    }
}
