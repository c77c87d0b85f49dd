//! How well the measures repeat.

use chronnectome_analysis::TableOf;
use chronnectome_analysis::methods::papers;
use chronnectome_plot::sketch::{self, Scale, Sketch};
use chronnectome_stats::{IntraclassCorrelation, quantile};

use crate::error::Result;
use crate::report::verdicts::POOR;
use crate::report::words::{percent, rounded};
use crate::report::{Output, Results};
use crate::run::values::Level;

const MOST_DRAWN: usize = 36;

/// Returns the sentences of the methods.
pub(super) fn write(
    Results { values, checks, .. }: &Results,
    output: &mut Output,
) -> Result<Vec<String>> {
    let reliability = match &checks.reliability {
        Ok(reliability) => reliability,
        Err(lack) => {
            output.paragraph(format!("Reliability was not checked, since {lack}."));
            return Ok(Vec::new());
        }
    };
    let coefficient = |found: &Option<IntraclassCorrelation>| {
        found.as_ref().map_or(f64::NAN, |found| found.coefficient)
    };
    let rows = || values.variables.iter().zip(&reliability.of_variables);
    let table = TableOf::new(rows())
        .text("level", |(variable, _)| variable.level)
        .text("unit", |&(variable, _)| &variable.unit)
        .text("measure", |&(variable, _)| &variable.measure)
        .text("between", |_| &reliability.between)
        .numbers("icc", |(_, [found, _])| coefficient(found))
        .numbers("icc_low", |(_, [found, _])| Some(*found.as_ref()?.interval.start()))
        .numbers("icc_high", |(_, [found, _])| Some(*found.as_ref()?.interval.end()))
        .numbers("icc_excess", |(_, [_, excess])| coefficient(excess))
        .numbers("identified", |(variable, _)| {
            reliability
                .identified
                .iter()
                .find(|found| found.0 == variable.level)
                .map(|found| found.1)
        });
    output.table("reliability", table.finish())?;

    let between = if reliability.is_of_halves() {
        "the two halves of each person's first recording".into()
    } else {
        format!("the sessions {}", reliability.between)
    };
    let mut text = format!("Reliability is the intraclass correlation between {between}.");
    if reliability.is_of_halves() {
        text += " This is only a rough guide: halves of one visit agree better than two visits do, but each half is short and so noisier than a whole scan. If you have repeated scans, name them in `retest`.";
    }
    for &(level, share, people) in &reliability.identified {
        let all: Vec<f64> = rows()
            .filter(|(variable, _)| variable.level == level)
            .map(|(_, [found, _])| coefficient(found))
            .collect();
        text += &format!(
            " The median reliability of the {level} measures is {}. From their values at one time, {} of the {people} people are recognised at the other, where chance would give {}.",
            rounded(quantile(&all, 0.5).unwrap_or(f64::NAN)),
            percent(share),
            percent(1.0 / people as f64)
        );
    }
    output.paragraph(text);

    let has_network = values.at(Level::Network).next().is_some();
    let mut shown: Vec<_> = rows()
        .filter(|(variable, [found, _])| {
            found.is_some() && (variable.level == Level::Network || !has_network)
        })
        .take(MOST_DRAWN)
        .collect();
    shown.reverse();
    let mut panel = Sketch::new(
        "",
        Scale::linear("Intraclass correlation"),
        Scale::names(shown.iter().map(|(variable, _)| variable.name())),
    );
    let placed = || shown.iter().map(|(_, both)| *both).zip((0..).map(f64::from));
    panel.guide("", [(0.0, -0.5), (0.0, shown.len() as f64)]);
    panel.guide("Poor below 0.4", [(POOR, -0.5), (POOR, shown.len() as f64)]);
    panel.segments(
        0,
        placed().filter_map(|([found, _], y)| {
            found.as_ref().map(|found| [(*found.interval.start(), y), (*found.interval.end(), y)])
        }),
    );
    for (series, name) in ["Value", "Excess"].into_iter().enumerate() {
        panel.points(
            series,
            name,
            placed().map(|(both, y)| (coefficient(&both[series]), y)).collect(),
        );
    }
    let caption = "Each measure's reliability with its 95 % interval, and the reliability of its excess over stationary copies.";
    output.figure(
        "check_reliability",
        sketch::figure(vec![panel], 1, (380.0, 30.0 + 18.0 * shown.len() as f64)),
        caption,
    )?;
    Ok(vec![format!(
        "Reliability was ICC(A,1) ({}) between {between}.",
        output.cite(papers::MCGRAW)
    )])
}
