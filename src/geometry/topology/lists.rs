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

    #[inline]
    fn index(&self, key: usize) -> &[u32] {
        &self.items[self.starts[key] as usize..self.starts[key + 1] as usize]
    }
}

impl IndexMut<usize> for Lists {
    fn index_mut(&mut self, key: usize) -> &mut [u32] {
        &mut self.items[self.starts[key] as usize..self.starts[key + 1] as usize]
    }
}
