package org.evenstep.demo.model

import androidx.compose.runtime.getValue
import androidx.compose.runtime.mutableStateOf
import androidx.compose.runtime.setValue
import org.evenstep.Affected
import org.evenstep.CueSettings
import org.evenstep.Foot
import org.evenstep.Note
import org.evenstep.Profile
import org.evenstep.Simulator
import org.evenstep.SimulatorOptions
import org.evenstep.Store
import org.evenstep.WallClock
import org.evenstep.openStore
import org.evenstep.simulateInsoles
import java.io.File

/** The wearer's database, and a second one for practice, so that nothing made up is ever mixed in. */
class Stores private constructor(
    val real: Store,
    private val practice: Store,
    private val folder: File,
    private val practiceSpeed: Double,
) : AutoCloseable {
    var profile by mutableStateOf(Profile())
        private set
    var cues by mutableStateOf(CueSettings())
        private set
    var isPractice by mutableStateOf(false)
        private set

    val current get() = if (isPractice) practice else real

    suspend fun load() {
        profile = real.profile()
        cues = real.cueSettings()
        isPractice = practice.pairing() != null
    }

    suspend fun save(
        profile: Profile = this.profile,
        cues: CueSettings = this.cues,
    ) {
        for (store in listOf(real, practice)) {
            store.setProfile(profile)
            store.setCueSettings(cues)
        }
        load()
    }

    /** A note is real even during practice, whose screens get a copy. */
    suspend fun addNote(
        author: String,
        text: String,
    ) {
        real.addNote(author, text)
        if (isPractice) practice.addNote(author, text)
    }

    suspend fun deleteNote(note: Note) {
        practice.notes().find { it.author == note.author && it.text == note.text }?.let { practice.deleteNote(it.id) }
        real.deleteNote(note.id)
    }

    suspend fun simulator(): Simulator {
        val weaker = if (profile.affected == Affected.RIGHT) Foot.RIGHT else Foot.LEFT
        return simulateInsoles(SimulatorOptions(affected = weaker, speed = practiceSpeed))
    }

    suspend fun beginPractice() {
        endPractice()
        practice.addSimulatedHistory(PRACTICE_WEEKS)
        simulator().use { it.radio() }.use { radio ->
            val (one, other) = radio.findInsoles(seconds = 0.5)
            practice.pair(radio, one.insole, other.insole)
        }
        load()
    }

    suspend fun endPractice() {
        practice.deleteEverything()
        save()
    }

    suspend fun deleteEverything() {
        practice.deleteEverything()
        real.deleteEverything()
        // The SDK leaves a database that it found damaged and set aside.
        folder.listFiles { file -> ".corrupt-" in file.name }?.forEach { it.delete() }
        load()
    }

    override fun close() {
        real.close()
        practice.close()
    }

    companion object {
        private const val PRACTICE_WEEKS = 6

        suspend fun open(
            folder: File,
            practiceSpeed: Double,
            clock: WallClock,
        ): Stores {
            val (real, practice) = listOf("evenstep.db", "practice.db").map { openStore(File(folder, it), clock) }
            return Stores(real, practice, folder, practiceSpeed).apply { load() }
        }
    }
}
