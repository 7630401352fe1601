//! Hands frames to a sink on another thread, so that a file is read and analysed at once.

use std::sync::mpsc::{Receiver, Sender, SyncSender, channel, sync_channel};

use super::batch::Batch;
use crate::insole::{Foot, Frame, FrameSink, Layout};

/// A batch is sent at whichever it reaches first. Both keep it within a core's cache.
const BATCH_ITEMS: usize = 2048;
const BATCH_READINGS: usize = 32 << 10;
const WAITING_BATCHES: usize = 4;

struct Relay {
    batch: Batch,
    full: SyncSender<Batch>,
    emptied: Receiver<Batch>,
}

impl Relay {
    fn send(&mut self) {
        let next = self.emptied.try_recv().unwrap_or_default();
        // This fails only after a panic on the other thread, which the scope passes on.
        self.full.send(std::mem::replace(&mut self.batch, next)).ok();
    }

    fn send_if_full(&mut self) {
        if self.batch.calls() >= BATCH_ITEMS || self.batch.readings() >= BATCH_READINGS {
            self.send();
        }
    }
}

impl FrameSink for Relay {
    fn layout(&mut self, foot: Foot, layout: &Layout) {
        self.batch.layout(foot, layout);
        self.send_if_full();
    }

    fn frame(&mut self, frame: &Frame<'_>) {
        self.batch.frame(frame);
        self.send_if_full();
    }

    fn gap(&mut self, foot: Foot) {
        self.batch.gap(foot);
        self.send_if_full();
    }
}

fn receive(full: Receiver<Batch>, emptied: Sender<Batch>, sink: &mut impl FrameSink) {
    for mut batch in full {
        batch.empty_into(sink);
        emptied.send(batch).ok();
    }
}

/// Runs `play` here and `sink` beside it. The sink gets the same calls in the same order, and all
/// of them before this returns.
pub(super) fn beside<S: FrameSink + Send, T>(
    sink: &mut S,
    mut play: impl FnMut(&mut dyn FrameSink) -> T,
) -> T {
    let relayed = std::thread::scope(|scope| {
        let ((full, to_empty), (returned, emptied)) = (sync_channel(WAITING_BATCHES), channel());
        let thread = std::thread::Builder::new().name("evenstep analysis".to_owned());
        thread.spawn_scoped(scope, || receive(to_empty, returned, sink)).ok()?;
        let mut relay = Relay { batch: Batch::default(), full, emptied };
        let result = play(&mut relay);
        relay.send();
        Some(result)
    });
    // A system that has no thread to spare is only slower.
    relayed.unwrap_or_else(|| play(sink))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::insole::Imu;

    #[derive(Debug, Default, PartialEq)]
    struct Calls(Vec<String>);

    impl FrameSink for Calls {
        fn layout(&mut self, foot: Foot, layout: &Layout) {
            self.0.push(format!("{foot} {}", layout.name()));
        }

        fn frame(&mut self, frame: &Frame<'_>) {
            self.0.push(format!("{frame:?}"));
        }

        fn gap(&mut self, foot: Foot) {
            self.0.push(format!("{foot} gap"));
        }
    }

    #[test]
    fn every_call_arrives_in_order_across_batches() {
        let play = |sink: &mut dyn FrameSink| {
            for index in 0..8 * BATCH_ITEMS {
                let (foot, readings) = (Foot::BOTH[index % 2], vec![index as f32; index % 40]);
                let imu = (index % 3 == 0).then(|| Imu::new([1.0; 3], [index as f32; 3]));
                sink.frame(&Frame::new(foot, index as f64, &readings).with_imu(imu));
                match index % 7 {
                    0 => sink.gap(foot),
                    1 => sink.layout(foot, &Layout::built_in("single").unwrap()),
                    _ => {}
                }
            }
        };
        let (mut direct, mut relayed) = (Calls::default(), Calls::default());
        play(&mut direct);
        beside(&mut relayed, play);
        assert!(direct == relayed && direct.0.len() > 8 * BATCH_ITEMS);
    }
}
