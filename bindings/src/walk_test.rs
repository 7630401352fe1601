//! Two-minute and six-minute walk tests.

use evenstep_core::assessment;

use crate::error::Result;
use crate::store::Store;

open_enum! {
    /// Which timed walk.
    TestKind = assessment::TestKind { TwoMinute, SixMinute, }
}

open_enum! {
    /// Why a test is not whole. Do not show the wearer its distance.
    TestFlaw = assessment::TestFlaw {
        NoSteps,
        StoppedEarly,
        /// Its app died.
        Interrupted,
        LostData,
        /// The feet's distances disagree, or an accelerometer ran out of range.
        DistanceInDoubt,
    }
}

closed_enum! {
    /// One test against another. `Same` means that noise could explain the difference.
    TestChange = assessment::Direction { Up, Same, Down, }
}

record! {
    /// What lies inside a test's time. `resultScreen` words it for the wearer.
    WalkTestResult = assessment::WalkTest {
        kind: TestKind,
        /// It needs an IMU.
        distance_m: Option<f64>,
        /// The mean speed, rests included.
        speed_mps: Option<f64>,
        /// Against the last stored test of this kind. Absent if there is none to compare it with.
        change: Option<TestChange>,
        flaw: Option<TestFlaw>,
        steps: i32,
        rests: i32,
        rest_s: f64,
    }
}

#[uniffi::export]
impl Store {
    /// The walk test to offer the wearer today, if one is due. Start it with `WalkOptions.test`.
    pub async fn due_test(&self) -> Result<Option<TestKind>> {
        self.read(|desk| desk.store.due_test(desk.now())).await
    }
}
