//! btleplug needs the JVM, which UniFFI's calls through JNA do not bring with them.

use std::sync::atomic::{AtomicBool, Ordering};

use jni::EnvUnowned;
use jni::errors::LogErrorAndDefault;
use jni::objects::JClass;

use crate::error::{EvenstepError, Problem, Result};

static IS_STARTED: AtomicBool = AtomicBool::new(false);

/// `org.evenstep.Btleplug.start`. A failure or a panic is logged, and shows in [`check_started`].
#[allow(unsafe_code, reason = "the JVM finds the function by this name")]
#[unsafe(no_mangle)]
extern "system" fn Java_org_evenstep_Btleplug_start<'call>(
    mut env: EnvUnowned<'call>,
    _class: JClass<'call>,
) {
    env.with_env(|env| -> jni::errors::Result<()> {
        match btleplug::platform::init(env) {
            Ok(()) => IS_STARTED.store(true, Ordering::Release),
            Err(error) => log::error!("btleplug did not start: {error}"),
        }
        Ok(())
    })
    .resolve::<LogErrorAndDefault>();
}

/// btleplug would panic if it were used first.
pub(crate) fn check_started() -> Result<()> {
    let detail = "btleplug has not started: call Context.bluetoothRadio(), and keep its classes";
    match IS_STARTED.load(Ordering::Acquire) {
        true => Ok(()),
        false => Err(EvenstepError::new(Problem::BluetoothAbsent, detail)),
    }
}
