# Not yet run on GitHub. docs/packaging.md says which of its steps have been run elsewhere.
name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    # The runner brings Swift, a JDK, Maven and Python.
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - run: sudo apt-get update && sudo apt-get install -y dbus aapt android-framework-res tshark
      - run: rustup target add aarch64-linux-android aarch64-apple-ios
      - run: bash .ci/run
      - run: cargo xtask test jar install
      - uses: actions/upload-artifact@v4
        with:
          name: jvm
          path: target/sdk/repository

  android:
    # The runner sets ANDROID_NDK_HOME.
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - run: rustup target add aarch64-linux-android armv7-linux-androideabi x86_64-linux-android
      - run: cargo xtask package android
      # The version in android-demo/gradle/wrapper, which the Android plugin there is known to accept.
      - uses: gradle/actions/setup-gradle@v4
        with:
          gradle-version: 8.11.1
      - run: gradle --project-dir android-demo assembleDebug
      - uses: actions/upload-artifact@v4
        with:
          name: android
          path: |
            target/sdk/repository
            android-demo/**/*.apk

  ios:
    runs-on: macos-15
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - run: rustup target add aarch64-apple-ios aarch64-apple-ios-sim aarch64-apple-darwin
      - run: cargo xtask package ios
      - run: cargo xtask test swift
      - run: brew install xcodegen
      - working-directory: ios-demo
        run: |
          xcodegen
          xcodebuild -scheme EvenstepDemo -destination 'generic/platform=iOS Simulator' ARCHS=arm64 CODE_SIGNING_ALLOWED=NO build
      - uses: actions/upload-artifact@v4
        with:
          name: swift-package
          path: |
            bindings/swift
            !bindings/swift/Sources/EvenstepFFI
