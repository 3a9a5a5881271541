//! Dates and times of day, and where a column of times breaks.

use super::cell::{DecimalMark, is_missing};
use crate::diagnostic::{Diagnostic, Span};

const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

pub fn is_moment(cell: &str) -> bool {
    seconds(cell, true).or_else(|| seconds(cell, false)).is_some()
}

/// Of a date, a time of day or both, from an arbitrary origin.
fn seconds(cell: &str, day_first: bool) -> Option<f64> {
    let Some(colon) = cell.find(':') else { return Some(days(cell, day_first)? * 86_400.0) };
    let date = cell[..colon].trim_end_matches(|it: char| it.is_ascii_digit());
    let time = time_of_day(&cell[date.len()..])?;
    let date = date.trim_end_matches(['T', ' ', ',', '_']);
    Some(time + if date.is_empty() { 0.0 } else { days(date, day_first)? * 86_400.0 })
}

fn days(date: &str, day_first: bool) -> Option<f64> {
    let parts: Vec<_> =
        date.split(['-', '/', '.', ' ', ',', '年', '月', '日']).filter(|it| !it.is_empty()).collect();
    let named = |part: &str| MONTHS.iter().position(|month| part.to_lowercase().starts_with(month));
    let (year, month, day) = match parts[..] {
        [year, month] if year.len() == 4 && month.len() == 2 && !date.contains(['.', ',', ' ']) => {
            (year, month, "1")
        }
        [year, month, day] if year.len() == 4 && named(year).is_none() => (year, month, day),
        [month, day, year] if named(month).is_some() => (year, month, day),
        [day, month, year] if named(month).is_some() => (year, month, day),
        _ if date.contains([' ', ',']) => return None,
        [day, month, year] if day_first || date.contains('.') => (year, month, day),
        [month, day, year] => (year, month, day),
        _ => return None,
    };
    if date.contains(' ') && named(month).is_none() || ![2, 4].contains(&year.len()) {
        return None;
    }
    let month =
        month.parse().ok().or_else(|| Some(named(month)? as i64 + 1)).filter(|it| (1..=12).contains(it))?;
    let day: i64 = day.parse().ok().filter(|day| (1..=31).contains(day))?;
    let year = match year.parse::<i64>().ok()? {
        short @ ..69 => short + 2000,
        short @ 69..100 => short + 1900,
        year => year,
    };
    // A year that starts in March ends with its leap day.
    let (year, month) = if month < 3 { (year - 1, month + 9) } else { (year, month - 3) };
    Some((year * 365 + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day) as f64)
}

fn time_of_day(time: &str) -> Option<f64> {
    let end = time.find(|it: char| !it.is_ascii_digit() && !":.,".contains(it)).unwrap_or(time.len());
    let mut parts = time[..end].splitn(3, ':');
    let hours = f64::from(parts.next()?.parse::<u32>().ok()?);
    let mut sixtieth = || parts.next().map_or(Some(0.0), |part| part.replace(',', ".").parse::<f64>().ok());
    let within_hour = sixtieth()? * 60.0 + sixtieth()?;
    let hours = match time[end..].trim().to_ascii_uppercase().as_str() {
        "" | "Z" | "UTC" | "GMT" => hours,
        "AM" => hours % 12.0,
        "PM" => hours % 12.0 + 12.0,
        zone => {
            let digits = zone.strip_prefix(['+', '-'])?.replace(':', "");
            let number: u32 = format!("{digits:0<4}").parse().ok()?;
            let offset = f64::from(number / 100) + f64::from(number % 100) / 60.0;
            if zone.starts_with('+') { hours - offset } else { hours + offset }
        }
    };
    Some(hours * 3600.0 + within_hour)
}

/// The rows that follow a step back or a gap. `lines` has the line of each row.
pub fn breaks(
    cells: &[String],
    lines: &[usize],
    mark: DecimalMark,
    notes: &mut Vec<Diagnostic>,
) -> Result<Vec<usize>, Diagnostic> {
    let known = || cells.iter().enumerate().filter(|(_, cell)| !is_missing(cell));
    let read = |time: &dyn Fn(&str) -> Option<f64>| {
        let times = known().map(|(row, cell)| time(cell).map(|time| (row, time)).ok_or(row));
        times.collect::<Result<Vec<_>, _>>().map(|times| breaks_of(&times))
    };
    let first = known().next().map_or("", |(_, cell)| cell);
    let found = if mark.read(first).is_some() {
        read(&|cell| mark.read(cell))
    } else if first.get(..4).is_some_and(|year| year.parse::<u16>().is_ok()) {
        read(&|cell| seconds(cell, true))
    } else {
        match (read(&|cell| seconds(cell, true)), read(&|cell| seconds(cell, false))) {
            (Ok(by_day), Ok(by_month)) if by_day != by_month => {
                let (first, found) =
                    if by_day.len() <= by_month.len() { ("day", by_day) } else { ("month", by_month) };
                let message =
                    format!("the dates can be read in two ways; the {first} is taken to come first");
                notes.push(Diagnostic::warning("ambiguous-date", message).cure("write them as 2024-12-31"));
                Ok(found)
            }
            (Ok(found), _) | (_, Ok(found)) => Ok(found),
            (Err(one), Err(other)) => Err(one.max(other)),
        }
    };
    found.map_err(|row| {
        Diagnostic::error("not-a-time", format!("`{}` in the time column is not a time", cells[row]))
            .at(Span::line(lines[row]))
            .cure("write numbers throughout, or dates and times such as 2024-12-31 23:59:00")
    })
}

/// A gap is more than 1.5 median steps where the clock is regular, and more than 10 where it is not.
fn breaks_of(times: &[(usize, f64)]) -> Vec<usize> {
    let step = |pair: &[(usize, f64)]| (pair[1].1 - pair[0].1) / (pair[1].0 - pair[0].0) as f64;
    let mut forward: Vec<_> = times.windows(2).map(step).filter(|&step| step > 0.0).collect();
    let usual = median(&mut forward).unwrap_or(0.0);
    let regular = forward.iter().filter(|&step| (step - usual).abs() <= 0.2 * usual).count();
    let longest = usual * if regular * 5 >= forward.len() * 3 { 1.5 } else { 10.0 };
    times.windows(2).filter(|pair| !(0.0..=longest).contains(&step(pair))).map(|pair| pair[1].0).collect()
}

/// The lower one, of an even number of values.
pub fn median(values: &mut [f64]) -> Option<f64> {
    let middle = values.len().checked_sub(1)? / 2;
    Some(*values.select_nth_unstable_by(middle, f64::total_cmp).1)
}
