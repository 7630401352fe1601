//! Trains the auto-encoder by stochastic gradient descent on its squared error. No small Rust
//! library trains one, and 348 weights do not call for a deep-learning framework.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::short;
use crate::assessment::autoencoder::{AutoEncoder, HIDDEN_UNITS, WINDOW_STEPS, Window};
use crate::stats::{self, dot};

const UPDATES: usize = 150_000;
const FIRST_RATE: f32 = 0.004;

/// `windows` must not be empty.
pub(super) fn fit(windows: &[Window]) -> AutoEncoder {
    let mut random = Pcg64Mcg::seed_from_u64(1);
    let distances: Vec<f64> =
        windows.as_flattened().iter().map(|&distance| distance.into()).collect();
    let mut weights =
        || std::array::from_fn(|_| std::array::from_fn(|_| random.random_range(-0.1..0.1)));
    let mut net = AutoEncoder {
        centre: short(stats::mean(distances.iter().copied()).unwrap_or(0.0)),
        spread: short(stats::standard_deviation(&distances).unwrap_or(1.0).max(1e-3)),
        encoder: weights(),
        hidden_bias: [0.0; HIDDEN_UNITS],
        decoder: weights(),
        output_bias: [0.0; WINDOW_STEPS],
    };
    for update in 0..UPDATES {
        let rate = FIRST_RATE * (1.0 - update as f32 / UPDATES as f32);
        let (input, hidden, miss) = net.pass(&windows[random.random_range(0..windows.len())]);
        // Clipped, so that one wild step cannot throw the weights.
        let miss = miss.map(|miss| miss.clamp(-3.0, 3.0));
        let descend = |weights: &mut Window, along: &Window, size: f32| {
            weights
                .iter_mut()
                .zip(along)
                .for_each(|(weight, along)| *weight -= rate * size * along);
        };
        for (unit, activation) in hidden.into_iter().enumerate() {
            let blame = dot(&net.decoder[unit], &miss) * (1.0 - activation * activation);
            descend(&mut net.decoder[unit], &miss, activation);
            descend(&mut net.encoder[unit], &input, blame);
            net.hidden_bias[unit] -= rate * blame;
        }
        descend(&mut net.output_bias, &miss, 1.0);
    }
    let layers = net.encoder.iter_mut().chain(&mut net.decoder).chain([&mut net.output_bias]);
    layers
        .flatten()
        .chain(&mut net.hidden_bias)
        .for_each(|weight| *weight = short((*weight).into()));
    net
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_learns_the_patterns_it_is_shown_and_no_others() {
        let wave = |period: f32, phase: f32| -> Window {
            std::array::from_fn(|step| {
                5.0 + (step as f32 * std::f32::consts::TAU / period + phase).sin()
            })
        };
        let net = fit(&(0..200).map(|index| wave(10.0, index as f32 * 0.37)).collect::<Vec<_>>());
        assert!(net.error(&wave(10.0, 0.123)) < 0.03);
        assert!(net.error(&wave(4.0, 0.123)) > 0.4);
    }
}
