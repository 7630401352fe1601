//! UniFFI's generator, at the library's version.

fn main() {
    uniffi::uniffi_bindgen_main();
}
