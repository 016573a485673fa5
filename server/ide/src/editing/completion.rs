//! Completion of names, keywords, snippets, files, and symbols such as `\and`.

mod files;
mod library;

use tablog_analysis::{BuiltIn, Category, Code, Edit, FileId, Program, unqualified};
use tablog_syntax::{Name, Operators, SYMBOL_NAMES, Span, TokenKind, tokens};

use crate::outline::matches;
use crate::signature::signatures_of;
use crate::symbol_hover::comment_of;

/// The client asks again as the word grows.
pub const MOST_COMPLETIONS: usize = 500;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    pub label: String,
    pub detail: String,
    pub kind: Kind,
    pub text: String,
    /// With tab stops, for clients that have them.
    pub snippet: Option<String>,
}

/// A completion, with what a client may show beside it or do with it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Offer {
    pub completion: Completion,
    /// The lines above the name's first assertion, with their `;`.
    pub comment: Vec<String>,
    /// The `use` that the name needs.
    pub addition: Option<Edit>,
}

impl From<Completion> for Offer {
    fn from(completion: Completion) -> Offer {
        Offer { completion, comment: Vec::new(), addition: None }
    }
}

/// Gives the TABLOG files in a folder, and its folders with a `/` after each. The path is relative to the first file's folder.
pub type ListFolder<'a> = &'a dyn Fn(&str) -> Vec<String>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Name(Category),
    Keyword,
    Snippet,
    Symbol,
    /// Or a module of the library.
    File,
    Folder,
}

const KINDS: [&str; 7] = ["var", "const", "func", "pred", "proposition", "tabled", "closed"];
const KEYWORDS: [&str; 10] = ["and", "or", "not", "implies", "iff", "then", "else", "mod", "true", "false"];
/// A label, what it is, its text, and whether it must start a line.
const SNIPPETS: [(&str, &str, &str, bool); 9] = [
    ("if", "a choice", "if ${1:test} then ${2:this} else ${3:that}", false),
    ("forall", "true of every element", "forall ${1:x} in ${2:list}: ${3:formula}", false),
    ("exists", "true of some value", "exists ${1:x}: ${2:formula}", false),
    ("declare", "a declaration", "declare ${1|var,const,func,pred,proposition,tabled,closed|} ${2:names}", true),
    ("goal", "a goal that is answered as you type", ";? ${1:formula}.", true),
    ("read", "the assertions of another file", "read ${1:file}", true),
    ("use", "the names of a module", "use ${1:lists}", true),
    ("rule", "an assertion with a condition", "${1:head} ← ${2:condition}.", true),
    ("listfunc", "a function over a list", "${1:f}([]) = ${2:empty}.\n${1:f}(x ∘ u) = ${3:rest}.", true),
];

/// Those of [`offers`] that need no files and no other edit.
pub fn completions(program: &Program, offset: u32) -> (Span, Vec<Completion>) {
    let (span, all) = offers(program, offset, &|_| Vec::new());
    (span, all.into_iter().filter(|offer| offer.addition.is_none()).map(|offer| offer.completion).collect())
}

/// What may be written at `offset`, and the text that it would replace.
pub fn offers(program: &Program, offset: u32, list_folder: ListFolder) -> (Span, Vec<Offer>) {
    let rope = program.file(FileId::ROOT).source.rope();
    let line = rope.byte_slice(rope.line_to_byte(rope.byte_to_line(offset as usize))..offset as usize).to_string();
    if let Some((span, files)) = files::completions(program, &line, offset, list_folder) {
        return (span, files.into_iter().take(MOST_COMPLETIONS).map(Offer::from).collect());
    }
    let before = line.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_' || c == '\'');
    let word = &line[before.len()..];
    let span = Span::new(offset as usize - word.len(), offset as usize);
    let last = tokens(before, Span::new(0, before.len()), &Operators::default()).last().map(|token| token.kind);
    let plain = |label: &str, kind: Kind, detail: &str| Completion {
        label: label.to_owned(),
        detail: detail.to_owned(),
        kind,
        text: label.to_owned(),
        snippet: None,
    };

    let mut is_in_formula = false;
    let mut all = match (last, &before.to_lowercase().split_whitespace().collect::<Vec<_>>()[..]) {
        (Some(TokenKind::Other('\\')), _) if before.ends_with('\\') => {
            return (Span { start: span.start - 1, ..span }, symbols(word).into_iter().map(Offer::from).collect());
        }
        (_, [";", "allow"]) => Code::ALL.map(|code| plain(code.as_str(), Kind::Keyword, code.summary())).into(),
        (Some(TokenKind::Comment | TokenKind::Other('"')), _) | (_, ["read" | "comment" | "new", ..]) => Vec::new(),
        (_, ["dec" | "decl" | "declare"]) => KINDS.map(|kind| plain(kind, Kind::Keyword, "")).into(),
        (_, ["dec" | "decl" | "declare", kind, named @ ..]) if "tabled".starts_with(kind) => {
            let depth = (!named.is_empty()).then(|| plain("depth", Kind::Keyword, "generalises deeper arguments"));
            defined_names(program, span, |_| true).filter(|name| is_own(program, name)).chain(depth).collect()
        }
        (_, ["dec" | "decl" | "declare", kind, ..])
            if before.contains(':') || (kind.len() > 1 && "closed".starts_with(kind)) =>
        {
            let predicates = defined_names(program, span, Category::is_formula);
            predicates.filter(|name| before.contains(':') || is_own(program, name)).collect()
        }
        (_, ["dec" | "decl" | "declare", ..]) => names(program, span)
            .filter(|name| is_own(program, name) && program.declaration(&Name::new(&name.label)).is_none())
            .map(|name| plain(&name.label, name.kind, "not declared yet"))
            .collect(),
        _ if word.starts_with(|c: char| c.is_ascii_digit()) => Vec::new(),
        _ => {
            is_in_formula = true;
            let calls = BuiltIn::all().filter(|it| it.is_call() && program.category(&Name::new(it.spelling)).is_none());
            let snippets = SNIPPETS.iter().filter(|(.., starts_line)| !starts_line || before.trim().is_empty());
            let snippets = snippets.map(|&(label, detail, snippet, _)| Completion {
                text: without_stops(snippet),
                snippet: Some(snippet.to_owned()),
                ..plain(label, Kind::Snippet, detail)
            });
            (names(program, span).chain(calls.map(|it| plain(it.spelling, Kind::Name(it.category), "built in"))))
                .chain(KEYWORDS.map(|keyword| plain(keyword, Kind::Keyword, "")))
                .chain(snippets)
                .collect()
        }
    };
    all.retain(|completion| matches(word, &completion.label));
    let is_unlike = |completion: &Completion| !completion.label.to_lowercase().starts_with(&word.to_lowercase());
    all.sort_by_cached_key(|completion| (is_unlike(completion), completion.label.to_lowercase()));
    all.truncate(MOST_COMPLETIONS);
    let adds_parentheses = is_in_formula && rope.get_byte(offset as usize) != Some(b'(');
    let describe = |completion: Completion| {
        let word = Name::new(&completion.label);
        described(program, program.resolved(&word), completion, adds_parentheses)
    };
    let mut all: Vec<Offer> = all.into_iter().map(describe).collect();

    if is_in_formula {
        let is_taken = |name: &Name| {
            let is_known = program.category(program.resolved(name)).is_some() && !is_half_typed(program, word, name);
            is_known && program.wanted_module(name).is_none()
        };
        let mut more = library::offers(program, word, is_taken, adds_parentheses);
        more.sort_by(|a, b| a.completion.label.cmp(&b.completion.label));
        all.retain(|offer| {
            more.iter().all(|other| !other.completion.label.eq_ignore_ascii_case(&offer.completion.label))
        });
        all.append(&mut more);
        all.sort_by_cached_key(|offer| is_unlike(&offer.completion));
        all.truncate(MOST_COMPLETIONS);
    }
    (span, all)
}

fn symbols(typed: &str) -> Vec<Completion> {
    let completion = |&(words, symbol): &(&[&str], &str)| {
        let word = words.iter().filter(|word| word.starts_with(typed)).min_by_key(|&&word| word != typed)?;
        Some(Completion {
            label: format!("\\{word}"),
            detail: symbol.to_owned(),
            kind: Kind::Symbol,
            text: symbol.to_owned(),
            snippet: None,
        })
    };
    let mut all: Vec<Completion> = SYMBOL_NAMES.iter().filter_map(completion).collect();
    all.sort_by_key(|completion| completion.label[1..] != *typed);
    all
}

/// Whether the word at the cursor is all that there is of this name.
fn is_half_typed(program: &Program, typed: &str, name: &Name) -> bool {
    *name == Name::new(typed)
        && program.declaration(program.resolved(name)).is_none()
        && crate::words::in_program(program, name).nth(1).is_none()
}

/// The names of the program and of its modules, but for the half-typed word itself.
fn names(program: &Program, typed: Span) -> impl Iterator<Item = Completion> {
    let typed = program.file(FileId::ROOT).source.rope().byte_slice(typed.range()).to_string();
    let word = Name::new(&typed);
    // With another arity, the program has a module's name too.
    let is_wanted = move |name: &&Name| {
        program.imported(name).is_none() && (**name != word || !is_half_typed(program, &typed, name))
    };
    let names = program.names().filter(|name| !unqualified(name).is_symbolic()).filter(is_wanted);
    names.filter_map(|name| name_completion(program, name))
}

fn name_completion(program: &Program, name: &Name) -> Option<Completion> {
    let (label, category) = (program.spelling(name)?.to_owned(), program.category(name)?);
    let detail = match program.module_of(name) {
        Some((module, _)) => format!("{} of {module}", category.noun()),
        None => category.noun().to_owned(),
    };
    Some(Completion { text: label.clone(), label, detail, kind: Kind::Name(category), snippet: None })
}

fn name_offer(program: &Program, name: &Name, adds_parentheses: bool) -> Option<Offer> {
    Some(described(program, name, name_completion(program, name)?, adds_parentheses))
}

fn is_own(program: &Program, name: &Completion) -> bool {
    program.imported(&Name::new(&name.label)).is_none()
}

/// The predicates, and the names with equations.
fn defined_names(program: &Program, typed: Span, is_wanted: fn(Category) -> bool) -> impl Iterator<Item = Completion> {
    names(program, typed).filter(move |name| {
        let is_defined =
            |category: Category| category.is_formula() || !program.arities(&Name::new(&name.label)).is_empty();
        matches!(name.kind, Kind::Name(category) if is_wanted(category) && is_defined(category))
    })
}

/// With the signature and the comment of `name`, if it is a name's.
fn described(program: &Program, name: &Name, mut completion: Completion, adds_parentheses: bool) -> Offer {
    let Kind::Name(category) = completion.kind else { return completion.into() };
    let is_call =
        matches!(category, Category::Function | Category::Predicate) && program.operators().get(name).is_none();
    if let Some(signature) = is_call.then(|| signatures_of(program, name).into_iter().next()).flatten() {
        if adds_parentheses && !signature.parameters.is_empty() {
            completion.snippet = Some(format!("{}($1)", completion.text));
        }
        completion.detail = format!("{}: {}", completion.detail, signature.label);
    }
    Offer { comment: comment_of(program, name), ..completion.into() }
}

/// `${1:this}` becomes `this`, and a choice its first option.
fn without_stops(snippet: &str) -> String {
    let mut parts = snippet.split("${");
    let first = parts.next().unwrap_or_default().to_owned();
    parts
        .filter_map(|part| part.split_once('}'))
        .fold(first, |text, (stop, rest)| text + stop[2..].split(',').next().unwrap_or_default() + rest)
}
