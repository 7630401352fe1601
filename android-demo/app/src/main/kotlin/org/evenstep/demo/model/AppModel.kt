package org.evenstep.demo.model

import androidx.compose.runtime.getValue
import androidx.compose.runtime.mutableStateOf
import androidx.compose.runtime.setValue
import kotlinx.coroutines.CoroutineScope
import kotlinx.coroutines.launch
import org.evenstep.EvenstepException
import org.evenstep.Foot
import org.evenstep.Problem
import org.evenstep.SystemWallClock
import org.evenstep.WallClock
import org.evenstep.demo.pages.showFirstPage
import org.evenstep.demo.pages.showTrouble
import org.evenstep.problem
import java.io.File
import java.io.IOException

/** The app's view model. It lives as long as the process, and is used from the main thread alone. */
class AppModel(
    val phone: Phone,
    val scope: CoroutineScope,
    /** A folder that is never backed up. */
    private val folder: File,
    cloudFile: File,
    private val practiceSpeed: Double = 1.0,
    private val clock: WallClock = SystemWallClock,
) {
    val navigator = Navigator(scope, onMove = ::stopReading)
    val cloud = CloudCopy(cloudFile, File(folder, "cloud-draft"))
    private var opened by mutableStateOf<Stores?>(null)
    val stores get() = checkNotNull(opened)
    val store get() = stores.current

    var walk: LiveWalk? = null
    var isBusy by mutableStateOf(false)
        private set
    private var waitingText by mutableStateOf<String?>(null)
    private var reading by mutableStateOf<Any?>(null)

    val page get() = waitingText?.let { Page(Words.WAIT, Icon.CLOCK, it) } ?: navigator.place.page()
    val canGoBack get() = navigator.canGoBack && waitingText == null
    val isPractice get() = opened?.isPractice == true
    val isLeftHanded get() = opened?.profile?.phoneHand == Foot.LEFT
    val isReading get() = reading != null

    fun open() {
        val again = Action(Words.TRY_AGAIN, Icon.AGAIN, style = Action.Style.STRONG, run = ::open)
        navigator.reset(Place { Page(Words.APP, Icon.STEPS, main = again.takeUnless { isBusy }) })
        act {
            if (opened == null) opened = Stores.open(folder, practiceSpeed, clock)
            // A copy that cannot be read must not keep the wearer out of the app.
            problemOf { cloud.restoreIfNew(stores.real) }
            stores.load()
            showFirstPage()
        }
    }

    fun back() {
        if (!isBusy) navigator.back()
    }

    fun setVisible(isVisible: Boolean) {
        if (!isVisible) {
            stopReading()
            // A phone must not go into a pocket one touch away from stopping or pausing.
            if (walk != null && !isBusy) navigator.backToFirst()
        }
        walk?.setWatched(isVisible)
        navigator.setVisible(isVisible)
    }

    fun toggleReading() {
        if (isReading) return stopReading()
        val turn = Any().also { reading = it }
        phone.speaker.say(page.spoken) { if (reading === turn) reading = null }
    }

    private fun stopReading() {
        if (isReading) phone.speaker.hush()
        reading = null
    }

    /** Does what a button asks, one thing at a time, so a second tap does no harm. A failure gets a page. */
    fun act(
        waiting: String? = null,
        work: suspend () -> Unit,
    ) {
        if (isBusy) return
        isBusy = true
        waitingText = waiting
        scope.launch {
            val problem = problemOf(work)
            isBusy = false
            waitingText = null
            if (problem != null) showTrouble(problem) { act(waiting, work) }
        }
    }

    /** A failure leaves the last copy in place, until the next change. */
    fun updateCloud() {
        scope.launch { problemOf { cloud.update(stores.real) } }
    }
}

/** What stopped this work, if anything did. */
suspend fun problemOf(work: suspend () -> Unit): Problem? =
    try {
        work()
        null
    } catch (error: EvenstepException) {
        error.problem
    } catch (_: IOException) {
        Problem.STORAGE_FAILED
    }
