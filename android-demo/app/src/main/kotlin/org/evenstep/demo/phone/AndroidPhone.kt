package org.evenstep.demo.phone

import android.content.ActivityNotFoundException
import android.content.ClipData
import android.content.Context
import android.content.Intent
import android.net.Uri
import android.provider.Settings
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.MainScope
import kotlinx.coroutines.flow.MutableStateFlow
import kotlinx.coroutines.launch
import kotlinx.coroutines.withContext
import org.evenstep.AppEffect
import org.evenstep.AppPage
import org.evenstep.AppSettingsPlace
import org.evenstep.CompanionApp
import org.evenstep.EvenstepException
import org.evenstep.bluetoothRadio
import org.evenstep.problem

/** Follows the app for as long as the process lives: keeps its page, and carries out its effects. */
class AndroidPhone(
    private val context: Context,
    val app: CompanionApp,
) {
    val page = MutableStateFlow<AppPage?>(null)
    private val scope = MainScope()
    private val speaker = AndroidSpeaker(context, app)

    init {
        scope.launch {
            while (true) {
                val update = app.next() ?: break
                update.effects.forEach(::carryOut)
                update.page?.let { page.value = it }
            }
        }
    }

    private fun carryOut(effect: AppEffect) {
        when (effect) {
            is AppEffect.AskForRadio -> scope.launch { giveRadio() }
            is AppEffect.KeepRunning -> WalkService.keepRunning(context, effect.notice)
            is AppEffect.Notify -> WalkService.leave(context, effect.notice)
            is AppEffect.Duck -> speaker.focus.want(effect.isOn)
            is AppEffect.Play -> speaker.play(effect.sound)
            is AppEffect.Say -> speaker.say(effect.speech)
            is AppEffect.Hush -> speaker.hush()
            is AppEffect.Beat -> speaker.beat(effect.sound)
            is AppEffect.Vibrate -> speaker.vibrate(effect.patternMs)
            is AppEffect.OpenSettings -> launch(settings(effect.place))
            is AppEffect.ShareText -> share("text/plain") { putExtra(Intent.EXTRA_TEXT, effect.text) }
            is AppEffect.ShareReport -> scope.launch { shareReport(effect.html) }
            is AppEffect.ForgetReport -> ReportProvider.forget(context)
            else -> Unit
        }
    }

    private suspend fun giveRadio() {
        PermissionActivity.ask(context)
        try {
            context.bluetoothRadio().use { app.giveRadio(it, SCANS_BY_LOCATION && isLocationOff()) }
        } catch (error: EvenstepException) {
            app.refuseRadio(error.problem)
        }
    }

    // Its replacement came with Android 9, and this still serves up to Android 11.
    @Suppress("DEPRECATION")
    private fun isLocationOff() = Settings.Secure.getInt(context.contentResolver, Settings.Secure.LOCATION_MODE, 0) == 0

    private fun settings(place: AppSettingsPlace) =
        when (place) {
            AppSettingsPlace.BLUETOOTH -> Intent(Settings.ACTION_BLUETOOTH_SETTINGS)
            AppSettingsPlace.LOCATION -> Intent(Settings.ACTION_LOCATION_SOURCE_SETTINGS)
            AppSettingsPlace.STORAGE -> Intent(Settings.ACTION_INTERNAL_STORAGE_SETTINGS)
            else -> Intent(Settings.ACTION_APPLICATION_DETAILS_SETTINGS, Uri.parse("package:${context.packageName}"))
        }

    private suspend fun shareReport(html: String) {
        // A phone too full to hold the file has its storage shown instead.
        val offered = withContext(Dispatchers.IO) { runCatching { ReportProvider.offer(context, html) } }
        val uri = offered.getOrNull() ?: return launch(settings(AppSettingsPlace.STORAGE))
        share(ReportProvider.TYPE) {
            putExtra(Intent.EXTRA_STREAM, uri).addFlags(Intent.FLAG_GRANT_READ_URI_PERMISSION)
            clipData = ClipData.newRawUri(null, uri)
        }
    }

    private fun share(
        type: String,
        fill: Intent.() -> Unit,
    ) = launch(Intent.createChooser(Intent(Intent.ACTION_SEND).setType(type).apply(fill), null))

    private fun launch(intent: Intent) =
        try {
            context.startActivity(intent.addFlags(Intent.FLAG_ACTIVITY_NEW_TASK))
        } catch (_: ActivityNotFoundException) {
            // Some makers leave out a page of the settings.
            context.startActivity(Intent(Settings.ACTION_SETTINGS).addFlags(Intent.FLAG_ACTIVITY_NEW_TASK))
        }
}
