//! The columns whose levels BIDS lets people spell in several ways.

/// Each level has its word and that word's first letter, in any case.
const COLUMNS: [(&str, [&str; 3]); 2] =
    [("sex", ["male", "female", "other"]), ("handedness", ["left", "right", "ambidextrous"])];

/// The level that a cell spells, if BIDS defines its column.
pub(super) fn level_of(column: &str, cell: &str) -> Option<usize> {
    let (_, levels) = COLUMNS.iter().find(|(name, _)| column.eq_ignore_ascii_case(name))?;
    levels
        .iter()
        .position(|word| cell.eq_ignore_ascii_case(word) || cell.eq_ignore_ascii_case(&word[..1]))
}

/// Spells each level as its first row does.
pub(super) fn spell_alike(column: &str, cells: &mut [String]) {
    let mut spellings = [const { None }; 3];
    for cell in cells {
        if let Some(level) = level_of(column, cell) {
            *cell = spellings[level].get_or_insert_with(|| cell.clone()).clone();
        }
    }
}
