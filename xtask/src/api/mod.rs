//! Listings of the public API in `docs/api`, so that no change to it passes unseen.

mod foreign;
mod rust;

use std::collections::BTreeSet;

use anyhow::{Result, ensure};

use crate::run::{root, sources, write};
use crate::sdk;
use crate::suites::Count;

/// One line for each declaration, with its whole path.
type Listing = BTreeSet<String>;

fn listings() -> Result<[(&'static str, Listing); 3]> {
    sdk::generate()?;
    let mut kotlin = vec![sdk::kotlin_source()];
    for part in ["main", "android"] {
        kotlin.extend(sources(&root().join("bindings/kotlin/src").join(part), &["kt"])?);
    }
    let mut swift = sources(&root().join("bindings/swift/Sources"), &["swift"])?;
    swift.push(sdk::swift_source());
    Ok([
        ("rust", rust::list(&root().join("core/src/lib.rs"))?),
        ("kotlin", foreign::list(&kotlin, foreign::Language::Kotlin)?),
        ("swift", foreign::list(&swift, foreign::Language::Swift)?),
    ])
}

pub fn update() -> Result<()> {
    listings()?.into_iter().try_for_each(|(language, listing)| {
        let text: String = listing.into_iter().map(|line| line + "\n").collect();
        write(&root().join(format!("docs/api/{language}.txt")), text)
    })
}

pub fn check() -> Result<Count> {
    let mut changes = 0;
    for (language, now) in listings()? {
        let kept = std::fs::read_to_string(root().join(format!("docs/api/{language}.txt")))?;
        let kept: Listing = kept.lines().map(str::to_owned).collect();
        for line in kept.symmetric_difference(&now) {
            println!("{language} {} {line}", if now.contains(line) { '+' } else { '-' });
            changes += 1;
        }
    }
    ensure!(
        changes == 0,
        "the public API has changed. A line that is gone may break its users; if none does, run \
         `cargo xtask api --update`"
    );
    Ok(Count::all_passed(3))
}
