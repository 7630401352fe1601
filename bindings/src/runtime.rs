//! The one runtime. Callers' threads only wait for it, and a panic on it becomes an error.

use std::time::Duration;

use once_cell::sync::OnceCell;
use tokio::runtime::{Builder, Runtime};
use tokio::sync::watch;
use tokio::task::{AbortHandle, JoinHandle};

use crate::error::{EvenstepError, Problem, Result};

pub(crate) fn runtime() -> Result<&'static Runtime> {
    static RUNTIME: OnceCell<Runtime> = OnceCell::new();
    let build = || {
        // With two, packets are still stamped on time while the other analyses.
        Builder::new_multi_thread()
            .worker_threads(2)
            .max_blocking_threads(8)
            .thread_keep_alive(Duration::from_secs(10))
            .thread_name("evenstep")
            .enable_all()
            .build()
    };
    RUNTIME.get_or_try_init(build).map_err(|error| EvenstepError::new(Problem::Internal, error))
}

async fn join<T>(task: JoinHandle<Result<T>>) -> Result<T> {
    task.await.map_err(|error| EvenstepError::new(Problem::Internal, error))?
}

struct AbortOnDrop(AbortHandle);

impl Drop for AbortOnDrop {
    fn drop(&mut self) {
        self.0.abort();
    }
}

/// Runs work that ends if its caller is cancelled.
pub(crate) async fn cancellable<T: Send + 'static>(
    work: impl Future<Output = Result<T>> + Send + 'static,
) -> Result<T> {
    let task = runtime()?.spawn(work);
    let _abort = AbortOnDrop(task.abort_handle());
    join(task).await
}

/// Waits for work, or gives nothing once an app has called `cancel`.
pub(crate) async fn unless<T>(
    cancelled: &watch::Sender<bool>,
    work: impl Future<Output = T>,
) -> Option<T> {
    let mut cancelled = cancelled.subscribe();
    tokio::select! {
        biased;
        _ = cancelled.wait_for(|&cancelled| cancelled) => None,
        result = work => Some(result),
    }
}

/// Runs work to its end, even if its caller is cancelled.
pub(crate) async fn to_the_end<T: Send + 'static>(
    work: impl Future<Output = Result<T>> + Send + 'static,
) -> Result<T> {
    join(runtime()?.spawn(work)).await
}

/// The same for work that blocks.
pub(crate) async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    join(runtime()?.spawn_blocking(work)).await
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_panic_is_an_error_and_the_runtime_lives_on() {
        let results: [Result<()>; 3] = [
            blocking(|| panic!("on purpose")).await,
            cancellable(async { panic!("on purpose") }).await,
            to_the_end(async { panic!("on purpose") }).await,
        ];
        for result in results {
            assert_eq!(result.unwrap_err().problem(), Problem::Internal);
        }
        assert_eq!(blocking(|| Ok(7)).await, Ok(7));
    }
}
