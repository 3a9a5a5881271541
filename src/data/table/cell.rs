//! Numbers as people and spreadsheets write them.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    Point,
    Comma,
}

pub fn is_missing(cell: &str) -> bool {
    ["", "NA", "NaN", "-NaN", "N/A", "#N/A", "<NA>", "null"]
        .iter()
        .any(|mark| cell.eq_ignore_ascii_case(mark))
}

pub fn is_number(cell: &str) -> bool {
    DecimalMark::Point.read(cell).is_some()
}

/// East Asian keyboards type ASCII in these forms.
fn is_full_width(character: char) -> bool {
    ('！'..='～').contains(&character)
}

impl DecimalMark {
    /// A finite number. The mark matters only for what can be read both ways, as `1,234` can.
    pub fn read(self, cell: &str) -> Option<f64> {
        if cell.contains(is_full_width) {
            let narrow =
                |it: char| if is_full_width(it) { char::from((it as u32 - 0xfee0) as u8) } else { it };
            return self.read(&cell.chars().map(narrow).collect::<String>());
        }
        let other = if self == Self::Point { Self::Comma } else { Self::Point };
        self.strictly(cell).or_else(|| other.strictly(cell))
    }

    /// The mark that most of the cells need, if any needs one.
    pub fn shown_by<'a>(cells: impl Iterator<Item = &'a str>) -> Option<Self> {
        let fits = |mark: Self, cell| i64::from(mark.strictly(cell).is_some());
        let balance: i64 = cells.map(|cell| fits(Self::Comma, cell) - fits(Self::Point, cell)).sum();
        (balance != 0).then_some(if balance > 0 { Self::Comma } else { Self::Point })
    }

    fn strictly(self, cell: &str) -> Option<f64> {
        let (mark, grouping) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        if (self == Self::Point || !cell.contains('.'))
            && let Ok(value) = cell.parse::<f64>()
        {
            return value.is_finite().then_some(value);
        }
        let cell = cell.strip_suffix('%').map_or(cell, str::trim_end);
        let digits = cell.strip_prefix(['-', '−', '+']).unwrap_or(cell);
        if !digits.starts_with(|first: char| first.is_ascii_digit() || first == mark) {
            return None;
        }
        let (whole, fraction) = digits.split_once(mark).unwrap_or((digits, ""));
        let is_grouping = |it: char| it == grouping || ['\'', '’', '\u{a0}', '\u{202f}'].contains(&it);
        if let Some((first, rest)) = whole.split_once(is_grouping) {
            let is_group = |group: &str| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit());
            if first.len() > 3 || first.starts_with('0') || !rest.split(is_grouping).all(is_group) {
                return None;
            }
        }
        let mut plain = String::with_capacity(cell.len());
        plain.extend(whole.split(is_grouping));
        if whole.len() < digits.len() {
            plain.extend([".", fraction]);
        }
        let value = plain.parse().ok().filter(|value: &f64| value.is_finite())?;
        Some(if cell.starts_with(['-', '−']) { -value } else { value })
    }
}
