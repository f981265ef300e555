// TBSL, the turn-based simulation language.

const { NAME, SPACE, binary, commaSeparated, quoted, signs } = require("../common");

const PREC = { or: 1, and: 2, comparison: 3, sum: 4, product: 5, negation: 6, attribute: 7 };

module.exports = grammar({
  name: "tbsl",

  extras: ($) => [SPACE, $.comment],

  word: ($) => $.identifier,

  supertypes: ($) => [$._expression],

  rules: {
    source_file: ($) => repeat($._statement),

    _statement: ($) =>
      choice(
        $.function,
        $.relation,
        $.block,
        $.init_statement,
        $.attribute_statement,
        $.list_statement,
        $.method_statement,
        $.print_statement,
        $.call_statement,
        $.turns_statement,
        $.if_statement,
        $.while_statement,
        ";",
      ),

    function: ($) => seq("Func", $._signature_and_body),

    relation: ($) => seq("Relation", $._signature_and_body),

    _signature_and_body: ($) =>
      seq(field("name", $.identifier), field("parameters", $.parameters), field("body", $.block)),

    parameters: ($) => seq("(", optional(commaSeparated($.identifier)), ")"),

    block: ($) => seq("{", repeat($._statement), "}"),

    init_statement: ($) => seq("Init", field("name", $.identifier), $.pairs, ";"),

    // A comma that is missing between two pairs is only worth a warning.
    pairs: ($) => seq("(", optional(seq($.pair, repeat(seq(optional(","), $.pair)))), ")"),

    pair: ($) => seq("(", field("name", $._expression), ",", field("value", $._expression), ")"),

    attribute_statement: ($) =>
      seq("Attribute", "(", field("object", $._expression), repeat1(seq(",", $.pair)), ")", ";"),

    list_statement: ($) => seq("List", field("name", $.identifier), ";"),

    method_statement: ($) =>
      seq(field("list", $.identifier), ".", field("method", $.identifier), $.arguments, ";"),

    print_statement: ($) => seq("Print", $.arguments, ";"),

    call_statement: ($) => seq(field("function", $.identifier), $.arguments, ";"),

    turns_statement: ($) => seq("Turns", optional(field("count", $._expression)), ";"),

    if_statement: ($) =>
      prec.right(
        seq(
          "If",
          $._condition,
          optional("then"),
          field("consequence", $._statement),
          optional(seq("Else", field("alternative", $._statement))),
        ),
      ),

    while_statement: ($) => seq("While", $._condition, field("body", $._statement)),

    _condition: ($) => seq("(", field("condition", $._expression), ")"),

    arguments: ($) => seq("(", optional(commaSeparated($._expression)), ")"),

    // Expressions

    _expression: ($) =>
      choice(
        $.identifier,
        $.number,
        $.string,
        $.turns,
        $.binary_expression,
        $.negation,
        $.attribute_expression,
        $.parenthesized_expression,
      ),

    binary_expression: ($) =>
      binary($._expression, [
        [PREC.or, "|"],
        [PREC.and, "&"],
        [PREC.comparison, signs("==", "!=", "<", "<=", ">", ">=")],
        [PREC.sum, signs("+", "-")],
        [PREC.product, signs("*", "/")],
      ]),

    negation: ($) => prec(PREC.negation, seq(signs("-"), field("operand", $._expression))),

    attribute_expression: ($) =>
      prec(
        PREC.attribute,
        seq(field("object", $._expression), signs("->"), field("name", $.identifier)),
      ),

    parenthesized_expression: ($) => seq("(", $._expression, ")"),

    // Tokens

    turns: () => "Turns",

    string: () => quoted(/[^"\u201c-\u201f\r\n]/),

    number: () => /\d+(\.\d+)?/,

    identifier: () => NAME,

    comment: () => /\/\*[^*]*\*+([^/*][^*]*\*+)*\//,
  },
});
