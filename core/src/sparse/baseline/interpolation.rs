//! Linear interpolation between a fixed set of cells.
//!
//! The paper averages a horizontal and a vertical interpolation. This one works on the Delaunay
//! triangles, which is the stronger baseline and needs no grid.

/// A cell's triangle is looked for among this many of the nearest reads.
const CANDIDATES: usize = 14;

/// For each point, three of the reads by their index in `read`, and their weights.
/// A point outside all triangles takes the nearest read.
pub(in crate::sparse) fn weights(points: &[[f32; 2]], read: &[usize]) -> Vec<[(usize, f32); 3]> {
    let weights_at = |at: &[f32; 2]| {
        let offset = |index: usize| [0, 1].map(|axis| points[read[index]][axis] - at[axis]);
        let squared = |index: usize| offset(index).iter().map(|d| d * d).sum::<f32>();
        let cross = |a: usize, b: usize| offset(a)[0] * offset(b)[1] - offset(a)[1] * offset(b)[0];
        let mut near: Vec<usize> = (0..read.len()).collect();
        near.sort_by_cached_key(|&index| squared(index).to_bits());
        near.truncate(CANDIDATES);
        let (mut best, mut least) = ([(near[0], 1.0), (0, 0.0), (0, 0.0)], f32::MAX);
        for (i, &a) in near.iter().enumerate() {
            for (j, &b) in near[..i].iter().enumerate() {
                for &c in &near[..j] {
                    let areas = [(a, cross(b, c)), (b, cross(c, a)), (c, cross(a, b))];
                    let total: f32 = areas.iter().map(|(_, area)| area).sum();
                    let corners = areas.map(|(corner, area)| (corner, area / total));
                    // Of the triangles around a point, Delaunay's has the least weighted distance.
                    let spread: f32 = corners.iter().map(|&(corner, w)| w * squared(corner)).sum();
                    if total.abs() > 1e-4
                        && corners.iter().all(|&(_, w)| w >= 0.0)
                        && spread < least
                    {
                        (best, least) = (corners, spread);
                    }
                }
            }
        }
        best
    };
    points.iter().map(weights_at).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_plane_is_reproduced_between_the_reads() {
        let points: Vec<[f32; 2]> =
            (0..25u8).map(|cell| [cell / 5, cell % 5].map(f32::from)).collect();
        let (read, plane) = ([0, 4, 11, 20, 24], |at: [f32; 2]| 2.0 * at[0] - at[1]);
        for (&at, corners) in points.iter().zip(super::weights(&points, &read)) {
            let value: f32 = corners.iter().map(|&(index, w)| w * plane(points[read[index]])).sum();
            assert!((value - plane(at)).abs() < 1e-5);
        }
    }
}
