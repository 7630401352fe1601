//! The declarations of Kotlin and Swift sources, found without either compiler.

use std::path::PathBuf;

use anyhow::Result;

use super::Listing;

#[derive(Clone, Copy, PartialEq)]
pub enum Language {
    Kotlin,
    Swift,
}

const TYPES: [&str; 7] =
    ["class", "interface", "object", "struct", "enum", "protocol", "extension"];
const MEMBERS: [&str; 7] = ["fun", "func", "val", "var", "let", "init", "case"];
/// UniFFI's own plumbing, which is public only for its own sake.
const PLUMBING: [&str; 12] = [
    "niffi",
    "FfiConverter",
    "RustBuffer",
    "Handle",
    "Disposable.",
    "interface Disposable",
    "ForeignBytes",
    "InternalException",
    "Impl",
    "companion",
    "fun destroy",
    "fun close",
];

/// The text without comments and with empty strings, so that every bracket left is code.
fn code(mut source: &str) -> String {
    let mut code = String::new();
    while let Some(next) = source.chars().next() {
        let after =
            |end: &str, from: usize| source[from..].find(end).map(|at| from + at + end.len());
        let length = if source.starts_with("//") {
            source.find('\n')
        } else if source.starts_with("/*") {
            after("*/", 2)
        } else if next == '"' {
            code += "\"\"";
            after("\"", 1)
        } else {
            code.push(next);
            Some(next.len_utf8())
        };
        source = &source[length.unwrap_or(source.len())..];
    }
    code
}

/// The statement as it is listed, if it is a public declaration, with the name of a type.
fn declaration(
    statement: &str,
    language: Language,
    is_in_protocol: bool,
) -> Option<(String, Option<String>)> {
    let statement = statement.replace("@Throws(EvenstepException::class)", "");
    let line = statement.replace('`', "").split_whitespace().collect::<Vec<_>>().join(" ");
    let line = line.replace("( ", "(").replace(" )", ")").replace(" ,", ",").replace(",)", ")");
    let head = line.split(['(', ':', '=']).next()?;
    let words: Vec<_> = head.split([' ', '<']).collect();
    let has = |any: &[&str]| words.iter().any(|word| any.contains(word));
    let is_public = match language {
        Language::Kotlin => !has(&["private", "internal", "protected", "init"]),
        Language::Swift => is_in_protocol || has(&["public", "open", "case", "extension", "enum"]),
    };
    if !is_public
        || has(&["fileprivate", "private"])
        || PLUMBING.iter().any(|part| line.contains(part))
    {
        return None;
    }
    let name =
        words.iter().skip_while(|word| !TYPES.contains(word)).find(|word| !TYPES.contains(word));
    // A Kotlin enum's entry is a bare name in capitals.
    let entry = line.trim_end_matches([',', ';']).rsplit(' ').next()?;
    if !entry.is_empty()
        && line.ends_with([',', ';'])
        && entry.chars().all(|c| c.is_ascii_uppercase() || c == '_')
    {
        return Some((entry.to_owned(), None));
    }
    (name.is_some() || has(&MEMBERS)).then(|| (without_body(&line), name.map(ToString::to_string)))
}

/// Cuts off `= expression`, and leaves the defaults of parameters.
fn without_body(line: &str) -> String {
    let mut depth = 0;
    let is_body = |c: char| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth == 0 && c == '='
    };
    line[..line.find(is_body).unwrap_or(line.len())].trim().to_owned()
}

fn scan(source: &str, language: Language, listing: &mut Listing) {
    // For each open brace, the public type that it begins, and whether that is a protocol.
    let mut scopes: Vec<Option<(String, bool)>> = Vec::new();
    let (mut statement, mut depth, mut last) = (String::new(), 0, None);
    for next in code(source).chars().chain(['\n']) {
        depth += i32::from(next == '(') - i32::from(next == ')');
        if depth > 0 || !matches!(next, '\n' | '{' | '}') {
            statement.push(next);
            continue;
        }
        let text = std::mem::take(&mut statement);
        let owners: Option<Vec<_>> =
            scopes.iter().map(|scope| Some(scope.as_ref()?.0.as_str())).collect();
        if text.trim().starts_with("companion object") && owners.is_some() {
            last = Some(("Companion".to_owned(), false));
        } else if !text.trim().is_empty() {
            let is_in_protocol = matches!(scopes.last(), Some(Some((_, true))));
            last = owners.zip(declaration(&text, language, is_in_protocol)).and_then(
                |(owners, (line, name))| {
                    let is_protocol = line.contains("protocol ");
                    if !line.contains("override ") {
                        listing.insert(format!(
                            "{}: {line}",
                            [owners, Vec::from_iter(name.as_deref())].concat().join(".")
                        ));
                    }
                    name.map(|name| (name, is_protocol))
                },
            );
        }
        match next {
            '{' => scopes.push(last.take()),
            '}' => last = scopes.pop().and(None),
            _ => {}
        }
    }
}

pub fn list(files: &[PathBuf], language: Language) -> Result<Listing> {
    let mut listing = Listing::new();
    for file in files {
        scan(&std::fs::read_to_string(file)?, language, &mut listing);
    }
    Ok(listing.iter().map(|line| line.trim_start_matches(": ").to_owned()).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn listed(source: &str, language: Language) -> Vec<String> {
        let mut listing = Listing::new();
        scan(source, language, &mut listing);
        listing.into_iter().collect()
    }

    #[test]
    fn lists_public_declarations_and_no_bodies() {
        let kotlin = "class A {\n // fun no()\n fun go(\n  a: Int = 1,\n ) { val b = \"{\" }\n \
                      private fun stay() {}\n}\ninternal class B { fun no() {} }";
        assert_eq!(listed(kotlin, Language::Kotlin), ["A: class A", "A: fun go(a: Int = 1)"]);
        let swift = "public struct A {\n public let a: Int\n let b: Int\n}\nfunc no() {}";
        assert_eq!(listed(swift, Language::Swift), ["A: public let a: Int", "A: public struct A"]);
    }
}
