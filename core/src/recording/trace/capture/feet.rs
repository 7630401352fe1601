//! Gives each connection to an insole a foot, so that a foot has one connection at a time.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use super::insoles::Stream;
use crate::insole::{Foot, PerFoot};

/// From a connection's start to its last value, in the log's order. The log may lack its end.
fn span(stream: &Stream<'_>) -> RangeInclusive<u64> {
    let connection = stream.connection;
    let last = connection.gatt.values.last().map_or(connection.opened, |value| value.at);
    connection.opened.order..=last.order
}

/// The connections that one foot has been given, by their start. They never overlap.
#[derive(Default)]
struct Taken<'a>(BTreeMap<u64, Stream<'a>>);

impl Taken<'_> {
    fn overlaps(&self, stream: &Stream<'_>) -> bool {
        let wanted = span(stream);
        let before = self.0.range(..=wanted.end()).next_back();
        before.is_some_and(|(_, other)| span(other).end() >= wanted.start())
    }
}

/// The side of each connection that can be used. What was assumed or left out goes in `notes`.
pub(super) fn assign<'a>(
    mut streams: Vec<Stream<'a>>,
    notes: &mut Vec<String>,
) -> Vec<(Foot, Stream<'a>)> {
    if streams.iter().all(|stream| stream.side.is_none()) {
        assume_left(&mut streams);
        notes.push(
            "the log does not say which insole is the left: the first to connect or send was \
             taken for it, and --swap-sides exchanges them"
                .to_owned(),
        );
    }
    // Those that name their side go first, and of those the ones with most to lose.
    streams.sort_by_key(|stream| (stream.side.is_none(), Reverse(stream.samples)));
    let (mut taken, mut inferred) = (PerFoot::<Taken<'a>>::default(), BTreeMap::new());
    let mut left_out = 0;
    for stream in streams {
        let is_busy = PerFoot::from_fn(|foot| taken[foot].overlaps(&stream));
        // An insole that streams beside one foot's is the other foot's.
        let beside = Foot::BOTH.into_iter().find(|&foot| is_busy[foot.other()]);
        let side = stream.side.or(inferred.get(&stream.device).copied()).or(beside);
        match side.filter(|&foot| !is_busy[foot]) {
            Some(foot) => {
                inferred.insert(stream.device, foot);
                taken[foot].0.insert(stream.connection.opened.order, stream);
            }
            None => left_out += stream.samples,
        }
    }
    if left_out > 0 {
        notes.push(format!(
            "samples of a third insole, of a second for one foot, or of one whose side is unknown \
             were left out: {left_out}"
        ));
    }
    let mut assigned = Vec::new();
    for (foot, taken) in Foot::BOTH.into_iter().zip([taken.left, taken.right]) {
        let addresses: BTreeSet<_> = taken.0.values().filter_map(|s| s.connection.peer).collect();
        if addresses.len() > 1 {
            let count = addresses.len();
            notes.push(format!(
                "the {foot} insole had {count} addresses, and may have been changed"
            ));
        }
        assigned.extend(taken.0.into_values().map(|stream| (foot, stream)));
    }
    assigned
}

/// Takes the first device for the left one.
fn assume_left(streams: &mut [Stream<'_>]) {
    let with_samples = streams.iter().filter(|stream| stream.samples > 0);
    let first = with_samples.min_by_key(|s| s.connection.opened.order).map(|s| s.device);
    for stream in streams.iter_mut().filter(|stream| Some(stream.device) == first) {
        stream.side = Some(Foot::Left);
    }
}
