//! Standardises channels, so that neither their offsets nor their scales matter.

use anyhow::{Context, Result};

use crate::data::Table;
use crate::text::visible;

/// The share of values at each end that is drawn in before the mean and the deviation are taken.
const TAIL: f64 = 0.005;
/// Training takes no value for more deviations than this, so that sums of squares keep their small terms.
const FARTHEST: f64 = 1e4;

struct Channel {
    name: String,
    /// One of the values. Taking it off first is exact, however large their offset.
    median: f64,
    /// From the median.
    mean: f64,
    /// 0 if the channel is flat, or has no values.
    deviation: f64,
}

/// A standardised row has only the channels that vary.
pub struct Units {
    channels: Vec<Channel>,
}

impl Channel {
    fn new(name: &str, mut values: Vec<f64>) -> Self {
        values.sort_unstable_by(f64::total_cmp);
        let median = values.get(values.len() / 2).copied().unwrap_or(0.0);
        let count = values.len() as f64;
        let moments = |tail: f64| {
            let cut = (count * tail) as usize;
            let (low, high) = (*values.get(cut)?, values[values.len() - 1 - cut]);
            // Squares of shares of the range neither overflow nor vanish.
            let range = (high - low).min(f64::MAX);
            let shares =
                values.iter().map(|value| ((value.clamp(low, high) - median) / range).clamp(-1.0, 1.0));
            let mean = shares.clone().sum::<f64>() / count;
            let deviation = (shares.map(|share| (share - mean).powi(2)).sum::<f64>() / count).sqrt() * range;
            (deviation > 0.0).then_some((mean * range, deviation))
        };
        let (mean, deviation) = moments(TAIL).or_else(|| moments(0.0)).unwrap_or((0.0, 0.0));
        Self { name: name.into(), median, mean, deviation }
    }

    fn standardise(&self, value: f64, farthest: f64) -> f64 {
        ((value - self.median - self.mean) / self.deviation).clamp(-farthest, farthest)
    }
}

impl Units {
    pub fn of(table: &Table) -> Self {
        let column = |index| table.values.iter().skip(index).step_by(table.channels.len()).copied();
        let channels = table.channels.iter().enumerate();
        let channels = channels.map(|(index, name)| {
            Channel::new(name, column(index).filter(|value| value.is_finite()).collect())
        });
        Self { channels: channels.collect() }
    }

    fn varying(&self) -> impl Iterator<Item = (usize, &Channel)> {
        self.channels.iter().enumerate().filter(|(_, channel)| channel.deviation > 0.0)
    }

    pub fn width(&self) -> usize {
        self.varying().count()
    }

    /// The rows of the table that these units were made of.
    pub fn standardise(&self, table: &Table) -> Vec<f64> {
        let row = |step| {
            self.varying().map(move |(index, channel)| channel.standardise(table.row(step)[index], FARTHEST))
        };
        (0..table.lengths.iter().sum()).flat_map(row).collect()
    }

    /// What turns the log-density of standardised rows into one in the data's own units.
    pub fn log_stretch(&self, rows: &[f64]) -> f64 {
        let width = self.width();
        let count =
            |place| rows.iter().skip(place).step_by(width).filter(|value| !value.is_nan()).count() as f64;
        self.varying().enumerate().map(|(place, (_, channel))| -count(place) * channel.deviation.ln()).sum()
    }

    /// For a step of other data, gives its standardised row and what turns the log-density of that row
    /// into one in the data's own units. Channels are found by name.
    pub fn converter<'a>(
        &'a self,
        table: &'a Table,
    ) -> Result<impl Fn(usize) -> (Vec<f64>, f64) + Sync + 'a> {
        let find = |(index, channel): (usize, &'a Channel)| {
            let mut places = std::iter::once(index).chain(0..table.channels.len());
            let place = places.find(|&place| table.channels.get(place) == Some(&channel.name)).with_context(
                || {
                    format!(
                        "the data has no channel `{}`; give it the columns that the model was trained on",
                        visible(&channel.name)
                    )
                },
            )?;
            Ok((place, channel, channel.deviation.ln()))
        };
        let sources = self.varying().map(find).collect::<Result<Vec<_>>>()?;
        Ok(move |step| {
            let values = table.row(step);
            let row = sources.iter().map(|&(place, channel, _)| channel.standardise(values[place], 1e100));
            let present = sources.iter().filter(|source| !values[source.0].is_nan());
            (row.collect(), -present.map(|source| source.2).sum::<f64>())
        })
    }

    /// A value for every channel, from a standardised row.
    pub fn values(&self, row: &[f64]) -> Vec<f64> {
        let parts = self.channels.iter().zip(self.lengths(row));
        parts
            .map(|(channel, length)| (channel.median + (channel.mean + length)).clamp(f64::MIN, f64::MAX))
            .collect()
    }

    /// A length for every channel, from standardised ones.
    pub fn lengths(&self, row: &[f64]) -> Vec<f64> {
        let mut lengths = vec![0.0; self.channels.len()];
        for ((index, channel), length) in self.varying().zip(row) {
            lengths[index] = (length * channel.deviation).clamp(f64::MIN, f64::MAX);
        }
        lengths
    }
}
