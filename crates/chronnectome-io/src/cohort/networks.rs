//! Cohorts whose files hold weights or networks, in place of signals.

use std::path::Path;

use chronnectome_analysis::{BoxError, Subject};
use chronnectome_graph::ContactSequence;
use chronnectome_signal::{EdgeRule, Pipeline};

use super::{Cohort, Member};
use crate::error::{bail, in_file};
use crate::{Error, Setting, TemporalData, TemporalReader, TimeSeriesReader, file_fingerprint};

impl Cohort {
    /// Whether its files hold weights or networks that this reader knows, and not signals.
    pub fn holds_networks(&self, reader: &TemporalReader) -> bool {
        // A cohort is of one kind, and a broken first file must not decide which.
        self.runs().take(3).any(|run| reader.recognises(&run.signals))
    }

    /// Subjects whose weights over time are read when their turn comes.
    ///
    /// # Errors
    /// If a subject has several files.
    pub fn weight_subjects(&self, reader: &TemporalReader) -> Result<Vec<Subject>, Error> {
        let variable = reader.variable.as_deref();
        let usual = variable.into_iter().fold(TemporalReader::new(), TemporalReader::variable);
        let options = if *reader == usual { String::new() } else { format!("{reader:?}") };
        let mut subjects = Vec::new();
        for member in &self.members {
            let (reader, path) = (reader.clone(), member.only_file()?.to_owned());
            let fingerprint = format!(
                "{}: {}\n{}{options}",
                path.display(),
                file_fingerprint(&path),
                variable.unwrap_or_default()
            );
            let holds_signals = |reader: &TemporalReader, path: &Path| {
                TimeSeriesReader::new().read(path).is_ok() && !reader.recognises(path)
            };
            let load = move || match reader.read_weights(&path) {
                Err(_) if holds_signals(&reader, &path) => Err(BoxError::from(
                    "it holds signals, but other files hold networks: a cohort must be of one kind",
                )),
                weights => Ok(weights?),
            };
            subjects.push(Subject::lazy_weights(&member.name, load).with_fingerprint(fingerprint));
        }
        Ok(subjects)
    }

    /// Subjects whose finished networks are read when their turn comes. A file of weights gets its edges from `rule`, or
    /// else from the `pipeline`. `inspect` sees each list of contacts as it is read.
    ///
    /// # Errors
    /// If a subject has several files.
    #[doc(hidden)]
    pub fn network_subjects(
        &self,
        reader: &TemporalReader,
        (pipeline, rule): (&Pipeline, Option<EdgeRule>),
        inspect: fn(&TemporalData),
    ) -> Result<Vec<Subject>, Error> {
        let mut subjects = Vec::new();
        for member in &self.members {
            let (reader, pipeline) = (reader.clone(), pipeline.clone());
            let path = member.only_file()?.to_owned();
            let load = move || read_network(&path, &reader, (&pipeline, rule), inspect);
            subjects.push(Subject::lazy_network(&member.name, load));
        }
        Ok(subjects)
    }
}

impl Member {
    fn only_file(&self) -> Result<&Path, Error> {
        in_file(Path::new(&self.name), || match &self.runs[..] {
            [run] => Ok(run.signals.as_path()),
            _ => bail!("it has several files of networks, but only runs of signals can be joined"),
        })
    }
}

fn read_network(
    file: &Path,
    reader: &TemporalReader,
    (pipeline, rule): (&Pipeline, Option<EdgeRule>),
    inspect: fn(&TemporalData),
) -> Result<ContactSequence, BoxError> {
    let listed = match rule {
        Some(EdgeRule::AtLeast(weight)) => reader.clone().threshold(weight).read(file),
        _ => reader.read(file),
    };
    match listed {
        Err(Error::NeedsSetting { setting: Setting::Threshold, .. }) => {
            Ok((&pipeline.threshold(reader.read_weights(file)?)?).into())
        }
        Ok(_) if rule.is_some_and(|rule| !matches!(rule, EdgeRule::AtLeast(_))) => {
            Err("it has its edges already, so a share or a number of deviations cannot choose them"
                .into())
        }
        listed => {
            let data = listed?;
            inspect(&data);
            Ok(data.network)
        }
    }
}
