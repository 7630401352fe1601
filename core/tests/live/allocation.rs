//! From a packet to a frame, nothing is allocated once a stream has settled.

use std::alloc::{GlobalAlloc, Layout as Block, System};
use std::cell::Cell;
use std::io::Cursor;

use evenstep_core::insole::{Foot, Frame, FrameSink, Layout};
use evenstep_core::protocol::Family;
use evenstep_core::recording::trace::Trace;
use evenstep_core::simulate::insoles::Options;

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
