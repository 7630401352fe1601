//! What a stored session learns from the wearer's earlier walks.

use super::Analysis;
use crate::assessment::{Baseline, Measures};
use crate::balance::Balance;
use crate::insole::Affected;
use crate::store::{Store, StoreError};

/// Compares a stored session with the first ones before it, and gives what later ones will need.
pub(super) fn add_baseline(analysis: &mut Analysis, store: &Store) -> Result<Measures, StoreError> {
    let mut measures = Measures::of(&analysis.summary, &analysis.assessment);
    if analysis.balance.as_ref().is_some_and(Balance::is_in_doubt) {
        measures.speed_mps = None;
        measures.distance_m = None;
    }
    // Simulated insoles of one model are all alike.
    if let Some(pair) = analysis.insole_pair.as_ref().filter(|_| !analysis.simulated) {
        measures.insoles += &format!(" {pair}");
    }
    let walks = store.walks()?;
    let (is_simulated, place) = (analysis.simulated, (analysis.started, analysis.session_id));
    let earlier = walks.iter().filter(|walk| {
        walk.is_simulated == is_simulated && (Some(walk.started), Some(walk.id)) < place
    });
    measures.test = analysis.test;
    if let Some(test) = &mut analysis.test {
        test.change = test.change_from_last(earlier.clone().flat_map(|walk| &walk.measures.test));
    }
    analysis.assessment.settle_heel_walking(earlier.clone().map(|walk| &walk.measures));
    let affected = analysis.affected.and_then(Affected::foot);
    analysis.assessment.changes_from_baseline =
        Baseline::changes(earlier.map(|walk| &walk.measures), &measures, affected);
    Ok(measures)
}
