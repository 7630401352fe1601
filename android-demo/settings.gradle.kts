pluginManagement {
    repositories {
        google()
        mavenCentral()
        gradlePluginPortal()
    }
}

dependencyResolutionManagement {
    repositories {
        // `cargo xtask package android` writes this.
        maven(url = rootDir.resolve("../target/sdk/repository")) { content { includeGroup("org.evenstep") } }
        google()
        mavenCentral()
    }
}

rootProject.name = "evenstep-demo"
include(":app")
