use std::collections::BTreeMap;

use bevy::math::{Mat3, Vec2, Vec3};

use super::{Draft, Face, FaceCorner, chosen, edge_key, require_share};
use crate::geometry::{
    ShapeError, require_that,
    topology::{Edges, Faces, Lists, Sets, face_normal},
};

/// Chosen faces that are about to be cut loose from the rest. Corners count within the region.
struct Region {
    /// The index of each in the draft.
    faces: Vec<usize>,
    outline: Faces,
    corner_faces: Vec<u32>,
    next: Vec<u32>,
    /// Each corner as it was.
    corners: Vec<FaceCorner>,
    /// Whether the side that leaves each corner is on the border.
    on_border: Vec<bool>,
    /// The corners that share a point and hang together by inner edges; many lists are empty.
    fans: Lists,
}

impl Region {
    fn new(draft: &Draft, faces: &[u32]) -> Result<Self, ShapeError> {
        let chosen = chosen("face", faces, draft.faces.len())?;
        let faces: Vec<usize> = (0..chosen.len()).filter(|&face| chosen[face]).collect();
        let mut outline = Faces::default();
        faces.iter().for_each(|&face| outline.push(draft.faces[face].points()));
        let next = outline.next_corners();
        let edges = Edges::new(draft.points.len(), &outline, &next);
        let mut fans = Sets::new(next.len());
        for sides in edges.corners.iter() {
            for pair in sides.windows(2) {
                let [a, b] = [pair[0], pair[1]].map(|side| [side, next[side as usize]]);
                let same_way = outline.indices[a[0] as usize] == outline.indices[b[0] as usize];
                fans.join(a[0], b[usize::from(!same_way)]);
                fans.join(a[1], b[usize::from(same_way)]);
            }
        }
        Ok(Self {
            corners: faces.iter().flat_map(|&face| draft.faces[face].corners.iter().copied()).collect(),
            on_border: edges.of_corner.iter().map(|&edge| edges.corners[edge as usize].len() == 1).collect(),
            fans: Lists::group(next.len(), &fans.into_names()),
            corner_faces: outline.corner_faces(),
            faces,
            outline,
            next,
        })
    }

    fn fans(&self) -> impl Iterator<Item = &[u32]> {
        self.fans.iter().filter(|fan| !fan.is_empty())
    }

    fn face_of(&self, corner: u32) -> usize {
        self.corner_faces[corner as usize] as usize
    }

    fn touches_border(&self, fan: &[u32]) -> bool {
        fan.iter().any(|&corner| {
            let corners = self.outline.range(self.face_of(corner));
            let previous = if corner as usize == corners.start { corners.end - 1 } else { corner as usize - 1 };
            self.on_border[corner as usize] || self.on_border[previous]
        })
    }

    /// The corners of the faces of a fan, weighted so that they sum to the mean of those faces' centres.
    fn centre_weights(&self, fan: &[u32]) -> impl Iterator<Item = (FaceCorner, f32)> {
        fan.iter().flat_map(move |&corner| {
            let face = &self.corners[self.outline.range(self.face_of(corner))];
            face.iter().map(move |&corner| (corner, 1.0 / (face.len() * fan.len()) as f32))
        })
    }
}

impl Draft {
    pub(crate) fn extrude(&mut self, faces: &[u32], distance: f32) -> Result<(), ShapeError> {
        require_that("the distance", distance, distance.is_finite(), "finite")?;
        let region = Region::new(self, faces)?;
        self.drop_normals();
        let normals: Vec<Vec3> = region.outline.iter().map(|face| face_normal(&self.points, face)).collect();
        let mut uses = vec![0; self.points.len()];
        self.faces.iter().flat_map(Face::points).for_each(|point| uses[point as usize] += 1);
        let mut lifted = region.corners.clone();
        for fan in region.fans() {
            let old = region.corners[fan[0] as usize].point;
            let offset = distance * mitre(fan.iter().map(|&corner| normals[region.face_of(corner)]));
            if !region.touches_border(fan) && uses[old as usize] == fan.len() {
                self.points[old as usize] += offset;
                continue;
            }
            let (position, color) = self.blend(&[(old, 1.0)]);
            let point = self.add_point((position + offset, color));
            self.doomed.push(old);
            self.corners.extend(self.corners.get(&old).map(|&sharpness| (point, sharpness)));
            fan.iter().for_each(|&corner| lifted[corner as usize].point = point);
        }
        self.carry_creases(&region, &lifted, |_| true);
        self.bridge(&region, &lifted, |draft, base| draft.unfold_wall(base, distance));
        Ok(())
    }

    pub(crate) fn inset(&mut self, faces: &[u32], share: f32) -> Result<(), ShapeError> {
        require_share("the share to inset by", share)?;
        let region = Region::new(self, faces)?;
        if !region.on_border.contains(&true) {
            return Err(ShapeError::other("the faces make a closed surface, which has no border to inset"));
        }
        self.drop_normals();
        let mut inner = region.corners.clone();
        for fan in region.fans().filter(|fan| region.touches_border(fan)) {
            let toward_centre = region.centre_weights(fan).map(|(corner, weight)| (corner.point, share * weight));
            let weights: Vec<_> = toward_centre.chain([(region.corners[fan[0] as usize].point, 1.0 - share)]).collect();
            let point = self.add_point(self.blend(&weights));
            let mut islands: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
            fan.iter().for_each(|&corner| islands.entry(region.corners[corner as usize].uv).or_default().push(corner));
            for island in islands.values() {
                let centre = region.centre_weights(island).map(|(corner, weight)| self.uv(corner) * weight).sum();
                let uv = self.add_uv(self.uv(region.corners[island[0] as usize]).lerp(centre, share));
                island.iter().for_each(|&corner| inner[corner as usize] = FaceCorner { point, uv, normal: 0 });
            }
        }
        self.carry_creases(&region, &inner, |side| !region.on_border[side]);
        self.continue_creases(&region, &inner);
        self.bridge(&region, &inner, |_, base| base);
        Ok(())
    }

    /// Copies the creases of the sides that `carried` picks to where those sides now are.
    fn carry_creases(&mut self, region: &Region, new: &[FaceCorner], carried: impl Fn(usize) -> bool) {
        for side in (0..new.len()).filter(|&side| carried(side)) {
            let edge =
                |corners: &[FaceCorner]| edge_key([corners[side].point, corners[region.next[side] as usize].point]);
            self.creases.extend(self.creases.get(&edge(&region.corners)).map(|&sharpness| (edge(new), sharpness)));
        }
    }

    /// Where an inner crease reached the border, it runs on across the new ring of faces.
    fn continue_creases(&mut self, region: &Region, new: &[FaceCorner]) {
        for side in (0..new.len()).filter(|&side| !region.on_border[side]) {
            let ends = [side, region.next[side] as usize];
            if let Some(&sharpness) = self.creases.get(&edge_key(ends.map(|end| new[end].point))) {
                self.creases.extend(ends.map(|end| (edge_key([region.corners[end].point, new[end].point]), sharpness)));
            }
        }
    }

    /// Gives the region its new corners, and joins its border to the old one with quads.
    fn bridge(
        &mut self,
        region: &Region,
        new: &[FaceCorner],
        base: impl Fn(&mut Self, [FaceCorner; 2]) -> [FaceCorner; 2],
    ) {
        for (&face, corners) in region.faces.iter().zip(region.outline.ranges()) {
            self.faces[face].corners = new[corners.clone()].into();
            for side in corners.filter(|&side| region.on_border[side]) {
                let next = region.next[side] as usize;
                if region.corners[side].point != region.corners[next].point {
                    let [a, b] = base(self, [region.corners[side], region.corners[next]]);
                    self.faces.push(Face { corners: [a, b, new[next], new[side]].into(), is_hole: false });
                }
            }
        }
    }

    /// UVs for the foot of a wall, as if it were folded out flat beside the face on top of it.
    fn unfold_wall(&mut self, [a, b]: [FaceCorner; 2], height: f32) -> [FaceCorner; 2] {
        let length = self.points[a.point as usize].distance(self.points[b.point as usize]);
        let outward = (self.uv(b) - self.uv(a)).perp() * height.abs() / length;
        let outward = if outward.is_finite() { outward } else { Vec2::ZERO };
        [a, b].map(|corner| FaceCorner { uv: self.add_uv(self.uv(corner) + outward), ..corner })
    }
}

/// The offset that moves each of the planes with these normals by 1, or comes nearest to that.
fn mitre(normals: impl Iterator<Item = Vec3> + Clone) -> Vec3 {
    // Damped least squares: planes that are nearly opposite would send the point far away.
    const DAMPING: f32 = 0.05;
    let outer = |normal: Vec3| Mat3::from_cols(normal * normal.x, normal * normal.y, normal * normal.z);
    let planes: Mat3 = normals.clone().map(outer).sum();
    let sum: Vec3 = normals.sum();
    let inverse = (planes + Mat3::IDENTITY * DAMPING).inverse();
    // Each round takes up most of what the damping left over.
    (0..6).fold(Vec3::ZERO, |offset, _| offset + inverse * (sum - planes * offset)).clamp_length_max(3.0)
}
