//! Which cells lie near which.

/// The most neighbours that a reading speaks for.
const MAX_NEIGHBOURS: usize = 96;

#[derive(Clone, Debug)]
pub(super) struct Surface {
    /// Every cell along a Hilbert curve. All other indices here are places in this order.
    pub order: Vec<u16>,
    pub points: Vec<[f32; 2]>,
    width: usize,
    /// For each place, the others from the nearest outwards, and how near they are.
    neighbours: Vec<u16>,
    nearness: Vec<f32>,
}

impl Surface {
    /// `points` are in units of the distance between cells.
    pub fn new(points: &[[f32; 2]]) -> Surface {
        let low = |axis: usize| points.iter().map(|point| point[axis]).fold(f32::MAX, f32::min);
        let low = [low(0), low(1)];
        // A row of squares as wide as the sole, so that the curve runs from one end to the other.
        let side = points.iter().map(|point| point[1] - low[1]).fold(0.0, f32::max) + 0.5;
        let mut order: Vec<u16> = (0..points.len() as u16).collect();
        order.sort_by_key(|&cell| {
            let [along, across] =
                [0, 1].map(|axis| (points[usize::from(cell)][axis] - low[axis]) / side);
            (along as u32, hilbert((along.fract() * 256.0) as u32, (across * 256.0) as u32))
        });
        let points: Vec<[f32; 2]> = order.iter().map(|&cell| points[usize::from(cell)]).collect();
        let width = MAX_NEIGHBOURS.min(points.len() - 1);
        let (mut neighbours, mut nearness, mut others) = (Vec::new(), Vec::new(), Vec::new());
        for (place, from) in points.iter().enumerate() {
            others.clear();
            // The bits of a positive float sort as the float does.
            let squared = |to: &[f32; 2]| (to[0] - from[0]).powi(2) + (to[1] - from[1]).powi(2);
            others.extend(points.iter().map(|to| squared(to).to_bits()).zip(0u16..));
            others.swap_remove(place);
            if width < others.len() {
                others.select_nth_unstable(width);
            }
            others[..width].sort_unstable();
            for &(bits, other) in &others[..width] {
                neighbours.push(other);
                nearness.push((f32::from_bits(bits) + 2.0).powi(-2));
            }
        }
        Surface { order, points, width, neighbours, nearness }
    }

    /// Up to `count` neighbours of a place, with their weights.
    pub fn around(&self, place: usize, count: usize) -> impl Iterator<Item = (usize, f32)> {
        let range = place * self.width..place * self.width + count.min(self.width);
        self.neighbours[range.clone()]
            .iter()
            .zip(&self.nearness[range])
            .map(|(&n, &w)| (n.into(), w))
    }
}

/// The distance along a curve through a 256 × 256 square that runs from (0, 0) to (255, 0).
fn hilbert(mut x: u32, mut y: u32) -> u32 {
    let mut distance = 0;
    for bit in (0..8).rev() {
        let (right, up) = ((x >> bit) & 1, (y >> bit) & 1);
        distance = distance * 4 + ((3 * right) ^ up);
        if up == 0 {
            (x, y) = if right == 1 { (!y, !x) } else { (y, x) };
        }
    }
    distance
}
