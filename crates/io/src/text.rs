//! Reading files up to a size limit, and decoding text as people's programs save it.

use std::fs::File;
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251, WINDOWS_1252};

use crate::{Error, Input, Result};

/// How much of a file's start is examined to tell its encoding.
pub(crate) const SAMPLE_BYTES: usize = 1 << 20;

/// The text of a file in UTF-8, UTF-16 or a legacy code page, without its byte-order mark.
pub fn read_text(path: &Path, limit_bytes: u64) -> Result<String> {
    Input::from_path(path).text(limit_bytes)
}

/// Decodes `bytes` as [`read_text`] does. `path` only names them in the error.
pub(crate) fn decode_text(path: &Path, bytes: &[u8]) -> Result<String> {
    let encoding = detect_encoding(path, &bytes[..bytes.len().min(SAMPLE_BYTES)])?;
    Ok(encoding.decode_with_bom_removal(bytes).0.into_owned())
}

pub(crate) fn open_bounded(path: &Path, limit_bytes: u64) -> Result<File> {
    crate::seal::check(path)?;
    let failed = |source| Error::read(path, source);
    let file = File::open(path).map_err(failed)?;
    check_size(path, file.metadata().map_err(failed)?.len(), limit_bytes)?;
    Ok(file)
}

pub(crate) fn check_size(path: &Path, bytes: u64, limit_bytes: u64) -> Result<()> {
    if bytes > limit_bytes {
        let path = path.to_owned();
        return Err(Error::TooLarge { path, limit_bytes });
    }
    Ok(())
}

/// The encoding of a file that starts with `sample`.
pub(crate) fn detect_encoding(path: &Path, sample: &[u8]) -> Result<&'static Encoding> {
    let marked = Encoding::for_bom(sample).map(|(encoding, _)| encoding);
    let encoding = marked
        .or_else(|| unmarked_utf16(sample))
        .unwrap_or_else(|| byte_encoding(sample));
    if encoding.decode_with_bom_removal(sample).0.contains('\0') {
        return Err(Error::NotText {
            path: path.to_owned(),
        });
    }
    Ok(encoding)
}

/// Old instruments write the code page of DOS, which the decoder lacks. Its µm or ° gives it away, and
/// its signs and German letters are then moved to their places in Windows-1252.
pub(crate) fn mend_dos_signs(bytes: &mut [u8]) {
    const DOS: &[u8] = b"\xE6\xF8\xFD\xFC\xFA\x84\x94\x81\x8E\x99\x9A\xE1\x9D";
    const WINDOWS: &[u8] = b"\xB5\xB0\xB2\xB3\xB7\xE4\xF6\xFC\xC4\xD6\xDC\xDF\xD8";
    let is_sign = |three: &[u8]| {
        !three[0].is_ascii_alphabetic()
            && three[0].is_ascii()
            && matches!(three[1..], [0xE6, b'm'] | [0xF8, b']' | b')' | b'C'])
    };
    if bytes.windows(3).any(is_sign)
        && bytes
            .iter()
            .all(|byte| byte.is_ascii() || DOS.contains(byte))
    {
        for byte in bytes {
            *byte = DOS
                .iter()
                .position(|dos| dos == byte)
                .map_or(*byte, |place| WINDOWS[place]);
        }
    }
}

/// In UTF-16, digits and separators leave every other byte zero.
fn unmarked_utf16(sample: &[u8]) -> Option<&'static Encoding> {
    let zeros = |first| {
        sample
            .iter()
            .skip(first)
            .step_by(2)
            .filter(|&&b| b == 0)
            .count()
    };
    let (even, odd) = (zeros(0), zeros(1));
    (even.max(odd) > sample.len() / 4).then_some(if odd > even { UTF_16LE } else { UTF_16BE })
}

fn byte_encoding(sample: &[u8]) -> &'static Encoding {
    let cut_mid_character =
        |error: std::str::Utf8Error| error.error_len().is_none() && sample.len() == SAMPLE_BYTES;
    if std::str::from_utf8(sample).map_or_else(cut_mid_character, |_| true) {
        return UTF_8;
    }
    // A lone µ or ° is too little for the detector, which may take it for part of a Chinese sign.
    let is_unit_sign = |byte: &u8| b"\xB5\xB0\xB2\xB3\xB7\xD8\xA0".contains(byte);
    if sample
        .iter()
        .all(|byte| byte.is_ascii() || is_unit_sign(byte))
    {
        return WINDOWS_1252;
    }
    // So are short Russian headers, which it takes for Hebrew. Their units мм and мин give them away.
    let holds = |word: &[u8]| sample.windows(word.len()).any(|window| window == word);
    if holds(b"\xEC\xEC") || holds(b"\xEC\xE8\xED") {
        return WINDOWS_1251;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, sample.len() < SAMPLE_BYTES);
    detector.guess(None, Utf8Detection::Deny)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(bytes: &[u8]) -> String {
        decode_text(Path::new("t"), bytes).unwrap()
    }

    #[test]
    fn decodes_marks_utf16_and_code_pages() {
        let text = "VB (µm);300\n";
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        assert_eq!(decoded(&[b"\xEF\xBB\xBF", text.as_bytes()].concat()), text);
        assert_eq!(decoded(&[b"\xFF\xFE", &little[..]].concat()), text);
        assert_eq!(decoded(&little), text);
        assert_eq!(decoded(&big), text);
        assert_eq!(decoded(b"VB (\xB5m);300\n"), text);
        for russian in [
            "Скорость резания;Стойкость инструмента\n",
            "V, м/мин;Sz, мм/зуб;T, мин\n",
        ] {
            assert_eq!(decoded(&WINDOWS_1251.encode(russian).0), russian);
        }
    }

    #[test]
    fn refuses_binary_and_oversized_files() {
        let binary = decode_text(
            Path::new("t"),
            b"\x89HDF\r\n\x1a\n\0\0\0\x01\x02\x03\x04\x05",
        );
        assert!(matches!(binary, Err(Error::NotText { .. })));
        let file = tempfile::NamedTempFile::new().unwrap();
        file.as_file().set_len((1 << 20) + 1).unwrap();
        let error = read_text(file.path(), 1 << 20).unwrap_err();
        assert!(error.to_string().ends_with("limit of 1 MiB"), "{error}");
    }
}
