//! Characters and names with a conventional meaning.

/// The names of α..ω, in the order of Unicode, which has two sigmas.
const GREEK: [&str; 25] = [
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu", "nu", "xi",
    "omicron", "pi", "rho", "sigma", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega",
];

/// The name of a Greek letter, with a capital if the letter is one.
pub fn greek_name(letter: char) -> Option<String> {
    match letter {
        'α'..='ω' => Some(GREEK[letter as usize - 'α' as usize].to_owned()),
        'Α'..='Ω' => {
            let name = GREEK[letter as usize - 'Α' as usize];
            Some(name[..1].to_uppercase() + &name[1..])
        }
        _ => None,
    }
}

/// Whether `word` names a Greek letter. SymPy spells `lamda`, since Python reserves `lambda`.
pub fn is_greek(word: &str) -> bool {
    word == "lamda" || GREEK.iter().any(|name| name.eq_ignore_ascii_case(word) && word.ends_with(&name[1..]))
}

/// The plain form of a typographic variant: `-` for `−`, `x` for the italic `𝑥` of a PDF.
pub fn plain(c: char) -> char {
    match c {
        _ if c.is_ascii() => c,
        '\u{2010}'..='\u{2015}' | '−' | '﹣' | '➖' => '-',
        '·' | '⋅' | '∙' | '•' | '×' | '∗' | '⨯' | '✕' | '\u{2062}' => '*',
        '÷' | '⁄' | '∕' => '/',
        'ˆ' | '∧' | '↑' => '^',
        '‘' | '’' => '\'',
        '“' | '”' => '"',
        '≡' | '⩵' | '\u{f431}' => '=',
        '\u{85}' | '\u{2028}' | '\u{2029}' => '\n',
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{2061}' | '\u{feff}' => ' ',
        // Mathematical alphabets, letterlike symbols, full-width forms and variants of Greek letters.
        '\u{1d400}'..='\u{1d7ff}' | '\u{2100}'..='\u{214f}' | '\u{ff01}'..='\u{ff5e}' | 'ϐ'..='ϵ' | 'µ' => {
            let (mut last, mut count) = (c, 0);
            unicode_normalization::char::decompose_compatible(c, |part| (last, count) = (part, count + 1));
            if count == 1 { last } else { c }
        }
        _ => c,
    }
}

/// The digit of which `c` is the superscript.
pub fn superscript(c: char) -> Option<char> {
    "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().zip('0'..='9').find(|pair| pair.0 == c).map(|pair| pair.1)
}

/// The digit of which `c` is the subscript.
pub fn subscript(c: char) -> Option<char> {
    ('₀'..='₉').zip('0'..='9').find(|pair| pair.0 == c).map(|pair| pair.1)
}

/// The letters with which a name begins: `x` for `x_1`.
pub fn stem(name: &str) -> &str {
    &name[..name.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(name.len())]
}

/// Whether a name is one of the letters `s` to `z` that custom gives to coordinates, with or without an index.
pub fn is_coordinate_like(name: &str) -> bool {
    matches!(stem(name).as_bytes(), [b's'..=b'z' | b'S'..=b'Z'])
}

/// Whether custom gives a name to a polynomial or to its zeros, as in `f = ...` and `E = ...`.
pub fn is_label_like(name: &str) -> bool {
    let letters = ["f", "g", "h", "p", "q", "F", "G", "H", "P", "Q", "C", "E", "L", "ff", "fx", "Phi", "Psi"];
    let words = "eq eqn equation expr form fun func pol poly polynomial potential curve conic cubic quartic quintic \
                 sextic surface hypersurface fermat dwork klein";
    let is_word = |part: &str| words.split(' ').any(|word| word.eq_ignore_ascii_case(stem(part)));
    letters.contains(&stem(name)) || name == "K3" || name.split('_').any(is_word)
}

/// Whether systems or custom give a name to the generator of a finite field. Sage's default is `z2` in degree 2.
pub fn is_generator_like(name: &str) -> bool {
    ["a", "g", "alpha", "beta", "gamma", "omega", "theta", "xi", "gen", "o", "i"].contains(&name)
        || stem(name) == "zeta"
        || name.strip_prefix('z').is_some_and(|degree| degree.parse::<u32>().is_ok_and(|degree| degree >= 2))
}

/// Whether a word is a function or a constant that has no place in a polynomial over a finite field.
pub fn is_transcendental(word: &str) -> bool {
    let words = "sqrt sqr cbrt root exp log ln sin cos tan cot sinh cosh tanh abs sum prod pi inf infinity oo nan";
    word.len() > 1 && words.split(' ').any(|known| known.eq_ignore_ascii_case(word))
}
