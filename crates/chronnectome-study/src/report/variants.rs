//! The variants' tables, specification curves and methods.

use chronnectome_analysis::TableOf;
use chronnectome_analysis::groups::Effect;
use chronnectome_analysis::methods::papers;
use chronnectome_plot::sketch::{self, Scale, Sketch};

use super::page::Grid;
use super::tests::{LEVEL, by_clarity};
use super::words::{listed, p_value, percent, rounded};
use super::{Output, Results};
use crate::error::Result;
use crate::run::testing::{Line, naming, with_effects};
use crate::run::variants::Variants;

/// The effects of each test that get a curve.
const MOST_CURVES: usize = 3;

/// One effect over all variants that have it.
pub(super) struct Summary {
    pub(super) count: usize,
    /// Shares of those variants. An F has no sign.
    pub(super) same_sign: f64,
    pub(super) significant: f64,
    median: f64,
    pub(super) p: f64,
}

/// Each variant that has a test's effect, with its values of the varied keys.
fn effects<'a>(variants: &'a Variants, test: usize, line: Line) -> Vec<(&'a [String], &'a Effect)> {
    let found = variants.runs.iter().filter_map(|(labels, tests)| {
        Some((&labels[..], &tests.get(test)?.as_ref()?.effects[line.place]))
    });
    found.filter(|(_, effect)| !effect.p_value.is_nan()).collect()
}

impl Summary {
    pub(super) fn of(variants: &Variants, test: usize, line: Line) -> Option<Self> {
        let (all, median) =
            (effects(variants, test, line), variants.medians.get(test)?.get(line.place)?);
        let share = |holds: &dyn Fn(&Effect) -> bool| {
            all.iter().filter(|(_, effect)| holds(effect)).count() as f64 / all.len() as f64
        };
        (!all.is_empty()).then(|| Self {
            count: all.len(),
            same_sign: if line.effect.t.is_nan() {
                f64::NAN
            } else {
                share(&|effect| effect.t * line.effect.t > 0.0)
            },
            significant: share(&|effect| effect.p_value <= LEVEL),
            median: median.median,
            p: median.p_value,
        })
    }
}

pub(super) fn write(
    Results { variants, tests, values, .. }: &Results,
    output: &mut Output,
) -> Result<()> {
    if variants.runs.is_empty() {
        return Ok(());
    }
    output.notes(&variants.notes);
    let lines = variants.runs.iter().flat_map(|(labels, tests)| {
        tests.iter().flatten().flat_map(|test| test.lines(values)).map(move |line| (labels, line))
    });
    let mut table = TableOf::new(lines.filter(|(_, line)| !line.effect.p_value.is_nan()));
    for (place, key) in variants.keys.iter().enumerate() {
        table = table.text(key, |&(labels, _)| &labels[place]);
    }
    output.table("variants", with_effects(table, |row| row.1))?;

    output.section("variants", "Other settings");
    output.paragraph(format!(
        "Every test was run again with each of {} combinations of {}. The plan's own settings stay the primary analysis. A finding whose sign changes between ordinary settings should not be reported as a finding.",
        variants.runs.len(),
        listed(&variants.keys)
    ));
    let mut summaries = Vec::new();
    for (index, test) in tests.iter().enumerate() {
        let mut lines: Vec<Line> = test
            .lines(values)
            .filter(|&line| Summary::of(variants, index, line).is_some())
            .collect();
        summaries.extend(
            lines.iter().filter_map(|&line| Some((line, Summary::of(variants, index, line)?))),
        );
        by_clarity(&mut lines);
        let (above, below): (Vec<Sketch>, Vec<Sketch>) =
            lines.iter().take(MOST_CURVES).map(|&line| curve(variants, index, line)).unzip();
        if let columns @ 1.. = above.len() {
            let caption = format!(
                "Specification curves of the clearest effects of the test {}. Above, each variant's effect with its 95 % interval, in rising order. Below, the settings that gave it.",
                test.name
            );
            output.figure(
                &format!("variants_{}", index + 1),
                sketch::figure([above, below].concat(), columns, (200.0, 150.0)),
                caption,
            )?;
        }
    }
    let table = naming(TableOf::new(&summaries), |row| row.0)
        .text("contrast", |row| row.0.contrast())
        .numbers("same_sign", |row| row.1.same_sign)
        .numbers("p", |row| row.1.p)
        .numbers("median_statistic", |row| row.1.median)
        .numbers("significant", |row| row.1.significant)
        .counts("variants", |row| row.1.count);
    output.table("variants_summary", table.finish())?;
    summaries.sort_by(|a, b| a.1.p.total_cmp(&b.1.p));
    let rows = summaries.iter().map(|(line, found)| {
        let same_sign =
            if found.same_sign.is_nan() { "–".into() } else { percent(found.same_sign) };
        [
            line.test.name.clone(),
            line.variable.name(),
            line.contrast().into(),
            same_sign,
            percent(found.significant),
            rounded(found.median),
            p_value(found.p),
        ]
    });
    let header =
        ["Test", "Measure", "Contrast", "Same sign", "p ≤ 0.05", "Median t or F", "p for all"];
    output.grid(Grid::new("Each effect over the variants. These p-values are not corrected for the number of measures.", "variants_summary", 3, &header).rows(rows));
    let paragraph = format!(
        "We repeated each test with {} combinations of {} ({}). The median statistic over those variants was compared with the same median in each draw of the bootstrap, in which a person had the same sign in all variants.",
        variants.runs.len(),
        listed(&variants.keys),
        output.cite(papers::SIMONSOHN)
    );
    output.method(paragraph);
    Ok(())
}

/// The effects in rising order, and the settings of each.
fn curve(variants: &Variants, test: usize, line: Line) -> (Sketch, Sketch) {
    let height =
        |effect: &Effect| if effect.contrast.is_some() { effect.standardised } else { effect.f };
    let mut all = effects(variants, test, line);
    all.sort_by(|a, b| height(a.1).total_cmp(&height(b.1)));
    let mut settings: Vec<(usize, &String)> = Vec::new();
    for setting in (0..variants.keys.len())
        .flat_map(|key| variants.runs.iter().map(move |(labels, _)| (key, &labels[key])))
    {
        settings.extend((!settings.contains(&setting)).then_some(setting));
    }
    settings.reverse();
    let names = settings.iter().map(|(key, label)| {
        format!("{} {label}", variants.keys[*key].rsplit('.').next().unwrap_or_default())
    });
    let across = || Scale::between("Variant", 0.5, all.len() as f64 + 0.5);
    let upwards = Scale::linear(if line.effect.contrast.is_some() { "Effect in SDs" } else { "F" });
    let (mut above, mut below) = (
        Sketch::new(&line.variable.name(), across(), upwards),
        Sketch::new("", across(), Scale::names(names)),
    );
    above.guide("", [(0.5, 0.0), (all.len() as f64 + 0.5, 0.0)]);
    for (series, name, is_small) in [(0, "p ≤ 0.05", true), (Sketch::GREY, "p > 0.05", false)] {
        let chosen = || {
            (1..)
                .map(f64::from)
                .zip(&all)
                .filter(|(_, (_, effect))| (effect.p_value <= LEVEL) == is_small)
        };
        above.segments(
            series,
            chosen().map(|(x, (_, effect))| {
                effect.interval.map(|end| (x, end * effect.standardised / effect.effect))
            }),
        );
        above.points(series, name, chosen().map(|(x, (_, effect))| (x, height(effect))).collect());
        let marks = chosen().flat_map(|(x, (labels, _))| {
            settings
                .iter()
                .zip(0..)
                .filter(|((key, label), _)| labels[*key] == **label)
                .map(move |(_, y)| (x, f64::from(y)))
        });
        below.points(series, name, marks.collect());
    }
    (above, below)
}
