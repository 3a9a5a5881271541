use ratatui::Terminal;
use ratatui::backend::TestBackend;

use super::diagram::Diagram;
use super::viewport::Viewport;
use crate::data::TreeBuilder;
use crate::tui::commands::Motion;
use crate::tui::theme;

fn show(viewport: &mut Viewport, diagram: &Diagram, width: u16, height: u16) -> TestBackend {
    let mut terminal = Terminal::new(TestBackend::new(width, height)).unwrap();
    terminal.draw(|frame| _ = viewport.draw(frame, frame.area(), diagram)).unwrap();
    terminal.backend().clone()
}

#[test]
fn lines_meet_the_middles_of_labels() {
    let mut tree = TreeBuilder::default();
    tree.open("S");
    tree.open("Long");
    tree.token("a");
    tree.close();
    tree.open("E");
    tree.close();
    tree.token("b");
    let diagram = Diagram::new(&tree.finish(), |_| theme::PLAIN);
    let expected = ["     S    ", " ┌───┴┬──┐", "Long  E  b", " │        ", " a        "];
    let shown = show(&mut Viewport::default(), &diagram, 10, 5).to_string().replace('"', "");
    assert_eq!(shown.lines().collect::<Vec<_>>(), expected);
}

#[test]
fn scrolling_follows_a_very_deep_tree() {
    let mut tree = TreeBuilder::default();
    for _ in 0..50_000 {
        tree.open("S");
        tree.token("a");
    }
    tree.token("end");
    let (diagram, mut viewport) = (Diagram::new(&tree.finish(), |_| theme::PLAIN), Viewport::default());
    for motion in [Motion::First, Motion::PageDown, Motion::Right, Motion::Last, Motion::Left, Motion::PageUp]
    {
        for _ in 0..6 {
            viewport.go(motion, &diagram);
            let shown = show(&mut viewport, &diagram, 30, 12).to_string();
            assert!(shown.contains(if motion == Motion::Last { "end" } else { "S" }), "{motion:?}\n{shown}");
        }
    }
}
