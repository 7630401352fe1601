//! Both feet on standard error during a walk. Where that is no terminal, a line for each change.

use std::time::Instant;

use console::{Alignment, Term, pad_str, truncate_str};
use evenstep_core::feedback::CueKind;
use evenstep_core::gait::Event;
use evenstep_core::insole::{Foot, PerFoot};
use evenstep_core::link::LinkState;
use evenstep_core::protocol::Battery;
use evenstep_core::session::live::{FootStatus, Pressure, SignalQuality, WalkEvent};

use crate::output::printable;

/// A right sole from above, toes first.
const SOLE: [&str; 12] = [
    " ######     ",
    "#########   ",
    "########### ",
    "############",
    "############",
    " ###########",
    "  ######### ",
    "   ######## ",
    "  ######### ",
    "  ######### ",
    "  ######### ",
    "    #####   ",
];
const SHADES: [char; 5] = ['·', '░', '▒', '▓', '█'];
/// How far a sensor's reading is drawn, as a share of the foot's length.
const REACH: f32 = 0.13;
const WIDTH_OVER_LENGTH: f32 = 0.37;
const COLUMN: usize = 24;

pub(super) fn battery_text(battery: Battery) -> String {
    match (battery.percent, battery.low) {
        (Some(percent), true) => format!("{percent} %, low"),
        (Some(percent), false) => format!("{percent} %"),
        (None, true) => "low".to_owned(),
        (None, false) => "fine".to_owned(),
    }
}

fn link_text(link: &LinkState) -> &'static str {
    match link {
        LinkState::Connecting => "connecting",
        LinkState::Streaming => "connected",
        LinkState::Silent => "no data",
        LinkState::Reconnecting { .. } => "reconnecting",
        _ => "closed",
    }
}

fn cause_text(foot: Foot, link: &LinkState) -> Option<String> {
    let LinkState::Reconnecting { cause } = link else { return None };
    Some(printable(&format!("{foot}: {cause}")))
}

/// The reading of the nearest sensor within reach, or the mean where places are unknown.
fn reading_at(pressure: &Pressure, ap: f32, ml: f32) -> f32 {
    if pressure.layout.sensors().is_empty() {
        return pressure.readings.iter().sum::<f32>() / pressure.readings.len() as f32;
    }
    (pressure.layout.sensors().iter().zip(&pressure.readings))
        .map(|(sensor, &reading)| {
            ((sensor.ap - ap).hypot(WIDTH_OVER_LENGTH * (sensor.ml - ml)), reading)
        })
        .filter(|(distance, _)| *distance < REACH)
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .map_or(0.0, |(_, reading)| reading)
}

pub(super) struct Display {
    term: Term,
    is_simulated: bool,
    started: Instant,
    pressure: PerFoot<Option<Pressure>>,
    /// The darkest shade, which both feet share.
    peak: f32,
    steps: u32,
    saving: Option<String>,
    /// A test's clock, and the last thing that its guide said.
    test_left_s: Option<u32>,
    test_call: Option<String>,
    lines_drawn: usize,
}

impl Display {
    pub fn new(is_simulated: bool) -> Display {
        Display {
            term: Term::buffered_stderr(),
            is_simulated,
            started: Instant::now(),
            pressure: PerFoot::default(),
            peak: 1.0,
            steps: 0,
            saving: None,
            test_left_s: None,
            test_call: None,
            lines_drawn: 0,
        }
    }

    pub fn is_live(&self) -> bool {
        self.term.is_term()
    }

    pub fn take(&mut self, event: WalkEvent) {
        let news = match event {
            WalkEvent::Pressure(pressure) => {
                self.peak = pressure
                    .readings
                    .iter()
                    .fold(0.999 * self.peak, |peak, &r| peak.max(r))
                    .max(1.0);
                let foot = pressure.foot;
                return self.pressure[foot] = Some(pressure);
            }
            WalkEvent::Gait(Event::Counted { steps, .. }) => return self.steps = steps,
            WalkEvent::Link(foot, link) => {
                // An old picture would pass for a live one.
                self.pressure[foot].take_if(|_| link != LinkState::Streaming);
                cause_text(foot, &link).unwrap_or_else(|| format!("{foot}: {}", link_text(&link)))
            }
            WalkEvent::Battery(foot, battery) if battery.low => {
                format!("{foot}: battery {}", battery_text(battery))
            }
            WalkEvent::TestSecondsLeft(left_s) => return self.test_left_s = Some(left_s),
            WalkEvent::Cue(cue)
                if matches!(
                    cue.kind,
                    CueKind::TestStart | CueKind::TestTime | CueKind::TestStop
                ) =>
            {
                self.test_call.insert(format!("Test: {}", cue.text)).clone()
            }
            WalkEvent::Cue(cue) if !cue.text.is_empty() => format!("Cue: {}", cue.text),
            WalkEvent::SavingFailed(error) => {
                self.saving.insert(format!("Not saving: {error}")).clone()
            }
            WalkEvent::SavingResumed => {
                self.saving = None;
                "Saving again".to_owned()
            }
            _ => return,
        };
        if !self.is_live() {
            self.term.write_line(&news).and_then(|()| self.term.flush()).ok();
        }
    }

    fn sole_row(&self, foot: Foot, row: usize) -> String {
        let shade = |(column, cell): (usize, u8)| {
            let (ap, ml) = (
                1.0 - (row as f32 + 0.5) / SOLE.len() as f32,
                (column as f32 + 0.5) / SOLE[0].len() as f32,
            );
            let share =
                self.pressure[foot].as_ref().map_or(0.0, |pressure| reading_at(pressure, ap, ml))
                    / self.peak;
            if cell == b' ' { ' ' } else { SHADES[((share * 4.0 + 0.8) as usize).min(4)] }
        };
        let cells = SOLE[row].bytes().enumerate().map(shade);
        if foot == Foot::Right { cells.collect() } else { cells.rev().collect() }
    }

    fn lines(&self, status: &PerFoot<FootStatus>) -> Vec<String> {
        let both = |cell: &dyn Fn(Foot) -> String| -> String {
            Foot::BOTH
                .map(|foot| pad_str(&cell(foot), COLUMN, Alignment::Center, None).into_owned())
                .concat()
        };
        let signal = |foot: Foot| match status[foot].signal.map(|signal| signal.quality) {
            None => "",
            Some(SignalQuality::Good) => "signal good",
            Some(SignalQuality::Fair) => "signal fair",
            Some(SignalQuality::Poor) => "signal poor",
        };
        let (seconds, kind) =
            (self.started.elapsed().as_secs(), if self.is_simulated { "   simulated" } else { "" });
        let mut lines = vec![format!(
            "{}:{:02}   {} steps{kind}   Ctrl-C ends",
            seconds / 60,
            seconds % 60,
            self.steps
        )];
        lines.push(String::new());
        lines.extend((0..SOLE.len()).map(|row| both(&|foot| self.sole_row(foot, row))));
        lines.push(both(&|foot| format!("{foot}: {}", link_text(&status[foot].link))));
        lines.push(both(&|foot| {
            status[foot].battery.map_or(String::new(), |b| format!("battery {}", battery_text(b)))
        }));
        lines.push(both(&|foot| signal(foot).to_owned()));
        lines.extend(status.iter().filter_map(|(foot, status)| cause_text(foot, &status.link)));
        lines.extend(self.saving.clone());
        lines.extend(self.test_call.clone());
        lines.extend(self.test_left_s.map(|s| format!("{}:{:02} left", s / 60, s % 60)));
        lines
    }

    /// A terminal that has gone away must not end the walk, so its errors are dropped.
    pub fn draw(&mut self, status: &PerFoot<FootStatus>) {
        let (lines, (height, width)) = (self.lines(status), self.term.size());
        // Lines that wrap or scroll could not be wiped again. The last ones matter most.
        let shown = &lines[lines.len().saturating_sub(usize::from(height).saturating_sub(1))..];
        self.term.clear_last_lines(std::mem::replace(&mut self.lines_drawn, shown.len())).ok();
        for line in shown {
            self.term
                .write_line(&truncate_str(line, usize::from(width).saturating_sub(1), "…"))
                .ok();
        }
        self.term.flush().ok();
    }

    pub fn clear(&mut self) {
        if self.is_live() {
            self.term.clear_line().and_then(|()| self.term.clear_last_lines(self.lines_drawn)).ok();
            self.term.flush().ok();
        }
    }
}
