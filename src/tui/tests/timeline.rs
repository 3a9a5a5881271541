//! View 3, on sessions whose labels are written by the test.

use std::path::Path;

use crossterm::event::{KeyModifiers, MouseButton, MouseEvent, MouseEventKind};

use super::*;
use crate::learn::Portrait;
use crate::learn::vhmm::Labelling;
use crate::learn::{ModelView, StateSummary};
use crate::session::hidden::with_checksum;

fn watch(
    theme: Theme,
    (name, data): (&str, &str),
    options: &str,
    steps: &[(u32, u8)],
    portraits: Vec<Portrait>,
) -> Bench {
    let write = |folder: &Path| {
        let session = folder.join("sessions/run");
        fs::create_dir_all(session.join("chain-0")).unwrap();
        fs::create_dir_all(session.join("inputs/data")).unwrap();
        fs::write(session.join("inputs/data").join(name), data).unwrap();
        let checksum = crc32fast::hash(data.as_bytes());
        let settings = SESSION
            .replace("NAME", name)
            .replace("FORMAT", if name.ends_with("csv") { "table" } else { "tagged" })
            .replace("CHECKSUM", &checksum.to_string())
            .replace("OPTIONS", options);
        fs::write(session.join("session.toml"), settings).unwrap();
        let (states, orders): (Vec<_>, _) = steps.iter().copied().unzip();
        let summary = |(state, portrait): (u32, Portrait)| {
            let count = |next: u32| states.windows(2).filter(|pair| *pair == [state, next]).count() as u32;
            let next = (0..3).map(|next| (next, count(next))).filter(|pair| pair.1 > 0).collect();
            StateSummary {
                size: states.iter().filter(|&&found| found == state).count() as u32,
                portrait,
                next,
            }
        };
        let channels = if name.ends_with("csv") { vec!["speed".into(), "brake".into()] } else { Vec::new() };
        let view = ModelView::States { states: (0..).zip(portraits).map(summary).collect(), channels };
        fs::write(session.join("chain-0/view.json"), serde_json::to_vec(&view).unwrap()).unwrap();
        let confidence = steps.iter().map(|&(_, order)| 1.0 / f32::from(order.max(1))).collect();
        fs::write(
            session.join("chain-0/hidden"),
            with_checksum(Labelling { states, orders, confidence }.to_bytes()),
        )
        .unwrap();
        fs::write(session.join("chain-0/status.json"), r#"{"state": "stopped", "iteration": 60}"#).unwrap();
        vec![Target::Session(session)]
    };
    let mut bench = Bench::new(theme, write);
    bench.wait_for("% sure");
    bench
}

const SESSION: &str = r#"
format = 1
espalier = "0.1.0"
created = 0
seed = 7
chains = 1
iterations = 100
inputs = [{ role = "data", origin = "NAME", copy = "inputs/data/NAME", crc32 = CHECKSUM, format = "FORMAT" }]

[method]
name = "vhmm"
emission = "dirichlet"
init = "random"
states = 3
max_order = 2
fixed_order = false
order_prior = [1.0, 1.0]
alpha = 1.0
gamma = 1.0
lambda = 1.0
fixed_hyper = false

[data]
OPTIONS
"#;

pub fn tagged(theme: Theme) -> Bench {
    let text = "熊\tN\nが\tP\n鮭\tN\nを\tP\n見た\tV\n\n\x1b[2J\tN\nが\tP\n泳ぐ\tV\n\n".repeat(10);
    let steps = [(0, 1), (1, 1), (0, 2), (1, 1), (2, 2), (0, 1), (1, 1), (2, 2)].repeat(10);
    let words = |words: [&str; 2]| Portrait::Words(words.map(|word| (word.to_owned(), 0.5)).into());
    let portraits = [["熊", "\x1b[2J"], ["が", "を"], ["見た", "泳ぐ"]].map(words).into();
    watch(theme, ("bears.tsv", &text), "", &steps, portraits)
}

/// Two trips of 1,000 steps, with a gap in the speed and one hard braking.
pub fn trips(theme: Theme) -> Bench {
    let state = |step: u32| if step == 1500 { 2 } else { step / 25 % 2 };
    let mut table = "time,speed,brake,label\n".to_owned();
    for step in 0..2000 {
        let speed =
            if (60..70).contains(&step) { String::new() } else { (step % 25 * 2 * state(step)).to_string() };
        let (brake, label) = [(3, "stop"), (0, "go"), (40, "go")][state(step) as usize];
        writeln!(table, "{},{speed},{brake},{label}", step % 1000).unwrap();
    }
    let steps: Vec<_> = (0..2000).map(|step| (state(step), 1 + u8::from(step % 25 < 2))).collect();
    let portrait = |means: [f64; 2]| Portrait::Channels { means: means.into(), deviations: vec![1.0; 2] };
    let options = "time_column = \"time\"\nlabel_column = \"label\"";
    watch(
        theme,
        ("trips.csv", &table),
        options,
        &steps,
        [[0.0, 3.0], [24.0, 0.0], [0.0, 40.0]].map(portrait).into(),
    )
}

fn point(bench: &mut Bench, kind: MouseEventKind, column: u16) -> String {
    bench.app.handle(&Event::Mouse(MouseEvent { kind, column, row: 3, modifiers: KeyModifiers::NONE }));
    bench.screen(80, 24)
}

#[test]
fn screens() {
    let mut text = tagged(FULL);
    insta::assert_snapshot!("words", text.press("ll").screen(80, 24));
    insta::assert_snapshot!("states_in_runs", text.press("2").wait_for("泳ぐ"));
    let mut table = trips(FULL);
    insta::assert_snapshot!("channels", table.screen(80, 24));
    // One step in 2,000 still shows, in its channel and in its state's row.
    insta::assert_snapshot!("whole", table.press("a\tG").screen(100, 36));
}

#[test]
fn the_cursor_tells_what_its_context_predicts() {
    let mut bench = tagged(FULL);
    assert!(bench.screen(80, 24).contains("after the start (20 steps) come  A 100%"));
    assert!(bench.press("ll").screen(80, 24).contains("after A B (30 steps) come  C 67%  A 33%"));
}

#[test]
fn keys_and_mouse_move_the_cursor() {
    let mut bench = trips(FULL);
    let mut after = |keys: &str, expected: &str| {
        let screen = bench.press(keys).screen(80, 24);
        assert!(screen.contains(expected), "{keys:?}: no {expected:?} in\n{screen}");
    };
    after("]", "Sequence 1 of 2, step 51, time 50");
    after("\tG]", "steps 1,437 to 1,564");
    after("]", "State C has no later segment");
    after("\t\ts9\n", "Sequence 2 of 2, step 1,");
    after("k", "Sequence 1 of 2, step 1,");
    after("a", "steps 1 to 2,000 of 2,000");
    after("++++++++", "steps 1 to 16 of");
    after("--", "steps 1 to 128 of");
    assert!(point(&mut bench, MouseEventKind::Down(MouseButton::Left), 44).contains("step 61,"));
    assert!(point(&mut bench, MouseEventKind::Drag(MouseButton::Left), 34).contains("steps 21 to 148"));
    assert!(point(&mut bench, MouseEventKind::ScrollUp, 34).contains("steps 41 to 104"));
}

#[test]
fn no_size_panics_and_plain_terminals_get_nothing_fancy() {
    let plain = Theme { colour: false, ascii: true };
    for mut bench in [tagged(plain), trips(plain)] {
        for keys in ["", "G", "a", "\t", "\tG]", "\t+++++++", "z", "s", "\x1b2"] {
            bench.press(keys).is_plain_at_every_size();
        }
    }
}

#[test]
fn data_without_a_grammar_is_offered_to_the_vhmm() {
    let mut bench = Bench::new(FULL, |_| Vec::new());
    let form = bench.press("\n").screen(200, 30);
    assert!(form.contains("train vhmm") && form.contains("speed,steering,pedal,brake"), "{form}");
    assert!(bench.press("\x1b0jn").screen(200, 30).contains("train em"));
}
