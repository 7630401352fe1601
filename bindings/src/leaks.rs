//! Counts the heap exactly, which the JVM's tests cannot.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::Arc;
use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};

use crate::error::Result;
use crate::simulator::{SimulatorOptions, simulate_insoles};
use crate::store::{WallClock, open_store};
use crate::walk::WalkEvent;
use crate::wearer::Moment;

static HELD_BYTES: AtomicIsize = AtomicIsize::new(0);

struct Counting;

// SAFETY: every call goes on to the system's allocator as it came.
#[allow(unsafe_code, reason = "an allocator cannot be written without it")]
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        HELD_BYTES.fetch_add(layout.size().cast_signed(), Relaxed);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        HELD_BYTES.fetch_sub(layout.size().cast_signed(), Relaxed);
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

struct Noon;

impl WallClock for Noon {
    fn now(&self) -> Result<Moment> {
        Ok(Moment { unix_ms: 1_780_000_000_000, utc_offset_s: 0 })
    }
}

#[tokio::test]
async fn a_thousand_walks_leave_nothing_on_the_heap() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("walks.db").display().to_string();
    let store = open_store(path, Arc::new(Noon)).await?;
    let options = SimulatorOptions {
        affected: None,
        speed: 20.0,
        family: None,
        has_motion: false,
        seed: 0,
        is_dense: false,
    };
    let radio = simulate_insoles(options).await?.radio();
    let found = radio.find_insoles(0.0).await?;
    store.pair(radio.clone(), found[0].insole.clone(), found[1].insole.clone()).await?;

    let mut held_bytes = Vec::with_capacity(1100);
    for cycle in 0..1100 {
        let walk = store.start_walk(radio.clone(), None).await?;
        let events = walk.subscribe();
        // Every twentieth waits for samples, and so is stored.
        while cycle % 20 == 0
            && !matches!(events.next().await?, Some(WalkEvent::PressureChanged { .. }))
        {}
        walk.stop().await?;
        held_bytes.push(HELD_BYTES.load(Relaxed));
    }
    // The least of many looks leaves out what was still on its way to being freed.
    let least = |from: usize| held_bytes[from..from + 50].iter().min().copied().unwrap_or(0);
    // A leak grows in both halves, and a table or a pool of threads that grows once does not.
    let grown_bytes = (least(550) - least(50)).min(least(1050) - least(550));
    println!("500 walks grew the heap by {grown_bytes} bytes");
    // The smallest leak, one pointer a walk, would be twice this. Idle threads hold a little.
    assert!(grown_bytes < 2000);
    Ok(())
}
