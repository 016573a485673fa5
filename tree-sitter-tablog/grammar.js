/**
 * @file TABLOG grammar for tree-sitter
 * @license MIT OR Apache-2.0
 *
 * The grammar accepts broken text. Where something is absent, the scanner supplies an empty `missing_*` node, and what
 * does not belong becomes a `stray`. So tree-sitter's own recovery, which may swallow any number of items, is not needed.
 *
 * Programs declare their own operators, so terms are flat chains that the language server resolves.
 */

/** @param {string} word */
const anyCase = (word) => new RegExp([...word].map((letter) => `[${letter}${letter.toUpperCase()}]`).join(''));

/** @param {string} word */
const keyword = (word) => alias(anyCase(word), word);

/** @param {RuleOrLiteral} rule */
const commaSeparated = (rule) => seq(rule, repeat(seq(',', rule)));

const BLANK = '\\s\\p{Z}\\p{Cf}\\u0085';
const NAME_PART = '\\p{L}\\p{M}\\p{Nd}_';

export default grammar({
  name: 'tablog',

  word: ($) => $.name,

  extras: ($) => [new RegExp(`[${BLANK}]`), $.comment, $.goal_continuation],

  // In the order of `enum Token` in scanner.c.
  externals: ($) => [
    $._declare,
    $._read,
    $._use,
    $._goal,
    $._new,
    $._end_or_exec,
    $._bare_kind,
    $.comment_line,
    $._goal_start,
    $.goal_continuation,
    $._goal_remark,
    $._goal_end,
    $.pinned_result,
    $._line_end,
    $.missing_operand,
    $.missing_parenthesis,
    $.missing_bracket,
    $.missing_brace,
    $.missing_then,
    $.missing_else,
    $.missing_period,
    $.stray,
    $.quantifier,
    $.missing_variable,
    $._membership,
    $._colon,
    $._quantifier_period,
    $._more_binders,
    $._bar,
    $._dots,
    // Never produced: being expected tells the scanner where the parser is.
    $._after_symbol,
    $._after_open_bracket,
    $._after_open_brace,
    $._after_broken_binder,
    $._recovering,
  ],

  rules: {
    source_file: ($) =>
      repeat(
        choice(
          $.assertion,
          $.goal_comment,
          $.goal,
          $.pinned_result,
          $.declaration,
          $.import,
          $.module_use,
          $.dialogue_command,
          $.comment_line,
        ),
      ),

    assertion: ($) => seq($._formula, choice('.', $.missing_period)),

    goal_comment: ($) =>
      seq(alias($._goal_start, ';?'), $._formula, optional(seq('.', optional(alias($._goal_remark, $.comment)))), $._goal_end),

    goal: ($) => seq(alias($._goal, 'goal'), $._formula, choice('.', $.missing_period)),

    declaration: ($) =>
      seq(
        choice(
          seq(alias($._declare, 'declare'), optional(field('kind', alias($.name, $.kind)))),
          field('kind', alias($._bare_kind, $.kind)),
        ),
        repeat($._declared),
        $._line_end,
      ),

    _declared: ($) =>
      prec(-1, choice($.name, $.integer, $.quoted, $.unclosed_quote, $.operator, '(', ')', '[', ']', ',', '.')),

    operator: () => new RegExp(`[^${BLANK}${NAME_PART}()\\[\\],.;"]+`),

    import: ($) =>
      seq(
        alias($._read, 'read'),
        optional(choice(field('path', $.path), seq(field('path', choice($.quoted, $.unclosed_quote)), repeat($._declared)))),
        $._line_end,
      ),

    module_use: ($) =>
      seq(alias($._use, 'use'), field('path', choice($.path, $.quoted)), optional('.'), $._line_end),

    path: () => new RegExp(`[^${BLANK};"]([^\\r\\n;]*[^${BLANK};])?`),

    dialogue_command: ($) =>
      seq(choice(seq(alias($._new, 'new'), repeat($._declared)), alias($._end_or_exec, 'end')), $._line_end),

    _formula: ($) => prec.right(choice($.implication, $._equivalence)),

    // Each level is flat, so that a long formula makes a wide tree rather than a deep one. Each leans to the right, as
    // the formula after `∀x:` takes all that it can.
    implication: ($) =>
      prec.right(seq($._equivalence, repeat1(seq(choice($.implies, $.implied_by), $._equivalence)))),
    _equivalence: ($) => prec.right(choice($.equivalence, $._disjunction)),
    equivalence: ($) => prec.right(seq($._disjunction, repeat1(seq($.iff, $._disjunction)))),
    _disjunction: ($) => prec.right(choice($.disjunction, $._conjunction)),
    disjunction: ($) => prec.right(seq($._conjunction, repeat1(seq($.or, $._conjunction)))),
    _conjunction: ($) => prec.right(choice($.conjunction, $._operand)),
    conjunction: ($) => prec.right(seq($._operand, repeat1(seq($.and, $._operand)))),

    _operand: ($) => choice($._piece, $._open_ended, $.chain, $.range, $.missing_operand),

    chain: ($) => seq(repeat1($._piece), choice($._piece, $._open_ended)),

    // A chain with `..` in it. In `x ∈ 1..9` that includes the `x ∈`, as only the server groups operators.
    range: ($) =>
      seq(repeat($._piece), $._range_dots, repeat(choice($._piece, $._range_dots)), optional($._open_ended)),
    _range_dots: ($) => alias($._dots, '..'),

    _piece: ($) =>
      choice(
        $.name,
        $.integer,
        $.decimal,
        $.quoted,
        $.unclosed_quote,
        $.call,
        $.group,
        $.list,
        $.set,
        $.comprehension,
        $.stray,
        seq($.symbol, optional($._after_symbol)),
      ),

    // These take all of the chain that follows them.
    _open_ended: ($) => choice($.negation, $.conditional, $.quantification),

    negation: ($) => seq($.not, $._operand),

    quantification: ($) =>
      choice(
        seq($._binders, choice(alias($._colon, ':'), alias($._quantifier_period, '.')), field('body', $._formula)),
        seq($._binders, field('body', $._operand)),
        seq(
          '(',
          $._binders,
          optional(seq($._more_binders, repeat1(alias($._bare_binder, $.binder)))),
          ')',
          field('body', $._operand),
        ),
      ),

    _binders: ($) => prec.right(seq($.quantifier, commaSeparated($.binder))),

    binder: ($) =>
      choice(
        seq($._bound, optional(seq(alias($._membership, $.symbol), field('range', $._binder_range)))),
        seq($.missing_variable, optional($._after_broken_binder)),
      ),
    _bare_binder: ($) => $._bound,
    // The scanner cannot tell every symbol from a letter.
    _bound: ($) => field('name', choice($.name, $.symbol)),

    // Only a colon tells where this ends, so it takes every piece.
    _binder_range: ($) =>
      prec.right(
        choice(
          $._piece,
          alias($._binder_chain, $.chain),
          alias($._binder_dots, $.range),
          seq($.missing_operand, optional($._after_broken_binder)),
        ),
      ),
    _binder_chain: ($) => prec.right(seq($._piece, $._binder_pieces)),
    _binder_dots: ($) =>
      prec.right(seq(optional(seq($._piece, optional($._binder_pieces))), $._range_dots, optional($._binder_pieces))),
    _binder_pieces: ($) => prec.right(choice($._piece, seq($._binder_pieces, $._piece))),

    conditional: ($) =>
      seq(
        keyword('if'),
        field('test', $._formula),
        choice(
          $.missing_then,
          seq(
            keyword('then'),
            field('then', $._formula),
            choice($.missing_else, seq(keyword('else'), field('else', $._operand))),
          ),
        ),
      ),

    call: ($) => prec(1, seq(field('name', $.name), field('arguments', $.group))),

    group: ($) => seq('(', commaSeparated($._formula), choice(')', $.missing_parenthesis)),

    list: ($) =>
      seq('[', choice(']', $._after_open_bracket, seq(commaSeparated($._formula), choice(']', $.missing_bracket)))),

    set: ($) =>
      seq('{', choice('}', $._after_open_brace, seq(commaSeparated($._formula), choice('}', $.missing_brace)))),

    comprehension: ($) =>
      choice(
        seq('[', commaSeparated($._formula), $._conditions, choice(']', $.missing_bracket)),
        seq('{', commaSeparated($._formula), $._conditions, choice('}', $.missing_brace)),
      ),

    _conditions: ($) => seq(alias($._bar, '|'), commaSeparated(field('condition', $._formula))),

    implies: () => choice('→', '⊃', '->', anyCase('implies')),
    implied_by: () => choice('←', '<-', ':-'),
    iff: () => choice('≡', '<->', anyCase('iff')),
    or: () => choice('∨', anyCase('or')),
    and: () => choice('∧', '&', anyCase('and')),
    not: () => choice('¬', '~', anyCase('not')),

    name: () => new RegExp(`[\\p{L}_][${NAME_PART}']*`),
    integer: () => /[0-9]+/,
    decimal: () => /[0-9]+\.[0-9]+/,
    quoted: () => /"([^"\\\r\n]|\\[^\r\n])*"/,
    unclosed_quote: () => /"([^"\\\r\n]|\\[^\r\n])*\\?/,

    // One character, as only the declarations say where an operator ends. `=<` keeps `<-` out of `x=<-1`.
    symbol: () => token(choice('=<', new RegExp(`[^${BLANK}\\p{L}0-9_()\\[\\]{},.;"∧∨¬→←≡⊃~&]`))),

    comment: () => /;[^\r\n]*/,
  },
});
