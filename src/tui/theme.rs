//! Styles by meaning, in the terminal's own 16 colours.
//!
//! Views always draw with colours and Unicode. [`Theme::apply`] then takes away what the terminal
//! should not get, so no view can forget `NO_COLOR` or `--ascii`.

use ratatui::buffer::Buffer;
use ratatui::style::{Color, Modifier, Style};

pub const PLAIN: Style = Style::new();
pub const STRONG: Style = PLAIN.add_modifier(Modifier::BOLD);
pub const FAINT: Style = PLAIN.add_modifier(Modifier::DIM);
pub const SELECTED: Style = PLAIN.add_modifier(Modifier::REVERSED);
pub const ACCENT: Style = PLAIN.fg(Color::Cyan);
pub const KEY: Style = STRONG.fg(Color::Cyan);
pub const GOOD: Style = STRONG.fg(Color::Green);
pub const WARNING: Style = STRONG.fg(Color::Yellow);
pub const BAD: Style = STRONG.fg(Color::Red);
pub const TERMINAL: Style = PLAIN.fg(Color::Green);
pub const WEIGHT: Style = PLAIN.fg(Color::Magenta);

/// The style of the `index`th of several things shown together, such as chains.
pub fn series(index: usize) -> Style {
    const COLOURS: [Color; 6] =
        [Color::Cyan, Color::Magenta, Color::Green, Color::Yellow, Color::Blue, Color::Red];
    PLAIN.fg(COLOURS[index % COLOURS.len()])
}

#[derive(Clone, Copy, Debug)]
pub struct Theme {
    pub colour: bool,
    pub ascii: bool,
}

impl Theme {
    pub fn from_environment(ascii: bool) -> Self {
        let setting = |name| std::env::var(name).ok().filter(|value| !value.is_empty());
        let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(setting);
        // Containers often name no locale at all, under terminals that are UTF-8.
        let legacy = locale.is_some_and(|locale| !locale.to_lowercase().replace('-', "").contains("utf8"));
        Self { colour: setting("NO_COLOR").is_none(), ascii: ascii || legacy }
    }

    pub fn apply(self, buffer: &mut Buffer) {
        for cell in &mut buffer.content {
            if !self.colour {
                cell.set_fg(Color::Reset).set_bg(Color::Reset);
            }
            if self.ascii
                && let Some(plain) = cell.symbol().chars().next().and_then(in_ascii)
            {
                cell.set_char(plain);
            }
        }
    }
}

/// Stand-ins for the glyphs that the workbench draws. Letters of users' text are left alone.
fn in_ascii(glyph: char) -> Option<char> {
    Some(match glyph {
        '─' | '·' | '▃' | '▄' => '-',
        '▁' | '▂' => '_',
        '░' => ':',
        '▒' => 'o',
        '▓' => '%',
        '│' | '╵' | '┊' => '|',
        '━' | '▅' | '▆' => '=',
        '\u{2500}'..='\u{257f}' | '✓' => '+',
        '\u{2580}'..='\u{259f}' => '#',
        '▸' | '→' => '>',
        '◂' | '←' => '<',
        '▲' | '↑' => '^',
        '▼' | '↓' => 'v',
        '…' => '~',
        '✗' => 'x',
        '\u{2800}'..='\u{28ff}' => {
            let dots = glyph as u32 & 0xff;
            match (dots & 0x1b != 0, dots & 0xe4 != 0) {
                (true, true) => ':',
                (true, false) => '\'',
                (false, _) => '.',
            }
        }
        _ => return None,
    })
}
