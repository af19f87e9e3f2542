//! Files as people save them give the same shapes as clean ones.

use super::*;

pub const TEXT_FIXTURES: [&str; 8] = [
    "boat.obj",
    "free_form.obj",
    "vaults.bpt",
    "vaults.bez",
    "vaults.txt",
    "scan.xyz",
    "scan.ply",
    "version_1.freeform.ron",
];

fn variants(text: &str, is_native: bool) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{FEFF}{text}");
    let mut variants = vec![
        ("a byte-order mark", marked.clone().into_bytes()),
        ("UTF-16 LE", marked.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16 BE", marked.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("UTF-16 without a mark", text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-32", marked.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect()),
        ("Windows-1252", text.chars().map(|character| u8::try_from(character).unwrap()).collect()),
        ("CR LF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("blank lines and blanks", text.replace('\n', " \t\n\n  ").into()),
        ("no last line end", text.trim_end().into()),
        ("a trailing NUL", format!("{text}\0").into()),
        ("a trailing Ctrl-Z", format!("{text}\u{1A}").into()),
    ];
    if !is_native {
        let in_numbers = |from: &str, to: &str| {
            let change =
                |line: &str| if line.starts_with(['o', '#', 'c']) { line.to_owned() } else { line.replace(from, to) };
            text.split_inclusive('\n').map(change).collect::<String>().into_bytes()
        };
        variants.push(("tabs", in_numbers(" ", "\t")));
        variants.push(("no-break spaces", in_numbers(" ", "\u{A0}")));
        variants.push(("typeset minus signs", in_numbers("-", "\u{2212}")));
        variants.push(("continued lines", in_numbers(" 0", " \\ \r\n0")));
    }
    variants
}

#[test]
fn every_reader_takes_every_variant() {
    for name in TEXT_FIXTURES {
        let clean = read_fixture(name).shapes;
        for (variant, bytes) in variants(&fixture(name), name.ends_with(".ron")) {
            let document = ShapeDocument::from_bytes(name, &bytes, &default());
            assert!(
                document.as_ref().is_ok_and(|document| document.shapes == clean),
                "{name}, {variant}: {document:?}"
            );
        }
        let (stem, extension) = name.split_once('.').unwrap();
        assert_eq!(read(&format!("{stem}.{}", extension.to_uppercase()), fixture(name)).shapes, clean);
    }
}

#[test]
fn lines_are_counted_alike_whatever_ends_them() {
    for line_end in ["\n", "\r\n", "\r", "\r\r\n"] {
        assert_refused("a.obj", "# one\n\nv 0 \\\n0 0\nv x".replace('\n', line_end), 5, "not a number");
    }
}

#[test]
fn a_legacy_name_that_ends_in_a_backslash_byte_does_not_swallow_the_next_line() {
    let document = read("a.obj", b"o \x95\x5C\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3");
    assert_eq!(cage(&document, 0).points().len(), 3);
    assert_warns(&document, 1, "Windows-1252");
}
