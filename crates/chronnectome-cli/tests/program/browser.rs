//! The report as a page.

use std::process::Command;

use crate::{DATA, Folder};

/// A study with every kind of figure, in which each name that a user can give is markup.
fn hostile_study() -> Folder {
    let folder = Folder::with_cohort(12);
    let people = folder
        .read("people.tsv")
        .replace("\ta\t", "\t<script>\t")
        .replace("\tb\t", "\t<img src=//a.invalid>\t");
    folder.write("people.tsv", people);
    let regions = (0..20).map(|at| {
        format!("<b>{at}\t<i>{}\t{}\t{}\t{}\n", at % 3, at * 7 % 40, at * 11 % 60, at * 3 % 25)
    });
    folder.write("regions.tsv", format!("name\tsystem\tx\ty\tz\n{}", regions.collect::<String>()));
    folder.run(&format!(
        "title = '</title><script>'\n{DATA}regions = 'regions.tsv'
         [measures]\nnodes = ['strength']\nedges = 'mean'
         [[tests]]\nname = '<a href=x>'\neffect = 'group'\npermutations = 99
         [states]\ncount = 2\n[communities]\nruns = 2\n[null_test]"
    ));
    folder
}

#[test]
fn a_users_text_stays_text_and_the_page_refers_only_to_files_beside_it() {
    let folder = hostile_study();
    let page = folder.read("results/report.html");
    for tag in ["<script", "<img", "<b>", "<i>", "<a href=x", "@import", " src=\""] {
        assert!(!page.contains(tag), "{tag}");
    }
    assert!(page.contains("&lt;script&gt;") && !page.contains("NaN"));
    for target in page.split("href=\"").skip(1).map(|rest| rest.split('"').next().unwrap()) {
        let is_here = match target.strip_prefix('#') {
            Some(anchor) => page.contains(&format!("id=\"{anchor}\"")),
            None => target.starts_with("data:") || folder.path("results").join(target).is_file(),
        };
        assert!(is_here, "{target}");
    }
    assert!(page.split("url(").skip(1).all(|rest| rest.starts_with('#')));
}

#[test]
#[ignore = "needs Chromium"]
fn chromium_requests_nothing_for_the_page_and_shows_a_script_as_text() {
    let folder = hostile_study();
    // The addresses that a page asks for, and the page as it was parsed. No name resolves, so nothing leaves the machine.
    let open = |name: &str| {
        let output = Command::new("chromium")
            .args([
                "--headless",
                "--no-sandbox",
                "--disable-gpu",
                "--disable-background-networking",
                "--no-proxy-server",
            ])
            .args(["--host-resolver-rules=MAP * ~NOTFOUND", "--dump-dom"])
            .arg(format!("--user-data-dir={}", folder.path("profile").display()))
            .arg(format!("--log-net-log={}", folder.path("log.json").display()))
            .arg(format!("file://{}", folder.path(name).display()))
            .output()
            .unwrap();
        let log: serde_json::Value = serde_json::from_str(&folder.read("log.json")).unwrap();
        let requests = log["events"].as_array().unwrap().iter().map(|event| &event["params"]);
        // The browser's own requests have no origin.
        let of_page = requests.filter(|request| {
            request["initiator"].as_str().is_some_and(|origin| origin != "not an origin")
        });
        let addresses: Vec<String> =
            of_page.filter_map(|request| request["url"].as_str().map(Into::into)).collect();
        (addresses, String::from_utf8(output.stdout).unwrap())
    };
    folder.write("control.html", "<img src='http://a.invalid/picture.png'>");
    assert!(open("control.html").0.contains(&"http://a.invalid/picture.png".into()));
    let (addresses, page) = open("results/report.html");
    assert_eq!(addresses, [""; 0]);
    assert!(page.contains(">&lt;script&gt;</text>") && !page.contains("<script"));
}
