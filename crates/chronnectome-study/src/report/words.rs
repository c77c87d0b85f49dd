//! Numbers and names as they stand in a sentence.

use chronnectome_analysis::Measure;

/// Three significant digits, or all digits before the point. The tables have every digit.
pub(crate) fn number(value: f64) -> String {
    let text = match value.abs() {
        size if size.is_nan() => return "–".into(),
        size if size.is_infinite() => if value < 0.0 { "-∞" } else { "∞" }.into(),
        0.0 => "0".into(),
        size if !(1e-5..1e9).contains(&size) => format!("{value:.2e}"),
        _ if value.fract() == 0.0 => value.to_string(),
        size => format!("{value:.*}", (2.0 - size.log10().floor()).max(0.0) as usize),
    };
    text.replace('-', "−")
}

pub(crate) fn p_value(p: f64) -> String {
    match p {
        _ if p.is_nan() => "–".into(),
        // With two digits, 0.0504 would look significant.
        0.0495..0.0505 => format!("{p:.4}"),
        ..1e-5 => format!("{:.1e}", p.max(f64::MIN_POSITIVE)).replace('-', "−"),
        _ => format!("{p:.*}", (1.0 - p.log10().floor()).max(2.0) as usize),
    }
}

pub(crate) fn percent(share: f64) -> String {
    format!("{} %", (1000.0 * share).round() / 10.0)
}

/// 9999 is "9,999".
pub(crate) fn whole(count: usize) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", whole(count / 1000), count % 1000),
    }
}

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", whole(count), if count == 1 { "" } else { "s" })
}

/// "a, b and c"
pub(crate) fn listed(items: impl IntoIterator<Item = impl ToString>) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    match items.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}

/// "2" or "1.5 to 2"
pub(crate) fn span(values: impl Iterator<Item = f64>) -> Option<String> {
    let (low, high) =
        values.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
    let short = |value: f64| ((1000.0 * value).round() / 1000.0).to_string();
    Some(if short(low) == short(high) {
        short(low)
    } else {
        format!("{} to {}", short(low), short(high))
    })
}

pub(crate) fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// The built-in measure behind a column's name.
pub(crate) fn measure_of(name: &str) -> Option<Measure> {
    Measure::all().find(|measure| measure.name() == name.strip_suffix("_area").unwrap_or(name))
}

/// The two parts of a name such as `occupancy_3`.
pub(crate) fn of_state(name: &str) -> Option<(&str, &str)> {
    name.rsplit_once('_').filter(|(start, state)| {
        ["occupancy", "dwell_time", "visits"].contains(start) && state.parse::<usize>().is_ok()
    })
}

/// Two decimals, for a correlation or a t.
pub(crate) fn rounded(value: f64) -> String {
    if value.is_finite() {
        format!("{:.2}", (value * 100.0).round() / 100.0 + 0.0).replace('-', "−")
    } else {
        number(value)
    }
}

/// A measure's column as words. A column of the user's own stays as it is.
pub(crate) fn measure_name(name: &str) -> String {
    match (name, of_state(name), name.strip_suffix("_area").filter(|_| measure_of(name).is_some()))
    {
        ("s", ..) => "small-worldness S".into(),
        ("s_sb", ..) => "small-worldness S_SB".into(),
        (_, Some(("visits", state)), _) => format!("the number of visits to state {state}"),
        (_, Some((start, state)), _) => format!("the {} of state {state}", start.replace('_', " ")),
        (.., Some(measure)) => format!("{} over the densities", measure_name(measure)),
        _ if measure_of(name).is_some() => name.replace('_', " "),
        _ => name.into(),
    }
}

/// The same at the start of a sentence, where only our own words get a capital.
pub(crate) fn leading_measure_name(name: &str) -> String {
    match measure_name(name) {
        words if words == name && measure_of(name).is_none() => words,
        words => capitalised(&words),
    }
}

pub(crate) fn unit_of(name: &str) -> &'static str {
    match measure_of(name) {
        Some(measure) => measure.about().unit,
        None if name.starts_with("dwell_time_") => "seconds",
        None => "",
    }
}

/// A measure's column with its unit, for an axis.
pub(crate) fn axis_name(name: &str) -> String {
    match unit_of(name) {
        "" => name.into(),
        unit => format!("{name} ({unit})"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_three_digits_and_their_sign() {
        let texts = [0.0123456, -1.23456, 1234.56, 2.0, 1e-9, f64::NAN].map(number);
        assert_eq!(texts, ["0.0123", "−1.23", "1235", "2", "1.00e−9", "–"]);
    }

    #[test]
    fn a_p_value_is_never_rounded_across_five_per_cent_or_to_zero() {
        assert_eq!(
            [0.0504, 0.0496, 0.0001, 0.234, 1.0, 3.21e-12, 0.0].map(p_value),
            ["0.0504", "0.0496", "0.00010", "0.23", "1.00", "3.2e−12", "2.2e−308"]
        );
    }
}
