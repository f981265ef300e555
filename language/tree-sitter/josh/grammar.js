// Josh has no line ends and no reserved tokens, so what a word is often depends on what follows it.
// src/scanner.c looks ahead and decides. The rules here need no more than one token.

const { NAME, SPACE, binary, commaSeparated, signs } = require("../common");

const PREC = {
  position: 1,
  conditional: 2,
  join: 3,
  logic: 4,
  not: 5,
  comparison: 6,
  draw: 7,
  sum: 8,
  product: 9,
  sign: 10,
  power: 11,
  cast: 12,
  postfix: 13,
  tightest: 14,
};

const KINDS = [
  "simulation",
  "patch",
  "organism",
  "agent",
  "disturbance",
  "management",
  "external",
  "unit",
];

const asIdentifier = ($, token) => alias(token, $.identifier);

const section = (kind, ...contents) => seq("start", field("kind", kind), ...contents, "end", kind);

module.exports = grammar({
  name: "josh",

  // In the order of the scanner's TokenType.
  externals: ($) => [
    $._head_name,
    $._trailing_name,
    $._keyword_as_name,
    $._statement_if,
    $._forced_as,
    $._year_alias,
    "end",
    $._recovering,
  ],

  extras: ($) => [SPACE, $.comment],

  word: ($) => $.identifier,

  supertypes: ($) => [$._expression],

  conflicts: ($) => [
    // `create 3 Tree` or `create 3 count Tree`.
    [$.quantity, $._primary],
    // `create Tree` or `create n of Tree`.
    [$.create_expression, $._primary],
    // `sample n from x` or `map sample x from [a, b] …`.
    [$.sample_expression],
    // `a if config site.wet else b` or `config site.rain else 2 mm`.
    [$.config_expression],
  ],

  rules: {
    source_file: ($) => repeat(choice($.stanza, $.import, $.config_import, ";")),

    import: ($) => seq("import", field("location", $.string)),

    config_import: ($) =>
      seq("config", field("location", $.string), choice("as", "AS"), field("name", $.identifier)),

    stanza: ($) =>
      seq(
        field("verb", choice("start", "update", "replace")),
        field("kind", $.stanza_kind),
        field("name", choice($.identifier, $.string, asIdentifier($, "%"))),
        repeat($._member),
        "end",
        $.stanza_kind,
      ),

    stanza_kind: () => choice(...KINDS),

    _member: ($) =>
      choice(
        $.handler,
        $.unit_alias,
        $.state_section,
        $.origin_section,
        $.spin_section,
        $.phases_section,
        ";",
      ),

    unit_alias: ($) => seq("alias", field("name", $._unit)),

    state_section: ($) =>
      section("state", field("name", choice($.string, $.identifier)), optional($._handlers)),

    origin_section: ($) =>
      section("init", "through", field("name", $.string), optional($._handlers)),

    spin_section: ($) =>
      choice(...["spinup", "spindown"].map((kind) => section(kind, optional($._handlers)))),

    phases_section: ($) => section("phases", repeat(choice($.phase, ";"))),

    phase: ($) => seq(choice("with", "then"), "phase", field("name", $.identifier)),

    _handlers: ($) => repeat1(choice($.handler, ";")),

    handler: ($) =>
      seq(
        field("head", $.head),
        choice(seq("=", field("value", $._expression)), $.arm),
        repeat($.arm),
      ),

    head: ($) => seq(asIdentifier($, $._head_name), repeat(seq(".", $.identifier))),

    arm: ($) =>
      seq(
        ":",
        choice(seq(choice("if", "elif", seq("else", "if")), $._condition), "else"),
        "=",
        field("value", $._expression),
      ),

    _condition: ($) => seq("(", field("condition", $._expression), ")"),

    // Statements

    body: ($) => seq("{", repeat(choice($._statement, ";")), "}"),

    _statement: ($) => choice($.const_statement, $.return_statement, $.if_statement, $.assignment),

    const_statement: ($) =>
      seq("const", field("name", $.identifier), "=", field("value", $._expression)),

    return_statement: ($) => seq("return", field("value", $._expression)),

    // Never valid, but the checker explains why, so it should not look like a slip of syntax.
    assignment: ($) => seq(field("target", $.head), "=", field("value", $._expression)),

    if_statement: ($) =>
      seq(
        alias($._statement_if, "if"),
        $._condition,
        field("body", $.body),
        repeat($.elif_clause),
        optional($.else_clause),
      ),

    elif_clause: ($) => seq(choice("elif", seq("else", "if")), $._condition, field("body", $.body)),

    else_clause: ($) => seq("else", field("body", $.body)),

    // Expressions

    _expression: ($) =>
      choice(
        $._primary,
        $.quantity,
        $.position,
        $.conditional_expression,
        $.binary_expression,
        $.near_expression,
        $.unary_expression,
        $.not_expression,
        $.cast_expression,
        $.force_expression,
        $.create_expression,
        $.sample_expression,
        $.distribution,
        $.map_expression,
        $.limit_expression,
        $.config_expression,
        $.external_expression,
        $.axis_expression,
        $.member_expression,
        $.filter_expression,
        $.within_expression,
      ),

    _primary: ($) =>
      choice(
        $.identifier,
        asIdentifier($, $._keyword_as_name),
        $.number,
        $.string,
        $.boolean,
        $.call_expression,
        $.parenthesized_expression,
        $.body,
      ),

    quantity: ($) =>
      prec.dynamic(
        1,
        seq(
          field("value", $.number),
          field("unit", alias(choice($._trailing_name, "%", $._quoted), $.unit)),
        ),
      ),

    _unit: ($) => alias(choice($.identifier, "%", $._quoted), $.unit),

    position: ($) => {
      const pair = (first, second) =>
        seq(
          field(first, $._expression),
          first,
          optional(","),
          field(second, $._expression),
          second,
        );
      return prec.left(
        PREC.position,
        choice(pair("latitude", "longitude"), pair("longitude", "latitude")),
      );
    },

    conditional_expression: ($) =>
      prec.right(
        PREC.conditional,
        seq(
          field("consequence", $._expression),
          "if",
          field("condition", $._expression),
          "else",
          field("alternative", $._expression),
        ),
      ),

    binary_expression: ($) =>
      binary($._expression, [
        [PREC.join, "|"],
        [PREC.logic, choice("and", "or", "xor")],
        [PREC.comparison, signs("==", "!=", "<", "<=", ">", ">=")],
        [PREC.sum, signs("+", "-")],
        [PREC.product, signs("*", "/")],
        [PREC.power, "^"],
      ]),

    near_expression: ($) =>
      prec.left(
        PREC.comparison,
        seq(
          field("left", $._expression),
          "~=",
          field("right", $._expression),
          "with",
          field("tolerance", $._expression),
          choice("tolerance", "tollerance"),
        ),
      ),

    unary_expression: ($) => prec(PREC.sign, seq(signs("+", "-"), field("operand", $._expression))),

    not_expression: ($) => prec(PREC.not, seq("not", field("operand", $._expression))),

    cast_expression: ($) =>
      prec(
        PREC.cast,
        seq(field("value", $._expression), choice("as", "AS"), field("unit", $._unit)),
      ),

    force_expression: ($) =>
      seq(
        "force",
        field("value", $._expression),
        alias($._forced_as, "as"),
        field("unit", $._unit),
      ),

    create_expression: ($) => {
      const count = field("count", $._expression);
      const species = field("species", $.identifier);
      return prec.right(
        seq(
          "create",
          choice(
            species,
            seq(species, "from", field("table", $.identifier)),
            seq(count, "of", species),
            seq(count, field("species", asIdentifier($, $._trailing_name))),
          ),
          optional(seq("through", field("origin", $.string))),
        ),
      );
    },

    sample_expression: ($) => {
      const source = field("source", $._expression);
      const replacement = seq(choice("with", "without"), "replacement");
      return choice(
        prec(PREC.draw, seq("sample", source)),
        prec.right(
          PREC.draw,
          seq("sample", field("count", $._expression), "from", source, optional(replacement)),
        ),
      );
    },

    distribution: ($) => {
      const parameter = (name) => seq(name, "of", field(name, $._expression));
      return prec(
        PREC.draw,
        choice(
          seq(
            optional("discrete"),
            "uniform",
            optional("from"),
            field("low", $._expression),
            "to",
            field("high", $._expression),
          ),
          seq(choice("poisson", "exponential"), "with", parameter("mean")),
          seq(
            choice("normal", "lognormal", "gamma", "beta"),
            "with",
            parameter("mean"),
            parameter("std"),
          ),
          seq("binomial", "with", parameter("n"), parameter("p")),
        ),
      );
    },

    map_expression: ($) =>
      prec.right(
        seq(
          "map",
          field("value", $._expression),
          "from",
          field("domain", $.range),
          "to",
          field("range", $.range),
          optional(seq(field("method", asIdentifier($, $._trailing_name)), optional($.arguments))),
        ),
      ),

    limit_expression: ($) =>
      seq("limit", field("value", $._expression), "to", field("range", $.range)),

    range: ($) =>
      seq(
        "[",
        optional(field("low", $._expression)),
        ",",
        optional(field("high", $._expression)),
        "]",
      ),

    config_expression: ($) => seq("config", $._config_path, optional($._config_default)),

    _config_path: ($) =>
      prec.right(seq(field("file", $.identifier), repeat1(seq(".", field("key", $.identifier))))),

    _config_default: ($) =>
      prec.dynamic(1, seq("else", prec(PREC.tightest, field("default", $._expression)))),

    external_expression: ($) => {
      const axis = choice("index", "year", "time", alias($._year_alias, "year"));
      return prec.right(
        PREC.tightest,
        seq($._layer, optional(seq("at", optional(axis), field("time", $._expression)))),
      );
    },

    axis_expression: ($) => {
      const axis = choice("year", "time", alias($.identifier, "year"));
      return seq(choice(seq(choice("first", "last"), axis), "length", "unit"), "of", $._layer);
    },

    _layer: ($) =>
      prec.right(
        seq(
          "external",
          field("layer", $.identifier),
          optional(seq(".", field("variable", $.identifier))),
        ),
      ),

    member_expression: ($) =>
      prec(
        PREC.tightest + 1,
        seq(field("object", $._expression), ".", field("name", $.identifier)),
      ),

    filter_expression: ($) =>
      prec(
        PREC.tightest + 1,
        seq(field("collection", $._expression), "[", field("condition", $._expression), "]"),
      ),

    within_expression: ($) =>
      prec(
        PREC.postfix,
        seq(
          field("subject", $._expression),
          "within",
          field("radius", $._expression),
          "radial",
          "at",
          "prior",
        ),
      ),

    call_expression: ($) => seq(field("function", $.identifier), $.arguments),

    arguments: ($) => seq("(", optional(commaSeparated($._expression)), ")"),

    parenthesized_expression: ($) => seq("(", $._expression, ")"),

    // Tokens

    boolean: () => choice("true", "false"),

    string: ($) => $._quoted,

    _quoted: () => /"[^"\r\n]*"|["\u201c-\u201e][^"\u201c\u201d\r\n]*["\u201c\u201d]/,

    number: () => /(\d+(\.\d*)?|\.\d+)([eE][-+\u2212]?\d+)?/,

    identifier: () => NAME,

    comment: () => /#[^\r\n]*/,
  },
});
