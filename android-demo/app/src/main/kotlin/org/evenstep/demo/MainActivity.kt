package org.evenstep.demo

import android.os.Bundle
import androidx.activity.ComponentActivity
import androidx.activity.compose.BackHandler
import androidx.activity.compose.setContent
import androidx.activity.enableEdgeToEdge
import androidx.compose.foundation.layout.safeDrawingPadding
import androidx.compose.runtime.collectAsState
import androidx.compose.ui.Modifier
import org.evenstep.demo.phone.phone
import org.evenstep.demo.ui.PageView

/** Draws the app's page, and tells the app when it is in view. */
class MainActivity : ComponentActivity() {
    override fun onCreate(savedInstanceState: Bundle?) {
        super.onCreate(savedInstanceState)
        enableEdgeToEdge()
        setContent {
            val page = phone.page.collectAsState().value ?: return@setContent
            BackHandler(enabled = page.canGoBack, onBack = phone.app::back)
            PageView(page, phone.app, Modifier.safeDrawingPadding())
        }
    }

    override fun onStart() {
        super.onStart()
        phone.app.setVisible(true)
    }

    override fun onStop() {
        phone.app.setVisible(false)
        super.onStop()
    }
}
