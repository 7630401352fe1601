//! The sentences, in English or in a language that an app supplies.

use std::borrow::Cow;
use std::cell::RefCell;
use std::fmt;
use std::sync::Arc;

use fluent_bundle::concurrent::FluentBundle;
use fluent_bundle::{FluentArgs, FluentResource, FluentValue};
use once_cell::sync::Lazy;

type Bundle = FluentBundle<FluentResource>;
/// Writes a number as the wearer's locale does.
type NumberWriter = Arc<dyn Fn(f64) -> String + Send + Sync>;

const MAX_BYTES: usize = 1 << 20;
/// The parser recurses, and real messages nest two deep.
const MAX_NESTING: i32 = 16;

static ENGLISH: Lazy<Bundle> =
    Lazy::new(|| bundle("en", Catalogue::ENGLISH).expect("a test parses this file"));

thread_local! {
    /// The writer for the message being formatted. Fluent's hook is a bare function, with no state.
    static NUMBER_WRITER: RefCell<Option<NumberWriter>> = const { RefCell::new(None) };
}

/// Why a translation was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the translation cannot be used: {0}")]
pub struct CatalogueError(String);

/// Every sentence of the screens, the cues and the app. The default is English.
#[derive(Clone, Default)]
pub struct Catalogue {
    translation: Option<Arc<Bundle>>,
    number_writer: Option<NumberWriter>,
}

impl fmt::Debug for Catalogue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Catalogue({})", self.language())
    }
}

fn bundle(language: &str, source: &str) -> Result<Bundle, CatalogueError> {
    let tag = language
        .parse()
        .map_err(|_| CatalogueError(format!("{language:?} is not a language tag")))?;
    let mut depths = source.bytes().scan(0, |depth, byte| {
        *depth =
            (*depth + i32::from(b"{(".contains(&byte)) - i32::from(b"})".contains(&byte))).max(0);
        Some(*depth)
    });
    if source.len() > MAX_BYTES || depths.any(|depth| depth > MAX_NESTING) {
        return Err(CatalogueError("it is too large or too deeply nested".to_owned()));
    }
    let source = source.trim_start_matches('\u{feff}');
    let resource = FluentResource::try_new(source.to_owned()).map_err(|(_, errors)| {
        let line = |at: usize| source.bytes().take(at).filter(|&byte| byte == b'\n').count() + 1;
        CatalogueError(
            errors.first().map_or_else(String::new, |e| format!("line {}: {e}", line(e.pos.start))),
        )
    })?;
    let mut bundle = Bundle::new_concurrent(vec![tag]);
    // Direction marks would be read aloud by some speech engines.
    bundle.set_use_isolating(false);
    bundle.set_formatter(Some(|value, _| match value {
        FluentValue::Number(number) => {
            NUMBER_WRITER.with_borrow(Clone::clone).map(|write| write(number.value))
        }
        _ => None,
    }));
    bundle.add_resource(resource).map_err(|errors| {
        CatalogueError(errors.first().map_or_else(String::new, ToString::to_string))
    })?;
    Ok(bundle)
}

pub(super) type Values<'a> = &'a [(&'static str, FluentValue<'a>)];

/// A whole number for a message.
pub(super) fn count(value: f64) -> (&'static str, FluentValue<'static>) {
    ("count", (value.round() as i64).into())
}

impl Catalogue {
    /// The English messages, as the text to translate.
    pub const ENGLISH: &str =
        concat!(include_str!("english.ftl"), "\n", include_str!("../app/english.ftl"));

    /// A translation in Project Fluent's syntax. A message that it lacks stays English.
    pub fn translated(language: &str, messages: &str) -> Result<Catalogue, CatalogueError> {
        let translation = Some(Arc::new(bundle(language, messages)?));
        Ok(Catalogue { translation, number_writer: None })
    }

    /// English with its own text rewritten, and the values in it left as they are.
    pub(crate) fn rewritten(
        language: &str,
        rewrite: fn(&str) -> Cow<'_, str>,
    ) -> Result<Catalogue, CatalogueError> {
        let mut bundle = bundle(language, Catalogue::ENGLISH)?;
        bundle.set_transform(Some(rewrite));
        Ok(Catalogue { translation: Some(Arc::new(bundle)), number_writer: None })
    }

    pub(crate) fn with_number_writer(self, number_writer: NumberWriter) -> Catalogue {
        Catalogue { number_writer: Some(number_writer), ..self }
    }

    pub(crate) fn has(&self, key: &str) -> bool {
        ENGLISH.has_message(key)
    }

    /// The language's tag, for a speech engine.
    pub fn language(&self) -> String {
        self.translation.as_deref().unwrap_or(&ENGLISH).locales[0].to_string()
    }

    /// A message's sentences.
    pub(crate) fn lines(&self, key: &str, values: Values<'_>) -> Vec<String> {
        let arguments: FluentArgs<'_> = values.iter().cloned().collect();
        let format = |bundle: &Bundle| {
            let mut errors = Vec::new();
            let text = bundle.format_pattern(
                bundle.get_message(key)?.value()?,
                Some(&arguments),
                &mut errors,
            );
            errors.is_empty().then(|| text.lines().map(|line| line.trim().to_owned()).collect())
        };
        NUMBER_WRITER.set(self.number_writer.clone());
        let lines = self.translation.as_deref().and_then(format).or_else(|| format(&ENGLISH));
        NUMBER_WRITER.set(None);
        debug_assert!(lines.is_some(), "no message {key}");
        lines.unwrap_or_default()
    }

    pub(crate) fn text(&self, key: &str, values: Values<'_>) -> String {
        self.lines(key, values).join(" ")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn syllables(word: &str) -> usize {
        let word = word.to_lowercase();
        let stem = if word.ends_with("le") { &word } else { word.trim_end_matches('e') };
        stem.split(|c: char| !"aeiouy".contains(c))
            .filter(|vowels| !vowels.is_empty())
            .count()
            .max(1)
    }

    /// Every sentence of the file, each variant of a message included.
    fn sentences() -> Vec<Vec<&'static str>> {
        let lines = Catalogue::ENGLISH
            .lines()
            .filter(|line| !line.starts_with('#') && line.ends_with(['.', '?']));
        let text = lines.filter_map(|line| line.rsplit(['=', ']']).next());
        let words = |sentence: &'static str| {
            sentence.split(|c: char| !c.is_alphanumeric()).filter(|w| !w.is_empty()).collect()
        };
        text.flat_map(|line| line.split(". ")).map(words).collect()
    }

    #[test]
    fn english_is_easy_to_read() {
        let sentences = sentences();
        assert!(sentences.len() > 100);
        let grade = |words: &[&str], sentences: usize| {
            let syllables: usize = words.iter().map(|word| syllables(word)).sum();
            0.39 * words.len() as f64 / sentences as f64
                + 11.8 * syllables as f64 / words.len() as f64
                - 15.59
        };
        assert!(grade(&sentences.concat(), sentences.len()) < 3.0);
        for words in &sentences {
            assert!(words.len() <= 12, "{words:?}");
            // Flesch-Kincaid means little for a sentence of a few words.
            assert!(
                words.len() < 5 || grade(words, 1) < 7.0,
                "{words:?} is grade {}",
                grade(words, 1)
            );
        }
    }

    #[test]
    fn a_translation_has_its_own_plurals_and_falls_back_to_english() {
        let messages = "walk-steps = { $count ->\n [one] krok\n [few] kroki\n *[other] kroków\n}\ntitle-home = { $unknown }\n";
        let polish = Catalogue::translated("pl", messages).unwrap();
        assert_eq!(polish.text("walk-steps", &[count(23.0)]), "kroki");
        assert_eq!(polish.text("title-mastery", &[]), "My progress");
        assert_eq!(polish.text("title-home", &[]), "Today");
        assert!(
            Catalogue::translated("pl", "a = b\n= {").unwrap_err().to_string().contains("line 2")
        );
    }
}
