//! Tool libraries as shops have them.

use crate::support::{assert_close, assert_warns, codes, kept_files, repository};

const CUT: &str = "--material C45 --vc 100 --fz 0.02 --ap 2 --ae 1";

#[test]
fn the_tools_of_every_kind_of_library_can_be_picked() {
    let sandbox = kept_files();
    let library = repository("tests/inputs/as_kept/freecad_library/Library/shop.fctl");
    for (file, pick, diameter_mm, teeth) in [
        (library.as_str(), "T2", 10.0, 3.0),
        ("vendor_catalogue.csv", "A-250", 6.35, 3.0),
        ("vendor_catalogue.xlsx", "bull", 9.525, 4.0),
        ("linuxcnc_tool_table.tbl", "T2", 10.0, 2.0),
    ] {
        let tool = &sandbox.json(&format!("cut --tool '{file}' --pick {pick} {CUT}"))["tool"];
        assert_close(&tool["diameter_mm"], diameter_mm, 1e-9);
        assert_close(&tool["teeth"], teeth, 0.0);
    }
    sandbox.fails(
        &format!("cut --tool linuxcnc_tool_table.tbl --pick T3 {CUT}"),
        2,
        &["drill"],
    );
    assert_eq!(
        sandbox.json("tools stickout_attribute.fctb")["tools"][0]["stickout_mm"],
        16.0
    );
}

#[test]
fn a_shops_own_words_for_its_tools_are_understood() {
    let sandbox = kept_files();
    sandbox.write("t.csv", "Tool #,Description,Dia (in),Flute,Radius\n7,Rougher,1/2,4FL,.030\n3,BN EM,3/8,2,\n4,Ball bearing trim,1/2,2,\n5,Corner rounding end mill,1/2,2,\n");
    let tools = &sandbox.json("tools t.csv")["tools"];
    assert!(tools[0]["tool_number"] == 7 && tools[0]["teeth"] == 4);
    assert_close(&tools[0]["corner_radius_mm"], 0.762, 1e-9);
    assert!(
        tools[1]["shape"] == "ball" && tools[2]["shape"] == "flat" && tools[3]["shape"].is_null()
    );
    sandbox
        .write("t.csv", "name,Diameter (mm),flutes\nsmall,1/8,2\n")
        .fails(&format!("cut --tool t.csv {CUT}"), 2, &["fraction"]);
    sandbox.write("t.tbl", "T1 P1 D6 ;6mm flat\nT2 P2 D5 ;10mm flat\n");
    assert_warns(
        &sandbox.json(&format!("cut --tool t.tbl --pick T2 {CUT}")),
        "its comment says 10",
    );
    sandbox.write(
        "job.toml",
        "stock = { min = [0, 0, -9], max = [50, 50, 0] }",
    );
    for comment in [
        "1/2\" DIA. 2 FLUTE E.M.",
        "12.7 MM DIA 2 FLUTE",
        "END MILL TOOL - 1 DIA. OFF. - 1 LEN. - 1 TOOL DIA. - .5",
    ] {
        sandbox.write(
            "a.nc",
            format!("G20\n({comment})\nT1 M6\nG0 X-1 Y1 Z-.1\nG1 X1 F9\n"),
        );
        assert_close(
            &sandbox.json("program a.nc --job job.toml")["tools"][0]["diameter_mm"],
            12.7,
            1e-9,
        );
    }
}

#[test]
fn a_unit_or_a_grade_that_is_guessed_is_named() {
    let sandbox = kept_files();
    assert_warns(
        &sandbox.json(&format!("cut --tool freecad_default_material.fctb {CUT}")),
        "because the tool file says so",
    );
    sandbox.write("inch.tbl", "T7 P1 D0.25 ;3 flute\nT1 P2 D0.5\n");
    let cut = sandbox.json(&format!("cut --tool inch.tbl --pick T7 {CUT}"));
    assert_close(&cut["tool"]["diameter_mm"], 6.35, 1e-9);
    assert!(cut["tool"]["teeth"] == 3 && codes(&cut).contains(&"tool_file_guess"));
    sandbox
        .write(
            "bare.csv",
            "name,diameter,flutes\nsmall,0.125,2\nlarge,0.5,4\n",
        )
        .fails("tools bare.csv", 2, &["(in)"]);
    sandbox.write(
        "mixed.csv",
        "name,diameter (in),flutes,LOC\nsmall,1/8,2,0.5\n",
    );
    assert_close(
        &sandbox.json("tools mixed.csv")["tools"][0]["flute_length_mm"],
        12.7,
        1e-9,
    );
}
