//! A whole recording held in memory.

use std::ops::Range;

use super::{Foot, Frame, FrameSink, Imu, Layout, PerFoot};

/// Every frame that was sent to it, in order, to be looked at or played again.
#[derive(Clone, Debug, Default)]
pub struct Recording {
    layouts: PerFoot<Option<Layout>>,
    entries: Vec<Entry>,
    readings: Vec<f32>,
}

#[derive(Clone, Debug)]
struct Entry {
    foot: Foot,
    precedes_gap: bool,
    time_s: f64,
    readings: Range<usize>,
    imu: Option<Imu>,
    range_m: Option<f32>,
}

impl Recording {
    /// The layout last announced for a foot.
    pub fn layout_of(&self, foot: Foot) -> Option<&Layout> {
        self.layouts[foot].as_ref()
    }

    /// The frames of both feet, in the order they came.
    pub fn frames(&self) -> impl Iterator<Item = Frame<'_>> + Clone {
        self.entries.iter().map(|entry| self.frame_of(entry))
    }

    /// Sends the layouts and then every frame.
    pub fn play<S: FrameSink + ?Sized>(&self, sink: &mut S) {
        for foot in Foot::BOTH {
            if let Some(layout) = self.layout_of(foot) {
                sink.layout(foot, layout);
            }
        }
        for entry in &self.entries {
            sink.frame(&self.frame_of(entry));
            if entry.precedes_gap {
                sink.gap(entry.foot);
            }
        }
    }

    fn frame_of(&self, entry: &Entry) -> Frame<'_> {
        Frame::new(entry.foot, entry.time_s, &self.readings[entry.readings.clone()])
            .with_imu(entry.imu)
            .with_range_m(entry.range_m)
    }
}

impl FrameSink for Recording {
    fn layout(&mut self, foot: Foot, layout: &Layout) {
        self.layouts[foot] = Some(layout.clone());
    }

    fn frame(&mut self, frame: &Frame<'_>) {
        let start = self.readings.len();
        self.readings.extend_from_slice(frame.pressure);
        self.entries.push(Entry {
            foot: frame.foot,
            precedes_gap: false,
            time_s: frame.time_s,
            readings: start..self.readings.len(),
            imu: frame.imu,
            range_m: frame.range_m,
        });
    }

    fn gap(&mut self, foot: Foot) {
        if let Some(last) = self.entries.iter_mut().rfind(|entry| entry.foot == foot) {
            last.precedes_gap = true;
        }
    }
}
