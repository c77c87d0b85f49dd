//! One pass of a task over a cohort: look, settle the regions, measure, and gather.

use std::sync::{Mutex, PoisonError};

use chronnectome_signal::{Note, Pipeline};

use super::store::{Origin, Saving};
use super::{Cancel, CohortRun, Measured, Regions, Runner, Stages, SubjectRun, Task, parallel};
use crate::Error;
use crate::cohort::input::Loaded;
use crate::cohort::regions::{CommonRegions, Glance, Placement, other_atlases};
use crate::cohort::{Subject, SubjectFailure, notes};
use crate::error::{check_count, require};

/// A cohort whose inputs fit in this is loaded once, and a larger one twice if its regions must be settled first.
const KEPT_BYTES: usize = 128 << 20;

/// Takes from a result what is too large to keep for the whole cohort.
type Digest<'a, O> = &'a (dyn Fn(&mut Measured<O>) -> Result<(), Error> + Sync);

pub(crate) struct Pass<'a, O> {
    runner: &'a Runner,
    task: &'a dyn Task<Output = O>,
    pipeline: Pipeline,
    regions: Regions,
    saving: Option<Saving<'a, O>>,
    /// For a parallel task over its own regions. It sees each subject that succeeds, once and in order.
    pub(crate) digest: Option<Digest<'a, O>>,
    /// The name of the stage whose progress counts the subjects.
    pub(crate) stage: &'static str,
}

/// A subject on its way.
struct Member<'a, O> {
    index: usize,
    subject: &'a Subject,
    glance: Option<Glance>,
    placement: Placement,
    loaded: Option<Loaded>,
    /// The fingerprint or the hash of its input, once that is known.
    input: Option<String>,
    result: Option<(Measured<O>, Origin)>,
    failure: Option<Error>,
}

impl<O> Member<'_, O> {
    fn is_pending(&self) -> bool {
        self.failure.is_none()
            && !self
                .result
                .as_ref()
                .is_some_and(|(saved, _)| saved.outline.follows(&self.placement))
    }

    fn load(&mut self, may_return: bool) -> Result<Loaded, Error> {
        let loaded = self.loaded.take().map_or_else(|| self.subject.load(may_return), Ok)?;
        self.input.get_or_insert_with(|| format!("{:016x}", loaded.hashes.whole));
        Ok(loaded)
    }
}

fn glances<'a, O>(members: &'a [Member<O>]) -> Vec<(&'a Subject, &'a Glance)> {
    let sound = members.iter().filter(|candidate| candidate.failure.is_none());
    sound.filter_map(|candidate| Some((candidate.subject, candidate.glance.as_ref()?))).collect()
}

impl<'a, O: Send + Sync> Pass<'a, O> {
    pub(crate) fn new(
        runner: &'a Runner,
        task: &'a dyn Task<Output = O>,
        saving: Option<Saving<'a, O>>,
    ) -> Self {
        let (pipeline, regions) = (task.pipeline(), task.regions());
        Self { runner, task, pipeline, regions, saving, digest: None, stage: "subjects" }
    }

    pub(crate) fn run(&self, subjects: &[Subject]) -> Result<CohortRun<O>, Error> {
        check_count("the number of subjects", subjects.len())?;
        let (index, count) = self.runner.shard;
        require(index < count, "the shard's index", index as f64, "below the number of shards")?;
        self.pipeline.check()?;
        let member = |(index, subject)| {
            let subject: &Subject = subject;
            let input = subject.fingerprint.clone();
            Member {
                index,
                subject,
                glance: None,
                placement: Placement::default(),
                loaded: None,
                input,
                result: None,
                failure: None,
            }
        };
        let mut members: Vec<Member<O>> =
            subjects.iter().enumerate().skip(index).step_by(count).map(member).collect();

        if self.regions != Regions::Own || self.digest.is_some() {
            let room = KEPT_BYTES / members.len().max(1);
            self.each("reading", members.iter_mut().collect(), false, &|member| {
                self.look(member, room)
            })?;
            self.settle(&mut members)?;
        }
        let mut stage = self.stage;
        // A second round is rare: a subject with lost regions has failed, or cleaning has left a region flat.
        let common = loop {
            let pending = members.iter_mut().filter(|candidate| candidate.is_pending()).collect();
            self.each(stage, pending, self.task.is_parallel(), &|member| self.measure(member))?;
            let common = self.settle(&mut members)?;
            if !members.iter().any(Member::is_pending) {
                break common;
            }
            stage = "common regions";
        };
        self.gather(members, common)
    }

    /// Does `work` for each member. A failure that may be skipped stays with its member.
    fn each(
        &self,
        stage: &str,
        members: Vec<&mut Member<O>>,
        in_turn: bool,
        work: &(dyn Fn(&mut Member<O>) -> Result<(), Error> + Sync),
    ) -> Result<(), Error> {
        let stage = self.runner.reporter.stage(stage, members.len());
        let members: Vec<Mutex<_>> = members.into_iter().map(Mutex::new).collect();
        let attempt = |place: usize| {
            if self.runner.cancel.as_ref().is_some_and(Cancel::is_cancelled) {
                return Err(Error::Cancelled);
            }
            let mut member = members[place].lock().unwrap_or_else(PoisonError::into_inner);
            let outcome = work(&mut member);
            stage.advance(1);
            outcome.or_else(|error| self.fail(&mut member, error))
        };
        if in_turn {
            (0..members.len()).try_for_each(attempt)
        } else {
            parallel::try_map(members.len(), attempt).map(drop)
        }
    }

    fn fail(&self, member: &mut Member<O>, error: Error) -> Result<(), Error> {
        if !self.runner.skips_failures || !matches!(error, Error::Subject { .. }) {
            return Err(error);
        }
        (member.failure, member.loaded, member.result) = (Some(error), None, None);
        Ok(())
    }

    /// Finds a subject's regions in the cheapest way. Its input is kept if that takes at most `room` bytes.
    fn look(&self, member: &mut Member<O>, room: usize) -> Result<(), Error> {
        let subject = member.subject;
        if let Some(glance) = &subject.glance {
            member.glance = Some(Glance::clone(glance));
            return Ok(());
        }
        if let Some((saving, fingerprint)) = self.saving.as_ref().zip(subject.fingerprint.as_ref())
            && let Some(saved) =
                saving.fetch_latest(subject.name())?.filter(|saved| saved.input == *fingerprint)
        {
            member.glance = Some(saved.result.outline.glance());
            let is_usable = saved.settings == saving.settings && self.digest.is_none();
            member.result = is_usable.then_some((saved.result, Origin::Resumed));
            return Ok(());
        }
        let loaded = member.load(true)?;
        member.glance = Some(loaded.input.glance());
        member.loaded = (loaded.input.byte_count() <= room).then_some(loaded);
        Ok(())
    }

    /// Fails the subjects of another atlas, and tells each of the others how its regions are to be measured.
    fn settle(&self, members: &mut [Member<O>]) -> Result<CommonRegions, Error> {
        let is_of_atlas = |glance: &Glance| self.regions != Regions::Own || !glance.is_network;
        let of_atlas: Vec<_> =
            glances(members).into_iter().filter(|(_, glance)| is_of_atlas(glance)).collect();
        let errors = other_atlases(&of_atlas);
        let judged = members.iter_mut().filter(|candidate| {
            candidate.failure.is_none() && candidate.glance.as_ref().is_some_and(is_of_atlas)
        });
        for (member, error) in judged.zip(errors) {
            error.map_or(Ok(()), |error| self.fail(member, error))?;
        }
        if self.regions == Regions::Own {
            return Ok(CommonRegions::default());
        }

        let mut common = CommonRegions::of(&glances(members))?;
        if self.regions < Regions::Shared || self.runner.is_shard() {
            common.lost.clear();
        }
        if !common.lost.is_empty() && common.orders[0].len() < common.lost.len() + 2 {
            let problem = "under two regions have signal in all subjects: leave out those that have lost most".into();
            return Err(Error::Choice { problem });
        }
        for (member, order) in
            members.iter_mut().filter(|candidate| candidate.failure.is_none()).zip(&common.orders)
        {
            let lost_by_subject = member.glance.as_ref().map_or(&[][..], |glance| &glance.lost);
            let mut others: Vec<usize> = common.lost.iter().map(|&place| order[place]).collect();
            others.retain(|region| !lost_by_subject.contains(region));
            others.sort_unstable();
            let is_reordered = self.regions == Regions::Aligned && !order.is_sorted();
            member.placement =
                Placement { order: if is_reordered { order.clone() } else { Vec::new() }, others };
        }
        Ok(common)
    }

    fn measure(&self, member: &mut Member<O>) -> Result<(), Error> {
        let (subject, may_return) = (member.subject, self.regions >= Regions::Shared);
        if self.saving.is_some() && member.input.is_none() {
            member.loaded = Some(member.load(may_return)?);
        }
        let (input, placement) =
            (member.input.clone().unwrap_or_default(), member.placement.clone());
        let mut compute = || {
            let loaded = member.load(may_return)?;
            // The result would be saved as that of the input that was looked at.
            if self.saving.is_some()
                && subject.fingerprint.is_none()
                && input != format!("{:016x}", loaded.hashes.whole)
            {
                return Err(subject.blame("its input changed while the study ran"));
            }
            let stages = Stages::new(
                subject.name(),
                loaded,
                (&self.pipeline, self.regions),
                placement.clone(),
            );
            let stages = stages.map_err(|cause| subject.blame(cause))?;
            let output = self.task.compute(&stages).map_err(|cause| subject.blame(cause))?;
            Ok(Measured { outline: stages.outline(self.regions), output })
        };
        let (mut measured, origin) = match &self.saving {
            Some(saving) => saving.resume_or((subject.name(), &input, &placement), &mut compute)?,
            None => (compute()?, Origin::Computed),
        };
        if let Some(digest) = self.digest {
            digest(&mut measured).map_err(|cause| subject.blame(cause))?;
        }
        // A result of the first round does not make this subject's an outdated one.
        let was_new = member.result.as_ref().is_some_and(|(_, origin)| *origin == Origin::Computed);
        (member.glance, member.loaded) = (Some(measured.outline.glance()), None);
        member.result = Some((measured, if was_new { Origin::Computed } else { origin }));
        Ok(())
    }

    fn gather(
        &self,
        members: Vec<Member<O>>,
        common: CommonRegions,
    ) -> Result<CohortRun<O>, Error> {
        let may_skip =
            self.runner.is_shard() || members.iter().any(|candidate| candidate.failure.is_none());
        let (mut subjects, mut failures, mut origins) = (Vec::new(), Vec::new(), Vec::new());
        let mut orders = common.orders.into_iter();
        for Member { index, subject, result, failure, .. } in members {
            match (failure, result) {
                (Some(Error::Subject { name, cause }), _) if may_skip => {
                    failures.push(SubjectFailure { name, cause: cause.to_string() });
                }
                (Some(error), _) => return Err(error),
                (None, Some((Measured { outline, output }, origin))) => {
                    let (name, order) =
                        (subject.name().to_owned(), orders.next().unwrap_or_default());
                    subjects.push(SubjectRun { name, index, order, outline, output });
                    origins.push(origin);
                }
                (None, None) => unreachable!("a subject without a result is pending"),
            }
        }
        let mut notes =
            notes::of_cohort(subjects.iter().map(|measured| measured.outline.seen(&measured.name)));
        if !common.lost.is_empty() && subjects.len() > 1 {
            let count = common.lost.len();
            let message = format!(
                "a region that lacks signal in one subject is left out of every subject, and that applies to {count} of the regions"
            );
            notes.push(Note::notice("common_regions", message));
        }
        let count = |wanted: Origin| origins.iter().filter(|&&origin| origin == wanted).count();
        Ok(CohortRun {
            names: subjects.iter().find_map(|measured| measured.outline.observation.names.clone()),
            subjects,
            left_out: common.lost,
            failures,
            resumed: count(Origin::Resumed),
            outdated: count(Origin::Replaced),
            notes,
        })
    }
}
