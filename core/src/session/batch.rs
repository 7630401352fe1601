//! Calls to a frame sink, kept to be made later.

use crate::insole::{Foot, Frame, FrameSink, Imu, Layout};

enum Item {
    Layout(Foot, Box<Layout>),
    Frame { foot: Foot, time_s: f64, readings: usize, imu: Option<Imu>, range_m: Option<f32> },
    Gap(Foot),
}

#[derive(Default)]
pub(super) struct Batch {
    items: Vec<Item>,
    readings: Vec<f32>,
}

impl Batch {
    pub fn calls(&self) -> usize {
        self.items.len()
    }

    pub fn readings(&self) -> usize {
        self.readings.len()
    }

    pub fn has_frames_of(&self, wanted: Foot) -> bool {
        self.items.iter().any(|item| matches!(item, Item::Frame { foot, .. } if *foot == wanted))
    }

    pub fn clear(&mut self) {
        self.items.clear();
        self.readings.clear();
    }

    pub fn empty_into(&mut self, sink: &mut impl FrameSink) {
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
        self.clear();
    }
}

impl FrameSink for Batch {
    fn layout(&mut self, foot: Foot, layout: &Layout) {
        self.items.push(Item::Layout(foot, Box::new(layout.clone())));
    }

    fn frame(&mut self, frame: &Frame<'_>) {
        let Frame { foot, time_s, pressure, imu, range_m } = *frame;
        self.readings.extend_from_slice(pressure);
        self.items.push(Item::Frame { foot, time_s, readings: pressure.len(), imu, range_m });
    }

    fn gap(&mut self, foot: Foot) {
        self.items.push(Item::Gap(foot));
    }
}
