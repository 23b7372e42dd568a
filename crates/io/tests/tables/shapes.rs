//! Small tables, each with one habit of the people or programs that write them.

use chipload_io::Column::*;
use chipload_io::{CsvWriter, Table, TableOptions, TableStream};

use crate::{assert_says, read, values};

#[test]
fn many_layouts_hold_the_same_two_tests() {
    for text in [
        "vc,life\r200,1.5\r300,0.5",
        "sep=;\nVC;LIFE\n200;1,5\n300;0,5\n",
        "vc life\n200 1,5\n300 0,5\n",
        "vc, life\n200, 1.5\n300, 0.5\n",
        "# vc life\n2e2 1.5\n3e2 5e-1\n",
        "#,vc,life\n1,200,1.5\n2,300,0.5\n",
        "vc\t\tlife\n200\t1.5\n300\t0.5\n",
        "Cutting speed (m/min)  Tool life [s]  Note\n200  90\n300  30  new batch\n",
        "Tool life, cutting speed\nDiameter,10,Teeth,4\n\n,test,vc,,life\n,1,200,,1.5\n,,,,\n,2,300,,0.5\n",
        "Cutting,Tool\nspeed,life\n(m/min),(s)\n200,90\n300,30\n",
        "vc,life\n200 m/min,90 s\n5 m/s,0:00:30\n",
        "vc,life,note\n\"200\",\"1,5\",\"a \"\"b\"\",\nc\"\n300,\"0,5\",\n",
        "| vc | life |\n|---|---|\n| 200 | 1.5 |\n| 300 | 0.5 |\n",
        "test,vc,life\n1,200,1.5\ntest,vc,life\n#2,250,1\n3,300,0.5\nMean,250,1\nMeasured in May\n",
        "% vc life\n200 1.5\n300 0.5\n",
        "test vc life\n m/min s\n1 200 90\n2 300 30\n",
        "vc,life\n200,1.5,chipped\n300,0.5\n",
        "v,Sz,B,t,T\n200,0.1,2,4,1.5\n300,0.1,2,4,0.5\n",
    ] {
        let columns =
            read(text, &[]).and_then(|table| Ok([values(&table, Vc)?, values(&table, Life)?]));
        assert_eq!(
            columns.map_err(|error| error.to_string()),
            Ok([vec![200.0, 300.0], vec![1.5, 0.5]]),
            "{text}"
        );
    }
}

#[test]
fn doubt_stops_the_reading() {
    for (text, column, parts) in [
        (
            "vc,life\n200,\"1,234\"\n300,0.5\n",
            Life,
            &["line 2", "`1,234` is ambiguous", "--decimal"][..],
        ),
        ("vc;life\n1.200;1,5\n", Vc, &["`1.200` is ambiguous"]),
        ("vc,life\r\n\r\n200,1,5\r\n", Life, &["line 3", "3 cells"]),
        (
            "vc he life\n200 0.1 2\n200 0.1 2\n300 1\n",
            Life,
            &["line 4", "write `-`"],
        ),
        ("vc,life\n200,1\n300,\"2\n", Life, &["line 3", "never ends"]),
        (
            "vc,life (days)\n200,1\n",
            Life,
            &["`days`", "--unit life=UNIT"],
        ),
        (
            "vc,lief\n200,1\n",
            Life,
            &["did you mean `lief`", "--column life=NAME"],
        ),
        (
            "vc,feed,life\n200,0.1,1\n",
            Fz,
            &["per tooth, per revolution", "--column \"fz=feed\""],
        ),
        (
            "time,vb\n1,40\n2,300\n",
            Wear,
            &["line 2", "--unit wear=um"],
        ),
        ("vc,life\n200,inf\n", Life, &["`inf` is not a number"]),
        ("vc,life\n", Life, &["no rows"]),
        ("", Life, &["no rows"]),
    ] {
        assert_says(
            read(text, &[])
                .and_then(|table| values(&table, column))
                .unwrap_err(),
            parts,
        );
    }
}

#[test]
fn flags_settle_columns_and_units() {
    let table = read(
        "vc,feed,Dauer_s,he\n200,0.1,90,1\n",
        &[
            "--column",
            "fz=feed",
            "--column",
            "life=dauer",
            "--column",
            "he=",
        ],
    )
    .unwrap();
    assert_eq!(
        [Fz, Life].map(|column| values(&table, column).unwrap()),
        [[0.1], [1.5]]
    );
    assert!(!table.has(He) && !table.has(FeedPerRev));
    let plain = read(
        "200 90\n300 30\n",
        &["--column", "life=2", "--unit", "life=s"],
    )
    .unwrap();
    assert!(!plain.has_header());
    assert_eq!(values(&plain, Life).unwrap(), [1.5, 0.5]);
}

#[test]
fn unfinished_lives_are_lower_bounds() {
    let table = read("vc,life,finished\n1,>30,\n2,30,no\n3,30,YES\n4,n/a,\n", &[]).unwrap();
    let field = table.require(Life).unwrap();
    let lives = table.rows().iter().map(|row| {
        field
            .life(row)
            .unwrap()
            .map(|life| (life.minutes, life.finished))
    });
    assert!(lives.eq([
        Some((30.0, false)),
        Some((30.0, false)),
        Some((30.0, true)),
        None
    ]));
}

#[test]
fn a_name_is_read_in_the_light_of_its_neighbours() {
    let header = |text, column| {
        read(text, &[])
            .unwrap()
            .require(column)
            .unwrap()
            .header()
            .to_owned()
    };
    assert_eq!(header("t,VBmax\n1,0.1\n2,0.2\n", Time), "t");
    assert_eq!(header("t,VBmax\n1,0.1\n2,0.2\n", Wear), "VBmax");
    assert_eq!(header("T,vb_max\n1,0.3\n2,0.3\n", Life), "T");
    assert_eq!(header("run,vc,life\n1,200,2\n2,300,1\n", Test), "run");
    assert_eq!(header("run,vb\n1,0.1\n2,0.2\n", Passes), "run");
    assert_eq!(header("fz,Fx,Fy,Fz\n0.1,1,2,3\n", ForceZ), "Fz");
    let grouped = read("Pass,Flank wear (um),\n,Flute 1,Flute 2\n1,100,200\n", &[]).unwrap();
    let flutes = grouped.wear_fields().unwrap();
    assert!(
        flutes
            .iter()
            .map(|flute| flute.required(&grouped.rows()[0]).unwrap())
            .eq([0.1, 0.2])
    );
}

#[test]
fn any_column_is_reached_by_its_header() {
    let table = read("My runs\nA,B,hardness,T (s),note\n1,2,300,90,x\n", &[]).unwrap();
    let keys: Vec<String> = table
        .numeric_fields()
        .unwrap()
        .iter()
        .map(|field| field.key())
        .collect();
    assert_eq!(keys, ["A", "B", "hardness", "life_min"]);
    for (name, value) in [("HARDNESS", 300.0), ("life", 1.5), ("2", 2.0)] {
        assert_eq!(
            table
                .field(name)
                .unwrap()
                .required(&table.rows()[0])
                .unwrap(),
            value
        );
    }
    assert_says(
        table.field("hardnes").unwrap_err(),
        &["did you mean `hardness`"],
    );
}

#[test]
fn a_written_sweep_streams_back_exactly() {
    let headers = [
        "grade",
        "status",
        "life_low_min",
        "life_min",
        "life_high_min",
        "contact_life_min",
    ];
    let life = |index: u32| {
        index
            .is_multiple_of(2)
            .then(|| f64::from(index + 1).powi(5) / 7e7)
    };
    let mut csv = CsvWriter::new(tempfile::NamedTempFile::new().unwrap(), headers).unwrap();
    for index in 0..3000 {
        csv.text("=A1, \"B\"").text(if life(index).is_some() {
            "ok"
        } else {
            "overload"
        });
        csv.optional(None)
            .optional(life(index))
            .optional(None)
            .optional(life(index))
            .end_row()
            .unwrap();
    }
    let file = csv.finish().unwrap();
    let mut stream = TableStream::open(file.path(), &TableOptions::default()).unwrap();
    let [grade, lives] = [Grade, Life].map(|column| stream.head().require(column).unwrap());
    for index in 0..3000 {
        let row = stream.next_row().unwrap().unwrap();
        assert_eq!(
            (grade.text(row), lives.number(row).unwrap()),
            (Some("=A1, \"B\""), life(index))
        );
        if life(index).is_none() {
            stream.leave_out("no life");
        }
    }
    assert!(stream.next_row().unwrap().is_none());
    assert_eq!(
        stream.head().warnings(),
        ["left out lines 3, 5, 7, 9, 11, 13, 15, 17, 19, 21 and 1490 more: no life"]
    );
}

#[test]
fn input_past_a_limit_is_refused() {
    let sparse = tempfile::NamedTempFile::new().unwrap();
    sparse.as_file().set_len((1 << 30) + 1).unwrap();
    assert_says(
        Table::read(sparse.path(), &TableOptions::default()).unwrap_err(),
        &["1 GiB"],
    );
    assert_says(
        read("1,".repeat(1 << 20), &[]).unwrap_err(),
        &["line 1", "1 MiB"],
    );

    // The size that the archive's directory declares for its first entry, raised to 2 GiB.
    let mut workbook = crate::fuzz::WORKBOOK.to_vec();
    let entry = workbook
        .windows(4)
        .position(|mark| mark == b"PK\x01\x02")
        .unwrap();
    workbook[entry + 27] = 0x80;
    assert_says(read(workbook, &[]).unwrap_err(), &["unpacks to more than"]);
}
