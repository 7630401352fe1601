import Evenstep
import Foundation

extension Note {
    fileprivate var heading: String { "\(Words.from) \(author)" }
}

extension AppModel {
    /// Every note from family or a therapist. The SDK puts the newest on its own screens too.
    func showNotes() async throws {
        let write = Action(Words.writeNote, .plus, style: .strong) { self.writeNote() }
        let place = try await Place.live {
            try await self.stores.real.notes()
        } page: { notes, _ in
            let rows = notes.map { (note: Note) in
                Action(note.heading, .note, detail: note.at.day) { self.show(note) }
            }
            let empty = Page(title: Words.notes, icon: .note, text: Words.noNotes, main: write)
            return rows.isEmpty ? empty : Page(title: Words.notes, items: rows.items, main: write)
        }
        navigator.push(place)
    }

    private func show(_ note: Note) {
        let delete = Action(Words.deleteNote, .bin) { [self] in
            confirm(Words.askDeleteNote, Words.goneForGood, yes: Words.yesDelete, .bin) {
                try await self.stores.delete(note)
                self.navigator.back(by: 2)
            }
        }
        let items = [Item.message(Message(icon: .note, text: note.text)), .action(delete)]
        navigator.push(Page(title: note.heading, text: note.at.day, items: items))
    }

    private func writeNote() {
        let fields = [
            Field(Words.noteAuthor, lines: 1, mostCharacters: 60),
            Field(Words.noteText, lines: 5, mostCharacters: 2000),
        ]
        let place = Place(page: { [self] in
            let typed = fields.map { $0.text.trimmingCharacters(in: .whitespacesAndNewlines) }
            let save = action(Words.saveNote, .tick, style: .strong) {
                try await self.stores.addNote(author: typed[0], text: typed[1])
                self.navigator.back()
            }
            return Page(
                title: Words.writeNote, items: fields.map(Item.field),
                main: typed.contains("") ? nil : save)
        })
        navigator.push(place)
    }
}
