//! Working memory that each thread keeps between batches, so that iterations cause no page faults.

use std::cell::Cell;

use bytemuck::Pod;

const CACHE_LINE: usize = 64;
/// One huge sentence should not hold its memory for the rest of a run.
const MOST_BYTES_KEPT: usize = 256 << 20;

thread_local! {
    static KEPT: Cell<Vec<u8>> = const { Cell::new(Vec::new()) };
}

pub struct Scratch(Vec<u8>);

impl Scratch {
    pub fn of_this_thread() -> Self {
        Self(KEPT.take())
    }

    /// Slices of the given lengths, with whatever they last held.
    pub fn slices<T: Pod, const COUNT: usize>(&mut self, lengths: [usize; COUNT]) -> [&mut [T]; COUNT] {
        let bytes = lengths.iter().sum::<usize>() * size_of::<T>();
        if self.0.len() < bytes + CACHE_LINE {
            self.0 = Vec::new();
            // Zeroed pages cost nothing until they are touched, so there is room to grow for free.
            self.0 = vec![0; bytes + bytes.min(MOST_BYTES_KEPT / 8) + CACHE_LINE];
        }
        let start = self.0.as_ptr().align_offset(CACHE_LINE);
        let mut rest: &mut [T] = bytemuck::cast_slice_mut(&mut self.0[start..start + bytes]);
        lengths.map(|length| rest.split_off_mut(..length).expect("the lengths were summed above"))
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        if self.0.len() <= MOST_BYTES_KEPT {
            KEPT.set(std::mem::take(&mut self.0));
        }
    }
}
