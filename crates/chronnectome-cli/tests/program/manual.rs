//! The manual's reference is the code's.

use chronnectome_study::Plan;

use crate::repository;

/// With `CHRONNECTOME_REWRITE` set, it writes the file anew.
#[track_caller]
fn assert_current(name: &str, text: &str) {
    let file = repository().join(name);
    if std::env::var_os("CHRONNECTOME_REWRITE").is_some() {
        std::fs::write(&file, text).unwrap();
    }
    assert!(
        std::fs::read_to_string(file).unwrap() == text,
        "run the tests with CHRONNECTOME_REWRITE=1"
    );
}

#[test]
fn the_reference_of_keys_is_current() {
    let start = "# The keys of a plan\n\nThis page is generated from the code. Only `[data]` is needed, and a section that is absent is not run or has its defaults.\n\n";
    assert_current("docs/reference/plan-keys.md", &format!("{start}{}", Plan::reference()));
}

#[test]
fn the_schema_is_current() {
    assert_current("docs/reference/plan.schema.json", &Plan::schema());
}
