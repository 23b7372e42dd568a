//! No text makes the reader panic, and new feeds never change the moves that are read.

#![no_main]

use chipload_nc::{FeedChange, Program, with_feeds};

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    let Ok(program) = Program::read(text) else {
        return;
    };
    assert!(program.moves.iter().all(|step| step.time_min().is_finite()));
    let change = |index| {
        let (until, feed_mm_min) = (1.0, 254.0);
        (index, vec![FeedChange { until, feed_mm_min }])
    };
    let changes = (0..program.moves.len()).step_by(2).map(change).collect();
    if let Ok(again) = Program::read(&with_feeds(text, &program, &changes)) {
        let paths = |program: &Program| Vec::from_iter(program.moves.iter().map(|step| step.path));
        assert_eq!(paths(&again), paths(&program));
    }
});
