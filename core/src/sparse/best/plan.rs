//! What the host tells an insole about sampling.

use std::ops::Range;

use super::surface::Surface;
use crate::sparse::budget::READ;

pub(super) const MAX_PATCHES: usize = 64;
const MAX_WEIGHT: f32 = 8.0;
/// An entry holds a cell's number in its low bits, and its weight less one above them.
const CELL_BITS: u32 = 13;
const HEAD_BYTES: usize = 6;

/// Which cells tell the most, and how many may be read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SamplingPlan {
    /// Sixteenths of a read for each loaded frame, everything included.
    pub(super) quota: u32,
    /// The part of the quota that is saved for full frames, in 256ths.
    pub(super) learning: u8,
    /// Every cell once, with neighbours close together. Equal runs of it are the patches.
    pub(super) order: Vec<u16>,
    /// From 1 to 8, for each place in `order`.
    pub(super) weights: Vec<u8>,
    /// For each patch, the place in `order` that is read in every frame.
    pub(super) scouts: Vec<u16>,
}

fn places_of(patch: usize, patches: usize, cells: usize) -> Range<usize> {
    patch * cells / patches..(patch + 1) * cells / patches
}

impl SamplingPlan {
    /// `usual` is how much each place has varied so far, and all zeros before any learning.
    pub(super) fn new(surface: &Surface, usual: &[f32], rate: f64, learning: u8) -> SamplingPlan {
        let cells = usual.len();
        let reads = rate * cells as f64;
        // Heel, midfoot and forefoot each get a scout, however low the rate.
        let patches = ((reads.powf(0.7) / 2.8).round() as usize).clamp(3, MAX_PATCHES).min(cells);
        let top = usual.iter().copied().fold(1e-12, f32::max);
        let worth = |place: usize| usual[place] / top + 0.01;
        let (mut weights, mut scouts) = (Vec::with_capacity(cells), Vec::new());
        for places in (0..patches).map(|patch| places_of(patch, patches, cells)) {
            let total: f32 = places.clone().map(worth).sum();
            let centre = [0, 1].map(|axis| {
                places.clone().map(|at| worth(at) * surface.points[at][axis]).sum::<f32>() / total
            });
            // The scout is a much-loaded cell near the middle of its patch's load.
            let score = |place: usize| {
                let [a, b] = [0, 1].map(|axis| surface.points[place][axis] - centre[axis]);
                worth(place) / (1.0 + 4.0 * (a * a + b * b) / places.len() as f32)
            };
            scouts.extend(
                places.clone().max_by(|&a, &b| score(a).total_cmp(&score(b))).map(|at| at as u16),
            );
            // Weights are relative within a patch. The present load decides between patches, so
            // a part of the foot that was never used is still read when it is.
            let best = places.clone().map(worth).fold(0.0, f32::max);
            let weight =
                |place| ((worth(place) / best).powf(0.7) * MAX_WEIGHT).ceil().max(1.0) as u8;
            weights.extend(places.map(weight));
        }
        let quota = (reads * READ as f64).max(1.0) as u32;
        SamplingPlan { quota, learning, order: surface.order.clone(), weights, scouts }
    }

    /// A patch's places, without its scout.
    pub(super) fn others(&self, patch: usize) -> impl Iterator<Item = usize> + use<> {
        let scout = usize::from(self.scouts[patch]);
        places_of(patch, self.scouts.len(), self.order.len()).filter(move |&place| place != scout)
    }

    /// The plan as it is sent, ending with the CRC-32 of the rest.
    pub fn encode(&self) -> Vec<u8> {
        let mut bytes = self.quota.to_le_bytes().to_vec();
        bytes.extend([self.learning, self.scouts.len() as u8]);
        let entries = (self.order.iter().zip(&self.weights))
            .map(|(cell, &weight)| cell | (u16::from(weight) - 1) << CELL_BITS);
        bytes.extend(self.scouts.iter().copied().chain(entries).flat_map(u16::to_le_bytes));
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes
    }

    /// `None` unless the bytes are a whole, sound plan for this many cells.
    pub fn decode(bytes: &[u8], cells: usize) -> Option<SamplingPlan> {
        let (body, crc) = bytes.split_last_chunk::<4>()?;
        let (&[a, b, c, d, learning, patches], rest) = body.split_first_chunk::<HEAD_BYTES>()?;
        let (quota, patches) = (u32::from_le_bytes([a, b, c, d]), usize::from(patches));
        if crc32fast::hash(body).to_le_bytes() != *crc
            || !(1..=MAX_PATCHES.min(cells)).contains(&patches)
            || rest.len() != 2 * (patches + cells)
        {
            return None;
        }
        let numbers: Vec<u16> = rest.as_chunks().0.iter().map(|&n| u16::from_le_bytes(n)).collect();
        let (scouts, entries) = numbers.split_at(patches);
        let order: Vec<u16> = entries.iter().map(|entry| entry & ((1 << CELL_BITS) - 1)).collect();
        let mut sorted = order.clone();
        sorted.sort_unstable();
        let is_inside =
            |(patch, &at): (usize, &u16)| places_of(patch, patches, cells).contains(&at.into());
        let is_sound = sorted.iter().enumerate().all(|(index, &cell)| index == usize::from(cell))
            && scouts.iter().enumerate().all(is_inside);
        let weights = entries.iter().map(|entry| (entry >> CELL_BITS) as u8 + 1).collect();
        is_sound.then(|| SamplingPlan { quota, learning, order, weights, scouts: scouts.to_vec() })
    }
}
