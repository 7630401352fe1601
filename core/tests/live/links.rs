//! The links on a transport of an app's own, which misbehaves as real stacks have.

use std::sync::{Arc, Mutex, MutexGuard};

use async_trait::async_trait;
use evenstep_core::insole::{Foot, PerFoot};
use evenstep_core::link::{Habits, LinkError, LinkSink, LinkState, Scan, ScanSink, Transport};
use evenstep_core::protocol::Advertisement;
use evenstep_core::session::live::{Walk, WalkOptions};
use tokio::time::Instant;

use crate::{pair_both, wait_s};

const DATA: &str = "E7E50001-6C1B-4F0E-9A52-3D8B1F7C44A1";

#[derive(Default)]
struct Side {
    /// Every listener it was ever given, and it calls them all.
    sinks: Vec<Arc<LinkSink>>,
    is_streaming: bool,
    is_away: bool,
    hangs: bool,
    sent: u64,
    attempts_s: Vec<f64>,
}

/// Two open insoles of one sensor, written from the profile's specification.
struct Stack {
    started: Instant,
    sides: Mutex<PerFoot<Side>>,
    scans: Mutex<i32>,
    habits: Mutex<Habits>,
    /// When the person answers the question about Bluetooth.
    answer_s: Mutex<f64>,
}

impl Stack {
    fn sides(&self) -> MutexGuard<'_, PerFoot<Side>> {
        self.sides.lock().unwrap()
    }

    fn sample(&self, side: &mut Side) {
        let [low, high] = (self.started.elapsed().as_millis() as u16).to_le_bytes();
        side.sinks.iter().for_each(|sink| sink.notified(DATA, &[2, low, high, 7]));
        side.sent += 1;
    }

    fn new() -> Arc<Stack> {
        let stack = Arc::new(Stack {
            started: Instant::now(),
            sides: Mutex::default(),
            scans: Mutex::default(),
            habits: Mutex::default(),
            answer_s: Mutex::default(),
        });
        let own = stack.clone();
        tokio::spawn(async move {
            loop {
                wait_s(0.02).await;
                for foot in Foot::BOTH {
                    let side = &mut own.sides()[foot];
                    if side.is_streaming {
                        own.sample(side);
                    }
                }
            }
        });
        stack
    }

    async fn walk() -> (Arc<Stack>, Walk) {
        Stack::walk_with(Habits::default()).await
    }

    async fn walk_with(habits: Habits) -> (Arc<Stack>, Walk) {
        let stack = Stack::new();
        *stack.habits.lock().unwrap() = habits;
        let pairing = pair_both(stack.clone()).await.unwrap();
        *stack.sides() = PerFoot::default();
        let walk =
            Walk::start_with(stack.clone(), &pairing, None, WalkOptions::default()).await.unwrap();
        wait_s(2.01).await;
        (stack, walk)
    }

    fn drop_link(&self, foot: Foot) {
        let side = &mut self.sides()[foot];
        side.is_streaming = false;
        side.sinks.iter().for_each(|sink| sink.disconnected());
    }
}

fn foot(id: &str) -> Foot {
    id.parse().unwrap()
}

#[async_trait]
impl Transport for Stack {
    async fn check(&self) -> Result<(), LinkError> {
        Ok(())
    }

    async fn wait_for_permission(&self) {
        let answer_s = *self.answer_s.lock().unwrap();
        if answer_s > self.started.elapsed().as_secs_f64() {
            wait_s(answer_s).await;
        }
    }

    fn habits(&self) -> Habits {
        *self.habits.lock().unwrap()
    }

    async fn start_scan(&self, sink: Arc<ScanSink>) -> Result<(), LinkError> {
        *self.scans.lock().unwrap() += 1;
        for foot in Foot::BOTH {
            let mut heard = Advertisement::default();
            (heard.id, heard.services) = (foot.to_string(), vec![DATA.replace("0001-", "0000-")]);
            sink.heard(heard);
        }
        wait_s(0.1).await;
        Ok(())
    }

    async fn stop_scan(&self) {
        *self.scans.lock().unwrap() -= 1;
    }

    async fn connect(&self, id: &str, sink: Arc<LinkSink>) -> Result<u16, LinkError> {
        let hangs = {
            let side = &mut self.sides()[foot(id)];
            side.attempts_s.push(self.started.elapsed().as_secs_f64());
            side.sinks.push(sink);
            if side.is_away {
                return Err(LinkError::OutOfReach);
            }
            side.hangs
        };
        while hangs && self.sides()[foot(id)].hangs {
            wait_s(0.1).await;
        }
        Ok(64)
    }

    async fn read(&self, _: &str, _: &str) -> Result<Vec<u8>, LinkError> {
        Err(LinkError::Unsupported)
    }

    async fn write(&self, _: &str, _: &str, _: &[u8]) -> Result<(), LinkError> {
        Ok(())
    }

    /// The insole is at full speed long before this returns.
    async fn subscribe(&self, id: &str, characteristic: &str) -> Result<(), LinkError> {
        if !characteristic.eq_ignore_ascii_case(DATA) {
            return Err(LinkError::Unsupported);
        }
        let mut description = vec![1, 1, foot(id) as u8, 0, 0];
        description.extend(20_000u32.to_le_bytes());
        description.extend([1.0f32, 0.0, 0.0].map(f32::to_le_bytes).as_flattened());
        description.extend([0, 0, 1, 0]);
        self.sides()[foot(id)].sinks.iter().for_each(|sink| sink.notified(DATA, &description));
        self.sides()[foot(id)].is_streaming = true;
        wait_s(0.3).await;
        Ok(())
    }

    async fn disconnect(&self, id: &str) {
        self.sides()[foot(id)].is_streaming = false;
    }
}

/// noble/noble 86
#[tokio::test(start_paused = true)]
async fn report_10_listeners_left_behind_by_reconnections_add_no_copies() {
    let (stack, walk) = Stack::walk().await;
    for _ in 0..50 {
        stack.drop_link(Foot::Left);
        wait_s(1.0).await;
    }
    let feet = walk.stop().await.unwrap().links.feet;
    assert_eq!(
        (feet.left.connections, feet.left.packets, feet.left.duplicates),
        (51, stack.sides().left.sent, 0)
    );
    assert_eq!(
        (feet.left.clock_restarts, feet.right.connections, feet.right.lost_samples),
        (0, 1, 0)
    );
}

/// hbldh/bleak 374
#[tokio::test(start_paused = true)]
async fn report_14_data_comes_before_subscribe_returns() {
    let (stack, walk) = Stack::walk().await;
    let outcome = walk.stop().await.unwrap();
    assert!(stack.sides().left.sent >= 100 && !outcome.analysis.simulated);
    assert!(outcome.links.feet.iter().all(|(foot, link)| link.samples == stack.sides()[foot].sent));
}

#[tokio::test(start_paused = true)]
async fn a_link_that_falls_silent_is_made_again() {
    let (stack, walk) = Stack::walk().await;
    stack.sides().left.is_streaming = false;
    wait_s(4.0).await;
    assert_eq!(
        (walk.status().left.link, walk.status().right.link),
        (LinkState::Silent, LinkState::Streaming)
    );
    wait_s(7.0).await;
    assert_eq!(
        (walk.status().left.link, stack.sides().left.attempts_s.len()),
        (LinkState::Streaming, 2)
    );
}

#[tokio::test(start_paused = true)]
async fn attempts_back_off_and_never_give_up() {
    let (stack, walk) = Stack::walk().await;
    stack.sides().left.is_away = true;
    stack.drop_link(Foot::Left);
    wait_s(600.0).await;
    let waits_s: Vec<_> =
        stack.sides().left.attempts_s.windows(2).map(|pair| pair[1] - pair[0]).collect();
    assert!(
        waits_s[1..8]
            .iter()
            .zip([0.5, 1.0, 2.0, 4.0, 8.0, 8.0, 8.0])
            .all(|(a, b)| (a - b).abs() < 0.01)
    );
    stack.sides().left.is_away = false;
    wait_s(9.0).await;
    assert_eq!(walk.status().left.link, LinkState::Streaming);
}

#[tokio::test(start_paused = true)]
async fn a_call_that_hangs_holds_up_neither_the_other_foot_nor_the_end() {
    let (stack, walk) = Stack::walk().await;
    stack.sides().left.hangs = true;
    stack.drop_link(Foot::Left);
    wait_s(1.0).await;
    stack.drop_link(Foot::Right);
    wait_s(3.0).await;
    assert_eq!(walk.status().right.link, LinkState::Streaming);
    wait_s(30.0).await;
    assert_eq!(stack.sides().left.attempts_s.len(), 3);
    let asked = Instant::now();
    walk.stop().await.unwrap();
    assert!(asked.elapsed().as_millis() < 100);
}

#[tokio::test(start_paused = true)]
async fn a_scan_that_is_dropped_or_abandoned_really_stops() {
    let stack = Stack::new();
    let mut scan = Scan::start(stack.clone()).await.unwrap();
    assert_eq!(
        (scan.next().await.unwrap().insole.id.as_str(), *stack.scans.lock().unwrap()),
        ("left", 1)
    );
    drop(scan);
    tokio::select! {
        _ = Scan::start(stack.clone()) => panic!("it takes longer to start"),
        () = wait_s(0.05) => {}
    }
    wait_s(1.0).await;
    assert_eq!(*stack.scans.lock().unwrap(), 0);
}

#[tokio::test(start_paused = true)]
async fn where_an_attempt_can_stay_pending_a_walk_is_never_without_one() {
    let habits = Habits { keeps_connecting: true, ..Habits::default() };
    let (stack, walk) = Stack::walk_with(habits).await;
    stack.sides().left.hangs = true;
    stack.drop_link(Foot::Left);
    wait_s(3600.0).await;
    assert_eq!(walk.status().left.link, LinkState::Reconnecting { cause: LinkError::OutOfReach });
    stack.sides().left.hangs = false;
    wait_s(1.0).await;
    assert_eq!(
        (walk.status().left.link, stack.sides().left.attempts_s.len()),
        (LinkState::Streaming, 2)
    );

    stack.sides().right.is_away = true;
    stack.drop_link(Foot::Right);
    wait_s(60.0).await;
    assert!(stack.sides().right.attempts_s[1..].windows(2).all(|pair| pair[1] - pair[0] < 1.01));
}

#[tokio::test(start_paused = true)]
async fn a_person_may_take_minutes_over_the_question_about_bluetooth() {
    let stack = Stack::new();
    *stack.answer_s.lock().unwrap() = 180.0;
    pair_both(stack.clone()).await.unwrap();
    assert!(stack.started.elapsed().as_secs() >= 180);
}
