import Foundation

/// The device's own languages and formats.
public final class SystemLocale: PhoneLocale {
    public init() {}

    public func languages() -> [String] { Locale.preferredLanguages }

    public func number(value: Double, language: String) -> String {
        value.formatted(.number.locale(speaking(language)))
    }

    public func date(at: Moment, skeleton: String, language: String) -> String {
        let format = DateFormatter()
        format.locale = speaking(language)
        format.timeZone = TimeZone(secondsFromGMT: Int(at.utcOffsetS))
        format.setLocalizedDateFormatFromTemplate(skeleton)
        return format.string(from: at.date)
    }

    /// The device's own locale if it is in this language, or else this language in its region.
    private func speaking(_ language: String) -> Locale {
        let (own, wanted) = (Locale.current, Locale.Language(identifier: language))
        if own.language.languageCode == wanted.languageCode { return own }
        return Locale(
            languageCode: wanted.languageCode, script: wanted.script, languageRegion: own.region)
    }
}

/// Starts the app on the device's own clock and locale. It throws only for a bad option: whatever
/// fails later gets a page.
public func startCompanionApp(options: AppOptions) throws -> CompanionApp {
    try startCompanionApp(options: options, locale: SystemLocale(), clock: SystemWallClock())
}
