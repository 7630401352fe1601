package org.evenstep.demo.phone

import android.content.Context
import android.icu.text.DateFormat
import android.icu.util.SimpleTimeZone
import android.os.LocaleList
import android.text.format.DateFormat.is24HourFormat
import org.evenstep.Moment
import org.evenstep.PhoneLocale
import org.evenstep.SystemLocale
import java.util.Date

/** Adds what only Android knows: the whole list of languages, date skeletons and the 24-hour switch. */
class AndroidLocale(
    private val context: Context,
) : PhoneLocale by SystemLocale {
    override fun languages() = LocaleList.getDefault().toLanguageTags().split(',')

    override fun date(
        at: Moment,
        skeleton: String,
        language: String,
    ): String {
        val chosen = skeleton.replace('j', if (is24HourFormat(context)) 'H' else 'h')
        val format = DateFormat.getInstanceForSkeleton(chosen, SystemLocale.speaking(language))
        format.timeZone = SimpleTimeZone(at.utcOffsetS * 1000, "")
        return format.format(Date(at.unixMs))
    }
}
