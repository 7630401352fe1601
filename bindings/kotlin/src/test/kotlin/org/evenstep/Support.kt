package org.evenstep

import kotlinx.coroutines.CoroutineScope
import kotlinx.coroutines.delay
import kotlinx.coroutines.flow.filter
import kotlinx.coroutines.flow.first
import kotlinx.coroutines.flow.take
import kotlinx.coroutines.flow.toList
import kotlinx.coroutines.runBlocking
import kotlinx.coroutines.withTimeout
import org.junit.Rule
import org.junit.rules.TemporaryFolder
import java.io.File
import kotlin.test.assertEquals
import kotlin.test.assertFailsWith

fun fixture(name: String) = File(System.getenv("EVENSTEP_FIXTURES") ?: error("run `cargo xtask test kotlin`"), name)

/** The time limit only ends a test that hangs. */
fun test(body: suspend CoroutineScope.() -> Unit) = runBlocking { withTimeout(240_000, body) }

suspend fun eventually(condition: suspend () -> Boolean) {
    while (!condition()) delay(10)
}

suspend fun assertFails(
    problem: Problem,
    call: suspend () -> Unit,
) {
    val error = assertFailsWith<EvenstepException> { call() }
    assertEquals(problem, error.problem, error.detail)
}

suspend fun Walk.until(condition: (WalkStatus) -> Boolean) = statuses().first { condition(it) }

val WalkStatus.isStreaming get() = left.link == LinkState.STREAMING && right.link == LinkState.STREAMING

/** Waits for more steps on both insoles. On a busy machine, one may connect long before the other. */
suspend fun Walk.walkOn(steps: Int): WalkStatus {
    val before = until { it.isStreaming }.steps
    return until { it.steps >= before + steps }
}

/** Keeps insoles away until [bringBack]. A short loss could be over before a test had seen it. */
fun Simulator.lose(vararg feet: Foot) = feet.forEach { dropOut(it, 86_400.0) }

fun Simulator.bringBack(vararg feet: Foot) = feet.forEach { dropOut(it, 0.0) }

abstract class StoreTestCase {
    @get:Rule
    val folder = TemporaryFolder()

    fun file(name: String) = File(folder.root, name)

    suspend fun open() = openStore(file("walks.db"))

    suspend fun simulator(hasMotion: Boolean = false) =
        simulateInsoles(SimulatorOptions(affected = Foot.LEFT, speed = 20.0, hasMotion = hasMotion))

    suspend fun paired(radio: Radio): Store {
        val seen = mutableSetOf<String>()
        val (one, other) =
            radio
                .sightings()
                .filter { seen.add(it.insole.id) }
                .take(2)
                .toList()
        return open().apply { pair(radio, one.insole, other.insole) }
    }
}
