//! Any tree, laid out from the top down, with a style for each node.
//!
//! Each subtree has a band of columns to itself. A level takes two rows: labels, and the lines below.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use unicode_width::UnicodeWidthStr;

use crate::data::Tree;
use crate::tui::theme;
use crate::tui::widgets::fit;

const GAP: usize = 2;
const WIDEST_LABEL: usize = 40;

/// A cell of a diagram, which may be far larger than a terminal.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub x: usize,
    pub y: usize,
}

pub struct Diagram {
    /// In preorder.
    nodes: Vec<Placed>,
    /// The nodes of each depth, from left to right.
    levels: Vec<Vec<usize>>,
}

struct Placed {
    label: String,
    style: Style,
    children: Vec<usize>,
    band: Range<usize>,
    centre: usize,
}

impl Placed {
    fn label_start(&self) -> usize {
        self.centre - self.label.width().saturating_sub(1) / 2
    }
}

impl Diagram {
    /// `style` is given each node's place in preorder.
    pub fn new(tree: &Tree, style: impl Fn(usize) -> Style) -> Self {
        let mut nodes: Vec<_> = tree
            .nodes()
            .map(|node| Placed {
                label: fit(node.label(), WIDEST_LABEL).trim_end().to_owned(),
                style: style(node.place()),
                children: node.children().map(|child| child.place()).collect(),
                band: 0..0,
                centre: 0,
            })
            .collect();
        // Upwards: each band's width, and where the node and its children stand within it.
        let mut offsets = vec![0; nodes.len()];
        for place in (0..nodes.len()).rev() {
            let mut width = 0;
            for &child in &nodes[place].children {
                offsets[child] = width;
                width += nodes[child].band.len() + GAP;
            }
            let Placed { children, label, .. } = &nodes[place];
            let centre_of =
                |child: Option<&usize>| child.map_or(0, |&child| offsets[child] + nodes[child].centre);
            let middle = centre_of(children.first()).midpoint(centre_of(children.last()));
            let label_width = label.width().max(1);
            let centre = middle.max((label_width - 1) / 2);
            children.iter().for_each(|&child| offsets[child] += centre - middle);
            let end = (width.saturating_sub(GAP) + centre - middle).max(centre + label_width / 2 + 1);
            (nodes[place].band, nodes[place].centre) = (0..end, centre);
        }
        // Downwards: from places within the parent's band to places in the diagram.
        let (mut depths, mut levels) = (vec![0; nodes.len()], Vec::new());
        for (place, node) in nodes.iter_mut().enumerate() {
            let (left, depth) = (offsets[place], depths[place]);
            (node.band, node.centre) = (left..left + node.band.end, left + node.centre);
            for &child in &node.children {
                (offsets[child], depths[child]) = (offsets[child] + left, depth + 1);
            }
            levels.resize_with(levels.len().max(depth + 1), Vec::new);
            levels[depth].push(place);
        }
        Self { nodes, levels }
    }

    pub fn width(&self) -> usize {
        self.nodes.first().map_or(0, |root| root.band.end)
    }

    pub fn height(&self) -> usize {
        (2 * self.levels.len()).saturating_sub(1)
    }

    /// The middle of each label, level by level.
    pub fn points(&self) -> impl Iterator<Item = Point> {
        self.levels.iter().enumerate().flat_map(move |(depth, level)| {
            level.iter().map(move |&place| Point { x: self.nodes[place].centre, y: 2 * depth })
        })
    }

    /// Draws the part that has `corner` at its top left.
    pub fn draw(&self, buffer: &mut Buffer, area: Rect, corner: Point) {
        let columns = corner.x..corner.x + usize::from(area.width);
        for (row, y) in area.rows().zip(corner.y..self.height()) {
            let level = &self.levels[y / 2];
            let first = level.partition_point(|&place| self.nodes[place].band.end <= columns.start);
            let nodes = level[first..].iter().map(|&place| &self.nodes[place]);
            let mut put = |x: usize, text: &str, style| {
                if x >= columns.start && x + text.width() <= columns.end {
                    buffer.set_string(row.x + (x - columns.start) as u16, row.y, text, style);
                }
            };
            for node in nodes.take_while(|node| node.band.start < columns.end) {
                if y % 2 == 1 {
                    self.branches(node, &columns).for_each(|(x, line)| put(x, line, theme::FAINT));
                    continue;
                }
                let mut x = node.label_start();
                for grapheme in unicode_segmentation::UnicodeSegmentation::graphemes(&*node.label, true) {
                    put(x, grapheme, node.style);
                    x += grapheme.width();
                }
            }
        }
    }

    /// The lines from a node to its children, as far as they lie in `columns`.
    fn branches(&self, node: &Placed, columns: &Range<usize>) -> impl Iterator<Item = (usize, &'static str)> {
        let centre = |&child: &usize| self.nodes[child].centre;
        let first = node.children.first().map_or(1, centre);
        let last = node.children.last().map_or(0, centre);
        (first.max(columns.start)..(last + 1).min(columns.end)).map(move |x| {
            let down = node.children.binary_search_by_key(&x, centre).is_ok();
            let line = match (x == node.centre, down) {
                _ if first == last => "│",
                _ if x == first => "┌",
                _ if x == last => "┐",
                (true, true) => "┼",
                (true, false) => "┴",
                (false, true) => "┬",
                (false, false) => "─",
            };
            (x, line)
        })
    }
}
