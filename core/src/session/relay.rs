//! Hands frames to a sink on another thread, so that a file is read and analysed at once.

use std::sync::mpsc::{Receiver, Sender, SyncSender, channel, sync_channel};

use crate::insole::{Foot, Frame, FrameSink, Imu, Layout};

/// A batch is sent at whichever it reaches first. Both keep it within a core's cache.
const BATCH_ITEMS: usize = 2048;
const BATCH_READINGS: usize = 32 << 10;
const WAITING_BATCHES: usize = 4;

enum Item {
    Layout(Foot, Box<Layout>),
    Frame { foot: Foot, time_s: f64, readings: usize, imu: Option<Imu>, range_m: Option<f32> },
    Gap(Foot),
}

#[derive(Default)]
struct Batch {
    items: Vec<Item>,
    readings: Vec<f32>,
}

impl Batch {
    fn empty_into(&mut self, sink: &mut impl FrameSink) {
        let mut rest = self.readings.as_slice();
        for item in &self.items {
            match *item {
                Item::Layout(foot, ref layout) => sink.layout(foot, layout),
                Item::Frame { foot, time_s, readings, imu, range_m } => {
                    let pressure = rest.split_off(..readings).unwrap_or_default();
                    sink.frame(&Frame { foot, time_s, pressure, imu, range_m });
                }
                Item::Gap(foot) => sink.gap(foot),
            }
        }
        self.items.clear();
        self.readings.clear();
    }
}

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

    fn push(&mut self, item: Item) {
        self.batch.items.push(item);
        if self.batch.items.len() >= BATCH_ITEMS || self.batch.readings.len() >= BATCH_READINGS {
            self.send();
        }
    }
}

impl FrameSink for Relay {
    fn layout(&mut self, foot: Foot, layout: &Layout) {
        self.push(Item::Layout(foot, Box::new(layout.clone())));
    }

    fn frame(&mut self, frame: &Frame<'_>) {
        let Frame { foot, time_s, pressure, imu, range_m } = *frame;
        self.batch.readings.extend_from_slice(pressure);
        self.push(Item::Frame { foot, time_s, readings: pressure.len(), imu, range_m });
    }

    fn gap(&mut self, foot: Foot) {
        self.push(Item::Gap(foot));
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
