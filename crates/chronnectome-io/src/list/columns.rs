//! Which columns of a list are its nodes, its time and its weight.

use crate::Columns;
use crate::error::{Outcome, bail, quoted};
use crate::table::cell::{self, Kind};
use crate::table::{Records, Table};

pub(super) const SOURCE_NAMES: &[&str] =
    &["i", "source", "src", "from", "node1", "nodea", "u", "a", "id1", "sender", "roi1", "region1"];
pub(super) const TARGET_NAMES: &[&str] =
    &["j", "target", "dst", "to", "node2", "nodeb", "v", "b", "id2", "receiver", "roi2", "region2"];
pub(super) const TIME_NAMES: &[&str] = &[
    "t",
    "time",
    "timestamp",
    "step",
    "timestep",
    "onset",
    "frame",
    "datetime",
    "date",
    "day",
    "window",
    "volume",
];
const WEIGHT_NAMES: &[&str] = &[
    "weight",
    "w",
    "correlation",
    "r",
    "value",
    "z",
    "rho",
    "fc",
    "count",
    "intensity",
    "score",
    "beta",
    "coef",
    "coefficient",
    "similarity",
];
/// Parts of longer names, such as `edge_weight`.
const WEIGHT_WORDS: &[&str] = &["weight", "strength", "corr", "connectivity", "fisher"];

/// Enough rows to see what a column holds.
const SAMPLE_ROWS: usize = 1000;

pub(super) struct Fields {
    pub(super) ends: [usize; 2],
    pub(super) time: usize,
    pub(super) weight: Option<usize>,
    /// A fourth and last column without a name, which may be weights or may be nothing to us.
    pub(super) unnamed: Option<usize>,
}

impl Fields {
    pub(super) fn of(records: &Records<3>, given: Option<Columns>) -> Outcome<Self> {
        let named_weight = weight_column(records);
        let ([source, target, time], weight) = match (records.named, given) {
            (Some(named), Some(given))
                if (named[2] < named[0]) != (given == Columns::TimeFirst) =>
            {
                bail!(
                    Columns,
                    "the header has the time in column {}, but the given order does not",
                    named[2] + 1
                )
            }
            (Some(named), _) => (named, named_weight),
            (None, Some(Columns::TimeThenWeight)) if named_weight.is_none() => ([0, 1, 2], Some(3)),
            (None, Some(Columns::WeightThenTime)) if named_weight.is_none() => ([0, 1, 3], Some(2)),
            (None, _) => (by_position(records, given, named_weight)?, named_weight),
        };
        if let Some(date) =
            records.column(&["date"]).filter(|date| ![source, target, time].contains(date))
            && records
                .rows()
                .take(SAMPLE_ROWS)
                .flatten()
                .all(|row| cell::number(row.cell(time)).is_some_and(|value| value <= 24.0))
        {
            bail!(
                "column {} has dates, and column {} may have the hours: join them into one, or remove one",
                date + 1,
                time + 1
            );
        }
        let may_hide_weights =
            weight.is_none() && records.width() == 4 && records.name(3).is_none();
        Ok(Self { ends: [source, target], time, weight, unnamed: may_hide_weights.then_some(3) })
    }
}

pub(super) fn weight_column<const FIELDS: usize>(records: &Records<FIELDS>) -> Option<usize> {
    let has_word = |&column: &usize| {
        records
            .name(column)
            .is_some_and(|name| WEIGHT_WORDS.iter().any(|word| cell::folded(name).contains(word)))
    };
    records
        .column(&["weight"])
        .or((0..records.width()).find(has_word))
        .or(records.column(WEIGHT_NAMES))
}

/// The names of the columns that are not among `used`.
pub(super) fn ignored<const FIELDS: usize>(
    records: &Records<FIELDS>,
    used: &[usize],
) -> Vec<String> {
    let describe =
        |column: usize| records.name(column).map_or(format!("column {}", column + 1), quoted);
    (0..records.width()).filter(|column| !used.contains(column)).map(describe).collect()
}

/// The nodes' and the time's columns, where a header names only some of them, or none.
fn by_position(
    records: &Records<3>,
    given: Option<Columns>,
    weight: Option<usize>,
) -> Outcome<[usize; 3]> {
    let free: Vec<usize> = (0..4).filter(|&column| Some(column) != weight).collect();
    let (time_last, time_first) = ([free[0], free[1], free[2]], [free[1], free[2], free[0]]);
    if weight.is_some() && records.width() < 4 {
        bail!("its header names a weight, but it has no column for the time");
    }
    let named_time = records.column(TIME_NAMES);
    let named_ends = records.column(SOURCE_NAMES).zip(records.column(TARGET_NAMES));
    let agrees = |[source, target, time]: [usize; 3]| {
        named_time.is_none_or(|named| named == time)
            && named_ends.is_none_or(|(a, b)| [a.min(b), a.max(b)] == [source, target])
    };
    let mut fitting = match given {
        Some(Columns::TimeFirst) => vec![time_first],
        Some(_) => vec![time_last],
        None => {
            let mut fitting = Vec::new();
            for order in [time_last, time_first] {
                if holds_times(records, order[2])? {
                    fitting.push(order);
                }
            }
            fitting
        }
    };
    fitting.retain(|&order| agrees(order));
    match fitting[..] {
        [order] => Ok(order),
        [] if named_time.is_some() || named_ends.is_some() => {
            bail!(
                "its header does not tell which column is which: name them source, target and time, and give times as numbers or dates"
            )
        }
        [] => bail!("neither its first nor its third column holds times as numbers or dates"),
        _ => bail!(
            Columns,
            "its columns could be `i j t` or `t i j`: add a header, or name the order"
        ),
    }
}

/// One stray word must not decide, so a column is ruled out only if most of it is words. Dates are
/// never nodes, so where there are any, no other column is the time.
fn holds_times(records: &Records<3>, column: usize) -> Outcome<bool> {
    let (mut rows, mut words) = (0, 0);
    for row in records.rows().take(SAMPLE_ROWS) {
        let row = row?;
        row.field(2)?;
        let content = row.cell(column);
        let has_date = row.cells.iter().take(3).any(|cell| cell::is_date(cell));
        rows += 1;
        words +=
            usize::from(!cell::is_date(content) && (has_date || cell::kind(content) == Kind::Text));
    }
    Ok(2 * words <= rows)
}

/// Whether a header names two nodes and a time. Regions may be called `a` and `b` too, but their
/// values are not whole.
pub(super) fn are_named(table: &Table) -> bool {
    let Ok(records) = table.records([SOURCE_NAMES, TARGET_NAMES, TIME_NAMES]) else { return false };
    records.named.is_some_and(|[source, target, _]| {
        let mut sample = records.rows().take(SAMPLE_ROWS).flatten();
        sample.all(|row| {
            [source, target].iter().all(|&end| cell::kind(row.cell(end)) != Kind::Decimal)
        })
    })
}
