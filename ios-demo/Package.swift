// swift-tools-version: 6.0
import PackageDescription

// The app's model and its tests, which need no Xcode. project.yml builds the app itself.
let package = Package(
    name: "EvenstepDemo",
    platforms: [.iOS(.v17), .macOS(.v14)],
    dependencies: [.package(name: "Evenstep", path: "../bindings/swift")],
    targets: [
        .target(name: "DemoModel", dependencies: ["Evenstep"], path: "Model"),
        .testTarget(name: "DemoTests", dependencies: ["DemoModel", "Evenstep"], path: "Tests"),
    ]
)
