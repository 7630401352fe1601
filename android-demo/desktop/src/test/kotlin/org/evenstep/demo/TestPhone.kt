package org.evenstep.demo

import kotlinx.coroutines.CoroutineScope
import kotlinx.coroutines.Job
import kotlinx.coroutines.launch
import org.evenstep.Simulator
import org.evenstep.demo.model.Chime
import org.evenstep.demo.model.LiveWalk
import org.evenstep.demo.model.Phone
import org.evenstep.demo.model.SettingsPlace
import org.evenstep.demo.model.Speaker

/** Stands in for Android. Its Bluetooth reaches the SDK's simulated insoles. */
class TestPhone(
    private val scope: CoroutineScope,
    val insoles: Simulator,
) : Phone,
    Speaker {
    override val speaker = this
    override var scansByLocation = false
    override var isLocationOn = true
    var service: Job? = null
    var beatPerMinute: Double? = null
    val said = mutableListOf<String>()
    val chimes = mutableListOf<Chime>()
    val buzzes = mutableListOf<Chime>()
    val opened = mutableListOf<SettingsPlace>()
    var shared: String? = null

    override suspend fun askPermissions() = Unit

    override fun radio() = insoles.radio()

    override fun carry(walk: LiveWalk) {
        service = scope.launch { walk.follow() }
    }

    override fun open(place: SettingsPlace) {
        opened += place
    }

    override fun shareText(text: String) {
        shared = text
    }

    override suspend fun shareReport(html: String) = shareText(html)

    override fun forgetReport() {
        shared = null
    }

    override fun chime(chime: Chime) {
        chimes += chime
    }

    override fun say(
        text: String,
        onDone: () -> Unit,
    ) {
        said += text
    }

    override fun hush() = Unit

    override fun buzz(chime: Chime) {
        buzzes += chime
    }

    override fun beat(perMinute: Double?) {
        beatPerMinute = perMinute
    }
}
