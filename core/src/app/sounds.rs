//! The app's chimes, buzzes and beat.

use std::f64::consts::TAU;
use std::time::Duration;

use super::Sound;

const RATE_HZ: u32 = 22_050;
const NOTE_S: f64 = 0.22;
const TICK_S: f64 = 0.05;
const TICK_HZ: f64 = 1000.0;
/// About three quarters of full scale.
const PEAK: f64 = 24_000.0;
/// A note that started at once would click.
const FADE_IN_SAMPLES: f64 = 100.0;

/// Three signals that can be told apart from a pocket, by one, two or three notes or buzzes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Chime {
    Reminder,
    Praise,
    Attention,
}

impl Chime {
    fn notes_hz(self) -> &'static [f64] {
        match self {
            Chime::Reminder => &[660.0],
            Chime::Praise => &[660.0, 880.0],
            Chime::Attention => &[660.0, 550.0, 440.0],
        }
    }

    pub fn buzz_ms(self) -> Vec<u32> {
        match self {
            Chime::Reminder => vec![0, 300],
            Chime::Praise => vec![0, 100, 100, 100],
            Chime::Attention => vec![0, 400, 150, 400, 150, 400],
        }
    }

    pub fn length(self) -> Duration {
        Duration::from_secs_f64(NOTE_S * self.notes_hz().len() as f64)
    }

    pub fn sound(self) -> Sound {
        sound_of(self.notes_hz().iter().flat_map(|&pitch_hz| note(pitch_hz, NOTE_S)).collect())
    }
}

/// One tick and the silence after it. Looping this keeps time better than any timer.
pub(super) fn beat(per_minute: f64) -> Sound {
    let mut samples: Vec<i16> = note(TICK_HZ, TICK_S).collect();
    let period_s = 60.0 / per_minute.clamp(10.0, 300.0);
    samples.resize((period_s * f64::from(RATE_HZ)).round() as usize, 0);
    sound_of(samples)
}

fn note(pitch_hz: f64, length_s: f64) -> impl Iterator<Item = i16> {
    let count = (length_s * f64::from(RATE_HZ)) as u32;
    (0..count).map(f64::from).map(move |at| {
        let loudness = (at / FADE_IN_SAMPLES).min(1.0 - at / f64::from(count));
        (PEAK * loudness * (TAU * pitch_hz * at / f64::from(RATE_HZ)).sin()) as i16
    })
}

fn sound_of(samples: Vec<i16>) -> Sound {
    let data_bytes = 2 * samples.len() as u32;
    let header: [&[u8]; 10] = [
        b"RIFF",
        &(36 + data_bytes).to_le_bytes(),
        b"WAVEfmt ",
        &16u32.to_le_bytes(),
        // Plain samples, and one channel.
        &[1, 0, 1, 0],
        &RATE_HZ.to_le_bytes(),
        &(2 * RATE_HZ).to_le_bytes(),
        // Two bytes and 16 bits a sample.
        &[2, 0, 16, 0],
        b"data",
        &data_bytes.to_le_bytes(),
    ];
    let mut wav = header.concat();
    wav.extend(samples.into_iter().flat_map(i16::to_le_bytes));
    Sound { wav, rate_hz: RATE_HZ }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_looped_beat_keeps_the_cadence() {
        let sound = super::beat(84.0);
        let samples = &sound.wav[44..];
        let per_minute = 60.0 * f64::from(sound.rate_hz) / (samples.len() / 2) as f64;
        assert!((per_minute - 84.0).abs() < 0.01);
        let (tick, silence) = samples.split_at(samples.len() / 4);
        assert!(tick.iter().any(|&byte| byte != 0) && silence.iter().all(|&byte| byte == 0));
    }
}
