// Versions 1.0 and 1.1 of EcoMod in one grammar.

const { NAME, SPACE, binary, commaSeparated, quoted, signs } = require("../common");

const PREC = {
  assignment: 1,
  or: 2,
  and: 3,
  equality: 4,
  comparison: 5,
  sum: 6,
  product: 7,
  prefix: 8,
  postfix: 9,
};

module.exports = grammar({
  name: "ecomod",

  extras: ($) => [SPACE, $.comment],

  word: ($) => $.identifier,

  supertypes: ($) => [$._expression],

  conflicts: ($) => [
    // A member that begins with a name may belong to the section before it, or be a function.
    [$.qualities_section],
    [$.states_section],
    [$.transitions_section],
  ],

  rules: {
    source_file: ($) => repeat(choice($.system, $.function, ";")),

    system: ($) =>
      seq("System", field("name", $.identifier), "{", repeat(choice($.object, ";")), "}"),

    object: ($) =>
      seq(
        "Object",
        field("name", $.identifier),
        "{",
        repeat(
          choice(
            $.qualities_section,
            $.states_section,
            $.transitions_section,
            $.action,
            $.function,
            ";",
          ),
        ),
        "}",
      ),

    qualities_section: ($) => seq("Qualities", ":", repeat(choice($.declaration, ";"))),

    states_section: ($) => seq("States", ":", repeat(choice($.machine, ";"))),

    machine: ($) =>
      seq(field("name", $.identifier), "=", commaSeparated(field("state", $._state)), ";"),

    _state: ($) => choice($.identifier, $.string),

    transitions_section: ($) => seq("Transitions", ":", repeat(choice($.machine_rules, ";"))),

    machine_rules: ($) => seq(field("machine", $.identifier), "{", repeat($.state_rules), "}"),

    state_rules: ($) =>
      seq(field("state", $._state), ":", repeat(choice($.transition, $.hook, ";"))),

    transition: ($) =>
      seq("if", field("condition", $._expression), "goto", field("target", $._state), ";"),

    hook: ($) =>
      seq(
        field("event", choice("onEntry", "onEntrance", "onExit")),
        optional(seq("(", ")")),
        field("body", $.block),
      ),

    action: ($) => seq("Action", $._signature_and_body),

    function: ($) => seq(field("type", $._type), $._signature_and_body),

    _signature_and_body: ($) =>
      seq(field("name", $.identifier), field("parameters", $.parameters), field("body", $.block)),

    parameters: ($) => seq("(", optional(commaSeparated($.parameter)), ")"),

    parameter: ($) => seq(field("type", $._type), field("name", $.identifier)),

    _type: ($) => choice($.builtin_type, alias($.identifier, $.type_name)),

    builtin_type: () => choice("int", "float", "string", "bool", "void", "Object"),

    // Statements

    _statement: ($) =>
      choice(
        $.block,
        $.declaration,
        $.expression_statement,
        $.if_statement,
        $.while_statement,
        $.for_statement,
        $.return_statement,
        ";",
      ),

    block: ($) => seq("{", repeat($._statement), "}"),

    declaration: ($) => seq($._variables, ";"),

    _variables: ($) => seq(field("type", $._type), commaSeparated($.variable)),

    variable: ($) =>
      seq(field("name", $.identifier), optional(seq("=", field("value", $._expression)))),

    expression_statement: ($) => seq($._expression, ";"),

    if_statement: ($) =>
      prec.right(
        seq(
          "if",
          $._condition,
          field("consequence", $._statement),
          optional(seq("else", field("alternative", $._statement))),
        ),
      ),

    while_statement: ($) => seq("while", $._condition, field("body", $._statement)),

    _condition: ($) => seq("(", field("condition", $._expression), ")"),

    for_statement: ($) =>
      seq(
        "for",
        "(",
        optional(
          field(
            "initializer",
            choice(alias($._variables, $.declaration), commaSeparated($._expression)),
          ),
        ),
        ";",
        optional(field("condition", $._expression)),
        ";",
        optional(field("update", commaSeparated($._expression))),
        ")",
        field("body", $._statement),
      ),

    return_statement: ($) => seq("return", optional(field("value", $._expression)), ";"),

    // Expressions

    _expression: ($) =>
      choice(
        $.identifier,
        $.habitat,
        $.number,
        $.string,
        $.boolean,
        $.assignment,
        $.binary_expression,
        $.unary_expression,
        $.update_expression,
        $.member_expression,
        $.index_expression,
        $.call_expression,
        $.parenthesized_expression,
      ),

    assignment: ($) =>
      prec.right(
        PREC.assignment,
        seq(
          field("target", $._expression),
          field("operator", signs("=", "+=", "-=", "*=", "/=", "%=")),
          field("value", $._expression),
        ),
      ),

    binary_expression: ($) =>
      binary($._expression, [
        [PREC.or, "||"],
        [PREC.and, "&&"],
        [PREC.equality, signs("==", "!=")],
        [PREC.comparison, signs("<", "<=", ">", ">=")],
        [PREC.sum, signs("+", "-")],
        [PREC.product, signs("*", "/", "%")],
      ]),

    unary_expression: ($) =>
      prec(
        PREC.prefix,
        seq(field("operator", signs("!", "+", "-")), field("operand", $._expression)),
      ),

    update_expression: ($) => {
      const operator = field("operator", choice("++", "--"));
      const target = field("target", $._expression);
      return choice(
        prec(PREC.prefix, seq(operator, target)),
        prec(PREC.postfix, seq(target, operator)),
      );
    },

    member_expression: ($) =>
      prec(PREC.postfix, seq(field("object", $._expression), ".", field("name", $.identifier))),

    index_expression: ($) =>
      prec(
        PREC.postfix,
        seq(field("collection", $._expression), "[", field("index", $._expression), "]"),
      ),

    call_expression: ($) => prec(PREC.postfix, seq(field("function", $._expression), $.arguments)),

    arguments: ($) => seq("(", optional(commaSeparated($._expression)), ")"),

    parenthesized_expression: ($) => seq("(", $._expression, ")"),

    // Tokens

    habitat: () => "Habitat",

    boolean: () => choice("true", "false"),

    string: () => quoted(/[^"\u201c-\u201f\\\r\n]|\\[^\r\n]|""/),

    number: () => /\d+(\.\d+)?/,

    identifier: () => NAME,

    comment: () => /\/\/[^\r\n]*/,
  },
});
