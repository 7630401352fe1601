// These are native in Android.
package android.os

class Build {
    object VERSION {
        @JvmField
        @Suppress("ktlint:standard:property-naming")
        var SDK_INT: Int = 34
    }
}

object SystemClock {
    @JvmStatic
    fun elapsedRealtime(): Long = System.nanoTime() / 1_000_000
}
