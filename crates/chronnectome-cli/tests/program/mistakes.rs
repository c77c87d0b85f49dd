//! Each mistake in a plan gets its line and a way out.

use crate::{DATA, Folder};

/// What follows [`DATA`] from line 5 on, the line of the mistake, and a part of its message.
const MISTAKES: &[(&str, usize, &str)] = &[
    ("[netwrok]\nwindow = 60", 5, "Did you mean `network`?"),
    ("[network]\nwindwo = 60", 6, "Did you mean `window`?"),
    ("window = 60", 5, "move it to [network]"),
    ("seed = 3", 5, "move it to the top of the plan"),
    ("[network]\nwindow = '60'", 6, "leave out the quotes"),
    ("[network]\nwindow = 60s", 6, "write a number without a unit"),
    ("[network]\nwindow = 600", 6, "longer than the longest recording, of 300 s: shorten it"),
    ("[network]\nwindow = 3", 6, "`window` is in seconds"),
    ("[network]\ndensity = 10", 6, "a number above 0 and at most 1"),
    ("[network]\ndensity = 0,1", 6, "with a point"),
    ("[network]\ndensity = 0.1\nthreshold = 0.5", 7, "exclude each other: keep one of them"),
    ("[network]\nmethod = window", 6, "put text in quotes"),
    ("[network]\nmethod = “window”", 6, "use straight quotes"),
    ("[network]\nmethod = 'taperd'", 6, "Did you mean `tapered`?"),
    ("[network]\nmethod = 'phase'\nwindow = 40", 7, "has no windows: remove it"),
    ("[network]\narea = True", 6, "in lower case"),
    ("[network]\n[network]", 6, "give each key and each section once"),
    ("[cleaning]\nband = [0.08, 0.01]", 6, "as in [0.01, 0.08]"),
    ("[cleaning]\nband = [12, 100]", 6, "give it in Hz"),
    ("[cleaning]\nno_clean = true", 6, "write band = \"none\""),
    ("[measures]\nnetwork = 'clustering'", 6, "write [\"clustering\"]"),
    ("[measures]\nnetwork = [\n  's',\n  'volatilty',\n]", 8, "Did you mean `volatility`?"),
    ("[measures]\nnodes = ['s']", 6, "move it to `network`"),
    ("[measures]\nnetwork = ['segregation']", 5, "a table with a column `system`"),
    ("[tests]\neffect = 'group'", 5, "in double brackets"),
    ("[[tests]]\ncovariates = ['age']", 5, "needs the key `effect`"),
    ("[[tests]]\neffect = 'gruop'", 6, "Did you mean `group`?"),
    (
        "[[tests]]\neffect = 'group'\ncovariates = ['sex']",
        7,
        "choose from participant_id, group, age, fd",
    ),
    ("[[tests]]\neffect = 'age'\ncovariates = ['age']", 7, "remove it from `covariates`"),
    ("[[tests]]\neffect = 'age'\n[[tests]]\neffect = 'age'", 7, "give each a `name` of its own"),
    ("[exclude]\nmean_motion = 0.5", 6, "give `motion` in [data]"),
    ("[exclude]\nusable_minutes = 30", 5, "every subject is left out"),
    ("[null_test]\nmodel = 'rth'", 6, "alpha"),
    ("[null_test]\norder = 2", 6, "remove it"),
    ("regions = 'people.csv'", 5, "Did you mean `people.tsv`?"),
    ("drop_regions = ['GlobSig']", 5, "no region \"GlobSig\" to drop"),
];

#[test]
fn each_mistake_has_its_line_and_its_way_out() {
    let folder = Folder::with_cohort(8);
    let is_missed = |(rest, line, advice): &(&str, usize, &str)| {
        let message = folder.refuses(&format!("{DATA}{rest}\n"));
        let is_right = message.starts_with(&format!("error: plan.toml, line {line}: "))
            && message.contains(advice);
        (!is_right || message.lines().count() > 1).then(|| format!("{rest:?} gives {message}"))
    };
    let missed: String = MISTAKES.iter().filter_map(is_missed).collect();
    assert!(missed.is_empty(), "{missed}");
}

#[test]
fn all_mistakes_are_told_at_once_and_a_run_with_one_writes_nothing() {
    let folder = Folder::with_cohort(8);
    let message =
        folder.refuses(&format!("{DATA}[network]\nstpe = 3\n[[tests]]\neffect = 'grp'\n"));
    assert!(message.contains("line 6") && message.contains("line 8"), "{message}");
    folder.exits(2, "run plan.toml");
    assert!(!folder.path("results").exists());
}

#[test]
fn a_repetition_time_in_milliseconds_or_a_later_format_is_refused() {
    let folder = Folder::with_cohort(2);
    assert!(
        folder
            .refuses(&DATA.replace("tr = 2", "tr = 2000"))
            .contains("line 4: `tr` is 2000, which looks like milliseconds")
    );
    assert!(
        folder.refuses(&format!("format_version = 2\n{DATA}")).contains("upgrade chronnectome")
    );
}

#[test]
fn a_plan_from_windows_is_read() {
    let folder = Folder::with_cohort(3);
    folder.run(DATA);
    let expected = folder.tables_in("results");
    let text = DATA
        .replace("'people", r"'..\people")
        .replace("'{participant}.npy'", r#""..\\{participant}.npy""#);
    let text = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.into_bytes(), utf16] {
        folder.write("plans/plan.toml", bytes);
        folder.exits(0, "run plans/plan.toml");
        assert!(folder.tables_in("plans/results") == expected);
    }
}

#[test]
fn a_plan_from_windows_that_cannot_be_read_gives_the_cause() {
    let folder = Folder::with_cohort(3);
    for (path, cause) in [
        (r#""data\people.tsv""#, "write paths with /"),
        (r#""data\table.tsv""#, "write paths with /"),
        (r"'C:\data\people.tsv'", "a path on a Windows drive"),
    ] {
        let message = folder.refuses(&DATA.replace("'people.tsv'", path));
        assert!(message.contains("line 2") && message.contains(cause), "{message}");
    }
    folder.write("plan.toml", b"seed = 1\n# caf\xe9\n");
    assert!(
        folder
            .exits(2, "check plan.toml")
            .contains("line 2: this line has a character that is not in UTF-8")
    );
}
