//! A list for each of some numbers, all in one allocation.

pub(crate) struct Lists<T> {
    /// List `i` is `items[bounds[i]..bounds[i + 1]]`.
    bounds: Box<[u32]>,
    items: Box<[T]>,
}

impl<T: Copy> Lists<T> {
    /// Each item goes to the list of its number, which is below `count`. Their order stays.
    pub(crate) fn new(count: usize, numbered: &[(u32, T)]) -> Lists<T> {
        let mut bounds: Box<[u32]> = vec![0; count + 2].into();
        let mut items: Box<[T]> = numbered
            .first()
            .map_or_else(Vec::new, |first| vec![first.1; numbered.len()])
            .into();
        for &(number, _) in numbered {
            bounds[number as usize + 2] += 1;
        }
        for index in 2..bounds.len() {
            bounds[index] += bounds[index - 1];
        }
        for &(number, item) in numbered {
            items[bounds[number as usize + 1] as usize] = item;
            bounds[number as usize + 1] += 1;
        }
        Lists { bounds, items }
    }

    #[inline(always)]
    pub(crate) fn get(&self, number: usize) -> &[T] {
        &self.items[self.bounds[number] as usize..self.bounds[number + 1] as usize]
    }
}
