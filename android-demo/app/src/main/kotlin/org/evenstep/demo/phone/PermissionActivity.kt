package org.evenstep.demo.phone

import android.Manifest
import android.app.Activity
import android.content.Context
import android.content.Intent
import android.os.Build
import android.os.Bundle
import kotlinx.coroutines.Job
import org.evenstep.Problem
import org.evenstep.bluetoothPermissions
import org.evenstep.bluetoothProblem

/** Shows nothing but Android's own questions. A refusal shows later, when the radio is asked for. */
class PermissionActivity : Activity() {
    override fun onCreate(state: Bundle?) {
        super.onCreate(state)
        if (state == null) requestPermissions(wanted().toTypedArray(), 0)
    }

    override fun onRequestPermissionsResult(
        code: Int,
        permissions: Array<String>,
        results: IntArray,
    ) = finish()

    override fun onDestroy() {
        super.onDestroy()
        if (!isChangingConfigurations) answered.complete()
    }

    companion object {
        private var answered = Job()

        private fun wanted(): List<String> =
            bluetoothPermissions() +
                when {
                    Build.VERSION.SDK_INT >= Build.VERSION_CODES.TIRAMISU -> {
                        listOf(
                            Manifest.permission.POST_NOTIFICATIONS,
                        )
                    }

                    else -> {
                        emptyList()
                    }
                }

        /** Asks only while Bluetooth is not permitted, so that a refused notification is left at that. */
        suspend fun ask(context: Context) {
            if (context.bluetoothProblem() != Problem.PERMISSION_DENIED) return
            answered = Job()
            context.startActivity(
                Intent(context, PermissionActivity::class.java).addFlags(Intent.FLAG_ACTIVITY_NEW_TASK),
            )
            answered.join()
        }
    }
}
