//! FreeCAD and Fusion tool files: good ones, faulty ones and damaged ones.

use std::io::{Cursor, Write};
use std::path::Path;

use chipload_io::Parameter::{CornerRadius, Diameter, LeadAngle, Rake, Stickout, Teeth};
use chipload_io::{Job, Shape, ToolLibrary};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

const BULL_NOSE: &str = r#"{"version": 2, "name": "Eighth", "shape": "C:\\Tools\\Bullnose.FCStd",
  "parameter": {"Diameter": "3,175 mm", "FlatRadius": "1087,5 μm", "Material": "HSS"}, "attribute": {}}"#;
const LIBRARY: &str = include_str!("../../../configs/tools.json");

fn parse(bytes: impl AsRef<[u8]>) -> chipload_io::Result<ToolLibrary> {
    ToolLibrary::parse(bytes.as_ref(), Path::new("tools"))
}

fn zipped(text: &str) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive
        .start_file("tools.json", zip::write::SimpleFileOptions::default())
        .unwrap();
    archive.write_all(text.as_bytes()).unwrap();
    archive.finish().unwrap().into_inner()
}

#[test]
fn a_library_is_picked_from_by_place_product_id_or_name() {
    let library = parse(LIBRARY).unwrap();
    assert_eq!(parse(zipped(LIBRARY)).unwrap(), library);
    for pick in ["2", "bn-500", "1/2 IN"] {
        let tool = library.pick(Some(pick)).unwrap();
        assert_eq!(tool.shape, Some(Shape::BullNose));
        assert_eq!(
            [Diameter, Teeth, Stickout].map(|p| tool.numbers.get(p).unwrap()),
            [12.7, 4.0, 50.8]
        );
    }
    assert_eq!(
        library.pick(Some("face")).unwrap().numbers.get(LeadAngle),
        Some(75.0)
    );
    for (pick, cause) in [
        (None, "5 tools could be meant"),
        (Some("end mill"), "3 tools could be meant"),
        (Some("6"), "no tool `6`"),
        (Some("drill"), "not a flat, bull-nose or ball end mill"),
    ] {
        let error = library.pick(pick).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_faulty_value_is_named_and_spoils_only_its_own_tool() {
    for (good, bad, cause) in [
        ("\"DC\": 10", "\"DC\": -10", "DC is -10"),
        ("\"NOF\": 3", "\"NOF\": 2.5", "NOF is 2.5"),
        ("\"DC\": 10", "\"DC\": 10, \"RE\": 6", "over half"),
        ("millimeters", "cubits", "unit"),
    ] {
        let library = parse(LIBRARY.replacen(good, bad, 1)).unwrap();
        assert!(
            library
                .pick(Some("1"))
                .unwrap_err()
                .to_string()
                .contains(cause),
            "{bad}"
        );
        assert!(library.pick(Some("2")).is_ok());
    }
}

#[test]
fn an_archive_past_the_limit_is_refused_unread() {
    let mut bytes = zipped(LIBRARY);
    let directory = bytes
        .windows(4)
        .rposition(|mark| mark == b"PK\x01\x02")
        .unwrap();
    bytes[directory + 24..directory + 28].copy_from_slice(&(3u32 << 29).to_le_bytes());
    assert!(parse(&bytes).unwrap_err().to_string().contains("1 GiB"));
    bytes[directory + 24..directory + 28].copy_from_slice(&100u32.to_le_bytes());
    assert!(parse(&bytes).unwrap_err().to_string().contains("damaged"));
}

#[test]
fn the_job_overrides_its_own_file_and_a_replacement_overrides_the_job() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("eighth.fctb");
    std::fs::write(&file, BULL_NOSE).unwrap();
    let text = "[tool]\nfile = 'eighth.fctb'\ndiameter = 4\nrake = 7";
    let mut job = Job::parse(text, &folder.path().join("job.toml")).unwrap();
    let (_, warnings) = job.load_tool().unwrap().unwrap();
    assert_eq!((job.get(Diameter), job.get(Teeth)), (Some(4.0), Some(2.0)));
    assert!(warnings[0].contains("no flutes") && job.grades == ["HSS"]);

    job.replace_tool(&file, None).unwrap();
    job.load_tool().unwrap();
    assert_eq!((job.get(Diameter), job.get(Rake)), (Some(3.175), Some(7.0)));
    assert!((job.get(CornerRadius).unwrap() - 0.5).abs() < 1e-12);
}

#[test]
#[ignore = "needs the files of other authors in CHIPLOAD_OUTSIDE_DATA"]
fn files_saved_by_the_programs_themselves() {
    let folder =
        std::env::var("CHIPLOAD_OUTSIDE_DATA").expect("CHIPLOAD_OUTSIDE_DATA names a folder");
    let folder = Path::new(&folder);
    for (file, pick, shape, diameter_mm, teeth) in [
        (
            "freecad_v1_ballend_decimal_comma.fctb",
            "1",
            Shape::Ball,
            2.5,
            Some(2.0),
        ),
        ("freecad_v2_5mm_Endmill.fctb", "1", Shape::Flat, 5.0, None),
        (
            "fusion_v1_carbide3d.json",
            "201",
            Shape::Flat,
            6.35,
            Some(3.0),
        ),
        (
            "fusion_presets_idc_excerpt.json",
            "bowl",
            Shape::BullNose,
            25.4,
            Some(2.0),
        ),
    ] {
        let library = ToolLibrary::read(&folder.join(file)).unwrap();
        let tool = library.pick(Some(pick)).unwrap();
        assert_eq!(
            (
                tool.shape,
                tool.numbers.get(Diameter),
                tool.numbers.get(Teeth)
            ),
            (Some(shape), Some(diameter_mm), teeth)
        );
    }
}

const SCRAPS: &[&str] = &[
    "", "0", "-", "9", "e308", ",", ".", "/0", "\"", "null", "[]", "{}", " in", "µ", "\u{0}",
    "\\u0000", "\u{7f}", "ÿÿ",
];

proptest! {
    // `PROPTEST_CASES=1000000` makes this a long fuzz run.
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_damaged_file_gives_an_error_or_possible_tools(
        mut bytes in select(vec![LIBRARY.into(), BULL_NOSE.into(), zipped(LIBRARY)]),
        edits in prop::collection::vec((any::<Index>(), 0..3usize, select(SCRAPS)), 1..4),
    ) {
        for (at, cut, scrap) in edits {
            let at = at.index(bytes.len() - cut);
            bytes.splice(at..at + cut, scrap.bytes());
        }
        let Ok(library) = parse(&bytes) else { return Ok(()) };
        for place in 1..=library.tools().len() {
            let Ok(tool) = library.pick(Some(&place.to_string())) else { continue };
            prop_assert!(tool.shape.is_some() && tool.numbers.iter().all(|(p, value)| p.check(value).is_ok()));
            prop_assert!(tool.numbers.get(Diameter).unwrap() >= 2.0 * tool.numbers.get(CornerRadius).unwrap_or(0.0));
        }
    }
}
