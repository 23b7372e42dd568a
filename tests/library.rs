//! The library gives the command line's answers from values in memory.

use chipload::models::FitRequest;
use chipload::physics::{Grade, Material};
use chipload::{Answer, Charted, Code, Input, Objective, Spelling, Style, WithValues};
use serde_json::json;

use crate::support::{STEEL_JOB, steel_job};

const TESTS: &str = "vc,fz,life\n120,0.04,95\n180,0.07,24\n240,0.04,14\n150,0.09,30\n";

#[test]
fn values_in_memory_give_the_bits_of_files() {
    let sandbox = steel_job();
    sandbox.write("tests.csv", TESTS);
    sandbox.ok("calibrate tests.csv --job job.toml --out calibration.json");
    sandbox.ok("fit tests.csv --job job.toml --model taylor --out model.json");

    let job = chipload::job(STEEL_JOB).unwrap();
    let tests = Input::from_reader("tests", TESTS.as_bytes()).unwrap();
    let calibration = chipload::calibrate(&job, &tests).unwrap();
    let mut request = FitRequest::default();
    request.options.kind = "taylor".parse().unwrap();
    let model = chipload::fit(&job, &tests, &request).unwrap().model();
    let cards = job
        .clone()
        .with_material(&Material::built_in("304").unwrap())
        .with_grade(&Grade::built_in("coated").unwrap());
    for (job, flags) in [
        (
            job.clone().with_calibration(&calibration),
            "--calibration calibration.json",
        ),
        (job.clone().with_model(&model), "--model model.json"),
        (cards, "--material 304 --grade coated"),
    ] {
        let answer = chipload::optimize(&job, Objective::Time).unwrap();
        assert_eq!(
            answer.json(),
            sandbox.json(&format!("optimize job.toml {flags}")),
            "{flags}"
        );
        let mut style = Style::default();
        style.spelling = chipload::Spelling::Flag;
        assert_eq!(
            answer.text(style),
            sandbox.ok(&format!("optimize job.toml {flags}"))
        );
        assert!(
            answer
                .report(Style::default())
                .html()
                .contains("Speed and feed map")
        );
    }
}

#[test]
fn a_sweep_in_memory_has_a_dimension_for_each_axis() {
    let text = format!("{STEEL_JOB}[grid]\nae = [2, 12]\nvc = [100, 150, 200]\n");
    let arrays = chipload::sweep(&chipload::job(&text).unwrap()).unwrap();
    let [lives, statuses] = ["life_min", "status"].map(|name| arrays.get(name).unwrap());
    assert_eq!(lives.shape(), [1, 2, 3]);
    assert_eq!(
        arrays.axes[1],
        ("vc_m_min".to_owned(), vec![100.0, 150.0, 200.0])
    );
    assert_eq!(
        json!(lives[[0, 0, 2]]),
        steel_job().json("cut job.toml --ae 2 --vc 200")["life_min"]
    );
    assert!(lives[[0, 1, 0]].is_nan() && statuses[[0, 1, 0]] != 0.0);
}

#[test]
fn a_decision_serves_several_threads() {
    let optimization =
        chipload::optimize(&chipload::job(STEEL_JOB).unwrap(), Objective::Time).unwrap();
    let life_min = || {
        optimization.decisions[0]
            .optimize(Objective::Time)
            .unwrap()
            .best()
            .unwrap()
            .point
            .life_min
    };
    let lives = std::thread::scope(|scope| {
        [scope.spawn(life_min), scope.spawn(life_min)].map(|thread| thread.join().unwrap())
    });
    assert_eq!(lives, [optimization.best().unwrap().point.life_min; 2]);
}

#[test]
fn each_front_end_spells_a_setting_in_its_own_way() {
    let cut = chipload::cut(&chipload::job(STEEL_JOB).unwrap()).unwrap();
    let advice = cut
        .diagnostics()
        .iter()
        .find(|diagnostic| diagnostic.code() == Code::NotCalibrated)
        .unwrap();
    let error = chipload::cut(&chipload::Job::default()).unwrap_err();
    for (spelling, calibration, material) in [
        (Spelling::Flag, "--calibration", "--material"),
        (Spelling::Key, "`calibration`", "`material`"),
        (Spelling::Keyword, "calibration=", "material="),
    ] {
        assert!(advice.message(spelling).contains(calibration));
        assert!(error.advice(spelling).unwrap().contains(material));
    }
}
