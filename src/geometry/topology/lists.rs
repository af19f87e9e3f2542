use std::ops::{Index, IndexMut};

/// A list of indices for each key, all in one allocation.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Lists {
    starts: Vec<u32>,
    items: Vec<u32>,
}

impl Default for Lists {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl Lists {
    /// For each key below `key_count`, the places in `keys` that hold it, rising: a counting sort.
    pub(crate) fn group(key_count: usize, keys: &[u32]) -> Self {
        let mut starts = vec![0; key_count + 1];
        for &key in keys {
            starts[key as usize] += 1;
        }
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut items = vec![0; keys.len()];
        for (place, &key) in keys.iter().enumerate().rev() {
            starts[key as usize] -= 1;
            items[starts[key as usize] as usize] = place as u32;
        }
        Self { starts, items }
    }

    /// Adds the list of the next key.
    pub(crate) fn push(&mut self, items: impl IntoIterator<Item = u32>) {
        self.items.extend(items);
        self.starts.push(self.items.len() as u32);
    }

    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[u32]> {
        (0..self.len()).map(|key| &self[key])
    }
}

impl Index<usize> for Lists {
    type Output = [u32];

    fn index(&self, key: usize) -> &[u32] {
        &self.items[self.starts[key] as usize..self.starts[key + 1] as usize]
    }
}

impl IndexMut<usize> for Lists {
    fn index_mut(&mut self, key: usize) -> &mut [u32] {
        &mut self.items[self.starts[key] as usize..self.starts[key + 1] as usize]
    }
}

/// Disjoint sets of indices, each named by its lowest member.
pub(crate) struct Sets(Vec<u32>);

impl Sets {
    pub(crate) fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    pub(crate) fn find(&mut self, mut item: u32) -> u32 {
        while self.0[item as usize] != item {
            let grandparent = self.0[self.0[item as usize] as usize];
            self.0[item as usize] = grandparent;
            item = grandparent;
        }
        item
    }

    pub(crate) fn join(&mut self, a: u32, b: u32) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b) as usize] = a.min(b);
    }

    /// The set of every item.
    pub(crate) fn into_names(mut self) -> Vec<u32> {
        // A parent is lower than its child, so it is final by the time that the child is reached.
        for item in 0..self.0.len() {
            self.0[item] = self.0[self.0[item] as usize];
        }
        self.0
    }
}
