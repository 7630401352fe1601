//! Listens to an insole while it starts, to tell whether it has obeyed each command.

use std::time::Duration;

use tokio::sync::mpsc;

use super::LinkError;
use crate::insole::Foot;
use crate::protocol::{Channel, Decoded, Decoder, Family, Goal};

/// Some seconds of packets, which may come while a call is under way.
const WAITING_PACKETS: usize = 1024;

pub(super) struct Listener {
    packets: mpsc::Receiver<(Channel, Vec<u8>)>,
    decoder: Box<dyn Decoder>,
    decoded: Decoded,
    side: Option<Foot>,
    /// The period of the latest pressure samples that could be used.
    period_us: Option<i64>,
}

impl Listener {
    /// With the sender that is to get a copy of each packet.
    pub fn new(family: Family) -> (mpsc::Sender<(Channel, Vec<u8>)>, Listener) {
        let (sender, packets) = mpsc::channel(WAITING_PACKETS);
        let (decoder, decoded) = ((family.protocol().decoder)(), Decoded::default());
        (sender, Listener { packets, decoder, decoded, side: None, period_us: None })
    }

    fn has(&self, goal: Goal) -> bool {
        match goal {
            Goal::Layout => self.decoder.layout().is_some(),
            Goal::Samples { period_us: None } => self.period_us.is_some(),
            Goal::Samples { period_us } => self.period_us == period_us,
            Goal::Curve(sensor) => self.decoder.has_curve(sensor),
        }
    }

    fn hear(&mut self, channel: Channel, bytes: &[u8]) {
        self.decoded.clear();
        if self.decoder.decode(channel, bytes, &mut self.decoded).is_ok() {
            self.side = self.decoded.side.or(self.side);
            if self.decoder.layout().is_some() && !self.decoded.readings.is_empty() {
                self.period_us = Some(self.decoder.timing().period_us);
            }
        }
    }

    pub async fn wait_for(&mut self, goal: Goal, limit: Duration) -> Result<(), LinkError> {
        let listen = async {
            while !self.has(goal) {
                let (channel, bytes) = self.packets.recv().await?;
                self.hear(channel, &bytes);
            }
            Some(())
        };
        tokio::time::timeout(limit, listen).await.ok().flatten().ok_or(LinkError::NoData)
    }

    /// Stops the copies, and gives the side that the insole claimed.
    pub fn finish(&mut self) -> Option<Foot> {
        self.packets.close();
        while let Ok((channel, bytes)) = self.packets.try_recv() {
            self.hear(channel, &bytes);
        }
        self.side
    }
}
