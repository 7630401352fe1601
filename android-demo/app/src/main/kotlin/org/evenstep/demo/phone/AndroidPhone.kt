package org.evenstep.demo.phone

import android.content.ActivityNotFoundException
import android.content.ClipData
import android.content.Context
import android.content.Intent
import android.location.LocationManager
import android.net.Uri
import android.os.Build
import android.provider.Settings
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.withContext
import org.evenstep.bluetoothRadio
import org.evenstep.demo.model.LiveWalk
import org.evenstep.demo.model.Phone
import org.evenstep.demo.model.SettingsPlace

class AndroidPhone(
    private val context: Context,
) : Phone {
    override val speaker = AndroidSpeaker(context)
    override val scansByLocation = Build.VERSION.SDK_INT < Build.VERSION_CODES.S
    override val isLocationOn: Boolean
        get() {
            val manager = context.getSystemService(LocationManager::class.java) ?: return false
            if (Build.VERSION.SDK_INT >= Build.VERSION_CODES.P) return manager.isLocationEnabled
            return listOf(
                LocationManager.GPS_PROVIDER,
                LocationManager.NETWORK_PROVIDER,
            ).any(manager::isProviderEnabled)
        }

    override suspend fun askPermissions() = PermissionActivity.ask(context)

    override fun radio() = context.bluetoothRadio()

    override fun carry(walk: LiveWalk) = WalkService.carry(context, walk)

    override fun open(place: SettingsPlace) =
        launch(
            when (place) {
                SettingsPlace.BLUETOOTH -> Intent(Settings.ACTION_BLUETOOTH_SETTINGS)
                SettingsPlace.LOCATION -> Intent(Settings.ACTION_LOCATION_SOURCE_SETTINGS)
                SettingsPlace.STORAGE -> Intent(Settings.ACTION_INTERNAL_STORAGE_SETTINGS)
                SettingsPlace.APP -> appSettings()
            },
        )

    override fun shareText(text: String) =
        share(Intent(Intent.ACTION_SEND).setType("text/plain").putExtra(Intent.EXTRA_TEXT, text))

    override suspend fun shareReport(html: String) {
        val uri = withContext(Dispatchers.IO) { ReportProvider.offer(context, html) }
        val send = Intent(Intent.ACTION_SEND).setType(ReportProvider.TYPE).putExtra(Intent.EXTRA_STREAM, uri)
        send.clipData = ClipData.newRawUri(null, uri)
        share(send.addFlags(Intent.FLAG_GRANT_READ_URI_PERMISSION))
    }

    override fun forgetReport() = ReportProvider.forget(context)

    private fun appSettings() =
        Intent(Settings.ACTION_APPLICATION_DETAILS_SETTINGS, Uri.fromParts("package", context.packageName, null))

    private fun share(send: Intent) = launch(Intent.createChooser(send, null))

    private fun launch(intent: Intent) =
        try {
            context.startActivity(intent.addFlags(Intent.FLAG_ACTIVITY_NEW_TASK))
        } catch (_: ActivityNotFoundException) {
            // Some makers leave out a page of the settings.
            context.startActivity(Intent(Settings.ACTION_SETTINGS).addFlags(Intent.FLAG_ACTIVITY_NEW_TASK))
        }
}
