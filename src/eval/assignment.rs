//! The heaviest matching of a sparse bipartite graph, by shortest augmenting paths (the Hungarian method).
//!
//! Each row also has a column of its own with weight 0, which stands for staying unmatched. With cost = −weight,
//! the potentials keep `cost − row potential − column potential` at 0 or more, so Dijkstra's search applies.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// `rows[r]` lists the columns of row `r` with their weights.
pub fn heaviest_matching(rows: &[Vec<(usize, u64)>], columns: usize) -> u64 {
    let all = columns + rows.len();
    let edges = |row: usize| {
        rows[row].iter().map(|&(column, weight)| (column, -(weight as i64))).chain([(columns + row, 0)])
    };
    let (mut row_potential, mut column_potential) = (vec![0; rows.len()], vec![0; all]);
    let (mut row_of, mut column_of) = (vec![None; all], vec![None; rows.len()]);
    let (mut distance, mut reached_from) = (vec![i64::MAX; all], vec![0; all]);
    for first in 0..rows.len() {
        let (mut queue, mut touched, mut settled) = (BinaryHeap::new(), Vec::new(), Vec::new());
        let (mut row, mut so_far) = (first, 0);
        let free = loop {
            for (column, cost) in edges(row) {
                let length = so_far + cost - row_potential[row] - column_potential[column];
                if length < distance[column] {
                    (distance[column], reached_from[column]) = (length, row);
                    touched.push(column);
                    // Among equals a free column comes first, which ends the search.
                    queue.push(Reverse((length, row_of[column].is_some(), column)));
                }
            }
            let mut nearest = std::iter::from_fn(|| queue.pop());
            let Reverse((length, _, column)) = nearest
                .find(|&Reverse((length, _, column))| length == distance[column])
                .expect("the first row's own column is free");
            so_far = length;
            let Some(next) = row_of[column] else { break column };
            settled.push((column, next));
            row = next;
        };
        row_potential[first] += so_far;
        for (column, row) in settled {
            row_potential[row] += so_far - distance[column];
            column_potential[column] -= so_far - distance[column];
        }
        let mut next = Some(free);
        while let Some(column) = next {
            row_of[column] = Some(reached_from[column]);
            next = column_of[reached_from[column]].replace(column);
        }
        touched.into_iter().for_each(|column| distance[column] = i64::MAX);
    }
    let matched = |(row, edges): (usize, &Vec<(usize, u64)>)| {
        edges.iter().find(|edge| column_of[row] == Some(edge.0)).map(|edge| edge.1)
    };
    rows.iter().enumerate().filter_map(matched).sum()
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::heaviest_matching;

    fn by_enumeration(rows: &[Vec<(usize, u64)>], taken: u32) -> u64 {
        let Some((first, rest)) = rows.split_first() else { return 0 };
        let open = first.iter().filter(|(column, _)| taken >> column & 1 == 0);
        open.map(|(column, weight)| weight + by_enumeration(rest, taken | 1 << column))
            .fold(by_enumeration(rest, taken), u64::max)
    }

    #[test]
    fn no_matching_is_heavier() {
        let mut random = crate::stats::Random::seed_from_u64(1);
        for _ in 0..500 {
            let (height, width) = (random.random_range(1..7), random.random_range(1..7));
            let mut row = |_| {
                let weights =
                    (0..width).map(|column| (column, random.random_range(0..9_u64).saturating_sub(2)));
                weights.filter(|edge| edge.1 > 0).collect()
            };
            let rows: Vec<Vec<_>> = (0..height).map(&mut row).collect();
            assert_eq!(heaviest_matching(&rows, width), by_enumeration(&rows, 0), "{rows:?}");
        }
    }
}
