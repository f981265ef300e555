// Decides what a word is where Josh's grammar has to look past it. It keeps no state.

#include "tree_sitter/parser.h"

#include <string.h>

// In the order of `externals` in grammar.js.
typedef enum {
  HEAD_NAME,       // The first word of `a =`, `a.b =` or `a.b:`.
  TRAILING_NAME,   // A unit, a species or a method, which belongs to the expression before it.
  KEYWORD_AS_NAME, // `force` in `force * 2`. Valid wherever an operand is.
  STATEMENT_IF,    // The `if` of `if (…) {`.
  FORCED_AS,       // The `as` that closes a `force`.
  YEAR_ALIAS,      // The `years` of `at years 2030`, which a model may call anything.
  END,
  RECOVERING, // In no rule, so valid only while the parser recovers from an error.
} TokenType;

// Long enough to tell every keyword from a longer name.
typedef struct {
  char text[16];
} Word;

// Lists of words, each with a space on both sides.
static const char CONNECTIVES[] = " and or xor if elif else as AS from to of with without within "
                                  "radial at through start end const return ";
static const char AFTER_OPERAND[] = " latitude longitude tolerance tollerance alias ";
static const char BEFORE_OF[] = " std p ";
static const char BEFORE_OPERAND[] = " create sample force uniform external config index year "
                                     "time not ";
static const char BEFORE_WITH[] = " normal binomial poisson exponential lognormal gamma beta ";
static const char BEFORE_AXIS[] = " first last ";
static const char BEFORE_OF_EXTERNAL[] = " length unit ";
static const char YEAR_NAMES[] = " years yr yrs ";

static bool is(Word word, const char *text) { return strcmp(word.text, text) == 0; }

static bool is_among(Word word, const char *list) {
  size_t length = strlen(word.text);
  for (const char *at = list; length && (at = strstr(at, word.text)); at++) {
    if (at[-1] == ' ' && at[length] == ' ') return true;
  }
  return false;
}

static bool is_space(int32_t c) {
  return c == ' ' || (c >= '\t' && c <= '\r') || c == 0xa0 || c == 0xad || c == 0x1680 ||
         (c >= 0x2000 && c <= 0x200f) || c == 0x2028 || c == 0x2029 || c == 0x202f ||
         c == 0x205f || c == 0x2060 || c == 0x3000 || c == 0xfeff;
}

static bool is_digit(int32_t c) { return c >= '0' && c <= '9'; }

// The ² and ³ of `m²` and `m³` are part of the word.
static bool is_name_digit(int32_t c) { return is_digit(c) || c == 0xb2 || c == 0xb3; }

// Not iswalpha, which depends on the editor's locale. The ranges left out hold the typographic
// spaces, quotes, dashes and operators.
static bool is_letter(int32_t c) {
  if (c < 0x80) return c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
  return (c >= 0xc0 || c == 0xb5) && c != 0xd7 && c != 0xf7 && !(c >= 0x2000 && c < 0x2c00) &&
         !is_space(c);
}

static bool is_quote(int32_t c) { return c == '"' || (c >= 0x201c && c <= 0x201e); }

static bool is_sign(int32_t c) {
  return c == '+' || c == '-' || (c >= 0x2010 && c <= 0x2014) || c == 0x2212;
}

static bool at_line_end(TSLexer *lexer) {
  return lexer->eof(lexer) || lexer->lookahead == '\n' || lexer->lookahead == '\r';
}

static void advance(TSLexer *lexer) { lexer->advance(lexer, false); }

static void pass_spaces_and_comments(TSLexer *lexer) {
  for (;;) {
    if (lexer->lookahead == '#') {
      while (!at_line_end(lexer)) advance(lexer);
    } else if (is_space(lexer->lookahead)) {
      advance(lexer);
    } else {
      return;
    }
  }
}

static void pass_string(TSLexer *lexer) {
  do {
    advance(lexer);
  } while (!at_line_end(lexer) && !is_quote(lexer->lookahead));
  if (!at_line_end(lexer)) advance(lexer);
}

// Empty if no word starts here.
static Word read_word(TSLexer *lexer) {
  Word word = {{0}};
  size_t length = 0;
  while (is_letter(lexer->lookahead) || (length && is_name_digit(lexer->lookahead))) {
    if (length < sizeof word.text - 1) {
      word.text[length++] = lexer->lookahead < 0x80 ? (char)lexer->lookahead : '?';
    }
    advance(lexer);
  }
  return word;
}

typedef enum {
  NOT_A_HEAD,
  ASSIGNED,       // `a =` or `a.b =`, which no operand can be.
  PATH_AND_COLON, // `a.b:`, which may also end an arm: `= prior.a :else`.
  WORD_AND_COLON, // `a:`, which may also be a unit: `= 1 count :else`.
} Head;

// Reads on from the end of a first word.
static Head read_head(TSLexer *lexer) {
  bool dotted = false;
  pass_spaces_and_comments(lexer);
  while (lexer->lookahead == '.') {
    advance(lexer);
    pass_spaces_and_comments(lexer);
    if (is(read_word(lexer), "")) return NOT_A_HEAD;
    pass_spaces_and_comments(lexer);
    dotted = true;
  }
  if (lexer->lookahead == ':') return dotted ? PATH_AND_COLON : WORD_AND_COLON;
  if (lexer->lookahead != '=') return NOT_A_HEAD;
  advance(lexer);
  return lexer->lookahead == '=' ? NOT_A_HEAD : ASSIGNED;
}

// Reads on from a colon. A handler's first modifier is `:if`.
static bool read_if_modifier(TSLexer *lexer) {
  advance(lexer);
  pass_spaces_and_comments(lexer);
  return is(read_word(lexer), "if");
}

// Whether `(…) {` comes next.
static bool read_condition_and_brace(TSLexer *lexer) {
  if (lexer->lookahead != '(') return false;
  unsigned depth = 0;
  do {
    int32_t c = lexer->lookahead;
    if (lexer->eof(lexer)) return false;
    if (c == '(') depth++;
    if (c == ')') depth--;
    if (is_quote(c)) {
      pass_string(lexer);
    } else {
      advance(lexer);
    }
    pass_spaces_and_comments(lexer);
  } while (depth);
  return lexer->lookahead == '{';
}

// Whether what comes next goes on with the form that `keyword` would begin.
static bool read_operand_start(TSLexer *lexer, Word keyword, bool spaced) {
  int32_t c = lexer->lookahead;
  if (is_sign(c)) { // `force -x as m` has a sign where `force - drag` subtracts.
    advance(lexer);
    return spaced && !is_space(lexer->lookahead) && !is(keyword, "not");
  }
  if (!is_letter(c)) return is_digit(c) || is_quote(c) || c == '(' || c == '{';
  Word next = read_word(lexer);
  if (is(keyword, "uniform") && is(next, "from")) return true;
  if (is_among(next, CONNECTIVES)) return false;
  Head head = read_head(lexer);
  return head != ASSIGNED && !(head == PATH_AND_COLON && read_if_modifier(lexer));
}

static bool begins_form(Word word) {
  return is_among(word, BEFORE_OPERAND) || is_among(word, BEFORE_WITH) ||
         is_among(word, BEFORE_AXIS) || is_among(word, BEFORE_OF_EXTERNAL) ||
         is(word, "discrete");
}

// Reads a word and the space after it. Any word will do if `text` is NULL.
static bool read_expected(TSLexer *lexer, const char *text) {
  Word word = read_word(lexer);
  pass_spaces_and_comments(lexer);
  return text ? is(word, text) : !is(word, "");
}

// Whether a word that can begin a form is, by what comes next, only a name.
static bool is_keyword_as_name(TSLexer *lexer, Word word, bool spaced) {
  if (is_among(word, BEFORE_WITH)) {
    return !(read_expected(lexer, "with") && read_expected(lexer, NULL) &&
             read_expected(lexer, "of"));
  }
  if (is_among(word, BEFORE_AXIS)) {
    Word axis = read_word(lexer);
    pass_spaces_and_comments(lexer);
    return is(axis, "") || is_among(axis, BEFORE_OF) || !read_expected(lexer, "of");
  }
  if (is_among(word, BEFORE_OF_EXTERNAL)) {
    return !(read_expected(lexer, "of") && read_expected(lexer, "external"));
  }
  if (is(word, "discrete")) return !is(read_word(lexer), "uniform");
  return is_among(word, BEFORE_OPERAND) && !read_operand_start(lexer, word, spaced);
}

static bool may_trail(TSLexer *lexer, Word word) {
  if (is_among(word, BEFORE_OF)) return !is(read_word(lexer), "of");
  return !is_among(word, CONNECTIVES) && !is_among(word, AFTER_OPERAND);
}

// Whether the word after `at` has the step after it, and so cannot be the step itself.
static bool is_year_alias(TSLexer *lexer, Word word) {
  int32_t c = lexer->lookahead;
  bool is_usual = is_among(word, YEAR_NAMES);
  if (c == '(') return is_usual;
  if (is(word, "limit") || is(word, "map")) return false;
  if (!is_letter(c)) return is_digit(c) || c == '{';
  Word next = read_word(lexer);
  pass_spaces_and_comments(lexer);
  // In `create external n at lag Tree`, the species follows.
  if (!is_usual && c >= 'A' && c <= 'Z' && lexer->lookahead != '.') return false;
  if (is_among(next, BEFORE_OF)) return !is(read_word(lexer), "of");
  if (!may_trail(lexer, next)) return false;
  Head head = read_head(lexer);
  return head != ASSIGNED && (head == NOT_A_HEAD || !read_if_modifier(lexer));
}

static bool accept(TSLexer *lexer, TokenType type) {
  lexer->result_symbol = type;
  return true;
}

// A conversion to a unit that is not a word: `"mm / year" = …` or `% = …`.
static bool scan_unit_as_head(TSLexer *lexer) {
  if (lexer->lookahead == '%') {
    advance(lexer);
  } else {
    pass_string(lexer);
  }
  lexer->mark_end(lexer);
  Head head = read_head(lexer);
  return (head == ASSIGNED || head == PATH_AND_COLON) && accept(lexer, HEAD_NAME);
}

// A word followed by `.`, `=` or `:`.
static bool scan_possible_head(TSLexer *lexer, Word word, bool begins_line, const bool *valid) {
  bool dotted = lexer->lookahead == '.';
  Head head = read_head(lexer);
  // Where an operand is missing, the invalid token keeps the error out of the next handler.
  if (head == ASSIGNED) return accept(lexer, HEAD_NAME);
  if (head == PATH_AND_COLON && valid[HEAD_NAME]) return accept(lexer, HEAD_NAME);
  if (head == WORD_AND_COLON && valid[HEAD_NAME] && begins_line && read_if_modifier(lexer)) {
    return accept(lexer, HEAD_NAME);
  }
  if (valid[RECOVERING]) return false;
  if (is_among(word, CONNECTIVES) || is_among(word, AFTER_OPERAND)) return false;
  if (valid[TRAILING_NAME] && !dotted) return accept(lexer, TRAILING_NAME);
  // Even a head that is still being typed.
  if (valid[HEAD_NAME]) return accept(lexer, HEAD_NAME);
  return valid[KEYWORD_AS_NAME] && begins_form(word) && accept(lexer, KEYWORD_AS_NAME);
}

bool tree_sitter_josh_external_scanner_scan(void *payload, TSLexer *lexer, const bool *valid) {
  (void)payload;
  bool space_before = is_space(lexer->lookahead), begins_line = false;
  while (is_space(lexer->lookahead)) {
    begins_line |= at_line_end(lexer);
    lexer->advance(lexer, true);
  }
  // Recovery may ask in the middle of a dotted name.
  if (valid[RECOVERING] && !space_before) return false;
  if (is_quote(lexer->lookahead) || lexer->lookahead == '%') {
    return valid[HEAD_NAME] && scan_unit_as_head(lexer);
  }

  Word word = read_word(lexer);
  if (is(word, "")) return false;
  lexer->mark_end(lexer);
  bool space_after = is_space(lexer->lookahead);
  pass_spaces_and_comments(lexer);

  int32_t next = lexer->lookahead;
  if (next == '.' || next == '=' || next == ':') {
    return scan_possible_head(lexer, word, begins_line, valid);
  }
  if (is(word, "end")) return accept(lexer, END);
  if (is(word, "if")) {
    return valid[STATEMENT_IF] && read_condition_and_brace(lexer) && accept(lexer, STATEMENT_IF);
  }
  if (valid[RECOVERING]) return false;
  if (is(word, "as") || is(word, "AS")) return valid[FORCED_AS] && accept(lexer, FORCED_AS);
  if (valid[YEAR_ALIAS] && !begins_form(word) && !is(word, "prior")) {
    return is_year_alias(lexer, word) && accept(lexer, YEAR_ALIAS);
  }
  if (valid[KEYWORD_AS_NAME]) {
    return is_keyword_as_name(lexer, word, space_after) && accept(lexer, KEYWORD_AS_NAME);
  }
  return valid[TRAILING_NAME] && may_trail(lexer, word) && accept(lexer, TRAILING_NAME);
}

void *tree_sitter_josh_external_scanner_create(void) { return NULL; }

void tree_sitter_josh_external_scanner_destroy(void *payload) { (void)payload; }

unsigned tree_sitter_josh_external_scanner_serialize(void *payload, char *buffer) {
  (void)payload, (void)buffer;
  return 0;
}

void tree_sitter_josh_external_scanner_deserialize(void *payload, const char *buffer,
                                                   unsigned length) {
  (void)payload, (void)buffer, (void)length;
}
