package org.evenstep

import java.text.NumberFormat
import java.time.Instant
import java.time.ZoneOffset
import java.time.format.DateTimeFormatter
import java.time.format.FormatStyle
import java.util.Locale

/** Java's default locale. It knows no date skeletons, so a day is always written in full. */
object SystemLocale : PhoneLocale {
    override fun languages() = listOf(Locale.getDefault().toLanguageTag())

    override fun number(
        value: Double,
        language: String,
    ): String = NumberFormat.getInstance(speaking(language)).format(value)

    override fun date(
        at: Moment,
        skeleton: String,
        language: String,
    ): String {
        val day = DateTimeFormatter.ofLocalizedDate(FormatStyle.FULL)
        val format = if ('d' in skeleton) day else DateTimeFormatter.ofLocalizedTime(FormatStyle.SHORT)
        val local = Instant.ofEpochMilli(at.unixMs).atOffset(ZoneOffset.ofTotalSeconds(at.utcOffsetS))
        return format.withLocale(speaking(language)).format(local)
    }

    /** The device's own locale if it is in this language, or else this language in the device's region. */
    fun speaking(language: String): Locale {
        val (own, wanted) = Locale.getDefault() to Locale.forLanguageTag(language)
        if (own.language == wanted.language) return own
        return runCatching {
            Locale
                .Builder()
                .setLocale(wanted)
                .setRegion(own.country)
                .build()
        }.getOrDefault(wanted)
    }
}

/** Starts the app on the device's own clock. It throws only for a bad option: whatever fails later gets a page. */
fun startCompanionApp(
    options: AppOptions,
    locale: PhoneLocale = SystemLocale,
): CompanionApp {
    keepThreadsAttached()
    return startCompanionApp(options, locale, SystemWallClock)
}
