//! Braille dots, blocks and box lines as rectangles, since fonts leave gaps in them or lack them.

/// Of a cell. Monospace fonts are about 0.6 of their size wide.
pub const WIDTH: f32 = 9.0;
pub const HEIGHT: f32 = 18.0;

#[derive(Clone, Copy)]
pub struct Rectangle {
    pub x: f32,
    pub y: f32,
    pub width: f32,
    pub height: f32,
}

pub const CELL: Rectangle = Rectangle { x: 0.0, y: 0.0, width: WIDTH, height: HEIGHT };

/// Within its cell. `None` leaves the glyph to the font.
pub fn of(glyph: char) -> Option<Vec<Rectangle>> {
    let eighths = |first: char| (glyph as u32 - first as u32 + 1) as f32 / 8.0;
    Some(match glyph {
        '\u{2800}'..='\u{28ff}' => dots(glyph as u8),
        '▁'..='█' => {
            let height = HEIGHT * eighths('▁');
            vec![Rectangle { y: HEIGHT - height, height, ..CELL }]
        }
        '▉'..='▏' => vec![Rectangle { width: WIDTH * (1.0 - eighths('▉')), ..CELL }],
        '▀' => vec![Rectangle { height: HEIGHT / 2.0, ..CELL }],
        '░' | '▒' | '▓' => vec![CELL],
        '━' => vec![Rectangle { y: 7.0, height: 3.0, ..CELL }],
        '┊' => [1.0, 7.0, 13.0].map(|y| Rectangle { x: 4.0, y, width: 1.0, height: 3.0 }).into(),
        _ => return lines(glyph),
    })
}

/// How much of its colour a glyph lays on the background.
pub fn density(glyph: char) -> f32 {
    match glyph {
        '░' => 0.25,
        '▒' => 0.5,
        '▓' => 0.75,
        _ => 1.0,
    }
}

fn dots(bits: u8) -> Vec<Rectangle> {
    const PLACES: [(u8, u8); 8] = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)];
    let dot = |(column, row): (u8, u8)| Rectangle {
        x: 1.0 + 4.5 * f32::from(column),
        y: 1.0 + 4.5 * f32::from(row),
        width: 2.5,
        height: 2.5,
    };
    (0..8).filter(|bit| bits >> bit & 1 == 1).map(|bit| dot(PLACES[bit])).collect()
}

/// An arm from the centre to each side that the glyph touches.
fn lines(glyph: char) -> Option<Vec<Rectangle>> {
    let arms = [
        ("─┐┘┤┬┴┼╮╯╴", Rectangle { x: 0.0, y: 8.0, width: 5.0, height: 1.0 }),
        ("─┌└├┬┴┼╭╰╶", Rectangle { x: 4.0, y: 8.0, width: 5.0, height: 1.0 }),
        ("│└┘├┤┴┼╰╯╵", Rectangle { x: 4.0, y: 0.0, width: 1.0, height: 9.0 }),
        ("│┌┐├┤┬┼╭╮╷", Rectangle { x: 4.0, y: 8.0, width: 1.0, height: 10.0 }),
    ];
    let found: Vec<_> = arms.into_iter().filter(|arm| arm.0.contains(glyph)).map(|arm| arm.1).collect();
    (!found.is_empty()).then_some(found)
}

/// As few rectangles as come of joining those that continue one another.
pub fn joined(mut all: Vec<Rectangle>) -> Vec<Rectangle> {
    let flip = |it: Rectangle| Rectangle { x: it.y, y: it.x, width: it.height, height: it.width };
    for _ in ["across", "down"] {
        all.sort_by(|a, b| {
            (a.y, a.height, a.x).partial_cmp(&(b.y, b.height, b.x)).expect("places are finite")
        });
        all.dedup_by(|next, last| {
            let continues = (next.y, next.height) == (last.y, last.height) && next.x <= last.x + last.width;
            if continues {
                last.width = last.width.max(next.x + next.width - last.x);
            }
            continues
        });
        all = all.into_iter().map(flip).collect();
    }
    all
}
