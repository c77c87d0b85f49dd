//! Who is left out, and what the others' results are then.

use crate::{DATA, Folder, number, row, signals};

#[test]
fn each_rule_leaves_out_its_subject_with_the_reason_and_is_no_failure() {
    let folder = Folder::with_cohort(8);
    let mut flat = signals(1, 150);
    flat.slice_mut(ndarray::s![.., 3..5]).fill(7.0);
    folder.write_signals("p1", &flat);
    folder.write_signals("p2", &signals(2, 80));
    std::fs::remove_file(folder.path("p3.npy")).unwrap();
    folder.run(&format!("{DATA}motion = 'fd'\n[exclude]\nmean_motion = 0.16\nusable_minutes = 3"));
    let subjects = folder.table("subjects");
    for (name, reason) in [
        ("p1", "2 of its 20 regions have no signal, which is over the limit of 5 %"),
        ("p2", "it has 2.67 usable minutes, which is under the limit of 3"),
        ("p3", "no data were found"),
        ("p6", ""),
        ("p7", "its mean displacement of 0.170 mm is over the limit of 0.16 mm"),
    ] {
        let subject = row(&subjects, &[("participant", name)]);
        assert_eq!(
            (&*subject["reason"], subject["included"] == "true"),
            (reason, reason.is_empty())
        );
    }

    // The regions that p1 has lost are kept for the others.
    let values = folder.table("values");
    folder.write("people.tsv", "participant_id\np0\np4\np5\np6\n");
    folder.run(DATA);
    assert_eq!(folder.table("values"), values);
}

#[test]
fn files_of_displacements_censor_with_or_without_their_first_volume() {
    let folder = Folder::with_cohort(3);
    let rows = |volumes: std::ops::Range<usize>, moved: usize| -> String {
        volumes
            .map(|volume| if (10..10 + moved).contains(&volume) { "0.9\n" } else { "0.1\n" })
            .collect()
    };
    folder.write("p0_fd.txt", rows(0..150, 6));
    folder.write("p1_fd.txt", rows(1..150, 6));
    folder.write("p2_fd.txt", rows(0..150, 60));
    folder.run(&format!("{DATA}motion = '{{participant}}_fd.txt'\n[cleaning]\nscrub = 0.5\n[exclude]\ncensored_share = 0.2"));
    let subjects = folder.table("subjects");
    for subject in &subjects[..2] {
        assert_eq!(subject["usable_volumes"], "144");
        assert!((number(subject, "mean_motion") - (6.0 * 0.9 + 143.0 * 0.1) / 149.0).abs() < 1e-12);
    }
    assert!(subjects[2]["reason"].starts_with("40 % of its volumes are censored"));
}

#[test]
fn cropping_gives_the_values_of_shorter_files() {
    let folder = Folder::with_cohort(3);
    folder.write_signals("p2", &signals(2, 100));
    folder.run(&format!("{DATA}[cleaning]\ncrop = 'shortest'"));
    let cropped = folder.table("values");
    for person in 0..2 {
        folder.write_signals(
            &format!("p{person}"),
            &signals(person, 150).slice(ndarray::s![..100, ..]).to_owned(),
        );
    }
    folder.run(DATA);
    assert_eq!(folder.table("values"), cropped);
}

#[test]
fn a_region_with_signal_only_after_the_crop_is_lost_as_in_a_shorter_file() {
    let folder = Folder::with_cohort(4);
    let write = |volumes: usize| {
        // The regions of p3 have signal in the last volume that the crop keeps.
        for (person, regions, flat) in [(0, 0, 0), (1, 3, 120), (2, 1, 100), (3, 2, 99)] {
            let mut values = signals(person, 150);
            values.slice_mut(ndarray::s![..flat, ..regions]).fill(7.0);
            let kept = values.slice(ndarray::s![..volumes, ..]).to_owned();
            folder.write_signals(&format!("p{person}"), &kept);
        }
    };
    write(150);
    folder.run(&format!("{DATA}[cleaning]\ncrop = 200"));
    let (subjects, values) = (folder.table("subjects"), folder.table("values"));
    let lost: Vec<&str> = subjects.iter().map(|subject| &*subject["lost_regions"]).collect();
    assert_eq!(lost, ["0", "3", "1", "0"]);
    assert!(subjects[1]["reason"].starts_with("3 of its 20 regions have no signal"));

    write(100);
    folder.run(DATA);
    assert_eq!((folder.table("subjects"), folder.table("values")), (subjects, values));
}

#[test]
fn uneven_exclusion_and_many_lost_regions_are_warned_of() {
    let folder = Folder::with_cohort(24);
    for person in 0..14 {
        let mut values = signals(person, 150);
        let lost = if person % 2 == 0 { person..person + 1 } else { 0..2 };
        values.slice_mut(ndarray::s![.., lost]).fill(0.0);
        folder.write_signals(&format!("p{person}"), &values);
    }
    let printed = folder.run(&format!("{DATA}[[tests]]\neffect = 'group'\npermutations = 99"));
    assert!(
        printed.contains("the group with group b lost 58.3 % of its members, and the others 0 %"),
        "{printed}"
    );
    assert!(
        printed.contains("7 of the 20 regions lack signal") && printed.contains("p0 (1)"),
        "{printed}"
    );
}

#[test]
fn a_file_that_cannot_be_read_is_a_failure_but_the_report_is_written() {
    let folder = Folder::with_cohort(4);
    folder.write("p2.npy", "not an array");
    folder.write("plan.toml", DATA);
    assert!(folder.exits(1, "run plan.toml").contains("1 of the subjects could not be analysed"));
    assert_eq!(folder.warnings(), ["failed_subject"]);
    assert_eq!(folder.table("values").len(), 3 * 3);
}

#[test]
fn tables_that_are_read_the_wrong_way_round_point_to_the_layout() {
    let folder = Folder::with_cohort(3);
    for (person, volumes) in [150, 150, 140].into_iter().enumerate() {
        let wide = signals(person, volumes).reversed_axes().as_standard_layout().into_owned();
        folder.write_signals(&format!("p{person}"), &wide);
    }
    let plan = format!("{DATA}layout = 'time-by-region'\n[network]\nwindow = 20\nstep = 4");
    folder.write("plan.toml", &plan);
    let printed = folder.exits(0, "check plan.toml");
    assert!(
        printed.contains("it has 140 regions") && printed.contains("change `layout`"),
        "{printed}"
    );
    assert!(!folder.run(&plan.replace("time-by-region", "region-by-time")).contains("`layout`"));
}
