//! Block designs: activation is not connectivity, and a change in coupling is.

use ndarray::Array2;

use crate::synthetic::noise;
use crate::{DATA, Folder, number, row};

/// Six blocks of 40 s, with 40 s of rest before each.
fn events() -> String {
    (0..6).fold(String::from("onset\tduration\ttrial_type\n"), |text, block| {
        text + &format!("{}\t40\ttask\n", 40 + 80 * block)
    })
}

/// Every region responds to the task, each with a peak and an undershoot of its own. All share some signal at all times.
fn person(cohort: usize, person: usize, coupling: f64) -> (Array2<f64>, f64) {
    let (sources, is_on) = (noise(252, 12, [cohort, person, 2]), |volume: usize| {
        (20..240).contains(&volume) && volume / 20 % 2 == 1
    });
    let response = |volume: usize, region: usize| -> f64 {
        let bump = |delay: usize, peak: f64| (-(2.0 * delay as f64 - peak).powi(2) / 8.0).exp();
        let shape = |delay: usize| {
            bump(delay, 3.0 + 0.5 * region as f64) - 0.05 * region as f64 * bump(delay, 13.0)
        };
        (0..9.min(volume + 1)).filter(|delay| is_on(volume - delay)).map(shape).sum()
    };
    let tie = |volume: usize| 0.7 + coupling * f64::from(volume >= 3 && is_on(volume - 3));
    (
        Array2::from_shape_fn((252, 10), |(volume, region)| {
            sources[(volume, region)]
                + tie(volume) * sources[(volume, 11)]
                + 2.0 * response(volume, region)
        }),
        0.1,
    )
}

/// The share of cohorts in which strength differs between task and baseline.
fn rejections(keys: &str, coupling: f64, cohorts: usize) -> f64 {
    let is_found = |&cohort: &usize| {
        let folder = Folder::new();
        folder.write("events.tsv", events());
        let rest = "[measures]\nnetwork = ['strength']\n[[tests]]\neffect = 'condition'\npermutations = 199\n[checks]\nstationary = false\nreliability = false";
        folder.run_on(
            &format!("[data]\nevents = 'events.tsv'\n{keys}\n{rest}"),
            (0..16).map(|index| person(cohort, index, coupling)).collect(),
        );
        number(row(&folder.table("tests"), &[("contrast", "task minus baseline")]), "p") <= 0.05
    };
    let share = (0..cohorts).filter(is_found).count() as f64 / cohorts as f64;
    println!("{keys:?} with a coupling of {coupling}: {share}");
    share
}

const WINDOWS: &str = "[network]\nwindow = 30\nstep = 2\n";

#[test]
#[ignore = "slow"]
fn activation_alone_gives_no_difference_and_planted_coupling_is_found() {
    for method in [
        WINDOWS,
        "[network]\nmethod = 'phase'\n",
        "[network]\nmethod = 'derivative'\n",
        "[network]\nmethod = 'cofluctuation'\n",
    ] {
        for cleaning in ["", "[cleaning]\nband = 'none'\n"] {
            // Of 40 true nulls, over six are rejected with a chance of 0.3 %.
            assert!(rejections(&format!("{method}{cleaning}"), 0.0, 40) <= 0.15);
            assert!(rejections(&format!("{method}{cleaning}"), 0.8, 5) >= 0.8);
        }
    }
    assert!(
        rejections(
            "[network]\nmethod = 'cofluctuation'\n[cleaning]\nband = 'none'\n[conditions]\nremove_evoked = false",
            0.0,
            5
        ) >= 0.8
    );
}

#[test]
#[ignore = "slow"]
fn pure_noise_gives_no_difference_between_conditions_with_few_and_unequal_events() {
    let blocks =
        (0..6).map(|block| format!("{}\t30\t{}\n", 20 + 60 * block, ["left", "right"][block / 4]));
    let events = format!("onset\tduration\ttrial_type\n{}", blocks.collect::<String>());
    let stationary = |cohort: usize, person: usize| {
        let sources = noise(200, 11, [cohort, person, 3]);
        let signal = |(volume, region)| sources[(volume, region)] + 0.7 * sources[(volume, 10)];
        (Array2::from_shape_fn((200, 10), signal), 0.1)
    };
    for keys in ["", "[cleaning]\nband = 'none'\n", "[conditions]\nremove_evoked = false\n"] {
        let is_found = |&cohort: &usize| {
            let folder = Folder::new();
            folder.write("events.tsv", &events);
            let rest = "[network]\nmethod = 'cofluctuation'\n[measures]\nnetwork = ['strength']\n[[tests]]\neffect = 'condition'\npermutations = 199\n[checks]\nreliability = false";
            folder.run_on(
                &format!("[data]\nevents = 'events.tsv'\n{keys}{rest}"),
                (0..24).map(|person| stationary(cohort, person)).collect(),
            );
            folder.table("tests").iter().any(|row| number(row, "p_familywise") <= 0.05)
        };
        let found = (0..100).filter(is_found).count();
        println!("{keys:?}: {found} of 100");
        // Of 100 true nulls, over twelve are rejected with a chance of 0.15 %.
        assert!(found <= 12, "{keys:?}: {found}");
    }
}

fn folder_with_events() -> Folder {
    let folder = Folder::with_cohort(12);
    for index in 0..12 {
        folder.write_signals(&format!("p{index}"), &person(0, index, 0.8).0);
        folder.write(&format!("p{index}_events.tsv"), events());
    }
    folder
}

#[test]
fn conditions_are_measured_cut_to_one_length_and_drawn_around_their_onsets() {
    let (folder, rest) = (
        folder_with_events(),
        "[measures]\nnetwork = ['strength']\nnodes = ['degree']\n[states]\nkind = 'cap'\ncount = 2\n[[tests]]\neffect = 'condition'",
    );
    let printed = folder.run(&format!("{DATA}[conditions]\n{WINDOWS}share = 0.2\n{rest}"));
    assert!(printed.contains("Strength is higher in task than in baseline"), "{printed}");
    let values = folder.table("values");
    let sum = |condition: &str, start: &str| -> f64 {
        let rows = values.iter().filter(|row| {
            row["participant"] == "p0"
                && row["condition"] == condition
                && row["measure"].starts_with(start)
        });
        rows.map(|row| number(row, "value")).sum()
    };
    // Twelve windows have 80 % of their volumes in a block, and each has nine edges.
    assert_eq!([sum("task", "degree"), sum("baseline", "degree")], [6.0 * 12.0 * 18.0; 2]);
    assert!((sum("task", "occupancy") - 1.0).abs() < 1e-12);
    let curve = |seconds: &str| {
        number(
            row(&folder.table("around_onsets"), &[("measure", "strength"), ("seconds", seconds)]),
            "mean",
        )
    };
    assert!(curve("26.0") > 1.3 * curve("-8.0"));
    folder.exits(0, "run results/plan.toml --out again");
    assert_eq!(folder.tables_in("again"), folder.tables_in("results"));
    assert!(folder.read("results/report.html").contains("Copies lose the timing of a task"));
    assert!(
        folder
            .run(&format!("{DATA}[conditions]\nremove_evoked = false\n{WINDOWS}{rest}"))
            .contains("may be activation")
    );
}

#[test]
fn a_condition_without_steps_and_events_beyond_the_run_name_their_cause() {
    let (folder, plan) =
        (folder_with_events(), format!("{DATA}events = '{{participant}}_events.tsv'\n"));
    let refusal = folder.refuses(&plan);
    assert!(
        refusal.contains("has no steps: its events are shorter than a window")
            && refusal.contains("\"phase\""),
        "{refusal}"
    );
    folder.write("late.tsv", events().replace("440", "840"));
    let refusal = folder.refuses(&format!("{DATA}events = 'late.tsv'\n{WINDOWS}"));
    assert!(
        refusal.contains("line 5")
            && refusal
                .contains("1 of its 6 events lie beyond the end of the run, which lasts 504 s"),
        "{refusal}"
    );
    folder.write("p2_events.tsv", "onset\tduration\ttrial_type\n10\tlong\ttask\n");
    folder.write("plan.toml", format!("{plan}{WINDOWS}"));
    assert!(
        folder
            .exits(0, "check plan.toml")
            .contains("event 1 has \"long\" where it must have seconds")
    );
}
