; Where two patterns take the same node, the later one wins.

(identifier) @variable

((identifier) @variable.builtin
  (#any-of? @variable.builtin "current" "prior" "here" "meta" "config"))

((identifier) @constant.builtin
  (#any-of? @constant.builtin "all" "pi"))

(head (identifier) @variable.member)
(member_expression name: (identifier) @variable.member)

(member_expression
  object: (identifier) @_object
  name: (identifier) @variable.builtin
  (#eq? @_object "prior")
  (#eq? @variable.builtin "here"))

(handler
  (head (identifier) (identifier) @attribute .)
  (#any-of? @attribute "init" "start" "step" "end" "remove"))

(handler
  (head . (identifier) @module.builtin . (identifier))
  (#any-of? @module.builtin
    "export" "assert" "grid" "steps" "exportFiles" "debugFiles" "source" "sampling" "time"))

; `grid.start` and `grid.end` are corners, not events.
(head
  . (identifier) @_grid . (identifier) @variable.member
  (#eq? @_grid "grid"))

(phase name: (identifier) @attribute)
(create_expression species: (identifier) @type)
(call_expression function: (identifier) @function.builtin)
(map_expression method: (identifier) @function.builtin)
(config_import name: (identifier) @module)
(config_expression file: (identifier) @module key: (identifier) @variable.member)
(_ layer: (identifier) @constant)
(_ variable: (identifier) @variable.member)
(create_expression table: (identifier) @constant)

(number) @number
(boolean) @boolean
(string) @string
(unit) @type
(comment) @comment @spell

(stanza name: (_) @type.definition)
(state_section name: (_) @label)
(origin_section name: (_) @label)
(create_expression origin: (_) @label)
(import location: (_) @string.special.path)
(config_import location: (_) @string.special.path)

["start" "update" "replace" "end" "const" "alias" "phase" "then"] @keyword
["state" "init" "spinup" "spindown" "phases"] @keyword.type
(stanza_kind) @keyword.type
"import" @keyword.import
"return" @keyword.return
["if" "elif" "else"] @keyword.conditional
["and" "or" "xor" "not" "as" "AS" "force"] @keyword.operator

[
  "create" "sample" "map" "limit" "within" "config"
  "uniform" "discrete" "normal" "binomial" "poisson" "exponential" "lognormal" "gamma" "beta"
  "first" "last" "length" "time"
  "of" "from" "to" "with" "without" "replacement" "through" "radial" "at" "index" "year"
  "mean" "std" "n" "p" "tolerance" "tollerance" "latitude" "longitude"
] @keyword

(external_expression "external" @keyword)
(axis_expression ["unit" "external"] @keyword)
(config_import "config" @keyword.import)
"prior" @variable.builtin

["=" "==" "!=" "<" "<=" ">" ">=" "~=" "+" "-" "*" "/" "^" "|"] @operator
["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["." "," ":" ";"] @punctuation.delimiter
