use std::fs;
use std::ops::Range;
use std::path::Path;

use super::*;
use crate::{PendingFile, StoredKind};

const KIND: StoredKind = StoredKind::new("sweep", 1);

/// Two grades by three speeds by four points.
fn schema(rows: Range<u64>) -> Schema {
    let labels = |names: [&str; 2]| names.map(str::to_owned).to_vec();
    let variables = vec![
        Variable::names(
            "grade",
            "grade",
            labels(["=A, \"1\"", "Б"]),
            Storage::Index(2),
        ),
        Variable::numbers(
            "vc_m_min",
            "speed",
            "m/min",
            Storage::Axis(vec![40.0, 80.0, 160.0]),
        ),
        Variable::numbers("point", "point", "", Storage::Index(4)),
        Variable::numbers("ap_mm", "depth", "mm", Storage::Constant(2.5)),
        Variable::names("status", "status", labels(["ok", "odd"]), Storage::PerRow),
        Variable::numbers("life_min", "life", "min", Storage::PerRow),
    ];
    Schema::new(
        [("job".to_owned(), "a = 1\n".to_owned())].into(),
        variables,
        rows,
    )
}

fn block(rows: Range<u64>) -> Vec<f64> {
    let life = |row| {
        if row % 2 == 0 {
            row as f64 / 7.0
        } else {
            f64::NAN
        }
    };
    rows.flat_map(|row| [(row % 2) as f64, life(row)]).collect()
}

fn bits(values: Vec<f64>) -> Vec<u64> {
    values.into_iter().map(f64::to_bits).collect()
}

fn write_hdf5(path: &Path, rows: Range<u64>, block_rows: usize) -> Vec<u8> {
    let file = PendingFile::create(path).unwrap();
    let mut writer = Hdf5Writer::new(file, KIND, &schema(rows.clone())).unwrap();
    for piece in block(rows).chunks(2 * block_rows) {
        writer.append(piece).unwrap();
    }
    writer.finish().unwrap().commit().unwrap();
    fs::read(path).unwrap()
}

#[test]
fn hdf5_reads_back_and_does_not_depend_on_the_blocks() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.h5");
    for rows in [0..24, 5..19, 7..7] {
        let bytes = write_hdf5(&path, rows.clone(), 24);
        for block_rows in [1, 5, 13] {
            assert!(bytes == write_hdf5(&path, rows.clone(), block_rows));
        }
        let reader = Hdf5Reader::open(&path, KIND).unwrap();
        assert_eq!(reader.schema(), &schema(rows.clone()));
        assert_eq!(bits(reader.block(rows.clone()).unwrap()), bits(block(rows)));
    }
    write_hdf5(&path, 5..19, 24);
    let reader = Hdf5Reader::open(&path, KIND).unwrap();
    let speeds = reader
        .column(reader.find("vc_m_min").unwrap(), 7..13)
        .unwrap();
    assert_eq!(speeds, [80.0, 160.0, 160.0, 160.0, 160.0, 40.0]);
    let newer = Hdf5Reader::open(&path, StoredKind::new("sweep", 0))
        .err()
        .unwrap();
    assert!(newer.to_string().contains("has format 1"), "{newer}");
}

#[test]
fn a_flipped_byte_or_a_short_file_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.h5");
    let bytes = write_hdf5(&path, 0..24, 24);
    for at in (0..bytes.len())
        .step_by(7)
        .chain(bytes.len() - 20..bytes.len())
    {
        let mut flipped = bytes.clone();
        flipped[at] ^= 1 << (at % 8);
        for damaged in [&flipped[..], &bytes[..at]] {
            fs::write(&path, damaged).unwrap();
            assert!(Hdf5Reader::open(&path, KIND).is_err(), "byte {at}");
        }
    }
}

/// h5py wrote the file from `x = arange(50)` and `y = x / 4`, with its default settings.
#[test]
fn a_file_of_h5py_is_read_whole_and_refused_when_truncated() {
    let bytes = include_bytes!("written_by_h5py.h5");
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.h5");
    fs::write(&path, bytes).unwrap();
    let reader = Hdf5Reader::open(&path, KIND).unwrap();
    assert_eq!(reader.block(48..50).unwrap(), [48.0, 12.0, 49.0, 12.25]);
    for length in (64..bytes.len()).rev().step_by(11) {
        fs::write(&path, &bytes[..length]).unwrap();
        let error = Hdf5Reader::open(&path, KIND).err().unwrap();
        assert!(error.to_string().contains("is truncated"), "{error}");
    }
}

#[test]
fn csv_is_plain_reads_back_and_is_checked() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.csv");
    let schema = schema(11..15);
    let mut writer =
        CsvDatasetWriter::new(PendingFile::create(&path).unwrap(), KIND, &schema).unwrap();
    writer.append(&block(11..15)).unwrap();
    PendingFile::commit_all(writer.finish().unwrap()).unwrap();

    let text = fs::read_to_string(&path).unwrap();
    let start = "grade,vc_m_min,point,ap_mm,status,life_min\n\"'=A, \"\"1\"\"\",160,3,2.5,odd,\nБ,40,0,2.5,ok,1.714";
    assert!(text.starts_with(start), "{text}");
    let mut reader = CsvDatasetReader::open(&path, KIND).unwrap();
    assert_eq!(reader.schema(), &schema);
    assert_eq!(bits(reader.next_block(4).unwrap()), bits(block(11..15)));
    fs::write(&path, text.replace("1.714", "1.715")).unwrap();
    assert!(CsvDatasetReader::open(&path, KIND).is_err());
}
