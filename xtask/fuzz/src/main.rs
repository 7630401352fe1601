//! libFuzzer's entry point. FUZZ_PARSER names the parser.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    evenstep_fuzz::parse(&std::env::var("FUZZ_PARSER").unwrap_or_default(), bytes);
});
