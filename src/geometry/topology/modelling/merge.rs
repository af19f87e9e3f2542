use std::collections::BTreeMap;

use bevy::{math::Vec2, platform::collections::HashMap};

use super::{Draft, Face, chosen, edge_key, simple_faces};
use crate::geometry::{
    ShapeError, require_at_least, require_not_negative,
    topology::{Lists, Sets, weld_points},
};

impl Draft {
    /// Returns the merged point: the lowest of them, whose index does not change.
    pub(crate) fn merge_points(&mut self, points: &[u32]) -> Result<u32, ShapeError> {
        let merged = chosen("point", points, self.points.len())?;
        let points: Vec<u32> = (0..merged.len() as u32).filter(|&point| merged[point as usize]).collect();
        require_at_least("points", 2, points.len())?;
        self.drop_normals();
        let target = points[0];
        let weights: Vec<_> = points.iter().map(|&point| (point, 1.0 / points.len() as f32)).collect();
        let (position, color) = self.blend(&weights);
        self.points[target as usize] = position;
        if let Some(color) = color {
            self.colors[target as usize] = color;
        }
        self.merge_uvs(&merged);
        self.redirect(|point| if merged[point as usize] { target } else { point });
        for face in 0..self.faces.len() {
            if self.faces[face].points().filter(|&point| point == target).count() > 1 {
                let corners = std::mem::take(&mut self.faces[face].corners);
                self.faces.extend(simple_faces(corners.into_iter(), self.faces[face].is_hole, |point| point == target));
            }
        }
        self.faces.retain(|face| !face.corners.is_empty());
        Ok(target)
    }

    /// Gives merged corners their mean UV, island by island.
    fn merge_uvs(&mut self, merged: &[bool]) {
        if self.uvs.is_empty() {
            return;
        }
        let mut islands = Sets::new(self.uvs.len());
        for face in &self.faces {
            let mut uvs = face.corners.iter().filter(|corner| merged[corner.point as usize]).map(|corner| corner.uv);
            if let Some(first) = uvs.next() {
                uvs.for_each(|uv| islands.join(first, uv));
            }
        }
        let names = islands.into_names();
        let members = Lists::group(names.len(), &names);
        // New UVs, since other points may use the old ones too.
        let mut means = BTreeMap::new();
        for corner in
            self.faces.iter_mut().flat_map(|face| &mut face.corners).filter(|corner| merged[corner.point as usize])
        {
            let island = &members[names[corner.uv as usize] as usize];
            corner.uv = *means.entry(island[0]).or_insert_with(|| {
                self.uvs.push(island.iter().map(|&uv| self.uvs[uv as usize] / island.len() as f32).sum::<Vec2>());
                self.uvs.len() as u32 - 1
            });
        }
    }

    pub(crate) fn weld(&mut self, distance: f32) -> Result<(), ShapeError> {
        require_not_negative(distance, || "the distance".into())?;
        let welded = weld_points(&self.points, distance);
        let groups = Lists::group(welded.points.len(), &welded.indices);
        let group = |point: u32| &groups[welded.indices[point as usize] as usize];
        self.redirect(|point| group(point)[0]);
        // Equal UVs that now meet at one point are no seam.
        let mut known = HashMap::new();
        for corner in self.faces.iter_mut().flat_map(|face| &mut face.corners) {
            if let Some(uv) = self.uvs.get(corner.uv as usize).filter(|_| group(corner.point).len() > 1) {
                corner.uv = *known.entry((corner.point, (*uv + 0.0).to_array().map(f32::to_bits))).or_insert(corner.uv);
            }
        }
        Ok(())
    }

    /// Replaces every point by its `target`. Sides that shrink to nothing go, and faces with them.
    fn redirect(&mut self, target: impl Fn(u32) -> u32) {
        self.doomed.extend((0..self.points.len() as u32).filter(|&point| target(point) != point));
        for face in &mut self.faces {
            face.corners.iter_mut().for_each(|corner| corner.point = target(corner.point));
            face.corners.dedup_by_key(|corner| corner.point);
            if face.corners.first().map(|corner| corner.point) == face.corners.last().map(|corner| corner.point) {
                face.corners.pop();
            }
        }
        self.faces.retain(|face| face.corners.len() >= 3);
        self.creases = sharpest(self.creases.iter().map(|(edge, &sharpness)| (edge_key(edge.map(&target)), sharpness)));
        self.corners = sharpest(self.corners.iter().map(|(&point, &sharpness)| (target(point), sharpness)));
    }

    pub(crate) fn delete_points(&mut self, points: &[u32]) -> Result<(), ShapeError> {
        let deleted = chosen("point", points, self.points.len())?;
        self.doomed.extend(points);
        self.remove_faces(|_, face| face.points().any(|point| deleted[point as usize]));
        Ok(())
    }

    pub(crate) fn delete_faces(&mut self, faces: &[u32]) -> Result<(), ShapeError> {
        let deleted = chosen("face", faces, self.faces.len())?;
        self.remove_faces(|index, _| deleted[index]);
        Ok(())
    }

    /// Removes faces, and with them the points that only they use.
    pub(super) fn remove_faces(&mut self, remove: impl Fn(usize, &Face) -> bool) {
        for (index, face) in std::mem::take(&mut self.faces).into_iter().enumerate() {
            if remove(index, &face) {
                self.doomed.extend(face.points());
            } else {
                self.faces.push(face);
            }
        }
    }
}

fn sharpest<K: Ord>(entries: impl Iterator<Item = (K, f32)>) -> BTreeMap<K, f32> {
    let mut map = BTreeMap::new();
    for (key, sharpness) in entries {
        let most = map.entry(key).or_insert(sharpness);
        *most = sharpness.max(*most);
    }
    map
}
