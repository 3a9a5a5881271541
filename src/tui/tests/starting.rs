//! From the start screen to a run's command line.

use crossterm::event::{KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};

use super::*;

const TABLE: &str = "time,speed,\"angle, left\",熊\n1,30,-4,a\n2,31.5,-4,b\n";

impl Bench {
    fn on_table(theme: Theme) -> Self {
        Self::new(theme, |folder| {
            fs::write(folder.join("car.csv"), TABLE).unwrap();
            vec![Target::Corpus(folder.join("car.csv"))]
        })
    }

    fn browse(&mut self) -> &mut Self {
        self.app.handle(&Event::Key(KeyEvent::new(KeyCode::Char('o'), KeyModifiers::CONTROL)));
        self
    }

    fn click_on(&mut self, text: &str) -> &mut Self {
        let row = self.screen(80, 24).lines().position(|line| line.contains(text)).unwrap() as u16;
        let kind = MouseEventKind::Down(MouseButton::Left);
        self.app.handle(&Event::Mouse(MouseEvent { kind, column: 20, row, modifiers: KeyModifiers::NONE }));
        self
    }
}

#[test]
fn columns_are_chosen_from_those_of_the_table() {
    let mut bench = Bench::on_table(FULL);
    let list = bench.press("\t").browse().screen(80, 24);
    assert!(list.contains("[ ] speed        30 31.5") && list.contains("0 of 4 columns"), "{list}");
    bench.press("ang time time SPE\n\t").browse().click_on("time");
    let form = command(&mut bench);
    assert!(form.contains("--columns '3,speed' --time-column time"), "{form}");
}

#[test]
fn the_list_of_columns_fits_any_size() {
    Bench::on_table(Theme { colour: false, ascii: true }).press("\t").browse().is_plain_at_every_size();
}

#[test]
fn other_data_does_not_inherit_the_way_to_read_the_last() {
    let mut bench = Bench::on_table(FULL);
    assert!(bench.press("\x1b0n").screen(200, 30).contains("--columns"));
    let table = bench.folder.path().join("car.csv");
    let form = bench.press(&format!("\x1bo{}\n", table.display())).screen(200, 30);
    assert!(form.contains("car.csv") && !form.contains("--columns"), "{form}");
}

#[test]
fn a_form_says_that_it_has_more_rows_and_a_click_sets_a_switch() {
    let screen = Bench::on_table(FULL).click_on("Lower case").screen(80, 24);
    assert!(screen.contains(" more ") && screen.contains("[x]"), "{screen}");
}

#[test]
fn a_second_click_opens_an_example() {
    let mut bench = Bench::new(FULL, |_| Vec::new());
    assert!(bench.click_on("bear").screen(80, 24).contains("Examples"));
    bench.click_on("bear").wait_for("an HHMM of");
}

#[test]
fn the_palette_finds_capitals_and_the_commands_of_other_views() {
    let mut bench = Bench::furnished(FULL);
    assert!(bench.press(":hhmm").screen(80, 24).contains("show the HHMM"));
    assert!(bench.press("\x1b:by time\n").screen(80, 24).contains("log_likelihood by time"));
}

#[test]
fn a_narrow_header_has_every_view() {
    let screen = Bench::furnished(FULL).screen(30, 10);
    assert!(screen.starts_with(" 0  1 Grammar  2  3  4"), "{screen}");
}

#[test]
fn the_verdict_is_called_stale_however_many_errors_stand_above_it() {
    let mut bench = Bench::furnished(FULL);
    bench.press("e").app.handle(&Event::Paste("A -> 'b\n".repeat(9)));
    assert!(bench.wait_for("error at line 1").contains("stale"));
}

fn command(bench: &mut Bench) -> String {
    bench.screen(110, 40).split_whitespace().filter(|&word| word != "│").collect::<Vec<_>>().join(" ")
}

#[test]
fn the_form_suggests_the_time_and_characters() {
    assert!(command(&mut Bench::on_table(FULL)).contains("--time-column time"));
    for (corpus, is_suggested) in [("ab ba\n", true), ("a b\n", false)] {
        let mut bench = Bench::new(FULL, |folder| {
            fs::write(folder.join("g.pcfg"), "S -> 'a' 'b' | 'b' 'a'").unwrap();
            fs::write(folder.join("g.txt"), corpus).unwrap();
            vec![Target::Grammar(folder.join("g.pcfg"))]
        });
        bench.wait_for("every derivation ends");
        assert_eq!(command(bench.press("n")).contains("--chars"), is_suggested);
    }
}

#[test]
fn the_form_starts_from_the_run_that_the_user_turned_to() {
    let mut bench = comparing::three(FULL);
    assert!(command(bench.press("n")).contains("--sampler gibbs --alpha 0.1 --iterations 40 --detach"));
    assert!(command(bench.press("\x1bjjn")).contains("--iterations 40 --tolerance 0 --detach"));
}

#[test]
fn the_way_out_is_the_last_hint_to_go() {
    assert!(Bench::on_table(FULL).screen(30, 8).ends_with("Esc close\n"));
}
