//! The paragraphs of the methods that come before any analysis: data, cleaning, exclusion and networks.

use chronnectome_analysis::methods::{connectivities, papers};
use chronnectome_signal::EdgeRule;

use super::Output;
use super::words::{counted, listed, number, percent, span};
use crate::data::{Cause, Input};
use crate::plan::choices::{Band, ScrubBy};
use crate::run::Study;

pub(super) fn data(study: &Study, output: &mut Output) {
    let paragraph = [recordings(study), exclusion(study)].concat().join(" ");
    output.method(paragraph);
    if matches!(study.found.input, Input::Signals { .. } | Input::Memory) {
        let paragraph = cleaning(study, output).join(" ");
        output.method(paragraph);
    }
    let settings = study.settings();
    let has_networks = !settings.all_measures().is_empty()
        || settings.measures.edges.is_some()
        || settings.communities.is_some();
    if has_networks && !matches!(study.found.input, Input::Values(_)) {
        let paragraph = networks(study, output).join(" ");
        output.method(paragraph);
    }
}

fn recordings(study: &Study) -> Vec<String> {
    let (roster, data) = (&study.roster, &study.settings().data);
    let who = super::cohort::head_count(study);
    if matches!(study.found.input, Input::Values(_)) {
        return vec![format!("We analysed a table of values of {who}.")];
    }
    let looks = || roster.included().filter_map(|entry| entry.look.as_ref());
    let lengths =
        span(roster.included().filter_map(|entry| Some(entry.volumes? as f64))).unwrap_or_default();
    let regions = counted(roster.regions.names().len(), "region");
    let mut sentences = vec![
        match (&study.found.input, span(looks().filter_map(|look| look.tr))) {
            (Input::Weights(_), _) => format!(
                "We analysed time-varying weights between {regions} in {who}, with {lengths} steps each."
            ),
            (_, Some(tr)) => format!(
                "We analysed the signals of {regions} in {who}, with {lengths} volumes each at a repetition time of {tr} s."
            ),
            (_, None) => format!(
                "We analysed the signals of {regions} in {who}, with {lengths} volumes each."
            ),
        },
    ];
    let runs = span(looks().map(|look| look.run_starts.len() as f64 + 1.0));
    if let Some(runs) = runs.filter(|runs| runs != "1") {
        sentences.push(format!(
            "Each of these recordings joins {runs} runs or sessions of one person. Each run was cleaned by itself, and no step spans two runs."
        ));
    }
    match study.found.cohort() {
        Some(cohort) if cohort.is_cleaned() => sentences.push(
            "XCP-D had denoised and filtered the signals, and we censored the volumes that it had marked as outliers.".into(),
        ),
        Some(cohort) if cohort.is_preprocessed() => sentences.push("The images had been preprocessed by fMRIPrep.".into()),
        _ => {}
    }
    if !data.select.is_empty() {
        let choices =
            data.select.iter().map(|(key, kept)| format!("{key} {}", kept.values().join(" or ")));
        sentences.push(format!("We selected the data with {}.", listed(choices)));
    }
    let file_name = |path: &String| path.rsplit('/').next().unwrap_or_default().to_owned();
    if let Some(atlas) = &data.atlas {
        sentences
            .push(format!("Each region's signal was its mean in the atlas {}.", file_name(atlas)));
    } else if let Some((file, radius)) = data.spheres.as_ref().zip(data.radius) {
        sentences.push(format!("Each signal was the mean in a sphere with a radius of {radius} mm, around a point listed in {}.", file_name(file)));
    }
    if !data.drop_regions.is_empty() {
        sentences.push(format!(
            "We had removed these regions beforehand: {}.",
            listed(&data.drop_regions)
        ));
    }
    if let Some(seconds) = roster.crop.filter(|_| looks().any(|look| look.tr.is_some())) {
        sentences.push(format!(
            "Every recording was cropped to its first {} s.",
            span([seconds].into_iter()).unwrap_or_default()
        ));
    }
    sentences
}

fn exclusion(study: &Study) -> Vec<String> {
    let (limits, entries) = (&study.settings().exclude, &study.roster.entries);
    let count = |cause: Cause| {
        entries
            .iter()
            .filter(|entry| entry.exclusion.as_ref().is_some_and(|(other, _)| *other == cause))
            .count()
    };
    let too_short = match (limits.usable_minutes, count(Cause::Length)) {
        (Some(minutes), _) if study.roster.crop.is_some() => {
            Some(format!("under {minutes} usable minutes or less than the cropped length"))
        }
        (Some(minutes), _) => Some(format!("under {minutes} usable minutes")),
        (None, 0) => None,
        (None, _) => Some("less than the cropped length".into()),
    };
    let has_regions = !matches!(study.found.input, Input::Values(_)) && limits.lost_regions < 1.0;
    let rules = [
        (
            Cause::Motion,
            limits
                .mean_motion
                .map(|limit| format!("a mean framewise displacement above {limit} mm or unknown")),
        ),
        (
            Cause::Censoring,
            limits
                .censored_share
                .map(|limit| format!("over {} of the volumes censored", percent(limit))),
        ),
        (Cause::Length, too_short),
        (
            Cause::LostRegions,
            has_regions.then(|| {
                format!("no signal in over {} of the regions", percent(limits.lost_regions))
            }),
        ),
        (Cause::NoData, (count(Cause::NoData) > 0).then(|| "missing data".into())),
        (
            Cause::Failure,
            (count(Cause::Failure) > 0).then(|| "data that could not be analysed".into()),
        ),
    ];
    let excluded = entries.len() - study.roster.included().count();
    let with_count = |(cause, rule): (Cause, Option<String>)| {
        if excluded == 0 { rule } else { Some(format!("{} (n = {})", rule?, count(cause))) }
    };
    let rules: Vec<String> = rules.into_iter().filter_map(with_count).collect();
    let mut sentences = Vec::new();
    if !rules.is_empty() {
        let (all, rules) = (counted(entries.len(), "recording"), listed(rules));
        sentences.push(match excluded {
            0 => format!("No recording met our grounds for exclusion, which were {rules}."),
            _ => format!("We excluded {excluded} of {all}. The grounds were {rules}."),
        });
    }
    match study.roster.lost_regions() {
        0 => {}
        lost => sentences.push(format!(
            "Wherever subjects were compared, we left out the {} that lacked signal in any included recording.",
            counted(lost, "region")
        )),
    }
    sentences
}

fn cleaning(study: &Study, output: &mut Output) -> Vec<String> {
    let cleaning = &study.settings().cleaning;
    let mut sentences = vec![match cleaning.band {
        Some(Band::Between([low, high])) => {
            let padding =
                if study.settings().conditions.is_some() { " with circular padding" } else { "" };
            format!(
                "Signals were linearly detrended, and band-pass filtered from {low} to {high} Hz by a zero-phase Butterworth filter{padding}."
            )
        }
        _ => "Signals were not detrended or filtered in this analysis.".into(),
    }];
    let mut regressors: Vec<String> = Vec::new();
    regressors
        .extend(cleaning.strategy.as_ref().and_then(|name| strategy(&name.0)).map(Into::into));
    regressors.extend(
        cleaning
            .motion
            .filter(|&count| count > 0)
            .map(|count| format!("{count} parameters of head motion")),
    );
    regressors.extend(
        (cleaning.all_confounds == Some(true))
            .then(|| "every column of its file of confounds".into()),
    );
    regressors.extend(cleaning.confound_column.iter().cloned());
    if !cleaning.compcor.is_empty() {
        regressors.push(format!(
            "five principal components of each tissue mask ({})",
            output.cite(papers::BEHZADI)
        ));
    }
    if !regressors.is_empty() {
        sentences.push(format!("From each run we regressed out {}.", listed(regressors)));
    }
    if cleaning.strategy.as_ref().is_some_and(|name| name.0 == "scrubbing") {
        sentences.push(format!(
            "We censored volumes with a framewise displacement above 0.5 mm or a standardised DVARS above 1.5, and then any stretch of under five volumes ({}).",
            output.cite(papers::POWER)
        ));
    }
    if let Some(limit) = cleaning.scrub {
        let fate = if cleaning.scrub_by == Some(ScrubBy::Spikes) {
            "each regressed out"
        } else {
            "censored"
        };
        sentences.push(format!(
            "Volumes with a framewise displacement above {limit} mm were {fate} ({}).",
            output.cite(papers::POWER)
        ));
    }
    let shares = study
        .roster
        .included()
        .filter_map(|entry| Some(1.0 - entry.usable_volumes? as f64 / entry.volumes? as f64));
    let shares: Vec<f64> = shares.collect();
    if let Some(mean) = chronnectome_stats::mean(&shares).filter(|&mean| mean > 0.0) {
        let most = shares.iter().copied().fold(0.0, f64::max);
        sentences.push(format!(
            "On average {} of a recording's volumes were censored, and at most {}.",
            percent(mean),
            percent(most)
        ));
    }
    sentences
}

fn strategy(name: &str) -> Option<&'static str> {
    Some(match name {
        "simple" => {
            "24 parameters of head motion, the mean signals of white matter and CSF, and fMRIPrep's cosine regressors"
        }
        "scrubbing" => {
            "24 parameters of head motion, the signals of white matter and CSF with their derivatives and squares, and fMRIPrep's cosine regressors"
        }
        "compcor" => {
            "24 parameters of head motion, fMRIPrep's anatomical CompCor components, and its cosine regressors"
        }
        "36p" => {
            "36 parameters: head motion and the signals of white matter, CSF and the whole brain, with their derivatives and squares"
        }
        _ => return None,
    })
}

/// A definition from the registry as the second half of a sentence.
pub(super) fn as_clause(definition: &str) -> String {
    let (first, rest) = definition.trim_end_matches('.').split_once(' ').unwrap_or_default();
    let is_a_name = ["Pearson", "(σ"].contains(&first);
    format!("{} {rest}", if is_a_name { first.into() } else { first.to_lowercase() })
}

fn networks(study: &Study, output: &mut Output) -> Vec<String> {
    let (settings, mut sentences) = (study.settings(), Vec::new());
    let network = &settings.network;
    if let Some(about) = connectivities()
        .find(|about| network.method.as_ref().is_some_and(|name| name.0 == about.name))
    {
        sentences.push(format!(
            "Time-varying connectivity was estimated as follows: {}{}.",
            as_clause(about.definition),
            output.cite_method(about)
        ));
    }
    if let (true, Some(window), Some(step), Some(usable)) =
        (settings.method_has_windows(), network.window, network.step, network.least_usable)
    {
        sentences.push(format!("Windows were {window} s long and started every {step} s."));
        if study.roster.included().any(|entry| entry.usable_volumes != entry.volumes) {
            sentences.push(format!(
                "A window counted only if at least {} of its volumes were uncensored.",
                percent(usable)
            ));
        }
    }
    for (name, value) in settings.method_parameters() {
        sentences.push(format!("The method's {} was {value}.", name.replace('_', "-")));
    }
    if settings.all_measures().iter().any(|measure| measure.is_of_edges()) {
        sentences.push(match settings.edge_rule() {
            Some(EdgeRule::Density(density)) => format!(
                "Binary networks were made with one threshold for each recording, chosen to join {} of the pairs of regions on average.",
                percent(density)
            ),
            Some(EdgeRule::AtLeast(weight)) => format!("Binary networks joined the pairs of regions with a weight of at least {weight}."),
            Some(EdgeRule::Share(share)) => format!("Binary networks joined the strongest {} of the pairs of regions at each step.", percent(share)),
            Some(EdgeRule::Deviations(count)) => format!(
                "Binary networks joined a pair of regions while its Box–Cox transformed weight was over {} standard deviations above that pair's own mean ({}).",
                number(count),
                output.cite(papers::THOMPSON)
            ),
            _ => "Measures of binary networks were averaged by the trapezoid rule over six thresholds for each recording, which joined 5 to 30 % of the pairs of regions.".into(),
        });
    }
    sentences
}
