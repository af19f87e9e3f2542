//! Against OpenSubdiv 3.5's answers for the cages in `tests/fixtures/subdivision`.
//!
//! `benches/opensubdiv.cpp` describes both files, and made each with
//! `opensubdiv answers < NAME.cage > NAME.answers`.

use std::{fs, path::Path};

use bevy::math::{Vec2, Vec3};

use super::*;
use crate::geometry::topology::{BoundaryRule, Corner, Crease, CreaseDecay, UvRule};

const TOLERANCE: f32 = 2e-5;

fn lines(text: &str) -> impl Iterator<Item = (&str, Vec<f32>)> {
    let lines = text.lines().filter(|line| !line.starts_with('#')).map(str::split_whitespace);
    lines.filter_map(|mut words| Some((words.next()?, words.map(|word| word.parse().unwrap()).collect())))
}

pub(super) fn read_cage(path: &Path) -> (Polygons, Refinement) {
    use UvRule::{KeepBoundaries, KeepConcaveCorners, KeepCorners, KeepJunctions, Smooth};
    let (mut cage, mut refinement) = (Polygons::default(), None);
    let topology = &mut cage.topology;
    for (word, numbers) in lines(&fs::read_to_string(path).unwrap()) {
        let indices: Vec<u32> = numbers.iter().map(|&number| number as u32).collect();
        match word {
            "catmull-clark" => refinement = Some(limit(CatmullClark, indices[0])),
            "loop" => refinement = Some(limit(Loop, indices[0])),
            "linear" => refinement = Some(limit(Linear, indices[0])),
            "point" => cage.points.push(Vec3::from_slice(&numbers)),
            "uv" => topology.uvs.push(Vec2::from_slice(&numbers)),
            "face" => topology.faces.push(indices),
            "face-uvs" => topology.uv_indices.extend(indices),
            "crease" => topology.creases.push(Crease { edge: [indices[0], indices[1]], sharpness: numbers[2] }),
            "corner" => topology.corners.push(Corner { point: indices[0], sharpness: numbers[1] }),
            "hole" => topology.holes.extend(indices),
            "keep-corners" => topology.boundary_rule = BoundaryRule::KeepCorners,
            "chaikin" => topology.crease_decay = CreaseDecay::Chaikin,
            "uv-rule" => {
                topology.uv_rule =
                    [Smooth, KeepCorners, KeepJunctions, KeepConcaveCorners, KeepBoundaries, UvRule::Linear]
                        [indices[0] as usize];
            }
            _ => panic!("unknown word {word}"),
        }
    }
    (cage, refinement.unwrap())
}

pub(super) fn compare(path: &Path) -> Result<(), String> {
    let (cage, refinement) = read_cage(path);
    let text = fs::read_to_string(path.with_extension("answers")).unwrap();
    let mut answers: Vec<Vec<f32>> = lines(&text).map(|(_, numbers)| numbers).collect();
    let triangle_count = answers.remove(0)[0] as usize;

    for (limit, columns) in [(false, 0..5), (true, 5..10)] {
        let mesh = subdivide(&cage, Refinement { limit, ..refinement });
        if mesh.indices.len() != 3 * triangle_count {
            return Err(format!("{} triangles instead of {triangle_count}", mesh.indices.len() / 3));
        }
        let mut matched = vec![false; mesh.positions.len()];
        for answer in &answers {
            let (position, uv) =
                (Vec3::from_slice(&answer[columns.clone()]), Vec2::from_slice(&answer[columns.start + 3..]));
            let mut there: Vec<usize> =
                (0..matched.len()).filter(|&vertex| mesh.positions[vertex].distance(position) < TOLERANCE).collect();
            if there.is_empty() {
                return Err(format!("no vertex at {position} (limit: {limit})"));
            }
            there.retain(|&vertex| mesh.uvs[vertex].distance(uv) < TOLERANCE);
            if there.is_empty() {
                return Err(format!("no UV {uv} at {position} (limit: {limit})"));
            }
            let normal = Vec3::from_slice(&answer[10..]);
            if normal != Vec3::ZERO && there.iter().all(|&vertex| mesh.normals[vertex].distance(normal) > 2e-3) {
                return Err(format!("the normal at {position} is {}, not {normal}", mesh.normals[there[0]]));
            }
            there.into_iter().for_each(|vertex| matched[vertex] = true);
        }
        if let Some(extra) = matched.iter().position(|matched| !matched) {
            return Err(format!("an extra vertex at {} (limit: {limit})", mesh.positions[extra]));
        }
    }
    Ok(())
}

#[test]
fn positions_uvs_and_normals_equal_opensubdivs() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/subdivision");
    let files = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let cages: Vec<_> = files.filter(|path| path.extension().is_some_and(|ending| ending == "cage")).collect();
    assert!(!cages.is_empty());
    for cage in cages {
        assert_eq!(compare(&cage), Ok(()), "{}", cage.display());
    }
}
