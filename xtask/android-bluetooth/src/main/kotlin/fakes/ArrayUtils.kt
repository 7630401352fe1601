package com.android.internal.util

/** Native in Android, and needed by the collections of its real scan records. */
object ArrayUtils {
    @JvmStatic
    fun newUnpaddedObjectArray(size: Int): Array<Any?> = arrayOfNulls(size)

    @JvmStatic
    fun newUnpaddedIntArray(size: Int): IntArray = IntArray(size)

    @JvmStatic
    fun newUnpaddedArray(
        type: Class<*>,
        size: Int,
    ): Array<*> =
        java.lang.reflect.Array
            .newInstance(type, size) as Array<*>
}
