//! How well two clusterings agree.

use std::collections::BTreeMap;

use ndarray::ArrayView2;

use crate::Error;
use crate::error::{check_sample, same_length};

/// The adjusted Rand index: 1 if two labellings group the same things together, and 0 on average if they are unrelated.
///
/// Hubert and Arabie (1985), [Comparing partitions](https://doi.org/10.1007/BF01908075).
///
/// # Errors
/// If they differ in length.
pub fn adjusted_rand_index(first: &[usize], second: &[usize]) -> Result<f64, Error> {
    same_length("the labels of two clusterings", first.len(), second.len())?;
    let pairs_within = |label: fn((&usize, &usize)) -> (usize, usize)| {
        let mut counts = BTreeMap::<(usize, usize), f64>::new();
        for labels in first.iter().zip(second) {
            *counts.entry(label(labels)).or_default() += 1.0;
        }
        counts.values().map(|count| count * (count - 1.0) / 2.0).sum::<f64>()
    };
    let (both, in_first, in_second) = (
        pairs_within(|(&a, &b)| (a, b)),
        pairs_within(|(&a, _)| (a, 0)),
        pairs_within(|(_, &b)| (0, b)),
    );
    let (expected, most) =
        (in_first * in_second / pairs_within(|_| (0, 0)).max(1.0), (in_first + in_second) / 2.0);
    Ok(if most == expected { 1.0 } else { (both - expected) / (most - expected) })
}

/// For each row of a square matrix a column of its own, so that the chosen cells have the largest sum. This is the Hungarian
/// method, and costs O(rows³).
///
/// ```
/// use chronnectome_stats::{best_matching, ndarray::array};
///
/// assert_eq!(best_matching(array![[0.9, 0.8], [0.7, 0.1]].view())?, [1, 0]);
/// # Ok::<(), chronnectome_stats::Error>(())
/// ```
///
/// # Errors
/// If the matrix is not square, or a cell is not finite.
pub fn best_matching(scores: ArrayView2<f64>) -> Result<Vec<usize>, Error> {
    let size = scores.nrows();
    same_length("the rows and the columns of the scores", size, scores.ncols())?;
    check_sample("the scores", &scores.iter().copied().collect::<Vec<_>>(), 0)?;
    // One more column holds each new row until a chain of swaps has found it a place.
    let (mut row_prices, mut column_prices, mut owners) =
        (vec![0.0; size], vec![0.0; size + 1], vec![None; size + 1]);
    for new_row in 0..size {
        let (mut costs, mut before, mut is_reached, mut column) =
            (vec![f64::INFINITY; size], vec![size; size], vec![false; size + 1], size);
        owners[size] = Some(new_row);
        while let Some(row) = owners[column] {
            is_reached[column] = true;
            for other in (0..size).filter(|&other| !is_reached[other]) {
                let cost = -scores[(row, other)] - row_prices[row] - column_prices[other];
                if cost < costs[other] {
                    (costs[other], before[other]) = (cost, column);
                }
            }
            column = (0..size)
                .filter(|&other| !is_reached[other])
                .min_by(|&a, &b| costs[a].total_cmp(&costs[b]))
                .expect("a column is free");
            let step = costs[column];
            for other in 0..=size {
                match owners[other].filter(|_| is_reached[other]) {
                    Some(row) => {
                        (row_prices[row], column_prices[other]) =
                            (row_prices[row] + step, column_prices[other] - step)
                    }
                    None => costs[other] -= step,
                }
            }
        }
        while column != size {
            owners[column] = owners[before[column]];
            column = before[column];
        }
    }
    Ok((0..size)
        .filter_map(|row| owners[..size].iter().position(|owner| *owner == Some(row)))
        .collect())
}
