package org.evenstep.demo.phone

import android.content.ContentProvider
import android.content.ContentValues
import android.content.Context
import android.database.Cursor
import android.database.MatrixCursor
import android.net.Uri
import android.os.ParcelFileDescriptor
import android.provider.OpenableColumns
import java.io.File
import java.io.FileNotFoundException
import java.util.UUID

/** Lets the app that the wearer chose read one report, and nothing else. */
class ReportProvider : ContentProvider() {
    override fun onCreate() = true

    override fun getType(uri: Uri) = TYPE

    override fun openFile(
        uri: Uri,
        mode: String,
    ): ParcelFileDescriptor = ParcelFileDescriptor.open(fileOf(uri), ParcelFileDescriptor.MODE_READ_ONLY)

    override fun query(
        uri: Uri,
        columns: Array<String>?,
        selection: String?,
        arguments: Array<String>?,
        order: String?,
    ): Cursor {
        val facts = mapOf(OpenableColumns.DISPLAY_NAME to NAME, OpenableColumns.SIZE to fileOf(uri).length())
        val names = columns ?: facts.keys.toTypedArray()
        return MatrixCursor(names).apply { addRow(names.map { facts[it] }) }
    }

    override fun insert(
        uri: Uri,
        values: ContentValues?,
    ): Uri? = null

    override fun update(
        uri: Uri,
        values: ContentValues?,
        selection: String?,
        arguments: Array<String>?,
    ) = 0

    override fun delete(
        uri: Uri,
        selection: String?,
        arguments: Array<String>?,
    ) = 0

    private fun fileOf(uri: Uri): File {
        val reports = folder(checkNotNull(context)).listFiles().orEmpty()
        return reports.find { it.name == uri.pathSegments.firstOrNull() } ?: throw FileNotFoundException(NAME)
    }

    companion object {
        const val TYPE = "text/html"
        private const val NAME = "evenstep-report.html"

        private fun folder(context: Context) = File(context.cacheDir, "reports")

        /** Each report has a new address, so that leave to read one does not carry over to the next. */
        fun offer(
            context: Context,
            html: String,
        ): Uri {
            forget(context)
            val file = File(folder(context).apply { mkdirs() }, UUID.randomUUID().toString())
            file.writeText(html)
            return Uri.parse("content://${context.packageName}.reports/${file.name}/$NAME")
        }

        fun forget(context: Context) {
            folder(context).deleteRecursively()
        }
    }
}
