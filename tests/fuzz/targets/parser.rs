#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| tablog_fuzz::parser::check(&tablog_fuzz::text(bytes)));
