//! Compares the spectral radius of one component with 1, in whole numbers.
//!
//! For an irreducible M the radius is at most 1 exactly when the leading principal minors of I - M are
//! positive, except that the last is 0 when the radius is 1. Scaling a row changes no sign, so each row is
//! cleared of fractions, and Bareiss's elimination leaves the minors on the diagonal.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::graph::{Components, RuleGraph};
use crate::grammar::Nonterminal;

const MOST_SYMBOLS: usize = 300;
/// In multiplications of machine words.
const BUDGET: u64 = 400_000_000;

type Row = BTreeMap<usize, BigInt>;

/// `None` when the component is too large. `guess` is near the eigenvector, and only saves work.
pub fn compare_with_one(
    graph: &RuleGraph,
    components: &Components,
    component: usize,
    guess: &[f64],
) -> Option<Ordering> {
    let rows: Vec<_> =
        components.members[component].iter().map(|&head| row(graph, components, head)).collect();
    let whole: Vec<_> = guess.iter().map(|value| (value * 2f64.powi(100)) as u128 + 1).collect();
    by_vector(&rows, &vec![1; rows.len()]).or_else(|| by_vector(&rows, &whole)).or_else(|| by_minors(&rows))
}

/// A positive multiple of the head's row of I - M.
fn row(graph: &RuleGraph, components: &Components, head: Nonterminal) -> Row {
    let weights = graph.grammar.exact_weights(head);
    let denominators: BTreeSet<_> = weights.iter().map(BigRational::denom).collect();
    let common = denominators.into_iter().fold(BigInt::one(), |common, denominator| {
        common.clone() * BigRational::new(&common % denominator, denominator.clone()).denom()
    });
    let place = |symbol| components.place_in(components.of(head), symbol);
    let mut row = Row::new();
    for (&rule, weight) in graph.grammar.rules_of(head).iter().zip(&weights) {
        let weight = &common / weight.denom() * weight.numer();
        for child in graph.grammar.rule(rule).children().filter_map(place) {
            *row.entry(child).or_default() -= &weight;
        }
        *row.entry(place(head).expect("a head is in its own component")).or_default() += weight;
    }
    row
}

/// For a positive x, (I - M) x decides the matter unless its entries differ in sign.
fn by_vector(rows: &[Row], vector: &[u128]) -> Option<Ordering> {
    let sign = |row: &Row| row.iter().map(|(&column, entry)| entry * vector[column]).sum::<BigInt>().sign();
    let signs: BTreeSet<_> = rows.iter().map(sign).collect();
    match (signs.contains(&Sign::Plus), signs.contains(&Sign::Minus)) {
        (true, true) => None,
        (true, false) => Some(Ordering::Less),
        (false, true) => Some(Ordering::Greater),
        (false, false) => Some(Ordering::Equal),
    }
}

fn by_minors(rows: &[Row]) -> Option<Ordering> {
    if rows.len() > MOST_SYMBOLS {
        return None;
    }
    let dense =
        |row: &Row| (0..rows.len()).map(|column| row.get(&column).cloned().unwrap_or_default()).collect();
    let mut matrix: Vec<Vec<BigInt>> = rows.iter().map(dense).collect();
    let mut previous = BigInt::one();
    let mut budget = BUDGET;
    // From the last row up, so that what remains is always a leading square.
    while let Some(mut pivot_row) = matrix.pop() {
        let minor = pivot_row.pop()?;
        if matrix.is_empty() {
            return Some(BigInt::zero().cmp(&minor));
        }
        if !minor.is_positive() {
            return Some(Ordering::Greater);
        }
        let cost = 3 * (minor.bits() / 64 + 6).pow(2);
        for row in &mut matrix {
            let below = row.pop()?;
            for (entry, above) in row.iter_mut().zip(&pivot_row) {
                if !entry.is_zero() || !(below.is_zero() || above.is_zero()) {
                    budget = budget.checked_sub(cost)?;
                    *entry = (&*entry * &minor - &below * above) / &previous;
                }
            }
        }
        previous = minor;
    }
    None
}
