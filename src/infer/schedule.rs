//! Runs a kernel over a corpus: which sentences share a vector, which arithmetic they get, and how
//! threads share the work.
//!
//! The cuts and the order of the sums depend on the data alone, so the result is the same to the last
//! bit on any number of threads.

use pulp::{Arch, Simd, WithSimd};

use super::kernel::{Kernel, MOST_LANES};
use super::number::{Arithmetic, Plain, Ranged, Real, Single, Wide};
use super::sentences::Sentence;
use crate::memory::Bytes;

/// Longer sentences nearly always underflow in `f64`, so they skip that attempt.
const LONGEST_PLAIN: usize = 600;
/// Fewer sentences than this are faster one by one.
const FEWEST_IN_LANES: usize = 3;
const RANGED_LANES: usize = 8;
/// Sentences whose batch would need more memory go one by one.
const MOST_BYTES_IN_LANES: u64 = 256 << 20;
const MOST_TASKS: f64 = 256.0;
/// In multiplications: enough work to pay for handing a task to another thread.
const SMALLEST_TASK: f64 = 200_000.0;

pub struct Schedule<'a, K> {
    pub kernel: &'a K,
    /// The value of every formula, in both precisions.
    pub wide: &'a [Wide],
    pub plain: &'a [f64],
    pub limit: Bytes,
    pub counting: bool,
    pub arch: Arch,
}

pub struct Outcome {
    pub log_probabilities: Vec<f64>,
    /// The expected uses of each formula; empty unless counting.
    pub uses: Vec<f64>,
}

/// The memory that one thread needs at least for a sentence of this length.
pub fn least_memory(kernel: &impl Kernel, length: usize) -> Bytes {
    Bytes((kernel.values_held(length) * size_of::<Wide>() as f64) as u64)
}

impl<K: Kernel> Schedule<'_, K> {
    /// `sentences` are sorted by length.
    pub fn run(&self, sentences: &[Sentence]) -> Outcome {
        let sentences: Vec<&Sentence> = sentences.iter().collect();
        let longest = sentences.last().map_or(0, |sentence| sentence.tokens.len());
        let alone = least_memory(self.kernel, longest).0;
        let per_thread = alone.max(alone.saturating_mul(RANGED_LANES as u64).min(MOST_BYTES_IN_LANES));
        self.run_tasks(&self.tasks(&sentences), self.limit.0 / per_thread.max(1))
    }

    fn tasks<'s>(&self, mut sentences: &'s [&'s Sentence]) -> Vec<&'s [&'s Sentence]> {
        // All lanes run as long as the last. Other threads wait while this is done, so it is kept short.
        let cost =
            |batch: &[&Sentence]| batch.len() as f64 * self.kernel.cost(batch[batch.len() - 1].tokens.len());
        let total: f64 = sentences.chunks(MOST_LANES).map(cost).sum();
        // Each task ends with a sum over all formulas, which must stay a small part of it.
        let target = (total / MOST_TASKS).max(SMALLEST_TASK).max(200.0 * self.plain.len() as f64);
        let mut tasks = Vec::new();
        while !sentences.is_empty() {
            let (mut size, mut work) = (0, 0.0);
            while size < sentences.len() && work < target {
                let batch = self.next_batch(&sentences[size..], RANGED_LANES * K::VECTORS);
                size += batch.len();
                work += cost(batch);
            }
            tasks.extend(sentences.split_off(..size));
        }
        tasks
    }

    /// `workers` is how many threads fit in the memory limit.
    fn run_tasks(&self, tasks: &[&[&Sentence]], workers: u64) -> Outcome {
        if tasks.len() <= 1 {
            return self
                .arch
                .dispatch(Task { schedule: self, sentences: tasks.first().copied().unwrap_or(&[]) });
        }
        let (first, second) = tasks.split_at(tasks.len() / 2);
        let (mut outcome, rest) = if workers > 1 && rayon::current_num_threads() > 1 {
            rayon::join(
                || self.run_tasks(first, workers / 2),
                || self.run_tasks(second, workers - workers / 2),
            )
        } else {
            (self.run_tasks(first, 1), self.run_tasks(second, 1))
        };
        outcome.log_probabilities.extend(rest.log_probabilities);
        outcome.uses.iter_mut().zip(rest.uses).for_each(|(sum, term)| *sum += term);
        outcome
    }

    /// The leading sentences that are near enough in length to share `lanes`; at least one.
    fn next_batch<'s>(&self, sentences: &'s [&'s Sentence], lanes: usize) -> &'s [&'s Sentence] {
        let longest = 2 * sentences[0].tokens.len() + 4;
        let most_bytes = MOST_BYTES_IN_LANES.min(self.limit.0) / RANGED_LANES as u64;
        let batch = &sentences[..lanes.min(sentences.len())];
        let fits = |sentence: &&Sentence| {
            let length = sentence.tokens.len();
            length <= longest && least_memory(self.kernel, length).0 <= most_bytes
        };
        let size = if fits(&batch[batch.len() - 1]) { batch.len() } else { batch.partition_point(fits) };
        let worthwhile = size >= FEWEST_IN_LANES.min(lanes) && self.kernel.suits_lanes();
        &sentences[..if worthwhile { size } else { 1 }]
    }

    /// Runs `many` where sentences can share lanes and `one` where not. None stands for underflow.
    fn attempt<Many: Arithmetic<Weight: Real>>(
        &self,
        (many, one): (Many, impl Arithmetic<Weight = Many::Weight>),
        weights: &[Many::Weight],
        mut sentences: &[&Sentence],
        uses: &mut [f64],
    ) -> Vec<Option<f64>> {
        let mut results = Vec::with_capacity(sentences.len());
        while !sentences.is_empty() {
            let batch = self.next_batch(sentences, Many::LANES.min(MOST_LANES));
            let uses = self.counting.then_some(&mut *uses);
            let probabilities = match batch.len() {
                1 => self.kernel.run(one, weights, batch, uses),
                _ => self.kernel.run(many, weights, batch, uses),
            };
            let logarithm =
                |probability: &Many::Weight| probability.is_trusted().then(|| probability.to_wide().ln());
            results.extend(probabilities[..batch.len()].iter().map(logarithm));
            sentences = &sentences[batch.len()..];
        }
        results
    }
}

struct Task<'a, K> {
    schedule: &'a Schedule<'a, K>,
    sentences: &'a [&'a Sentence],
}

impl<K: Kernel> WithSimd for Task<'_, K> {
    type Output = Outcome;

    fn with_simd<S: Simd>(self, simd: S) -> Outcome {
        let Self { schedule, sentences } = self;
        let Schedule { wide, plain, .. } = *schedule;
        let mut uses = vec![0.0; if schedule.counting { plain.len() } else { 0 }];
        let short =
            &sentences[..sentences.partition_point(|sentence| sentence.tokens.len() <= LONGEST_PLAIN)];
        let mut results = if const { K::VECTORS == 1 } {
            schedule.attempt((Plain::<S, 1>(simd), Single::NEW), plain, short, &mut uses)
        } else {
            schedule.attempt((Plain::<S, 2>(simd), Single::NEW), plain, short, &mut uses)
        };
        results.resize(sentences.len(), None);

        let undecided = sentences.iter().zip(&results).filter(|(_, result)| result.is_none());
        let undecided: Vec<&Sentence> = undecided.map(|(sentence, _)| *sentence).collect();
        let ranged = (Ranged::<S, RANGED_LANES>(simd), Ranged::<_, 1>(pulp::Scalar));
        let mut decided = schedule.attempt(ranged, wide, &undecided, &mut uses).into_iter().flatten();
        let log_probabilities =
            results.into_iter().filter_map(|result| result.or_else(|| decided.next())).collect();
        Outcome { log_probabilities, uses }
    }
}
