# `xcodegen` makes EvenstepDemo.xcodeproj and Info.plist from this.
name: EvenstepDemo
options:
  deploymentTarget:
    iOS: "17.0"
packages:
  Evenstep:
    path: ../bindings/swift
targets:
  EvenstepDemo:
    type: application
    platform: iOS
    sources: [App, Model]
    dependencies:
      - package: Evenstep
    scheme: {}
    settings:
      PRODUCT_BUNDLE_IDENTIFIER: org.evenstep.demo
      SWIFT_VERSION: "5.0"
      TARGETED_DEVICE_FAMILY: "1"
      ASSETCATALOG_COMPILER_APPICON_NAME: AppIcon
    info:
      path: Info.plist
      properties:
        CFBundleDisplayName: Evenstep
        CFBundleShortVersionString: 0.1.0
        NSBluetoothAlwaysUsageDescription: This app uses Bluetooth to talk to your insoles.
        UIBackgroundModes: [bluetooth-central, audio]
        UILaunchScreen: {}
        UISupportedInterfaceOrientations:
          - UIInterfaceOrientationPortrait
          - UIInterfaceOrientationLandscapeLeft
          - UIInterfaceOrientationLandscapeRight
