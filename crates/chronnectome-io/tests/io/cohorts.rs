use chronnectome_io::{
    Cohort, CohortFinder, RecordingReader, TimeSeriesReader, read_participants, write_text,
};
use tempfile::TempDir;

use crate::{assert_fails, saved_again, text};

const SIGNALS: &str = "a\tb\n1.5\t2\n0.5\t3\n2.5\t1\n";

fn folder(files: &[&str]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for file in files {
        write_text(folder.path().join(file), SIGNALS).unwrap();
    }
    folder
}

fn by_pattern(folder: &TempDir, table: &str, pattern: &str) -> CohortFinder {
    CohortFinder::by_pattern(
        read_participants(text(table)).unwrap(),
        format!("{}/{pattern}", folder.path().display()),
    )
}

fn members(cohort: &Cohort) -> Vec<(&str, usize)> {
    cohort.members().map(|(name, files)| (name, files.len())).collect()
}

#[test]
fn a_table_of_participants_is_the_same_however_it_is_saved() {
    let csv = "participant_id,group,age\nsub01,Ärzte,8.5\nsub02,b,n/a\nsub03,b,10.25\n";
    let expected = read_participants(text(csv)).unwrap();
    assert_eq!(expected.column("AGE").unwrap(), ["8.5", "n/a", "10.25"]);
    for (form, bytes) in saved_again(csv).into_iter().filter(|(form, _)| *form != "title") {
        assert_eq!(read_participants(text(bytes)).expect(form), expected, "{form}");
    }
    assert_eq!(
        read_participants(text(",id,age\n0,007,3\n1,008,4\n")).unwrap().names(),
        ["007", "008"]
    );
    assert_eq!(
        read_participants(text("id,group\nann,patient\nbob,control\n")).unwrap().names(),
        ["ann", "bob"]
    );
    assert_fails(read_participants(text("id,age\nsub-01,3\n01,4\n")), "01 stands twice");
    assert_fails(read_participants(text("sub-01,3\nsub-02,4\n")), "must name the columns");
}

#[test]
fn a_pattern_finds_each_person_under_either_spelling_and_names_the_rest() {
    let folder = folder(&[
        "sub-1/sub-1_a.tsv",
        "sub-10/sub-10_a.tsv",
        "sub-10/sub-10_b.tsv",
        "sub-7/sub-7_a.tsv",
    ]);
    let table = "id,group\n1,x\nsub-10,y\n4,x\n";
    for pattern in
        ["{participant}/{participant}_a.tsv", "sub-{participant}/*_a.tsv", "*/{participant}*a.tsv"]
    {
        let cohort = by_pattern(&folder, table, pattern).find().unwrap();
        assert_eq!(members(&cohort), [("1", 1), ("sub-10", 1)]);
        assert!(
            cohort.warnings()[0].ends_with("no file was found: 4")
                && cohort.warnings()[1].ends_with("sub-7_a.tsv")
        );
    }
    assert_eq!(
        members(
            &by_pattern(&folder, table, "*/{participant}_{run}.tsv")
                .select("group", "y")
                .find()
                .unwrap()
        ),
        [("sub-10", 2)]
    );
    assert_fails(
        by_pattern(&folder, table, "{participant}/*.tsv").find(),
        "2 files match for sub-10",
    );
    assert_fails(by_pattern(&folder, table, "{participant}.tsv").find(), "no file matches");
    assert_fails(by_pattern(&folder, table, "*.tsv").find(), "must have {participant}");
}

#[test]
fn a_folder_of_several_kinds_asks_for_a_selection() {
    let folder = folder(&[
        "sub-01/ses-1/func/sub-01_ses-1_task-rest_run-01_space-A_desc-preproc_bold.nii.gz",
        "sub-01/ses-1/func/sub-01_ses-1_task-rest_run-02_space-A_desc-preproc_bold.nii.gz",
        "sub-01/ses-1/func/sub-01_ses-1_task-rest_run-01_space-fsLR_den-91k_bold.dtseries.nii",
        "sub-01/ses-1/func/sub-01_ses-1_task-rest_run-01_space-A_boldref.nii.gz",
        "sub-01/ses-2/func/sub-01_ses-2_task-rest_space-A_desc-preproc_bold.nii.gz",
        "sub-02/func/sub-02_task-motor_space-A_desc-preproc_bold.nii.gz",
    ]);
    let finder = CohortFinder::in_bids(folder.path());
    assert_fails(finder.find(), "space=A|fsLR, task=motor|rest");
    assert_fails(finder.clone().select("task", "sleep").find(), "they have motor, rest");
    let finder = finder.select("task", "rest").select("space", "A");
    assert_eq!(members(&finder.clone().select("run", "2").find().unwrap()), [("sub-01", 1)]);
    assert!(finder.find().unwrap().warnings()[0].starts_with("several sessions"));
    write_text(
        folder.path().join("participants.tsv"),
        "participant_id\tsession_id\nsub-01\tses-1\nsub-01\tses-2\n",
    )
    .unwrap();
    assert_eq!(members(&finder.find().unwrap()), [("sub-01_ses-1", 2), ("sub-01_ses-2", 1)]);
}

#[test]
fn xcpds_removed_volumes_come_back_as_gaps_with_the_repetition_time_of_its_image() {
    let run = "sub-01/func/sub-01_task-rest_run-1";
    let signals = format!("{run}_space-A_seg-B_stat-mean_timeseries.tsv");
    let folder =
        folder(&[&signals, "sub-01/func/sub-01_task-rest_space-A_seg-B_stat-mean_timeseries.tsv"]);
    let write = |ending: &str, text: &str| {
        write_text(folder.path().join(format!("{run}_{ending}")), text).unwrap()
    };
    write("space-A_desc-denoised_bold.json", r#"{"RepetitionTime": 0.8}"#);
    write("outliers.tsv", "framewise_displacement\n0\n1\n1\n0\n0\n");
    let (cohort, reader) = (
        CohortFinder::in_bids(folder.path()).find().unwrap(),
        RecordingReader::new(TimeSeriesReader::new()),
    );
    assert!(cohort.is_cleaned());
    assert_eq!(
        cohort.summary(&reader),
        "Found 1 subject with 1 run of 5 volumes, TR 0.8 s. On average 40.0 % of a run is censored, and at most 40.0 %, in sub-01."
    );
    let read = || {
        reader.read(folder.path().join(&signals)).map(|run| {
            (
                run.series().censored_volumes(),
                run.series().values()[(run.series().volume_count() - 1, 0)],
            )
        })
    };
    assert_eq!(read().unwrap(), (vec![1, 2], 2.5));
    // In its other modes the censored volumes are there, interpolated.
    write("outliers.tsv", "framewise_displacement\n0\n1\n0\n");
    assert_eq!(read().unwrap(), (vec![1], 2.5));
    write("outliers.tsv", "framewise_displacement\n0\n0\n0\n0\n");
    assert_fails(read(), "has 4 rows");
}

#[test]
fn row_numbers_of_a_filtered_or_sorted_table_are_not_participants() {
    for table in [
        ",subject,age\n2,3,9\n0,1,8\n",
        ",Unnamed: 0,Subj_ID,age\n1,2,3,9\n0,0,1,8\n",
        "index,id,age\n5,3,9\n7,1,8\n",
    ] {
        assert_eq!(read_participants(text(table)).unwrap().names(), ["3", "1"], "{table}");
    }
    assert_fails(
        read_participants(text(",scan,age\n2,3,9\n0,1,8\n")),
        "may hold row numbers or participants",
    );
}

#[test]
fn identifiers_that_lost_their_zeros_are_refused() {
    let folder = folder(&["sub-09.tsv", "sub-10.tsv"]);
    assert_fails(
        by_pattern(&folder, "id,age\n9,30\n10,31\n", "{participant}.tsv").find(),
        "has 9, but the subject is 09",
    );
}

#[test]
fn signals_without_their_outliers_or_sessions_get_a_warning() {
    let files =
        ["sub-01_task-rest_seg-B_stat-mean_timeseries.tsv", "ROI_Subject001_Condition001.mat"];
    let folder = folder(&files);
    let cohort = || Cohort::of_files(files.map(|file| folder.path().join(file)));
    assert!(
        cohort().warnings()[0].contains("XCP-D removed")
            && cohort().warnings()[1].contains("sessions")
    );
    for file in ["sub-01_task-rest_outliers.tsv", "ROI_Subject001_Condition000.mat"] {
        write_text(folder.path().join(file), "").unwrap();
    }
    assert!(cohort().warnings().is_empty() && cohort().is_cleaned());
}

#[test]
fn people_may_differ_in_a_selected_entity_but_their_runs_may_not() {
    let run = |name: &str, acq: &str| {
        format!("{name}/func/{name}_task-rest{acq}_desc-preproc_bold.nii.gz")
    };
    let find = |files: &[&str]| {
        CohortFinder::in_bids(folder(files).path()).select("acq", "a").select("acq", "none").find()
    };
    let (first, second) = (run("sub-01", "_acq-a"), run("sub-02", ""));
    assert_eq!(members(&find(&[&first, &second]).unwrap()), [("sub-01", 1), ("sub-02", 1)]);
    assert_fails(find(&[&first, &run("sub-01", "")]), "acq=a|none");
}

#[test]
fn a_large_folder_gives_the_repetition_times_that_a_small_one_does() {
    let tables = "sub-0/func/sub-0_task-rest_space-fsLR_seg-A_stat-mean_timeseries.tsv";
    let inheriting = "sub-1/func/sub-1_task-rest_run-1_bold.tsv";
    let folder = folder(&[tables, inheriting, "dataset_description.json"]);
    let write = |name: &str, text: &str| write_text(folder.path().join(name), text).unwrap();
    write(
        "sub-0/func/sub-0_task-rest_space-fsLR_den-91k_desc-denoised_bold.json",
        r#"{"RepetitionTime": 0.8}"#,
    );
    write("task-rest_bold.json", r#"{"RepetitionTime": 1.5}"#);
    let read = |file: &str| {
        TimeSeriesReader::new().read(folder.path().join(file)).unwrap().repetition_time()
    };
    assert_eq!([read(tables), read(inheriting)], [Some(0.8), Some(1.5)]);
    for number in 2..300 {
        for parent in [folder.path(), &folder.path().join("sub-0/func")] {
            std::fs::create_dir(parent.join(format!("sub-{number}"))).unwrap();
        }
    }
    assert_eq!([read(tables), read(inheriting)], [Some(0.8), Some(1.5)]);
}

#[test]
fn surfaces_are_found_as_older_fmriprep_names_them() {
    let run = "sub-01/func/sub-01_task-rest";
    let files = ["_space-fsaverage5_hemi-L.func.gii", "_space-fsaverage5_hemi-R.func.gii"]
        .map(|end| format!("{run}{end}"));
    let folder = folder(&[&files[0], &files[1]]);
    assert_eq!(members(&CohortFinder::in_bids(folder.path()).find().unwrap()), [("sub-01", 1)]);
}

#[test]
fn confounds_of_another_run_and_files_of_several_spaces_get_a_warning() {
    let folder = folder(&[
        "sub-1_run-1_space-A.tsv",
        "sub-1_run-2_space-B.tsv",
        "c/sub-1_run-01_a.tsv",
        "c/sub-1_run-03_a.tsv",
    ]);
    let finder = by_pattern(&folder, "id,age\n1,30\n", "{participant}_{run}.tsv");
    let cohort = finder
        .confounds(format!("{}/c/{{participant}}_{{run}}.tsv", folder.path().display()))
        .find()
        .unwrap();
    assert!(matches!(cohort.warnings(), [only] if only.ends_with("they name run-2 and run-3")));
    let mixed = Cohort::of_files(["sub-1_space-A_bold.nii", "sub-2_space-B_bold.nii"]);
    assert!(mixed.warnings()[0].ends_with("take one of A, B"));
}
