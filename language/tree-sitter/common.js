// What the three grammars share.

/** White space, with the kinds that come along when text is pasted from a document. */
const SPACE = /[\s\u00a0\u00ad\u1680\u2000-\u200f\u2028\u2029\u202f\u205f\u2060\u3000\ufeff]/;

const NAME = /[\p{L}_][\p{L}\p{N}\u0300-\u036f_]*/;

const DASH = "[\\u2010-\\u2014\\u2212]";

const LOOK_ALIKES = {
  "-": DASH,
  "-=": `${DASH}=`,
  "->": `${DASH}>`,
  "*": "\\u00d7",
  "/": "\\u00f7",
  "<=": "\\u2264",
  ">=": "\\u2265",
  "!=": "\\u2260",
};

/** Any of these signs. A typographic form is the plain one in the tree. */
const signs = (...plain) =>
  choice(
    ...plain,
    ...plain
      .filter((sign) => sign in LOOK_ALIKES)
      .map((sign) => alias(new RegExp(LOOK_ALIKES[sign]), sign)),
  );

const CURLY = /[\u201c-\u201f]/;

/**
 * Text in straight or curly quotes. Between straight ones a curly quote is part of the text,
 * unless it is unpaired and stands where an argument ends: `print("a”, b)`.
 */
const quoted = (character) => {
  const pair = seq("\u201c", repeat(character), "\u201d");
  const stray = seq(CURLY, /[^"\\,);\r\n]/);
  return token(
    choice(
      seq('"', repeat(choice(character, pair, stray)), optional(CURLY), '"'),
      seq(choice('"', CURLY), repeat(character), choice('"', CURLY)),
    ),
  );
};

const commaSeparated = (rule) => seq(rule, repeat(seq(",", rule)));

/** `left operator right`, grouping to the left, for each `[precedence, operator]`. */
const binary = (operand, levels) =>
  choice(
    ...levels.map(([precedence, operator]) =>
      prec.left(
        precedence,
        seq(field("left", operand), field("operator", operator), field("right", operand)),
      ),
    ),
  );

module.exports = { NAME, SPACE, binary, commaSeparated, quoted, signs };
