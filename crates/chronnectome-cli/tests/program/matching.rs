//! Files and columns that could be taken for one another.

use crate::{DATA, Folder, row, signals};

fn fails(folder: &Folder, plan: &str) -> String {
    folder.write("plan.toml", plan);
    folder.exits(1, "run plan.toml")
}

#[test]
fn a_file_of_events_or_motion_must_have_its_runs_number() {
    let folder = Folder::with_cohort(3);
    let events = "onset\tduration\ttrial_type\n20\t30\ta\n100\t30\ta\n200\t30\ta\n";
    for (person, run) in (0..3).flat_map(|person| [(person, 1), (person, 2)]) {
        folder.write_signals(&format!("p{person}_run-0{run}"), &signals(2 * person + run, 150));
        folder.write(&format!("p{person}_{run}_events.tsv"), events);
        folder.write(&format!("p{person}_{run}_fd.txt"), "0.1\n".repeat(150));
    }
    let data = DATA.replace("}.npy", "}_run-{run}.npy");
    for (key, ending) in [("events", "events.tsv"), ("motion", "fd.txt")] {
        let plan = format!(
            "{data}{key} = '{{participant}}_{{run}}_{ending}'\n[network]\nmethod = 'phase'\n[checks]\nstationary = false"
        );
        folder.run(&plan);
        let [first, third] = [1, 3].map(|run| folder.path(&format!("p1_{run}_{ending}")));
        std::fs::rename(first, &third).unwrap();
        assert!(
            fails(&folder, &plan)
                .contains(&format!("runs 1 and 2, but `{key}` finds files for the runs 2 and 3"))
        );
        std::fs::remove_file(third).unwrap();
        assert!(fails(&folder, &plan).contains("finds files for the runs 2:"));
    }
}

#[test]
fn a_list_is_matched_by_position_only_to_files_of_one_order() {
    let folder = Folder::with_cohort(3);
    for person in 0..3 {
        let order: Vec<usize> =
            (0..20).map(|place| if person == 1 { 19 - place } else { place }).collect();
        let line = |cell: &dyn Fn(usize) -> String| {
            order.iter().map(|&region| cell(region)).collect::<Vec<_>>().join("\t") + "\n"
        };
        let mut text = line(&|region| format!("r{region}x"));
        for volume in signals(person, 150).outer_iter() {
            text += &line(&|region| volume[region].to_string());
        }
        folder.write(&format!("p{person}.tsv"), text);
    }
    let table = |ending: &str| -> String {
        let rows = (0..20)
            .map(|region| format!("r{region}{ending}\t{}\n", ["front", "back"][region / 10]));
        format!("name\tsystem\n{}", rows.collect::<String>())
    };
    folder.write("named.tsv", table("x"));
    folder.write("renamed.tsv", table("_left"));
    folder.write("unnamed.txt", "front\n".repeat(10) + &"back\n".repeat(10));
    let plan = |line: &str| format!("{}{line}", DATA.replace(".npy", ".tsv"));
    folder.run(&plan("regions = 'named.tsv'"));
    for line in ["regions = 'renamed.tsv'", "systems = 'unnamed.txt'"] {
        assert!(
            fails(&folder, &plan(line)).contains("p1: its regions are in another order"),
            "{line}"
        );
    }
}

#[test]
fn a_column_named_mean_motion_does_not_stand_in_for_the_measured_motion() {
    let folder = Folder::with_cohort(12);
    let plan = format!(
        "{DATA}motion = 'fd'\n[[tests]]\neffect = 'group'\npermutations = 99\n[checks]\nstationary = false"
    );
    folder.run(&plan);
    let before = [folder.table("confound_tests"), folder.table("confounds")];
    let people = folder.read("people.tsv");
    let cells = ["mean_motion".to_owned()]
        .into_iter()
        .chain((0..12).map(|person| format!("0.{}", person * 5 % 7)));
    folder.write(
        "people.tsv",
        people
            .lines()
            .zip(cells)
            .map(|(line, cell)| format!("{line}\t{cell}\n"))
            .collect::<String>(),
    );
    folder.run(&plan);
    assert_eq!([folder.table("confound_tests"), folder.table("confounds")], before);
}

#[test]
fn someone_who_moved_too_much_for_the_confounds_is_left_out_for_motion() {
    let folder = Folder::with_cohort(3);
    for person in 0..3 {
        let displacement =
            |volume: usize| if person == 1 && volume >= 10 { "0.9\n" } else { "0.1\n" };
        folder.write(&format!("p{person}_fd.txt"), (0..150).map(displacement).collect::<String>());
        let mut text = (0..20).map(|column| format!("c{column}")).collect::<Vec<_>>().join("\t");
        for volume in signals(10 + person, 150).outer_iter() {
            text +=
                &format!("\n{}", volume.iter().map(f64::to_string).collect::<Vec<_>>().join("\t"));
        }
        folder.write(&format!("p{person}_confounds.tsv"), text);
    }
    let plan = format!(
        "{DATA}motion = '{{participant}}_fd.txt'\n[cleaning]\nscrub = 0.5\nconfounds = '{{participant}}_confounds.tsv'\nall_confounds = true\n"
    );
    assert!(fails(&folder, &plan).contains("confounds and an intercept are too many"));
    folder.run(&format!("{plan}[exclude]\nmean_motion = 0.5"));
    let subjects = folder.table("subjects");
    assert!(
        row(&subjects, &[("participant", "p1")])["reason"].contains("over the limit of 0.5 mm")
    );
}

#[test]
fn init_chooses_one_of_xcp_ds_atlases_and_does_not_filter_again() {
    let folder = Folder::new();
    for (person, atlas) in (1..4).flat_map(|person| [(person, "Glasser"), (person, "Gordon")]) {
        let mut text = (0..20).map(|region| format!("r{region}x")).collect::<Vec<_>>().join("\t");
        for volume in signals(person, 150).outer_iter() {
            text +=
                &format!("\n{}", volume.iter().map(f64::to_string).collect::<Vec<_>>().join("\t"));
        }
        folder.write(&format!("xcp_d/sub-{person}/func/sub-{person}_task-rest_space-fsLR_seg-{atlas}_stat-mean_timeseries.tsv"), text);
    }
    assert!(folder.exits(0, "init xcp_d --tr 2").contains("The folder has Glasser, Gordon"));
    let plan = folder.read("plan.toml");
    assert!(plan.contains("band = \"none\"") && !plan.contains("images need an atlas"), "{plan}");
    folder.exits(0, "run plan.toml");
    assert!(folder.read("results/methods.md").contains("XCP-D had denoised"));
}
