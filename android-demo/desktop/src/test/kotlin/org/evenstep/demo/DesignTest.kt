package org.evenstep.demo

import androidx.compose.ui.graphics.luminance
import org.evenstep.Picture
import org.evenstep.demo.model.Tones
import org.evenstep.demo.model.Words
import org.evenstep.demo.model.icon
import org.evenstep.demo.ui.DARK
import org.evenstep.demo.ui.LIGHT
import kotlin.test.Test
import kotlin.test.assertEquals
import kotlin.test.assertFalse
import kotlin.test.assertTrue

class DesignTest {
    @Test
    fun `text has the enhanced contrast of WCAG`() {
        for (colors in listOf(LIGHT, DARK)) {
            val pairs =
                with(colors) {
                    val grounds = listOf(paper, card, accentGround, goodGround, alertGround, practiceGround)
                    grounds.map { ink to it } + listOf(soft, accent, good, alert).map { it to paper } +
                        (soft to accentGround)
                }
            for ((text, ground) in pairs) {
                val (darker, lighter) = listOf(text, ground).map { it.luminance() + 0.05 }.sorted()
                assertTrue(lighter / darker >= 7, "$text on $ground")
            }
        }
    }

    @Test
    fun `the words are short sentences without abbreviations`() {
        val lines =
            Words::class.java.fields
                .mapNotNull { it.get(null) as? String }
                .flatMap { it.lines() }
        assertTrue(lines.size > 100)
        for (line in lines) {
            assertTrue(line.split(' ').size <= 10, line)
            assertFalse(Regex("[A-Z]{2}|[.?] |'").containsMatchIn(line), line)
        }
    }

    @Test
    fun `every picture of the SDK has a drawing`() =
        assertEquals(listOf("UNLISTED"), Picture.entries.filter { it.icon().name != it.name }.map { it.name })

    @Test
    fun `a looped beat keeps the cadence`() {
        val loop = Tones.beat(perMinute = 84.0)
        assertEquals(84.0, 60.0 * Tones.RATE_HZ / loop.size, 0.01)
        assertTrue(loop.max() > 10_000 && loop.drop(loop.size / 4).all { it.toInt() == 0 })
    }
}
