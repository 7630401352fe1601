//! From a packet to a step, nothing is allocated once a stream has settled.

use std::alloc::{GlobalAlloc, Layout as Block, System};
use std::cell::Cell;
use std::io::Cursor;

use evenstep_core::insole::{Foot, Frame, FrameSink, Layout, Recording};
use evenstep_core::protocol::Family;
use evenstep_core::recording::trace::Trace;
use evenstep_core::session::{Session, SessionOptions};
use evenstep_core::simulate::insoles::Options;
use evenstep_core::simulate::walker::{Walker, WalkerOptions};
use evenstep_core::store::Store;

thread_local!(static ALLOCATIONS: Cell<u64> = const { Cell::new(0) });

struct Counting;

// SAFETY: every call goes on to the system's allocator unchanged.
#[allow(unsafe_code)]
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, block: Block) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc(block) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, block: Block) {
        unsafe { System.dealloc(pointer, block) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// The count at the first frame after the start, and at the last frame.
#[derive(Default)]
struct Watch(Option<(u64, u64)>);

impl FrameSink for Watch {
    fn layout(&mut self, _: Foot, _: &Layout) {}

    fn frame(&mut self, frame: &Frame<'_>) {
        if frame.time_s > 5.0 {
            self.0.get_or_insert((ALLOCATIONS.get(), 0)).1 = ALLOCATIONS.get();
        }
    }
}

#[test]
fn two_minutes_of_packets_allocate_nothing() {
    for &family in Family::ALL {
        let (mut options, mut watch) = (Options::default(), Watch::default());
        options.family = family;
        (options.faults.left.loss, options.faults.right.reordering) = (0.1, 0.05);
        Trace::from_reader(Cursor::new(crate::trace(&options, 120.0)))
            .unwrap()
            .play(&mut watch)
            .unwrap();
        let (first, last) = watch.0.unwrap();
        assert_eq!(last - first, 0, "{family}");
    }
}

/// The frames of ten minutes' walking, after the first two, during which anything was allocated.
fn allocating_frames(store: Option<&Store>, has_imu: bool) -> usize {
    let (mut walker, mut frames) =
        (WalkerOptions::default().walking_for_s(600.0), Recording::default());
    walker.has_imu = has_imu;
    let layout = Layout::built_in("gaitpdb").unwrap();
    Walker::new(walker).play(&layout, 100.0, &mut frames);
    let mut options = SessionOptions::default();
    options.keep_steps = false;
    let mut session = store
        .map_or(Session::new(options.clone()), |store| Session::stored(store, options).unwrap());
    Foot::BOTH.into_iter().for_each(|foot| session.layout(foot, &layout));
    let allocates = |frame: &Frame<'_>| {
        let before = ALLOCATIONS.get();
        session.frame(frame);
        session.take_events().for_each(drop);
        session.take_cues().for_each(drop);
        frame.time_s > 120.0 && ALLOCATIONS.get() > before
    };
    let count = frames.frames().filter(allocates).count();
    assert!(session.finish().unwrap().summary.steps > 1000);
    count
}

#[test]
fn steps_features_and_assessment_allocate_nothing() {
    assert_eq!(allocating_frames(None, false), 0);
}

#[test]
fn storing_and_balance_allocate_by_the_block_and_not_by_the_frame() {
    let folder = tempfile::tempdir().unwrap();
    let store = Store::open(folder.path().join("walks.db")).unwrap();
    // Of 96,000 frames. A block of samples closes every 20 s, and a piece of balance every 30 s.
    let counts = [false, true].map(|has_imu| allocating_frames(Some(&store), has_imu));
    assert!(counts[0] <= 40 && counts[1] <= 80, "{counts:?}");
}
