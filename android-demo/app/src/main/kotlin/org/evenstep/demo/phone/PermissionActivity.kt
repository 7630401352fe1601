package org.evenstep.demo.phone

import android.Manifest
import android.app.Activity
import android.content.Context
import android.content.Intent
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

        private fun wanted() =
            bluetoothPermissions() + listOfNotNull(Manifest.permission.POST_NOTIFICATIONS.takeIf { ASKS_TO_NOTIFY })

        /** Asks only while Bluetooth is not permitted, so that a refused notification is left at that. */
        suspend fun ask(context: Context) {
            if (context.bluetoothProblem() != Problem.PERMISSION_DENIED) return
            if (answered.isCompleted) answered = Job()
            val asking = Intent(context, PermissionActivity::class.java)
            context.startActivity(asking.addFlags(Intent.FLAG_ACTIVITY_NEW_TASK or Intent.FLAG_ACTIVITY_SINGLE_TOP))
            answered.join()
        }
    }
}
