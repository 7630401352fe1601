package org.evenstep.demo

import kotlinx.coroutines.CoroutineScope
import kotlinx.coroutines.cancelChildren
import kotlinx.coroutines.coroutineScope
import kotlinx.coroutines.delay
import kotlinx.coroutines.runBlocking
import kotlinx.coroutines.withTimeoutOrNull
import org.evenstep.Foot
import org.evenstep.Moment
import org.evenstep.SimulatorOptions
import org.evenstep.WallClock
import org.evenstep.demo.model.Action
import org.evenstep.demo.model.AppModel
import org.evenstep.demo.model.Feedback
import org.evenstep.demo.model.Words
import org.evenstep.simulateInsoles
import org.jetbrains.skiko.MainUIDispatcher
import java.io.File
import java.nio.file.Files
import kotlin.test.fail
import kotlin.time.TimeSource

private const val SPEED = 12.0

/** Starts on a Thursday morning, so that no test meets midnight or depends on the day of the week. */
private class MorningClock : WallClock {
    private val started = TimeSource.Monotonic.markNow()

    override fun now() = Moment(1_779_962_400_000 + started.elapsedNow().inWholeMilliseconds, 0)
}

/** Uses the app by touching its screen, against the real library. */
class Wearer(
    private val scope: CoroutineScope,
    val phone: TestPhone,
    var folder: File,
) {
    val cloudFile = File(folder, "cloud-copy.db")
    private val clock = MorningClock()
    lateinit var model: AppModel
    lateinit var display: Display

    val title get() = model.page.title
    val cards get() =
        model.page.items
            .filterIsInstance<Feedback>()
            .map { it.card }
    val walk get() = checkNotNull(model.walk)

    suspend fun launchApp() {
        model = AppModel(phone, scope, folder, cloudFile, SPEED, clock).apply { open() }
        display = Display(model)
        settle()
    }

    /** The time limit only ends a test that hangs. */
    suspend fun until(isSo: suspend () -> Boolean) {
        withTimeoutOrNull(240_000) { while (!isSo()) delay(5) } ?: fail("stuck at: ${model.page.spoken}")
        display.advance()
    }

    suspend fun settle() = until { !model.isBusy }

    suspend fun tap(vararg labels: String) {
        for (label in labels) {
            display.reach(label)
            display.touch(display.centreOf(label))
            settle()
        }
    }

    /** Checks the screen at usual and double text size, and keeps its pictures if they are wanted. */
    fun look(
        name: String,
        alsoDark: Boolean = false,
        alsoLarge: Boolean = false,
    ) {
        val out = System.getenv("EVENSTEP_SCREENSHOTS")?.let(::File)

        fun Display.check(file: String?) {
            advance(2)
            if (out != null && file != null) File(out, "$file.png").writeBytes(png())
            checkAccess()
        }
        display.check(name)
        Display(model, textScale = 2f).use { it.check("$name-large".takeIf { alsoLarge }) }
        if (alsoDark) Display(model, isDark = true).use { it.check("$name-dark") }
    }

    suspend fun answerFirstQuestions() = tap(Words.BEGIN, Words.LEFT_SIDE, Words.RIGHT_HAND)

    suspend fun chooseInsoles() {
        until { model.page.items.count { it is Action } == 2 }
        tap(Words.LEFT_INSOLE, Words.RIGHT_INSOLE)
    }

    suspend fun setUpWithInsoles() {
        answerFirstQuestions()
        tap(Words.FIND_INSOLES)
        chooseInsoles()
        tap(Words.USE_THESE, Words.DONE)
    }

    suspend fun walkFor(steps: Int) {
        tap(Words.START)
        walkOn(steps)
    }

    /** Counts from when both insoles work. On a busy machine, one may connect long before the other. */
    suspend fun walkOn(steps: Int) {
        until { walk.feet.all { it.isWorking } }
        val before = walk.status.steps
        until { walk.status.steps >= before + steps }
    }

    suspend fun goHome() {
        while (model.canGoBack) tap(Words.BACK)
    }
}

/** Runs on the desktop's main thread, as the app does on Android's. */
fun journey(
    parent: File = File(System.getProperty("java.io.tmpdir")),
    steps: suspend Wearer.() -> Unit,
) = runBlocking(MainUIDispatcher) {
    val folder = Files.createTempDirectory(parent.toPath(), "evenstep").toFile()
    val insoles = simulateInsoles(SimulatorOptions(affected = Foot.LEFT, speed = SPEED))
    try {
        coroutineScope {
            val wearer = Wearer(this, TestPhone(this, insoles), folder)
            wearer.launchApp()
            wearer.steps()
            wearer.display.close()
            coroutineContext.cancelChildren()
            wearer.model.stores.close()
        }
    } finally {
        folder.deleteRecursively()
    }
}
