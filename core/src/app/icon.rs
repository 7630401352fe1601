//! The app's pictures, as line drawings.

use crate::feedback::Picture;

/// A picture. Words always stand beside it, so screen readers can pass over it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Icon {
    /// For a phone that has pictures of its own. A later release may bring other names.
    pub name: &'static str,
    /// An SVG path in a box of 24, to be stroked.
    pub path: &'static str,
}

macro_rules! icons {
    ($($constant:ident $name:literal $path:literal)*) => {
        impl Icon {
            $(pub(super) const $constant: Icon = Icon { name: $name, path: $path };)*
        }
    };
}

icons! {
    STEPS "steps" "M7 3c2 0 3 2.5 2.7 5.5L9.3 12H5l-.5-4C4.2 5 5.2 3 7 3zM5.2 14.5h4v1a2 2 0 0 1-4 0z\
        M17 6.5c-2 0-3 2.5-2.7 5.5l.4 3.5H19l.5-4c.3-3-.7-5-2.5-5zM14.8 18h4v1a2 2 0 0 1-4 0z"
    CLOCK "clock" "M12 3a9 9 0 1 0 .01 0zM12 7v5l3 2"
    GOAL "goal" "M6 21V4M6 5h12l-3 4 3 4H6"
    STAR "star" "M12 3l2.7 5.8 6.3.8-4.6 4.3 1.2 6.3-5.6-3.1-5.6 3.1 1.2-6.3L3 9.6l6.3-.8z"
    EVEN "even" "M12 4v16M8 20h8M5 7h14M5 7l-3 7h6zM19 7l-3 7h6z"
    HEEL "heel" "M2 21h20M5 3l1 11c-1 4 1 6 4 5l10-4c2-1 1-3.5-1-3l-7-1-1.5-8"
    TOES "toes" "M2 21h20M10 2L5 9c-2 2-1 4 1 5l7 5h6c2 0 2-2.5 0-3l-3-1-3.5-6L15 4"
    REST "rest" "M6 10V6a2 2 0 0 1 2-2h8a2 2 0 0 1 2 2v4M3 12a2 2 0 0 1 4 0v2h10v-2a2 2 0 0 1 4 0v6H3zM6 18v3M18 18v3"
    FEELING "feeling" "M12 20C2 13 2 5 8 5c2 0 3.3 1 4 2.5C12.7 6 14 5 16 5c6 0 6 8-4 15z"
    CALL "call" "M5 3h4l2 5-2.5 2a12 12 0 0 0 5.5 5.5l2-2.5 5 2v4c0 1-1 2-2 2C10 21 3 14 3 5c0-1 1-2 2-2z"
    WARNING "warning" "M12 3l10 18H2zM12 10v5M12 18v.1"
    NOTE "note" "M4 4h16v12h-9l-5 4v-4H4zM8 8.5h8M8 12h5"
    CHART "chart" "M3 21h18M6 17v-4M12 17V9M18 17V4"
    INSOLE "insole" "M11 2c4 0 6 5 5.5 9l-1 7c-.5 5-6.5 5-6.5 0 0-3 .5-4-1-7C6.5 7 7.5 2 11 2z"
    LEFT "left" "M20 12H4M10 6l-6 6 6 6"
    RIGHT "right" "M4 12h16M14 6l6 6-6 6"
    DOWN "down" "M12 4v16M6 14l6 6 6-6"
    UP "up" "M12 20V4M6 10l6-6 6 6"
    MENU "menu" "M4 6h16M4 12h16M4 18h16"
    VOICE "voice" "M3 9h4l5-4v14l-5-4H3zM15.5 9a4 4 0 0 1 0 6M18 6a8 8 0 0 1 0 12"
    PLAY "play" "M8 4.5l12 7.5-12 7.5z"
    STOP "stop" "M6 6h12v12H6z"
    PAUSE "pause" "M6 5h4v14H6zM14 5h4v14h-4z"
    TICK "tick" "M4 13l5 5L20 7"
    CROSS "cross" "M6 6l12 12M18 6L6 18"
    PLUS "plus" "M12 5v14M5 12h14"
    MINUS "minus" "M5 12h14"
    AGAIN "again" "M20 12a8 8 0 1 1-2.5-5.8L20 9M20 4v5h-5"
    QUESTION "question" "M12 3a9 9 0 1 0 .01 0zM9.5 9.5a2.5 2.5 0 1 1 4 2c-1 .7-1.5 1-1.5 2.2M12 17v.1"
    BLUETOOTH "bluetooth" "M7 7.5l10 9-5 4.5V3l5 4.5-10 9"
    PHONE "phone" "M8 2h8q2 0 2 2v16q0 2-2 2H8q-2 0-2-2V4q0-2 2-2zM11 18.5h2"
    BUZZ "buzz" "M8 4h8v16H8zM4.5 8v8M19.5 8v8M1.5 10.5v3M22.5 10.5v3"
    BELL "bell" "M4 17h16l-2-3v-4a6 6 0 0 0-12 0v4zM10 20.5h4"
    BEAT "beat" "M9 3h6l4 18H5zM12 16l7-10M6.5 16h11"
    LOCK "lock" "M5 11h14v10H5zM8 11V7a4 4 0 0 1 8 0v4M12 15v2"
    SETTINGS "settings" "M4 7h8M17 7h3M4 17h3M12 17h8M14.5 4.5a2.5 2.5 0 1 0 .01 0zM9.5 14.5a2.5 2.5 0 1 0 .01 0z"
    CALENDAR "calendar" "M4 5h16v16H4zM4 10h16M8 3v4M16 3v4"
    SHARE "share" "M12 15V3M8 7l4-4 4 4M5 12v9h14v-9"
    CLOUD "cloud" "M7 19a4.5 4.5 0 0 1-.5-9 6 6 0 0 1 11.5 1 4 4 0 0 1 0 8z"
    BIN "bin" "M4 7h16M9 7V4h6v3M6 7l1 14h10l1-14M10 11v6M14 11v6"
    PERSON "person" "M12 2.5a2.3 2.3 0 1 0 .01 0zM5 13l4-3.5h6l4 3.5M12 9.5v5l-3.5 7M12 14.5l3.5 7"
    BOTH "both" "M2 12h20M7 7l-5 5 5 5M17 7l5 5-5 5"
    LOW "low" "M3 20v-5h4v5zM10 20h4M17 20h4"
    MEDIUM "medium" "M3 20v-5h4v5zM10 20V10h4v10zM17 20h4"
    HIGH "high" "M3 20v-5h4v5zM10 20V10h4v10zM17 20V4h4v16z"
}

impl Icon {
    pub(super) fn of(picture: Picture) -> Icon {
        match picture {
            Picture::Steps => Icon::STEPS,
            Picture::Clock => Icon::CLOCK,
            Picture::Goal => Icon::GOAL,
            Picture::Star => Icon::STAR,
            Picture::Even => Icon::EVEN,
            Picture::Heel => Icon::HEEL,
            Picture::Toes => Icon::TOES,
            Picture::Rest => Icon::REST,
            Picture::Feeling => Icon::FEELING,
            Picture::Call => Icon::CALL,
            Picture::Warning => Icon::WARNING,
            Picture::Note => Icon::NOTE,
            Picture::Chart => Icon::CHART,
            Picture::Insole => Icon::INSOLE,
        }
    }
}
