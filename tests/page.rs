//! The interactive page: its answers, and the guards of its server. `.ci/check_page.py` drives it in a browser.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

use crate::support::{Sandbox, assert_close, repository};

fn form(job: &str, fields: Value) -> Value {
    let mut all = json!({ "material": "4140", "diameter": "10", "teeth": "4", "strategy": "side" });
    all.as_object_mut()
        .unwrap()
        .extend(fields.as_object().unwrap().clone());
    json!({ "job": job, "units": "metric", "fields": all })
}

fn ask(form: &Value, action: Value) -> Value {
    chipload::page::respond(
        json!({ "form": form, "action": action })
            .to_string()
            .as_bytes(),
    )
}

fn open(form: &Value, name: &str, text: &str) -> Value {
    ask(
        form,
        json!({ "open": { "name": name, "bytes": text.bytes().map(char::from).collect::<String>() } }),
    )
}

fn assert_optimize_agrees(reply: &Value) {
    let (sandbox, answer) = (Sandbox::new(), &reply["answer"]);
    let best = sandbox
        .write(
            "job.toml",
            answer["job"].as_str().unwrap_or_else(|| panic!("{reply}")),
        )
        .json("optimize job.toml");
    for key in ["rpm", "feed_mm_min"] {
        assert_close(&best[key], answer[key].as_f64().unwrap(), 0.005);
    }
}

#[test]
fn optimize_answers_a_saved_job_as_the_page_does() {
    for fields in [
        json!({}),
        json!({ "material": "6061", "machine": "router", "diameter": "1/4 in", "teeth": "2", "strategy": "slot" }),
        json!({ "material": "6061", "strategy": "adaptive" }),
        json!({ "material": "H13", "hardness": "52 HRC", "shape": "ball", "strategy": "finish" }),
        json!({ "material": "Ti6Al4V", "stickout": "6D", "machine": "vmc", "life": "30" }),
        json!({ "diameter": "63", "machine": "knee-mill", "strategy": "face" }),
        json!({ "ap": "8", "ae": "50%", "power_max": "1" }),
    ] {
        assert_optimize_agrees(&ask(&form("", fields), Value::Null));
    }
}

#[test]
fn pasted_tests_narrow_the_life_and_stay_in_the_job() {
    let (form, spread) = (form("", json!({})), |reply: &Value| {
        reply["answer"]["life_min"][2].as_f64().unwrap()
            / reply["answer"]["life_min"][0].as_f64().unwrap()
    });
    let after = ask(
        &form,
        json!({ "tests": "vc\tfz\tlife\r\n90\t0,05\t210\r\n130\t0,06\t70\r\n170\t0,04\t38\r\n" }),
    );
    assert!(
        spread(&after) < 0.2 * spread(&ask(&form, Value::Null)),
        "{after}"
    );
    assert_optimize_agrees(&after);
    let loaded = open(&form, "job.toml", after["answer"]["job"].as_str().unwrap());
    assert_close(
        &loaded["answer"]["rpm"],
        after["answer"]["rpm"].as_f64().unwrap(),
        1e-3,
    );
}

#[test]
fn other_units_change_neither_the_cut_nor_the_rest_of_the_job() {
    let job = "units = 'inch'\nmaterial = 1018 # from stock\n[tool]\ndiameter = 0.5 # new\nflutes = 3\n[limits]\ndeflection_max = 0.002\n";
    let loaded = open(&form("", json!({})), "job.toml", job);
    let mut metric = ask(&loaded["form"], json!({ "units": "metric" }));
    assert_eq!(
        (
            &metric["form"]["fields"]["diameter"],
            &metric["answer"]["rpm"]
        ),
        (&"12.7".into(), &loaded["answer"]["rpm"])
    );
    (
        metric["form"]["fields"]["diameter"],
        metric["form"]["fields"]["teeth"],
    ) = ("10".into(), "4".into());
    let changed = ask(&metric["form"], Value::Null);
    let saved = changed["answer"]["job"].as_str().unwrap();
    assert!(
        [
            "# from stock",
            "diameter = \"10 mm\" # new",
            "teeth = 4",
            "deflection_max = 0.002"
        ]
        .iter()
        .all(|part| saved.contains(part)),
        "{saved}"
    );
}

#[test]
fn a_tap_test_and_a_program_can_be_opened() {
    let line = |hz: f64| {
        let (real, imaginary) = (1.0 - (hz / 900.0).powi(2), -0.06 * hz / 900.0);
        let size = 1e7 * (real * real + imaginary * imaginary);
        format!("{hz} {:e} {:e}\n", real / size, imaginary / size)
    };
    let form = form(
        "",
        json!({ "diameter": "12", "stock_min": "0; 0; -20", "stock_max": "80, 50, 0" }),
    );
    let tapped = open(
        &form,
        "tap.txt",
        &(0..2000).map(f64::from).map(line).collect::<String>(),
    );
    assert!(
        tapped["answer"]["summary"]
            .as_str()
            .unwrap()
            .contains("chatter")
            && tapped["shown"]["charts"].as_array().unwrap().len() == 2
    );
    assert_optimize_agrees(&tapped);
    let program = open(
        &form,
        "bracket.nc",
        &std::fs::read_to_string(repository("configs/bracket.nc")).unwrap(),
    );
    assert!(
        program["shown"]["text"]
            .as_str()
            .unwrap()
            .contains("592.57 mm")
            && program["shown"]["download"].is_object()
    );
}

#[test]
fn modes_do_not_follow_the_tool_to_another_stickout() {
    let job = "material = '4140'\ntool = { diameter = 10, teeth = 4, stickout = 30 }\ndynamics.x = [{ frequency = 1450, damping = 0.03, stiffness = '11 N/um' }]";
    let mut held = open(&form("", json!({})), "job.toml", job)["form"].clone();
    held["fields"]["stickout"] = json!("3D");
    assert!(ask(&held, Value::Null)["answer"].is_object());
    held["fields"]["stickout"] = json!("60");
    assert!(
        ask(&held, Value::Null)["error"]
            .as_str()
            .unwrap()
            .contains("another diameter or stick-out")
    );
    assert!(ask(&held, json!({ "forget": "dynamics" }))["answer"].is_object());
}

#[test]
fn no_file_that_a_request_names_is_read() {
    let (sandbox, start) = (Sandbox::new(), form("", json!({})));
    sandbox
        .write("secret.toml", "hidden_word = 1")
        .write("secret.nc", "HIDDEN_WORD");
    let [job, program] =
        ["secret.toml", "secret.nc"].map(|name| sandbox.path(name).display().to_string());
    let keys = [
        "material",
        "grade",
        "calibration",
        "machine.file",
        "tool.file",
        "life.model",
        "roughness.table",
        "dynamics.x",
    ];
    let mut replies: Vec<Value> = keys
        .iter()
        .map(|key| open(&start, "job.toml", &format!("{key} = '{job}'")))
        .collect();
    replies.push(ask(
        &start,
        json!({ "tests": format!("program,job,parts\n{program},{job},40\n") }),
    ));
    for reply in replies.iter().map(Value::to_string) {
        assert!(
            reply.contains("reads no file") && !reply.to_lowercase().contains("hidden_word"),
            "{reply}"
        );
    }
}

struct Server(Child);

impl Drop for Server {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).unwrap();
    }
}

#[test]
fn the_server_answers_only_its_own_page() {
    let mut server = Server(
        Command::new(env!("CARGO_BIN_EXE_chipload"))
            .args(["serve", "--port", "0"])
            .stdout(Stdio::piped())
            .spawn()
            .unwrap(),
    );
    let first_line = BufReader::new(server.0.stdout.take().unwrap())
        .lines()
        .next()
        .unwrap()
        .unwrap();
    let port = first_line
        .strip_prefix("http://127.0.0.1:")
        .unwrap()
        .trim_end_matches('/');
    let own = format!("Host: 127.0.0.1:{port}\r\n");
    for (request, status) in [
        (format!("GET / HTTP/1.1\r\n{own}"), "200"),
        (
            format!(
                "POST /answer HTTP/1.1\r\nHost: localhost:{port}\r\nOrigin: http://localhost:{port}\r\n"
            ),
            "200",
        ),
        (
            format!("GET / HTTP/1.1\r\nHost: other.example:{port}\r\n"),
            "403",
        ),
        ("GET / HTTP/1.0\r\n".to_owned(), "403"),
        (
            format!("POST /answer HTTP/1.1\r\n{own}Origin: http://other.example\r\n"),
            "403",
        ),
        (
            format!("POST /answer HTTP/1.1\r\n{own}Origin: null\r\n"),
            "403",
        ),
        (
            format!("POST /answer HTTP/1.1\r\n{own}Content-Length: 17000000\r\n"),
            "413",
        ),
        (format!("GET /../Cargo.toml HTTP/1.1\r\n{own}"), "404"),
    ] {
        let (mut stream, mut reply) = (
            TcpStream::connect(format!("127.0.0.1:{port}")).unwrap(),
            String::new(),
        );
        write!(stream, "{request}Connection: close\r\n\r\n").unwrap();
        stream.read_to_string(&mut reply).unwrap();
        assert_eq!(reply.split(' ').nth(1), Some(status), "{request}");
    }
}
