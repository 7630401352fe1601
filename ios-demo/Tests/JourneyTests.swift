import Evenstep
import XCTest

@testable import DemoModel

final class JourneyTests: XCTestCase, @unchecked Sendable {
    @MainActor func testFromTheFirstRunThroughPairingAndAWalkToTheFeedback() async throws {
        let wearer = try await Wearer()
        let (model, phone) = (wearer.model, wearer.phone)
        try await wearer.answerFirstQuestions()
        try await wearer.pair()
        let profile = try await model.store.profile()
        XCTAssertEqual(profile, Profile(affected: .left, phoneHand: .right))
        XCTAssertEqual(wearer.cards.map(\.key), ["no-walks"])

        try await wearer.tap(Words.menu, Words.settings, Words.cues)
        try await wearer.tap(Words.speech, Words.sound, Words.metronome, Words.vibration)
        try await wearer.goHome()
        (phone.said, phone.chimes, phone.buzzes) = ([], [], [])

        try await wearer.tap(Words.start)
        model.setVisible(false)
        try await wearer.walkOn(steps: 80)
        try await wearer.until {
            phone.said.contains("Left heel first.") && phone.beatPerMinute != nil
        }
        XCTAssertTrue(
            phone.isWalking && phone.chimes.contains(.reminder) && phone.buzzes.contains(.reminder))
        XCTAssertEqual(model.walk?.feet.map(\.spots.isEmpty), [true, true])
        model.setVisible(true)
        try await wearer.until {
            model.walk?.feet.map { Sole.of($0).blots.isEmpty } == [false, false]
        }
        try await wearer.tap(Words.stop, Words.yesStop)
        try await wearer.until { !phone.isWalking && phone.beatPerMinute == nil }
        let sessions = try await model.store.sessions()
        XCTAssertEqual(sessions.map(\.steps), [wearer.cards.first?.number?.value])

        try await wearer.tap(Words.next, "A bit tired", Words.skip, "A lot of pain", "Quite sure")
        let answers = try await model.store.checkIns().map(\.answers)
        XCTAssertEqual(answers, [CheckIn(tiredness: .medium, pain: .high, confidence: .medium)])
        for kind in [ScreenKind.bodySigns, .mastery, .modelling, .persuasion] {
            let screen = try await model.store.screen(kind: kind)
            XCTAssertEqual(wearer.cards, screen.cards)
            try await wearer.tap(Words.listen)
            XCTAssertEqual(phone.said.last?.hasPrefix(screen.spoken), true)
            try await wearer.tap(kind == .persuasion ? Words.done : Words.next)
        }
        try await wearer.until { wearer.cards.first?.key == "today-steps" }
    }

    @MainActor func testPracticeIsMarkedAndLeavesNothingBehind() async throws {
        let wearer = try await Wearer()
        let model = wearer.model
        try await wearer.answerFirstQuestions()
        try await wearer.tap(Words.tryWithout)
        XCTAssertTrue(model.page.isSimulated)
        try await wearer.walk(steps: 70)
        XCTAssertTrue(model.page.isSimulated)
        try await wearer.tap(Words.stop, Words.yesStop, Words.back, Words.menu, Words.myStep)
        let figure = try XCTUnwrap(wearer.cards.flatMap(\.feet).first)
        let trails = [0, 1.2, nil].map { Sole.of(figure, playedS: $0).trail.count }
        XCTAssertEqual(trails, [1, 1 + figure.frames.count / 2, figure.frames.count])

        try await wearer.tap(Words.back, Words.goals)
        let before = try await model.store.goals()
        XCTAssertEqual(wearer.rows.count, before.count)
        try await wearer.tap("Steps", Words.harder)
        let after = try await model.store.goals()
        XCTAssertEqual(after[0].target, before[0].target + before[0].step)

        try await wearer.tap(Words.back, Words.back, Words.history, Words.older)
        XCTAssertEqual(wearer.rows.filter { $0.spoken.contains(Words.simulated) }.count, 7)
        try await wearer.tap(wearer.rows[0].label, Words.shareReport, Words.chooseWho)
        XCTAssertTrue(wearer.phone.shared.contains("<html"))

        try await wearer.goHome()
        try await wearer.tap(Words.useReal)
        try await wearer.pair()
        XCTAssertFalse(model.isPractice)
        XCTAssertEqual(wearer.cards.map(\.key), ["no-walks"])
    }

    @MainActor func testTouchesOnThePlacesOfStopAndPauseNeverEndOrPauseAWalk() async throws {
        let wearer = try await Wearer()
        let model = wearer.model
        try await wearer.setUpAndWalk(steps: 4)
        for (spot, question) in [(0, Words.askStop), (1, Words.askPause)] {
            for touched in [0, 1, 1, 0] + [Int](repeating: spot, count: 5) {
                (touched == 0 ? model.page.main : model.keys(around: nil)[2])?.run()
                XCTAssertEqual(model.walk?.status.paused, false)
            }
            XCTAssertEqual(wearer.title, question)
            model.setVisible(false)
            XCTAssertEqual(wearer.title, Words.walking)
        }
        try await wearer.tap(Words.stop, Words.yesStop)
    }

    @MainActor func testAPauseStopsTheBeatAndThePressure() async throws {
        let wearer = try await Wearer()
        try await wearer.answerFirstQuestions()
        try await wearer.pair()
        try await wearer.model.stores.save { _, cues in cues.metronome = true }
        try await wearer.tap(Words.start)
        try await wearer.until { wearer.phone.beatPerMinute != nil }
        try await wearer.tap(Words.pause, Words.yesPause)
        XCTAssertEqual(wearer.title, Words.paused)
        try await wearer.until { wearer.phone.beatPerMinute == nil }
        XCTAssertEqual(wearer.model.walk?.feet.flatMap(\.spots), [])
        try await wearer.tap(Words.stop, Words.noKeep, Words.keepWalking)
        XCTAssertEqual(wearer.title, Words.walking)
        try await wearer.walkOn(steps: 4)
        try await wearer.tap(Words.pause, Words.yesPause, Words.stop, Words.yesStop)
        let sessions = try await wearer.model.store.sessions()
        XCTAssertEqual(sessions.map(\.state), [.complete])
    }

    @MainActor func testANoteIsWrittenShownReadAloudAndDeletedEvenInPractice() async throws {
        let wearer = try await Wearer()
        try await wearer.answerFirstQuestions()
        try await wearer.tap(
            Words.tryWithout, Words.menu, Words.praise, Words.notes, Words.writeNote)
        wearer.type("the family ", in: Words.noteAuthor)
        wearer.type(" ", in: Words.noteText)
        XCTAssertNil(wearer.model.page.main)
        wearer.type("We are proud of you.", in: Words.noteText)
        try await wearer.tap(Words.saveNote)
        try await wearer.until { wearer.rows.count == 1 }
        try await wearer.tap("From the family", Words.listen)
        XCTAssertEqual(wearer.phone.said.last?.contains("We are proud of you."), true)
        try await wearer.tap(Words.back, Words.back)
        try await wearer.until { wearer.cards.contains { $0.lines == ["We are proud of you."] } }
        try await wearer.tap(Words.notes, "From the family", Words.deleteNote, Words.yesDelete)
        try await wearer.until { wearer.model.page.text == Words.noNotes }
        let copies = try await wearer.model.store.notes()
        XCTAssertEqual(copies, [])
    }

    @MainActor func testInsolesCanBeForgottenAndDataDeleted() async throws {
        let wearer = try await Wearer()
        try await wearer.setUpAndWalk(steps: 10)
        try await wearer.tap(Words.stop, Words.yesStop, Words.back, Words.menu, Words.settings)
        try await wearer.tap(Words.backup, Words.backup, Words.back)
        XCTAssertTrue(wearer.phone.isBackedUp)
        try await wearer.tap(Words.forget, Words.yesForget, Words.start)
        XCTAssertEqual(wearer.title, Words.insoles)
        try await wearer.tap(Words.back, Words.menu, Words.settings, Words.delete, Words.yesDelete)
        XCTAssertEqual(wearer.title, Words.welcome)
        let sessions = try await wearer.model.store.sessions()
        XCTAssertTrue(sessions.isEmpty && !wearer.phone.isBackedUp)
    }

    @MainActor func testTheScrollKeyGoesDownAndThenBackToTheTop() async {
        let moves = Place.State([Double]())
        let keys = [0.0, -800, -1000].map { top in
            Action.scroll(top: top, height: 1500, window: 500) { moves.value.append($0) }
        }
        for key in keys { key?.run() }
        XCTAssertEqual(keys.map { $0?.label }, [Words.down, Words.down, Words.top])
        XCTAssertEqual(moves.value, [0.3, 1, 0])
        XCTAssertNil(Action.scroll(top: 0, height: 400, window: 500) { _ in })
    }

    func testALoopedBeatKeepsTheCadence() {
        let samples = (Tones.beat(perMinute: 84).count - 44) / 2
        XCTAssertEqual(60 * Double(Tones.rateHz) / Double(samples), 84, accuracy: 0.01)
    }
}
