//! A list for each of some numbers, all in one allocation (compressed sparse rows).

pub(crate) struct Lists<T> {
    /// List `i` is `items[bounds[i]..bounds[i + 1]]`.
    bounds: Box<[u32]>,
    items: Box<[T]>,
}

impl<T: Copy> Lists<T> {
    /// Each item goes to the list of its number, which is below `count`. Their order stays.
    pub(crate) fn new(count: usize, numbered: &[(u32, T)]) -> Lists<T> {
        // This is a counting sort. Sizes are counted two places up, so that their sums leave the start of list `i` in
        // `bounds[i + 1]`. Filling the list then moves that on to its end, which is what belongs there.
        let mut bounds: Box<[u32]> = vec![0; count + 2].into();
        for &(number, _) in numbered {
            bounds[number as usize + 2] += 1;
        }
        for index in 2..bounds.len() {
            bounds[index] += bounds[index - 1];
        }
        let mut items: Box<[T]> = match numbered.first() {
            Some(&(_, filler)) => vec![filler; numbered.len()].into(),
            None => Box::default(),
        };
        for &(number, item) in numbered {
            let next = &mut bounds[number as usize + 1];
            items[*next as usize] = item;
            *next += 1;
        }
        Lists { bounds, items }
    }

    #[inline(always)]
    pub(crate) fn get(&self, number: usize) -> &[T] {
        &self.items[self.bounds[number] as usize..self.bounds[number + 1] as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn items_keep_their_order_and_lists_may_be_empty() {
        let lists = Lists::new(4, &[(2, 'c'), (0, 'b'), (2, 'a')]);
        let all: Vec<String> = (0..4).map(|number| lists.get(number).iter().collect()).collect();
        assert_eq!(all, ["b", "", "ca", ""]);
        assert!(Lists::<char>::new(1, &[]).get(0).is_empty());
    }
}
