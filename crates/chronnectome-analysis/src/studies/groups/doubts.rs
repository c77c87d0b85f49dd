//! What a table shows that a linear model would take amiss: codes among numbers, relatives, and unequal spread.

use std::collections::HashSet;

use chronnectome_signal::Note;
use chronnectome_stats::{pearson, quantile, standard_deviation};

use crate::cohort::Participants;
use crate::cohort::participants::{folded, is_missing};

/// Words in the name of a column of categories, and in that of a quantity.
const CATEGORIES: [&str; 15] = [
    "site",
    "centre",
    "center",
    "scanner",
    "hospital",
    "batch",
    "cohort",
    "dx",
    "diagnosis",
    "group",
    "arm",
    "condition",
    "race",
    "ethnicity",
    "type",
];
const QUANTITIES: [&str; 14] = [
    "age", "years", "dose", "score", "severity", "stage", "grade", "count", "n", "tr", "time",
    "session", "visit", "volumes",
];
const FAMILIES: [&str; 9] = [
    "family",
    "familyid",
    "famid",
    "fid",
    "relfamilyid",
    "twinid",
    "twinpair",
    "pairid",
    "motherid",
];
/// Above this ratio of Welch's variance of a difference to the pooled one, a test at 5 % rejects over 8 % of true nulls.
const LARGEST_VARIANCE_RATIO: f64 = 1.25;

/// Warns of a number such as -9999 or 999 that lies further from the others than they lie from each other.
pub(super) fn likely_missing_code(column: &str, values: &[f64]) -> Option<Note> {
    let is_code = |value: f64| {
        value == -1.0 || [9.0, 99.0, 999.0, 9999.0, 99_999.0, 999_999.0].contains(&value.abs())
    };
    let others = values.iter().copied().filter(|&value| !is_code(value));
    let (least, most) = others
        .fold((f64::NAN, f64::NAN), |(least, most), value| (value.min(least), value.max(most)));
    let stands_out = |code: f64| {
        let gap = (least - code).max(code - most);
        gap > most - least && (least < most || code.abs() >= 99.0) || code <= -9.0 && least >= 0.0
    };
    let code = values.iter().copied().find(|&value| is_code(value) && stands_out(value))?;
    let count = values.iter().filter(|&&value| value == code).count();
    Some(Note::warning(
        "likely_missing_code",
        format!(
            "{column} is {code} in {count} of its rows, far from its other values, and that counts as a number: if it means no value, name it as a code for missing values"
        ),
    ))
}

/// The same for a level of a column of words.
pub(super) fn likely_missing_level(column: &str, levels: &[String]) -> Option<Note> {
    let code = levels
        .iter()
        .find(|level| ["-9", "-99", "-999", "-9999", "999", "9999"].contains(&level.as_str()))?;
    Some(Note::warning(
        "likely_missing_code",
        format!(
            "{column} has the level {code}: if it means no value, name it as a code for missing values"
        ),
    ))
}

/// Warns of whole numbers that are probably categories, by the column's name or since they count from 0 or 1 to a few.
pub(super) fn likely_categories(column: &str, values: &[f64]) -> Option<Note> {
    if values.iter().any(|value| value.fract() != 0.0) {
        return None;
    }
    let levels: HashSet<i64> = values.iter().map(|&value| value as i64).collect();
    let lower_case = column.to_lowercase();
    let has_word = |words: &[&str]| {
        lower_case.split(|letter: char| !letter.is_alphabetic()).any(|word| words.contains(&word))
    };
    let counts_from =
        |first: i64| (first..).take(levels.len()).all(|level| levels.contains(&level));
    let are_few =
        levels.len() <= 5 && values.len() >= 3 * levels.len() && (counts_from(0) || counts_from(1));
    let is_likely = !has_word(&QUANTITIES)
        && (are_few || has_word(&CATEGORIES) && values.len() >= 2 * levels.len());
    (levels.len() > 2 && is_likely).then(|| {
        Note::warning("likely_categories", format!(
            "{column} has {} different whole numbers, so it counts as a slope: if they stand for categories, name it as a factor",
            levels.len()
        ))
    })
}

/// Warns if some of these rows' people share a family.
pub(super) fn relatives(participants: &Participants, rows: &[usize]) -> Option<Note> {
    let column =
        participants.column_names().find(|name| FAMILIES.contains(&folded(name).as_str()))?;
    let (cells, people) = (participants.column(column)?, participants.people());
    let known = rows.iter().filter(|&&row| !is_missing(&cells[row]));
    let members: HashSet<(&String, &str)> = known.map(|&row| (&cells[row], people[row])).collect();
    let families: HashSet<&String> = members.iter().map(|(family, _)| *family).collect();
    (families.len() < members.len()).then(|| {
        Note::warning("relatives", format!(
            "{} people share {} values of {column}, but the test takes them as unrelated, so its p-values are too small: keep one person of each family, or name that column as the clusters",
            members.len(),
            families.len()
        ))
    })
}

/// Whether the smaller of two groups varies so much more that a pooled t is too large. Brown and Forsythe's test must
/// show the difference at this `level`, or chance would raise the alarm in small groups. `group` is 0 or 1.
pub(super) fn has_misleading_spread(group: &[f64], values: &[f64], level: f64) -> bool {
    let of_group = |wanted: f64| -> Vec<f64> {
        let members =
            group.iter().zip(values).filter(|&(&group, value)| group == wanted && !value.is_nan());
        members.map(|(_, &value)| value).collect()
    };
    let groups = [of_group(0.0), of_group(1.0)];
    let [Some(first), Some(second)] = groups.each_ref().map(|values| standard_deviation(values))
    else {
        return false;
    };
    let ([m, n], [first, second]) =
        (groups.each_ref().map(|values| values.len() as f64), [first * first, second * second]);
    let pooled = ((m - 1.0) * first + (n - 1.0) * second) / (m + n - 2.0) * (1.0 / m + 1.0 / n);
    if first / m + second / n <= LARGEST_VARIANCE_RATIO * pooled {
        return false;
    }
    let (mut labels, mut distances) = (Vec::new(), Vec::new());
    for (label, values) in [0.0, 1.0].into_iter().zip(&groups) {
        let median = quantile(values, 0.5).unwrap_or(0.0);
        labels.extend(values.iter().map(|_| label));
        distances.extend(values.iter().map(|value| (value - median).abs()));
    }
    pearson(&labels, &distances).ok().flatten().is_some_and(|found| found.p_value <= level)
}

/// With a smaller group, skewed values make the bootstrap reject over 7.5 % of true nulls.
const SMALLEST_GROUP: usize = 10;

/// Says what the least p-value is, where the clusters are so few that it matters.
pub(super) fn few_clusters(count: usize, are_families: bool) -> Option<Note> {
    let (who, least) =
        (if are_families { "clusters" } else { "people" }, 0.5f64.powi(count as i32 - 1));
    let message = format!(
        "with {count} {who}, every pattern of signs is used, and no p-value can be below {least:.3}"
    );
    match count {
        ..=5 => Some(Note::warning(
            "few_clusters",
            message + ", so nothing can be found at the 5 % level and the intervals are unbounded",
        )),
        6..=11 => Some(Note::notice("few_clusters", message)),
        _ => None,
    }
}

pub(super) fn small_group((name, size): (String, usize)) -> Option<Note> {
    let message = format!(
        "only {size} have {name}. With under {SMALLEST_GROUP} in a group, the test has little power, and its p-values can be too small if that group is skewed and varies more than the others"
    );
    (size < SMALLEST_GROUP).then(|| Note::warning("small_group", message))
}

/// Whether values have a skewness beyond 1, and beyond three of its standard errors.
pub(super) fn is_skewed(values: &[f64]) -> bool {
    let Some((mean, deviation)) = chronnectome_stats::mean(values).zip(standard_deviation(values))
    else {
        return false;
    };
    let cubes: Vec<f64> = values
        .iter()
        .map(|value| ((value - mean) / deviation).powi(3))
        .filter(|cube| !cube.is_nan())
        .collect();
    chronnectome_stats::mean(&cubes).is_some_and(|skewness| {
        skewness.abs() > f64::max(1.0, 3.0 * (6.0 / cubes.len() as f64).sqrt())
    })
}
