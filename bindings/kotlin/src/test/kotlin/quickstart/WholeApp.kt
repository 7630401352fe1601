package quickstart

import org.evenstep.AppEffect
import org.evenstep.AppOptions
import org.evenstep.AppPage
import org.evenstep.CompanionApp
import org.evenstep.startCompanionApp
import java.io.File

suspend fun runWholeApp(
    folder: File,
    carryOut: (AppEffect, CompanionApp) -> Unit,
    draw: (AppPage, CompanionApp) -> Unit,
) = startCompanionApp(AppOptions(folder.path)).use { app ->
    while (true) {
        val update = app.next() ?: break
        update.effects.forEach { carryOut(it, app) }
        // Each button calls app.press(page.id, button.key).
        update.page?.let { draw(it, app) }
    }
}
