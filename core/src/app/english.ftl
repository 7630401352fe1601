# The companion app's own words. What it says about walking is in the messages above.
#
# For translators: app-title-X and app-text-X are the title and the sentences of page X, and
# app-do-X is a button. The keys at the foot of the screen have room for one short word.

## Every page

app-do-back = Back
app-do-menu = Menu
app-do-listen = Listen
app-do-quiet = Quiet
app-do-down = Down
app-do-top = Top
app-do-next = Next
app-do-done = Done
app-do-no = No, go back
app-do-try-again = Try again
app-on = On
app-off = Off
app-chosen = Chosen
app-not-chosen = Not chosen
app-number = { $count }
app-practice = Simulated practice
app-title-opening = Evenstep
app-title-wait = One moment

## First run

app-title-welcome = Welcome
app-text-welcome =
    Evenstep shows how you walk.
    It does not replace your care team.
app-do-begin = Begin
app-title-side = Which side is weaker?
app-do-left-side = My left side
app-do-right-side = My right side
app-do-both-sides = Both sides
app-do-not-sure = I am not sure
app-title-hand = Which hand holds your phone?
app-do-left-hand = My left hand
app-do-right-hand = My right hand
app-title-recovered = We kept your last walk
app-text-recovered =
    The app closed while you walked.
    This is not your fault.
app-do-see-walk = See that walk
app-title-set-aside = We could not read your walks
app-text-set-aside =
    We kept the old file on this phone.
    We will start a new one.

## Insoles

app-title-insoles = Your insoles
app-why-bluetooth =
    Your insoles use Bluetooth.
    Your phone will ask to use it.
    Please choose Allow.
app-why-location =
    Your phone calls this Location.
    We do not track where you go.
app-why-notice =
    We also ask to show a message.
    It tells you when a walk is on.
# iOS shows this in its own question. It reads it from the app's Info.plist.
app-bluetooth-purpose = This app uses Bluetooth to talk to your insoles.
app-do-find-insoles = Find my insoles
app-do-try-without = Try without insoles
app-do-use-real = Use real insoles
app-making-practice = We are making some practice walks.
app-title-choose-insoles = Choose both insoles
app-looking =
    Turn both insoles on.
    Keep them near your phone.
    We are looking for them.
app-insole = Insole
app-sided-insole = { $foot ->
    [left] Left insole
   *[right] Right insole
}
app-do-use-these = Use these two
app-connecting = We are talking to your insoles.
app-title-paired = Your insoles are ready
app-text-paired = Put each one in its shoe.

## The check of sides

app-do-check-sides = Check left and right
app-title-stronger-side = Which side is stronger?
app-text-stronger-side = We will ask you to lean on that side.
app-do-skip-check = Skip this check
app-title-check-sides = Check left and right
app-text-check-sides =
    Only do this if you feel safe.
    Put your shoes on.
    Hold on to something firm.
    { $foot ->
        [left] Lean on your left foot.
       *[right] Lean on your right foot.
    }
    That is your stronger side.
app-do-leaning = I am leaning
app-keep-leaning-left = Keep leaning on your left foot.
app-keep-leaning-right = Keep leaning on your right foot.
app-title-sides-correct = Your insoles
app-text-sides-correct = Each insole is on the correct foot.
app-title-sides-swapped = Your insoles
app-text-sides-swapped =
    The insoles seem to be mixed up.
    Please sit down.
    Then put each one in the other shoe.
app-title-sides-unclear = Your insoles
app-text-sides-unclear =
    We could not tell.
    This is not your fault.

## A walk

app-do-start = Start
app-title-getting-ready = Getting ready
app-title-walking = Walking
app-title-paused = Paused
app-pocket =
    You can lock your phone.
    Put it in your pocket.
app-not-counting = We are not counting steps now.
app-foot = { $foot ->
    [left] Left
   *[right] Right
}
app-link-working = Working
app-link-looking = Looking
app-link-lost = Lost
app-battery = Battery { $percent }%
app-battery-low = Battery low
app-left-lost =
    We have lost your left insole.
    We will keep looking.
app-right-lost =
    We have lost your right insole.
    We will keep looking.
app-both-lost =
    We have lost both insoles.
    We will keep looking.
app-no-answer =
    { app-title-no-answer }.
    { app-text-no-answer }
app-radio-off =
    Bluetooth is off.
    Please turn it on.
app-radio-refused =
    Bluetooth is not allowed.
    Please allow it in the settings.
app-weak-signal =
    The signal is weak.
    Keep your phone in a low pocket.
app-not-saving =
    We cannot save this walk now.
    We will keep trying.
app-not-saving-full =
    Your phone is full.
    { app-not-saving }
app-do-stop = Stop
app-title-stop = Stop this walk?
app-do-yes-stop = Yes, stop
app-do-keep-walking = Keep walking
app-do-pause = Pause
app-title-pause = Pause this walk?
app-do-yes-pause = Yes, pause
app-saving = We are saving your walk.
app-unsaved = Your walk is not all saved yet.
app-do-leave-unsaved = Go on without it
app-title-idle = We stopped your walk
app-idle-reason = { $count ->
    [one] We found no steps for { $count } minute.
   *[other] We found no steps for { $count } minutes.
}
app-idle-saved = Your walk is saved.
# What the phone's settings call the app's notifications.
app-channel = Walks

## Walk tests

app-do-walk-test = Walk test
app-title-walk-test = Walk test
app-text-walk-test =
    See how far you go in a set time.
    If you are not sure, pick two minutes.
app-do-two-minute = Two minutes
app-do-six-minute = Six minutes
app-do-test-offer = Try a walk test
app-test-offer = See how far you can go
app-title-test-later = No test for now
app-text-test-later = Please talk to your care team first.
app-title-test-ready = { $minutes ->
    [2] Walk for two minutes
   *[6] Walk for six minutes
}
app-test-safety =
    Have someone with you.
    Use your stick or frame if you have one.
    Stop if you feel pain or feel faint.
app-test-place =
    Go up and down a flat, clear path.
    Use the same path each time.
app-test-voice =
    Turn your sound up.
    A voice will guide you from your pocket.
app-do-start-test = Start the test
app-title-testing = Walk test
app-test-minutes-left = { $count ->
    [one] minute left
   *[other] minutes left
}
app-test-seconds-left = { $count ->
    [one] second left
   *[other] seconds left
}

## Feedback, goals and past walks

app-title-menu = Menu
app-do-progress = My progress
app-do-my-step = My step
app-do-how-i-feel = How I feel
app-do-words-for-me = Words for me
app-do-share = Share this
app-do-play = Play the step
app-do-hold-still = Stop the step
app-do-check-in = Tell us how you feel
app-question = Question { $number } of { $count }
app-do-skip = Skip
app-do-goals = My goals
app-title-goals = My goals
app-title-goal = My goal
app-do-easier = Make it easier
app-do-harder = Make it harder
app-do-automatic = Choose for me
app-do-history = My walks
app-title-history = My walks
app-walk-row = { $count ->
    [one] { $time }, { $count }{"\u00A0"}step
   *[other] { $time }, { $count }{"\u00A0"}steps
}
app-simulated = Simulated
app-do-older = Older walks
app-do-share-report = Share my report
app-title-share-report = Share my report
app-text-share-report =
    The report shows how you walk.
    You choose who gets it.
app-do-choose-who = Choose who
app-do-delete-walk = Delete this walk
app-title-delete-walk = Delete this walk?
app-text-delete-walk = You cannot get it back.
app-do-yes-delete-walk = Yes, delete

## Advice to contact the care team

app-do-seen-to = I have told my care team
app-title-seen-to = Have you told your care team?
app-text-seen-to = We will then stop asking you to.
app-do-yes-seen-to = Yes, I have

## Notes

app-do-notes = Notes for me
app-title-notes = Notes for me
app-no-notes =
    Your family can leave you a note.
    So can your therapist.
    Hand them your phone.
app-title-note = From { $name }
app-do-write-note = Write a note
app-title-write-note = Write a note
app-note-author = Your name
app-note-text = Your note
app-do-save-note = Save the note
app-do-delete-note = Delete this note
app-title-delete-note = Delete this note?
app-text-delete-note = You cannot get it back.
app-do-yes-delete-note = Yes, delete

## Settings

app-do-settings = Settings
app-title-settings = Settings
app-do-cues = Cues as I walk
app-title-cues = Cues as I walk
app-text-cues = Cues work with your phone locked.
app-do-speech = A voice
app-do-sound = A soft sound
app-do-metronome = A steady beat
app-do-vibration = Phone buzz
app-do-insole-vibration = Insole buzz
app-some-insoles = Not all insoles can
app-do-fewer-cues = Fewer cues
app-voice-sample = This is the voice you will hear.
app-do-side-and-hand = My side and hand
app-do-forget = Forget my insoles
app-title-forget = Forget your insoles?
app-text-forget =
    Your walks will stay.
    You can add insoles again.
app-do-yes-forget = Yes, forget them
app-do-delete-all = Delete my data
app-title-delete-all = Delete all your data?
app-text-delete-all =
    All your walks and notes will go.
    So will your answers.
    You cannot get them back.
app-do-yes-delete-all = Yes, delete
app-deleting = We are deleting your data.

## The cloud copy

app-do-backup = Cloud backup
app-title-backup = Cloud backup
app-text-backup =
    This keeps a copy of your walks.
    The copy is online.
    A new phone can get it.
app-do-backup-stopped = Your backup has stopped
app-title-backup-behind = Your backup has stopped
app-text-backup-behind =
    The copy lacks your last walks.
    They are safe on this phone.
    Your phone may be full.
app-title-unrestored = We could not get your old walks
app-text-unrestored =
    We will not change your cloud copy.
    So new walks have no backup.
    A newer app may help.
app-do-not-now = Not now
app-restoring = We are getting your old walks.
app-do-delete-copy = Delete the old copy
app-title-delete-copy = Delete the old copy?
app-text-delete-copy =
    The walks in it will go.
    You cannot get them back.
    We will start a new copy.
app-do-yes-delete-copy = Yes, delete

## Trouble

app-do-open-settings = Open phone settings
app-title-bluetooth-off = Bluetooth is off
app-text-bluetooth-off =
    Your insoles need Bluetooth.
    Please turn it on.
app-title-no-bluetooth = This phone has no Bluetooth
app-text-no-bluetooth = Your insoles need a phone that has it.
app-title-bluetooth-stuck = Bluetooth is stuck
app-text-bluetooth-stuck =
    Turn it off.
    Then turn it on again.
app-title-refused = Bluetooth is not allowed
app-text-refused =
    Your insoles need it.
    Please allow it in the settings.
app-title-location-off = Location is off
app-text-location-off =
    This phone needs it to find insoles.
    We do not track where you go.
app-title-not-a-pair = These are not a pair
app-text-not-a-pair =
    Go back.
    Choose one left and one right insole.
app-title-no-answer = An insole did not answer
app-text-no-answer =
    Check that both are on and charged.
    Keep them near your phone.
app-title-unsupported = We cannot use this insole
app-text-unsupported = Please look for a newer Evenstep app.
app-title-too-old = This app is too old
app-text-too-old = Please look for a newer Evenstep app.
app-title-full = Your phone is full
app-text-full =
    Your past walks are safe.
    Please make some room.
app-title-failed = That did not work
app-text-failed =
    This is not your fault.
    Please try again.
