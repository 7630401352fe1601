import quickstart.quickStart
import java.io.File

suspend fun main() = println(quickStart(File("walks.db")).spoken)
