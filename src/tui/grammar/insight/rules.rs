//! The table of rules: how likely each is, and how often a derivation uses it.

use std::sync::Arc;

use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Position, Rect};
use ratatui::text::Line;

use super::layout::row_style;
use super::{Analysed, Pane};
use crate::diagnostic::Span;
use crate::grammar::{Grammar, RuleId};
use crate::tui::commands::Motion;
use crate::tui::shell::{Job, Waker};
use crate::tui::theme;
use crate::tui::view::Intervals;
use crate::tui::widgets::{Selection, fit, format};

struct Column {
    title: &'static str,
    /// Whether it is there only with credible intervals.
    is_bound: bool,
    value: fn(&Table, RuleId) -> f64,
}

#[rustfmt::skip]
static COLUMNS: [Column; 5] = [
    Column { title: "prob", is_bound: false, value: |table, rule| table.analysed.grammar.probability(rule) },
    Column { title: "2.5%", is_bound: true, value: |table, rule| table.bounds[rule.index()].0 },
    Column { title: "97.5%", is_bound: true, value: |table, rule| table.bounds[rule.index()].1 },
    Column { title: "uses", is_bound: false, value: |table, rule| table.analysed.report.moments.rules[rule.index()].mean },
    Column { title: "spread", is_bound: false, value: |table, rule| spread(&table.analysed, rule) },
];
/// Columns beyond these are shown only if they leave the rule its width.
const FEWEST_COLUMNS: usize = 3;
const RULE_WIDTH: usize = 20;
const COLUMN_WIDTH: usize = 8;

/// A count that cannot vary has 0, rather than what rounding leaves of its variance.
fn spread(analysed: &Analysed, rule: RuleId) -> f64 {
    let count = analysed.report.moments.rules[rule.index()];
    if count.variance < 1e-13 * count.mean.powi(2) { 0.0 } else { count.variance.sqrt() }
}

pub struct RulesPane {
    pub intervals: Option<Arc<Intervals>>,
    analysed: Option<Arc<Analysed>>,
    /// The column to sort by, from 1; 0 for the order of the file.
    sorting: usize,
    job: Job<Table>,
    table: Option<Table>,
    selection: Selection,
}

struct Table {
    analysed: Arc<Analysed>,
    /// Of each rule's credible interval, or empty.
    bounds: Vec<(f64, f64)>,
    columns: Vec<&'static Column>,
    sorting: usize,
    order: Vec<RuleId>,
}

impl Table {
    /// The largest first, and the unknown last.
    fn new(analysed: Arc<Analysed>, intervals: Option<&Intervals>, sorting: usize) -> Self {
        let intervals = intervals.filter(|intervals| is_same(&intervals.grammar, &analysed.grammar));
        let bounds = intervals.map(|intervals| intervals.bounds.clone()).unwrap_or_default();
        let columns: Vec<_> =
            COLUMNS.iter().filter(|column| !column.is_bound || !bounds.is_empty()).collect();
        let mut order: Vec<_> = analysed.grammar.rule_ids().collect();
        let mut table =
            Self { analysed, bounds, sorting: sorting.min(columns.len()), columns, order: Vec::new() };
        if let Some(column) = table.sorting.checked_sub(1).map(|index| table.columns[index]) {
            let key = |rule| (column.value)(&table, rule).max(-1.0);
            order.sort_by(|&first, &second| key(second).total_cmp(&key(first)));
        }
        table.order = order;
        table
    }
}

/// But for the rounding that reading brings, when it normalises the weights.
fn is_same(one: &Grammar, other: &Grammar) -> bool {
    one.rules().len() == other.rules().len()
        && one.rule_ids().all(|rule| {
            one.rule_text(rule) == other.rule_text(rule)
                && (one.probability(rule) - other.probability(rule)).abs() < 1e-9
        })
}

fn figure(value: f64) -> String {
    match value {
        _ if value.is_nan() => "?".into(),
        f64::INFINITY => "inf".into(),
        0.0 => "0".into(),
        0.001..100.0 => format!("{value:.3}"),
        100.0..1e6 => format!("{value:.0}"),
        _ => format!("{value:.1e}"),
    }
}

impl RulesPane {
    pub fn new(waker: &Waker) -> Self {
        Self {
            intervals: None,
            analysed: None,
            sorting: 0,
            job: Job::new(waker),
            table: None,
            selection: Selection::default(),
        }
    }

    fn ask(&mut self) {
        let (Some(analysed), sorting) = (self.analysed.clone(), self.sorting) else { return };
        let intervals = self.intervals.clone();
        self.job.request(move || Table::new(analysed, intervals.as_deref(), sorting));
    }

    fn count(&self) -> usize {
        self.table.as_ref().map_or(0, |table| table.order.len())
    }

    pub fn chosen_span(&self) -> Option<Span> {
        let table = self.table.as_ref()?;
        table.analysed.grammar.rule(*table.order.get(self.selection.index)?).span
    }
}

impl Pane for RulesPane {
    fn follow(&mut self, analysed: &Arc<Analysed>) {
        self.analysed = Some(analysed.clone());
        self.ask();
    }

    fn refresh(&mut self) -> bool {
        self.job.take().map(|table| self.table = Some(table)).is_some()
    }

    fn draw(&mut self, frame: &mut Frame, inside: Rect, focused: bool) {
        let Some(table @ Table { analysed, columns, sorting, order, .. }) = &self.table else { return };
        let [head, body] = Layout::vertical([Length(1), Fill(1)]).areas(inside);
        let width = usize::from(inside.width);
        let count = (width.saturating_sub(RULE_WIDTH) / COLUMN_WIDTH).clamp(FEWEST_COLUMNS, columns.len());
        // The column that is sorted by is always among them.
        let shown = || (1..).zip(columns).skip(sorting.saturating_sub(count)).take(count);
        let room = width.saturating_sub(count * COLUMN_WIDTH);
        let cell = |text: String| format!("{text:>COLUMN_WIDTH$}");
        let marked = |title: &str, place| format!("{}{title}", if place == *sorting { "▼" } else { "" });
        let titles: String = shown().map(|(place, column)| cell(marked(column.title, place))).collect();
        frame.render_widget(Line::styled(fit("rule", room) + &titles, theme::STRONG), head);
        for (place, index) in body.rows().zip(self.selection.window(body, order.len())) {
            let mut text = fit(&analysed.grammar.rule_text(order[index]), room);
            text.extend(shown().map(|(_, column)| cell(figure((column.value)(table, order[index])))));
            frame.render_widget(Line::styled(text, row_style(index == self.selection.index, focused)), place);
        }
    }

    fn caption(&self, focused: bool) -> String {
        if !focused && self.table.as_ref().is_some_and(|table| !table.bounds.is_empty()) {
            return "mean and 95% credible interval".into();
        }
        if !focused {
            return "uses in a derivation: mean, deviation".into();
        }
        let [index, count] = [self.selection.index + 1, self.count()].map(format::count);
        format!("←→ sort · Enter go to line · {index} of {count}")
    }

    fn go(&mut self, motion: Motion) {
        let columns = self.table.as_ref().map_or(FEWEST_COLUMNS, |table| table.columns.len());
        let step = match motion {
            Motion::Right => 1,
            Motion::Left => columns,
            _ => return self.selection.go(motion, self.count()),
        };
        (self.sorting, self.selection.index) = ((self.sorting + step) % (columns + 1), 0);
        self.ask();
    }

    fn click(&mut self, position: Position) {
        self.selection.click(position, self.count());
    }
}
