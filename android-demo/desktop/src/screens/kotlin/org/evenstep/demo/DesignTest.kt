package org.evenstep.demo

import androidx.compose.ui.graphics.luminance
import org.evenstep.demo.ui.DARK
import org.evenstep.demo.ui.LIGHT
import kotlin.test.Test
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
}
