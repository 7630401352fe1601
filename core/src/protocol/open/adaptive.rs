//! Sampling plans and sparse samples: the wire format, and each end's part in it.
//!
//! A sparse sample names its own cells, so it is rebuilt the same whichever plan made it. It also
//! names that plan, and the host repeats a plan until it sees it named.

use super::description::Description;
use super::{CONTROL, PLAN};
use crate::protocol::cursor::Cursor;
use crate::protocol::{Malformed, Op};
use crate::sparse::{Rebuilder, Sampler, SamplingPlan, Sensing, Sole};

/// The kind, the part's offset and the plan's length.
const PART_HEAD_BYTES: usize = 5;
/// A plan for 8,192 cells.
const MAX_PLAN_BYTES: usize = 17_000;
/// A half byte of this value passes over as many cells and reads none.
const SKIP: u8 = 15;
/// The wait before a plan is sent again. It doubles, in case the insole never takes it.
const RESEND_US: std::ops::RangeInclusive<i64> = 2_000_000..=64_000_000;
/// After a longer hole, the last frame says nothing about the next.
const STALE_US: i64 = 150_000;

/// The first half of a plan's CRC.
type Tag = [u8; 2];

fn tag_of(plan: &[u8]) -> Option<Tag> {
    plan.last_chunk::<4>().map(|crc| [crc[0], crc[1]])
}

/// Reads the end of a sparse sample into `readings`, which hold NaN for each cell.
pub(super) fn decode_cells(
    insole: &Description,
    mut body: Cursor<'_>,
    readings: &mut [f32],
) -> Result<(), Malformed> {
    let count = usize::from(body.u16_le()?);
    let mut counts = Cursor(body.take(count * insole.reading_bytes)?).counts(insole.reading_bytes);
    let (mut cell, mut left) = (0, count);
    for gap in body.0.iter().flat_map(|byte| [byte & 15, byte >> 4]) {
        cell += usize::from(gap);
        if gap != SKIP && left > 0 {
            let (reading, count) = readings.get_mut(cell).zip(counts.next()).ok_or(Malformed)?;
            *reading = count * insole.reading_scale;
            (cell, left) = (cell + 1, left - 1);
        }
    }
    if count > 0 && left == 0 { Ok(()) } else { Err(Malformed) }
}

/// `counts` has an entry for each cell.
fn encode_cells(counts: &[Option<u16>], reading_bytes: usize, out: &mut Vec<u8>) {
    out.extend((counts.iter().flatten().count() as u16).to_le_bytes());
    counts.iter().flatten().for_each(|count| out.extend(&count.to_le_bytes()[..reading_bytes]));
    let mut is_high = false;
    for run in counts.split_inclusive(Option::is_some).filter(|run| run[run.len() - 1].is_some()) {
        let (skips, rest) =
            ((run.len() - 1) / usize::from(SKIP), (run.len() - 1) % usize::from(SKIP));
        for gap in std::iter::repeat_n(SKIP, skips).chain([rest as u8]) {
            match out.last_mut() {
                Some(byte) if is_high => *byte |= gap << 4,
                _ => out.push(gap),
            }
            is_high = !is_high;
        }
    }
}

/// The host's end, for one layout.
pub(super) struct Steering {
    rebuilder: Rebuilder,
    reads: Vec<(usize, f32)>,
    last_us: i64,
    /// The plan that the insole should have. Empty for none.
    wanted: Vec<u8>,
    /// When it may be sent next, and the wait after that.
    resend_at_us: i64,
    wait_us: i64,
}

impl Steering {
    /// `None` if the insole takes no plans.
    pub fn new(insole: &Description) -> Option<Steering> {
        let sole = insole.takes_plans.then(|| Sole::new(&insole.layout).ok())??;
        let (reads, wanted) = (Vec::new(), Vec::new());
        Some(Steering {
            rebuilder: Rebuilder::new(&sole),
            reads,
            last_us: 0,
            wanted,
            resend_at_us: 0,
            wait_us: 0,
        })
    }

    /// Fills in the cells that are NaN, and says how many were read.
    pub fn rebuild(&mut self, time_us: i64, readings: &mut [f32]) -> usize {
        if time_us - std::mem::replace(&mut self.last_us, time_us) > STALE_US {
            self.rebuilder.interrupt();
        }
        self.reads.clear();
        self.reads
            .extend(readings.iter().copied().enumerate().filter(|(_, value)| !value.is_nan()));
        if let Ok(frame) = self.rebuilder.rebuild(&self.reads) {
            readings.iter_mut().zip(frame).for_each(|(reading, value)| *reading = *value);
        }
        self.reads.len()
    }

    /// The writes that are due, given the plan that the insole's latest sample named.
    pub fn writes(
        &mut self,
        sensing: Sensing,
        named: Option<Tag>,
        now_us: i64,
        mtu: u16,
    ) -> Vec<Op> {
        // A plan is replaced only once it has arrived, so that repeats can fill each other's holes.
        let has_arrived = named == tag_of(&self.wanted);
        if has_arrived {
            (self.resend_at_us, self.wait_us) = (now_us, 0);
            if sensing != Sensing::Full
                && (self.wanted.is_empty() || self.rebuilder.wants_new_plan())
            {
                self.wanted = self.rebuilder.plan(sensing.rate()).encode();
            }
        }
        if named == tag_of(&self.wanted) || now_us < self.resend_at_us {
            return Vec::new();
        }
        self.wait_us = (2 * self.wait_us).clamp(*RESEND_US.start(), *RESEND_US.end());
        self.resend_at_us = now_us + self.wait_us;
        let (length, room) =
            (self.wanted.len(), usize::from(mtu.clamp(23, 515)) - 3 - PART_HEAD_BYTES);
        let part = |offset: usize| {
            let head = [offset, length].map(|number| (number as u16).to_le_bytes());
            let bytes = &self.wanted[offset..length.min(offset + room)];
            Op::Write(CONTROL, [&[PLAN], head.as_flattened(), bytes].concat())
        };
        (0..length.max(1)).step_by(room).map(part).collect()
    }

    /// The insole has forgotten its plan, so it need not be waited for.
    pub fn reconnected(&mut self) {
        (self.resend_at_us, self.wait_us) = (0, 0);
    }
}

/// The insole's end.
#[derive(Default)]
pub(super) struct Follower {
    incoming: Vec<u8>,
    plan: Option<(SamplingPlan, Tag)>,
    sampler: Sampler,
    counts: Vec<Option<u16>>,
}

impl Follower {
    /// Takes a part of a plan. The old plan stays in use until the new one is whole and sound.
    pub fn take_part(&mut self, mut body: Cursor<'_>, cells: usize) -> Result<(), Malformed> {
        let (offset, length) = (usize::from(body.u16_le()?), usize::from(body.u16_le()?));
        if length > MAX_PLAN_BYTES || offset + body.0.len() > length {
            return Err(Malformed);
        }
        self.incoming.resize(length, 0);
        self.incoming[offset..][..body.0.len()].copy_from_slice(body.0);
        let plan = SamplingPlan::decode(&self.incoming, cells).zip(tag_of(&self.incoming));
        if plan.is_some() || length == 0 {
            self.plan = plan;
        }
        Ok(())
    }

    pub fn tag(&self) -> Option<Tag> {
        self.plan.as_ref().map(|(_, tag)| *tag)
    }

    /// Appends the cells that the plan calls for. `convert` is the ADC.
    pub fn sample(
        &mut self,
        insole: &Description,
        convert: impl Fn(usize) -> u16,
        out: &mut Vec<u8>,
    ) {
        let Some((plan, _)) = &self.plan else { return };
        self.counts.clear();
        self.counts.resize(insole.layout.sensor_count(), None);
        self.sampler.sample(plan, |cell| u32::from(*self.counts[cell].insert(convert(cell))));
        encode_cells(&self.counts, insole.reading_bytes, out);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::insole::{Foot, Layout};

    const CELLS: usize = 120;

    fn insole() -> Description {
        Description {
            side: Foot::Left,
            has_imu: false,
            has_range: false,
            takes_plans: true,
            reading_bytes: 1,
            period_us: 20_000,
            reading_scale: 1.0,
            acc_scale: 1.0,
            gyr_scale: 1.0,
            layout: Layout::dense("test", Foot::Left, 6, &[true; CELLS], None).unwrap(),
        }
    }

    #[test]
    fn the_documented_example_is_what_is_sent() {
        let (mut counts, mut bytes) = ([None; CELLS], Vec::new());
        (counts[2], counts[3], counts[21]) = (Some(10), Some(20), Some(30));
        encode_cells(&counts, 1, &mut bytes);
        assert_eq!(bytes, [3, 0, 10, 20, 30, 0x02, 0x2f]);
    }

    #[test]
    fn repeats_of_a_plan_fill_each_others_holes() {
        let (mut host, mut follower) = (Steering::new(&insole()).unwrap(), Follower::default());
        let mut rounds = 0;
        for now_us in (0..60).map(|second| second * 1_000_000) {
            let parts = host.writes(Sensing::Quality, follower.tag(), now_us, 23);
            rounds += usize::from(!parts.is_empty());
            // Each round gets a different third of its parts through.
            for part in parts.iter().skip(rounds % 3).step_by(3) {
                let Op::Write(_, bytes) = part else { unreachable!() };
                assert!(bytes.len() <= 20 && follower.tag().is_none());
                follower.take_part(Cursor(&bytes[1..]), CELLS).unwrap();
            }
        }
        assert_eq!((rounds, follower.tag()), (3, tag_of(&host.wanted)));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(9), ..Default::default() })]

        #[test]
        fn any_set_of_cells_survives_the_wire(read in prop::collection::btree_map(0..CELLS, 0..256u16, 1..40)) {
            let counts: Vec<_> = (0..CELLS).map(|cell| read.get(&cell).copied()).collect();
            let (mut bytes, mut readings) = (Vec::new(), [f32::NAN; CELLS]);
            encode_cells(&counts, 1, &mut bytes);
            decode_cells(&insole(), Cursor(&bytes), &mut readings).unwrap();
            prop_assert_eq!(readings.map(|value| (!value.is_nan()).then_some(value as u16)).to_vec(), counts);
            prop_assert!(decode_cells(&insole(), Cursor(&bytes[..bytes.len() - 1]), &mut readings).is_err());
        }

        #[test]
        fn stray_bytes_panic_neither_end(bytes in prop::collection::vec(prop_oneof![0..4u8, any::<u8>()], 0..40)) {
            decode_cells(&insole(), Cursor(&bytes), &mut [f32::NAN; CELLS]).ok();
            let mut follower = Follower::default();
            follower.take_part(Cursor(&bytes), CELLS).ok();
            prop_assert!(follower.tag().is_none());
        }
    }
}
