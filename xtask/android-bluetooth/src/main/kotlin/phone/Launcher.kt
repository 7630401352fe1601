package phone

import java.io.File
import java.net.URLClassLoader

/**
 * Runs a scenario with the app's classes in a loader of their own, as on Android, where a thread
 * that Rust starts cannot find them by name. Takes their path, the scenario and the insoles' program.
 */
fun main(args: Array<String>) {
    // On a phone, an exception that escapes a callback ends the app.
    Thread.setDefaultUncaughtExceptionHandler { _, error ->
        error.printStackTrace()
        Runtime.getRuntime().halt(1)
    }
    val path = args[0].split(File.pathSeparator).map { File(it).toURI().toURL() }
    val loader = URLClassLoader(path.toTypedArray(), ClassLoader.getPlatformClassLoader())
    Thread.currentThread().contextClassLoader = loader
    val run = loader.loadClass("phone.ScenariosKt").getMethod("runScenario", String::class.java, String::class.java)
    run.invoke(null, args[1], args[2])
    Runtime.getRuntime().halt(0)
}
