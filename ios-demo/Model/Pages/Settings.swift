import Evenstep

private let fewerCuesIntervalS = 90.0

extension AppModel {
    func showSettings() async throws {
        var rows = [
            Action(Words.cues, .bell) { self.navigator.push(Place(page: { self.cuesPage() })) }
        ]
        if let last = try await store.sessions().last {
            rows.append(Action(Words.shareReport, .share) { self.offerReport(last.id) })
        }
        rows.append(
            Action(Words.sideAndHand, .person) {
                self.askSideAndHand { self.navigator.back(by: 2) }
            })
        rows.append(Action(Words.backup, .cloud) { self.showBackup() })
        if try await store.pairing() != nil && !isPractice {
            rows.append(Action(Words.checkSides, .even) { self.showSidesCheck() })
            rows.append(Action(Words.forget, .cross) { self.askToForget() })
        } else {
            let label = isPractice ? Words.useReal : Words.findInsoles
            rows.append(Action(label, .insole) { self.showInsoles() })
        }
        rows.append(Action(Words.delete, .bin) { self.askToDelete() })
        navigator.push(Page(title: Words.settings, items: rows.items))
    }

    private func askToForget() {
        confirm(Words.askForget, Words.forgetText, yes: Words.yesForget, .insole) { [self] in
            try await store.forgetInsoles()
            navigator.backToFirst()
        }
    }

    private func askToDelete() {
        confirm(Words.askDelete, Words.deleteText, yes: Words.yesDelete, .bin) { [self] in
            try await stores.deleteEverything()
            phone.forgetReport()
            try phone.setBackedUp(false)
            showWelcome()
        }
    }

    private func cuesPage() -> Page {
        let speaker = phone.speaker
        var insoles = toggle(Words.insoleVibration, .insole, \.insoleVibration)
        insoles.detail = Words.someInsoles
        let toggles = [
            toggle(Words.speech, .voice, \.speech) { speaker.say(Words.voiceSample) {} },
            toggle(Words.sound, .bell, \.sound) { speaker.chime(.reminder) },
            toggle(Words.metronome, .beat, \.metronome),
            toggle(Words.vibration, .buzz, \.vibration) { speaker.buzz(.reminder) },
            insoles,
            toggle(Words.fewerCues, .clock, \.isFewer),
        ]
        return Page(title: Words.cues, text: Words.cuesText, items: toggles.items)
    }

    /// Turning a cue on gives a sample of it.
    private func toggle(
        _ label: String, _ icon: Icon, _ cue: WritableKeyPath<CueSettings, Bool>,
        sample: @escaping Run = {}
    ) -> Action {
        let isOn = stores.cues[keyPath: cue]
        return action(label, icon, style: .toggle, isOn: isOn) {
            try await self.stores.save { _, cues in cues[keyPath: cue] = !isOn }
            if !isOn { sample() }
        }
    }

    private func showBackup() {
        let state = Place.State(phone.isBackedUp)
        let place = Place(page: { [self] in
            let toggle = action(Words.backup, .cloud, style: .toggle, isOn: state.value) {
                try self.phone.setBackedUp(!state.value)
                state.value = self.phone.isBackedUp
            }
            return Page(
                title: Words.backup, icon: .cloud, text: Words.backupText, items: [.action(toggle)])
        })
        navigator.push(place)
    }

    /// The safe answer is the one under the thumb.
    func confirm(
        _ question: String, _ text: String, yes: String, _ icon: Icon, work: @escaping Work
    ) {
        let agree = action(yes, icon, style: .danger, work: work)
        let refuse = Action(Words.noKeep, .back, style: .strong) { self.back() }
        navigator.push(
            Page(title: question, icon: icon, text: text, items: [.action(agree)], main: refuse))
    }
}

extension CueSettings {
    fileprivate var isFewer: Bool {
        get { intervalS > CueSettings().intervalS }
        set { intervalS = newValue ? fewerCuesIntervalS : CueSettings().intervalS }
    }
}
