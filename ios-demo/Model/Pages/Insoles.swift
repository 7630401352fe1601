import Evenstep

extension AppModel {
    /// Says what iOS is about to ask, and why.
    func showInsoles() {
        let practise = action(Words.tryWithout, .play, waiting: Words.makingPractice) {
            try await self.stores.beginPractice()
            try await self.showHome()
        }
        let why = Item.message(Message(icon: .bluetooth, text: Words.whyBluetooth))
        let find = Action(Words.findInsoles, .insole, style: .strong) { self.findInsoles() }
        let items = isPractice ? [why] : [why, .action(practise)]
        navigator.push(Page(title: Words.insoles, items: items, main: find))
    }

    private func findInsoles() {
        act { [self] in
            let radio = try await phone.radio()
            try await radio.check()
            let scan = Place.State(Finds())
            let place = Place(
                whileShown: { await self.listen(on: radio, for: scan) },
                page: { self.scanPage(scan, radio) })
            navigator.push(place)
        }
    }

    private struct Finds {
        var found: [Sighting] = []
        var chosen: [Insole] = []
    }

    private func listen(on radio: Radio, for scan: Place.State<Finds>) async {
        do {
            for try await seen in radio.sightings {
                // Rows keep their places, so that none moves from under a finger.
                if let row = scan.value.found.firstIndex(where: { $0.insole.id == seen.insole.id })
                {
                    scan.value.found[row] = seen
                } else {
                    scan.value.found.append(seen)
                }
            }
        } catch {
            if Task.isCancelled { return }
            navigator.back()
            showTrouble(Trouble(error)) { self.findInsoles() }
        }
    }

    private func scanPage(_ scan: Place.State<Finds>, _ radio: Radio) -> Page {
        let chosen = scan.value.chosen
        let rows = scan.value.found.map { (seen: Sighting) in
            let side = seen.side.map { $0 == .left ? Words.leftInsole : Words.rightInsole }
            let others = chosen.filter { $0.id != seen.insole.id }
            let isChosen = others.count < chosen.count
            return Action(
                side ?? Words.insole, .insole, detail: seen.insole.name, style: .choice,
                isOn: isChosen
            ) { scan.value.chosen = isChosen ? others : others.suffix(1) + [seen.insole] }
        }
        var page = Page(title: Words.chooseInsoles, items: rows.items)
        if rows.count < 2 {
            page.items.append(.message(Message(icon: .bluetooth, text: Words.looking)))
        }
        if chosen.count == 2 {
            page.main = action(Words.useThese, .tick, style: .strong, waiting: Words.connectingText)
            {
                try await self.pair(chosen[0], chosen[1], on: radio)
            }
        }
        return page
    }

    private func pair(_ one: Insole, _ other: Insole, on radio: Radio) async throws {
        _ = try await stores.real.pair(radio: radio, one: one, other: other)
        try await stores.endPractice()
        try await showHome()
        let check = Action(Words.checkSides, .even) { self.showSidesCheck() }
        navigator.push(
            Page(
                title: Words.paired, icon: .tick, text: Words.pairedText, items: [.action(check)],
                main: .done { self.back() }))
    }

    func showSidesCheck() {
        let check = action(Words.leaning, .tick, style: .strong, waiting: Words.keepLeaning) {
            [self] in
            var page = Page(title: Words.insoles, main: .done { self.navigator.backToFirst() })
            switch try await stores.real.checkSides(radio: phone.radio()) {
            case .correct: (page.icon, page.text) = (.tick, Words.sidesCorrect)
            case .swapped: (page.icon, page.text) = (.both, Words.sidesSwapped)
            case .unclear: (page.icon, page.text) = (.question, Words.sidesUnclear)
            }
            navigator.push(page)
        }
        navigator.push(
            Page(title: Words.checkSides, icon: .person, text: Words.checkSidesText, main: check))
    }
}
