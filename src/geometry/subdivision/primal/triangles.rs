//! Which vertices make up the triangles of a face.

use super::{
    lattice::Lattice,
    network::{Face, FaceCorner, Network},
    rules::Rules,
};

impl Network {
    /// The vertex that lies `step` segments along a side, which may be at its far corner.
    #[inline]
    pub(super) fn side_vertex(&self, corners: &[FaceCorner], side: usize, step: usize) -> u32 {
        let (corner, segments) = (&corners[side], self.segments());
        if step == 0 {
            corner.vertex
        } else if step == segments {
            corners[(side + 1) % corners.len()].vertex
        } else {
            corner.run + if corner.forward { step - 1 } else { segments - 1 - step } as u32
        }
    }

    /// Appends the triangles of a face that is not a hole. `grid` is scratch space.
    pub(super) fn add_triangles<R: Rules>(&self, face: usize, grid: &mut Vec<u32>, indices: &mut Vec<u32>) {
        let corners = self.corners_of(face);
        let first_inner = self.face_vertices.get(face).start as u32;
        if let Face::Sectors(_) = self.faces[face] {
            let lattice = Lattice::of_face(self.levels - 1);
            for sector in 0..corners.len() {
                self.number_sector(corners, sector, first_inner, grid);
                add_lattice::<R>(lattice, grid, indices);
            }
            return;
        }
        let lattice = Lattice::of_face(self.levels);
        grid.resize(lattice.len(), 0);
        for side in 0..R::SIDES {
            let (first, stride) = lattice.side::<R>(side);
            for step in 0..self.segments() {
                grid[first.wrapping_add_signed(stride * step as isize)] = self.side_vertex(corners, side, step);
            }
        }
        let mut inner = first_inner..;
        for row in 1..lattice.height - 1 {
            for (place, vertex) in
                grid[row * lattice.width..][1..lattice.row_length::<R>(row) - 1].iter_mut().zip(&mut inner)
            {
                *place = vertex;
            }
        }
        add_lattice::<R>(lattice, grid, indices);
    }

    /// Follows the layout that [`sectors`](super::sectors) describes, from y = 0.
    fn number_sector(&self, corners: &[FaceCorner], sector: usize, centre: u32, grid: &mut Vec<u32>) {
        let (count, reach) = (corners.len(), self.segments() / 2);
        let inner = |sector: usize, x: usize, y: usize| centre + ((sector * reach + y) * (reach - 1) + x) as u32;
        grid.clear();
        for y in 0..reach {
            grid.push(if y == 0 { centre } else { inner((sector + 1) % count, y, 0) });
            grid.extend(inner(sector, 1, y)..inner(sector, reach, y));
            grid.push(self.side_vertex(corners, sector.checked_sub(1).unwrap_or(count - 1), reach + y));
        }
        grid.extend((0..=reach).rev().map(|step| self.side_vertex(corners, sector, step)));
    }
}

fn add_lattice<R: Rules>(lattice: Lattice, grid: &[u32], indices: &mut Vec<u32>) {
    for row in 0..lattice.height - 1 {
        let below = &grid[row * lattice.width..][..lattice.row_length::<R>(row)];
        let above = &grid[(row + 1) * lattice.width..][..lattice.row_length::<R>(row + 1)];
        for (below, above) in below.windows(2).zip(above.windows(2)) {
            indices.extend(if R::TAPER == 0 {
                [below[0], below[1], above[1], below[0], above[1], above[0]]
            } else {
                [below[0], below[1], above[0], below[1], above[1], above[0]]
            });
        }
        if R::TAPER > 0 {
            indices.extend([below[below.len() - 2], below[below.len() - 1], above[above.len() - 1]]);
        }
    }
}
