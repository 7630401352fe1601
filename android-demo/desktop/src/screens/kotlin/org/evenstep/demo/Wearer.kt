package org.evenstep.demo

import androidx.compose.runtime.getValue
import androidx.compose.runtime.mutableStateOf
import androidx.compose.runtime.setValue
import kotlinx.coroutines.CoroutineScope
import kotlinx.coroutines.Job
import kotlinx.coroutines.delay
import kotlinx.coroutines.launch
import kotlinx.coroutines.runBlocking
import kotlinx.coroutines.withTimeoutOrNull
import org.evenstep.AppEffect
import org.evenstep.AppItem
import org.evenstep.AppOptions
import org.evenstep.AppPage
import org.evenstep.CompanionApp
import org.evenstep.Foot
import org.evenstep.Moment
import org.evenstep.PhoneLocale
import org.evenstep.Problem
import org.evenstep.Radio
import org.evenstep.Simulator
import org.evenstep.SimulatorOptions
import org.evenstep.SystemLocale
import org.evenstep.WallClock
import org.evenstep.simulateInsoles
import org.evenstep.startCompanionApp
import org.jetbrains.skiko.MainUIDispatcher
import java.io.File
import java.nio.file.Files
import java.time.Instant
import java.time.ZoneOffset
import java.time.format.DateTimeFormatter
import java.util.Locale
import java.util.concurrent.CountDownLatch
import kotlin.test.assertEquals
import kotlin.test.fail
import kotlin.time.TimeSource

private const val SPEED = 12.0

/** Longer by two fifths, and written from the right. */
private const val PSEUDO = "ar-XB"

/** A British phone's clock and formats. It starts on a Thursday morning, so that no test meets midnight. */
class TestPhone :
    WallClock,
    PhoneLocale by SystemLocale {
    private val started = TimeSource.Monotonic.markNow()

    @Volatile var language = "en-GB"

    /** While this is shut, the app waits to be told the time. */
    @Volatile var gate = CountDownLatch(0)

    override fun now(): Moment {
        gate.await()
        return Moment(1_779_962_400_000 + started.elapsedNow().inWholeMilliseconds, 0)
    }

    override fun languages() = listOf(language)

    override fun date(
        at: Moment,
        skeleton: String,
        language: String,
    ): String {
        val format = DateTimeFormatter.ofPattern(if (skeleton == "jm") "HH:mm" else "EEEE d MMMM", Locale.UK)
        return format.format(Instant.ofEpochMilli(at.unixMs).atOffset(ZoneOffset.UTC))
    }
}

/** Uses the app by touching its screen, against the real library. */
class Wearer(
    private val scope: CoroutineScope,
    val home: File,
    val insoles: Simulator,
) {
    val phone = TestPhone()
    val effects = mutableListOf<AppEffect>()
    val cloudCopy = File(home, "cloud-copy.db")
    var options = AppOptions("$home/phone", cloudCopy.path, asksToNotify = true, practiceSpeed = SPEED)
    var radio: Radio = insoles.radio()
    var refusal: Problem? = null
    var isLocationOff = false
    lateinit var app: CompanionApp
    lateinit var display: Display
    private var following: Job? = null
    private var shown by mutableStateOf<AppPage?>(null)

    val page get() = checkNotNull(shown)
    val panels get() = page.items.filterIsInstance<AppItem.Panel>().map { it.panel }
    val rows get() = page.items.filterIsInstance<AppItem.Button>().map { it.button }
    val live get() = page.items.firstNotNullOfOrNull { (it as? AppItem.Feet)?.live }
    val database get() = File(options.folder, "evenstep.db")

    private fun button(key: String) = (rows + page.main + page.leftKey + page.rightKey).find { it?.key == key }

    suspend fun launchApp() {
        shutDown()
        shown = null
        app = startCompanionApp(options, phone, phone)
        following =
            scope.launch {
                while (true) {
                    val update = app.next() ?: break
                    update.effects.forEach(::carryOut)
                    update.page?.let { shown = it }
                }
            }
        while (shown == null) delay(5)
        display = Display(app) { page }
    }

    suspend fun shutDown() {
        val running = following ?: return
        following = null
        phone.gate.countDown()
        display.close()
        app.shutDown()
        running.join()
    }

    private fun carryOut(effect: AppEffect) {
        effects += effect
        if (effect is AppEffect.Say) app.said(effect.speech.id)
        if (effect is AppEffect.AskForRadio) refusal?.let(app::refuseRadio) ?: app.giveRadio(radio, isLocationOff)
    }

    /** The time limit only ends a test that hangs. */
    suspend fun until(isSo: suspend () -> Boolean) {
        withTimeoutOrNull(120_000) { while (!isSo()) delay(5) } ?: fail("stuck at ${page.key}")
        display.advance()
    }

    /** Touches each button once it is there, and waits until the page has gone. */
    suspend fun tap(vararg keys: String) {
        for (key in keys) {
            until { button(key) != null }
            val left = page.id
            touch(key)
            until { page.id != left && page.key != "wait" }
        }
    }

    /** For a button that leaves the wearer on its page. */
    suspend fun touch(key: String) {
        until { button(key) != null }
        val label = checkNotNull(button(key)).label
        display.reach(label)
        display.touch(display.centreOf(label, rows.takeWhile { it.key != key }.count { it.label == label }))
    }

    suspend fun switchOn(vararg keys: String) =
        keys.forEach { key ->
            touch(key)
            until { button(key)?.isOn == true }
        }

    /**
     * Waits for a page, and checks it in English and in the pseudo-language, at usual and double text size.
     * It keeps the English picture as [name], and those of [also]: `dark`, `large`, `pseudo` and `pseudo-large`.
     */
    suspend fun look(
        key: String,
        vararg also: String,
        name: String = key,
    ) {
        until { page.key == key }

        fun Display.check(variant: String?) {
            advance(6)
            val out = System.getenv("EVENSTEP_SCREENSHOTS")
            val file = listOfNotNull(name, variant).joinToString("-")
            if (out != null && (variant == null || variant in also)) File(out, "$file.png").writeBytes(png())
            checkAccess()
        }
        val english = page
        display.check(null)
        Display(app, textScale = 2f) { english }.use { it.check("large") }
        if ("dark" in also) Display(app, isDark = true) { english }.use { it.check("dark") }
        if (phone.gate.count > 0) return
        val pseudo = speak(PSEUDO)
        assertEquals(key, pseudo.key)
        Display(app) { pseudo }.use { it.check("pseudo") }
        Display(app, textScale = 2f) { pseudo }.use { it.check("pseudo-large") }
        speak("en")
    }

    private suspend fun speak(language: String): AppPage {
        phone.language = language
        app.setVisible(true)
        until { page.language == language }
        return page
    }

    suspend fun answerFirstQuestions() = tap("begin", "left-side", "right-hand")

    suspend fun pair() {
        tap("find-insoles")
        switchOn("insole-0", "insole-1")
        tap("use-these")
    }

    suspend fun setUpAndWalk(steps: Int) {
        answerFirstQuestions()
        pair()
        tap("done", "start")
        walkOn(steps)
    }

    /** Counts from when both insoles work. On a busy machine, one may connect long before the other. */
    suspend fun walkOn(steps: Int) {
        fun counted() = checkNotNull(live).steps.filter(Char::isDigit).toInt()
        until { live?.feet?.all { it.isWorking } == true }
        val before = counted()
        until { counted() >= before + steps }
    }

    suspend fun goHome() {
        while (page.canGoBack) tap("back")
    }
}

/** Runs on the desktop's main thread, as the app does on Android's. */
fun journey(
    parent: File = File(System.getProperty("java.io.tmpdir")),
    steps: suspend Wearer.() -> Unit,
) = runBlocking(MainUIDispatcher) {
    val home = Files.createTempDirectory(parent.toPath(), "evenstep").toFile()
    val wearer = Wearer(this, home, simulateInsoles(SimulatorOptions(affected = Foot.LEFT, speed = SPEED)))
    try {
        wearer.launchApp()
        wearer.steps()
    } finally {
        wearer.shutDown()
        home.deleteRecursively()
    }
}
