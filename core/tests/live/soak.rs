//! Ten hours with every fault at once.

use evenstep_core::insole::{Foot, Frame, FrameSink, Layout, PerFoot};
use evenstep_core::recording::trace::Trace;
use evenstep_core::session::{Session, SessionOptions};
use evenstep_core::simulate::insoles::{Options, write_trace};
use evenstep_core::simulate::walker::{Walker, WalkerOptions};

/// A step's edges can be timed only with this much unbroken data around them.
const MARGIN_S: f64 = 0.15;

/// Notes the holes in what the session gets.
struct Holes {
    session: Session,
    last_s: PerFoot<f64>,
    holes_s: PerFoot<Vec<(f64, f64)>>,
}

impl FrameSink for Holes {
    fn layout(&mut self, foot: Foot, layout: &Layout) {
        self.session.layout(foot, layout);
    }

    fn frame(&mut self, frame: &Frame<'_>) {
        let last_s = std::mem::replace(&mut self.last_s[frame.foot], frame.time_s);
        assert!(frame.time_s > last_s);
        if frame.time_s - last_s > 0.12 {
            self.holes_s[frame.foot].push((last_s, frame.time_s));
        }
        self.session.frame(frame);
    }

    fn gap(&mut self, foot: Foot) {
        self.session.gap(foot);
    }
}

#[test]
fn no_step_outside_the_gaps_is_lost_and_none_is_counted_twice() {
    let mut options = Options::default();
    for (foot, drift_ppm) in [(Foot::Left, -45.0), (Foot::Right, 80.0)] {
        let faults = &mut options.faults[foot];
        (faults.loss, faults.duplicates, faults.reordering, faults.truncation) =
            (0.05, 0.02, 0.02, 0.002);
        (faults.stalls_per_hour, faults.drops_per_hour, faults.reboots) = (20.0, 10.0, 0.3);
        (faults.offset_ms, faults.drift_ppm) = (7.0 * drift_ppm, drift_ppm);
    }
    let walker = Walker::new(WalkerOptions::hemiparetic(Foot::Left).walking_for_s(36_000.0));
    let session = Session::new(SessionOptions::default());
    let mut sink =
        Holes { session, last_s: PerFoot::from_fn(|_| -1.0), holes_s: PerFoot::default() };
    let (reader, writer) = std::io::pipe().unwrap();
    let links = std::thread::scope(|scope| {
        let play = |sink: &mut dyn FrameSink| walker.play(&options.layout(Foot::Left), 50.0, sink);
        let options = &options;
        scope.spawn(move || write_trace(play, options, writer).unwrap());
        Trace::from_reader(reader).unwrap().play(&mut sink).unwrap().links
    });
    let (steps, truth) = (sink.session.finish().unwrap().steps, walker.steps());
    for (foot, link) in links.feet.iter() {
        assert!(
            link.connections > 50 && link.clock_restarts > 10 && link.malformed > 1000,
            "{link:?}"
        );
        assert!(
            link.duplicates > 10_000
                && link.reordered > 10_000
                && link.jitter_max_ms > Some(2900.0),
            "{link:?}"
        );
        let found_s: Vec<f64> =
            steps.iter().filter(|step| step.foot == foot).map(|step| step.contact_s).collect();
        let (holes_s, mut matched, mut clear, mut lost_s) = (&sink.holes_s[foot], 0, 0, Vec::new());
        for step in truth.iter().filter(|step| step.foot == foot) {
            let count_before = |time_s: f64| found_s.partition_point(|&found_s| found_s < time_s);
            let count =
                count_before(step.contact_s + MARGIN_S) - count_before(step.contact_s - MARGIN_S);
            let next_hole =
                holes_s.get(holes_s.partition_point(|hole| hole.1 < step.contact_s - MARGIN_S));
            let is_clear = next_hole.is_none_or(|hole| hole.0 > step.off_s + MARGIN_S);
            assert!(count <= 1, "the {foot} step at {} s was counted twice", step.contact_s);
            lost_s.extend((is_clear && count == 0).then_some(step.contact_s));
            (matched, clear) = (matched + count, clear + usize::from(is_clear));
        }
        println!("{foot}: {clear} steps clear of {} gaps; {} found", holes_s.len(), found_s.len());
        assert!(
            clear > 15_000 && lost_s.is_empty(),
            "{} {foot} steps of {clear} were lost: {lost_s:.2?}",
            lost_s.len()
        );
        assert_eq!(matched, found_s.len(), "{foot} steps were made up");
    }
}
