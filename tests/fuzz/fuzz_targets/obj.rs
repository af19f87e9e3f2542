#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    bevy_freeform_fuzz::exercise("fuzz.obj", bytes);
});
