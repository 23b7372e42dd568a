//! Chatter: tap tests as people save them, the limit in every command, and measured cuts.

use std::f64::consts::{PI, TAU};

use chipload::chatter::LobesRequest;
use chipload::decision::{CuttingData, Decision};
use chipload::{Input, Objective};
use serde_json::Value;

use crate::support::{Sandbox, assert_close, codes, outside};

const TOOL: &str = "[tool]\ndiameter = 10\nteeth = 2\nhelix = 0\n[cut]\nae = 5\n";
const MODE: &str = "[{ frequency = 922, damping = 0.011, stiffness = '1.34005e6 N/m' }]";
const COEFFICIENTS: &str = "kt = '600 MPa'\nkr = '200 MPa'\n";

fn job(x: &str) -> String {
    format!("material = '7075'\n{TOOL}[dynamics]\nx = {x}\ny = {MODE}\n{COEFFICIENTS}")
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// The mode of `MODE`, times `scale`·(iω)ⁿ, as `row` writes each frequency.
fn response(derivative: usize, scale: f64, row: impl Fn(f64, f64, f64) -> String) -> String {
    let line = |hz: f64| {
        let (real, imaginary) = (1.0 - (hz / 922.0).powi(2), -0.022 * hz / 922.0);
        let size = scale / (1.34005e6 * (real * real + imaginary * imaginary));
        let (real, imaginary) = (0..derivative)
            .fold((real * size, imaginary * size), |(re, im), _| {
                (-im * TAU * hz, re * TAU * hz)
            });
        row(hz, real, imaginary) + "\n"
    };
    (0..1500).map(|step| line(2.0 * f64::from(step))).collect()
}

fn plain(hz: f64, real: f64, imaginary: f64) -> String {
    format!("{hz} {real:e} {imaginary:e}")
}

fn uff(function: u32, data_type: u32, values: &str) -> String {
    let axis = |kind: u32| format!("{kind:>10}    0    0    0 NONE                 NONE\n");
    format!(
        "    -1\n    58\n{}{function:>5}         0    0         0       NONE         1   1       NONE         1   1\n         6      1500         1  0.00000e+00  2.00000e+00  0.00000e+00\n{}{values}    -1\n",
        "NONE\n".repeat(5),
        [18, data_type, 13, 0].map(axis).concat()
    )
}

/// The limits are those of data/chatter_benchmark.csv.
#[test]
fn the_benchmark_needs_no_material() {
    let sandbox = Sandbox::new();
    sandbox.write("job.toml", format!("{TOOL}[dynamics]\nx = [{{ frequency = '0.922 kHz', damping = '1.1%', mass = 0.03993 }}]\n{COEFFICIENTS}"));
    let report = sandbox.json("lobes job.toml --ae 5% --at 15000,25000");
    for (limit, expected) in report["limits"]
        .as_array()
        .unwrap()
        .iter()
        .zip([8.212_475, 2.911_724])
    {
        assert_close(&limit["ap_limit_mm"], expected, 1e-3);
        assert!(number(&limit["ap_safe_mm"]) < 0.8 * expected);
    }
}

#[test]
fn every_form_of_a_tap_test_gives_its_mode() {
    let sandbox = Sandbox::new();
    let values = |derivative| {
        response(derivative, 1.0, |_, real, imaginary| {
            format!("{real:20.11e}{imaginary:20.11e}")
        })
    };
    let polar = |hz: f64, real: f64, imaginary: f64| {
        format!(
            "{hz},{},{}",
            real.hypot(imaginary),
            imaginary.atan2(real).to_degrees()
        )
    };
    for (text, options) in [
        (response(0, 1.0, plain), ""),
        (
            response(0, 1e3, plain).replacen('\n', "\tFreq\tHz\tReal\tmm/N\tImag\tmm/N\r\n", 1),
            "",
        ),
        (
            "f [Hz];Re [µm/N];Im [µm/N]\n".to_owned()
                + &response(0, 1e6, plain).replace(' ', ";").replace('.', ","),
            "",
        ),
        (
            "frequency,magnitude (m/s)/N,phase\n".to_owned() + &response(1, 1.0, polar),
            "",
        ),
        (response(2, 1.0 / 9.806_65, plain), ", unit = 'g/N'"),
        (response(0, -1.0, plain), ", flip = true"),
        (
            response(0, 1.0, |hz, real, imaginary| plain(hz, real, -imaginary)),
            ", flip = true",
        ),
        (uff(4, 8, &values(0)), ""),
        (uff(4, 12, &values(2)), ""),
    ] {
        sandbox
            .write("tap.txt", &text)
            .write("job.toml", job(&format!("{{ file = 'tap.txt'{options} }}")));
        let modes = &sandbox.json("lobes job.toml --at 20000")["modes"][0];
        assert_eq!(modes.as_array().unwrap().len(), 1, "{}", &text[..100]);
        for (key, expected) in [
            ("frequency_hz", 922.0),
            ("damping", 0.011),
            ("stiffness_n_m", 1.34005e6),
        ] {
            assert_close(&modes[0][key], expected, 2e-3);
        }
    }
}

#[test]
fn a_faulty_tap_test_is_refused_with_its_cause() {
    let sandbox = Sandbox::new();
    sandbox.write("job.toml", job("'tap.txt'"));
    for (text, cause) in [
        (
            response(0, 1.0, |hz, real, imaginary| plain(hz, real, -imaginary)),
            "wrong sign",
        ),
        (response(0, -1.0, plain), "wrong sign"),
        (response(0, 1e3, plain), "unit"),
        (response(0, 1e6, plain), "unit"),
        (response(0, 1e-6, plain), "unit"),
        (response(1, 1.0, plain), "mobility"),
        (response(2, 1.0, plain), "accelerance"),
        (
            response(0, 1.0, |hz, real, _| format!("{hz} {real}")),
            "2 numbers",
        ),
        (
            response(0, 1.0, |hz, _, _| {
                plain(hz, (hz * hz).sin() * 1e-7, (hz * hz).cos() * 1e-7)
            }),
            "no resonance",
        ),
        (uff(9, 0, ""), "PSD"),
        (
            uff(4, 12, &" 1.0 2.0\n".repeat(1500)).replace(
                "12    0    0    0 NONE                 NONE",
                "12    0    0    0 NONE                 EU",
            ),
            "`EU/N` is not known",
        ),
        (uff(4, 8, " 1.0 2.0\n"), "cut short"),
    ] {
        sandbox
            .write("tap.txt", text)
            .fails("lobes job.toml", 2, &["tap.txt", cause]);
    }
    sandbox
        .write("job.toml", job(&MODE.replace("'1.34005e6 N/m'", "1.34")))
        .fails("lobes job.toml", 2, &["unit"]);
}

#[test]
fn no_point_of_a_dense_search_beats_the_optimum() {
    for ranges in [
        "rpm = [4000, 24000]\nap = [0.02, 10]",
        "rpm = [5000, 12000]\nap = [0.02, 0.25]",
        "rpm = [4000, 20000]\nap = [0.15, 0.15]",
    ] {
        let job = chipload::job(&format!(
            "{}[search]\n{ranges}\nfz = [0.05, 0.05]\n[limits]\nlife_min = 5",
            job(MODE)
        ))
        .unwrap();
        let decision = Decision::for_each_grade(&job).unwrap().remove(0);
        let (best, search) = (
            decision
                .optimize(Objective::Mrr)
                .unwrap()
                .best()
                .unwrap()
                .point
                .clone(),
            decision.search(),
        );
        let mut request = LobesRequest::default();
        let speed = |step: u32| {
            search.low.vc_m_min
                + (search.high.vc_m_min - search.low.vc_m_min) * f64::from(step) / 1500.0
        };
        request.at_rpm = (0..=1500).map(|step| 100.0 * speed(step) / PI).collect();
        let limits = chipload::lobes(&job, &request).unwrap().limits;
        let cuts = limits.iter().map(|limit| {
            CuttingData::new(
                PI * limit.rpm / 100.0,
                0.05,
                (0.999_999 * limit.ap_safe_mm).clamp(search.low.ap_mm, search.high.ap_mm),
                5.0,
            )
        });
        let densest = cuts
            .filter_map(|at| decision.problem().assess(&at))
            .filter(|point| point.is_feasible())
            .map(|point| point.mrr_cm3_min)
            .fold(0.0, f64::max);
        assert!(
            (0.9998..1.02).contains(&(best.mrr_cm3_min / densest)),
            "{ranges}: {} against {densest}",
            best.mrr_cm3_min
        );
    }
}

#[test]
fn a_recommendation_is_safe_and_a_deeper_cut_is_a_danger() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "job.toml",
        job(MODE) + "[stock]\nmin = [0, 0, -9]\nmax = [100, 50, 0]",
    );
    let best = sandbox.json("recommend job.toml --rpm-max 16000");
    assert!(
        best["binding"]
            .as_array()
            .unwrap()
            .contains(&"chatter".into())
    );
    let (rpm, feed) = (number(&best["rpm"]), number(&best["feed_mm_min"]));
    for (share, chatters) in [(0.99, false), (1.2, true)] {
        let ap_mm = share * number(&best["ap_mm"]);
        assert_eq!(
            codes(&sandbox.json(&format!(
                "cut job.toml --rpm {rpm} --feed {feed} --ap {ap_mm}"
            )))
            .contains(&"chatter"),
            chatters
        );
        sandbox.write(
            "a.nc",
            format!("S{rpm:.0} M3\nG0 X-20 Y50 Z-{ap_mm:.4}\nG1 X50 F{feed:.0}\n"),
        );
        assert_eq!(
            codes(&sandbox.json("program a.nc --job job.toml")).contains(&"chatter"),
            chatters
        );
    }
}

#[test]
fn without_dynamics_a_long_tool_is_said_to_be_unchecked() {
    let sandbox = Sandbox::new();
    let tool = "--material C45 --diameter 10 --teeth 4 --ae 2";
    for command in ["cut", "optimize", "recommend"] {
        for (cut, is_said) in [
            ("--ap 5", false),
            ("--ap 2 --stickout 6D", true),
            ("--ap 2D", true),
        ] {
            assert_eq!(
                codes(&sandbox.json(&format!("{command} {tool} {cut}")))
                    .contains(&"chatter_not_checked"),
                is_said
            );
        }
    }
    let report = sandbox.json(&format!(
        "lobes {tool} --stickout 50 --heard 2000 --rpm 11000 --rpm-max 12000"
    ));
    assert_eq!(
        (&report["speeds_to_try_rpm"][0], &report["optimum"]),
        (&10_000.0.into(), &Value::Null)
    );
    let depths: Vec<f64> = report["rough_depths"].as_array().unwrap()[1..]
        .iter()
        .map(|depth| number(&depth["ap_mm"]))
        .collect();
    assert!(depths.is_sorted_by(|a, b| a > b));
}

/// Carbide cuts Inconel 718 at 20 to 50 m/min, which is 127 to 318 rpm here.
#[test]
fn the_speeds_against_a_heard_chatter_suit_the_metal_and_the_machine() {
    let speeds = |line: &str| -> Vec<f64> {
        let report = Sandbox::new().json(&format!("lobes {line}"));
        report["speeds_to_try_rpm"]
            .as_array()
            .unwrap()
            .iter()
            .map(number)
            .collect()
    };
    let inconel =
        speeds("--material IN718 --diameter 50 --teeth 5 --ae 30 --heard 600 --machine vmc");
    assert!(
        inconel.len() == 6 && inconel.iter().all(|rpm| (127.0..318.0).contains(rpm)),
        "{inconel:?}"
    );
    let router = "--material 6061 --diameter 6 --teeth 3 --ae 6 --machine router";
    assert_eq!(
        speeds(&format!("{router} --heard 900")),
        [18_000.0, 9000.0, 6000.0]
    );
}

#[test]
fn modes_are_not_used_for_another_tool() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "job.toml",
        job(MODE).replace("teeth", "stickout = 40\nteeth"),
    );
    for flag in ["--stickout 100", "--diameter 6"] {
        sandbox.fails(
            &format!("recommend job.toml {flag}"),
            2,
            &["[dynamics] belongs to"],
        );
    }
}

#[test]
fn test_cuts_keep_the_width_that_the_file_gives() {
    let sandbox = Sandbox::new();
    let safe = |flags| {
        number(
            &sandbox.json(&format!("lobes job.toml --at 20000 {flags}"))["limits"][0]["ap_safe_mm"],
        )
    };
    sandbox.write("job.toml", job(MODE));
    let before = safe("");
    let cuts = format!(
        "rpm,ap,result\n{}15000,1,marginal\n",
        format!("20000,{},Stable\n", 2.0 * before).repeat(3)
    );
    sandbox
        .write("job.toml", job(MODE) + "tests = 'cuts.csv'")
        .write("cuts.csv", cuts);
    assert!(safe("") > 1.4 * before);
    assert_eq!(
        sandbox.json("lobes job.toml --at 20000 --ae 1")["tests"][0]["ae_mm"],
        5.0
    );
    sandbox
        .write("cuts.csv", "rpm,ap,result\n9000,1,loud\n")
        .fails("lobes job.toml", 2, &["line 2", "loud"]);
}

#[test]
#[ignore = "needs the tap tests of other authors in CHIPLOAD_OUTSIDE_DATA"]
fn a_real_tap_test_gives_its_first_mode_from_both_files() {
    let sandbox = Sandbox::new();
    let with = |name: &str| {
        sandbox.write(
            "job.toml",
            job(&format!("'{}'", outside(&format!("chatter/{name}")))),
        )
    };
    let [text, uff] = ["ubc_tooltip_measured.txt", "ubc_tooltip_as_uff58.uff"]
        .map(|name| with(name).json("lobes job.toml --at 9000")["modes"].clone());
    assert_close(&text[0][0]["frequency_hz"], 1074.0, 0.02);
    assert_eq!(text, uff);
    with("cutpro_synth_X.frf").ok("lobes job.toml --at 9000");
    with("cutpro_synth_wrong_sign_X.frf").fails("lobes job.toml", 2, &["wrong sign"]);
    with("pyuff_sample_dataset58_psd.uff").fails("lobes job.toml", 2, &["PSD"]);
}

/// The cuts and the modes of Hajdu et al. (2020). `--nocapture` shows the figures of docs/chatter.md.
#[test]
#[ignore = "needs the cuts of other authors in CHIPLOAD_OUTSIDE_DATA"]
fn measured_cuts_chatter_only_above_the_safe_depth() {
    let text = std::fs::read_to_string(outside("chatter/hajdu2020_cuts.csv")).unwrap();
    let mut lines: Vec<&str> = text
        .lines()
        .skip(1)
        .filter(|line| !line.contains("marginal"))
        .collect();
    let cell =
        |line: &str, index: usize| line.split(',').nth(index).unwrap().parse::<f64>().unwrap();
    // For the nominal, the likely and the safe depth: the stable cuts above it, and the chattering cuts below it.
    let misses = |known: &[&str], rest: &[&str]| {
        let mut job = chipload::job(
            "tool = { diameter = 16, teeth = 2, helix = 0 }\ncut = { ae = 8 }\n[dynamics]\nkt = 1095\nkr = 176
             x = [{ frequency = 782.7, damping = 0.0184, stiffness = 6.5616e6 }]\ny = [{ frequency = 752.8, damping = 0.0186, stiffness = 4.8852e6 }]",
        )
        .unwrap();
        let tests = job.attach(Input::from_bytes(
            "cuts.csv",
            format!("rpm,ap,result\n{}", known.join("\n")),
        ));
        job.dynamics.as_mut().unwrap().tests = (!known.is_empty()).then_some(tests);
        let mut request = LobesRequest::default();
        request.at_rpm = rest.iter().map(|line| cell(line, 0)).collect();
        let mut misses = [[0_u32; 2]; 3];
        for (line, limit) in rest
            .iter()
            .zip(chipload::lobes(&job, &request).unwrap().limits)
        {
            for (count, limit_mm) in
                misses
                    .iter_mut()
                    .zip([limit.ap_limit_mm, limit.ap_likely_mm, limit.ap_safe_mm])
            {
                count[usize::from(line.contains("chatter"))] +=
                    u32::from(line.contains("chatter") == (cell(line, 1) < limit_mm));
            }
        }
        misses
    };
    let [nominal, _, safe] = misses(&[], &lines);
    println!(
        "of 82 stable and 36 chattering cuts, the nominal limit misses {nominal:?}, and the safe depth {safe:?}"
    );
    assert!(lines.len() == 118 && (28..=34).contains(&(nominal[0] + nominal[1])) && safe[1] <= 3);
    let (mut seed, mut draws) = (15_u64, Vec::new());
    for _ in 0..101 {
        for index in 0..20 {
            seed = seed
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1_442_695_040_888_963_407);
            lines.swap(index, index + (seed >> 33) as usize % (118 - index));
        }
        draws.push(misses(&lines[..20], &lines[20..]));
    }
    let median = |count: &dyn Fn(&[[u32; 2]; 3]) -> u32| {
        let mut counts: Vec<_> = draws.iter().map(count).collect();
        counts.sort_unstable();
        counts[50]
    };
    let [likely, safe] = [1, 2]
        .map(|depth| 100.0 - f64::from(median(&|draw| draw[depth][0] + draw[depth][1])) / 0.98);
    println!(
        "after 20 cuts, the likely limit is right for {likely:.1} % of the rest, and the safe depth for {safe:.0} %, with {} chattering cuts below it",
        median(&|draw| draw[2][1])
    );
    assert!(likely >= 80.0);
}
