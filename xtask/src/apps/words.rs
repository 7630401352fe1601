//! The apps have no words of their own, and the manual shows the code that the tests run.

use std::path::Path;

use crate::run::{root, sources};

const APPS: [&str; 3] = ["android-demo/app/src/main/kotlin", "ios-demo/App", "ios-demo/Model"];

fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(root().join(path)).unwrap()
}

/// The strings of a source that read as words for people: those that start as "Word" does.
fn words(source: &str) -> Vec<&str> {
    let is_word = |text: &&str| {
        let rest = text.strip_prefix(|c: char| c.is_ascii_uppercase()).unwrap_or_default();
        let first = rest.split([' ', '.', '!', '?', ',']).next().unwrap_or_default();
        !first.is_empty() && first.chars().all(|c| c.is_ascii_lowercase())
    };
    let code = source.lines().filter(|line| !line.trim_start().starts_with(['/', '*', '@']));
    code.flat_map(|line| line.split('"').skip(1).step_by(2)).filter(is_word).collect()
}

#[test]
fn the_apps_have_no_words_of_their_own() {
    let sample = r#"say("Well done", "On", "M12 3a9", "walk-id", "EEEE d MMMM")"#;
    assert_eq!(words(sample), ["Well done", "On"]);
    for folder in APPS {
        for file in sources(&root().join(folder), &["kt", "swift"]).unwrap() {
            let source = read(&file);
            // That is the name of a folder.
            let found: Vec<_> = words(&source).into_iter().filter(|it| *it != "Evenstep").collect();
            assert_eq!(found, [""; 0], "{}", file.display());
        }
    }
}

#[test]
fn ios_asks_for_bluetooth_in_the_catalogues_words() {
    let messages = read(super::MESSAGES);
    let purpose = messages.lines().find_map(|line| line.strip_prefix("app-bluetooth-purpose = "));
    let entry = format!("NSBluetoothAlwaysUsageDescription: {}\n", purpose.unwrap());
    assert!(read("ios-demo/project.yml").contains(&entry));
}

#[test]
fn ios_has_a_picture_for_every_icon() {
    let (icons, symbols) = (read("core/src/app/icon.rs"), read("ios-demo/App/IconView.swift"));
    let listed = icons.split_once("icons! {").unwrap().1;
    let names: Vec<_> = listed.split('"').skip(1).step_by(4).collect();
    assert!(names.len() > 40);
    for name in names {
        let drawing = root().join(format!("ios-demo/App/Pictures.xcassets/{name}.imageset"));
        assert!(symbols.contains(&format!("\"{name}\"")), "{name}");
        assert!(drawing.exists() != symbols.contains(&format!("\"{name}\":")), "{name}");
    }
}

#[test]
fn the_manual_shows_the_whole_app_as_the_tests_run_it() {
    for (page, source, start) in [
        ("kotlin", "kotlin/src/test/kotlin/quickstart/WholeApp.kt", "suspend fun"),
        ("swift", "swift/Tests/EvenstepTests/WholeApp.swift", "func"),
    ] {
        let source = read(format!("bindings/{source}"));
        let code = &source[source.find(start).unwrap()..];
        assert!(read(format!("docs/sdk-{page}.md")).contains(code), "{page}");
    }
}
