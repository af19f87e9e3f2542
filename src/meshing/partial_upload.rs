//! Writes moved vertices straight into a mesh's GPU buffer.
//!
//! For a modified mesh Bevy clones the asset, frees its buffers and uploads it whole. The event must
//! still be raised for other plugins, so instead the mesh is hidden from the renderer's extraction:
//! for that moment it is marked as used by the main world only.

use bevy::{
    asset::RenderAssetUsages,
    camera::primitives::Aabb,
    ecs::message::MessageCursor,
    platform::collections::HashMap,
    prelude::*,
    render::{
        MainWorld, Render, RenderApp, RenderSystems,
        mesh::{
            RenderMesh,
            allocator::{MeshAllocator, allocate_and_free_meshes},
        },
        render_asset::{AssetExtractionSystems, ExtractedAssets, RenderAssets},
        renderer::RenderQueue,
    },
};

use super::{FreeformSettings, diagnostics::FrameTotals, job::merge};
use crate::geometry::VertexRanges;

/// Runs of vertices this close are sent as one, since each write has a cost of its own.
const GAP_WORTH_SENDING: usize = 32;
/// So many vertices stay in the nearest cache while one attribute after another is written.
const BLOCK_VERTICES: usize = 512;

/// In the main world: the meshes whose vertices moved in place since the last extraction.
#[derive(Resource, Default)]
struct MovedMeshes(HashMap<AssetId<Mesh>, (VertexRanges, Aabb)>);

/// In the render world: what to write in this frame.
#[derive(Resource, Default)]
struct Uploads {
    meshes: Vec<Upload>,
    /// Starts with the vertices of all their ranges, interleaved as in the buffers. It is kept while
    /// meshes keep moving, since fresh memory costs more than filling it.
    bytes: Vec<u8>,
}

struct Upload {
    mesh: AssetId<Mesh>,
    usage: RenderAssetUsages,
    vertex_size: usize,
    ranges: VertexRanges,
}

pub(super) fn plugin(app: &mut App) {
    let Some(render_app) = app.get_sub_app_mut(RenderApp) else { return };
    render_app
        .init_resource::<Uploads>()
        .add_systems(
            ExtractSchedule,
            (hide_meshes.before(AssetExtractionSystems), reveal_meshes.after(AssetExtractionSystems)),
        )
        .add_systems(Render, write_vertices.in_set(RenderSystems::PrepareAssets).after(allocate_and_free_meshes));
    app.init_resource::<MovedMeshes>();
}

pub(super) fn record(world: &mut World, mesh: AssetId<Mesh>, ranges: VertexRanges, aabb: Aabb) {
    if world.resource::<FreeformSettings>().partial_upload
        && let Some(mut moved) = world.get_resource_mut::<MovedMeshes>()
    {
        moved.0.insert(mesh, (ranges, aabb));
    }
}

fn hide_meshes(
    mut main_world: ResMut<MainWorld>,
    mut render_meshes: ResMut<RenderAssets<RenderMesh>>,
    mut uploads: ResMut<Uploads>,
    mut events: Local<MessageCursor<AssetEvent<Mesh>>>,
) {
    let moved = std::mem::take(&mut main_world.resource_mut::<MovedMeshes>().0);
    let mut writes: HashMap<AssetId<Mesh>, u32> = HashMap::new();
    for event in events.read(main_world.resource()) {
        if let AssetEvent::Added { id } | AssetEvent::Modified { id } = event {
            *writes.entry(*id).or_default() += 1;
        }
    }

    let mut meshes = main_world.resource_mut::<Assets<Mesh>>();
    let mut sent_bytes = 0;
    for (id, (ranges, aabb)) in moved {
        // A second event means that something else wrote the mesh too, and Bevy must upload it all.
        if writes.get(&id) == Some(&1)
            && let Some(mesh) = meshes.bypass_change_detection().get_mut_untracked(id)
            && let Some(on_gpu) = render_meshes.get_mut(id)
            && on_gpu.vertex_count as usize == mesh.count_vertices()
            && on_gpu.layout.0.layout().array_stride == mesh.get_vertex_size()
        {
            on_gpu.aabb_center = aabb.center.into();
            let upload = Upload::new(id, mesh, ranges);
            sent_bytes = upload.pack(mesh, &mut uploads.bytes, sent_bytes);
            mesh.asset_usage = RenderAssetUsages::MAIN_WORLD;
            uploads.meshes.push(upload);
        }
    }
    if sent_bytes == 0 {
        uploads.bytes = Vec::new();
    }
    main_world.resource_mut::<FrameTotals>().partial_upload_bytes += sent_bytes as u64;
}

fn reveal_meshes(
    mut main_world: ResMut<MainWorld>,
    mut extracted: ResMut<ExtractedAssets<RenderMesh>>,
    uploads: Res<Uploads>,
) {
    let mut meshes = main_world.resource_mut::<Assets<Mesh>>();
    for upload in &uploads.meshes {
        // Otherwise the allocator would free the buffers.
        extracted.modified.remove(&upload.mesh);
        if let Some(mesh) = meshes.bypass_change_detection().get_mut_untracked(upload.mesh) {
            mesh.asset_usage = upload.usage;
        }
    }
}

fn write_vertices(mut uploads: ResMut<Uploads>, allocator: Res<MeshAllocator>, queue: Res<RenderQueue>) {
    let Uploads { meshes, bytes } = &mut *uploads;
    let mut bytes = bytes.as_slice();
    for upload in meshes.drain(..) {
        let slice = allocator.mesh_vertex_slice(&upload.mesh);
        for range in upload.ranges {
            let run = bytes.split_off(..range.len() * upload.vertex_size);
            if let Some((slice, run)) = slice.as_ref().zip(run) {
                let offset = (slice.range.start as usize + range.start) * upload.vertex_size;
                queue.write_buffer(slice.buffer, offset as u64, run);
            }
        }
    }
}

impl Upload {
    fn new(id: AssetId<Mesh>, mesh: &Mesh, ranges: VertexRanges) -> Self {
        let padded = merge(ranges.into_iter().map(|range| range.start..range.end + GAP_WORTH_SENDING).collect());
        let ranges: VertexRanges = padded.into_iter().map(|range| range.start..range.end - GAP_WORTH_SENDING).collect();
        Self { mesh: id, usage: mesh.asset_usage, vertex_size: mesh.get_vertex_size() as usize, ranges }
    }

    /// Puts its vertices into `bytes` from `start` on, and returns where they end.
    fn pack(&self, mesh: &Mesh, bytes: &mut Vec<u8>, mut start: usize) -> usize {
        for range in &self.ranges {
            let end = start + range.len() * self.vertex_size;
            bytes.resize(bytes.len().max(end), 0);
            let blocks = bytes[start..end].chunks_mut(BLOCK_VERTICES * self.vertex_size);
            for (first, block) in range.clone().step_by(BLOCK_VERTICES).zip(blocks) {
                interleave(mesh, first, self.vertex_size, block);
            }
            start = end;
        }
        start
    }
}

/// Fills `run` with the vertices from `first` on.
fn interleave(mesh: &Mesh, first: usize, vertex_size: usize, run: &mut [u8]) {
    let mut offset = 0;
    for (attribute, values) in mesh.attributes() {
        let size = attribute.format.size() as usize;
        let pairs = run.chunks_exact_mut(vertex_size).zip(values.get_bytes()[first * size..].chunks_exact(size));
        // A copy of constant size compiles to a move, where any other is a call.
        match size {
            8 => pairs.for_each(|(vertex, value)| vertex[offset..][..8].copy_from_slice(&value[..8])),
            12 => pairs.for_each(|(vertex, value)| vertex[offset..][..12].copy_from_slice(&value[..12])),
            _ => pairs.for_each(|(vertex, value)| vertex[offset..][..size].copy_from_slice(value)),
        }
        offset += size;
    }
}
