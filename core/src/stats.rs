//! Descriptive statistics, which give `None` where there are too few values, and plain arithmetic.

/// The quantile, interpolated as NumPy does by default, in linear time. Reorders `values`.
pub(crate) fn quantile_in_place(values: &mut [f64], share: f64) -> Option<f64> {
    let position = share * values.len().checked_sub(1)? as f64;
    let (_, &mut below, rest) = values.select_nth_unstable_by(position as usize, f64::total_cmp);
    if position.fract() == 0.0 {
        return Some(below);
    }
    let above = rest.iter().copied().fold(f64::INFINITY, f64::min);
    Some(below + (above - below) * position.fract())
}

pub(crate) fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    quantile_in_place(&mut values.into_iter().collect::<Vec<_>>(), 0.5)
}

pub(crate) fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.into_iter().fold((0.0, 0usize), |(s, n), v| (s + v, n + 1));
    (count > 0).then(|| sum / count as f64)
}

/// The sample standard deviation.
#[cfg(feature = "train")]
pub(crate) fn standard_deviation(values: &[f64]) -> Option<f64> {
    let centre = mean(values.iter().copied()).filter(|_| values.len() > 1)?;
    let squares: f64 = values.iter().map(|v| (v - centre).powi(2)).sum();
    Some((squares / (values.len() - 1) as f64).sqrt())
}

/// `top / bottom`, unless that is not a finite number.
pub(crate) fn ratio(top: f64, bottom: f64) -> Option<f64> {
    Some(top / bottom).filter(|r| r.is_finite())
}

/// Rounds to six significant digits, which is finer than anything we measure and reads well.
pub(crate) fn tidy(value: f64) -> f64 {
    if !value.is_normal() || value.abs() < 1e-12 {
        return if value.is_finite() { 0.0 } else { value };
    }
    let scale = 10f64.powi((5 - value.abs().log10().floor() as i32).max(0));
    (value * scale).round() / scale
}

/// The middle of some values and their interquartile range.
#[derive(Clone, Copy)]
pub(crate) struct Spread {
    pub median: f64,
    /// `None` for fewer than four values.
    pub iqr: Option<f64>,
}

impl Spread {
    pub(crate) fn of(values: impl IntoIterator<Item = f64>) -> Option<Spread> {
        let mut values: Vec<f64> = values.into_iter().collect();
        let is_enough = values.len() >= 4;
        let mut at = |share| quantile_in_place(&mut values, share);
        Some(Spread { median: at(0.5)?, iqr: is_enough.then_some(at(0.75)? - at(0.25)?) })
    }
}

/// The standard deviation that a normal distribution with this interquartile range would have.
/// Unlike the plain one, it is not thrown by a turn or a stumble.
pub(crate) fn robust_deviation(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    Some(Spread::of(values)?.iqr? / 1.349)
}

/// The nearest whole number. `f64::round` is a call into the C library on most x86 builds.
pub(crate) const fn nearest(value: f64) -> i64 {
    (value + 0.5f64.copysign(value)) as i64
}

/// The larger of two finite numbers. `f32::max` also handles NaN, which keeps loops scalar.
pub(crate) fn larger(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

pub(crate) fn smaller(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

/// With several running sums, which the compiler keeps in vector registers.
#[inline]
pub(crate) fn dot(a: &[f32], b: &[f32]) -> f32 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..8 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum::<f32>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f32>()
}

/// Joins two arrays place by place.
#[inline]
pub(crate) fn combine<const N: usize>(
    a: &[f32; N],
    b: &[f32; N],
    by: impl Fn(f32, f32) -> f32,
) -> [f32; N] {
    std::array::from_fn(|at| by(a[at], b[at]))
}
