//! Holds a sampler to its rate without knowing how long the walk will be. Integers only.

/// Quotas and credit are in sixteenths of a read.
pub(super) const READ: i64 = 16;
/// Larger readings count as this, so that no sum overflows.
pub(super) const MAX_READING: u32 = (1 << 24) - 1;
const RECENT_FRAMES: usize = 64;

/// Each loaded frame earns the quota, and every read is paid for, in swing too.
#[derive(Clone, Debug)]
pub(super) struct Budget {
    pub frame: u32,
    /// The highest load of late.
    pub peak: u32,
    pub credit: i64,
    /// The loads of recent frames that earned the quota, and 0 for the others.
    earners: [u32; RECENT_FRAMES],
}

impl Default for Budget {
    fn default() -> Budget {
        Budget { frame: 0, peak: 0, credit: 0, earners: [0; RECENT_FRAMES] }
    }
}

impl Budget {
    /// The reads that a loaded frame may have. The credit settles at a reserve for the next swing.
    pub fn allowance(&self, quota: i64) -> i64 {
        // The first steps, of which nothing is known, do not wait for it.
        let least = if (self.frame as usize) < RECENT_FRAMES { 3 * quota / 4 } else { quota / 4 };
        (quota / 3 + self.credit / 12).clamp(least, 2 * quota) / READ
    }

    /// Ends a frame, and says whether it was loaded.
    pub fn settle(&mut self, quota: i64, reads: i64, load: u32) -> bool {
        self.peak = (self.peak - (self.peak >> 13)).max(load);
        // Well above the tenth that evaluation counts from, since this load is only an estimate.
        let loaded_above = self.peak / 4;
        // What passed for load before the first real step did not earn anything after all.
        for earner in self.earners.iter_mut().filter(|load| (1..=loaded_above / 2).contains(*load))
        {
            *earner = 0;
            self.credit -= quota;
        }
        let is_loaded = load > loaded_above;
        self.earners[self.frame as usize % RECENT_FRAMES] = if is_loaded { load } else { 0 };
        self.credit += i64::from(is_loaded) * quota - reads * READ;
        // The lower limit forgives a long sit, so that the next walk is not starved.
        self.credit = self.credit.clamp(-256 * quota, 32 * quota);
        self.frame = self.frame.wrapping_add(1);
        is_loaded
    }
}
