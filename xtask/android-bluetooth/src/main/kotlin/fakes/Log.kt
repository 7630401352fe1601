package android.util

/** Native in Android. */
object Log {
    @JvmStatic
    fun w(
        tag: String,
        message: String,
    ): Int = e(tag, message, null)

    @JvmStatic
    fun e(
        tag: String,
        message: String,
        cause: Throwable?,
    ): Int {
        System.err.println("$tag: $message ${cause ?: ""}")
        return 0
    }
}
