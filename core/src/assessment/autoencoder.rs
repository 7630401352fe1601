//! The single-layer auto-encoder of Muñoz-Organero et al. (2017), over consecutive distances.

use serde::{Deserialize, Serialize};

use crate::stats::dot;

pub(super) const WINDOW_STEPS: usize = 20;
pub(super) const HIDDEN_UNITS: usize = 8;

pub(super) type Window = [f32; WINDOW_STEPS];

/// Distances are standardised, pass through one layer of tanh units, and are decoded linearly.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct AutoEncoder {
    pub centre: f32,
    pub spread: f32,
    pub encoder: [Window; HIDDEN_UNITS],
    pub hidden_bias: [f32; HIDDEN_UNITS],
    pub decoder: [Window; HIDDEN_UNITS],
    pub output_bias: Window,
}

impl AutoEncoder {
    /// The standardised input, the hidden layer, and the output less the input.
    pub(super) fn pass(&self, distances: &Window) -> (Window, [f32; HIDDEN_UNITS], Window) {
        let input = distances.map(|distance| (distance - self.centre) / self.spread);
        let hidden = std::array::from_fn(|unit| {
            (dot(&self.encoder[unit], &input) + self.hidden_bias[unit]).tanh()
        });
        let mut miss: Window = std::array::from_fn(|step| self.output_bias[step] - input[step]);
        for (weights, activation) in self.decoder.iter().zip(hidden) {
            miss.iter_mut().zip(weights).for_each(|(miss, weight)| *miss += weight * activation);
        }
        (input, hidden, miss)
    }

    /// The paper's equation 3: the mean absolute error, in distances.
    pub(super) fn error(&self, distances: &Window) -> f32 {
        self.pass(distances).2.iter().map(|miss| miss.abs()).sum::<f32>() * self.spread
            / WINDOW_STEPS as f32
    }
}
