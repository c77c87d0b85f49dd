//! The section `[small_worldness]`.

use chronnectome_analysis::adequacy::AdequacyStudy;
use chronnectome_analysis::small_world::{CurvePoint, Fit, SmallWorldStudy, Sweep};
use chronnectome_analysis::{NullModel, Subject};
use chronnectome_internal::TaskKey;
use chronnectome_io::SweepDirectory;
use chronnectome_signal::{Connectivity, Pipeline};

use super::Study;
use super::models::Models;
use crate::error::Result;
use crate::plan::builders::convention;
use crate::plan::sections::SmallWorldness;

/// RTPT, RTE and the surrogates enter the fit only by their medians, which a sample gives.
pub(crate) const MOST_WITH_YARDSTICKS: usize = 200;

pub(crate) struct SmallWorld {
    pub(crate) sweep: Sweep,
    pub(crate) fit: Option<Fit>,
    pub(crate) spherical: Option<(NullModel, Vec<CurvePoint>)>,
}

pub(crate) fn study_of(study: &Study, section: &SmallWorldness) -> Result<SmallWorldStudy> {
    let settings = study.settings();
    Ok(SmallWorldStudy::new()
        .cleaning(settings.cleaning())
        .window(settings.window()?)
        .thresholds(section.threshold.iter().copied())
        .convention(convention(section.published))
        .seed(settings.seed))
}

pub(super) fn run(
    study: &Study,
    section: &SmallWorldness,
    subjects: &[Subject],
    store: &SweepDirectory,
    models: Option<&Models>,
) -> Result<SmallWorld> {
    let mut fitting = study_of(study, section)?.runner(study.runner("Small-worldness"));
    // The sample is of everyone who was found, so that each shard knows it.
    let mut names = study.found.names();
    if names.len() > MOST_WITH_YARDSTICKS {
        names.sort_by_key(|name| TaskKey::new(study.settings().seed, name).digest());
        fitting = fitting
            .yardsticks_of(names[..MOST_WITH_YARDSTICKS].iter().map(|&name| name.into()).collect());
    }
    let sweep = fitting.resume(subjects, store)?;
    let fit =
        (!section.no_fit && study.shard.is_none()).then(|| fitting.fit(&sweep)).transpose()?;
    let windows = Pipeline::new().connectivity(Connectivity::Window(study.settings().window()?));
    let (beside, given) = (
        AdequacyStudy::new().pipeline(windows).seed(study.settings().seed),
        models.and_then(|models| models.fitted("spherical")),
    );
    let spherical =
        fit.as_ref().map(|fit| beside.spherical_curve(&sweep, fit, given)).transpose()?;
    Ok(SmallWorld { sweep, fit, spherical })
}
