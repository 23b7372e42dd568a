//! Volumes and engagements that follow from geometry.

use std::f64::consts::PI;

use chipload_nc::{Blank, Cutter, Entry, Machined, Patch, Program, Side, Tooling, machine};

fn flat() -> Cutter {
    Cutter::mill(10.0, 0.0, 90.0, 0.0)
}

fn block() -> Blank {
    Blank::of_box([[-50.0, -50.0, -20.0], [50.0, 50.0, 0.0]]).unwrap()
}

fn run_in(blank: &Blank, cutter: Cutter, compensation_mm: f64, text: &str) -> (Program, Machined) {
    let program = Program::read(format!("F100|{text}").replace('|', "\n").as_bytes()).unwrap();
    let mut tool = Tooling::default();
    (tool.cutter, tool.is_mill, tool.compensation_mm) = (Some(cutter), true, compensation_mm);
    let machined = machine(&program, &[tool], blank, |_| ()).unwrap();
    (program, machined)
}

fn run(cutter: Cutter, text: &str) -> (Program, Machined) {
    run_in(&block(), cutter, 0.0, text)
}

/// The contact in the middle half of the last move.
fn last_patches((program, machined): &(Program, Machined)) -> Vec<Patch> {
    let is_meant = |sample: &&chipload_nc::Sample| {
        sample.step as usize == program.moves.len() - 1
            && sample.span[0] > 0.25
            && sample.span[1] < 0.75
    };
    machined
        .samples
        .iter()
        .filter(is_meant)
        .map(|sample| sample.patches[0].unwrap())
        .collect()
}

#[track_caller]
fn assert_near(value: impl Into<f64>, expected: f64, tolerance: f64) {
    let value = value.into();
    assert!(
        (value / expected - 1.0).abs() < tolerance,
        "{value} is not {expected}"
    );
}

#[test]
fn slots_rings_and_ramps_remove_their_volumes() {
    let across = "G0 X-60 Y0.13 Z-3|G1 X60";
    for (cutter, text, volume_mm3) in [
        (flat(), across, 3000.0),
        (
            flat(),
            "G0 X0 Y0 Z1|G1 Z-2|X18 Y24",
            2.0 * (300.0 + 25.0 * PI),
        ),
        (flat(), "G0 X20 Y0 Z1|G1 Z-2|G2 I-20", 2.0 * PI * 400.0),
        (flat(), "G0 X-20 Y0 Z0|G1 X20 Z-4", 800.0 + 100.0 * PI),
        (flat(), "G0 X0 Y0 Z1|G1 Z-30", 500.0 * PI),
        (
            Cutter::mill(10.0, 5.0, 90.0, 0.0),
            across,
            100.0 * (25.0 * 0.4_f64.acos() - 2.0 * 21_f64.sqrt()),
        ),
        (
            Cutter::mill(10.0, 2.0, 90.0, 0.0),
            across,
            100.0 * (30.0 - 8.0 + 2.0 * PI),
        ),
        (
            Cutter::mill(40.0, 0.0, 45.0, 6.0),
            across,
            100.0 * 3.0 * 43.0,
        ),
    ] {
        assert_near(run(cutter, text).1.removed_mm3, volume_mm3, 0.005);
    }
}

#[test]
fn a_narrow_cut_is_measured_within_a_cell() {
    for angle_deg in [0.0_f64, 17.0, 45.0] {
        let (sin, cos) = angle_deg.to_radians().sin_cos();
        let pass = |left_mm: f64| {
            format!(
                "G0 Z1|X{} Y{}|G1 Z-4|X{} Y{}",
                -30.0 * cos - left_mm * sin,
                left_mm * cos - 30.0 * sin,
                30.0 * cos - left_mm * sin,
                left_mm * cos + 30.0 * sin
            )
        };
        for (left_mm, side) in [(0.5, Side::Left), (-0.5, Side::Right)] {
            for patch in last_patches(&run(flat(), &format!("{}|{}", pass(0.0), pass(left_mm)))) {
                assert_near(patch.ae_mm, 0.5, 0.01);
                assert_eq!((patch.ap_mm, patch.side), (4.0, side));
            }
        }
    }
}

/// A tool of radius r on a circle of radius p, in a bore of radius p + r − ae: cos φ = ((p + r − ae)² − p² − r²)/(2·p·r).
#[test]
fn an_inside_corner_raises_the_engagement() {
    for patch in last_patches(&run(flat(), "G0 X4 Y0 Z1|G1 Z-4|G3 I-4|G1 X5|G3 I-5")) {
        assert_near(
            (1.0 - patch.ae_mm / 5.0).acos(),
            ((81.0 - 25.0 - 25.0) / 50.0_f64).acos(),
            0.02,
        );
    }
}

#[test]
fn a_step_in_the_stock_gives_each_height_its_own_arc() {
    let (_, machined) = run(flat(), "G0 X-60 Y7 Z-3|G1 X60|G0 Y0 Z-4|G1 X0");
    let [right, left] = machined.samples.last().unwrap().patches.map(Option::unwrap);
    assert_eq!([right.ap_mm, left.ap_mm], [1.0, 4.0]);
    assert_near(right.ae_mm, 3.0, 0.01);
    assert_near(left.ae_mm, 7.0, 0.01);
}

#[test]
fn a_ball_end_cuts_its_step_over() {
    for patch in last_patches(&run(
        Cutter::mill(10.0, 5.0, 90.0, 0.0),
        "G0 X-60 Y0 Z-1|G1 X60|G0 Y1|G1 X-60",
    )) {
        assert_near(patch.ae_mm, 1.0, 0.05);
        assert_near(patch.ap_mm, 1.0, 0.01);
    }
}

#[test]
fn plunges_ramps_and_collisions_are_told_apart() {
    let (program, machined) = run(flat(), "G0 X0 Y0 Z5|G1 Z-1|X20 Z-2|X30|G0 Z5|X0|Z-0.5|Y20");
    let mut entries: Vec<Entry> = machined.samples.iter().map(|sample| sample.entry).collect();
    entries.dedup();
    assert_eq!(
        entries,
        [Entry::Air, Entry::Plunge, Entry::Ramp, Entry::Side]
    );
    assert_eq!(
        Vec::from_iter(machined.collisions),
        [program.moves.last().unwrap().line]
    );
}

/// The tool runs outside a square of 96 mm, so it takes a rim of 2 mm off the block.
#[test]
fn the_control_can_shift_the_tool_by_its_radius() {
    let text = "G0 X-70 Y-70 Z-1|G41 G1 X-48 Y-60|Y48|X48|Y-48|X-60|G40 X-70 Y-70";
    assert_near(
        run_in(&block(), flat(), 5.0, text).1.removed_mm3,
        1e4 - 96.0 * 96.0,
        0.01,
    );
}

/// A wedge that rises from z −10 at y −50 to 0 at y 50.
#[test]
fn an_stl_file_gives_the_stock_its_heights() {
    let facet = |corners: [&str; 3]| {
        format!(
            "facet normal 0 0 1\nouter loop\nvertex {}\nendloop\nendfacet\n",
            corners.join("\nvertex ")
        )
    };
    let stl = format!(
        "solid a\n{}{}endsolid a\n",
        facet(["-50 -50 -10", "50 -50 -10", "50 50 0"]),
        facet(["-50 -50 -10", "50 50 0", "-50 50 0"])
    );
    let blank = Blank::of_stl(stl.as_bytes(), 1.0).unwrap();
    assert_near(
        run_in(&blank, flat(), 0.0, "G0 X-60 Y0 Z-9|G1 X60")
            .1
            .removed_mm3,
        4000.0,
        0.01,
    );
}
