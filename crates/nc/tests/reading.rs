//! Lengths and times that follow from the drawing, and what is refused.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use chipload_nc::{FeedChange, Program, with_feeds};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn read(text: &str) -> Program {
    Program::read(text.replace('|', "\n").as_bytes()).unwrap()
}

fn length_and_time(program: &Program) -> [f64; 2] {
    [
        program.feed_moves().map(|step| step.path.length_mm()).sum(),
        program.feed_moves().map(|step| step.time_min()).sum(),
    ]
}

#[test]
fn lengths_follow_from_the_drawing() {
    for (text, length_mm, feed_mm_min) in [
        ("O1000 PART|G110 G0 X0 Y0 Z0|G1 X4 F100", 4.0, 100.0),
        (
            "G71 G0 X0 Y0 Z0|CYCLE800(1,\"\",0,57,0,0,0,0,0,0,0,0,0,1,,1)|G1 X4 F100",
            4.0,
            100.0,
        ),
        (
            "BEGIN PGM A MM|FN 0: Q1 =+50|Q50=100|L X+0,5 Y0 Z0 FMAX|L X+4 FQ50|L M140 MB MAX",
            3.5,
            100.0,
        ),
        ("G0X0Y0Z0|g1x3.y4f100|X.5", 7.5, 100.0),
        ("G20 G0 X0 Y0 Z0|G91 G1 X1 F10|X1", 50.8, 254.0),
        ("G0 X10 Y0 Z0|G2 I-10 F100", 20.0 * PI, 100.0),
        (
            "G0 X10 Y0 Z0|G3 X0 Y10 R10 F100|G3 X10 Y0 R-10",
            20.0 * PI,
            100.0,
        ),
        (
            "G0 X10 Y0 Z0|G18 G2 X0 Z10 I-10 F100|G19 G2 Y10 Z0 K-10",
            10.0 * PI,
            100.0,
        ),
        (
            "G0 X11 Y0 Z0|G90.1 G3 Z-3 I1 J0 P2 F100",
            (40.0 * PI).hypot(3.0),
            100.0,
        ),
        ("G0 X0 Y0 Z0 S1000|G95 G1 X10 F0.1|G93 X30 F5", 30.0, 100.0),
        (
            "G0 Z9|G99 G81 X1 Y1 Z-4 R1 F100|G91 X5 Z-5 R-8 L2|G80",
            15.0,
            100.0,
        ),
        (
            "#1=2|#2=[#1+3]*2|G0 X0 Y0 Z0|M98 P7 L3|M30|O7|G91 G1 X-#2 F100|M99",
            30.0,
            100.0,
        ),
        (
            "DEF REAL _F=100|G710 G0 X10 Y0 Z0|G3 X0 Y10 CR=10 F=_F|G1 X=IC(5)|G4 F2|X15",
            5.0 * PI + 15.0,
            100.0,
        ),
        (
            "G710 G0 X0 Y0 Z9 F100|MCALL CYCLE81(9,0,2,-5)|X5|X9|MCALL|X20",
            14.0,
            100.0,
        ),
        (
            "0 BEGIN PGM A MM|1 L X+10 Y+0 Z+0 FMAX|2 CC X+0 Y+0|3 C X+0 Y+10 DR+ F100|4 L IX-5|5 CR X-5 Y+20 R+5 DR-|6 END PGM A MM",
            10.0 * PI + 5.0,
            100.0,
        ),
    ] {
        let [length, time] = length_and_time(&read(text));
        assert!(
            (length - length_mm).abs() < 1e-9 && (time - length_mm / feed_mm_min).abs() < 1e-9,
            "{text}: {length} mm in {time} min"
        );
    }
}

#[test]
fn what_is_not_modelled_or_past_a_limit_is_refused_with_its_line() {
    for (text, line, words) in [
        ("G1 X1 F9|A90", 2, "rotary axis A"),
        ("G0 X5 Y5 Z0|G91 G3 I3 Z-1 L5 F9", 2, "L repeats"),
        ("BEGIN PGM A MM|Q1=5*Q2|L X5 FQ1", 3, "Q1"),
        ("G0 X0|G68 R45", 2, "G68"),
        ("#1=0|WHILE [#1 LT 3] DO1", 2, "WHILE"),
        ("o100 repeat [3]", 1, "REPEAT"),
        ("G1 X#5021 F9", 1, "#5021"),
        ("G0 X5|G1 X9", 2, "feed"),
        ("G0 X10 Y5|G2 X5 Y10 I5 J5 F9", 2, "G90.1"),
        ("M98 P9", 1, "O9"),
        ("O1|M98 P1", 2, "nested"),
        ("M98 P1 L10000|O1", 1, "9999"),
        ("M98 P1 L9999|M30|O1|M98 P2 L9999|M99|O2|M99", 6, "4000000"),
        ("G710|CYCLE800(1,\"T\",0,57,0,0,0,30)", 2, "CYCLE800"),
        ("G710 G0 X0 Y0|G1 X9 F100 FB=3000", 2, "FB"),
        ("BEGIN PGM A MM|RND R5", 2, "RND"),
    ] {
        let error = Program::read(text.replace('|', "\n").as_bytes()).unwrap_err();
        assert!(
            error.line.abs_diff(line) <= u32::from(words == "4000000")
                && error.cause.contains(words),
            "{text}: {error}"
        );
    }
}

#[test]
fn a_new_feed_ends_where_a_move_keeps_its_own() {
    let text = "G0X0Y0Z0\r\nG1X10.F100.(cut)\r\nY5.\r\nX0\r\nG81Z-1R0\r\n";
    let feed = |until, feed_mm_min| FeedChange { until, feed_mm_min };
    let changes = BTreeMap::from([
        (1, vec![feed(0.25, 200.0), feed(1.0, 80.0)]),
        (3, vec![feed(1.0, 150.0)]),
    ]);
    let written = with_feeds(
        text.as_bytes(),
        &Program::read(text.as_bytes()).unwrap(),
        &changes,
    );
    assert_eq!(
        String::from_utf8(written).unwrap(),
        "G0X0Y0Z0\r\nG1 X2.5 F200.\r\nG1X10.F80.(cut)\r\nY5. F100.\r\nX0 F150.\r\nF100.\r\nG81Z-1R0\r\n"
    );
}

#[test]
fn a_new_feed_does_not_outlive_the_moves_that_are_known() {
    let changes = BTreeMap::from([(
        1,
        vec![FeedChange {
            until: 1.0,
            feed_mm_min: 150.0,
        }],
    )]);
    for rest in [
        "",
        "\nM99",
        "\nG53 G1 Z0",
        "\nG53 G1 Z0\nG0 Z5\nG1 X0",
        "\nG91 G28 Z0\nG90 G0 X5\nG1 Z-5",
    ] {
        let text = format!("G0 X0 Y0 Z-5\nG1 X9 F100.{rest}");
        let written = with_feeds(text.as_bytes(), &read(&text), &changes);
        assert_eq!(
            String::from_utf8(written).unwrap().trim_end(),
            format!("G0 X0 Y0 Z-5\nG1 X9 F150.\nF100.{rest}")
        );
    }
}

#[test]
fn a_move_is_split_only_from_a_certain_start() {
    let last = |text: &str| read(&format!("{text}|G1 X50 Y20")).moves.pop().unwrap();
    assert!(last("G0 X0 Y0 F9|G43 H1 Z0|/M8").can_be_split());
    for start in [
        "G0 Z0 F9",
        "G0 X0 Y0 Z0 F9|G41 G1 X5 Y5|G40",
        "G0 X0 Y0 Z0 F9|/Y10",
        "G0 X0 Y0 Z0 F9|G55 Z0",
        "G0 X0 Y0 Z0 F9|G43 H2",
        "#1=5|G0 X#1 Y0 Z0 F9",
    ] {
        assert!(!last(start).can_be_split(), "{start}");
    }
    assert!(!last("G0 X0 Y0 Z0 F9|/F2000").can_change_feed());
    assert!(!last("#1=90|G0 X0 Y0 Z0 F#1").can_change_feed());
    assert!(!read("#1=90|G0 X0 Y0 Z0 F9|G1 X#1").moves[1].can_be_split());
}

#[test]
fn any_comment_marks_a_finishing_pass_until_one_says_roughing() {
    for (text, finishes) in [
        ("(OP 2)|(FINISH WALL)|(-----)|G1 X9", true),
        ("(FIN PROFILE)|G1 X9", true),
        ("(DEFINE FINS)|G1 X9", false),
        ("G0 X5 (Schlichten)|G1 X9", true),
        ("(FINISH)|G1 X5|G0 Z9|(PASS 2 THROUGH)|G1 X9", true),
        ("G710|MSG(\"Finish wall\")|G1 X9", true),
        ("(FINISH)|G1 X5|(ROUGH POCKET)|G1 X9", false),
        ("(FINISH)|G1 X5|T2 M6|G1 X9 Z0", false),
    ] {
        let program = read(&format!("G0 X0 Y0 Z0 F9|G1 X1|{text}"));
        assert_eq!(
            program.moves.last().unwrap().is_finishing,
            finishes,
            "{text}"
        );
    }
    assert!(read("BEGIN PGM A MM|L X0 Y0 Z0 FMAX|8 * - FINISH|L X9 F9").moves[1].is_finishing);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(14), failure_persistence: None, ..Default::default() })]

    #[test]
    fn every_move_runs_at_its_new_feed_or_else_its_own(
        blocks in prop::collection::vec((prop::sample::select(&["G1 X{}", "G1 Y{} F300", "F250", "G0 Z{}", "G2 I{}", "G91 G1 X{}|G90", "M98 P1", "G1 X{} F#1", "G81 X{} Z-1 R1|G80"][..]), 1..50_u32, prop::option::of(1..9_u32)), 1..20),
    ) {
        let body: Vec<String> = blocks.iter().map(|(block, value, _)| block.replace("{}", &value.to_string())).collect();
        let text = format!("#1=77|G0 X0 Y0 Z5 F100|{}|M30|O1|G1 Y-3|Y-4|M99", body.join("|")).replace('|', "\n");
        let before = read(&text);
        let wanted = |index: usize| blocks[index % blocks.len()].2.map(|hundreds| 100.0 * f64::from(hundreds));
        let changes = (0..before.moves.len()).filter_map(|index| Some((index, vec![FeedChange { until: 1.0, feed_mm_min: wanted(index)? }]))).collect();
        let after = Program::read(&with_feeds(text.as_bytes(), &before, &changes)).unwrap();
        prop_assert_eq!(after.moves.len(), before.moves.len());
        for (index, (old, new)) in before.moves.iter().zip(&after.moves).enumerate() {
            prop_assert_eq!((new.path, new.feed_mm_min), (old.path, wanted(index).filter(|_| old.can_change_feed()).unwrap_or(old.feed_mm_min)));
        }
    }
}
