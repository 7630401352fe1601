import Foundation
import XCTest

/// Only Xcode can type-check App/. This checks the names that it takes from the SDK and the model.
final class NamesTests: XCTestCase {
    private let demo = URL(fileURLWithPath: #filePath).deletingLastPathComponent()
        .deletingLastPathComponent()

    /// App/ names a value for its type, as `bar` for a `Bar`, or else as here.
    private let nicknames = [
        "app": "CompanionApp", "button": "AppButton", "chart": "BarChart",
        "controls": "AppControls",
        "field": "AppField", "figure": "FootFigure", "focus": "AudioFocus", "foot": "AppFoot",
        "icon": "AppIcon", "live": "AppFeet", "model": "AppModel", "page": "AppPage",
        "panel": "AppPanel", "phone": "ApplePhone", "point": "SolePoint", "sound": "AppSound",
        "speaker": "AppleSpeaker", "speech": "AppSpeech",
    ]
    private let applePrefixes = [
        "AV", "CG", "NS", "UI", "URL", "Accessibility", "Audio", "File",
    ]
    private let appleNames = words(
        in: """
            Any App Array Bool Button Canvas Capsule Circle Color Data Date Double
            EmptyView Environment Evenstep Font ForEach GeometryReader HStack Image Int Int64 MainActor Never
            NotificationCenter ObjectIdentifier Path RoundedRectangle Scene ScrollView ScrollViewProxy
            ScrollViewReader Spacer State String StrokeStyle SwiftUI Task Text TextField
            TimelineView UnitPoint
            UserDefaults VStack View ViewBuilder Void WindowGroup
            """)

    func testEachNameThatTheViewsUseIsDeclared() throws {
        let app = try code(in: "App")
        let declared = members(
            in: try code(in: "../bindings/swift/Sources/Evenstep") + code(in: "Model") + app)
        XCTAssertGreaterThan(app.count, 300)
        XCTAssertEqual(unknownNames(in: app, declared), [])
        let wrong = ["Text(panel.title)", "Tone.happy", "let chart: LineChart", "figure.label"]
        XCTAssertEqual(
            unknownNames(in: wrong, declared), ["panel.title", "Tone.happy", "LineChart"])
        let calls = Set(app.flatMap { words(in: $0) }).filter { $0.hasPrefix("logTo") }
        XCTAssertTrue(calls.isSubset(of: declared[""] ?? []))
    }

    private func unknownNames(in lines: [String], _ declared: [String: Set<String>]) -> [String] {
        lines.flatMap { words(in: $0, keeping: ".") }.filter { name in
            let parts = name.split(separator: ".").map(String.init)
            guard !name.hasPrefix("."), let first = parts.first else { return false }
            if appleNames.contains(first) || applePrefixes.contains(where: first.hasPrefix) {
                return false
            }
            let type = nicknames[first] ?? first.prefix(1).uppercased() + first.dropFirst()
            guard let known = declared[type] else { return first.first?.isUppercase == true }
            return parts.count > 1 && !known.contains(parts[1]) && parts[1] != "rawValue"
        }
    }

    /// What each top-level type declares. Free functions are under the empty name.
    private func members(in lines: [String]) -> [String: Set<String>] {
        var (declared, type) = ([String: Set<String>](), "")
        for line in lines {
            let names = words(in: line)
            let after = { (keywords: [String]) in
                names.firstIndex(where: keywords.contains).flatMap { names.dropFirst($0 + 1).first }
            }
            if !line.hasPrefix(" "),
                let name = after(["struct", "class", "enum", "protocol", "extension", "typealias"])
            {
                type = name
                declared[type, default: []].insert("self")
            } else if names.first == "case", !line.contains("case .") {
                declared[type, default: []].formUnion(names.dropFirst())
            } else if let name = after(["var", "let", "func"]) {
                declared[type, default: []].insert(name)
                if line.contains("public func") { declared["", default: []].insert(name) }
            }
        }
        return declared
    }

    /// Every line of Swift in a folder, without its comment and strings.
    private func code(in folder: String) throws -> [String] {
        let root = demo.appendingPathComponent(folder)
        let files = try FileManager.default.subpathsOfDirectory(atPath: root.path).filter {
            $0.hasSuffix(".swift")
        }
        let texts = try files.map {
            try String(contentsOf: root.appendingPathComponent($0), encoding: .utf8)
        }
        return texts.flatMap { $0.split(separator: "\n") }.map { line in
            let parts = line.components(separatedBy: "//")[0].components(separatedBy: "\"")
            return stride(from: 0, to: parts.count, by: 2).map { parts[$0] }.joined(separator: " ")
        }
        .filter { !$0.drop { $0 == " " }.hasPrefix("*") }
    }
}

private func words(in line: String, keeping extra: Character = "_") -> [String] {
    line.split { !($0.isLetter || $0.isNumber || $0 == "_" || $0 == extra) }.map(String.init)
}
