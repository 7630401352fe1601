//! Finds insoles that are in each other's shoes, while the wearer leans on one foot.

use std::sync::Arc;

use super::LiveError;
use super::events::Hub;
use super::walk::{WalkOptions, open_links};
use crate::insole::{Foot, Frame, FrameSink, Layout, PerFoot, Profile, Unit};
use crate::link::record::Record;
use crate::link::{LinkError, LinkState, Pairing, Receiver, Transport};

const LOOK_EVERY_MS: u32 = 100;
/// Three seconds of looks at both feet, within forty.
const LOOKS: u32 = 30;
const MOST_LOOKS: u32 = 400;
/// Leaning is enough, since many survivors cannot stand on one leg. After a stroke, quiet standing
/// alone can put some two thirds of the weight on one side, and this must be clearly more.
const LEANING_SHARE: f32 = 0.75;
/// The same lean between insoles on different curves, of which one may read four times the other.
const UNLIKE_LEANING_SHARE: f32 = 0.92;
/// In newtons or counts. Less is an insole that nobody stands on.
const LEAST_LOAD: f32 = 30.0;

/// What the check found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sides {
    /// The weight was on the insole that is paired with the foot leant on.
    Correct,
    /// It was on the other. Exchange the insoles, or keep [`Pairing::swapped`].
    Swapped,
    /// It was not clearly on either.
    Unclear,
}

#[derive(Default)]
struct Loads {
    latest: PerFoot<Option<f32>>,
    units: PerFoot<Unit>,
}

impl FrameSink for Loads {
    fn layout(&mut self, foot: Foot, layout: &Layout) {
        self.units[foot] = layout.unit();
    }

    fn frame(&mut self, frame: &Frame<'_>) {
        if !frame.pressure.is_empty() {
            self.latest[frame.foot] = Some(frame.pressure.iter().sum());
        }
    }
}

/// The foot to ask this wearer to lean on, since leaning on a weak side risks a fall. Absent if the
/// profile does not name one weaker side: then ask the wearer which is stronger.
pub fn stronger_foot(profile: &Profile) -> Option<Foot> {
    profile.affected?.foot().map(Foot::other)
}

/// [`check_sides_on`] the left foot. It is safe only for a wearer whose left side is strong.
pub async fn check_sides(
    transport: Arc<dyn Transport>,
    pairing: &Pairing,
) -> Result<Sides, LiveError> {
    check_sides_on(transport, pairing, Foot::Left).await
}

/// Connects, and watches for three seconds. Call it once the wearer, holding on to a support, has
/// put their weight on `leant_on`, which should be their [`stronger_foot`].
pub async fn check_sides_on(
    transport: Arc<dyn Transport>,
    pairing: &Pairing,
    leant_on: Foot,
) -> Result<Sides, LiveError> {
    let hub = Arc::new(Hub::new());
    let links = open_links(transport, pairing, &WalkOptions::default(), hub.clone()).await?;
    let (mut receiver, mut records) = (Receiver::new(0.0), Vec::new());
    let (mut looks, mut leaning) = (0, PerFoot::<u32>::default());
    let mut loads = Loads::default();
    for _ in 0..MOST_LOOKS {
        tokio::time::sleep(links.inbox.real(LOOK_EVERY_MS)).await;
        links.inbox.collect(&mut records);
        let mut rest = records.as_slice();
        while let Some(record) = Record::take(&mut rest) {
            receiver.take(&record, &mut loads);
        }
        let PerFoot { left: Some(left), right: Some(right) } = std::mem::take(&mut loads.latest)
        else {
            continue;
        };
        let are_alike = loads.units.left == loads.units.right;
        let share = if are_alike { LEANING_SHARE } else { UNLIKE_LEANING_SHARE };
        let least = LEAST_LOAD.max(share * (left + right));
        leaning.left += u32::from(left >= least);
        leaning.right += u32::from(right >= least);
        looks += 1;
        if looks == LOOKS {
            break;
        }
    }
    let cause = link_trouble(&hub);
    links.close().await;
    match Foot::BOTH.into_iter().find(|&foot| leaning[foot] >= LOOKS * 4 / 5) {
        Some(foot) if foot == leant_on => Ok(Sides::Correct),
        Some(_) => Ok(Sides::Swapped),
        None if looks == LOOKS => Ok(Sides::Unclear),
        None => Err(cause.unwrap_or(LinkError::OutOfReach).into()),
    }
}

/// Why a link is down, if one is.
pub(super) fn link_trouble(hub: &Hub) -> Option<LinkError> {
    hub.state().feet.iter().find_map(|(_, status)| match &status.link {
        LinkState::Reconnecting { cause } => Some(cause.clone()),
        _ => None,
    })
}
