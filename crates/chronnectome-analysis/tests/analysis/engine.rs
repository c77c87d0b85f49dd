//! The runner, on a task that counts its calls.

use std::collections::HashMap;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use chronnectome_analysis::conditions::ConditionStudy;
use chronnectome_analysis::engine::{Cancel, CohortRun, Regions, Runner, Stages, Task};
use chronnectome_analysis::nulls::NullStudy;
use chronnectome_analysis::{
    BoxError, Error, Measures, NullModel, NullTest, ResultStore, Saved, Severity, Subject,
};
use chronnectome_graph::TemporalNetwork;
use chronnectome_signal::{Cleaning, EdgeRule, Pipeline, TimeSeries};

use crate::{assert_fails, noise, series};

struct Memory<R>(Mutex<HashMap<String, Saved<R>>>);

impl<R> Default for Memory<R> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<R: Clone + Send> ResultStore<R> for Memory<R> {
    fn fetch(&self, key: &str) -> Result<Option<Saved<R>>, BoxError> {
        Ok(self.0.lock().unwrap().get(key).cloned())
    }

    fn keep(&self, key: &str, saved: &Saved<R>) -> Result<(), BoxError> {
        self.0.lock().unwrap().insert(key.into(), saved.clone());
        Ok(())
    }
}

/// Gives the names of the regions that it saw, in order, and the network's contacts.
struct Counting {
    threshold: f64,
    regions: Regions,
    calls: AtomicUsize,
}

fn counting(threshold: f64) -> Counting {
    Counting { threshold, regions: Regions::Aligned, calls: AtomicUsize::new(0) }
}

impl Task for Counting {
    type Output = (String, usize);

    fn name(&self) -> &str {
        "counting"
    }

    fn settings(&self) -> String {
        String::new()
    }

    fn pipeline(&self) -> Pipeline {
        Pipeline::new().edges(EdgeRule::AtLeast(self.threshold)).unwrap()
    }

    fn regions(&self) -> Regions {
        self.regions
    }

    fn compute(&self, subject: &Stages) -> Result<Self::Output, BoxError> {
        self.calls.fetch_add(1, Relaxed);
        if subject.name() == "doomed" {
            return Err("it is doomed".into());
        }
        let network = subject.network()?;
        let names = network.names().unwrap().iter().enumerate();
        let seen = names
            .filter(|(region, _)| !network.lost_nodes().contains(region))
            .map(|(_, name)| name.as_str());
        Ok((seen.collect(), network.contact_count()))
    }
}

/// Signals with a region for each letter. One in upper case is lost.
fn lettered(letters: &str, seed: u64) -> TimeSeries {
    let lost = letters
        .char_indices()
        .filter(|(_, letter)| letter.is_uppercase())
        .map(|(region, _)| region);
    let named = series(&noise(120, letters.len(), seed)).with_names(letters.to_lowercase().chars());
    named.unwrap().with_missing_regions(lost).unwrap()
}

fn cohort(letters: &[&str]) -> Vec<Subject> {
    letters
        .iter()
        .zip(0..)
        .map(|(letters, seed)| Subject::new(format!("s{seed}"), lettered(letters, seed)))
        .collect()
}

fn seen(run: &CohortRun<(String, usize)>) -> Vec<&str> {
    run.subjects.iter().map(|subject_run| subject_run.output.0.as_str()).collect()
}

#[test]
fn regions_are_settled_first_so_that_each_subject_is_measured_once() {
    let subjects = cohort(&["abcde", "edcba", "abCde"]);
    for (regions, expected) in [
        (Regions::Own, ["abcde", "edcba", "abde"]),
        (Regions::Matched, ["abcde", "edcba", "abde"]),
        (Regions::Shared, ["abde", "edba", "abde"]),
        (Regions::Aligned, ["abde"; 3]),
    ] {
        let task = Counting { regions, ..counting(0.5) };
        let run = Runner::new().run(&task, &subjects).unwrap();
        assert_eq!((seen(&run), task.calls.into_inner()), (expected.to_vec(), 3));
        assert_eq!(
            run.subjects[1].order,
            if regions == Regions::Own { vec![] } else { vec![4, 3, 2, 1, 0] }
        );
        let note = &run.notes[0];
        assert_eq!(
            (&*note.code, note.severity, note.subject.as_deref()),
            ("lost_regions", Severity::Notice, Some("s2"))
        );
    }
    let plain = Pipeline::new().network(&lettered("abCde", 0).into()).unwrap();
    assert_eq!(
        Runner::new().run(&counting(0.5), &subjects).unwrap().subjects[0].output.1,
        plain.contact_count()
    );
}

#[test]
fn a_skipped_subject_leaves_no_trace_in_the_others() {
    let good = cohort(&["abcde", "edcba", "abcde"]);
    let outputs = |run: CohortRun<_>| {
        run.subjects
            .into_iter()
            .map(|subject_run| (subject_run.name, subject_run.order, subject_run.output))
            .collect::<Vec<_>>()
    };
    let expected = outputs(Runner::new().run(&counting(0.5), &good).unwrap());
    for (bad, cause) in [
        (Subject::new("doomed", lettered("Badce", 9)), "it is doomed"),
        (Subject::new("flat", lettered("ABCDE", 9)), "observed"),
        (Subject::new("other", lettered("abcdz", 9)), "one atlas"),
        (Subject::new("larger", lettered("abcdef", 9)), "it has 6 regions"),
        (Subject::lazy("absent", || Err::<TimeSeries, _>("no such file")), "no such file"),
    ] {
        let subjects = [&[bad], &good[..]].concat();
        assert_fails(Runner::new().run(&counting(0.5), &subjects), cause);
        let run = Runner::new().skip_failures().run(&counting(0.5), &subjects).unwrap();
        assert!(
            run.failures.len() == 1 && run.failures[0].cause.contains(cause),
            "{:?}",
            run.failures
        );
        assert!(run.notes.is_empty(), "{:?}", run.notes);
        assert_eq!(outputs(run), expected);
    }
}

#[test]
fn nothing_that_was_computed_is_computed_again() {
    let (subjects, store) = (cohort(&["abcde", "abCde", "abcde"]), Memory::default());
    let runs = [0.5, 0.4, 0.5, 0.4].map(|threshold| {
        let task = counting(threshold);
        let run = Runner::new().resume(&task, &subjects, &store).unwrap();
        assert_eq!(
            run.subjects,
            Runner::new().run(&counting(threshold), &subjects).unwrap().subjects
        );
        (task.calls.into_inner(), run.resumed, run.outdated)
    });
    assert_eq!(runs, [(3, 0, 0), (3, 0, 3), (0, 3, 0), (0, 3, 0)]);
}

#[test]
fn a_shard_measures_its_own_regions_and_the_last_run_only_what_it_must() {
    let (subjects, store) = (cohort(&["abcde", "abCde", "abcde"]), Memory::default());
    let resume = |runner: Runner| {
        let task = counting(0.5);
        let run = runner.resume(&task, &subjects, &store).unwrap();
        (seen(&run).join(" "), task.calls.into_inner())
    };
    assert_eq!(resume(Runner::new().shard(0, 2)), ("abcde abcde".into(), 2));
    assert_eq!(resume(Runner::new().shard(1, 2)), ("abde".into(), 1));
    assert_eq!(resume(Runner::new()), ("abde abde abde".into(), 2));
    assert_eq!(resume(Runner::new().shard(0, 2)), ("abcde abcde".into(), 0));
    assert_eq!(resume(Runner::new().shard(5, 6)), (String::new(), 0));
}

#[test]
fn a_subject_is_loaded_once_and_not_at_all_if_its_fingerprint_is_saved() {
    let (loads, store) = (Arc::new(AtomicUsize::new(0)), Memory::default());
    let counter = loads.clone();
    let load = move || Ok::<_, BoxError>(lettered("abCde", counter.fetch_add(1, Relaxed) as u64));
    let subjects = [Subject::lazy("a", load).with_fingerprint("same")];
    for _ in 0..2 {
        Runner::new().resume(&counting(0.5), &subjects, &store).unwrap();
        assert_eq!(loads.load(Relaxed), 1);
    }
}

#[test]
fn a_message_that_many_subjects_share_is_given_once() {
    let run = Runner::new().run(&counting(2.0), &cohort(&["abcde"; 8])).unwrap();
    assert_eq!(run.notes.iter().map(|note| &*note.code).collect::<Vec<_>>(), ["empty_network"]);
    assert!(run.notes[0].message.starts_with("s0 and 7 more: its network has no edges"));
}

#[test]
fn a_token_ends_a_study_within_a_subject() {
    let (token, drawn) = (Cancel::new(), Arc::new(AtomicUsize::new(0)));
    let (cancelling, counter) = (token.clone(), drawn.clone());
    let test = NullTest::new(100_000).progress(move |progress| {
        counter.store(progress.done, Relaxed);
        if progress.done == 10 {
            cancelling.cancel();
        }
    });
    let study = NullStudy::new(Measures::new(["s".parse().unwrap()]), NullModel::Rte, test)
        .cancelled_by(token);
    assert!(matches!(study.run(&cohort(&["abcde"])), Err(Error::Cancelled)));
    assert!(drawn.load(Relaxed) < 1000);
}

#[test]
fn a_pair_is_skipped_together() {
    let all = cohort(&["abcde", "abcde", "abcde", "abcde", "abcde", "abcde", "edcBa"]);
    let (a, b) = (&all[..3], &all[3..6]);
    let study = ConditionStudy::new().cleaning(Cleaning::new()).paired().skip_failures();
    let broken = Subject::lazy("broken", || Err::<TimeSeries, _>("no such file"));
    let found = study.compare(&[&all[6..], a].concat(), &[&[broken], b].concat()).unwrap();
    assert_eq!(
        found.failures.iter().map(|failure| &*failure.name).collect::<Vec<_>>(),
        ["broken", "s6"]
    );
    let expected = study.compare(a, b).unwrap();
    assert_eq!(
        (found.subjects_table(), found.nodes_table()),
        (expected.subjects_table(), expected.nodes_table())
    );
}

/// Names reach a layer only through `crate::LAYER`, or as the errors at the root.
#[test]
fn no_layer_uses_one_after_it() {
    fn check(folder: &Path, allowed: &[&str]) {
        for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                check(&path, allowed);
                continue;
            }
            let text = std::fs::read_to_string(&path).unwrap();
            let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
            for used in code.flat_map(|line| line.split("crate::").skip(1)) {
                assert!(
                    allowed.iter().any(|name| used.starts_with(name)),
                    "{}: {used}",
                    path.display()
                );
            }
        }
    }
    let mut allowed = vec!["error", "Error", "BoxError", "{BoxError, Error}"];
    for layer in ["cohort", "engine", "methods", "studies"] {
        allowed.push(layer);
        check(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(layer), &allowed);
    }
}
