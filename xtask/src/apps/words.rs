//! The two apps say the same things, keep them in one file each, and leave feedback to the core.

use std::collections::BTreeMap;
use std::path::Path;

use crate::run::{root, sources};

const ANDROID: &str = "android-demo/app/src/main/kotlin/org/evenstep/demo";
/// iOS asks for neither location nor notifications.
const ONLY_ANDROID: [&str; 5] =
    ["locationoff", "locationofftext", "walkchannel", "whylocation", "whynotice"];
/// What praise, advice or a finding about someone's walking could hardly do without.
const FEEDBACK: &str = "heel toe toes even uneven stride swing balance limp pace faster slower \
    better worse best good great well improve improved reached pain fall";

fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(root().join(path)).unwrap()
}

/// Each constant's text, by its name without case or underscores.
fn constants(source: &str, keyword: &str) -> BTreeMap<String, String> {
    let constant = |rest: &str| {
        let (name, rest) = rest.split_once('=').unwrap();
        (name.trim().replace('_', "").to_lowercase(), rest.split('"').nth(1).unwrap().to_owned())
    };
    source.split(keyword).skip(1).map(constant).collect()
}

fn android_words() -> BTreeMap<String, String> {
    constants(&read(format!("{ANDROID}/model/Words.kt")), "const val ")
}

/// The strings of a source that read as words for people: "Two words", or "Word" with a stop.
fn sentences(source: &str) -> Vec<&str> {
    let is_plain = |word: &str| word.len() > 1 && word.chars().all(|c| c.is_ascii_lowercase());
    let is_sentence = |text: &&str| {
        let rest = text.strip_prefix(|c: char| c.is_ascii_uppercase()).unwrap_or_default();
        rest.split([' ', '.', '!', '?', ',']).next().is_some_and(is_plain)
            && rest.contains([' ', '.', '!', '?'])
    };
    let code = source.lines().filter(|line| !line.trim_start().starts_with(['/', '*', '@']));
    code.flat_map(|line| line.split('"').skip(1).step_by(2)).filter(is_sentence).collect()
}

#[test]
fn both_apps_have_the_same_words() {
    let (mut android, ios) =
        (android_words(), constants(&read("ios-demo/Model/Words.swift"), "static let "));
    for name in ONLY_ANDROID {
        assert!(android.remove(name).is_some(), "{name} has gone");
    }
    assert!(android.len() > 100);
    for name in android.keys().chain(ios.keys()) {
        assert_eq!(android.get(name), ios.get(name), "{name}");
    }
}

#[test]
fn the_apps_words_hold_no_feedback() {
    for (name, text) in android_words() {
        let text = text.replace("\\n", " ").to_lowercase();
        for word in text.split(|c: char| !c.is_alphabetic()) {
            assert!(!FEEDBACK.split_whitespace().any(|its| its == word), "{name} says {word}");
        }
    }
}

#[test]
fn the_apps_have_no_sentence_outside_their_words() {
    let sample = r#"say("Well done", "Super!", "M12 3a9", "walk-id", "EEEE d MMMM")"#;
    assert_eq!(sentences(sample), ["Well done", "Super!"]);
    for folder in [ANDROID, "ios-demo/App", "ios-demo/Model"] {
        for file in sources(&root().join(folder), &["kt", "swift"]).unwrap() {
            if file.file_stem().is_some_and(|stem| stem != "Words") {
                assert_eq!(sentences(&read(&file)), [""; 0], "{}", file.display());
            }
        }
    }
}
