//! The table of rules: how likely each is, and how often a derivation uses it.

use std::sync::Arc;

use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Position, Rect};
use ratatui::text::Line;

use super::layout::row_style;
use super::{Analysed, Pane};
use crate::diagnostic::Span;
use crate::grammar::RuleId;
use crate::tui::commands::Motion;
use crate::tui::shell::{Job, Waker};
use crate::tui::theme;
use crate::tui::widgets::{Selection, fit, format};

struct Column {
    title: &'static str,
    value: fn(&Analysed, RuleId) -> f64,
}

const COLUMNS: [Column; 3] = [
    Column { title: "prob", value: |analysed, rule| analysed.grammar.probability(rule) },
    Column { title: "uses", value: |analysed, rule| analysed.report.moments.rules[rule.index()].mean },
    Column { title: "spread", value: spread },
];
const COLUMN_WIDTH: usize = 8;

/// A count that cannot vary has 0, rather than what rounding leaves of its variance.
fn spread(analysed: &Analysed, rule: RuleId) -> f64 {
    let count = analysed.report.moments.rules[rule.index()];
    if count.variance < 1e-13 * count.mean.powi(2) { 0.0 } else { count.variance.sqrt() }
}

pub struct RulesPane {
    analysed: Option<Arc<Analysed>>,
    /// The column to sort by, from 1; 0 for the order of the file.
    sorting: usize,
    job: Job<Table>,
    table: Option<Table>,
    selection: Selection,
}

struct Table {
    analysed: Arc<Analysed>,
    sorting: usize,
    order: Vec<RuleId>,
}

impl Table {
    /// The largest first, and the unknown last.
    fn new(analysed: Arc<Analysed>, sorting: usize) -> Self {
        let mut order: Vec<_> = analysed.grammar.rule_ids().collect();
        if let Some(column) = sorting.checked_sub(1).map(|index| &COLUMNS[index]) {
            let key = |rule| (column.value)(&analysed, rule).max(-1.0);
            order.sort_by(|&first, &second| key(second).total_cmp(&key(first)));
        }
        Self { analysed, sorting, order }
    }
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
            analysed: None,
            sorting: 0,
            job: Job::new(waker),
            table: None,
            selection: Selection::default(),
        }
    }

    fn ask(&mut self) {
        let (Some(analysed), sorting) = (self.analysed.clone(), self.sorting) else { return };
        self.job.request(move || Table::new(analysed, sorting));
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
        let Some(Table { analysed, sorting, order }) = &self.table else { return };
        let [head, body] = Layout::vertical([Length(1), Fill(1)]).areas(inside);
        let room = usize::from(inside.width).saturating_sub(COLUMNS.len() * COLUMN_WIDTH);
        let row = |rule: &str, cells: [String; COLUMNS.len()]| {
            fit(rule, room) + &cells.map(|cell| format!("{cell:>COLUMN_WIDTH$}")).concat()
        };
        let marked = |title: &str, place| format!("{}{title}", if place == *sorting { "▼" } else { "" });
        let titles = std::array::from_fn(|index| marked(COLUMNS[index].title, index + 1));
        frame.render_widget(Line::styled(row("rule", titles), theme::STRONG), head);
        for (place, index) in body.rows().zip(self.selection.window(body, order.len())) {
            let cells = COLUMNS.map(|column| figure((column.value)(analysed, order[index])));
            let text = row(&analysed.grammar.rule_text(order[index]), cells);
            frame.render_widget(Line::styled(text, row_style(index == self.selection.index, focused)), place);
        }
    }

    fn caption(&self, focused: bool) -> String {
        if !focused {
            return "uses in a derivation: mean, deviation".into();
        }
        let [index, count] = [self.selection.index + 1, self.count()].map(format::count);
        format!("←→ sort · Enter go to line · {index} of {count}")
    }

    fn go(&mut self, motion: Motion) {
        let step = match motion {
            Motion::Right => 1,
            Motion::Left => COLUMNS.len(),
            _ => return self.selection.go(motion, self.count()),
        };
        (self.sorting, self.selection.index) = ((self.sorting + step) % (COLUMNS.len() + 1), 0);
        self.ask();
    }

    fn click(&mut self, position: Position) {
        self.selection.click(position, self.count());
    }
}
