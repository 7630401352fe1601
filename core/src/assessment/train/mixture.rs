//! A mixture of two normal distributions over one measure, by expectation maximisation.

/// Added to each variance, as in scikit-learn, so that a bell cannot shrink onto one value.
const VARIANCE_FLOOR: f64 = 1e-6;
/// The fit has settled once the mean log-likelihood changes by less than this.
const TOLERANCE: f64 = 1e-9;
const MAX_ROUNDS: usize = 2000;

#[derive(Clone, Copy)]
pub(super) struct Bell {
    pub mean: f64,
    pub variance: f64,
    pub weight: f64,
}

impl Bell {
    /// `shares` says how much of each value belongs to it.
    fn of(values: &[f64], shares: impl Iterator<Item = f64> + Clone) -> Bell {
        let sum = |term: &dyn Fn(f64) -> f64| -> f64 {
            values.iter().zip(shares.clone()).map(|(&value, share)| share * term(value)).sum()
        };
        let count = sum(&|_| 1.0);
        let mean = sum(&|value| value) / count;
        let variance = sum(&|value| (value - mean).powi(2)) / count + VARIANCE_FLOOR;
        Bell { mean, variance, weight: count / values.len() as f64 }
    }

    /// The logarithm of its weighted density, but for a constant.
    fn log_density(&self, value: f64) -> f64 {
        self.weight.ln() - 0.5 * (self.variance.ln() + (value - self.mean).powi(2) / self.variance)
    }
}

/// The lowest value of the upper group, in the cut that k-means seeks. In one dimension every cut
/// can be tried, so no random start is needed.
fn best_cut(values: &[f64]) -> Option<f64> {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let separation = |at: usize| {
        let (low, high) = sorted.split_at(at);
        let mean = |group: &[f64]| group.iter().sum::<f64>() / group.len() as f64;
        (low.len() * high.len()) as f64 * (mean(high) - mean(low)).powi(2)
    };
    let cuts = (1..sorted.len()).filter(|&at| sorted[at - 1] < sorted[at]);
    cuts.max_by(|&a, &b| separation(a).total_cmp(&separation(b))).map(|at| sorted[at])
}

/// The lower bell first. `None` if the values are all the same, or the fit does not settle.
pub(super) fn fit(values: &[f64]) -> Option<[Bell; 2]> {
    let cut = best_cut(values)?;
    let mut upper_shares: Vec<f64> = values.iter().map(|&value| f64::from(value >= cut)).collect();
    let mut last_likelihood = f64::NEG_INFINITY;
    for _ in 0..MAX_ROUNDS {
        let lower = Bell::of(values, upper_shares.iter().map(|share| 1.0 - share));
        let upper = Bell::of(values, upper_shares.iter().copied());
        let mut likelihood = 0.0;
        for (&value, share) in values.iter().zip(&mut upper_shares) {
            let [low, high] = [lower, upper].map(|bell| bell.log_density(value));
            let either = low.max(high) + (-(high - low).abs()).exp().ln_1p();
            *share = (high - either).exp();
            likelihood += either / values.len() as f64;
        }
        if (likelihood - last_likelihood).abs() < TOLERANCE {
            return Some(if lower.mean <= upper.mean { [lower, upper] } else { [upper, lower] });
        }
        last_likelihood = likelihood;
    }
    None
}

#[cfg(test)]
#[test]
fn values_that_are_all_the_same_have_no_mixture() {
    assert!(fit(&[0.4; 20]).is_none());
}
