//! Two made-up languages that show what is left untranslated or does not fit. They have the tags of
//! Android's pseudo-locales, so a developer turns them on in the phone's own settings.

use std::borrow::Cow;

use crate::feedback::Catalogue;

/// Translations of short texts often run this much longer than English.
const GROWTH: f64 = 0.4;
const ACCENTED: &str = "áƀçðéƒĝĥíĵķļɱñöþǫŕšţûṽŵẋýž";
const RIGHT_TO_LEFT_MARK: char = '\u{200f}';
const RIGHT_TO_LEFT_OVERRIDE: char = '\u{202e}';
const END_OF_OVERRIDE: char = '\u{202c}';

/// `en-XA` is accented and longer. `ar-XB` is that too, and runs from right to left.
pub(super) fn catalogue(language: &str) -> Option<Catalogue> {
    let rewrite: fn(&str) -> Cow<'_, str> = match language {
        "en-XA" => |text| each_word(text, longer).into(),
        "ar-XB" => |text| each_word(text, |word| mirrored(&longer(word))).into(),
        _ => return None,
    };
    Catalogue::rewritten(language, rewrite).ok()
}

fn each_word(text: &str, rewrite: impl Fn(&str) -> String) -> String {
    let rewrite_piece = |piece: &str| {
        let word = piece.trim_end();
        if word.is_empty() { piece.to_owned() } else { rewrite(word) + &piece[word.len()..] }
    };
    text.split_inclusive(char::is_whitespace).map(rewrite_piece).collect()
}

/// Accents every letter, and doubles the first few.
fn longer(word: &str) -> String {
    // The space after the word is counted, so that the whole text grows by enough.
    let mut missing = (GROWTH * (word.chars().count() + 1) as f64).ceil() as usize;
    let mut longer = String::new();
    for character in word.chars() {
        let place = ('a'..='z').position(|plain| plain == character.to_ascii_lowercase());
        let Some(accented) = place.and_then(|place| ACCENTED.chars().nth(place)) else {
            longer.push(character);
            continue;
        };
        match character.is_ascii_uppercase() {
            true => longer.extend(accented.to_uppercase()),
            false => longer.push(accented),
        }
        if missing > 0 {
            longer.push(accented);
            missing -= 1;
        }
    }
    longer
}

fn mirrored(word: &str) -> String {
    format!(
        "{RIGHT_TO_LEFT_MARK}{RIGHT_TO_LEFT_OVERRIDE}{word}{END_OF_OVERRIDE}{RIGHT_TO_LEFT_MARK}"
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_text_is_two_fifths_longer_and_has_no_plain_letter() {
        let texts = Catalogue::ENGLISH.lines().filter_map(|line| line.rsplit("= ").next());
        let is_plain = |text: &&str| text.starts_with(char::is_uppercase) && !text.contains('{');
        let texts: Vec<&str> = texts.map(str::trim).filter(is_plain).collect();
        assert!(texts.len() > 200);
        for text in texts {
            let long = each_word(text, longer);
            assert!(long.chars().count() as f64 >= 1.4 * text.chars().count() as f64, "{long}");
            assert!(!long.contains(|c: char| c.is_ascii_alphabetic()), "{long}");
        }
    }
}
