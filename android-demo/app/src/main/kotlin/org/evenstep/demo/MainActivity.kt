package org.evenstep.demo

import android.os.Bundle
import androidx.activity.ComponentActivity
import androidx.activity.compose.BackHandler
import androidx.activity.compose.setContent
import androidx.activity.enableEdgeToEdge
import androidx.compose.foundation.layout.safeDrawingPadding
import androidx.compose.ui.Modifier
import org.evenstep.demo.phone.app
import org.evenstep.demo.ui.App

/** The only file that needs Google's libraries, and so the only one that the desktop build leaves out. */
class MainActivity : ComponentActivity() {
    override fun onCreate(savedInstanceState: Bundle?) {
        super.onCreate(savedInstanceState)
        enableEdgeToEdge()
        val model = app.model
        setContent {
            BackHandler(enabled = model.canGoBack, onBack = model::back)
            App(model, Modifier.safeDrawingPadding())
        }
    }

    override fun onStart() {
        super.onStart()
        app.model.setVisible(true)
    }

    override fun onStop() {
        app.model.setVisible(false)
        super.onStop()
    }
}
