// swift-tools-version: 6.0
import PackageDescription

// `cargo xtask package ios` makes the framework. On Linux, `cargo xtask test swift` makes the
// header and names the library's folder to the linker.
#if os(Linux)
    let library = Target.systemLibrary(name: "EvenstepFFI")
#else
    let library = Target.binaryTarget(name: "EvenstepFFI", path: "EvenstepFFI.xcframework")
#endif

let package = Package(
    name: "Evenstep",
    platforms: [.iOS(.v17), .macOS(.v14)],
    products: [.library(name: "Evenstep", targets: ["Evenstep"])],
    targets: [
        library,
        .target(
            name: "Evenstep",
            dependencies: ["EvenstepFFI"],
            linkerSettings: [
                .linkedLibrary("evenstep_ffi", .when(platforms: [.linux])),
                .linkedFramework("CoreBluetooth", .when(platforms: [.iOS, .macOS])),
            ]
        ),
        .testTarget(name: "EvenstepTests", dependencies: ["Evenstep"]),
    ]
)
