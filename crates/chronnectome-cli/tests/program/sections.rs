//! Hidden Markov states, the newer estimators and the contest of models, from a plan.

use crate::{DATA, Folder, number, row};

#[test]
fn each_estimator_works_in_tests_null_tests_and_checks() {
    let folder = Folder::with_cohort(12);
    for keys in [
        "method = 'partial'\nwindow = 50",
        "method = 'cofluctuation'",
        "method = 'exponential'\nhalf_life = 15",
    ] {
        folder.run(&format!("{DATA}[network]\n{keys}\n[measures]\nnetwork = ['strength', 'volatility']\n[[tests]]\neffect = 'group'\npermutations = 99\n[null_test]"));
        for (table, column) in [
            ("tests", "p"),
            ("null_tests", "p"),
            ("stationary", "p_excess"),
            ("reliability", "icc_excess"),
        ] {
            assert!(number(row(&folder.table(table), &[("measure", "volatility")]), column) <= 1.0);
        }
    }
    assert!(folder.read("results/plan.toml").contains("half_life = 15"));
    assert!(
        folder
            .refuses(&format!("{DATA}[network]\nhalf_life = 15"))
            .contains("the method \"window\" does not take it")
    );
}

#[test]
fn saved_hidden_markov_states_label_the_same_cohort_alike_and_refuse_another_kind() {
    let folder = Folder::with_cohort(8);
    folder
        .run(&format!("{DATA}[states]\nkind = 'hmm'\ncount = [2, 3]\ncomponents = 6\nstarts = 2"));
    assert_eq!(
        folder.table("state_counts").iter().filter(|row| row["chosen"] == "true").count(),
        1
    );
    assert!(number(row(&folder.table("reliability"), &[("measure", "occupancy_0")]), "icc") < 1.0);
    let sequence = folder.table("sequence");
    std::fs::rename(folder.path("results"), folder.path("first")).unwrap();
    let saved = format!("{DATA}[states]\ncentres = 'first/tables/centres.npy'\n");
    folder.run(&format!("{saved}kind = 'hmm'"));
    assert_eq!(folder.table("sequence"), sequence);
    folder.write("plan.toml", format!("{saved}kind = 'cap'"));
    assert!(folder.exits(1, "run plan.toml").contains("fitted with the kind hidden_markov"));
}

#[test]
#[ignore = "slow"]
fn a_fitted_model_is_the_null_tests_model_and_its_fitted_measures_are_noted() {
    let folder = Folder::with_cohort(8);
    let printed = folder.run(&format!("{DATA}[models]\nby = 'group'\n[null_test]\nmodel = 'spherical'\nmeasures = ['clustering', 'core_share']"));
    assert!(
        printed.contains("fitted to clustering") && !printed.contains("fitted to core_share"),
        "{printed}"
    );
    assert_eq!(
        (
            folder.table("models").len(),
            folder.table("profile").len(),
            folder.table("model_differences").len()
        ),
        (3 * 7, 3 * 8 * 39, 8)
    );
    assert_eq!(
        row(&folder.table("tails"), &[("model", "data"), ("kind", "sustained")])["verdict"],
        "too short to tell"
    );
    assert!(
        folder
            .refuses(&format!("{DATA}[null_test]\nmodel = 'spherical'"))
            .contains("from a section [models]")
    );
}
