//! Damaged files are read or refused, but never panic. `tests/fuzz` does the same at length.

#[path = "../../fuzz/src/lib.rs"]
mod fuzz;

use proptest::{prelude::*, sample::Index, test_runner::TestRunner};

use super::{as_saved::TEXT_FIXTURES, tables::binary_ply, *};

const TOKENS: [&str; 18] = [
    "0",
    "1",
    "2",
    "-1",
    "3",
    "64",
    "0.5",
    "-0",
    "1e38",
    "-3e38",
    "1e-44",
    "nan",
    "4294967295",
    "",
    "\n",
    "\\\n",
    "/",
    "é",
];

#[derive(Clone, Debug)]
enum Damage {
    Byte(u8),
    Token(&'static str),
    DropLine,
    RepeatLine,
    Cut,
}

fn damage() -> impl Strategy<Value = (Index, Damage)> {
    let kinds = prop_oneof![
        2 => any::<u8>().prop_map(Damage::Byte),
        8 => prop::sample::select(&TOKENS).prop_map(Damage::Token),
        2 => Just(Damage::DropLine),
        2 => Just(Damage::RepeatLine),
        1 => Just(Damage::Cut),
    ];
    (any::<Index>(), kinds)
}

fn inflict(bytes: &mut Vec<u8>, (place, damage): &(Index, Damage)) {
    let at = place.index(bytes.len() + 1);
    let around = |is_border: fn(&u8) -> bool| {
        let start = bytes[..at].iter().rposition(is_border).map_or(0, |border| border + 1);
        start..bytes[at..].iter().position(is_border).map_or(bytes.len(), |length| at + length)
    };
    let line = around(|&byte| byte == b'\n');
    let (range, new) = match damage {
        Damage::Byte(byte) => (at..bytes.len().min(at + 1), vec![*byte]),
        Damage::Token(token) => (around(|byte| b" \n,()[]".contains(byte)), token.as_bytes().to_vec()),
        Damage::DropLine => (line, Vec::new()),
        Damage::RepeatLine => (line.start..line.start, [&bytes[line], b"\n"].concat()),
        Damage::Cut => (at..bytes.len(), Vec::new()),
    };
    bytes.splice(range, new);
}

#[test]
fn damaged_files_never_panic_and_what_is_read_can_be_saved() {
    let binary = ("binary.ply", binary_ply(&[Vec3::X, Vec3::Y, Vec3::Z], &[0, 1, 2], true, "\n"));
    for (name, clean) in TEXT_FIXTURES.map(|name| (name, fixture(name).into_bytes())).into_iter().chain([binary]) {
        let outcomes = std::cell::Cell::new([0; 2]);
        let cases = if name.ends_with(".ron") { 100 } else { 300 };
        let result = TestRunner::new(seeded(cases)).run(&prop::collection::vec(damage(), 1..3), |damages| {
            let mut bytes = clean.clone();
            damages.iter().for_each(|damage| inflict(&mut bytes, damage));
            let mut counts = outcomes.get();
            counts[usize::from(fuzz::exercise(name, &bytes))] += 1;
            outcomes.set(counts);
            Ok(())
        });
        assert!(result.is_ok(), "{name}: {result:?}");
        assert!(outcomes.get().iter().all(|&count| count > 0), "{name}: refused and read {outcomes:?}");
    }
}
