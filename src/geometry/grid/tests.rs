use std::ops::Range;

use bevy::math::Vec3;

use super::*;

struct Samples {
    positions: Vec<Vec3>,
    normals: Vec<Vec3>,
    degenerate: Vec<[usize; 2]>,
}

fn sample(grid: Grid, columns: Range<usize>, rows: Range<usize>) -> Samples {
    let stride = columns.len();
    let mut positions = vec![Vec3::NAN; stride * rows.len()];
    let mut normals = positions.clone();
    let output = GridOutput { columns, rows, positions: &mut positions, normals: &mut normals, stride };
    let degenerate = grid.evaluate(output, &mut GridScratch::default()).to_vec();
    Samples { positions, normals, degenerate }
}

fn steps(count: usize, end: f64) -> impl Iterator<Item = f64> {
    (0..=count).map(move |step| end * step as f64 / count as f64)
}

/// A B-spline whose points lie over the Greville abscissae reproduces z = xy.
#[test]
fn uneven_b_spline_reproduces_a_saddle_and_windows_give_the_same_bits() {
    let u_knots = [0.0, 0.0, 0.0, 0.0, 0.5, 1.75, 1.75, 3.0, 3.0, 3.0, 3.0];
    let v_knots = [0.0, 0.0, 0.0, 0.25, 2.0, 2.0, 2.0];
    let greville = |knots: &[f64], degree: usize| -> Vec<f32> {
        knots[1..knots.len() - 1].windows(degree).map(|run| run.iter().sum::<f64>() as f32 / degree as f32).collect()
    };
    let (xs, ys) = (greville(&u_knots, 3), greville(&v_knots, 2));
    let points: Vec<Vec3> = ys.iter().flat_map(|&y| xs.iter().map(move |&x| Vec3::new(x, y, x * y))).collect();
    let (u, v) = (Basis::b_spline(3, &u_knots, steps(30, 3.0)), Basis::b_spline(2, &v_knots, steps(20, 2.0)));
    let grid = Grid { points: &points, weights: &[], row_length: xs.len(), u: &u, v: &v };

    let all = sample(grid, 0..31, 0..21);
    assert!(all.degenerate.is_empty());
    for index in 0..31 * 21 {
        let (x, y) = ((index % 31) as f32 / 10.0, (index / 31) as f32 / 10.0);
        assert!(all.positions[index].distance(Vec3::new(x, y, x * y)) < 1e-5);
        assert!(all.normals[index].distance(Vec3::new(-y, -x, 1.0).normalize()) < 1e-5);
    }

    let window = sample(grid, 3..22, 5..9);
    for index in 0..19 * 4 {
        let in_all = (5 + index / 19) * 31 + 3 + index % 19;
        assert_eq!((window.positions[index], window.normals[index]), (all.positions[in_all], all.normals[in_all]));
    }
}

#[test]
fn rational_octant_far_from_the_origin_is_a_sphere_with_a_degenerate_pole() {
    let centre = Vec3::splat(4096.0);
    let arc = [(1.0, 0.0, 1.0), (1.0, 1.0, 0.5_f32.sqrt()), (0.0, 1.0, 1.0)];
    let (points, weights): (Vec<Vec3>, Vec<f32>) = arc
        .iter()
        .flat_map(|&(radius, z, row_weight)| {
            arc.map(|(x, y, weight)| (centre + Vec3::new(x * radius, y * radius, z), weight * row_weight))
        })
        .unzip();
    let mut basis = Basis::new(2);
    steps(10, 1.0).for_each(|parameter| basis.push_bezier(0, parameter));
    let grid = Grid { points: &points, weights: &weights, row_length: 3, u: &basis, v: &basis };
    let samples = sample(grid, 0..11, 0..11);

    assert_eq!(samples.degenerate, (0..11).map(|column| [column, 10]).collect::<Vec<_>>());
    for (position, normal) in samples.positions.iter().zip(&samples.normals).take(110) {
        assert!((*position - centre).distance(*normal) < 1e-3);
    }
}
