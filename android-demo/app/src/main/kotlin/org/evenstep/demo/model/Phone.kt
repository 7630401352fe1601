package org.evenstep.demo.model

import org.evenstep.Radio

/** What the app needs of Android. Tests stand in for it, and use the real SDK for all the rest. */
interface Phone {
    val speaker: Speaker

    /** Before Android 12, a scan counts as finding the phone's location. */
    val scansByLocation: Boolean
    val isLocationOn: Boolean

    /** Returns once the wearer has answered, or at once if there is nothing to ask. */
    suspend fun askPermissions()

    /** Throws if Bluetooth is off or not permitted. */
    fun radio(): Radio

    /** Hands a walk to whatever follows it to its end, with the phone locked too. */
    fun carry(walk: LiveWalk)

    fun open(place: SettingsPlace)

    fun shareText(text: String)

    suspend fun shareReport(html: String)

    fun forgetReport()
}

enum class SettingsPlace { APP, BLUETOOTH, LOCATION, STORAGE }

/** The phone's sound, voice and vibration. */
interface Speaker {
    fun chime(chime: Chime)

    /** Cuts off whatever was being said. */
    fun say(
        text: String,
        onDone: () -> Unit = {},
    )

    fun hush()

    fun buzz(chime: Chime)

    /** Starts a beat, or with null stops it. */
    fun beat(perMinute: Double?)
}
