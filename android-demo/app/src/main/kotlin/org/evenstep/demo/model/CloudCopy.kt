package org.evenstep.demo.model

import androidx.compose.runtime.getValue
import androidx.compose.runtime.mutableStateOf
import androidx.compose.runtime.setValue
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.sync.Mutex
import kotlinx.coroutines.sync.withLock
import kotlinx.coroutines.withContext
import org.evenstep.Store
import org.evenstep.openStore
import java.io.File
import java.nio.file.Files
import java.nio.file.StandardCopyOption

/** The one file that Android may back up. It exists only while the wearer wants that. */
class CloudCopy(
    private val file: File,
    private val scratch: File,
) {
    private val writing = Mutex()
    var isOn by mutableStateOf(file.exists())
        private set

    suspend fun turnOn(store: Store) = writing.withLock { write(store) }

    suspend fun update(store: Store) = writing.withLock { if (isOn) write(store) }

    suspend fun turnOff() =
        writing.withLock {
            withContext(Dispatchers.IO) { Files.deleteIfExists(file.toPath()) }
            isOn = false
        }

    /** On a new phone, Android has put the copy back before the app first runs. */
    suspend fun restoreIfNew(store: Store) {
        if (!isOn || store.profile().phoneHand != null) return
        store.restore(file.path)
        store.setKeepSamplesDays(null)
    }

    private suspend fun write(store: Store) {
        withContext(Dispatchers.IO) {
            scratch.deleteRecursively()
            scratch.mkdirs()
            val (whole, small) = listOf("whole.db", "small.db").map { File(scratch, it) }
            try {
                store.backUp(whole.path)
                // Android backs up 25 MB at most, so raw samples stay behind.
                openStore(whole).use {
                    it.setKeepSamplesDays(0)
                    it.backUp(small.path)
                }
                Files.move(small.toPath(), file.toPath(), StandardCopyOption.ATOMIC_MOVE)
            } finally {
                scratch.deleteRecursively()
            }
        }
        isOn = true
    }
}
