//! What a check of insoles found.

use serde::Serialize;

use super::measures::Measures;
use super::sensors::Responses;
use super::signals;
use crate::insole::Foot;
use crate::link::{LinkReport, Receiver};

/// One thing that a codec assumes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum CheckTopic {
    /// Its packets decode.
    Packets,
    /// It is on the foot that it is paired with.
    Side,
    /// Every sensor's reading rises with load.
    Direction,
    /// Each sensor lies where the layout says.
    SensorOrder,
    /// Readings are in the layout's unit.
    Units,
    /// It samples at the stated rate.
    Rate,
    /// Its clock keeps time.
    Clock,
    /// Few samples are lost.
    Loss,
    /// At rest, it measures gravity.
    Gravity,
    /// Its angular rate is in degrees per second.
    Rotation,
    /// Walking loads and unloads it.
    Steps,
}

/// How an assumption fared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum CheckVerdict {
    /// The data bears it out.
    Agrees,
    /// The data contradicts it.
    Disagrees,
    /// The data cannot tell, as when a prompt was not followed.
    Unclear,
    /// Nothing is assumed of this insole.
    NotApplicable,
}

/// A verdict with its reason.
pub(super) type Judgement = (CheckVerdict, String);

/// One assumption about one insole.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CheckFinding {
    /// The foot that the insole is paired with.
    pub foot: Foot,
    /// The assumption.
    pub topic: CheckTopic,
    /// How it fared.
    pub verdict: CheckVerdict,
    /// What was measured, in English. Sensors count from 1.
    pub detail: String,
}

/// The result of a check.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CheckReport {
    /// Whether nothing disagrees and nothing is unclear.
    pub passed: bool,
    /// The left insole's, then the right's.
    pub findings: Vec<CheckFinding>,
    /// How the links did.
    pub links: LinkReport,
}

impl CheckReport {
    pub(super) fn of(measures: &Measures, receiver: &Receiver) -> CheckReport {
        let (links, mut findings) = (receiver.report(), Vec::new());
        for (foot, link) in links.feet.iter() {
            let mut judged = vec![(CheckTopic::Packets, signals::packets(link))];
            if measures.has_begun() {
                judged.extend(Responses::judge(measures, foot));
                judged.extend(signals::timing(
                    &measures.times_s[foot],
                    receiver.offered(foot),
                    link,
                ));
                judged.extend(signals::motion(measures, foot, link));
            }
            let finding =
                |(topic, (verdict, detail))| CheckFinding { foot, topic, verdict, detail };
            findings.extend(judged.into_iter().map(finding));
        }
        let is_sound = |finding: &CheckFinding| {
            matches!(finding.verdict, CheckVerdict::Agrees | CheckVerdict::NotApplicable)
        };
        CheckReport {
            passed: measures.has_begun() && findings.iter().all(is_sound),
            findings,
            links,
        }
    }
}
