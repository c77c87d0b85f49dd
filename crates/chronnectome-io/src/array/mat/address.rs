//! The two ways in which MATLAB names what stands in a cell array or an array of structs.

/// In a grid of 3 × 2 cells, `runs{5}` is `runs{2,2}`.
#[derive(Clone)]
pub(super) struct Address {
    counted: String,
    subscripted: String,
    is_in_grid: bool,
}

impl Address {
    pub(super) fn of_variable(name: &str) -> Self {
        Self { counted: name.into(), subscripted: name.into(), is_in_grid: false }
    }

    /// `index` counts from 0, down the columns.
    pub(super) fn element(&self, [open, close]: [char; 2], index: usize, grid: &[usize]) -> Self {
        let (mut subscripts, mut rest) = (Vec::new(), index);
        for &side in grid {
            subscripts.push((rest % side.max(1) + 1).to_string());
            rest /= side.max(1);
        }
        Self {
            counted: format!("{}{open}{}{close}", self.counted, index + 1),
            subscripted: format!("{}{open}{}{close}", self.subscripted, subscripts.join(",")),
            is_in_grid: self.is_in_grid || grid.iter().filter(|&&side| side > 1).count() > 1,
        }
    }

    pub(super) fn field(&self, name: &str) -> Self {
        let [counted, subscripted] = self.spellings().map(|start| format!("{start}.{name}"));
        Self { counted, subscripted, ..*self }
    }

    pub(super) fn spellings(&self) -> [&str; 2] {
        [&self.counted, &self.subscripted]
    }

    /// The spelling that starts as `wanted` does, or else the one that shows best where it stands.
    pub(super) fn spelled_like(self, wanted: Option<&str>) -> String {
        let has_index = |wanted: &&str| wanted.contains(['{', '(']);
        let is_subscripted = match wanted.filter(has_index) {
            Some(wanted) if self.counted.starts_with(wanted) => false,
            Some(wanted) if self.subscripted.starts_with(wanted) => true,
            _ => self.is_in_grid,
        };
        if is_subscripted { self.subscripted } else { self.counted }
    }
}

/// `runs{02, 4}` as `runs{2,4}`, since a participant's number often has leading zeros.
pub(super) fn tidied(wanted: &str) -> String {
    let mut tidy = String::new();
    let mut characters = wanted.chars().filter(|character| !character.is_whitespace()).peekable();
    while let Some(character) = characters.next() {
        let is_leading_zero = character == '0'
            && tidy.ends_with(['{', '(', ','])
            && characters.peek().is_some_and(char::is_ascii_digit);
        if !is_leading_zero {
            tidy.push(character);
        }
    }
    tidy
}
