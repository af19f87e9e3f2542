//! Meshing.
//!
//! Each patch is cut into smooth *sheets*, and each sheet into *cells* by *lines* of constant u and
//! v. Sheets choose their lines alone. Where two meet, each takes the other's samples into its
//! outermost cells, and the vertices on the *rims* are then welded.

mod bands;
mod cells;
mod input;
mod lines;
mod measure;
mod moved;
mod outline;
mod plan;
mod planner;
mod polygons;
mod rim;
mod sheet;
mod stitch;
mod texture;
mod tracked;
mod watch;

pub(crate) use input::PatchInput;
pub(crate) use tracked::TrackedSurface;

/// How finely to mesh.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Fineness {
    Steps(usize),
    Tolerance {
        /// The distance that must not be passed.
        limit: f64,
        /// The distance to space new samples for.
        aim: f64,
    },
}

/// Groups jobs so that each group is worth handing to a thread. A cost of 1 is about a vertex's.
fn batches<T>(jobs: impl IntoIterator<Item = T>, cost: impl Fn(&T) -> usize) -> Vec<Vec<T>> {
    const BATCH_COST: usize = 12_000;
    let mut batches: Vec<Vec<T>> = Vec::new();
    let mut total = 0;
    for job in jobs {
        let cost = cost(&job);
        match batches.last_mut().filter(|_| total < BATCH_COST) {
            Some(batch) => {
                batch.push(job);
                total += cost;
            }
            None => {
                batches.push(vec![job]);
                total = cost;
            }
        }
    }
    batches
}
