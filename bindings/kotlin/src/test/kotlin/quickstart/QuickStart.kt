package quickstart

import kotlinx.coroutines.flow.takeWhile
import org.evenstep.CueSettings
import org.evenstep.Foot
import org.evenstep.Screen
import org.evenstep.ScreenKind
import org.evenstep.SimulatorOptions
import org.evenstep.WalkEvent
import org.evenstep.events
import org.evenstep.openStore
import org.evenstep.simulateInsoles
import java.io.File

suspend fun quickStart(database: File): Screen =
    openStore(database).use { store ->
        store.setCueSettings(CueSettings(speech = true))
        // With real insoles on Android: context.bluetoothRadio()
        val radio = simulateInsoles(SimulatorOptions(affected = Foot.LEFT, speed = 10.0)).radio()
        val (one, other) = radio.findInsoles(seconds = 1.0)
        store.pair(radio, one.insole, other.insole)

        store.startWalk(radio).use { walk ->
            walk.events().takeWhile { walk.status().steps < 60 }.collect { event ->
                if (event is WalkEvent.CueGiven) println(event.cue.text)
            }
            walk.stop()
        }
        store.screen(ScreenKind.RESULT)
    }
