//! Patch files, XYZ and PLY.

use proptest::prelude::*;

use super::*;
use crate::support::normals;

#[test]
fn the_three_patch_dialects_give_one_surface_with_shared_borders() {
    let vaults = read_fixture("vaults.bpt");
    assert_eq!((surface(&vaults, 0).patches().len(), surface(&vaults, 0).points().len()), (2, 28));
    assert!(normals(&mesh_of(&vaults.shapes[0])).iter().all(|normal| normal.z > 0.0));
    assert_eq!(read_fixture("vaults.bez"), vaults);
    assert_eq!(read_fixture("vaults.txt"), vaults);
    assert_eq!(read("vaults", fixture("vaults.bpt").replace(' ', ",")), vaults);
}

#[test]
fn the_first_degree_counts_rows() {
    let document = read("a.bpt", "1\n1 2\n0 0 0\n1 0 1\n2 0 0\n0 1 0\n1 1 1\n2 1 0\n9 9");
    assert_eq!(surface(&document, 0).patches()[0].kind, PatchKind::bezier(3, 2));
    assert_warns(&document, 9, "the rest is skipped");
}

#[test]
fn false_counts_are_refused_at_once_and_allocate_little() {
    let ply = |count: u64| {
        format!(
            "ply\nformat ascii 1.0\nelement vertex {count}\nproperty float x\nproperty float y\nproperty float z\nend_header\n0 0 0"
        )
    };
    let allocated = allocation_counter::measure(|| {
        assert_refused("a.bpt", "2000000000\n3 3\n", 1, "needs 2000000000 patches");
        assert_refused("a.bpt", "15000000\n1 1\n0 0 0", 3, "the file ends");
        assert_refused("a.bpt", "1\n4000000000 3\n", 2, "degree");
        assert_refused("a.txt", format!("1\n{}\n15000000\n0 0 0", "1,".repeat(16)), 4, "the file ends");
        assert_refused("a.ply", ply(2_000_000_000), 3, "the limit is");
        assert_refused("a.ply", ply(15_000_000), 8, "the file ends");
    });
    assert!(allocated.bytes_max < 100_000, "{allocated:?}");
}

#[test]
fn broken_tables_are_refused_with_line_and_cause() {
    assert_refused("a.bpt", "1\n1 1\n0,5 0 0\n", 3, "decimal comma");
    assert_refused("a.bpt", "1\n1 1\n0 0\n1 1 1 1", 3, "3 coordinates");
    assert_refused("a.txt", format!("1\n{}2\n1\n0 0 0", "1,".repeat(15)), 2, "point 2 does not exist");
    assert_refused("a.xyz", "0 0 0\n1,5 2,5 3,5", 2, "decimal comma");
    assert_refused("a.csv", "x;y;z\n1,5;2;3", 2, "decimal comma");
    assert_refused("a.csv", "\"1,5\",2,3", 1, "decimal comma");
    assert_refused("a.xyz", "0 0 0\n1 1", 2, "needs 3 values, but has 2");
    assert_refused("a.csv", "x,y,z\nn/a,2,3\n1,2,3", 2, "not a number");
    assert_refused("a.csv", "1,2,3\n#DIV/0!,2,3", 2, "not a number");
    assert_refused("a.xyz", "id x y z note\n1 2 3 4", 2, "the header names 5");
    assert_refused("a.xyz", "0 0 0\n1 x 1", 2, "not a number");
    assert_refused("a.ply", fixture("scan.ply").replace("1.5 0.25", "1,5 0,25"), 16, "decimal comma");
    assert_refused("a.ply", fixture("scan.ply").replace("0 128 0", "0 128"), 16, "fewer values");
}

#[test]
fn columns_are_told_by_header_or_by_their_values() {
    let scan = read_fixture("scan.xyz");
    let expected = cloud(&scan, 0);
    assert_eq!((expected.points()[0], expected.normals()[1]), (vec3(0.5, 1.25, -2.0), vec3(0.6, 0.0, 0.8)));
    assert_eq!(expected.colors()[0], LinearRgba::RED);
    assert_eq!(read_fixture("scan.ply"), scan);

    let reordered = |header: &str, order: &[usize], separator: &str| {
        let rows = fixture("scan.xyz");
        let row = |row: &str| {
            order.iter().map(|&index| row.split(' ').nth(index).unwrap()).collect::<Vec<_>>().join(separator)
        };
        read("scan.csv", header.to_owned() + &rows.lines().map(row).collect::<Vec<_>>().join("\n"))
    };
    assert_eq!(reordered("3\n", &[0, 1, 2, 6, 7, 8, 3, 4, 5], "\t"), scan);
    assert_eq!(reordered("//X;Y;Z;R;G;B;Nx;Ny;Nz\n", &[0, 1, 2, 6, 7, 8, 3, 4, 5], ";"), scan);
    let titled = reordered("Scan of the yard\n\n\"z (m)\",\"x (m)\",\"y (m)\",heat\n", &[2, 0, 1, 3], ",");
    assert_eq!(cloud(&titled, 0).points(), expected.points());
    let surveyed = read("a.csv", "Point ID,Note,X,Y,Z\nP 1,,1,2,3\n,,,,\nP 2,\"gate, north\",4,5,6");
    assert_eq!(cloud(&surveyed, 0).points(), [vec3(1.0, 2.0, 3.0), vec3(4.0, 5.0, 6.0)]);
    assert_warns(&titled, 1, "above the points");
    assert_warns(&titled, 4, "column 4 is skipped");
}

#[test]
fn missed_and_distant_points_are_reported() {
    let document = read("a.xyz", "5000000.01 0 0\nnan nan nan\n5000001.2 0 0");
    assert_eq!(cloud(&document, 0).points().len(), 2);
    assert!(document.warnings[0].message.contains("not finite") && document.warnings[1].message.contains("origin"));
}

pub fn binary_ply(points: &[Vec3], face: &[i32], big_endian: bool, line_end: &str) -> Vec<u8> {
    let format = if big_endian { "binary_big_endian" } else { "binary_little_endian" };
    let (points_count, faces) = (points.len(), face.len().min(1));
    let header = format!(
        "ply\nformat {format} 1.0\nelement vertex {points_count}\nproperty float x\nproperty double y\nproperty short heat\n\
         property float z\nelement face {faces}\nproperty list uchar int vertex_indices\nend_header\n"
    );
    let mut bytes = header.replace('\n', line_end).into_bytes();
    let mut push = |value: &[u8]| if big_endian { bytes.extend(value.iter().rev()) } else { bytes.extend(value) };
    for point in points {
        push(&point.x.to_le_bytes());
        push(&f64::from(point.y).to_le_bytes());
        push(&7_i16.to_le_bytes());
        push(&point.z.to_le_bytes());
    }
    push(&[face.len() as u8][..faces]);
    face.iter().for_each(|index| push(&index.to_le_bytes()));
    bytes
}

#[test]
fn a_ply_with_faces_is_a_cage() {
    // The data starts with a byte that looks like a line feed.
    let points = [Vec3::X * f32::from_bits(0x3F80_000A), Vec3::Y, Vec3::Z];
    for line_end in ["\n", "\r\n", "\r"] {
        let document = read("a.ply", binary_ply(&points, &[2, 0, 1], false, line_end));
        assert_eq!(cage(&document, 0), &ControlMesh::new(points, [[2, 0, 1]]));
        assert_warns(&document, 6, "heat");
    }
    let error = ShapeDocument::from_bytes("a.ply", &binary_ply(&points, &[0, 1, 3], true, "\n"), &default());
    assert!(error.unwrap_err().message.contains("vertex 3 does not exist"));
}

pub fn any_point() -> impl Strategy<Value = Vec3> {
    let number = prop_oneof![-10.0..10.0_f32, -1e-30..1e-30_f32, -1e12..1e12_f32];
    prop::array::uniform3(number).prop_map(Vec3::from)
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn points_come_back_bit_for_bit(points in prop::collection::vec(any_point(), 6), big_endian: bool) {
        let rows: String = points.iter().map(|point| format!("{} {:e} {:?}\n", point.x, point.y, point.z)).collect();
        let header = "ply\nformat ascii 1.0\nelement vertex 6\nproperty float x\nproperty float y\nproperty float z\nend_header\n";
        let binary = binary_ply(&points, &[], big_endian, "\n");
        for document in [read("a.xyz", &rows), read("a.ply", format!("{header}{rows}")), read("a.ply", binary)] {
            prop_assert_eq!(cloud(&document, 0).points(), &points);
        }
        // Kept apart, since a patch joins points that differ only by rounding.
        let net: Vec<Vec3> = (0..6).map(|index| points[index].fract() + 4.0 * index as f32).collect();
        let rows: String = net.iter().map(|point| format!("{} {} {}\n", point.x, point.y, point.z)).collect();
        let document = read("a.bpt", format!("1\n2 1\n{rows}"));
        prop_assert_eq!(surface(&document, 0).points(), &net);
    }
}
