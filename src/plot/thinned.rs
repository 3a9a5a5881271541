//! A series of any length in bounded room.
//!
//! Neighbouring samples share a bucket, which keeps its first, last, lowest and highest one, so a
//! spike survives any amount of thinning. When the buckets run out, they merge in pairs.

const MOST_BUCKETS: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sample {
    pub iteration: u64,
    pub seconds: f64,
    pub value: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Bucket {
    first: Sample,
    lowest: Sample,
    highest: Sample,
    last: Sample,
    size: usize,
}

impl Bucket {
    fn join(self, later: Self) -> Self {
        Self {
            first: self.first,
            lowest: if later.lowest.value < self.lowest.value { later.lowest } else { self.lowest },
            highest: if later.highest.value > self.highest.value { later.highest } else { self.highest },
            last: later.last,
            size: self.size + later.size,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Thinned {
    buckets: Vec<Bucket>,
    merges: u32,
}

impl Thinned {
    /// Values that are not finite have no place on a plot, and are left out.
    pub fn push(&mut self, sample: Sample) {
        if !sample.value.is_finite() {
            return;
        }
        let single = Bucket { first: sample, lowest: sample, highest: sample, last: sample, size: 1 };
        match self.buckets.last_mut() {
            Some(open) if open.size < 1 << self.merges => *open = open.join(single),
            _ => {
                if self.buckets.len() == MOST_BUCKETS {
                    self.buckets = self.buckets.chunks(2).map(|pair| pair[0].join(pair[1])).collect();
                    self.merges += 1;
                }
                self.buckets.push(single);
            }
        }
    }

    /// The samples kept, in order.
    pub fn samples(&self) -> Vec<Sample> {
        let kept = |bucket: &Bucket| [bucket.first, bucket.lowest, bucket.highest, bucket.last];
        let mut samples: Vec<_> = self.buckets.iter().flat_map(kept).collect();
        samples.sort_by_key(|sample| sample.iteration);
        samples.dedup_by_key(|sample| sample.iteration);
        samples
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_million_rows_shrink_and_keep_their_spikes_and_ends() {
        let mut series = Thinned::default();
        for iteration in 1..=1_000_000 {
            let value = match iteration {
                333_333 => 9.0,
                333_334 => -9.0,
                _ => (iteration as f64).sin(),
            };
            series.push(Sample { iteration, seconds: 0.0, value });
        }
        let kept: Vec<_> = series.samples().iter().map(|sample| sample.iteration).collect();
        assert!(kept.len() <= 4 * MOST_BUCKETS && kept.is_sorted());
        assert!([1, 333_333, 333_334, 1_000_000].iter().all(|iteration| kept.contains(iteration)));
    }
}
