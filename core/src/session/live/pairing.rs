//! Choosing two insoles.

use std::sync::Arc;

use super::LiveError;
use crate::insole::Foot;
use crate::link::{Insole, LinkError, Pairing, Transport, identify};

/// Connects to two insoles, given in any order, to prove that they stream and to ask each its side.
///
/// Keep the result with [`Store::set_pairing`](crate::store::Store::set_pairing).
pub async fn pair(
    transport: Arc<dyn Transport>,
    one: Insole,
    other: Insole,
) -> Result<Pairing, LiveError> {
    if one.id == other.id {
        return Err(LiveError::SameInsole);
    }
    if one.family != other.family {
        return Err(LiveError::MixedFamilies(one.family, other.family));
    }
    let side = identify(transport.clone(), one.clone()).await?.ok_or(LinkError::Unsupported)?;
    if identify(transport, other.clone()).await?.ok_or(LinkError::Unsupported)? == side {
        return Err(LiveError::SameSide(side));
    }
    Ok(if side == Foot::Left { Pairing::new(one, other) } else { Pairing::new(other, one) })
}
