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
