//! Packs a column of samples as small whole numbers, which deflate then shrinks well.

/// Readings with up to this many decimals are kept exactly.
const MAX_DECIMALS: usize = 4;
/// Any others are kept to this many steps of their range within a block.
const RANGE_STEPS: f64 = 65_535.0;
/// Past this, differencing only enlarges the noise.
const MAX_MORE_DIFFERENCES: usize = 2;
/// How often a column is differenced is judged from one place in this many.
const JUDGED_ONE_IN: usize = 8;
/// Adding this leaves a number's nearest whole number in the sum's low bits, as long as it is under
/// `MAX_NUMBER`. Unlike a cast, that is a vector instruction on x86 too.
const ROUNDER: f64 = (3u64 << 51) as f64;
const MAX_NUMBER: f64 = (1u64 << 50) as f64;
const SCALES: [f64; MAX_DECIMALS + 1] = [1.0, 10.0, 100.0, 1000.0, 10_000.0];

pub(super) fn put_number(bytes: &mut Vec<u8>, number: i64) {
    put_folded(bytes, fold(number));
}

/// Gives small numbers of either sign few bits.
fn fold(number: i64) -> u64 {
    ((number << 1) ^ (number >> 63)) as u64
}

fn put_folded(bytes: &mut Vec<u8>, mut folded: u64) {
    while folded >= 0x80 {
        bytes.push(folded as u8 | 0x80);
        folded >>= 7;
    }
    bytes.push(folded as u8);
}

pub(super) fn take_number(bytes: &mut &[u8]) -> Option<i64> {
    let mut folded = 0u64;
    for shift in (0..64).step_by(7) {
        let byte = bytes.split_off_first()?;
        folded |= u64::from(byte & 0x7f) << shift;
        if byte & 0x80 == 0 {
            return Some((folded >> 1) as i64 ^ -((folded & 1) as i64));
        }
    }
    None
}

fn common_divisor(mut a: u64, mut b: u64) -> u64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

/// Writes the first number, the step that divides all changes, and how many more times those are
/// differenced, which makes a smooth signal's numbers smaller. Then come the differences.
pub(super) fn put_numbers(bytes: &mut Vec<u8>, numbers: &mut [i64]) {
    let Some(&first) = numbers.first() else { return };
    let difference = |numbers: &mut [i64], mut before: i64| {
        numbers.iter_mut().for_each(|n| (*n, before) = (n.wrapping_sub(before), *n));
    };
    difference(numbers, first);
    let mut step = 0;
    for change in numbers.iter() {
        step = common_divisor(change.unsigned_abs(), step);
        if step == 1 {
            break;
        }
    }
    let step = (step as i64).max(1);
    if step > 1 {
        numbers.iter_mut().for_each(|change| *change /= step);
    }
    let mut bits = [0u32; MAX_MORE_DIFFERENCES + 1];
    for &[a, b, c] in numbers.array_windows().step_by(JUDGED_ONE_IN) {
        let [once, before] = [c.wrapping_sub(b), b.wrapping_sub(a)];
        for (bits, number) in bits.iter_mut().zip([c, once, once.wrapping_sub(before)]) {
            *bits += 64 - number.unsigned_abs().leading_zeros();
        }
    }
    let more = (0..bits.len()).min_by_key(|&more| bits[more]).unwrap_or(0);
    (0..more).for_each(|_| difference(numbers, 0));
    [first, step, more as i64].into_iter().for_each(|number| put_number(bytes, number));
    // Most take one byte, and a run of those is copied at once.
    let (runs, rest) = numbers.as_chunks::<8>();
    for run in runs {
        let folded: [u64; 8] = std::array::from_fn(|at| fold(run[at]));
        if folded.iter().fold(0, |all, one| all | one) < 0x80 {
            bytes.extend(folded.iter().map(|&one| one as u8));
        } else {
            folded.iter().for_each(|&one| put_folded(bytes, one));
        }
    }
    rest.iter().for_each(|&number| put_number(bytes, number));
}

pub(super) fn take_numbers(bytes: &mut &[u8], count: usize) -> Option<Vec<i64>> {
    if count == 0 {
        return Some(Vec::new());
    }
    let (mut number, step, more) = (take_number(bytes)?, take_number(bytes)?, take_number(bytes)?);
    let mut sums = [0i64; MAX_MORE_DIFFERENCES];
    let sums = sums.get_mut(..usize::try_from(more).ok()?)?;
    let next = |_| {
        let mut change = take_number(bytes)?;
        for sum in sums.iter_mut() {
            *sum = sum.wrapping_add(change);
            change = *sum;
        }
        number = number.wrapping_add(change.wrapping_mul(step));
        Some(number)
    };
    (0..count).map(next).collect()
}

/// The nearest whole number of steps, plus `ROUNDER`.
fn rounded(value: f32, scale: f64) -> f64 {
    (f64::from(value) * scale).clamp(-MAX_NUMBER, MAX_NUMBER) + ROUNDER
}

/// `scale` is steps per unit for signals whose precision is known, and `None` to find it.
pub(super) fn put_values(
    bytes: &mut Vec<u8>,
    values: &[f32],
    scale: Option<f64>,
    numbers: &mut Vec<i64>,
) {
    let is_exact = |&scale: &f64| {
        let comes_back = |value: f32| ((rounded(value, scale) - ROUNDER) / scale) as f32 == value;
        values.chunks(32).all(|some| some.iter().fold(true, |all, &value| all & comes_back(value)))
    };
    let scale = scale.or_else(|| SCALES.into_iter().find(is_exact)).unwrap_or_else(|| {
        let (low, high) =
            values.iter().fold((f32::MAX, f32::MIN), |(l, h), &v| (l.min(v), h.max(v)));
        // A single value has no range, and is kept to its own precision.
        RANGE_STEPS / f64::from(high - low).max(f64::from(high.abs()) * 1e-3).max(1e-30)
    });
    bytes.extend(scale.to_le_bytes());
    numbers.clear();
    let steps = |&value: &f32| rounded(value, scale).to_bits().wrapping_sub(ROUNDER.to_bits());
    numbers.extend(values.iter().map(|value| steps(value) as i64));
    put_numbers(bytes, numbers);
}

pub(super) fn take_values(bytes: &mut &[u8], count: usize) -> Option<Vec<f32>> {
    let scale = f64::from_le_bytes(bytes.split_off(..8)?.try_into().ok()?);
    Some(
        take_numbers(bytes, count)?
            .into_iter()
            .map(|number| (number as f64 / scale) as f32)
            .collect(),
    )
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn round_trip(values: &[f32]) -> Vec<f32> {
        let mut bytes = Vec::new();
        put_values(&mut bytes, values, None, &mut Vec::new());
        take_values(&mut &bytes[..], values.len()).unwrap()
    }

    proptest! {
        #[test]
        fn any_whole_numbers_come_back(numbers in prop::collection::vec(prop_oneof![9 => -40..40i64, 1 => -(1i64 << 61)..1 << 61], 0..60)) {
            let mut bytes = Vec::new();
            put_numbers(&mut bytes, &mut numbers.clone());
            prop_assert_eq!(take_numbers(&mut &bytes[..], numbers.len()), Some(numbers));
        }

        #[test]
        fn decimals_come_back_exactly(counts in prop::collection::vec(-90_000..90_000i32, 0..200), step in 1..30i32) {
            let values: Vec<f32> = counts.iter().map(|c| (f64::from(c * step) / 100.0) as f32).collect();
            prop_assert_eq!(round_trip(&values), values);
        }

        #[test]
        fn other_values_come_back_closely(values in prop::collection::vec(-1.0..1.0f32, 1..200)) {
            for (back, value) in round_trip(&values).iter().zip(&values) {
                prop_assert!((back - value).abs() < 2.0 / 65_535.0);
            }
        }
    }
}
