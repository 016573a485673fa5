// The tokens that depend on lines or on what the parser expects: command words, goal comments, the marks of
// quantifiers, ranges and comprehensions, and the empty `missing_*` tokens that close a broken item.

#include "tree_sitter/alloc.h"
#include "tree_sitter/parser.h"

#include <string.h>

enum Token {
    DECLARE,
    READ,
    USE,
    GOAL,
    NEW,
    END_OR_EXEC,
    BARE_KIND,
    COMMENT_LINE,
    GOAL_START,
    GOAL_CONTINUATION,
    GOAL_REMARK,
    GOAL_END,
    PINNED_RESULT,
    LINE_END,
    MISSING_OPERAND,
    MISSING_PARENTHESIS,
    MISSING_BRACKET,
    MISSING_BRACE,
    MISSING_THEN,
    MISSING_ELSE,
    MISSING_PERIOD,
    STRAY,
    QUANTIFIER,
    MISSING_VARIABLE,
    MEMBERSHIP,
    COLON,
    QUANTIFIER_PERIOD,
    MORE_BINDERS,
    BAR,
    DOTS,
    AFTER_SYMBOL,
    AFTER_OPEN_BRACKET,
    AFTER_OPEN_BRACE,
    AFTER_BROKEN_BINDER,
    RECOVERING,
};

typedef struct {
    bool in_goal_comment;
    bool in_dialogue;
} Scanner;

enum { WORD_SIZE = 16 };

enum { FOR_ALL = 0x2200, THERE_EXISTS = 0x2203, ELEMENT_OF = 0x2208, NOT_SIGN = 0xAC };

static bool is_line_break(int32_t c) { return c == '\n' || c == '\r'; }

static bool is_blank(int32_t c) {
    return c == ' ' || c == '\t' || c == '\v' || c == '\f' || c == 0x85 || c == 0xA0 || c == 0xAD || c == 0x1680 ||
           (c >= 0x2000 && c <= 0x200F) || (c >= 0x2028 && c <= 0x202F) || (c >= 0x205F && c <= 0x2064) ||
           (c >= 0x2066 && c <= 0x206F) || c == 0x3000 || c == 0xFEFF;
}

static bool is_ascii_letter(int32_t c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

// Outside ASCII this is an estimate, as C has no portable table of letters. It leaves out the blocks of symbols.
static bool is_name_part(int32_t c) {
    return is_ascii_letter(c) || (c >= '0' && c <= '9') || c == '_' || c == '\'' ||
           (c >= 0xC0 && c != 0xD7 && c != 0xF7 && (c < 0x2000 || c > 0x3000) && !is_blank(c));
}

static bool is_name_start(int32_t c) { return is_name_part(c) && c != '\'' && (c < '0' || c > '9'); }

static bool is_one_of(int32_t c, const char *ascii) { return c > 0 && c < 0x80 && strchr(ascii, (char)c); }

static void advance(TSLexer *lexer) { lexer->advance(lexer, false); }

static bool at_line_end(TSLexer *lexer) { return is_line_break(lexer->lookahead) || lexer->eof(lexer); }

static void pass_blanks(TSLexer *lexer) {
    while (is_blank(lexer->lookahead)) advance(lexer);
}

static void pass_white_space(TSLexer *lexer) {
    while (is_blank(lexer->lookahead) || is_line_break(lexer->lookahead)) advance(lexer);
}

static bool emit(TSLexer *lexer, enum Token token) {
    lexer->result_symbol = token;
    return true;
}

static bool emit_to_here(TSLexer *lexer, enum Token token) {
    lexer->mark_end(lexer);
    return emit(lexer, token);
}

static bool emit_character(TSLexer *lexer, enum Token token) {
    advance(lexer);
    return emit_to_here(lexer, token);
}

static bool emit_line(TSLexer *lexer, enum Token token) {
    while (!at_line_end(lexer)) advance(lexer);
    return emit_to_here(lexer, token);
}

// Reads a name in lower case. One that can be no keyword comes back empty.
static void read_word(TSLexer *lexer, char word[WORD_SIZE]) {
    int length = 0;
    while (is_ascii_letter(lexer->lookahead) && length < WORD_SIZE - 1) {
        word[length++] = (char)(lexer->lookahead | 0x20);
        advance(lexer);
    }
    word[is_name_part(lexer->lookahead) ? 0 : length] = '\0';
}

static bool is(const char *word, const char *keyword) { return strcmp(word, keyword) == 0; }

static bool abbreviates(const char *word, const char *keyword) {
    size_t length = strlen(word);
    return length >= 3 && strncmp(word, keyword, length) == 0;
}

static bool is_kind(const char *word) {
    return abbreviates(word, "variable") || abbreviates(word, "constant") || abbreviates(word, "function") ||
           abbreviates(word, "predicate") || abbreviates(word, "proposition");
}

static bool is_connective(const char *word) {
    return is(word, "and") || is(word, "or") || is(word, "iff") || is(word, "implies");
}

static bool is_infix(const char *word) {
    return is_connective(word) || is(word, "in") || is(word, "mod") || is(word, "div");
}

static bool is_branch(const char *word) { return is(word, "then") || is(word, "else"); }

static bool is_keyword(const char *word) {
    return is_connective(word) || is_branch(word) || is(word, "if") || is(word, "not");
}

static bool is_quantifier(const char *word) {
    return is(word, "forall") || is(word, "exists") || is(word, "exist") || is(word, "forsome");
}

// Consumes a name, and tells whether it can be a variable.
static bool read_variable(TSLexer *lexer) {
    if (!is_name_start(lexer->lookahead)) return false;
    char word[WORD_SIZE];
    read_word(lexer, word);
    while (is_name_part(lexer->lookahead)) advance(lexer);
    return !is_keyword(word) && !is_infix(word);
}

// Consumes a binary connective that is written in symbols, or a prefix of one.
static bool read_connective(TSLexer *lexer) {
    int32_t first = lexer->lookahead;
    advance(lexer);
    switch (first) {
        case '-': return lexer->lookahead == '>';
        case '<':
        case ':': return lexer->lookahead == '-';
        case '&':
        case 0x2227: // ∧
        case 0x2228: // ∨
        case 0x2190: // ←
        case 0x2192: // →
        case 0x2261: // ≡
        case 0x2283: // ⊃
            return true;
        default: return false;
    }
}

// Emits the next empty token that brings the item nearer its end.
static bool close_item(Scanner *scanner, TSLexer *lexer, const bool *valid) {
    if (valid[MISSING_VARIABLE]) return emit(lexer, MISSING_VARIABLE);
    for (enum Token token = MISSING_OPERAND; token <= MISSING_PERIOD; token++) {
        if (valid[token]) return emit(lexer, token);
    }
    if (!valid[GOAL_END]) return false;
    scanner->in_goal_comment = false;
    return emit(lexer, GOAL_END);
}

static bool inside_brackets_or_if(const bool *valid) {
    return valid[MISSING_PARENTHESIS] || valid[MISSING_BRACKET] || valid[MISSING_BRACE] || valid[MISSING_THEN] ||
           valid[MISSING_ELSE];
}

static bool can_be_stray(const bool *valid) { return valid[STRAY] && !inside_brackets_or_if(valid); }

// Whether the rest of a `use` line is a path, rather than more of a formula as in `use in u.`
static bool names_one_file(TSLexer *lexer) {
    pass_blanks(lexer);
    if (lexer->lookahead == '"') {
        for (advance(lexer); lexer->lookahead != '"'; advance(lexer)) {
            if (lexer->lookahead == '\\') advance(lexer);
            if (at_line_end(lexer)) return false;
        }
        advance(lexer);
    } else {
        if (!is_name_part(lexer->lookahead) && !is_one_of(lexer->lookahead, "./")) return false;
        char word[WORD_SIZE];
        read_word(lexer, word);
        bool is_path = *word && !is_infix(word);
        for (; is_name_part(lexer->lookahead) || is_one_of(lexer->lookahead, "./\\-+"); advance(lexer)) {
            is_path |= lexer->lookahead != '.';
        }
        if (!is_path) return false;
    }
    pass_blanks(lexer);
    if (lexer->lookahead == '.') advance(lexer);
    pass_blanks(lexer);
    return at_line_end(lexer) || lexer->lookahead == ';';
}

static bool scan_command(Scanner *scanner, TSLexer *lexer, const char *word) {
    lexer->mark_end(lexer);
    bool before_space = is_blank(lexer->lookahead) || at_line_end(lexer);
    if (is(word, "end") || is(word, "exec")) {
        pass_blanks(lexer);
        if (!before_space || !(at_line_end(lexer) || lexer->lookahead == ';')) return false;
        scanner->in_dialogue = false;
        return emit(lexer, END_OR_EXEC);
    }
    if (!before_space) return false;
    if (abbreviates(word, "declare")) return emit(lexer, DECLARE);
    if (is(word, "read")) return emit(lexer, READ);
    if (is(word, "use")) return names_one_file(lexer) && emit(lexer, USE);
    if (is(word, "goal")) return emit(lexer, GOAL);
    if (is(word, "comment")) return emit_line(lexer, COMMENT_LINE);
    if (is(word, "new")) {
        scanner->in_dialogue = true;
        return emit(lexer, NEW);
    }
    return scanner->in_dialogue && is_kind(word) && emit(lexer, BARE_KIND);
}

// At a `;` that starts a line. Here a goal comment begins, goes on or ends, or an unfinished assertion ends.
static bool scan_comment_line(Scanner *scanner, TSLexer *lexer, const bool *valid) {
    advance(lexer);
    if (lexer->lookahead == '=' && valid[PINNED_RESULT]) return emit_line(lexer, PINNED_RESULT);
    if (lexer->lookahead != '?') return scanner->in_goal_comment && close_item(scanner, lexer, valid);
    bool goal_goes_on = scanner->in_goal_comment && (valid[STRAY] || valid[MISSING_VARIABLE]);
    if (!valid[GOAL_START] && !goal_goes_on) return close_item(scanner, lexer, valid);
    advance(lexer);
    scanner->in_goal_comment = true;
    return emit_to_here(lexer, valid[GOAL_START] ? GOAL_START : GOAL_CONTINUATION);
}

// After the `v` of `(∃x v)F`. With no formula after the parenthesis, `v` would be the formula.
static bool scan_more_binders(TSLexer *lexer) {
    while (is_name_part(lexer->lookahead)) advance(lexer);
    for (pass_white_space(lexer); lexer->lookahead != ')'; pass_white_space(lexer)) {
        if (!read_variable(lexer)) return false;
    }
    advance(lexer);
    pass_white_space(lexer);
    int32_t next = lexer->lookahead;
    if (is_name_part(next)) {
        char word[WORD_SIZE];
        read_word(lexer, word);
        return !is_infix(word) && !is_branch(word) && emit(lexer, MORE_BINDERS);
    }
    bool is_over = lexer->eof(lexer) || is_one_of(next, ".,)]}|") || read_connective(lexer);
    return !is_over && emit(lexer, MORE_BINDERS);
}

// Only before a name is such a word a quantifier.
static bool scan_quantifier_word(TSLexer *lexer) {
    lexer->mark_end(lexer);
    pass_white_space(lexer);
    return read_variable(lexer) && emit(lexer, QUANTIFIER);
}

static bool scan_word(Scanner *scanner, TSLexer *lexer, const bool *valid, bool in_column_one) {
    bool is_name = is_name_start(lexer->lookahead);
    char word[WORD_SIZE];
    read_word(lexer, word);
    if (valid[MEMBERSHIP] && is(word, "in")) return emit_to_here(lexer, MEMBERSHIP);
    bool is_then = is(word, "then"), is_else = is(word, "else");
    if (is_then || is_else) {
        if (valid[MISSING_OPERAND] && !valid[DECLARE]) return emit(lexer, MISSING_OPERAND);
        if (valid[is_then ? MISSING_THEN : MISSING_ELSE]) return false;
        return can_be_stray(valid) ? emit_to_here(lexer, STRAY) : close_item(scanner, lexer, valid);
    }
    if (valid[MISSING_OPERAND] && is_connective(word)) return emit(lexer, MISSING_OPERAND);
    // In column one after an operand, the word starts the next item.
    bool may_go_on = !in_column_one || valid[MISSING_OPERAND] || valid[AFTER_SYMBOL];
    if (valid[QUANTIFIER] && is_quantifier(word) && may_go_on) return scan_quantifier_word(lexer);
    if (valid[DECLARE]) return scan_command(scanner, lexer, word);
    if (valid[MORE_BINDERS] && valid[MEMBERSHIP]) return is_name && !is_keyword(word) && scan_more_binders(lexer);
    if (!in_column_one) return false;
    if (abbreviates(word, "declare") && is_blank(lexer->lookahead)) return close_item(scanner, lexer, valid);
    return !valid[MISSING_OPERAND] && !valid[AFTER_SYMBOL] && !is_infix(word) && close_item(scanner, lexer, valid);
}

static bool scan_closer(Scanner *scanner, TSLexer *lexer, const bool *valid) {
    int32_t closer = lexer->lookahead;
    bool closes = valid[closer == ')' ? MISSING_PARENTHESIS : closer == ']' ? MISSING_BRACKET : MISSING_BRACE];
    if (closer == ',' ? valid[COLON] : closer == ')' && valid[MORE_BINDERS]) return false;
    if (closer == ']' ? valid[AFTER_OPEN_BRACKET] : closer == '}' && valid[AFTER_OPEN_BRACE]) return false;
    if (valid[MISSING_OPERAND] && !valid[DECLARE]) return emit(lexer, MISSING_OPERAND);
    if (closes || (closer == ',' && (valid[MISSING_PARENTHESIS] || valid[MISSING_BRACKET]))) return false;
    return can_be_stray(valid) ? emit_character(lexer, STRAY) : close_item(scanner, lexer, valid);
}

static bool scan_period(Scanner *scanner, TSLexer *lexer, const bool *valid) {
    advance(lexer);
    if (lexer->lookahead == '.' && valid[DOTS]) {
        advance(lexer);
        // `;? p(1)... a remark` ends at its first period.
        bool may_be_remark = scanner->in_goal_comment && !inside_brackets_or_if(valid) && !valid[MISSING_OPERAND];
        if (lexer->lookahead == '.' && may_be_remark) return false;
        while (lexer->lookahead == '.' && inside_brackets_or_if(valid)) advance(lexer);
        return emit_to_here(lexer, DOTS);
    }
    bool ends_broken_item = valid[AFTER_BROKEN_BINDER] && at_line_end(lexer);
    if (valid[QUANTIFIER_PERIOD] && !ends_broken_item) return emit_to_here(lexer, QUANTIFIER_PERIOD);
    return (valid[MISSING_OPERAND] || inside_brackets_or_if(valid)) && close_item(scanner, lexer, valid);
}

// Where a quantifier's variable must stand.
static bool scan_variable(TSLexer *lexer) {
    int32_t next = lexer->lookahead;
    bool is_mark = next == NOT_SIGN || (next >= 0x2190 && next <= 0x22FF); // arrows and mathematical operators
    bool is_missing = is_ascii_letter(next) ? !read_variable(lexer) : is_mark || (next < 0x80 && next != '_');
    return is_missing && emit(lexer, MISSING_VARIABLE);
}

static bool scan_rest_of_line(Scanner *scanner, TSLexer *lexer, const bool *valid) {
    while (is_blank(lexer->lookahead)) lexer->advance(lexer, true);
    if (valid[LINE_END]) return (at_line_end(lexer) || lexer->lookahead == ';') && emit(lexer, LINE_END);
    return at_line_end(lexer) ? close_item(scanner, lexer, valid) : emit_line(lexer, GOAL_REMARK);
}

static bool scan(Scanner *scanner, TSLexer *lexer, const bool *valid) {
    if (valid[RECOVERING]) return false;
    // An empty token stands right after the previous one.
    lexer->mark_end(lexer);
    if (valid[LINE_END] || valid[GOAL_REMARK]) return scan_rest_of_line(scanner, lexer, valid);

    bool on_new_line = false;
    uint32_t indent = 0;
    while (is_blank(lexer->lookahead) || is_line_break(lexer->lookahead)) {
        on_new_line |= is_line_break(lexer->lookahead);
        indent = is_line_break(lexer->lookahead) ? 0 : indent + 1;
        lexer->advance(lexer, true);
    }
    int32_t next = lexer->lookahead;
    bool between_items = valid[DECLARE], in_column_one = on_new_line && indent == 0;
    // After tree-sitter's own recovery the flag may be left over, and would close empty items for ever.
    if (between_items) scanner->in_goal_comment = false;

    if (lexer->eof(lexer)) return !between_items && close_item(scanner, lexer, valid);
    if (next == ';') {
        bool starts_line = on_new_line || (between_items && lexer->get_column(lexer) == indent);
        return starts_line && scan_comment_line(scanner, lexer, valid);
    }
    if (on_new_line && scanner->in_goal_comment) return close_item(scanner, lexer, valid);
    if (valid[MISSING_VARIABLE]) return scan_variable(lexer);
    if (next == '.') return scan_period(scanner, lexer, valid);
    if (is_one_of(next, ")]},")) return scan_closer(scanner, lexer, valid);
    if (is_name_part(next)) return scan_word(scanner, lexer, valid, in_column_one);
    if (next == ELEMENT_OF && valid[MEMBERSHIP]) return emit_character(lexer, MEMBERSHIP);
    if (next == ':' && valid[COLON]) return emit_character(lexer, COLON);
    if (next == '|' && valid[BAR]) return emit_character(lexer, BAR);

    bool is_quantifier_sign = next == FOR_ALL || next == THERE_EXISTS;
    bool starts_item = is_one_of(next, "([{\"~") || next == NOT_SIGN || is_quantifier_sign;
    if (in_column_one && starts_item && !valid[MISSING_OPERAND] && !valid[AFTER_SYMBOL]) {
        return close_item(scanner, lexer, valid);
    }
    if (is_quantifier_sign && valid[QUANTIFIER]) return emit_character(lexer, QUANTIFIER);
    // The range of a quantifier is a term.
    bool starts_formula = is_quantifier_sign || next == NOT_SIGN || next == '~';
    if (starts_formula) return valid[MISSING_OPERAND] && !valid[QUANTIFIER] && emit(lexer, MISSING_OPERAND);
    return valid[MISSING_OPERAND] && read_connective(lexer) && emit(lexer, MISSING_OPERAND);
}

bool tree_sitter_tablog_external_scanner_scan(void *scanner, TSLexer *lexer, const bool *valid) {
    return scan(scanner, lexer, valid);
}

void *tree_sitter_tablog_external_scanner_create(void) { return ts_calloc(1, sizeof(Scanner)); }

void tree_sitter_tablog_external_scanner_destroy(void *scanner) { ts_free(scanner); }

unsigned tree_sitter_tablog_external_scanner_serialize(void *scanner, char *buffer) {
    memcpy(buffer, scanner, sizeof(Scanner));
    return sizeof(Scanner);
}

void tree_sitter_tablog_external_scanner_deserialize(void *scanner, const char *buffer, unsigned length) {
    memset(scanner, 0, sizeof(Scanner));
    if (length == sizeof(Scanner)) memcpy(scanner, buffer, length);
}
