package org.evenstep.demo.phone

import android.app.Application
import android.content.Context
import kotlinx.coroutines.MainScope
import org.evenstep.demo.model.AppModel
import org.evenstep.logToLogcat
import java.io.File

/** Holds the model, so that it outlives every activity. */
class EvenstepApp : Application() {
    val phone by lazy { AndroidPhone(this) }
    val model by lazy {
        AppModel(phone, MainScope(), noBackupFilesDir, cloudFile = File(filesDir, "cloud-copy.db")).apply { open() }
    }

    override fun onCreate() {
        super.onCreate()
        logToLogcat()
    }
}

val Context.app get() = applicationContext as EvenstepApp
