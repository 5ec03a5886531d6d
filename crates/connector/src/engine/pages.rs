//! Reads a list page by page, while the engine goes on changing it.

use std::collections::BTreeMap;

use serde::Deserialize;

/// A row of a query. Unless told otherwise, the engine orders rows by their ids.
#[derive(Deserialize)]
pub(super) struct Row<T> {
    pub(super) id: String,
    #[serde(flatten)]
    pub(super) fields: T,
}

/// For a query of which only the ids matter.
#[derive(Deserialize)]
pub(super) struct NoFields {}

/// Has every row that is there from the first page to the last, unless pages hold a single row.
///
/// When rows go, later ones slip onto pages that were read already. So each page is asked to begin
/// with the last row of the one before; if it begins with a new row, reading goes back a page.
pub(super) struct Reading<T> {
    rows: BTreeMap<String, T>,
    /// Where the next page begins. None after the last.
    pub(super) next: Option<usize>,
}

impl<T> Reading<T> {
    pub(super) fn new() -> Self {
        Self {
            rows: BTreeMap::new(),
            next: Some(0),
        }
    }

    /// Takes the answer to a request for `size` rows from [`Self::next`].
    pub(super) fn take(&mut self, page: Vec<Row<T>>, size: usize) {
        let (first, stride) = (self.next.unwrap_or(0), size.saturating_sub(1).max(1));
        let overlaps = page
            .first()
            .is_some_and(|it| self.rows.contains_key(&it.id));
        if first > 0 && size > 1 && !overlaps {
            self.next = Some(first.saturating_sub(stride));
            return;
        }
        self.next = (page.len() >= size).then_some(first + stride);
        let rows = page.into_iter().map(|row| (row.id, row.fields));
        self.rows.extend(rows);
    }

    pub(super) fn finish(self) -> BTreeMap<String, T> {
        self.rows
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    /// Reads `table`, and lets `change` alter it after each page.
    fn read(
        table: &mut BTreeSet<u32>,
        size: usize,
        mut change: impl FnMut(&mut BTreeSet<u32>),
    ) -> BTreeSet<u32> {
        let mut reading = Reading::new();
        while let Some(first) = reading.next {
            let page = table.iter().skip(first).take(size).map(|&id| Row {
                id: id.to_string(),
                fields: id,
            });
            reading.take(page.collect(), size);
            change(table);
        }
        reading.finish().into_values().collect()
    }

    #[test]
    fn a_list_of_any_length_is_read_whole() {
        for (length, size) in (0..12).flat_map(|length| (1..6).map(move |size| (length, size))) {
            let mut table = (0..length).collect();
            assert_eq!(read(&mut table, size, |_| {}), table);
        }
    }

    #[test]
    fn no_row_is_missed_while_others_come_and_go() {
        for (size, pace) in (2..6).flat_map(|size| (1..8).map(move |pace| (size, pace))) {
            let lasting: BTreeSet<u32> = (0..60).step_by(3).collect();
            let mut table = (0..60).filter(|id| id % 3 != 2).collect();
            let (mut going, mut coming) = ((1..60).step_by(3), (2..30).step_by(3));
            let found = read(&mut table, size, |table| {
                for id in going.by_ref().take(pace) {
                    table.remove(&id);
                }
                table.extend(coming.next());
            });
            assert!(found.is_superset(&lasting), "{size} {pace}: {found:?}");
        }
    }
}
