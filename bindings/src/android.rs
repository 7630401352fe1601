//! Gives btleplug the JVM, which UniFFI's calls through JNA do not bring with them, and asks Kotlin
//! for the state of Bluetooth, which btleplug cannot tell on Android.

use std::sync::OnceLock;

use evenstep_core::link::LinkError;
use jni::errors::LogErrorAndDefault;
use jni::objects::{Global, JClass};
use jni::{EnvUnowned, JavaVM, jni_sig, jni_str};

use crate::error::{EvenstepError, Problem, Result};

/// `org.evenstep.Btleplug`, once btleplug has started. Rust's threads could not find it by name.
static CLASS: OnceLock<Global<JClass<'static>>> = OnceLock::new();

/// `org.evenstep.Btleplug.start`. A failure or a panic is logged, and shows in [`check_started`].
#[allow(unsafe_code, reason = "the JVM finds the function by this name")]
#[unsafe(no_mangle)]
extern "system" fn Java_org_evenstep_Btleplug_start<'call>(
    mut env: EnvUnowned<'call>,
    class: JClass<'call>,
) {
    env.with_env(|env| -> jni::errors::Result<()> {
        match btleplug::platform::init(env) {
            Ok(()) => drop(CLASS.set(env.new_global_ref(&class)?)),
            Err(error) => log::error!("btleplug did not start: {error}"),
        }
        Ok(())
    })
    .resolve::<LogErrorAndDefault>();
}

/// btleplug would panic if it were used first.
pub(crate) fn check_started() -> Result<()> {
    let detail = "btleplug has not started: call Context.bluetoothRadio(), and keep its classes";
    CLASS.get().map(drop).ok_or_else(|| EvenstepError::new(Problem::BluetoothAbsent, detail))
}

/// The numbers are those of `Btleplug.status` in Android.kt.
pub(crate) fn status() -> Result<(), LinkError> {
    let class = CLASS.get().ok_or(LinkError::BluetoothAbsent)?;
    let status = JavaVM::singleton().and_then(|vm| {
        vm.attach_current_thread(|env| {
            env.call_static_method(class, jni_str!("status"), jni_sig!("()I"), &[])?.i()
        })
    });
    match status.map_err(|error| LinkError::Failed(error.to_string()))? {
        0 => Ok(()),
        1 => Err(LinkError::BluetoothOff),
        2 => Err(LinkError::PermissionDenied),
        _ => Err(LinkError::BluetoothAbsent),
    }
}
