//! Every landing counts, however short its bout.

use evenstep_core::gait::Event;
use evenstep_core::insole::{Foot, FrameSink};
use evenstep_core::session::{Session, SessionOptions};
use evenstep_core::simulate::walker::Activity::{Stand, Walk};
use evenstep_core::simulate::walker::{Walker, WalkerOptions};

use crate::{Desk, analyze, layout, record};

/// A survivor who takes this many steps at a time.
fn at_home(speed_mps: f64, bouts: &[u32]) -> Walker {
    let survivor = WalkerOptions::hemiparetic(Foot::Left);
    let with = |activities: &[_]| {
        let mut options = survivor.clone();
        options.speed_mps = speed_mps;
        options.activities = activities.to_vec();
        Walker::new(options)
    };
    let (mut activities, mut landings) = (vec![Stand(5.0)], 0);
    for bout in bouts {
        landings += bout;
        let mut tries =
            (1..).map(|tenths| [&activities[..], &[Walk(f64::from(tenths) / 10.0)]].concat());
        activities = tries.find(|tried| with(tried).landings() == landings).unwrap();
        activities.push(Stand(9.0));
    }
    with(&activities)
}

#[test]
fn bouts_of_two_steps_and_more_are_counted_whole() {
    let speeds_mps = [0.8, 0.3, 0.15, 0.12];
    // On some insoles the slowest bout of two shows too little to be told from a sway.
    for (name, count) in [("gaitpdb", 4), ("moticon", 3), ("loadsol", 2), ("stappone", 2)] {
        for &speed_mps in &speeds_mps[..count] {
            let walker = at_home(speed_mps, &[2, 3, 2, 4, 9]);
            let summary = analyze(&record(&walker, &layout(name), 100.0)).summary;
            let lengths = summary.bout_lengths.unwrap();
            assert_eq!(
                (summary.steps, summary.bouts, lengths.median_steps, lengths.longest_steps),
                (20, 5, 3.0, 9),
                "{name} at {speed_mps} m/s"
            );
            assert!(lengths.median_s < lengths.longest_s && lengths.longest_s < summary.walking_s);
        }
    }
}

#[test]
fn one_landing_alone_is_no_walk() {
    let summary = analyze(&record(&at_home(0.5, &[1, 1, 1]), &layout("gaitpdb"), 100.0)).summary;
    assert_eq!((summary.steps, summary.bouts, summary.bout_lengths), (0, 0, None));
}

#[test]
fn the_live_count_and_the_stored_one_have_them_before_the_walk_ends() {
    let (desk, walker) = (Desk::new(), at_home(0.5, &[2, 5, 3]));
    let store = desk.store();
    let mut session = Session::stored(&store, SessionOptions::default()).unwrap();
    let recording = record(&walker, &layout("gaitpdb"), 100.0);
    Foot::BOTH.into_iter().for_each(|foot| session.layout(foot, &layout("gaitpdb")));
    let mut heard = 0;
    for frame in recording.frames() {
        session.frame(&frame);
        for event in session.take_events() {
            if let Event::Counted { steps, .. } = event {
                heard = steps;
            }
        }
    }
    session.save().unwrap();
    assert_eq!((heard, store.session(1).unwrap().steps), (10, 10));
    session.finish().unwrap();
    assert_eq!((store.session(1).unwrap().steps, store.steps(1).count()), (10, 4));
}
