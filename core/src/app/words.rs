//! Chooses the app's language, and gives its sentences, numbers and dates.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use fluent_bundle::FluentValue;
use unic_langid::{CharacterDirection, LanguageIdentifier};

use super::{Icon, Options, Phone, pseudo};
use crate::feedback::Catalogue;
use crate::insole::{Foot, Moment};

/// A walk's page asks for the same few numbers many times a second.
const REMEMBERED_NUMBERS: usize = 64;

pub(super) type Values<'a> = &'a [(&'static str, FluentValue<'a>)];

/// The value that picks a message's left or right wording.
pub(super) fn side(foot: Foot) -> (&'static str, FluentValue<'static>) {
    ("foot", foot.name().into())
}

#[derive(Clone)]
pub(super) struct Words {
    pub catalogue: Catalogue,
    pub language: String,
    pub is_right_to_left: bool,
    phone: Arc<dyn Phone>,
}

/// A tag without its extensions, such as the `-u-hc-h23` of a phone set to 24 hours.
fn parse(tag: &str) -> Option<LanguageIdentifier> {
    let parts: Vec<&str> = tag.split(['-', '_']).take_while(|part| part.len() > 1).collect();
    parts.join("-").parse().ok()
}

/// The best of `translations` for one of the wearer's languages.
fn catalogue_for(wanted: &LanguageIdentifier, translations: &[Catalogue]) -> Option<Catalogue> {
    let fit = |catalogue: &Catalogue| {
        let offered = parse(&catalogue.language())?;
        let scripts = offered.script.zip(wanted.script);
        let is_readable = offered.language == wanted.language
            && scripts.is_none_or(|(offered, wanted)| offered == wanted);
        is_readable.then_some((offered.region == wanted.region, offered.region.is_none()))
    };
    let english = Catalogue::default();
    let fitting = [&english].into_iter().chain(translations).filter(|one| fit(one).is_some());
    pseudo::catalogue(&wanted.to_string()).or_else(|| fitting.max_by_key(|one| fit(one)).cloned())
}

impl Words {
    /// The first of the phone's languages that the app has, or else English.
    pub fn of(options: &Options) -> Words {
        let phone = options.phone.clone();
        let choose = |tag: &String| catalogue_for(&parse(tag)?, &options.translations);
        let catalogue = phone.languages().iter().find_map(choose).unwrap_or_default();
        let language = catalogue.language();
        let direction = parse(&language).map(|tag| tag.character_direction());
        Words {
            catalogue: catalogue.with_number_writer(Arc::new(number_writer(&phone, &language))),
            is_right_to_left: direction == Some(CharacterDirection::RTL),
            language,
            phone,
        }
    }

    /// Keys leave out the `app-` that each of the app's messages starts with.
    pub fn lines(&self, key: &str, values: Values<'_>) -> Vec<String> {
        self.catalogue.lines(&format!("app-{key}"), values)
    }

    pub fn has(&self, key: &str) -> bool {
        self.catalogue.has(&format!("app-{key}"))
    }

    pub fn text(&self, key: &str) -> String {
        self.text_with(key, &[])
    }

    pub fn text_with(&self, key: &str, values: Values<'_>) -> String {
        self.lines(key, values).join(" ")
    }

    pub fn number(&self, value: u32) -> String {
        self.text_with("number", &[("count", value.into())])
    }

    /// Such as "Thursday 28 May", with the year if it is another.
    pub fn day(&self, at: Moment) -> String {
        let year = |moment: Moment| format!("{:.4}", moment.to_string());
        let skeleton = if year(at) == year(self.phone.now()) { "EEEEdMMMM" } else { "dMMMMy" };
        let day = self.phone.date(at, skeleton, &self.language);
        day.unwrap_or_else(|| format!("{:.10}", at.to_string()))
    }

    pub fn time(&self, at: Moment) -> String {
        let time = self.phone.date(at, "jm", &self.language);
        time.unwrap_or_else(|| at.to_string().chars().skip("2026-03-01T".len()).take(5).collect())
    }

    /// The arrow that points on, in the direction of reading.
    pub fn onward(&self) -> Icon {
        if self.is_right_to_left { Icon::LEFT } else { Icon::RIGHT }
    }

    pub fn backward(&self) -> Icon {
        if self.is_right_to_left { Icon::RIGHT } else { Icon::LEFT }
    }
}

fn number_writer(phone: &Arc<dyn Phone>, language: &str) -> impl Fn(f64) -> String + use<> {
    let (phone, language) = (phone.clone(), language.to_owned());
    let remembered = Mutex::new(HashMap::<u64, String>::new());
    move |value| {
        let mut remembered = remembered.lock().unwrap_or_else(PoisonError::into_inner);
        if remembered.len() >= REMEMBERED_NUMBERS {
            remembered.clear();
        }
        let write = || phone.number(value, &language).unwrap_or_else(|| value.to_string());
        remembered.entry(value.to_bits()).or_insert_with(write).clone()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Speaking(&'static [&'static str]);

    impl Phone for Speaking {
        fn languages(&self) -> Vec<String> {
            self.0.iter().map(ToString::to_string).collect()
        }
    }

    #[test]
    fn the_first_language_that_the_app_has_is_chosen() {
        let mut options = Options::new("");
        let translation = |tag| Catalogue::translated(tag, "").unwrap();
        options.translations = ["pt", "pt-BR", "zh-Hans", "he"].map(translation).into();
        let cases: [(&[&str], &str); 8] = [
            (&[], "en"),
            (&["de-DE", "not a tag", "pt-BR-u-hc-h23"], "pt-BR"),
            (&["pt_PT"], "pt"),
            (&["en-GB", "pt"], "en"),
            (&["zh-Hant-TW"], "en"),
            (&["zh-Hans-CN"], "zh-Hans"),
            (&["he-IL"], "he"),
            (&["ar-XB"], "ar-XB"),
        ];
        for (wanted, chosen) in cases {
            options.phone = Arc::new(Speaking(wanted));
            let words = Words::of(&options);
            assert_eq!(words.language, chosen);
            assert_eq!(words.is_right_to_left, ["he", "ar-XB"].contains(&chosen));
        }
    }
}
