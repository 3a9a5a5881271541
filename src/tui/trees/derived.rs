//! A derivation, ready to draw: its diagram, and the elementary trees that it is made of.
//!
//! The trees are numbered from the top. A label that begins one, or where one goes on below an insertion,
//! carries a mark and that number, so colour only repeats what the labels say.

use ratatui::style::Modifier;
use ratatui::text::{Line, Span};

use super::diagram::Diagram;
use crate::data::TreeBuilder;
use crate::learn::tig::{Derivation, Role};
use crate::tui::theme;
use crate::tui::widgets::{fit_ends, wrap};

pub const LEGEND: &str = "!2 tree 2 starts · +3 inserted · *2 tree 2 resumes";
/// Leaves a diagram room for the mark.
const WIDEST_LABEL: usize = 30;

/// The elementary trees of one derivation, each with its mark.
#[derive(Default)]
pub struct Pieces(Vec<(char, String)>);

pub fn lay_out(derivation: &Derivation) -> (Diagram, Pieces) {
    let (owners, pieces) = take_apart(derivation);
    let marked = derivation.tree.relabelled(|node| match mark(derivation.roles[node.place()]) {
        Some(mark) => format!("{}{mark}{}", fit_ends(node.label(), WIDEST_LABEL), owners[node.place()] + 1),
        None => node.label().into(),
    });
    let style = |place: usize| {
        theme::series(owners[place]).add_modifier(match derivation.roles[place] {
            Role::Inner => Modifier::empty(),
            Role::Substituted | Role::Foot => Modifier::BOLD,
            Role::Inserted => Modifier::BOLD | Modifier::REVERSED,
        })
    };
    (Diagram::new(&marked, style), pieces)
}

impl Pieces {
    pub fn lines(&self, width: u16) -> Vec<Line<'static>> {
        let digits = self.0.len().to_string().len();
        let rows = |(index, (mark, tree)): (usize, &(char, String))| {
            let lead = format!("{mark}{:<digits$} ", index + 1);
            wrap(Span::styled(lead, theme::series(index).patch(theme::STRONG)), tree, theme::PLAIN, width)
        };
        self.0.iter().enumerate().flat_map(rows).collect()
    }
}

fn mark(role: Role) -> Option<char> {
    match role {
        Role::Inner => None,
        Role::Substituted => Some('!'),
        Role::Inserted => Some('+'),
        Role::Foot => Some('*'),
    }
}

/// Also gives the piece that each node belongs to.
fn take_apart(derivation: &Derivation) -> (Vec<usize>, Pieces) {
    let (mut owners, mut pieces) = (Vec::new(), Vec::<(char, TreeBuilder)>::new());
    // The end and the piece of each constituent above the node.
    let mut above: Vec<(usize, usize)> = Vec::new();
    for (node, &role) in derivation.tree.nodes().zip(&derivation.roles) {
        while let Some((_, piece)) = above.pop_if(|(end, _)| *end <= node.place()) {
            pieces[piece].1.close();
        }
        let piece_above = |levels| above.iter().rev().nth(levels).map(|&(_, piece)| piece);
        if let (Role::Substituted | Role::Foot, Some(parent)) = (role, piece_above(0)) {
            pieces[parent].1.open(&format!("{}{}", node.label(), if role == Role::Foot { "*" } else { "" }));
            pieces[parent].1.close();
        }
        let continued = match role {
            Role::Inner => piece_above(0),
            Role::Foot => piece_above(1),
            Role::Substituted | Role::Inserted => None,
        };
        let owner = continued.unwrap_or_else(|| {
            pieces.push((mark(role).unwrap_or('!'), TreeBuilder::default()));
            pieces.len() - 1
        });
        owners.push(owner);
        if node.is_token() {
            pieces[owner].1.token(node.label());
        } else {
            pieces[owner].1.open(node.label());
            above.push((node.end(), owner));
        }
    }
    (owners, Pieces(pieces.into_iter().map(|(mark, tree)| (mark, tree.finish().to_string())).collect()))
}

#[cfg(test)]
mod tests {
    use ratatui::buffer::Buffer;
    use ratatui::layout::Rect;

    use super::*;
    use crate::data::read_treebank;

    #[test]
    fn a_host_goes_on_below_an_insertion() {
        use Role::*;
        let tree = read_treebank("(S (NP we) (VP (ADVP often) (VP (V ran))))").value.unwrap().remove(0);
        let roles = vec![Substituted, Substituted, Inner, Inserted, Substituted, Inner, Foot, Inner, Inner];
        let derivation = Derivation { tree, roles };
        assert_eq!(take_apart(&derivation).0, [0, 1, 1, 2, 3, 3, 0, 0, 0]);
        let (diagram, pieces) = lay_out(&derivation);
        let area = Rect::new(0, 0, 30, 9);
        let mut buffer = Buffer::empty(area);
        diagram.draw(&mut buffer, area, Default::default());
        let drawn: String = buffer.content.iter().map(|cell| cell.symbol()).collect();
        let labels: Vec<_> =
            drawn.split(' ').filter(|label| label.starts_with(char::is_alphabetic)).collect();
        assert_eq!(labels, ["S!1", "NP!2", "VP+3", "we", "ADVP!4", "VP*1", "often", "V", "ran"]);
        let lines: Vec<_> = pieces.lines(80).iter().map(Line::to_string).collect();
        assert_eq!(
            lines,
            ["!1 (S (NP) (VP (V ran)))", "!2 (NP we)", "+3 (VP (ADVP) (VP*))", "!4 (ADVP often)"]
        );
    }
}
